//! Frequency classes, and how often each runs within the next slower one.

use std::collections::BTreeMap;

use depm_num::rounded_text;
use depm_source::{Diagnostic, Diagnostics, Result, Span};
use depm_system::attributes::FREQUENCY;
use depm_system::{Part, System};
use rug::Rational;

#[derive(Clone, Debug)]
pub struct FrequencyClass {
    /// `f1` for the slowest.
    pub name: String,
    /// In Hz, as the model gives it.
    pub frequency: Rational,
    /// In Hz, once the repetitions are rounded to whole numbers.
    pub effective_frequency: Rational,
    /// Runs for each run of the next slower class; 1 for the slowest.
    pub repetitions: u64,
}

/// Every level holds the data of all faster ones, so a DEPM's size is the classes times the parts.
const MAX_CLASSES: usize = 200;

pub(crate) fn classes(system: &System, warnings: &mut Diagnostics) -> Result<Vec<FrequencyClass>> {
    let mut frequencies: BTreeMap<&Rational, &Span> = BTreeMap::new();
    for (frequency, span) in system.parts().filter_map(|(_, part)| part.values.with_span(&FREQUENCY)) {
        frequencies.entry(frequency).or_insert(span);
    }
    let (one_hertz, nowhere) = (Rational::from(1), Span::default());
    if frequencies.is_empty() {
        warnings.push(Diagnostic::note("no part has an update frequency, so all form one class of 1 Hz"));
        frequencies.insert(&one_hertz, &nowhere);
    }
    if frequencies.len() > MAX_CLASSES {
        let message =
            format!("the parts have {} different frequencies; the limit is {MAX_CLASSES}", frequencies.len());
        return Err(Diagnostic::limit(message).with_hint("round similar frequencies to one value").into());
    }
    let mut classes: Vec<FrequencyClass> = Vec::new();
    for (frequency, span) in frequencies {
        let (mut repetitions, mut effective_frequency) = (1, frequency.clone());
        if let Some(slower) = classes.last() {
            let hertz = |value: &Rational| rounded_text(value, 9) + " Hz";
            let (fast, slow) = (hertz(frequency), hertz(&slower.frequency));
            let ratio = frequency.clone() / &slower.frequency;
            repetitions = ratio.clone().round().numer().to_u64().ok_or_else(|| {
                Diagnostic::error(format!("{fast} is more than 2^64 times the next lower frequency, {slow}"))
                    .at(span)
                    .with_hint("give frequencies in Hz")
            })?;
            effective_frequency = slower.effective_frequency.clone() * repetitions;
            if effective_frequency != *frequency {
                let (slow, actual) = (hertz(&slower.effective_frequency), hertz(&effective_frequency));
                let message = format!(
                    "the {fast} class runs {repetitions} times for each run of the {slow} class, which is {actual}; \
                     its rates per hour are kept"
                );
                warnings.push(Diagnostic::note(message).of_kind("frequency ratio that is not whole"));
            }
        }
        let name = format!("f{}", classes.len() + 1);
        classes.push(FrequencyClass { name, frequency: frequency.clone(), effective_frequency, repetitions });
    }
    Ok(classes)
}

/// An analog part joins the fastest class.
pub(crate) fn class_of(part: &Part, classes: &[FrequencyClass]) -> usize {
    part.values
        .get(&FREQUENCY)
        .map_or(classes.len() - 1, |own| classes.partition_point(|it| it.frequency < *own))
}

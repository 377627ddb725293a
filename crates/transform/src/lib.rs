//! A system graph as a hierarchical DEPM, after Steurer et al. (2019). docs/transformation.md has the rules.

mod classes;
mod condition;
mod levels;
mod mapping;
mod order;
mod rates;
mod signals;

use depm_model::{Depm, ElementRef, Failure};
use depm_source::{Diagnostics, Result};
use depm_system::System;
use depm_system::attributes::{MAX_PROBABILITY, MISSION_TIME};
use rug::Rational;

pub use classes::FrequencyClass;
pub use mapping::Mapping;
pub use rates::{Cause, FaultSource, RATE_TOO_HIGH};

use self::signals::Signals;

pub fn transform(system: &System, warnings: &mut Diagnostics) -> Result<(Depm, Mapping)> {
    let mut errors = Diagnostics::new();
    errors.keep(rates::check_given(system, warnings));
    let Some(classes) = errors.keep(classes::classes(system, warnings)) else { return Err(errors) };
    let mut sources = rates::sources(system, &classes);
    errors.keep(rates::check_probabilities(system, &classes, &sources));
    let Some(signals) = errors.keep(Signals::of(system, &sources)) else { return Err(errors) };
    let (mut depm, data) = levels::build(system, &classes, &signals, &mut sources);
    let mapping = Mapping { classes, sources, signals, data };
    for failure in &system.failures {
        if let Some(condition) = errors.keep(mapping.condition(system, failure.scope, &failure.expression)) {
            depm.levels[0].failures.push(Failure {
                name: failure.name.clone(),
                condition,
                max_probability: failure.values.get(&MAX_PROBABILITY).cloned(),
                mission_time: failure.values.get(&MISSION_TIME).cloned(),
                span: failure.span.clone(),
            });
        }
    }
    if errors.is_empty() { Ok((depm, mapping)) } else { Err(errors) }
}

/// A generated DEPM with other fault probabilities for some elements.
pub fn with_faults(depm: &Depm, faults: &[(ElementRef, Rational)]) -> Depm {
    let mut variant = depm.clone();
    for (at, fault) in faults {
        let level = &mut variant.levels[at.level.index()];
        let element = &mut level.elements[at.element.index()];
        let datum = &level.data[element.outputs[0].index()].name;
        let in_error =
            element.propagation.pop().expect("a generated element ends with its error command").guard;
        element.propagation = levels::latch_commands(datum, in_error, fault);
    }
    variant
}

//! From failure rates to the probability of a fault in one execution, with common causes split off.

use std::collections::BTreeMap;

use depm_model::ElementRef;
use depm_num::rounded_text;
use depm_source::{Diagnostic, Diagnostics, Result};
use depm_system::attributes::{BETA, COMMON_CAUSE_GROUP, FAILURE_RATE};
use depm_system::{Part, System};
use petgraph::graph::NodeIndex;
use rug::Rational;

use crate::classes::{FrequencyClass, class_of};

/// One FIT is one failure in this many seconds.
const SECONDS_PER_FIT: u64 = 3600 * 1_000_000_000;
/// The kind of the error that a fault would have a probability above 1.
pub const RATE_TOO_HIGH: &str = "rate too high";
const PARTS_NAMED: usize = 10;

/// Something that can have a fault of its own.
#[derive(Clone, Debug)]
pub struct FaultSource {
    /// A part's path, or `common cause` and a group's name.
    pub name: String,
    pub cause: Cause,
    /// An index into [`crate::Mapping::classes`].
    pub class: usize,
    /// In FIT. A part's is without the share of its common cause.
    pub rate: Rational,
    /// For each execution.
    pub probability: Rational,
    pub element: ElementRef,
}

#[derive(Clone, Debug)]
pub enum Cause {
    /// The common cause, like the members, is an index into [`crate::Mapping::sources`].
    Part {
        node: NodeIndex,
        common_cause: Option<usize>,
    },
    Common {
        members: Vec<usize>,
        beta: Rational,
    },
}

impl FaultSource {
    pub fn part<'a>(&self, system: &'a System) -> Option<&'a Part> {
        let Cause::Part { node, .. } = self.cause else { return None };
        system.graph[node].as_part()
    }

    fn whole_rate(&self, system: &System) -> Rational {
        self.part(system).and_then(|part| part.values.get(&FAILURE_RATE)).cloned().unwrap_or_default()
    }
}

/// Equation 1 of the paper.
fn probability(rate: &Rational, class: &FrequencyClass) -> Rational {
    rate.clone() / &class.effective_frequency / SECONDS_PER_FIT
}

pub(crate) fn check_given(system: &System, warnings: &mut Diagnostics) -> Result<()> {
    let unrated: Vec<&Part> =
        system.parts().map(|(_, part)| part).filter(|part| !part.values.has(&FAILURE_RATE)).collect();
    if unrated.len() == system.parts().count() {
        return Err(Diagnostic::error(format!("no part of `{}` has a failure rate", system.root))
            .with_hint("`depm init DIR --from MODEL` writes an analysis file, and a parts table to fill in")
            .with_hint(
                "or fill in `depm convert MODEL --to parts -o parts.csv`, and pass `--parts parts.csv`",
            )
            .into());
    }
    if let [first, others @ ..] = &unrated[..] {
        let mut names: Vec<String> =
            unrated.iter().take(PARTS_NAMED).map(|part| format!("`{}`", part.path)).collect();
        names.extend(
            (unrated.len() > PARTS_NAMED).then(|| format!("and {} more", unrated.len() - PARTS_NAMED)),
        );
        let subject = match others.len() {
            0 => "1 part has no failure rate, so it never fails".to_owned(),
            _ => format!("{} parts have no failure rate, so they never fail", unrated.len()),
        };
        warnings.push(
            Diagnostic::warning(format!("{subject}: {}", names.join(", ")))
                .at(&first.span)
                .urgent()
                .with_hint(
                    "this flatters the results; give the rates in the model, or in a table with --parts",
                ),
        );
    }
    Ok(())
}

pub(crate) fn sources(system: &System, classes: &[FrequencyClass]) -> Vec<FaultSource> {
    let source = |name: String, cause: Cause, class: usize| FaultSource {
        name,
        cause,
        class,
        rate: Rational::new(),
        probability: Rational::new(),
        element: ElementRef::default(),
    };
    let (mut sources, mut groups) = (Vec::new(), BTreeMap::new());
    for (node, part) in system.parts() {
        if let (Some(group), Some(beta)) = (part.values.get(&COMMON_CAUSE_GROUP), part.values.get(&BETA)) {
            groups.entry(group).or_insert((beta, Vec::new())).1.push(sources.len());
        }
        let mut own =
            source(part.path.clone(), Cause::Part { node, common_cause: None }, class_of(part, classes));
        own.rate = own.whole_rate(system);
        sources.push(own);
    }
    for (group, (beta, members)) in groups {
        let rate =
            members.iter().map(|&member| &sources[member].rate).min().cloned().unwrap_or_default() * beta;
        let (index, class) =
            (sources.len(), members.iter().map(|&member| sources[member].class).max().unwrap_or(0));
        for &member in &members {
            sources[member].rate -= &rate;
            if let Cause::Part { common_cause, .. } = &mut sources[member].cause {
                *common_cause = Some(index);
            }
        }
        let cause = Cause::Common { members, beta: beta.clone() };
        sources.push(FaultSource { rate, ..source(format!("common cause {group}"), cause, class) });
    }
    sources
        .iter_mut()
        .for_each(|source| source.probability = probability(&source.rate, &classes[source.class]));
    sources
}

pub(crate) fn check_probabilities(
    system: &System,
    classes: &[FrequencyClass],
    sources: &[FaultSource],
) -> Result<()> {
    let shared = |source: &FaultSource| matches!(source.cause, Cause::Part { common_cause: Some(_), .. });
    let suspects = sources.iter().filter(|source| source.probability > 1 || shared(source));
    let errors = suspects
        .filter_map(|source| too_high(system, source, &classes[source.class], &source.whole_rate(system)));
    errors.collect::<Diagnostics>().take_errors()
}

fn too_high(
    system: &System,
    source: &FaultSource,
    class: &FrequencyClass,
    rate: &Rational,
) -> Option<Diagnostic> {
    let given = source.part(system)?.values.given(&FAILURE_RATE)?;
    let chance = Some(probability(rate, class)).filter(|chance| *chance > 1)?;
    let [rate, frequency, chance] = [rate, &class.effective_frequency, &chance].map(|it| rounded_text(it, 6));
    let message = format!(
        "{rate} FIT is too high for `{}` at {frequency} Hz: each execution would fail with probability {chance}",
        source.name
    );
    let hint = "check that the rate is in FIT (failures in 10^9 hours), or raise the frequency";
    Some(Diagnostic::error(message).at(&given.span).with_hint(hint).of_kind(RATE_TOO_HIGH))
}

pub(crate) fn scaled(
    system: &System,
    classes: &[FrequencyClass],
    sources: &[FaultSource],
    parts: &[usize],
    factor: &Rational,
) -> Result<Vec<(ElementRef, Rational)>> {
    let mut rates: BTreeMap<usize, Rational> = BTreeMap::new();
    let mut groups = Vec::new();
    for &part in parts {
        let (source, rate) = (&sources[part], sources[part].whole_rate(system) * factor);
        if let Some(error) = too_high(system, source, &classes[source.class], &rate) {
            return Err(Diagnostic { hints: vec!["take a smaller --factor".to_owned()], ..error }.into());
        }
        rates.insert(part, rate);
        if let Cause::Part { common_cause, .. } = source.cause {
            groups.extend(common_cause);
        }
    }
    groups.sort_unstable();
    groups.dedup();
    for group in groups {
        let Cause::Common { members, beta } = &sources[group].cause else { continue };
        let whole =
            |member: &usize| rates.remove(member).unwrap_or_else(|| sources[*member].whole_rate(system));
        let whole: Vec<Rational> = members.iter().map(whole).collect();
        let common = whole.iter().min().cloned().unwrap_or_default() * beta;
        rates.extend(members.iter().zip(whole).map(|(&member, rate)| (member, rate - &common)));
        rates.insert(group, common);
    }
    let faults =
        rates.iter().map(|(&at, rate)| (&sources[at], probability(rate, &classes[sources[at].class])));
    Ok(faults
        .filter(|(source, fault)| source.probability != *fault)
        .map(|(source, fault)| (source.element, fault))
        .collect())
}

//! The failure's probability under other fault probabilities, all from one diagram.

use depm_num::Interval;
use rug::{Float, Integer, Rational};
use rustc_hash::FxHashMap;

use super::refinement::Diagram;
use super::stretches::EventProbabilities;

/// The nodes whose probability of a fault differs.
pub(super) type Changes<'a> = FxHashMap<u32, &'a Rational>;

/// From this many scenarios of one node each, a gradient is cheaper than an evaluation for each.
const WORTH_A_GRADIENT: usize = 16;

pub(super) fn probabilities(
    diagram: &Diagram<'_>,
    chances: &EventProbabilities<'_>,
    cycles: &Integer,
    scenarios: &[Changes<'_>],
    report: &dyn Fn(usize),
) -> Vec<Interval> {
    let evaluate = |events: &[Interval]| diagram.circuit.probability(true, events, chances.precision);
    let unchanged = chances.of(&diagram.events, cycles, &Changes::default());
    let base = evaluate(&unchanged);
    let many = scenarios.iter().filter(|changes| changes.len() == 1).count() >= WORTH_A_GRADIENT;
    let sides = (many && !diagram.circuit.is_truncated())
        .then(|| [Interval::lower, Interval::upper].map(|bound| Side::new(diagram, &unchanged, bound)));
    let mut events_of: FxHashMap<u32, std::ops::Range<usize>> = FxHashMap::default();
    for (event, (node, _)) in diagram.events.iter().enumerate() {
        events_of.entry(*node).or_insert(event..event).end = event + 1;
    }
    let by_gradient = |changes: &Changes<'_>| {
        let [lower, upper] = sides.as_ref().filter(|_| changes.len() == 1)?;
        let range = changes.keys().find_map(|node| events_of.get(node))?.clone();
        let changed = chances.of(&diagram.events[range.clone()], cycles, changes);
        let (lower, upper) = (lower.with(range.start, &changed), upper.with(range.start, &changed));
        // A part that has all but surely failed leaves nothing to divide by.
        let is_sharp =
            |side: &Interval| side.relative_width() < Float::with_val(24, 1) >> (chances.precision - 56);
        (is_sharp(&lower) && is_sharp(&upper)).then(|| lower.hull(&upper))
    };
    let probability = |(index, changes): (usize, &Changes<'_>)| {
        report(index);
        if changes.is_empty() {
            return base.clone();
        }
        by_gradient(changes).unwrap_or_else(|| evaluate(&chances.of(&diagram.events, cycles, changes)))
    };
    scenarios.iter().enumerate().map(probability).collect()
}

/// The circuit with every event at its lower bound, or every event at its upper.
struct Side {
    bound: fn(&Interval) -> &Float,
    chances: Vec<Interval>,
    value: Interval,
    slopes: Vec<Interval>,
}

impl Side {
    fn new(diagram: &Diagram<'_>, chances: &[Interval], bound: fn(&Interval) -> &Float) -> Self {
        let precision = chances.first().map_or(64, Interval::precision);
        let chances: Vec<Interval> = chances.iter().map(|it| Interval::exactly(bound(it).clone())).collect();
        let (value, slopes) = diagram.circuit.gradient(&chances, precision);
        Self { bound, chances, value, slopes }
    }

    /// The value once one node's stretches, from event `first`, have the probabilities `changed`.
    ///
    /// Only a node's first fault matters, so the value is linear in the distribution of the stretch that
    /// holds it. This is exact, not an extrapolation.
    fn with(&self, first: usize, changed: &[Interval]) -> Interval {
        let precision = self.value.precision();
        let (mut intact, mut now_intact) = (Interval::one(precision), Interval::one(precision));
        let mut stretches = Vec::new();
        for (event, changed) in (first..).zip(changed) {
            let (old, new) = (&self.chances[event], Interval::exactly((self.bound)(changed).clone()));
            stretches.push((old, &self.slopes[event] / &intact, &(&now_intact * &new) - &(&intact * old)));
            (intact, now_intact) = (&intact * &old.complement(), &now_intact * &new.complement());
        }
        let (mut value, mut later_faults) = (self.value.clone(), Interval::zero(precision));
        for (chance, over_no_fault_yet, shift) in stretches.into_iter().rev() {
            value = &value + &(&shift * &(&over_no_fault_yet + &later_faults));
            later_faults = &later_faults + &(chance * &over_no_fault_yet);
        }
        value
    }
}

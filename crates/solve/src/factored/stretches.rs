//! A failure's formula, whose events are faults in stretches of the parts' lives.

use depm_faulttree::{EventId, FALSE, FaultTree, Formula};
use depm_num::Interval;
use rug::{Integer, Rational};
use rustc_hash::FxHashMap;

use super::network::{Counts, Network};
use super::unroll::Unrolled;

/// Counts are taken from the start of the last cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Stretch {
    /// From the start of the mission. If the counts differ, the node is not refined, and they give bounds.
    Until(Counts),
    Between(i128, i128),
}

impl Stretch {
    pub(super) fn is_exact(self) -> bool {
        !matches!(self, Self::Until(counts) if counts.least != counts.most)
    }
}

/// The events of one node are neighbours, the earliest first.
pub(super) type Events = Vec<(u32, Stretch)>;

/// Gives each of the `refined` nodes a stretch for every count that it is asked about, and every other one event.
pub(super) fn refine(timed: &Unrolled, refined: &[bool]) -> (FaultTree, Events) {
    let mut asked: Vec<((u32, i128), usize)> = timed.events.iter().copied().zip(0..).collect();
    asked.sort_unstable();
    let (mut formula, mut events, mut terms) = (Formula::default(), Events::new(), vec![FALSE; asked.len()]);
    for of_node in asked.chunk_by(|a, b| a.0.0 == b.0.0) {
        let ((node, least), (_, last)) = (of_node[0].0, of_node[of_node.len() - 1].0);
        let mut add = |formula: &mut Formula, stretch: Stretch| {
            events.push((node, stretch));
            formula.event(EventId::new(events.len() - 1))
        };
        let most = if refined[node as usize] { least } else { last };
        let (mut so_far, mut reached) = (add(&mut formula, Stretch::Until(Counts { least, most })), most);
        for &((_, count), event) in of_node {
            if count > reached {
                let later = add(&mut formula, Stretch::Between(reached, count));
                (so_far, reached) = (formula.any(vec![so_far, later]), count);
            }
            terms[event] = so_far;
        }
    }
    let top = timed.tree.formula.copy_into(timed.tree.top, &mut formula, &terms);
    (FaultTree { formula, top }, events)
}

/// `-ln(1 - p)`: what one execution adds to the exponent of the chance of no fault.
pub(super) fn hazard(fault: &Rational, precision: u32) -> Interval {
    -&(-&Interval::from_rational(fault, precision)).ln_1p()
}

/// Turns stretches into probabilities, working out equal ones once.
pub(super) struct EventProbabilities<'a> {
    pub network: &'a Network,
    pub faults: &'a [&'a Rational],
    pub precision: u32,
}

impl EventProbabilities<'_> {
    /// The probability of a fault in each stretch, `cycles` into the mission. A node in `changed` has that
    /// probability of a fault in place of its own.
    pub(super) fn of(
        &self,
        events: &[(u32, Stretch)],
        cycles: &Integer,
        changed: &FxHashMap<u32, &Rational>,
    ) -> Vec<Interval> {
        let mut known: FxHashMap<(&Rational, i128, Stretch), Interval> = FxHashMap::default();
        let chance = |&(id, stretch): &(u32, Stretch)| {
            let node = &self.network.nodes[id as usize];
            let fault = changed.get(&id).copied().unwrap_or_else(|| self.fault(id));
            let entry = known.entry((fault, node.executions_per_cycle, stretch)).or_insert_with(|| {
                let count =
                    |offset: i128| (cycles.clone() * node.executions_per_cycle + offset).max(Integer::ZERO);
                let length = match stretch {
                    Stretch::Until(Counts { least, most }) => {
                        self.integer(count(least)).hull(&self.integer(count(most)))
                    }
                    Stretch::Between(from, to) => self.integer(count(to) - count(from)),
                };
                -&(-&(&length * &hazard(fault, self.precision))).exp_m1()
            });
            entry.clone()
        };
        events.iter().map(chance).collect()
    }

    pub(super) fn fault(&self, node: u32) -> &Rational {
        self.faults[self.network.nodes[node as usize].fault.expect("only a node with a fault has an event")]
    }

    pub(super) fn integer(&self, value: impl Into<Integer>) -> Interval {
        Interval::from_integer(value, self.precision)
    }
}

//! Starts from the small diagram that only bounds the waits, and refines it as far as the digits need.

use std::cell::OnceCell;
use std::rc::Rc;

use depm_faulttree::{Circuit, EventId, Limits, Rare};
use depm_num::Interval;
use depm_source::Result;
use rug::Float;

use super::problem::Problem;
use super::stretches::{Events, Stretch, refine};
use super::unroll::{Unrolled, unroll};

/// After this many choices of nodes that all fell short, every node is refined.
const SELECTIVE_ROUNDS: usize = 3;
/// A diagram that tells more late faults apart than this is no smaller than the exact one.
const MOST_LATE_FAULTS: usize = 6;

/// The failure after some number of whole cycles and `phase` more steps.
pub(super) struct Diagram<'a> {
    problem: &'a Problem<'a>,
    phase: usize,
    pub circuit: Rc<Circuit>,
    pub events: Events,
    refined: Vec<bool>,
    /// By node: its rank in the variable order of the coarse diagram.
    ranks: Vec<u32>,
    timed: OnceCell<Option<Unrolled>>,
}

impl<'a> Diagram<'a> {
    pub(super) fn coarse(problem: &'a Problem<'a>, phase: usize) -> Result<Self> {
        let (circuit, nodes) = problem.circuit()?;
        let counts = problem.network.counts(phase);
        let events = nodes.iter().map(|&node| (node, Stretch::Until(counts[node as usize]))).collect();
        let refined = vec![false; counts.len()];
        let mut ranks = vec![u32::MAX; counts.len()];
        nodes.iter().zip(circuit.ranks(nodes.len())).for_each(|(&node, rank)| ranks[node as usize] = rank);
        Ok(Self { problem, ranks, phase, circuit: circuit.clone(), events, refined, timed: OnceCell::new() })
    }

    /// The results of `evaluate`, on a diagram that gives the digits asked for if the budget allows one.
    /// `chances` gives the probabilities of any events under the conditions of one of the results.
    pub(super) fn sharpen(
        &mut self,
        evaluate: impl Fn(&Self) -> Vec<Interval>,
        chances: impl Fn(&Events, usize, &Interval) -> Vec<Interval>,
    ) -> Vec<Interval> {
        let mut values = evaluate(self);
        for round in 0..=SELECTIVE_ROUNDS {
            let can_improve = self.circuit.is_truncated() || self.events.iter().any(|it| !it.1.is_exact());
            let short = values
                .iter()
                .enumerate()
                .filter(|(_, it)| can_improve && !it.has_digits(self.problem.settings.digits));
            let Some((index, value)) =
                short.max_by(|a, b| a.1.relative_width().total_cmp(&b.1.relative_width()))
            else {
                break;
            };
            let chances = |events: &Events| chances(events, index, value);
            let (wanted, tolerance) = self.worth_refining(&chances(&self.events), round == SELECTIVE_ROUNDS);
            let before = self.circuit.clone();
            let is_complete = self.refine_leading(&wanted, &tolerance, &chances);
            if !Rc::ptr_eq(&before, &self.circuit) {
                values = values.iter().zip(evaluate(self)).map(|(old, new)| old.meet(&new)).collect();
            }
            if !is_complete {
                break;
            }
        }
        values
    }

    /// The nodes that widen the bounds most, the worst first, and the width that the digits allow.
    fn worth_refining(&self, chances: &[Interval], all: bool) -> (Vec<u32>, Float) {
        let precision = chances[0].precision();
        let highest: Vec<Interval> = chances.iter().map(|it| Interval::exactly(it.upper().clone())).collect();
        let (value, slopes) = self.circuit.gradient(&highest, precision);
        let gap = |event: usize| {
            Float::with_val(24, chances[event].upper() - chances[event].lower()) * slopes[event].upper()
        };
        let open = (0..self.events.len()).filter(|&event| !self.events[event].1.is_exact());
        let mut gaps: Vec<(Float, u32)> = open.map(|event| (gap(event), self.events[event].0)).collect();
        gaps.sort_by(|a, b| a.0.total_cmp(&b.0));
        let tolerance = Float::with_val(53, value.lower()) >> (self.problem.settings.digits * 10 / 3 + 2);
        let mut allowed = tolerance.clone();
        let harmless = gaps.iter().take_while(|(gap, _)| {
            allowed -= gap;
            !all && allowed > 0
        });
        let harmless = Some(harmless.count()).filter(|&count| count < gaps.len()).unwrap_or(0);
        (gaps[harmless..].iter().rev().map(|(_, node)| *node).collect(), tolerance)
    }

    /// Refines all of `nodes`, else the first half, and so on. Tells whether it met the `tolerance` for all.
    fn refine_leading(
        &mut self,
        nodes: &[u32],
        tolerance: &Float,
        chances: &dyn Fn(&Events) -> Vec<Interval>,
    ) -> bool {
        let problem = self.problem;
        // The bounds at hand are an answer already, so the search for better ones gets only a share of the budget.
        let mut limit = problem.limits().nodes / 4;
        let Some(timed) = self.timed.get_or_init(|| unroll(&problem.network, Some(self.phase), limit).ok())
        else {
            return false;
        };
        for count in
            std::iter::successors(Some(nodes.len()), |count| Some(count / 2).filter(|&half| half > 0))
        {
            let mut refined = self.refined.clone();
            nodes[..count].iter().for_each(|&node| refined[node as usize] = true);
            let (tree, events) = refine(timed, &refined);
            // A fault in the last few cycles is rare, and several at once are rarer than the digits can show.
            let late = (0..).zip(&events).filter(|(_, event)| matches!(event.1, Stretch::Between(..)));
            let mut rare = Rare { events: late.map(|(event, _)| EventId::new(event)).collect(), kept: 0 };
            let ranks: Vec<u32> = events.iter().map(|(node, _)| self.ranks[*node as usize]).collect();
            let chances = chances(&events);
            let (mut best, mut is_enough) = (None, false);
            while !is_enough {
                rare.kept = if rare.kept < MOST_LATE_FAULTS { rare.kept + 1 } else { rare.events.len() };
                let limits = Limits { nodes: limit, ..problem.limits() };
                let Ok(circuit) = tree.compile_truncating(rare.clone(), &ranks, limits) else { break };
                is_enough = !circuit.is_truncated()
                    || rare.excess(|event| chances[event].clone()).upper() < tolerance;
                best = Some(circuit);
            }
            if let Some(circuit) = best {
                (self.circuit, self.events, self.refined) = (Rc::new(circuit), events, refined);
                return is_enough && count == nodes.len();
            }
            limit /= 2;
        }
        false
    }
}

//! Starts from the small diagram that only bounds the waits, and refines it as far as the digits need.

use std::cell::OnceCell;
use std::rc::Rc;

use depm_num::Interval;
use depm_source::Result;
use rug::Float;

use super::Problem;
use super::stretches::{Events, Stretch, refine};
use super::unroll::{Unrolled, unroll};
use crate::diagram::{Circuit, Layout};

/// After this many choices of nodes that all fell short, every node is refined.
const SELECTIVE_ROUNDS: usize = 3;

/// The failure after some number of whole cycles and `phase` more steps.
pub(super) struct Diagram<'a> {
    problem: &'a Problem<'a>,
    phase: usize,
    pub circuit: Rc<Circuit>,
    pub events: Events,
    refined: Vec<bool>,
    timed: OnceCell<Option<Unrolled>>,
}

impl<'a> Diagram<'a> {
    pub(super) fn coarse(problem: &'a Problem<'a>, phase: usize) -> Result<Self> {
        let (circuit, nodes) = problem.structure(Layout::Compact)?;
        let counts = problem.network.counts(phase);
        let events = nodes.iter().map(|&node| (node, Stretch::Until(counts[node as usize]))).collect();
        let refined = vec![false; counts.len()];
        Ok(Self { problem, phase, circuit, events, refined, timed: OnceCell::new() })
    }

    /// The results of `evaluate`, on a diagram that gives the digits asked for if the budget allows one.
    /// `chances` gives the events' probabilities behind one of the results.
    pub(super) fn sharpen(
        &mut self,
        evaluate: impl Fn(&Self) -> Vec<Interval>,
        chances: impl Fn(&Self, usize, &Interval) -> Vec<Interval>,
    ) -> Vec<Interval> {
        let mut values = evaluate(self);
        for round in 0.. {
            let short =
                values.iter().enumerate().filter(|(_, it)| !it.has_digits(self.problem.settings.digits));
            let widest = short.max_by(|a, b| a.1.relative_width().total_cmp(&b.1.relative_width()));
            let Some((index, value)) = widest.filter(|_| self.events.iter().any(|it| !it.1.is_exact()))
            else {
                break;
            };
            let wanted = self.worth_refining(&chances(self, index, value), round >= SELECTIVE_ROUNDS);
            let done = self.refine_leading(&wanted);
            if done > 0 {
                values = values.iter().zip(evaluate(self)).map(|(old, new)| old.meet(&new)).collect();
            }
            if done < wanted.len() {
                break;
            }
        }
        values
    }

    /// The nodes that widen the bounds most, the worst first.
    fn worth_refining(&self, chances: &[Interval], all: bool) -> Vec<u32> {
        let precision = chances[0].precision();
        let highest: Vec<Interval> = chances.iter().map(|it| Interval::exactly(it.upper().clone())).collect();
        let (value, slopes) =
            self.circuit.gradient(&highest, &Interval::zero(precision), &Interval::one(precision));
        let gap = |event: usize| {
            Float::with_val(24, chances[event].upper() - chances[event].lower()) * slopes[event].upper()
        };
        let open = (0..self.events.len()).filter(|&event| !self.events[event].1.is_exact());
        let mut gaps: Vec<(Float, u32)> = open.map(|event| (gap(event), self.events[event].0)).collect();
        gaps.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut allowed = Float::with_val(53, value.lower()) >> (self.problem.settings.digits * 10 / 3 + 2);
        let harmless = gaps.iter().take_while(|(gap, _)| {
            allowed -= gap;
            !all && allowed > 0
        });
        let harmless = Some(harmless.count()).filter(|&count| count < gaps.len()).unwrap_or(0);
        gaps[harmless..].iter().rev().map(|(_, node)| *node).collect()
    }

    /// Refines all of `nodes`, else the first half, and so on. Tells how many it managed.
    fn refine_leading(&mut self, nodes: &[u32]) -> usize {
        let problem = self.problem;
        // The bounds at hand are an answer already, so the search for better ones gets only a share of the budget.
        let mut limit = problem.node_limit() / 4;
        let Some(timed) = self.timed.get_or_init(|| unroll(&problem.network, Some(self.phase), limit).ok())
        else {
            return 0;
        };
        let mut count = nodes.len();
        while count > 0 {
            let mut refined = self.refined.clone();
            nodes[..count].iter().for_each(|&node| refined[node as usize] = true);
            if let Ok((circuit, events)) = refine(timed, &refined, limit, problem.settings.progress) {
                (self.circuit, self.events, self.refined) = (Rc::new(circuit), events, refined);
                break;
            }
            (count, limit) = (count / 2, limit / 2);
        }
        count
    }
}

//! Bounds on a component's values at any precision: policy iteration, with elimination for each policy.
//!
//! A policy's own value bounds the optimum on one side. For the other, its value is shifted by a tiny
//! multiple of its expected sum along a run; if no choice then beats it, it is a bound as well. The shift
//! lets that be proved even where choices tie.

use std::cmp::Ordering;

use depm_lang::prism::Optimum;
use depm_num::Interval;
use depm_source::{Budget, Result};
use rug::Float;
use rustc_hash::FxHashSet;

use super::scc::Scc;
use super::solver::Solver;
use crate::chain::{Chain, Eliminated};
use crate::graph::{Rows, interval_bytes};
use crate::numbers::{Enclosure, WeightId};

/// The shift is this many bits above a rounding error.
const SHIFT_BITS: u32 = 40;

pub(super) struct PolicyIteration<'a, B> {
    solver: &'a Solver<'a, B>,
    budget: &'a Budget,
    /// For each choice, its state, its row and its gain.
    owners: Vec<usize>,
    rows: Rows<WeightId>,
    gains: Vec<Interval>,
    state_count: usize,
    is_max: bool,
}

impl<'a, B: Enclosure> PolicyIteration<'a, B> {
    pub(super) fn new(scc: &Scc<'a, B>, budget: &'a Budget) -> Self {
        let (solver, mut owners, mut rows, mut gains) = (scc.solver, Vec::new(), Rows::default(), Vec::new());
        scc.for_each_choice(|state, row, gain| {
            owners.push(state);
            rows.push_row(row.iter().copied());
            gains.push(gain.to_interval(solver.precision));
        });
        let is_max = scc.equations.optimum == Optimum::Max;
        Self { solver, budget, owners, rows, gains, state_count: scc.state_count(), is_max }
    }

    /// Stops at a limit once the eliminations have taken so many `products`.
    pub(super) fn solve(&self, mut products: f64) -> Result<Vec<Interval>> {
        let (count, precision) = (self.state_count, self.solver.precision);
        let mut policy = self.leaving_policy(|_, _| true).expect("the unknown states can all be left");
        let mut tried = FxHashSet::default();
        loop {
            let eliminated = self.eliminate(&policy, &mut products)?;
            let own = eliminated.values(policy.iter().map(|&it| self.gains[it as usize].clone()).collect());
            if self.gains.len() == count {
                return Ok(own);
            }
            let mut other = self.shifted(&policy, &eliminated);
            if let Some(better) = other.as_ref().and_then(|values| self.improved(&policy, values)) {
                // Too low a precision can lead back to an earlier policy, or to one that never leaves.
                tried.insert(policy);
                let next = self.leaving_policy(|state, choice| better[state] == choice);
                if let Some(next) = next.filter(|it| !tried.contains(it)) {
                    policy = next;
                    continue;
                }
                other = None;
            }
            let trivial = if self.is_max { Interval::infinity(precision) } else { Interval::zero(precision) };
            let other = |state: usize| other.as_ref().map_or(&trivial, |it| &it[state]);
            return Ok(own.iter().enumerate().map(|(state, own)| own.hull(other(state))).collect());
        }
    }

    /// A policy of `allowed` choices under which every state has a path to the outside.
    fn leaving_policy(&self, allowed: impl Fn(usize, u32) -> bool) -> Option<Vec<u32>> {
        let count = self.state_count;
        let arriving = self.rows.transposed(count + 1);
        let (mut policy, mut queue) = (vec![None; count], std::collections::VecDeque::from([count]));
        while let Some(target) = queue.pop_front() {
            for &choice in arriving.targets(target as u32) {
                let state = self.owners[choice as usize];
                if policy[state].is_none() && allowed(state, choice) {
                    policy[state] = Some(choice);
                    queue.push_back(state);
                }
            }
        }
        policy.into_iter().collect()
    }

    fn row(&self, choice: u32) -> impl Iterator<Item = (u32, &Interval)> {
        self.rows.row(choice).map(|(target, weight)| (target, &self.solver.precise_weights()[weight.index()]))
    }

    fn leaving(&self, choice: u32) -> Interval {
        self.row(choice).fold(Interval::zero(self.solver.precision), |sum, entry| &sum + entry.1)
    }

    fn eliminate(&self, policy: &[u32], products: &mut f64) -> Result<Eliminated> {
        let (progress, precision) = (self.solver.request.progress, self.solver.precision);
        let entries: usize = policy.iter().map(|&it| self.rows.targets(it).len()).sum();
        let budget = &self.budget.holding(entries * interval_bytes(precision), "solving the model")?;
        let rows: Rows<Interval> =
            policy.iter().map(|&it| self.row(it).map(|(to, weight)| (to, weight.clone()))).collect();
        let chain = Chain { rows: &rows, precision, budget, progress };
        if policy.len() < self.gains.len() {
            *products -= self.rows.entry_count() as f64;
        }
        // Longer numbers make each product dearer.
        let dearness = (f64::from(precision) / 256.0).max(1.0).powf(1.5);
        let mut allowed = *products / dearness;
        let eliminated = Eliminated::within(chain, &rows.states().collect::<Vec<_>>(), &mut allowed);
        *products = allowed * dearness;
        eliminated
    }

    /// The end of a gain's bounds that the proof must hold for.
    fn extreme(&self, value: &Interval) -> Interval {
        Interval::exactly(if self.is_max { value.upper() } else { value.lower() }.clone())
    }

    /// The candidate for the other bound, with a last 0 for the outside; nothing if the precision is too low.
    fn shifted(&self, policy: &[u32], eliminated: &Eliminated) -> Option<Vec<Interval>> {
        let precision = self.solver.precision;
        let values =
            eliminated.values(policy.iter().map(|&it| self.extreme(&self.gains[it as usize])).collect());
        let sums = eliminated
            .values(policy.iter().zip(&values).map(|(&it, value)| value * &self.leaving(it)).collect());
        let shift = |(value, sum): (&Interval, &Interval)| {
            let shift = Float::with_val(precision, sum.upper() >> (precision - SHIFT_BITS));
            let shift = (shift <= *value.lower() && shift.is_finite()).then(|| Interval::exactly(shift))?;
            Some(self.extreme(&if self.is_max { value + &shift } else { value - &shift }))
        };
        values.iter().zip(&sums).map(shift).chain([Some(Interval::zero(precision))]).collect()
    }

    /// The policy with the choices that may beat `values`; nothing if none can.
    fn improved(&self, policy: &[u32], values: &[Interval]) -> Option<Vec<u32>> {
        let (mut better, mut is_beaten) = (policy.to_vec(), false);
        let mut best = values.to_vec();
        for (choice, &state) in (0..).zip(&self.owners) {
            let mut sum = self.extreme(&self.gains[choice as usize]);
            self.row(choice).for_each(|(target, weight)| sum.add_product(weight, &values[target as usize]));
            let worth = self.extreme(&(&sum / &self.leaving(choice)));
            let order = if self.is_max { Ordering::Greater } else { Ordering::Less };
            if worth.lower().partial_cmp(best[state].lower()) == Some(order) {
                (best[state], better[state], is_beaten) = (worth, choice, true);
            }
        }
        is_beaten.then_some(better)
    }
}

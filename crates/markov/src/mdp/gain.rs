//! The optimal long-run average inside one end component of an MDP with choices.
//!
//! For any biases `h`, it lies between the least and the greatest of `B(h) - h` (Odoni). Relative value
//! iteration in machine floats, or else policy iteration at any precision, brings the two together.

use depm_lang::prism::Optimum;
use depm_num::Interval;
use depm_source::Result;
use rustc_hash::{FxHashMap, FxHashSet};

use super::solver::{AmountBounds, Solver};
use crate::chain::Chain;
use crate::graph::{Components, Rows};
use crate::numbers::{Bounds, Enclosure, TINY, UNIT, WeightId, better};

/// Rounds of value iteration before policy iteration takes over: so many, and as many again for each state.
const ROUNDS: usize = 1000;
/// A choice must be better by this many bits more than a rounding error to replace another.
const NOISE_BITS: u32 = 32;

/// An end component, with its states numbered from 0 and only the choices that stay in it.
pub(super) struct Gain<'a, B> {
    solver: &'a Solver<'a, B>,
    choices: Rows<()>,
    rows: Rows<WeightId>,
    rewards: Vec<&'a B>,
}

impl<'a, B: Enclosure> Gain<'a, B> {
    pub(super) fn new(
        solver: &'a Solver<'a, B>,
        component: &[u32],
        stays: &[bool],
        amounts: &'a AmountBounds<'a, B>,
    ) -> Self {
        let indices: FxHashMap<u32, u32> = component.iter().copied().zip(0..).collect();
        let (mut choices, mut rows, mut rewards) = (Rows::default(), Rows::default(), Vec::new());
        for &state in component {
            let first = rows.len() as u32;
            for choice in solver.mdp.choices(state).filter(|&choice| stays[choice as usize]) {
                rows.push_row(
                    solver.mdp.rows.row(choice).map(|(target, &weight)| (indices[&target], weight)),
                );
                rewards.push(amounts.get(choice));
            }
            choices.push_row((first..rows.len() as u32).map(|choice| (choice, ())));
        }
        Self { solver, choices, rows, rewards }
    }

    pub(super) fn solve(&self) -> Result<B> {
        match B::IS_MACHINE.then(|| self.iterate_values()).flatten() {
            Some(bounds) => Ok(B::from_bounds(bounds, self.solver.precision)),
            None => self.iterate_policies().map(|bounds| B::from_interval(&bounds)),
        }
    }

    fn iterate_values(&self) -> Option<Bounds> {
        let (request, mut biases) = (self.solver.request, vec![0.0; self.choices.len()]);
        for round in 0..ROUNDS + biases.len() {
            let worth = |state: u32, choice: u32| {
                let ([low, high], row) = (self.rewards[choice as usize].to_bounds().0, self.rows.row(choice));
                let (mut drift, mut size) = (0.0, high);
                for (target, weight) in row.clone() {
                    let rise = biases[target as usize] - biases[state as usize];
                    let term = self.solver.weights[weight.index()].to_bounds().0[1] * rise;
                    (drift, size) = (drift + term, size + term.abs());
                }
                // In units of `size`: 9 for a tight weight's upper bound, 1 each for `rise` and `term`, L - 1 for
                // the L terms of `drift`, and 2 for the sums below. Of L + 16 that leaves 4 for second orders, which
                // is enough up to L = 1e8. A term that underflows loses less than 1e-323, far below TINY².
                let error = (row.len() + 16) as f64 * UNIT * size + TINY * TINY;
                [low + drift - error, high + drift + error]
            };
            let best = |state: u32| {
                let worths = self.choices.targets(state).iter().map(|&choice| worth(state, choice));
                worths.reduce(|a, b| [0, 1].map(|side| better(a[side], b[side], request.optimum)))
            };
            let gains: Vec<[f64; 2]> = self.choices.states().map(best).collect::<Option<_>>()?;
            let mut bounds = Bounds(
                gains.iter().fold([f64::INFINITY, 0.0], |all, it| [all[0].min(it[0]), all[1].max(it[1])]),
            );
            if !gains.iter().flatten().all(|it| it.is_finite()) {
                break;
            }
            if bounds.0[1] <= bounds.0[0] * (1.0 + self.solver.tolerance()) {
                bounds.settle();
                return Some(bounds);
            }
            // Half steps make the iteration aperiodic.
            biases.iter_mut().zip(&gains).for_each(|(bias, gain)| *bias += (gain[1] - gains[0][1]) / 2.0);
            request.progress.report("iterating", round as u64, None);
        }
        None
    }

    fn iterate_policies(&self) -> Result<Interval> {
        let (optimum, precision) = (self.solver.request.optimum, self.solver.precision);
        let mut policy: Vec<u32> =
            self.choices.states().map(|state| self.choices.targets(state)[0]).collect();
        let (mut switched, mut tried) = (vec![false; policy.len()], FxHashSet::default());
        loop {
            let hub = self.lead_to_one_class(&mut policy, &switched);
            let is_new = tried.insert(policy.clone());
            let (biases, noise) = self.biases(&policy, hub)?;
            let mut bounds: Option<Interval> = None;
            for (state, chosen) in policy.iter_mut().enumerate() {
                let worth = |choice: u32| {
                    let rises = self
                        .row(choice)
                        .map(|(target, it)| it * &(&biases[target as usize] - &biases[state]));
                    rises.fold(self.rewards[choice as usize].to_interval(precision), |sum, rise| &sum + &rise)
                };
                let (before, mut best) = (*chosen, worth(*chosen));
                for &choice in self.choices.targets(state as u32) {
                    let worth = worth(choice);
                    let advantage = if optimum == Optimum::Max { &worth - &best } else { &best - &worth };
                    if advantage.lower() > noise.upper() {
                        *chosen = choice;
                    }
                    best.improve(&worth, optimum);
                }
                switched[state] = *chosen != before;
                bounds = Some(bounds.map_or(best.clone(), |bounds| bounds.hull(&best)));
            }
            if let Some(bounds) = bounds.filter(|_| !is_new || !switched.contains(&true)) {
                return Ok(bounds.meet(&Interval::from_f64_bounds(0.0, f64::INFINITY, precision)));
            }
        }
    }

    fn row(&self, choice: u32) -> impl Iterator<Item = (u32, &Interval)> {
        self.rows.row(choice).map(|(target, weight)| (target, &self.solver.precise_weights()[weight.index()]))
    }

    /// Changes the policy so that all states lead into one of its closed classes, and gives a state of that.
    /// A class in which a choice was just `switched` is better than the last policy's.
    fn lead_to_one_class(&self, policy: &mut [u32], switched: &[bool]) -> u32 {
        let graph: Rows<()> =
            policy.iter().map(|&it| self.rows.targets(it).iter().map(|&to| (to, ()))).collect();
        let components = Components::new(&graph);
        let closed = components.iter().filter(|component| components.is_bottom(component, &graph));
        let hub = closed.flatten().copied().max_by_key(|&state| switched[state as usize]).unwrap_or_default();
        let seeds: Vec<bool> = graph.states().map(|state| state == hub).collect();
        let mut leads = graph.predecessors().closure(&seeds, |_| true);
        let (arriving, owners) =
            (self.rows.transposed(policy.len()), self.choices.transposed(self.rows.len()));
        let mut open: Vec<u32> = graph.states().filter(|&state| leads[state as usize]).collect();
        while let Some(target) = open.pop() {
            for &choice in arriving.targets(target) {
                let state = owners.targets(choice)[0];
                if !std::mem::replace(&mut leads[state as usize], true) {
                    policy[state as usize] = choice;
                    open.push(state);
                }
            }
        }
        hub
    }

    /// What each state earns above the policy's average until `hub`, as points; and the size of their errors.
    fn biases(&self, policy: &[u32], hub: u32) -> Result<(Vec<Interval>, Interval)> {
        let (request, precision) = (self.solver.request, self.solver.precision);
        let rows: Rows<Interval> =
            policy.iter().map(|&it| self.row(it).map(|(to, it)| (to, it.clone()))).collect();
        let chain = Chain { rows: &rows, precision, budget: request.budget, progress: request.progress };
        let target: Vec<bool> = rows.states().map(|state| state == hub).collect();
        let until_hub = |amounts: Vec<Interval>| -> Result<(Vec<Interval>, Interval)> {
            let (values, mut cycle) = (chain.reward_until(&target, &amounts)?, amounts[hub as usize].clone());
            rows.row(hub).for_each(|(target, weight)| cycle.add_product(weight, &values[target as usize]));
            Ok((values, cycle))
        };
        let point = |value: &Interval| Interval::exactly(value.lower().clone());
        let (rewards, earned) = until_hub(
            policy.iter().map(|&it| point(&self.rewards[it as usize].to_interval(precision))).collect(),
        )?;
        let (times, length) = until_hub(vec![Interval::one(precision); policy.len()])?;
        let average = &earned / &length;
        let dues: Vec<Interval> = times.iter().map(|time| time * &average).collect();
        let largest = rewards.iter().chain(&dues).fold(average.clone(), |all, it| all.hull(it));
        let noise = Interval::exactly(largest.upper().clone() >> (precision - NOISE_BITS));
        Ok((rewards.iter().zip(&dues).map(|(reward, due)| point(&(reward - due))).collect(), noise))
    }
}

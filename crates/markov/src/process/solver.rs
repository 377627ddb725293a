//! The equations of all measures without a horizon, solved one strongly connected component at a time.
//!
//! A choice is worth `(reward + sum of weight * value) / sum of weight`, both sums leaving out self-loops.
//! That holds for probabilities and rates alike, and needs no subtraction.

use std::sync::OnceLock;

use depm_lang::prism::Optimum;
use depm_num::Interval;
use depm_source::Result;

use super::cluster::{Cluster, OUTSIDE};
use super::enclosure::{Bounds, Enclosure};
use super::graph::members;
use super::question::{Method, Request};
use super::{Amounts, Process, Time, WeightId};
use crate::Components;

pub(super) struct Solver<'a, B> {
    pub process: &'a Process,
    pub request: Request<'a>,
    pub precision: u32,
    pub weights: Vec<B>,
    precise_weights: OnceLock<Vec<Interval>>,
}

/// Amounts as bounds.
pub(super) struct Priced<'a, B> {
    ids: &'a [WeightId],
    values: Vec<B>,
}

impl<B> Priced<'_, B> {
    #[inline]
    pub(super) fn get(&self, place: u32) -> &B {
        &self.values[self.ids[place as usize].index()]
    }
}

/// The best value among the ways to choose that leave the unknown states with probability 1.
pub(super) struct Equations<'a, B> {
    /// Each has a positive and finite value.
    pub unknown: &'a [bool],
    pub rewards: Option<&'a Priced<'a, B>>,
    pub optimum: Optimum,
    /// All end components without reward. Each counts as one state, which makes the solution unique.
    pub merged: Option<&'a Components>,
    /// For each of those, what it is worth to stay in it.
    pub staying: Option<&'a [B]>,
}

impl<'a, B> Equations<'a, B> {
    pub(super) fn new(unknown: &'a [bool], optimum: Optimum) -> Self {
        Self { unknown, rewards: None, optimum, merged: None, staying: None }
    }

    pub(super) fn merged_into(&self, state: u32) -> Option<u32> {
        self.merged?.number_of(state)
    }
}

impl<'a, B: Enclosure> Solver<'a, B> {
    pub(super) fn new(process: &'a Process, request: Request<'a>, precision: u32) -> Self {
        let weights = process.weights.enclosures(precision);
        Self { process, request, precision, weights, precise_weights: OnceLock::new() }
    }

    pub(super) fn exactly(&self, value: f64) -> B {
        B::from_bounds(Bounds([value; 2]), self.precision)
    }

    pub(super) fn zero(&self) -> &B {
        &self.weights[WeightId::ZERO.index()]
    }

    /// `inside` for the states of `set`, and `outside` for the others.
    pub(super) fn either(&self, set: &[bool], inside: f64, outside: f64) -> Vec<B> {
        let values = [outside, inside].map(|value| self.exactly(value));
        set.iter().map(|&it| values[usize::from(it)].clone()).collect()
    }

    pub(super) fn priced<'b>(&self, amounts: &'b Amounts) -> Priced<'b, B> {
        Priced { ids: &amounts.ids, values: amounts.values.enclosures(self.precision) }
    }

    pub(super) fn precise_weights(&self) -> &[Interval] {
        self.precise_weights.get_or_init(|| self.process.weights.intervals(self.precision))
    }

    pub(super) fn tolerance(&self) -> f64 {
        match self.request.method {
            Method::Machine { tolerance } => tolerance,
            Method::Sign => 0.5,
            Method::Precise { bits } => (48.0 - f64::from(bits)).exp2(),
        }
    }

    /// Fills in the unknown states, as far as the `wanted` ones depend on them.
    pub(super) fn solve(
        &self,
        equations: &Equations<'_, B>,
        values: &mut [B],
        wanted: &[bool],
    ) -> Result<()> {
        let Equations { unknown, .. } = *equations;
        if self.request.method == Method::Sign {
            members(unknown).for_each(|state| values[state as usize] = self.exactly(0.5));
            return Ok(());
        }
        let successors = |state| self.process.successors(state);
        let components =
            Components::below(members(wanted), values.len(), successors, |it| unknown[it as usize]);
        // Widths add up along a path, so the components share the tolerance: half equally, half by size.
        let sizes = components.iter().map(<[u32]>::len).filter(|&size| size > 1);
        let (count, total) =
            sizes.fold((0.0, 0.0), |(count, total), size| (count + 1.0, total + size as f64));
        let mut places = Vec::new();
        for (done, component) in (0u64..).zip(components.iter()) {
            if let [state] = *component {
                values[state as usize] = self.lone_value(state, equations, values);
            } else {
                places.resize(values.len(), OUTSIDE);
                let share = (1.0 / count + component.len() as f64 / total) / 2.0;
                let cluster = Cluster::new(self, component, equations, values, &mut places);
                let solved = cluster.solve(share * self.tolerance())?;
                for &state in component {
                    let place = std::mem::replace(&mut places[state as usize], OUTSIDE);
                    values[state as usize] = solved[place as usize].clone();
                }
            }
            if done.is_multiple_of(4096) {
                self.request.progress.report("solving", done, Some(components.iter().len() as u64));
            }
        }
        Ok(())
    }

    /// The value of a state that lies on no cycle but its self-loops.
    #[inline]
    fn lone_value(&self, state: u32, equations: &Equations<'_, B>, values: &[B]) -> B {
        let mut best =
            equations.staying.and_then(|it| Some(it[equations.merged_into(state)? as usize].clone()));
        for choice in self.process.choices(state) {
            let reward = equations.rewards.map_or(self.zero(), |it| it.get(choice));
            match (&mut best, self.worth(state, choice, reward, values)) {
                (Some(best), Some(worth)) => best.improve(&worth, equations.optimum),
                (None, worth) => best = worth,
                (_, None) => {}
            }
        }
        best.unwrap_or_else(|| self.zero().clone())
    }

    /// Nothing for a choice that only loops.
    #[inline]
    fn worth(&self, state: u32, choice: u32, reward: &B, values: &[B]) -> Option<B> {
        let (row, mut sum, mut loops) = (self.process.rows.row(choice), reward.clone(), 0);
        for (target, weight) in row.clone() {
            if target == state {
                loops += 1;
            } else {
                sum.add_product(&self.weights[weight.index()], &values[target as usize]);
            }
        }
        if loops == row.len() {
            return None;
        }
        if loops > 0 || self.process.time == Time::Continuous {
            sum.divide(&self.total(row.filter(|entry| entry.0 != state)));
        }
        sum.settle();
        Some(sum)
    }

    pub(super) fn total<'w>(&self, row: impl Iterator<Item = (u32, &'w WeightId)>) -> B {
        let mut total = self.zero().clone();
        row.for_each(|(_, weight)| total.add(&self.weights[weight.index()]));
        total
    }

    /// `start + sum of weight * value` over a choice's transitions.
    #[inline]
    pub(super) fn weighted(&self, start: &B, choice: u32, values: &[B]) -> B {
        let mut sum = start.clone();
        for (target, weight) in self.process.rows.row(choice) {
            sum.add_product(&self.weights[weight.index()], &values[target as usize]);
        }
        sum
    }
}

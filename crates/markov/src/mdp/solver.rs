//! What all methods share while they answer one question: the MDP, its weights as bounds, and the equations.

use std::sync::OnceLock;

use depm_lang::prism::Optimum;
use depm_num::Interval;

use super::model::Mdp;
use super::question::{Method, Request};
use crate::graph::Components;
use crate::numbers::{Amounts, Bounds, Enclosure, WeightId};

pub(super) struct Solver<'a, B> {
    pub mdp: &'a Mdp,
    pub request: Request<'a>,
    pub precision: u32,
    pub weights: Vec<B>,
    precise_weights: OnceLock<Vec<Interval>>,
}

/// Amounts as bounds.
pub(super) struct AmountBounds<'a, B> {
    ids: &'a [WeightId],
    values: Vec<B>,
}

impl<B> AmountBounds<'_, B> {
    #[inline]
    pub(super) fn get(&self, index: u32) -> &B {
        &self.values[self.ids[index as usize].index()]
    }
}

/// The best value among the ways to choose that leave the unknown states with probability 1.
pub(super) struct Equations<'a, B> {
    /// Each has a positive and finite value.
    pub unknown: &'a [bool],
    pub rewards: Option<&'a AmountBounds<'a, B>>,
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
    pub(super) fn new(mdp: &'a Mdp, request: Request<'a>, precision: u32) -> Self {
        let weights = mdp.weights.enclosures(precision);
        Self { mdp, request, precision, weights, precise_weights: OnceLock::new() }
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

    pub(super) fn bounds_of<'b>(&self, amounts: &'b Amounts) -> AmountBounds<'b, B> {
        AmountBounds { ids: &amounts.ids, values: amounts.values.enclosures(self.precision) }
    }

    pub(super) fn precise_weights(&self) -> &[Interval] {
        self.precise_weights.get_or_init(|| self.mdp.weights.intervals(self.precision))
    }

    pub(super) fn tolerance(&self) -> f64 {
        match self.request.method {
            Method::Machine { tolerance } => tolerance,
            Method::Sign => 0.5,
            Method::Precise { bits } => (48.0 - f64::from(bits)).exp2(),
        }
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
        for (target, weight) in self.mdp.rows.row(choice) {
            sum.add_product(&self.weights[weight.index()], &values[target as usize]);
        }
        sum
    }
}

//! Some states of an MDP without choices, as a chain of their own for the transient methods.

use depm_num::Interval;
use depm_source::{Budget, Progress, Result};

use super::model::Mdp;
use crate::chain::Chain;
use crate::graph::Rows;
use crate::numbers::{Enclosure, TINY, WeightId};
use crate::transient::{Time, Transitions};

pub(crate) struct Subchain<'a, B> {
    mdp: &'a Mdp,
    states: &'a [u32],
    /// For each state of the MDP an index into `states`, or their count if it is left out.
    indices: Vec<u32>,
    weights: &'a [B],
    precision: u32,
    budget: &'a Budget,
    progress: &'a dyn Progress,
}

impl<'a, B> Subchain<'a, B> {
    /// The `weights` enclose those of the MDP.
    pub(crate) fn new(
        mdp: &'a Mdp,
        states: &'a [u32],
        weights: &'a [B],
        precision: u32,
        budget: &'a Budget,
        progress: &'a dyn Progress,
    ) -> Self {
        let mut indices = vec![states.len() as u32; mdp.state_count()];
        (0..).zip(states).for_each(|(index, &state)| indices[state as usize] = index);
        Self { mdp, states, indices, weights, precision, budget, progress }
    }
}

impl<B: Enclosure> Transitions for Subchain<'_, B> {
    fn time(&self) -> Time {
        self.mdp.time
    }

    fn state_count(&self) -> usize {
        self.states.len()
    }

    fn precision(&self) -> u32 {
        self.precision
    }

    fn budget(&self) -> &Budget {
        self.budget
    }

    fn progress(&self) -> &dyn Progress {
        self.progress
    }

    #[inline]
    fn row(&self, state: u32) -> impl ExactSizeIterator<Item = (u32, usize)> + Clone {
        let row = self.mdp.rows.row(self.states[state as usize]);
        row.map(|(target, weight)| (self.indices[target as usize], weight.index()))
    }

    #[inline]
    fn upper_weight(&self, weight: usize) -> f64 {
        self.weights[weight].to_bounds().0[1]
    }

    fn scaled_weights(&self, factor: &Interval) -> Option<Vec<[f64; 2]>> {
        let scaled = self.mdp.weights.split_products(factor)?;
        (!scaled[WeightId::ONE.index()..].iter().any(|it| it[0] < TINY)).then_some(scaled)
    }

    fn in_intervals<T>(&self, more_bits: u32, work: impl FnOnce(Chain<'_>) -> Result<T>) -> Result<T> {
        let precision = self.precision + more_bits;
        let (weights, mut rows, mut row) =
            (self.mdp.weights.intervals(precision), Rows::default(), Vec::new());
        for state in 0..self.states.len() as u32 {
            row.extend(self.row(state).map(|(target, weight)| (target, weights[weight].clone())));
            rows.push_merged(&mut row);
            // Every method makes a matrix of its own from these rows.
            self.budget.allow_bytes(2 * rows.bytes(), "solving the model")?;
        }
        rows.push_row([]);
        let budget = &self.budget.holding(rows.bytes(), "solving the model")?;
        work(Chain { rows: &rows, precision, budget, progress: self.progress })
    }
}

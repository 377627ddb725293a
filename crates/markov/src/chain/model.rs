//! A chain, as its solvers take it.

use depm_num::Interval;
use depm_source::{Budget, Progress};

use crate::graph::Rows;

/// A chain, with what its solvers may spend. Every result has one value for each state.
#[derive(Clone, Copy)]
pub struct Chain<'a> {
    pub rows: &'a Rows<Interval>,
    /// The precision of the weights, in bits.
    pub precision: u32,
    pub budget: &'a Budget,
    pub progress: &'a dyn Progress,
}

impl Chain<'_> {
    /// The weight from `state` to all other states.
    pub(crate) fn leaving(&self, state: u32) -> Interval {
        let mut sum = Interval::zero(self.precision);
        self.rows.row(state).filter(|entry| entry.0 != state).for_each(|entry| sum += entry.1);
        sum
    }

    pub fn zeros(&self) -> Vec<Interval> {
        vec![Interval::zero(self.precision); self.rows.len()]
    }
}

//! Chains and decision processes with exact weights, and bounded answers to questions about them.

mod average;
mod cluster;
mod enclosure;
mod extrapolation;
mod fraction;
mod gain;
mod graph;
mod horizon;
mod iteration;
mod krylov;
mod measures;
mod numbers;
mod poisson;
mod policy;
mod product;
mod question;
mod series;
mod solver;
#[cfg(test)]
mod tests;
mod weights;

use std::ops::Range;
use std::sync::{Arc, Mutex};

pub use fraction::Fraction;
pub use numbers::{Amounts, Numbers};
pub use question::{Answers, Method, Question, Request};
pub use weights::{WeightId, Weights};

use crate::Rows;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Time {
    /// Each choice's weights sum to 1.
    Discrete,
    /// Weights are rates, and each state has one choice.
    Continuous,
}

/// Every state has a choice, and every choice a transition. A choice may list a target more than once.
pub struct Process {
    time: Time,
    /// For each state its first choice, and at the end the count of all choices.
    first_choices: Vec<u32>,
    /// A row for each choice.
    rows: Rows<WeightId>,
    weights: Numbers,
    reversed: Mutex<Option<Arc<graph::Reversed>>>,
}

impl Process {
    pub fn new(time: Time, first_choices: Vec<u32>, rows: Rows<WeightId>, weights: Numbers) -> Self {
        Self { time, first_choices, rows, weights, reversed: Mutex::default() }
    }

    pub fn state_count(&self) -> usize {
        self.first_choices.len() - 1
    }

    pub fn bytes(&self) -> usize {
        4 * (self.first_choices.len() + self.rows.len())
            + 8 * self.rows.entry_count()
            + 16 * self.weights.len()
    }

    pub fn states(&self) -> Range<u32> {
        0..self.state_count() as u32
    }

    #[inline]
    pub fn choices(&self, state: u32) -> Range<u32> {
        self.first_choices[state as usize]..self.first_choices[state as usize + 1]
    }

    pub fn rows(&self) -> &Rows<WeightId> {
        &self.rows
    }

    pub(crate) fn weights(&self) -> &Numbers {
        &self.weights
    }

    /// The targets of all the state's choices.
    #[inline]
    pub fn successors(&self, state: u32) -> &[u32] {
        self.rows.targets_of_all(self.choices(state))
    }

    fn is_chain(&self) -> bool {
        self.rows.len() == self.state_count()
    }
}

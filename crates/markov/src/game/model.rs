//! A game as its methods take it, what is counted in it, and its solution.

use depm_num::Interval;
use depm_source::{Budget, Progress};

use super::arena::Arena;
use super::play::Play;
use crate::graph::Rows;

/// For each state, bounds on the value and the play that secures them: `Max` the lower, `Min` the upper.
pub(super) struct Solution {
    pub values: Vec<Interval>,
    pub plays: Vec<Play>,
}

/// What is counted in a game with no horizon.
#[derive(Clone, Copy)]
pub(super) enum Objective<'a> {
    /// The probability of ending in a state whose value is 1, not 0.
    Reach,
    /// The rewards, one for each choice, up to the end or for ever.
    Total(&'a [Interval]),
    /// The rewards up to the end. A play that may never end is worth infinity.
    UntilEnd(&'a [Interval]),
}

impl<'a> Objective<'a> {
    pub(super) fn rewards(self) -> Option<&'a [Interval]> {
        match self {
            Self::Reach => None,
            Self::Total(rewards) | Self::UntilEnd(rewards) => Some(rewards),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Game<'a> {
    pub arena: &'a Arena,
    /// For each choice, a distribution over states.
    pub choices: &'a Rows<Interval>,
    /// The precision of the probabilities, in bits.
    pub precision: u32,
    /// If given, large loops are solved in machine floats, aiming at this relative width.
    pub tolerance: Option<f64>,
    pub budget: &'a Budget,
    pub progress: &'a dyn Progress,
}

impl Solution {
    pub(super) fn set(&mut self, state: u32, value: Interval, play: Play, objective: Objective<'_>) {
        let is_probability = matches!(objective, Objective::Reach);
        self.values[state as usize] = if is_probability { value.clamped_to_unit() } else { value };
        self.plays[state as usize] = play;
    }
}

//! A chain as the transient methods read it, whether its weights are intervals or exact numbers.

use depm_num::Interval;
use depm_source::{Budget, Progress, Result};
use rug::float::Round;

use crate::chain::Chain;
use crate::numbers::{TINY, split, split_product};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Time {
    /// Each choice's weights sum to 1.
    Discrete,
    /// Weights are rates, and each state has one choice.
    Continuous,
}

pub trait Transitions {
    fn time(&self) -> Time;
    fn state_count(&self) -> usize;
    /// The working precision, in bits.
    fn precision(&self) -> u32;
    fn budget(&self) -> &Budget;
    fn progress(&self) -> &dyn Progress;

    /// Each transition's target, and an index into the weights. A run counts as zero from the moment that it
    /// takes a target which is not a state.
    fn row(&self, state: u32) -> impl ExactSizeIterator<Item = (u32, usize)> + Clone;

    fn upper_weight(&self, weight: usize) -> f64;

    /// The rate from `state` to all others, to within the rounding of its sum.
    fn exit_rate(&self, state: u32) -> f64 {
        self.row(state).filter(|entry| entry.0 != state).map(|entry| self.upper_weight(entry.1)).sum()
    }

    /// Each weight times `factor`, as a double and what that lacks: together right to 20 digits.
    /// Nothing if one is not known as well as that, or is positive but below 1e-100.
    fn scaled_weights(&self, factor: &Interval) -> Option<Vec<[f64; 2]>>;

    /// Runs `work` on the chain in intervals, with so many more bits if the weights have them.
    /// That chain may have one more state, which is absorbing and counts as zero.
    fn in_intervals<T>(&self, more_bits: u32, work: impl FnOnce(Chain<'_>) -> Result<T>) -> Result<T>;
}

/// The weights are rates, and self-loops are ignored. Take the precision from `precision_for_steps`, with the
/// highest rate times the longest time.
impl Transitions for Chain<'_> {
    fn time(&self) -> Time {
        Time::Continuous
    }

    fn state_count(&self) -> usize {
        self.rows.len()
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

    fn row(&self, state: u32) -> impl ExactSizeIterator<Item = (u32, usize)> + Clone {
        self.rows.targets(state).iter().copied().zip(self.rows.extent(state))
    }

    fn upper_weight(&self, weight: usize) -> f64 {
        self.rows.all_weights()[weight].upper().to_f64_round(Round::Up)
    }

    fn scaled_weights(&self, factor: &Interval) -> Option<Vec<[f64; 2]>> {
        let factor = split(factor)?;
        let scaled = |weight| Some(split_product(split(weight)?, factor)).filter(|it| it[0] >= TINY);
        self.rows.all_weights().iter().map(scaled).collect()
    }

    fn in_intervals<T>(&self, _: u32, work: impl FnOnce(Chain<'_>) -> Result<T>) -> Result<T> {
        work(*self)
    }
}

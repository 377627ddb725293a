//! What can be asked of an MDP.

use depm_lang::prism::Optimum;
use depm_source::{Budget, Progress};
use rug::Rational;

use crate::numbers::Amounts;

/// In discrete time, times are whole numbers. Rewards are given for each choice, and in continuous time for a
/// unit of time.
#[derive(Clone, Copy)]
pub enum Question<'a> {
    /// The probability that the next state is a goal.
    Next { goal: &'a [bool] },
    /// The probability of a goal state between the two times, with `hold` in all before it; or of the opposite.
    Until {
        hold: &'a [bool],
        goal: &'a [bool],
        from: Option<&'a Rational>,
        to: Option<&'a Rational>,
        negated: bool,
    },
    /// The reward until a goal state; infinite if that may never come.
    RewardUntil { rewards: &'a Amounts, goal: &'a [bool] },
    /// The reward up to a time, or without end.
    Cumulative { rewards: &'a Amounts, time: Option<&'a Rational> },
    /// The expectation at a time of `values`, which are given for each state.
    Instant { values: &'a Amounts, time: &'a Rational },
    /// The reward of a step or a unit of time in the long run.
    LongRun { rewards: &'a Amounts },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    /// Tells zero from positive, mostly by the graph alone. The size of a positive answer means nothing.
    Sign,
    /// Machine floats, aiming at this relative width.
    Machine {
        tolerance: f64,
    },
    Precise {
        bits: u32,
    },
}

#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// Of the quantity that is asked for, negated or not. A chain ignores it.
    pub optimum: Optimum,
    /// The answers for the other states mean nothing.
    pub wanted: &'a [bool],
    pub method: Method,
    pub budget: &'a Budget,
    pub progress: &'a dyn Progress,
}

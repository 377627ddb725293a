//! What can be asked of a process.

use depm_lang::prism::Optimum;
use depm_num::Interval;
use depm_source::Result;
use rug::float::Round;
use rug::{Integer, Rational};

use super::enclosure::{Bounds, Enclosure};
use super::solver::Solver;
use super::{Amounts, Numbers, Process, Time};
use crate::{Budget, Progress, interval_bytes};

/// The precision of what the `f64` methods leave to MPFR.
pub(super) const FALLBACK_BITS: u32 = 128;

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

/// Bounds for each wanted state. They hold whatever the method; only their width depends on it.
pub struct Answers {
    values: Values,
    is_probability: bool,
}

enum Values {
    Machine(Vec<Bounds>),
    Precise(Vec<Interval>),
}

impl Answers {
    pub(crate) fn precise(values: Vec<Interval>) -> Self {
        Self { values: Values::Precise(values), is_probability: false }
    }

    pub fn get(&self, state: u32) -> Interval {
        let value = match &self.values {
            Values::Machine(values) => values[state as usize].to_interval(FALLBACK_BITS),
            Values::Precise(values) => values[state as usize].clone(),
        };
        if self.is_probability { value.clamped_to_unit() } else { value }
    }

    /// Quicker than [`Self::get`], and perhaps wider.
    pub fn machine_bounds(&self, state: u32) -> [f64; 2] {
        match &self.values {
            Values::Machine(values) => values[state as usize].0,
            Values::Precise(values) => {
                let value = &values[state as usize];
                [value.lower().to_f64_round(Round::Down), value.upper().to_f64_round(Round::Up)]
            }
        }
    }
}

impl Process {
    pub fn answer(&self, question: Question<'_>, request: Request<'_>) -> Result<Answers> {
        let is_probability = matches!(question, Question::Next { .. } | Question::Until { .. });
        let bits = if let Method::Precise { bits } = request.method { bits } else { FALLBACK_BITS };
        let holding =
            |value_bytes| request.budget.holding(self.solving_bytes(value_bytes), "solving the model");
        if !matches!(request.method, Method::Precise { .. }) {
            let budget = &holding(size_of::<Bounds>())?;
            let solver = Solver::<Bounds>::new(self, Request { budget, ..request }, bits);
            if solver.weights.iter().all(|weight| weight.is_tight()) {
                return Ok(Answers { values: Values::Machine(solver.answer(question)?), is_probability });
            }
        }
        let request = Request { budget: &holding(interval_bytes(bits))?, ..request };
        Ok(Answers {
            values: Values::Precise(Solver::new(self, request, bits).answer(question)?),
            is_probability,
        })
    }

    /// The memory that any question takes: three vectors of values, the weights as values, the graph reversed
    /// and a copy of it, and its components.
    pub fn solving_bytes(&self, value_bytes: usize) -> usize {
        let (states, graph) = (self.state_count(), self.rows.entry_count() + self.rows.len());
        (3 * states + self.weights.len()) * value_bytes + 8 * graph + 32 * states
    }

    /// If every finite answer is a fraction, a bound on the bits of its denominator. An enclosure that is
    /// narrower than one over the square of that denominator holds only one such fraction.
    pub fn denominator_bits(&self, question: Question<'_>) -> Option<u64> {
        let states = self.state_count() as u64;
        let count = |time: &Rational| time.numer().to_u64().filter(|_| self.time == Time::Discrete);
        let (rewards, rows) = match question {
            Question::Next { .. } => (None, 1),
            Question::Until { to: Some(time), .. } => (None, count(time)?),
            Question::Until { from: Some(time), .. } => (None, count(time)?.checked_add(states)?),
            Question::Until { .. } => (None, states),
            Question::Cumulative { rewards, time: Some(time) }
            | Question::Instant { values: rewards, time } => (Some(rewards), count(time)?),
            Question::RewardUntil { rewards, .. }
            | Question::Cumulative { rewards, time: None }
            | Question::LongRun { rewards } => (Some(rewards), states),
        };
        // Scaled to integers, a row of the linear system has a norm of at most twice its sum, and by
        // Hadamard's inequality a determinant is at most the product of those norms. A further factor
        // of two a row covers the sums of determinants in a long-run distribution.
        let mut row_bits = common_denominator_bits(&self.weights)? + 2;
        if self.time == Time::Continuous {
            let largest = self.weights.values().filter_map(|it| it.exact()).max()?.ceil();
            let longest = self.states().map(|state| self.successors(state).len()).max()?;
            row_bits += u64::from((largest.numer().clone() * longest).significant_bits());
        }
        rows.checked_mul(row_bits)?
            .checked_add(rewards.map_or(Some(0), |it| common_denominator_bits(&it.values))?)
    }
}

fn common_denominator_bits(numbers: &Numbers) -> Option<u64> {
    const MOST_BITS: u32 = 1 << 16;
    let multiple = numbers.values().try_fold(Integer::from(1), |multiple, value| {
        Some(multiple.lcm(value.exact()?.denom())).filter(|it| it.significant_bits() <= MOST_BITS)
    });
    multiple.map(|it| it.significant_bits().into())
}

//! An expression's value in each wanted state.

use depm_lang::{BinaryOp, Value};
use depm_markov::mdp::Answers;
use rug::float::Round;

use crate::fraction::only_fraction;

/// A condition in three values. Outside the wanted states it is false.
#[derive(Clone)]
pub(crate) struct Truth {
    pub surely: Vec<bool>,
    pub possibly: Vec<bool>,
}

pub(crate) enum Column {
    Truth(Truth),
    /// Nothing stands for undecided, here and below.
    Uniform(Option<Value>),
    /// By rising state.
    Listed(Vec<(u32, Option<Value>)>),
    Solved(Solved),
}

/// An operator's values.
pub(crate) struct Solved {
    pub answers: Answers,
    /// Where some operand is undecided, the answers for its other reading. The truth lies between the two.
    pub alternative: Option<Answers>,
    /// A bound on the denominators, where they are worth recovering.
    pub denominator_bits: Option<u64>,
}

pub(crate) fn members(set: &[bool]) -> impl Iterator<Item = u32> + Clone {
    (0..).zip(set).filter(|it| *it.1).map(|it| it.0)
}

pub(crate) fn combine(a: &[bool], b: &[bool], operation: impl Fn(bool, bool) -> bool) -> Vec<bool> {
    a.iter().zip(b).map(|(&a, &b)| operation(a, b)).collect()
}

impl Truth {
    pub(crate) fn decided(holds: Vec<bool>) -> Self {
        Self { surely: holds.clone(), possibly: holds }
    }

    pub(crate) fn from_fn(wanted: &[bool], mut truth: impl FnMut(u32) -> Option<bool>) -> Self {
        let mut all = Self::decided(vec![false; wanted.len()]);
        for state in members(wanted) {
            let truth = truth(state);
            all.surely[state as usize] = truth == Some(true);
            all.possibly[state as usize] = truth != Some(false);
        }
        all
    }

    pub(crate) fn is_decided(&self) -> bool {
        self.surely == self.possibly
    }

    pub(crate) fn get(&self, state: u32) -> Option<bool> {
        Some(self.surely[state as usize]).filter(|&it| it == self.possibly[state as usize])
    }

    pub(crate) fn negated(&self, wanted: &[bool]) -> Self {
        let rest = |set| combine(wanted, set, |wanted, it| wanted & !it);
        Self { surely: rest(&self.possibly), possibly: rest(&self.surely) }
    }

    pub(crate) fn reading(&self, generous: bool) -> &[bool] {
        if generous { &self.possibly } else { &self.surely }
    }
}

impl Column {
    pub(crate) fn get(&self, state: u32) -> Option<Value> {
        match self {
            Self::Truth(truth) => truth.get(state).map(Value::Bool),
            Self::Uniform(value) => value.clone(),
            Self::Listed(values) => values[values.binary_search_by_key(&state, |it| it.0).ok()?].1.clone(),
            Self::Solved(solved) => Some(solved.get(state)),
        }
    }

    pub(crate) fn into_truth(self, wanted: &[bool]) -> Truth {
        match self {
            Self::Truth(truth) => truth,
            _ => Truth::from_fn(wanted, |state| self.get(state).map(|it| it == Value::Bool(true))),
        }
    }
}

impl Solved {
    fn get(&self, state: u32) -> Value {
        let bounds = self.answers.get(state);
        if let Some(alternative) = &self.alternative {
            return Value::Bounded(bounds.hull(&alternative.get(state)));
        }
        self.denominator_bits
            .and_then(|bits| only_fraction(&bounds, bits))
            .map_or(Value::Bounded(bounds), Value::Real)
    }

    pub(crate) fn compare(&self, op: BinaryOp, threshold: &Value, wanted: &[bool]) -> Truth {
        let enclosure = threshold.enclosure(64);
        let (low, high) =
            (enclosure.lower().to_f64_round(Round::Down), enclosure.upper().to_f64_round(Round::Up));
        let asks_for_more = matches!(op, BinaryOp::Greater | BinaryOp::GreaterEqual);
        Truth::from_fn(wanted, |state| match self.answers.machine_bounds(state) {
            [lower, _] if self.alternative.is_none() && lower > high => Some(asks_for_more),
            [_, upper] if self.alternative.is_none() && upper < low => Some(!asks_for_more),
            [_, 0.0] if self.alternative.is_none() && high == 0.0 && low == 0.0 => {
                Some(matches!(op, BinaryOp::LessEqual | BinaryOp::GreaterEqual))
            }
            _ => self.get(state).relates(op, threshold),
        })
    }
}

//! Checks properties of PRISM-language models, for every combination of constants, with bounds on each answer.

mod column;
mod evaluate;
mod filter;
mod fraction;
mod game;
mod infinite;
mod operator;
mod refine;
mod settings;
mod space;
mod strategy;
mod sweep;
mod validate;

use std::sync::Arc;

use depm_lang::{Name, Value};
use depm_markov::Budget;
use depm_num::Interval;

pub use settings::Setting;
pub use strategy::{Decision, Strategy};
pub use sweep::check;

pub struct Options {
    /// Values for the open constants.
    pub constants: Vec<Setting>,
    pub digits: u32,
    /// For each combination of constants.
    pub budget: Budget,
    /// Whether to find the optimal strategy of each property.
    pub strategies: bool,
}

#[derive(Clone, Debug)]
pub struct Report {
    /// Of the largest model that was built.
    pub states: usize,
    pub transitions: usize,
    /// Every property for the first combination of constants, then for the next. The last constant varies fastest.
    pub results: Vec<Outcome>,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    /// As it was written.
    pub property: String,
    pub name: Option<Name>,
    pub constants: Vec<(Name, Value)>,
    pub states: usize,
    pub answer: Answer,
    /// What `filter(print, ...)` lists: a state, and the answer there.
    pub listing: Vec<(String, Answer)>,
    pub strategy: Option<Arc<Strategy>>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    Truth(bool),
    Integer(i64),
    Number(Interval),
    /// The least and the greatest value among several states.
    Range(Interval, Interval),
    /// The bounds lie on both sides of a threshold.
    Undecided,
}

impl Answer {
    /// The bounds of an answer that is one number.
    pub fn number(&self) -> Option<Interval> {
        match self {
            Self::Integer(value) => Some(Interval::from_integer(*value, 64)),
            Self::Number(value) => Some(value.clone()),
            Self::Truth(_) | Self::Range(..) | Self::Undecided => None,
        }
    }
}

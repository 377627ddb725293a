//! Checks properties of PRISM-language models, for every combination of constants, with bounds on each answer.

mod answer;
mod column;
mod evaluate;
mod filter;
mod finding;
mod fraction;
mod game;
mod infinite;
mod operator;
mod refine;
mod report;
mod settings;
mod space;
mod strategy;
mod subject;
mod sweep;
mod validate;

pub use answer::Answer;
pub use report::{Outcome, Report};
pub use settings::{ConstantValues, Options};
pub use strategy::{Decision, Strategy};
pub use sweep::check;

//! State spaces and numerical methods for Markov models.

mod budget;

pub use budget::{Budget, Progress, Silent};

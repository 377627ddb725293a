//! Expectations of a chain at given times, and up to them. [`solve`] is the one way in; it picks among three methods.

mod entry;
mod forward;
mod machine;
mod poisson;
mod query;
mod series;
mod sparse;
#[cfg(test)]
mod tests;
mod transitions;
mod uniformisation;

pub use entry::solve;
pub use query::{Accuracy, Estimate, Expectation, Method, Query};
pub use transitions::{Time, Transitions};

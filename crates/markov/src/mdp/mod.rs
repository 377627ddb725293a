//! Chains and MDPs with exact weights, and bounded answers to questions about them.

mod answer;
mod average;
mod bicgstab;
mod denominators;
mod extrapolation;
mod gain;
mod horizon;
mod measures;
mod model;
mod policy_iteration;
mod qualitative;
mod question;
mod scc;
mod solver;
mod subchain;
#[cfg(test)]
mod tests;
mod topological;
mod value_iteration;

pub use answer::Answers;
pub use model::Mdp;
pub use question::{Method, Question, Request};
#[cfg(test)]
pub(crate) use subchain::Subchain;

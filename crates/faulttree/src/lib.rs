//! Fault trees: monotone Boolean functions of independent events. It knows nothing of time, parts or DEPMs.
//!
//! Build a [`Formula`], and name its top gate in a [`FaultTree`]. [`FaultTree::compile`] gives a [`Circuit`], which
//! takes an interval for each event as often as one likes, and gives the probability and each event's importance.
//!
//! The decision diagrams are our own because a system falls into thousands of small modules, each built in a
//! fresh table under several variable orders; the general BDD packages keep one large table.

mod bdd;
mod circuit;
mod compile;
mod cut_sets;
mod formula;
mod gates;
mod gradient;
mod importance;
mod limits;
mod modules;
mod shape;
mod zbdd;

pub use bdd::Bdd;
pub use circuit::{Circuit, Rare};
pub use cut_sets::{CutSet, MinimalCutSets};
pub use formula::{EventId, FALSE, FaultTree, Formula, TRUE};
pub use gates::{Gate, Gates, Input};
pub use importance::Importance;
pub use limits::{Limits, TooLarge, deeply};

#[cfg(test)]
mod tests;

//! Monotone Boolean functions of independent events, and the decision diagrams that evaluate them.
//!
//! The diagrams are our own because a system falls into thousands of small modules, each built in a
//! fresh table under several variable orders; the general BDD packages keep one large table.

mod bdd;
mod circuit;
mod compile;
mod families;
mod formula;
mod modules;
mod shape;

pub(crate) use bdd::{Bdd, TooLarge};
pub(crate) use circuit::{Circuit, Number, Rare, Residue};
pub(crate) use compile::{Layout, compile};
pub(crate) use families::Families;
pub(crate) use formula::{Formula, Term};

/// The constants have these ids in formulas, diagrams and circuits alike.
pub(crate) const FALSE: u32 = 0;
pub(crate) const TRUE: u32 = 1;

/// Runs one level of a recursion that may go as deep as the system is long.
pub(crate) fn deeply<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 16 << 20, step)
}

#[cfg(test)]
mod tests;

//! Games in the syntax of PRISM-games.

mod concurrent;
mod joint;
mod owners;
mod players;

pub(crate) use players::Players;

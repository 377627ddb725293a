//! From a PRISM model to its reachable states and their transitions.

mod amount;
mod build;
mod code;
mod commands;
mod distributions;
mod game;
mod guards;
mod initial;
mod layout;
mod model;
mod rewards;
mod updates;

pub(crate) use code::Scope;
pub(crate) use commands::Origin;
pub(crate) use game::Players;
pub(crate) use layout::Layout;
pub(crate) use model::StateSpace;

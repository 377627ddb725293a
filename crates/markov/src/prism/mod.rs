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
mod rewards;
mod updates;

pub use build::StateSpace;
pub use code::{Compiled, Scope};
pub use commands::Origin;
pub use game::Lineup;
pub use layout::Layout;

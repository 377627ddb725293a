//! From a PRISM model to its reachable states and their transitions.

mod build;
mod code;
mod commands;
mod game;
mod guards;
mod initial;
mod layout;
mod rewards;
mod updates;

pub use build::StateSpace;
pub use code::{Compiled, Memo, Scope};
pub use commands::Origin;
pub use game::Lineup;
pub use layout::Layout;

//! Zero-sum stochastic games of two sides, turn-based or concurrent. An MDP is one in which a side has no say.

mod almost_sure;
mod arena;
mod cyclic;
mod induction;
mod matrix;
mod model;
mod play;
mod response;
mod round;
mod solver;
#[cfg(test)]
mod tests;

pub use arena::{Arena, Side};
pub use play::{Mix, Play};
pub use solver::{GameSolver, Played, Strategy};

//! Numerical methods for Markov chains, MDPs and games. Each group of modules builds on those before it:
//! `graph`, `numbers`, `chain`, `transient`, `mdp`, `game`.

mod chain;
pub mod game;
mod graph;
mod lanes;
mod limits;
pub mod mdp;
pub mod numbers;
pub mod transient;

pub use chain::{Chain, Lumped, Stepper, lump, precision_for_steps};
pub use graph::{
    Components, RowSum, Rows, StateStore, Successors, Weight, explore, interval_bytes, merge_entries,
};
pub use lanes::{LANE_BYTES, in_lanes};
pub use limits::WorkLimits;

//! State spaces and numerical methods for Markov models.

mod budget;
mod components;
mod elimination;
mod explore;
pub mod game;
mod lanes;
mod limits;
mod lumping;
pub mod process;
mod rows;
mod squaring;
mod stepping;
mod store;
#[cfg(test)]
mod tests;
mod unbounded;
mod uniformisation;

pub use budget::{Budget, Progress, Silent};
pub use components::Components;
pub use explore::{Successors, explore};
pub use lanes::{LANE_BYTES, in_lanes};
pub use lumping::{Lumped, lump};
pub use rows::{RowSum, Rows, Weight, interval_bytes, merge_entries};
pub use stepping::{Stepper, precision_for_steps};
pub use store::StateStore;
pub use unbounded::Chain;
pub use uniformisation::{Expectation, Transient};

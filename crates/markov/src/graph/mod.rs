//! States, the sparse rows of their transitions, and strongly connected components.

mod components;
mod explore;
mod rows;
mod store;

pub use components::Components;
pub use explore::{Successors, explore};
pub use rows::{RowSum, Rows, Weight, interval_bytes, merge_entries};
pub use store::StateStore;

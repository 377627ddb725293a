//! The two DEPM engines, and what they tell about parts.

mod question;

pub use question::{Horizon, Metric};

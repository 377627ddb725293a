//! The two DEPM engines, and what they tell about parts.

mod diagram;
mod explicit;
mod factored;
mod question;
mod solver;

pub use explicit::{check_runs, reduce, to_prism};
pub use factored::{CutSet, CutSets, FaultTree, Importance, Structure, TreeGate, TreeInput};
pub use question::{Horizon, Metric};
pub use solver::{Answer, Engine, Scenario, Settings, Solver};

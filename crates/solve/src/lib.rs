//! The two DEPM engines, and the choice between them.

mod explicit;
mod factored;
mod question;
mod solver;

pub use explicit::{check_runs, reduce, to_prism};
pub use factored::Structure;
pub use question::{Answer, Engine, Horizon, Metric, Scenario, Settings};
pub use solver::Solver;

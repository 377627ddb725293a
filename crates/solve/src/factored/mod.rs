//! The factored engine: permanent faults under a fixed schedule, solved without a state space.
//!
//! [`latches`] recovers the gates from a DEPM's commands, [`network`] keeps those that one failure depends on, and
//! [`unroll`] turns them into a fault tree, which `depm_faulttree` solves.

mod gate;
mod latches;
mod meaning;
mod measures;
mod mttf;
mod network;
mod problem;
mod refinement;
mod scenarios;
mod schedule;
mod stretches;
mod structure;
mod unroll;

pub(crate) use self::latches::Latches;
pub(crate) use self::network::Faults;
pub(crate) use self::problem::Problem;
pub use self::structure::Structure;

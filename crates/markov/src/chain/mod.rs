//! Markov chains whose weights are intervals: measures with no horizon, many discrete steps, and lumping.

mod elimination;
mod lumping;
mod model;
mod squaring;
mod stepping;
#[cfg(test)]
mod tests;
mod unbounded;

pub(crate) use elimination::Eliminated;
pub use lumping::{Lumped, lump};
pub use model::Chain;
pub(crate) use squaring::full_squaring_cost;
pub(crate) use stepping::apply;
pub use stepping::{Stepper, precision_for_steps};

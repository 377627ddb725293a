//! Values of a chain at given times.

mod forward;
mod machine;
mod uniformisation;

pub use forward::Expectation;
pub use uniformisation::Transient;

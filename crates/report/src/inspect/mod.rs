//! What was read from a model.

mod classes;
mod depm;
pub(crate) mod flows;
pub(crate) mod redundancy;
mod system;
mod values;

pub use self::depm::depm;
pub use self::system::system;

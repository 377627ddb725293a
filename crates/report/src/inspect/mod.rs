//! What was read from a model.

mod classes;
mod depm;
mod system;
mod values;

pub use self::depm::depm;
pub use self::system::system;

//! Exact weights and rewards, each kept once, and the two kinds of bounds that are computed from them.

mod enclosure;
mod fraction;
mod table;
mod weights;

pub(crate) use enclosure::{Bounds, Enclosure, FALLBACK_BITS, TINY, UNIT, better, in_range};
pub use fraction::Fraction;
pub use table::Numbers;
pub use weights::{Amounts, WeightId, Weights};

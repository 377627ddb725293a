//! Exact weights and rewards, each kept once, and the two kinds of bounds that are computed from them.

mod enclosure;
mod fraction;
mod table;
mod weights;

pub use enclosure::{Bounds, Enclosure};
pub(crate) use enclosure::{FALLBACK_BITS, TINY, UNIT, better, in_range};
pub use fraction::Fraction;
pub use table::Numbers;
pub(crate) use table::{split, split_product};
pub use weights::{Amounts, WeightId, Weights};

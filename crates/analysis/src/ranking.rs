//! The order in which results are listed.

use std::cmp::Reverse;

use depm_num::Interval;
use rug::Float;
use rug::float::OrdFloat;

/// Sorts large values first. Bits far below the printed ones are dropped, so that rounding decides no tie.
pub(crate) fn rank(value: &Interval, digits: u32) -> Reverse<OrdFloat> {
    Reverse(Float::with_val(digits * 10 / 3 + 30, value.midpoint()).into())
}

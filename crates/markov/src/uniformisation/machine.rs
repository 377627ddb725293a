//! Non-negative machine numbers whose sums and products have a known relative error.

use rug::Float;

/// Anything smaller is dropped, which keeps the error bounds, and the speed, that underflow would take.
pub(super) const FLOOR: f64 = 1e-290;

pub(super) trait Machine: Copy {
    /// Bounds the relative error of a conversion, a sum or a product.
    const ROUNDING: f64;
    const ZERO: Self;

    fn from_float(value: &Float) -> Self;
    fn to_float(self, precision: u32) -> Float;
    fn plus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    fn is_negligible(self) -> bool;
}

impl Machine for f64 {
    const ROUNDING: f64 = f64::EPSILON / 2.0;
    const ZERO: Self = 0.0;

    fn from_float(value: &Float) -> Self {
        value.to_f64()
    }

    fn to_float(self, precision: u32) -> Float {
        Float::with_val(precision, self)
    }

    fn plus(self, other: Self) -> Self {
        self + other
    }

    fn times(self, other: Self) -> Self {
        self * other
    }

    fn is_negligible(self) -> bool {
        self < FLOOR
    }
}

/// The unevaluated sum of a double and a much smaller one, after Dekker.
#[derive(Clone, Copy)]
pub(super) struct DoubleDouble(f64, f64);

impl DoubleDouble {
    fn normalised(high: f64, low: f64) -> Self {
        let sum = high + low;
        Self(sum, low - (sum - high))
    }
}

/// Two halves of 26 bits, whose products are exact. `mul_add` would be a library call on most targets.
fn split(value: f64) -> (f64, f64) {
    let scaled = value * 134_217_729.0;
    let high = scaled - (scaled - value);
    (high, value - high)
}

impl Machine for DoubleDouble {
    /// 64 u². Without cancellation, either operation errs by less than 8 u².
    const ROUNDING: f64 = 16.0 * f64::EPSILON * f64::EPSILON;
    const ZERO: Self = Self(0.0, 0.0);

    fn from_float(value: &Float) -> Self {
        let high = value.to_f64();
        Self(high, Float::with_val(53, value - high).to_f64())
    }

    fn to_float(self, precision: u32) -> Float {
        Float::with_val(precision, self.0) + self.1
    }

    fn plus(self, other: Self) -> Self {
        let sum = self.0 + other.0;
        let part = sum - self.0;
        let error = (self.0 - (sum - part)) + (other.0 - part);
        Self::normalised(sum, error + (self.1 + other.1))
    }

    fn times(self, other: Self) -> Self {
        let ((a, b), (c, d)) = (split(self.0), split(other.0));
        let product = self.0 * other.0;
        let error = ((a * c - product) + a * d + b * c) + b * d;
        Self::normalised(product, error + (self.0 * other.1 + self.1 * other.0))
    }

    fn is_negligible(self) -> bool {
        self.0 < FLOOR
    }
}

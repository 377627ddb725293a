//! Non-negative machine numbers whose sums and products have a known relative error.

use rug::Float;

/// Anything smaller is dropped, which keeps the error bounds, and the speed, that underflow would take.
const FLOOR: f64 = 1e-290;

pub(super) trait Machine: Copy + Send + Sync {
    /// Bounds the relative error of a conversion, a sum or a product.
    const ROUNDING: f64;
    const ZERO: Self;

    fn from_float(value: &Float) -> Self;
    fn to_float(self, precision: u32) -> Float;
    fn plus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    fn is_negligible(self) -> bool;
}

/// A machine number with the range of a double.
pub(super) trait Plain: Machine {
    fn rough(self) -> f64;
    /// Multiplies by a power of two, which is exact.
    fn shifted(self, power: f64) -> Self;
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

impl Plain for f64 {
    fn rough(self) -> f64 {
        self
    }

    fn shifted(self, power: f64) -> Self {
        self * power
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
    /// 64 u², for u = 2^-53. Nothing cancels, and a low part is at most u of its number. A sum rounds the low parts'
    /// sum (u²) and its sum with `error` (2 u²). A product leaves out the low parts' product (u²), and rounds two
    /// mixed products (2 u²), their sum (2 u²) and its sum with `error` (3 u²). The rest covers higher orders.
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

impl Plain for DoubleDouble {
    fn rough(self) -> f64 {
        self.0
    }

    fn shifted(self, power: f64) -> Self {
        Self(self.0 * power, self.1 * power)
    }
}

const LEVEL_BITS: u32 = 256;
/// 2^-256.
const LEVEL: f64 = f64::from_bits((1023 - LEVEL_BITS as u64) << 52);
/// From this level on, a number is below 2^-4350 and is dropped.
const LAST_LEVEL: u32 = 17;

/// A number from [`LEVEL`] to about 1, times `LEVEL` to the power of the second field.
#[derive(Clone, Copy)]
pub(super) struct Scaled<N>(N, u32);

impl<N: Plain> Machine for Scaled<N> {
    /// A sum also leaves out a term that is 2^256 times smaller than the other, far below a hundredth of a rounding.
    const ROUNDING: f64 = 1.01 * N::ROUNDING;
    const ZERO: Self = Self(N::ZERO, LAST_LEVEL + 2);

    fn from_float(value: &Float) -> Self {
        match value.get_exp().map(|exponent| exponent.min(0).unsigned_abs() / LEVEL_BITS) {
            Some(level @ ..LAST_LEVEL) => {
                Self(N::from_float(&(value.clone() << (level * LEVEL_BITS))), level)
            }
            _ => Self::ZERO,
        }
    }

    fn to_float(self, precision: u32) -> Float {
        self.0.to_float(precision) >> (self.1 * LEVEL_BITS)
    }

    fn plus(self, other: Self) -> Self {
        let (large, small) = if self.1 <= other.1 { (self, other) } else { (other, self) };
        let sum = match small.1 - large.1 {
            0 => large.0.plus(small.0),
            1 => large.0.plus(small.0.shifted(LEVEL)),
            _ => return large,
        };
        if sum.rough() > 1.0 && large.1 > 0 {
            Self(sum.shifted(LEVEL), large.1 - 1)
        } else {
            Self(sum, large.1)
        }
    }

    fn times(self, other: Self) -> Self {
        let (product, level) = (self.0.times(other.0), self.1 + other.1);
        if level >= LAST_LEVEL {
            Self::ZERO
        } else if product.rough() < LEVEL {
            Self(product.shifted(1.0 / LEVEL), level + 1)
        } else {
            Self(product, level)
        }
    }

    fn is_negligible(self) -> bool {
        self.1 >= LAST_LEVEL
    }
}

//! The two kinds of bounds on a non-negative number: machine floats for speed, MPFR for any accuracy.

use std::borrow::Cow;

use depm_lang::prism::Optimum;
use depm_num::Interval;
use rug::float::Round;

use super::fraction::Fraction;

pub trait Enclosure: Clone + Send + Sync {
    /// Whether the `f64` methods may be used for this kind.
    const IS_MACHINE: bool;

    fn from_interval(value: &Interval) -> Self;
    fn from_fraction(value: Fraction, precision: u32) -> Self;
    fn to_interval(&self, precision: u32) -> Interval;
    fn from_bounds(value: Bounds, precision: u32) -> Self;
    fn to_bounds(&self) -> Bounds;
    /// Borrowed if this is an interval already, whatever its precision.
    fn as_interval(&self, precision: u32) -> Cow<'_, Interval> {
        Cow::Owned(self.to_interval(precision))
    }
    fn all_to_bounds(values: &[Self]) -> Cow<'_, [Bounds]> {
        values.iter().map(Self::to_bounds).collect()
    }
    fn is_zero(&self) -> bool;
    fn is_infinite(&self) -> bool;
    fn add(&mut self, other: &Self);
    /// `self += weight * value`, where `weight` is positive and finite.
    fn add_product(&mut self, weight: &Self, value: &Self);
    fn divide(&mut self, positive: &Self);
    /// To be called on a sum before it becomes a factor.
    fn settle(&mut self) {}
    /// Keeps the better of the two.
    fn improve(&mut self, other: &Self, optimum: Optimum);
}

/// A lower and an upper bound. Once settled, each is 0, infinite, or between `TINY` and `HUGE`, so that no
/// product or quotient underflows or overflows, and every rounding error is a relative one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bounds(pub(crate) [f64; 2]);

/// The precision of what the `f64` methods leave to MPFR.
pub(crate) const FALLBACK_BITS: u32 = 128;

pub(crate) const TINY: f64 = 1e-100;
const HUGE: f64 = 1e100;
/// The largest relative error of one rounding.
pub(crate) const UNIT: f64 = f64::EPSILON / 2.0;
/// Outweighs three roundings, its own included.
const OUTWARD: [f64; 2] = [1.0 - 4.0 * UNIT, 1.0 + 4.0 * UNIT];

impl Bounds {
    #[inline]
    fn outward(lower: f64, upper: f64) -> Self {
        Self([lower * OUTWARD[0], upper * OUTWARD[1]])
    }

    /// 0 for what is too small for machine floats to resolve anyway.
    pub(crate) fn relative_width(self) -> f64 {
        let [lower, upper] = self.0;
        if upper < 1e20 * TINY || lower == upper { 0.0 } else { (upper - lower) / lower }
    }

    /// Whether the bounds are a rounding or two apart, and within range.
    pub(crate) fn is_tight(self) -> bool {
        let [lower, upper] = self.0;
        upper <= lower * (1.0 + 8.0 * UNIT) && upper <= HUGE
    }

    #[cold]
    fn clamp(&mut self) {
        let [lower, upper] = self.0;
        if upper > 0.0 && lower < f64::INFINITY {
            let upper = if upper > HUGE { f64::INFINITY } else { upper.max(TINY) };
            self.0 = [if lower < TINY { 0.0 } else { lower.min(HUGE) }, upper];
        }
    }
}

impl Enclosure for Bounds {
    const IS_MACHINE: bool = true;

    fn from_interval(value: &Interval) -> Self {
        let mut bounds =
            Self([value.lower().to_f64_round(Round::Down).max(0.0), value.upper().to_f64_round(Round::Up)]);
        bounds.settle();
        bounds
    }

    fn from_fraction(value: Fraction, _: u32) -> Self {
        let [rounded, rest] = value.split();
        Self([
            if rest < 0.0 { rounded.next_down() } else { rounded },
            if rest > 0.0 { rounded.next_up() } else { rounded },
        ])
    }

    fn to_interval(&self, precision: u32) -> Interval {
        Interval::from_f64_bounds(self.0[0], self.0[1], precision)
    }

    fn from_bounds(value: Bounds, _: u32) -> Self {
        value
    }

    fn to_bounds(&self) -> Bounds {
        *self
    }

    fn all_to_bounds(values: &[Self]) -> Cow<'_, [Bounds]> {
        Cow::Borrowed(values)
    }

    #[inline]
    fn is_zero(&self) -> bool {
        self.0[1] == 0.0
    }

    #[inline]
    fn is_infinite(&self) -> bool {
        self.0[0] == f64::INFINITY
    }

    #[inline]
    fn add(&mut self, other: &Self) {
        *self = Self::outward(self.0[0] + other.0[0], self.0[1] + other.0[1]);
    }

    #[inline]
    fn add_product(&mut self, weight: &Self, value: &Self) {
        *self = Self::outward(self.0[0] + weight.0[0] * value.0[0], self.0[1] + weight.0[1] * value.0[1]);
    }

    #[inline]
    fn divide(&mut self, positive: &Self) {
        self.settle();
        if !self.is_zero() {
            // `max` drops the NaN of 0/0; `min` that of infinity over infinity.
            let (lower, upper) = (self.0[0] / positive.0[1], self.0[1] / positive.0[0]);
            *self = Self::outward(lower.max(0.0), upper.min(f64::INFINITY));
        }
    }

    #[inline]
    fn settle(&mut self) {
        if (self.0[0] < TINY && self.0[1] > 0.0) || self.0[1] > HUGE {
            self.clamp();
        }
    }

    #[inline]
    fn improve(&mut self, other: &Self, optimum: Optimum) {
        self.0 = [0, 1].map(|side| better(self.0[side], other.0[side], optimum));
    }
}

#[inline]
pub(crate) fn better(a: f64, b: f64, optimum: Optimum) -> f64 {
    match optimum {
        Optimum::Min => {
            if a < b {
                a
            } else {
                b
            }
        }
        Optimum::Max => {
            if a > b {
                a
            } else {
                b
            }
        }
    }
}

/// Keeps products from underflowing and overflowing. A candidate may be anything, so this harms no proof.
#[inline]
pub(crate) fn in_range([lower, upper]: [f64; 2]) -> [f64; 2] {
    let lower = if lower >= TINY { better(lower, HUGE, Optimum::Min) } else { 0.0 };
    [lower, better(better(upper, TINY, Optimum::Max), HUGE, Optimum::Min)]
}

impl Enclosure for Interval {
    const IS_MACHINE: bool = false;

    fn from_interval(value: &Interval) -> Self {
        value.clone()
    }

    fn from_fraction(value: Fraction, precision: u32) -> Self {
        value.value().enclosure(precision)
    }

    fn to_interval(&self, precision: u32) -> Interval {
        &Self::zero(precision) + self
    }

    fn from_bounds(value: Bounds, precision: u32) -> Self {
        value.to_interval(precision)
    }

    fn to_bounds(&self) -> Bounds {
        Bounds::from_interval(self)
    }

    fn as_interval(&self, _: u32) -> Cow<'_, Interval> {
        Cow::Borrowed(self)
    }

    fn is_zero(&self) -> bool {
        self.is_zero()
    }

    fn is_infinite(&self) -> bool {
        self.is_infinite()
    }

    fn add(&mut self, other: &Self) {
        *self += other;
    }

    fn add_product(&mut self, weight: &Self, value: &Self) {
        self.add_product(weight, value);
    }

    fn divide(&mut self, positive: &Self) {
        if !self.is_zero() {
            *self = &*self / positive;
        }
    }

    fn improve(&mut self, other: &Self, optimum: Optimum) {
        let pick = if optimum == Optimum::Min { rug::Float::min } else { rug::Float::max };
        *self =
            Self::new(pick(self.lower().clone(), other.lower()), pick(self.upper().clone(), other.upper()));
    }
}

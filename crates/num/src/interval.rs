//! A real number known to lie between two floats. Every operation rounds outwards.

use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use rug::float::Round::{self, Down, Up};
use rug::float::Special;
use rug::ops::{AddAssignRound, AssignRound};
use rug::{Float, Integer, Rational};

/// The working precision, in bits, that leaves `digits` decimal digits after 2^48 roundings.
pub fn precision_for(digits: u32) -> u32 {
    (digits * 10 / 3 + 64).next_multiple_of(64)
}

/// An enclosure of a real number, or of infinity. A result has the precision of its left operand.
#[derive(Clone, Debug, PartialEq)]
pub struct Interval {
    lower: Float,
    upper: Float,
}

fn rounded<T>(precision: u32, value: T, round: Round) -> Float
where
    Float: AssignRound<T, Round = Round, Ordering = std::cmp::Ordering>,
{
    Float::with_val_round(precision, value, round).0
}

/// Zero times infinity is zero here: what never happens costs nothing.
fn product(precision: u32, a: &Float, b: &Float, round: Round) -> Float {
    if a.is_zero() || b.is_zero() { Float::new(precision) } else { rounded(precision, a * b, round) }
}

impl Interval {
    /// A bound that is not a number, as infinity minus infinity gives, says nothing and becomes infinite.
    pub fn new(mut lower: Float, mut upper: Float) -> Self {
        if lower.is_nan() {
            lower = Float::with_val(lower.prec(), Special::NegInfinity);
        }
        if upper.is_nan() {
            upper = Float::with_val(upper.prec(), Special::Infinity);
        }
        assert!(lower <= upper, "a lower bound ({lower}) never exceeds its upper bound ({upper})");
        Self { lower, upper }
    }

    pub fn from_rational(value: &Rational, precision: u32) -> Self {
        Self { lower: rounded(precision, value, Down), upper: rounded(precision, value, Up) }
    }

    pub fn from_integer(value: impl Into<Integer>, precision: u32) -> Self {
        let value = value.into();
        Self { lower: rounded(precision, &value, Down), upper: rounded(precision, &value, Up) }
    }

    pub fn from_f64_bounds(lower: f64, upper: f64, precision: u32) -> Self {
        Self::new(rounded(precision, lower, Down), rounded(precision, upper, Up))
    }

    pub fn exactly(value: Float) -> Self {
        Self::new(value.clone(), value)
    }

    pub fn zero(precision: u32) -> Self {
        Self::exactly(Float::new(precision))
    }

    pub fn one(precision: u32) -> Self {
        Self::exactly(Float::with_val(precision, 1))
    }

    pub fn infinity(precision: u32) -> Self {
        Self::exactly(Float::with_val(precision, Special::Infinity))
    }

    pub fn lower(&self) -> &Float {
        &self.lower
    }

    pub fn upper(&self) -> &Float {
        &self.upper
    }

    pub fn precision(&self) -> u32 {
        self.lower.prec()
    }

    pub fn midpoint(&self) -> Float {
        Float::with_val(self.precision() + 1, &self.lower + &self.upper) / 2
    }

    /// Whether the value is certainly zero.
    pub fn is_zero(&self) -> bool {
        self.lower.is_zero() && self.upper.is_zero()
    }

    /// Whether the value is certainly infinite.
    pub fn is_infinite(&self) -> bool {
        self.lower.is_infinite() && self.lower == self.upper
    }

    pub fn contains(&self, value: &Rational) -> bool {
        self.lower <= *value && self.upper >= *value
    }

    /// Whether the value is at most `limit`, if the bounds decide it.
    pub fn at_most(&self, limit: &Rational) -> Option<bool> {
        (self.upper <= *limit || self.lower > *limit).then(|| self.upper <= *limit)
    }

    pub fn width(&self) -> Float {
        rounded(53, &self.upper - &self.lower, Up)
    }

    /// The width over the smaller magnitude: 0 for a point, infinite if zero is inside.
    pub fn relative_width(&self) -> Float {
        if self.lower == self.upper {
            return Float::new(53);
        }
        if (self.lower <= 0 && self.upper >= 0) || self.lower.is_infinite() || self.upper.is_infinite() {
            return Float::with_val(53, Special::Infinity);
        }
        let nearer_zero = if self.lower > 0 { &self.lower } else { &self.upper };
        rounded(53, &self.width() / &*nearer_zero.as_abs(), Up)
    }

    /// The smallest interval that holds both.
    pub fn hull(&self, other: &Self) -> Self {
        let precision = self.precision();
        Self {
            lower: rounded(precision, self.lower.min_ref(&other.lower), Down),
            upper: rounded(precision, self.upper.max_ref(&other.upper), Up),
        }
    }

    /// What two enclosures of one value say together.
    pub fn meet(&self, other: &Self) -> Self {
        let precision = self.precision().max(other.precision());
        Self::new(
            rounded(precision, self.lower.max_ref(&other.lower), Down),
            rounded(precision, self.upper.min_ref(&other.upper), Up),
        )
    }

    /// Tightens the bounds of a value that is known to be a probability.
    pub fn clamped_to_unit(&self) -> Self {
        self.meet(&Self::from_f64_bounds(0.0, 1.0, self.precision()))
    }

    /// `1 - self`. It keeps the absolute error, so it loses the digits of a result near zero.
    pub fn complement(&self) -> Self {
        &Self::one(self.precision()) - self
    }

    /// Takes the value of `other`, without allocating.
    pub fn assign(&mut self, other: &Self) {
        self.lower.assign_round(&other.lower, Down);
        self.upper.assign_round(&other.upper, Up);
    }

    /// `self += a * b` for non-negative `a` and `b`, without a temporary.
    pub fn add_product(&mut self, a: &Self, b: &Self) {
        debug_assert!(a.lower >= 0 && b.lower >= 0, "the factors of a fused product are non-negative");
        if !a.lower.is_zero() && !b.lower.is_zero() {
            self.lower.add_assign_round(&a.lower * &b.lower, Down);
        }
        if !a.upper.is_zero() && !b.upper.is_zero() {
            self.upper.add_assign_round(&a.upper * &b.upper, Up);
        }
    }

    /// Applies a non-decreasing function, given as one of `Float`'s `*_round` methods.
    pub fn map_rising<R>(&self, function: impl Fn(&mut Float, Round) -> R) -> Self {
        let Self { mut lower, mut upper } = self.clone();
        function(&mut lower, Down);
        function(&mut upper, Up);
        Self::new(lower, upper)
    }

    pub fn exp(&self) -> Self {
        self.map_rising(Float::exp_round)
    }

    pub fn exp_m1(&self) -> Self {
        self.map_rising(Float::exp_m1_round)
    }

    pub fn ln(&self) -> Self {
        self.map_rising(Float::ln_round)
    }

    pub fn ln_1p(&self) -> Self {
        self.map_rising(Float::ln_1p_round)
    }
}

impl Neg for &Interval {
    type Output = Interval;

    fn neg(self) -> Interval {
        Interval { lower: -self.upper.clone(), upper: -self.lower.clone() }
    }
}

impl Add for &Interval {
    type Output = Interval;

    fn add(self, other: Self) -> Interval {
        let precision = self.precision();
        Interval::new(
            rounded(precision, &self.lower + &other.lower, Down),
            rounded(precision, &self.upper + &other.upper, Up),
        )
    }
}

/// For sums that never meet infinities of both signs.
impl AddAssign<&Interval> for Interval {
    fn add_assign(&mut self, other: &Self) {
        self.lower.add_assign_round(&other.lower, Down);
        self.upper.add_assign_round(&other.upper, Up);
    }
}

impl Sub for &Interval {
    type Output = Interval;

    fn sub(self, other: Self) -> Interval {
        let precision = self.precision();
        Interval::new(
            rounded(precision, &self.lower - &other.upper, Down),
            rounded(precision, &self.upper - &other.lower, Up),
        )
    }
}

impl Interval {
    /// The extremes of `operation` over the four pairs of bounds.
    fn over_corners(&self, other: &Self, operation: impl Fn(&Float, &Float, Round) -> Float) -> Self {
        let (a, b) = (&self.lower, &self.upper);
        let others = [(a, &other.upper), (b, &other.lower), (b, &other.upper)];
        let extreme = |round: Round, pick: fn(Float, &Float) -> Float| {
            let first = operation(a, &other.lower, round);
            others.iter().fold(first, |best, (x, y)| pick(best, &operation(x, y, round)))
        };
        Self::new(extreme(Down, Float::min), extreme(Up, Float::max))
    }
}

impl Mul for &Interval {
    type Output = Interval;

    fn mul(self, other: Self) -> Interval {
        let precision = self.precision();
        if self.lower >= 0 && other.lower >= 0 {
            return Interval {
                lower: product(precision, &self.lower, &other.lower, Down),
                upper: product(precision, &self.upper, &other.upper, Up),
            };
        }
        self.over_corners(other, |a, b, round| product(precision, a, b, round))
    }
}

/// A positive number over zero is infinite. Where the divisor may have either sign, nothing is known.
impl Div for &Interval {
    type Output = Interval;

    fn div(self, other: Self) -> Interval {
        let precision = self.precision();
        if self.lower >= 0 && other.lower >= 0 {
            // `as_abs` turns a negative zero, which would flip the infinity, into a plain one.
            let lower = rounded(precision, &self.lower / &*other.upper.as_abs(), Down);
            let upper = rounded(precision, &self.upper / &*other.lower.as_abs(), Up);
            return Interval::new(if lower.is_nan() { Float::new(precision) } else { lower }, upper);
        }
        if other.lower <= 0 && other.upper >= 0 {
            return Interval::from_f64_bounds(f64::NEG_INFINITY, f64::INFINITY, precision);
        }
        self.over_corners(other, |a, b, round| rounded(precision, a / b, round))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn rational() -> impl Strategy<Value = Rational> {
        (-1000..1000i32, 1..1000i32).prop_map(Rational::from)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn operations_enclose_the_exact_result(a in rational(), b in rational()) {
            let (x, y) = (Interval::from_rational(&a, 12), Interval::from_rational(&b, 12));
            prop_assert!((&x + &y).contains(&(a.clone() + &b)));
            prop_assert!((&x - &y).contains(&(a.clone() - &b)));
            prop_assert!((&x * &y).contains(&(a.clone() * &b)));
            prop_assert!((&x * &y).relative_width() < 0.01);
            prop_assert!(b == 0 || (&x / &y).contains(&(a / &b)));
        }
    }

    #[test]
    fn zero_and_infinity() {
        let (zero, one, infinity) = (Interval::zero(64), Interval::one(64), Interval::infinity(64));
        assert!((&zero * &infinity).is_zero());
        assert_eq!(&one / &one.complement(), infinity);
        assert!((&infinity - &infinity).contains(&Rational::from(7)));
    }
}

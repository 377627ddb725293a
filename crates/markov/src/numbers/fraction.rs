//! Exact fractions in machine words, which nearly every weight of a model is.

use depm_lang::Value;
use num_rational::Rational64;
use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, CheckedSub};

/// In lowest terms, with a numerator and a denominator that a machine float holds exactly.
/// An operation gives nothing where its result is not such a fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fraction(Rational64);

impl Fraction {
    pub const ZERO: Self = Self(Rational64::ZERO);
    pub const ONE: Self = Self(Rational64::ONE);

    fn new(ratio: Rational64) -> Option<Self> {
        let fits = |part: &i64| part.unsigned_abs() < 1 << f64::MANTISSA_DIGITS;
        (fits(ratio.numer()) && fits(ratio.denom())).then_some(Self(ratio))
    }

    pub fn whole(value: i64) -> Option<Self> {
        Self::new(value.into())
    }

    pub fn of(value: &Value) -> Option<Self> {
        let exact = value.exact()?;
        Self::new(Rational64::new_raw(exact.numer().to_i64()?, exact.denom().to_i64()?))
    }

    pub fn value(self) -> Value {
        Value::Real(self.0.into_raw().into())
    }

    /// The second word is never zero.
    pub(super) fn to_words(self) -> [u64; 2] {
        [self.0.numer().cast_unsigned(), self.0.denom().cast_unsigned()]
    }

    pub(super) fn from_words([numerator, denominator]: [u64; 2]) -> Self {
        Self(Rational64::new_raw(numerator.cast_signed(), denominator.cast_signed()))
    }

    pub fn to_whole(self) -> Option<i64> {
        self.0.is_integer().then_some(*self.0.numer())
    }

    pub fn is_negative(self) -> bool {
        *self.0.numer() < 0
    }

    pub fn plus(self, other: Self) -> Option<Self> {
        Self::new(self.0.checked_add(&other.0)?)
    }

    pub fn minus(self, other: Self) -> Option<Self> {
        Self::new(self.0.checked_sub(&other.0)?)
    }

    pub fn times(self, other: Self) -> Option<Self> {
        Self::new(self.0.checked_mul(&other.0)?)
    }

    pub fn over(self, other: Self) -> Option<Self> {
        Self::new(self.0.checked_div(&other.0)?)
    }

    pub fn to_the(self, exponent: u32) -> Option<Self> {
        let (numerator, denominator) = self.0.into_raw();
        Self::new(Rational64::new_raw(numerator.checked_pow(exponent)?, denominator.checked_pow(exponent)?))
    }

    /// The nearest machine float, and the nearest to what that lacks, which is zero only if it lacks nothing.
    pub(super) fn split(self) -> [f64; 2] {
        let (numerator, denominator) = (*self.0.numer() as f64, *self.0.denom() as f64);
        let rounded = numerator / denominator;
        // The remainder of a rounded division is itself a machine float.
        [rounded, (-rounded).mul_add(denominator, numerator) / denominator]
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use rug::Rational;
    use rug::ops::Pow;

    use super::*;

    fn fractions() -> impl Strategy<Value = Rational> {
        let part = || prop_oneof![0..20i64, 0..1i64 << 27, 0..1i64 << 53, (0..53).prop_map(|it| 1i64 << it)];
        (part(), part(), any::<bool>()).prop_map(|(a, b, sign)| (if sign { a } else { -a }, b.max(1)).into())
    }

    fn small(value: &Rational) -> Option<Fraction> {
        Fraction::of(&Value::Real(value.clone()))
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Default::default() })]

        #[test]
        fn arithmetic_is_exact_and_in_lowest_terms(a in fractions(), b in fractions(), exponent in 0..5u32) {
            let (x, y) = (small(&a).unwrap(), small(&b).unwrap());
            let is_tiny = [&a, &b].iter().all(|it| *it.numer().as_abs() < 20 && *it.denom() < 20);
            let mut cases = vec![
                (x.plus(y), a.clone() + &b),
                (x.minus(y), a.clone() - &b),
                (x.times(y), a.clone() * &b),
                (x.to_the(exponent), a.clone().pow(exponent)),
            ];
            if b == 0 {
                prop_assert_eq!(x.over(y), None);
            } else {
                cases.push((x.over(y), a.clone() / &b));
            }
            for (found, exact) in cases {
                if found.is_some() || is_tiny {
                    prop_assert_eq!(found.map(Fraction::to_words), small(&exact).map(Fraction::to_words));
                }
            }
            prop_assert_eq!(x.cmp(&y), a.cmp(&b));
        }

        #[test]
        fn two_floats_hold_a_fraction_to_105_bits(a in fractions()) {
            let [rounded, rest] = small(&a).unwrap().split().map(|it| Rational::from_f64(it).unwrap());
            let lacking = a.clone() - rounded;
            prop_assert_eq!(lacking.cmp0(), rest.cmp0());
            prop_assert!((lacking - rest).abs() <= a.abs() >> 105);
        }
    }
}

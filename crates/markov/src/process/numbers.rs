//! The distinct weights or rewards of a model, by their numbers.

use depm_lang::{BinaryOp, Value};
use depm_num::Interval;

use super::enclosure::Enclosure;
use super::question::FALLBACK_BITS;
use super::{Fraction, WeightId};

#[derive(Clone)]
pub struct Numbers {
    /// Two for each: a [`Fraction`], or a place in `others` and a zero.
    words: Vec<u64>,
    others: Vec<Value>,
}

/// What two words stand for: a fraction, or else a place among the other values.
pub(super) fn decode(words: &[u64]) -> Result<Fraction, usize> {
    if words[1] == 0 { Err(words[0] as usize) } else { Ok(Fraction::from_words([words[0], words[1]])) }
}

impl Numbers {
    pub(super) fn new(words: Vec<u64>, others: Vec<Value>) -> Self {
        Self { words, others }
    }

    pub(super) fn len(&self) -> usize {
        self.words.len() / 2
    }

    fn entries(&self) -> impl Iterator<Item = Result<Fraction, &Value>> {
        self.words.chunks_exact(2).map(|words| decode(words).map_err(|place| &self.others[place]))
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = Value> {
        self.entries().map(|entry| entry.map_or_else(Value::clone, Fraction::value))
    }

    pub fn may_be_negative(&self) -> bool {
        let is_doubtful = |it: &Value| it.relates(BinaryOp::GreaterEqual, &Value::Int(0)) != Some(true);
        self.entries().any(|entry| entry.map_or_else(is_doubtful, Fraction::is_negative))
    }

    pub(crate) fn intervals(&self, precision: u32) -> Vec<Interval> {
        self.enclosures(precision)
    }

    pub(super) fn enclosures<B: Enclosure>(&self, precision: u32) -> Vec<B> {
        let enclose = |entry: Result<Fraction, &Value>| match entry {
            Ok(fraction) => B::from_fraction(fraction, precision),
            Err(value) => B::from_interval(&value.enclosure(precision)),
        };
        self.entries().map(enclose).collect()
    }

    /// Each times `factor`, as a machine float and what that lacks: together right to 20 digits, unless they
    /// leave the range of floats. Nothing if one is not known as well as that.
    pub(super) fn split_products(&self, factor: &Interval) -> Option<Vec<[f64; 2]>> {
        let [factor, factor_rest] = split(factor)?;
        let product = |entry: Result<Fraction, &Value>| {
            let [value, rest] = match entry {
                Ok(fraction) => fraction.split(),
                Err(value) => split(&value.enclosure(FALLBACK_BITS))?,
            };
            let leading = value * factor;
            let lacking = value.mul_add(factor, -leading) + value * factor_rest + rest * factor;
            let rounded = leading + lacking;
            Some([rounded, lacking - (rounded - leading)])
        };
        self.entries().map(product).collect()
    }
}

fn split(value: &Interval) -> Option<[f64; 2]> {
    (value.is_zero() || value.relative_width() <= 1e-20).then(|| {
        let middle = value.midpoint();
        let rounded = middle.to_f64();
        [rounded, (middle - rounded).to_f64()]
    })
}

/// A number for each state or each choice. Only in a game may it be negative.
pub struct Amounts {
    pub ids: Vec<WeightId>,
    pub values: Numbers,
}

impl Amounts {
    /// 1 where `holds`, else 0.
    pub fn indicator(holds: impl IntoIterator<Item = bool>) -> Self {
        let ids = holds.into_iter().map(|it| if it { WeightId::ONE } else { WeightId::ZERO }).collect();
        Self { ids, values: super::Weights::default().into_numbers() }
    }

    pub(super) fn is_zero(&self, place: u32) -> bool {
        self.ids[place as usize] == WeightId::ZERO
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use rug::Rational;

    use super::super::Weights;
    use super::super::enclosure::Bounds;
    use super::*;

    fn rationals() -> impl Strategy<Value = Rational> {
        let part = || prop_oneof![1..20u64, 1..1u64 << 30, 1..1u64 << 54, 1..u64::MAX];
        (part(), part()).prop_map(Rational::from)
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Default::default() })]

        #[test]
        fn small_and_large_numbers_alike_are_kept_exact(a in rationals(), b in rationals(), factor in rationals()) {
            let mut weights = Weights::default();
            let [x, y] = [&a, &b].map(|it| weights.intern(Value::Real(it.clone())));
            let cases = [(x, a.clone()), (weights.sum(x, y), a.clone() + &b), (weights.product(x, y), a * b)];
            for (id, exact) in &cases {
                prop_assert_eq!(*id, weights.intern(Value::Real(exact.clone())));
            }
            let numbers = weights.into_numbers();
            let bounds: Vec<Bounds> = numbers.enclosures(128);
            let products = numbers.split_products(&Interval::from_rational(&factor, 128)).unwrap();
            for (id, exact) in cases {
                prop_assert_eq!(numbers.values().nth(id.index()), Some(Value::Real(exact.clone())));
                prop_assert_eq!(bounds[id.index()], Bounds::from_interval(&Interval::from_rational(&exact, 256)));
                let [rounded, rest] = products[id.index()].map(|it| Rational::from_f64(it).unwrap());
                let product = exact * &factor;
                prop_assert!(rest.clone().abs() <= rounded.clone() >> 53);
                prop_assert!((rounded + rest - &product).abs() <= product >> 100);
            }
        }
    }
}

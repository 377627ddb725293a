//! Exact probabilities, rates and rewards. Most models have few distinct ones, so a transition holds only a number.

use depm_lang::Value;
use rug::Rational;
use rustc_hash::FxHashMap;

use super::fraction::Fraction;
use super::table::{Numbers, decode};
use crate::graph::StateStore;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct WeightId(u32);

impl WeightId {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Hands out the numbers, and remembers the arithmetic done on them.
pub struct Weights {
    /// The words of [`Numbers`].
    words: StateStore,
    others: Vec<Value>,
    large_ids: FxHashMap<Rational, WeightId>,
    products: FxHashMap<(WeightId, WeightId), WeightId>,
    sums: FxHashMap<(WeightId, WeightId), WeightId>,
    reciprocals: FxHashMap<usize, WeightId>,
}

impl Default for Weights {
    fn default() -> Self {
        let mut words = StateStore::new(2);
        words.insert(&Fraction::ZERO.to_words());
        words.insert(&Fraction::ONE.to_words());
        Self {
            words,
            others: Vec::new(),
            large_ids: FxHashMap::default(),
            products: FxHashMap::default(),
            sums: FxHashMap::default(),
            reciprocals: FxHashMap::default(),
        }
    }
}

impl Weights {
    pub fn intern(&mut self, value: Value) -> WeightId {
        if let Some(fraction) = Fraction::of(&value) {
            return self.intern_fraction(fraction);
        }
        let fresh = WeightId(self.words.len() as u32);
        let id = value.exact().map_or(fresh, |exact| *self.large_ids.entry(exact).or_insert(fresh));
        if id == fresh {
            self.words.insert(&[self.others.len() as u64, 0]);
            self.others.push(value);
        }
        id
    }

    pub fn intern_fraction(&mut self, fraction: Fraction) -> WeightId {
        WeightId(self.words.insert(&fraction.to_words()))
    }

    #[inline]
    pub fn product(&mut self, a: WeightId, b: WeightId) -> WeightId {
        match (a, b) {
            (WeightId::ONE, other) | (other, WeightId::ONE) => other,
            _ => self.remembered([a, b], |it| &mut it.products, Fraction::times, Value::times),
        }
    }

    #[inline]
    pub fn sum(&mut self, a: WeightId, b: WeightId) -> WeightId {
        match (a, b) {
            (WeightId::ZERO, other) | (other, WeightId::ZERO) => other,
            _ => self.remembered([a, b], |it| &mut it.sums, Fraction::plus, Value::plus),
        }
    }

    fn remembered(
        &mut self,
        operands: [WeightId; 2],
        results: impl Fn(&mut Self) -> &mut FxHashMap<(WeightId, WeightId), WeightId>,
        on_fractions: fn(Fraction, Fraction) -> Option<Fraction>,
        on_values: fn(&Value, &Value) -> Value,
    ) -> WeightId {
        if let Some(&id) = results(self).get(&operands.into()) {
            return id;
        }
        let [a, b] = operands.map(|id| decode(self.words.get(id.0)));
        let id = match a.ok().zip(b.ok()).and_then(|(a, b)| on_fractions(a, b)) {
            Some(fraction) => self.intern_fraction(fraction),
            None => {
                let [a, b] =
                    [a, b].map(|it| it.map_or_else(|index| self.others[index].clone(), Fraction::value));
                self.intern(on_values(&a, &b))
            }
        };
        results(self).insert(operands.into(), id);
        id
    }

    /// One over a positive count.
    pub fn reciprocal(&mut self, count: usize) -> WeightId {
        if let Some(&id) = self.reciprocals.get(&count) {
            return id;
        }
        let id = self.intern(Value::Real((1, count).into()));
        self.reciprocals.insert(count, id);
        id
    }

    /// A rough figure: a large value has its digits on the heap, and is a key as well.
    pub fn bytes(&self) -> usize {
        self.words.bytes() + 300 * self.others.len() + 16 * (self.products.len() + self.sums.len())
    }

    pub fn into_numbers(self) -> Numbers {
        Numbers::new(self.words.into_words(), self.others)
    }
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
        Self { ids, values: Weights::default().into_numbers() }
    }

    pub(crate) fn is_zero(&self, index: u32) -> bool {
        self.ids[index as usize] == WeightId::ZERO
    }
}

#[cfg(test)]
mod tests {
    use depm_num::Interval;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::super::enclosure::{Bounds, Enclosure};
    use super::Weights;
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

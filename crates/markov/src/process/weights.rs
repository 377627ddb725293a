//! Exact probabilities, rates and rewards. Most models have few distinct ones, so a transition holds only a number.

use depm_lang::Value;
use rug::Rational;
use rustc_hash::FxHashMap;

use super::numbers::decode;
use super::{Fraction, Numbers};
use crate::StateStore;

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
                    [a, b].map(|it| it.map_or_else(|place| self.others[place].clone(), Fraction::value));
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

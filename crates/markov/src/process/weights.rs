//! Exact probabilities, rates and rewards. A model has few distinct ones, so a transition holds only a number.

use depm_lang::Value;
use rug::Rational;
use rustc_hash::FxHashMap;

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
    values: Vec<Value>,
    ids: FxHashMap<Rational, WeightId>,
    products: FxHashMap<(WeightId, WeightId), WeightId>,
    sums: FxHashMap<(WeightId, WeightId), WeightId>,
    reciprocals: FxHashMap<usize, WeightId>,
}

impl Default for Weights {
    fn default() -> Self {
        Self {
            values: vec![Value::Real(0.into()), Value::Real(1.into())],
            ids: [(0.into(), WeightId::ZERO), (1.into(), WeightId::ONE)].into_iter().collect(),
            products: FxHashMap::default(),
            sums: FxHashMap::default(),
            reciprocals: FxHashMap::default(),
        }
    }
}

impl Weights {
    pub fn intern(&mut self, value: Value) -> WeightId {
        let fresh = WeightId(self.values.len() as u32);
        let id = value.exact().map_or(fresh, |exact| *self.ids.entry(exact).or_insert(fresh));
        if id == fresh {
            self.values.push(value);
        }
        id
    }

    #[inline]
    pub fn product(&mut self, a: WeightId, b: WeightId) -> WeightId {
        match (a, b) {
            (WeightId::ONE, other) | (other, WeightId::ONE) => other,
            _ => self.remembered(a, b, |it| &mut it.products, Value::times),
        }
    }

    #[inline]
    pub fn sum(&mut self, a: WeightId, b: WeightId) -> WeightId {
        match (a, b) {
            (WeightId::ZERO, other) | (other, WeightId::ZERO) => other,
            _ => self.remembered(a, b, |it| &mut it.sums, Value::plus),
        }
    }

    fn remembered(
        &mut self,
        a: WeightId,
        b: WeightId,
        results: impl Fn(&mut Self) -> &mut FxHashMap<(WeightId, WeightId), WeightId>,
        operation: fn(&Value, &Value) -> Value,
    ) -> WeightId {
        if let Some(&id) = results(self).get(&(a, b)) {
            return id;
        }
        let id = self.intern(operation(&self.values[a.index()], &self.values[b.index()]));
        results(self).insert((a, b), id);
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

    /// A rough figure: each value has its digits on the heap, and is a key as well.
    pub fn bytes(&self) -> usize {
        300 * self.values.len() + 16 * (self.products.len() + self.sums.len())
    }

    pub fn into_values(self) -> Vec<Value> {
        self.values
    }
}

/// A number for each state or each choice. Only in a game may it be negative.
pub struct Amounts {
    pub ids: Vec<WeightId>,
    /// From [`Weights::into_values`].
    pub values: Vec<Value>,
}

impl Amounts {
    /// 1 where `holds`, else 0.
    pub fn indicator(holds: impl IntoIterator<Item = bool>) -> Self {
        let ids = holds.into_iter().map(|it| if it { WeightId::ONE } else { WeightId::ZERO }).collect();
        Self { ids, values: Weights::default().into_values() }
    }

    pub(super) fn is_zero(&self, place: u32) -> bool {
        self.ids[place as usize] == WeightId::ZERO
    }
}

//! The distinct weights or rewards of a model, by their numbers.

use depm_lang::{BinaryOp, Value};
use depm_num::Interval;

use super::enclosure::{Enclosure, FALLBACK_BITS};
use super::fraction::Fraction;

#[derive(Clone)]
pub struct Numbers {
    /// Two for each: a [`Fraction`], or an index into `others` and a zero.
    words: Vec<u64>,
    others: Vec<Value>,
}

/// What two words stand for: a fraction, or else an index into the other values.
pub(super) fn decode(words: &[u64]) -> Result<Fraction, usize> {
    if words[1] == 0 { Err(words[0] as usize) } else { Ok(Fraction::from_words([words[0], words[1]])) }
}

impl Numbers {
    pub(super) fn new(words: Vec<u64>, others: Vec<Value>) -> Self {
        Self { words, others }
    }

    pub(crate) fn len(&self) -> usize {
        self.words.len() / 2
    }

    fn entries(&self) -> impl Iterator<Item = Result<Fraction, &Value>> {
        self.words.chunks_exact(2).map(|words| decode(words).map_err(|index| &self.others[index]))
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

    pub(crate) fn enclosures<B: Enclosure>(&self, precision: u32) -> Vec<B> {
        let enclose = |entry: Result<Fraction, &Value>| match entry {
            Ok(fraction) => B::from_fraction(fraction, precision),
            Err(value) => B::from_interval(&value.enclosure(precision)),
        };
        self.entries().map(enclose).collect()
    }

    /// Each times `factor`, as a machine float and what that lacks: together right to 20 digits, unless they
    /// leave the range of floats. Nothing if one is not known as well as that.
    pub(crate) fn split_products(&self, factor: &Interval) -> Option<Vec<[f64; 2]>> {
        let factor = split(factor)?;
        let product = |entry: Result<Fraction, &Value>| {
            let value = match entry {
                Ok(fraction) => fraction.split(),
                Err(value) => split(&value.enclosure(FALLBACK_BITS))?,
            };
            Some(split_product(value, factor))
        };
        self.entries().map(product).collect()
    }
}

pub(crate) fn split_product([value, rest]: [f64; 2], [factor, factor_rest]: [f64; 2]) -> [f64; 2] {
    let leading = value * factor;
    let lacking = value.mul_add(factor, -leading) + value * factor_rest + rest * factor;
    let rounded = leading + lacking;
    [rounded, lacking - (rounded - leading)]
}

/// A machine float and what that lacks. Nothing if the interval is too wide for 20 digits.
pub(crate) fn split(value: &Interval) -> Option<[f64; 2]> {
    (value.is_zero() || value.relative_width() <= 1e-20).then(|| {
        let middle = value.midpoint();
        let rounded = middle.to_f64();
        [rounded, (middle - rounded).to_f64()]
    })
}

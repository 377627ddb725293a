//! Values, and arithmetic on them that is exact wherever its operands are.

use std::cmp::Ordering;
use std::fmt;

use depm_num::{Interval, exact_text};
use rug::Rational;

use crate::BinaryOp;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Bool(bool),
    Int(i64),
    Real(Rational),
    /// A root, a logarithm or a computed result. Only [`crate::Expr::enclose`] makes one from exact values.
    Bounded(Interval),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => value.fmt(f),
            Self::Int(value) => value.fmt(f),
            Self::Real(value) => f.write_str(&exact_text(value)),
            Self::Bounded(value) => value.print(12).fmt(f),
        }
    }
}

impl Value {
    /// The number, unless only bounds on it are known. A condition counts as 0 or 1.
    pub fn exact(&self) -> Option<Rational> {
        match self {
            Self::Bool(value) => Some(u8::from(*value).into()),
            Self::Int(value) => Some((*value).into()),
            Self::Real(value) => Some(value.clone()),
            Self::Bounded(value) => {
                let is_modest = value.lower().get_exp().is_none_or(|exponent| exponent.abs() < 1 << 16);
                (value.lower() == value.upper() && is_modest).then(|| value.lower().to_rational())?
            }
        }
    }

    pub fn enclosure(&self, precision: u32) -> Interval {
        match self {
            Self::Bool(value) => Interval::from_integer(u8::from(*value), precision),
            Self::Int(value) => Interval::from_integer(*value, precision),
            Self::Real(value) => Interval::from_rational(value, precision),
            Self::Bounded(value) => &Interval::zero(precision) + value,
        }
    }

    fn precision(&self) -> u32 {
        if let Self::Bounded(value) = self { value.precision() } else { 64 }
    }

    fn combine(
        &self,
        other: &Self,
        exactly: fn(Rational, Rational) -> Rational,
        bounded: fn(&Interval, &Interval) -> Interval,
    ) -> Self {
        if let Some((a, b)) = self.exact().zip(other.exact()) {
            return Self::Real(exactly(a, b));
        }
        let precision = self.precision().max(other.precision());
        Self::Bounded(bounded(&self.enclosure(precision), &other.enclosure(precision)))
    }

    /// Like the other operations here, it gives a real even for two integers.
    #[must_use]
    pub fn plus(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a + b, |a, b| a + b)
    }

    #[must_use]
    pub fn minus(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a - b, |a, b| a - b)
    }

    #[must_use]
    pub fn times(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a * b, |a, b| a * b)
    }

    /// Nothing if `other` is zero.
    pub fn over(&self, other: &Self) -> Option<Self> {
        (!other.is_zero()).then(|| self.combine(other, |a, b| a / b, |a, b| a / b))
    }

    #[must_use]
    pub fn min(&self, other: &Self) -> Self {
        match self.relates(BinaryOp::LessEqual, other) {
            Some(smaller) => if smaller { self } else { other }.clone(),
            None => self.combine(other, Rational::min, |a, b| {
                Interval::new(a.lower().clone().min(b.lower()), a.upper().clone().min(b.upper()))
            }),
        }
    }

    #[must_use]
    pub fn max(&self, other: &Self) -> Self {
        match self.relates(BinaryOp::GreaterEqual, other) {
            Some(larger) => if larger { self } else { other }.clone(),
            None => self.combine(other, Rational::max, |a, b| {
                Interval::new(a.lower().clone().max(b.lower()), a.upper().clone().max(b.upper()))
            }),
        }
    }

    pub fn is_zero(&self) -> bool {
        self.relates(BinaryOp::Equal, &Self::Int(0)) == Some(true)
    }

    /// Whether a comparison holds, if the bounds decide it.
    pub fn relates(&self, op: BinaryOp, other: &Self) -> Option<bool> {
        let (least, most) = self.orders(other)?;
        let holds = |order: Ordering| match op {
            BinaryOp::Less => order.is_lt(),
            BinaryOp::LessEqual => order.is_le(),
            BinaryOp::Greater => order.is_gt(),
            BinaryOp::GreaterEqual => order.is_ge(),
            BinaryOp::NotEqual => order.is_ne(),
            _ => order.is_eq(),
        };
        (holds(least) == holds(most) && holds(least) == holds(Ordering::Equal.clamp(least, most)))
            .then(|| holds(least))
    }

    /// The lowest and the highest way in which `self` may compare with `other`.
    fn orders(&self, other: &Self) -> Option<(Ordering, Ordering)> {
        let certain = |order| (order, order);
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => Some(certain(a.cmp(b))),
            (Self::Bounded(a), Self::Bounded(b)) => {
                a.lower().partial_cmp(b.upper()).zip(a.upper().partial_cmp(b.lower()))
            }
            (Self::Bounded(a), b) => {
                let b = b.exact()?;
                a.lower().partial_cmp(&b).zip(a.upper().partial_cmp(&b))
            }
            (_, Self::Bounded(_)) => {
                other.orders(self).map(|(least, most)| (most.reverse(), least.reverse()))
            }
            _ => Some(certain(self.exact()?.cmp(&other.exact()?))),
        }
    }
}

//! The kinds of value that attributes have, and the Rust type of each.

use depm_num::{Duration, exact_text};
use rug::Rational;

/// What an attribute measures. It fixes the unit of a [`Value`], and the units that a parts table may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueKind {
    /// In FIT. A table may give it per hour or year, or as a mean time.
    Rate,
    /// In Hz.
    Frequency,
    /// A fraction of one. A table may give it in percent.
    Share,
    /// With no unit.
    Number,
    /// A whole number.
    Count,
    /// Always written with its unit.
    Duration,
    Name,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value {
    Number(Rational),
    Count(usize),
    Duration(Duration),
    Name(String),
}

/// Exact, and a duration with its unit.
impl std::fmt::Display for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(number) => f.write_str(&exact_text(number)),
            Self::Count(count) => count.fmt(f),
            Self::Duration(duration) => duration.fmt(f),
            Self::Name(name) => name.fmt(f),
        }
    }
}

/// The type in which code gets the values of some kinds.
pub trait ValueType {
    const KINDS: &[ValueKind];

    fn of(value: &Value) -> Option<&Self>;

    fn into_value(self) -> Value;
}

impl ValueType for Rational {
    const KINDS: &[ValueKind] = &[ValueKind::Rate, ValueKind::Frequency, ValueKind::Share, ValueKind::Number];

    fn of(value: &Value) -> Option<&Self> {
        if let Value::Number(number) = value { Some(number) } else { None }
    }

    fn into_value(self) -> Value {
        Value::Number(self)
    }
}

impl ValueType for usize {
    const KINDS: &[ValueKind] = &[ValueKind::Count];

    fn of(value: &Value) -> Option<&Self> {
        if let Value::Count(count) = value { Some(count) } else { None }
    }

    fn into_value(self) -> Value {
        Value::Count(self)
    }
}

impl ValueType for Duration {
    const KINDS: &[ValueKind] = &[ValueKind::Duration];

    fn of(value: &Value) -> Option<&Self> {
        if let Value::Duration(duration) = value { Some(duration) } else { None }
    }

    fn into_value(self) -> Value {
        Value::Duration(self)
    }
}

impl ValueType for String {
    const KINDS: &[ValueKind] = &[ValueKind::Name];

    fn of(value: &Value) -> Option<&Self> {
        if let Value::Name(name) = value { Some(name) } else { None }
    }

    fn into_value(self) -> Value {
        Value::Name(self)
    }
}

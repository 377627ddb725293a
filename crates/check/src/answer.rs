//! A property's answer, and how many digits it has.

use depm_num::Interval;

#[derive(Clone, Debug, PartialEq)]
pub enum Answer {
    Truth(bool),
    Integer(i64),
    Number(Interval),
    /// The least and the greatest value among several states.
    Range(Interval, Interval),
    /// The bounds lie on both sides of a threshold.
    Undecided,
}

impl Answer {
    /// The bounds of an answer that is one number.
    pub fn number(&self) -> Option<Interval> {
        match self {
            Self::Integer(value) => Some(Interval::from_integer(*value, 64)),
            Self::Number(value) => Some(value.clone()),
            Self::Truth(_) | Self::Range(..) | Self::Undecided => None,
        }
    }

    /// How many of so many digits the bounds support. An exact answer has them all.
    pub(crate) fn digits(&self, asked: u32) -> u32 {
        let of = |value| supported_digits(value, asked);
        match self {
            Self::Truth(_) | Self::Integer(_) => asked,
            Self::Number(value) => of(value),
            Self::Range(least, greatest) => of(least).min(of(greatest)),
            Self::Undecided => 0,
        }
    }
}

pub(crate) fn supported_digits(value: &Interval, asked: u32) -> u32 {
    if value.has_digits(asked) { asked } else { value.print(asked).digits }
}

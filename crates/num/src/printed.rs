//! Printing an interval with no more digits than its bounds support.

use std::fmt;

use rug::float::Round::{self, Down, Nearest, Up};
use rug::{Float, Integer};

use crate::Interval;
use crate::decimal::lay_out;

/// A result as decimal text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Printed {
    /// Right to one unit in the last place, unless `digits` is 0: then it is only the bounds' middle.
    pub value: String,
    pub lower: String,
    pub upper: String,
    /// How many digits of `value` the bounds support, at most as many as were asked for.
    pub digits: u32,
}

/// The value, or the bounds where they support no digit.
impl fmt::Display for Printed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.digits == 0 {
            write!(f, "[{}, {}]", self.lower, self.upper)
        } else {
            f.write_str(&self.value)
        }
    }
}

/// `±d.ddd × 10^exponent`.
struct Decimal {
    negative: bool,
    digits: String,
    exponent: i64,
}

impl Decimal {
    /// Nothing for zero and the infinities, which have no significant digits.
    fn of(value: &Float, digits: u32, round: Round) -> Option<Self> {
        let (negative, digits, exponent) = value.to_sign_string_exp_round(10, Some(digits as usize), round);
        Some(Self { negative, digits, exponent: i64::from(exponent?) - 1 })
    }

    /// An enclosure of this number plus `units` in its last place.
    fn shifted(&self, units: i32, precision: u32) -> Interval {
        let mantissa: Integer = self.digits.parse().expect("MPFR writes digits");
        let mantissa = if self.negative { -mantissa } else { mantissa } + units;
        let last_place = Interval::from_integer(self.exponent + 1 - self.digits.len() as i64, precision);
        let scaled = Interval::from_integer(mantissa, precision);
        if *last_place.lower() < 0 {
            &scaled / &(-&last_place).map_rising(Float::exp10_round)
        } else {
            &scaled * &last_place.map_rising(Float::exp10_round)
        }
    }

    /// Trailing zeros are digits like any other, and are dropped only from an `exact` number.
    fn text(&self, exact: bool) -> String {
        let digits = if exact { self.digits.trim_end_matches('0') } else { &self.digits };
        lay_out(self.negative, digits, self.exponent, -3..self.digits.len() as i64)
    }
}

fn text_of(value: &Float, digits: u32, round: Round, exact: bool) -> String {
    match Decimal::of(value, digits, round) {
        Some(decimal) => decimal.text(exact),
        None if value.is_zero() => "0".to_owned(),
        None if *value > 0 => "inf".to_owned(),
        None => "-inf".to_owned(),
    }
}

impl Interval {
    /// Prints `digits` significant digits, or as many as the bounds support.
    pub fn print(&self, digits: u32) -> Printed {
        let digits = digits.max(1);
        let bounds = |exact: bool| {
            (text_of(self.lower(), digits, Down, exact), text_of(self.upper(), digits, Up, exact))
        };
        if self.lower() == self.upper() {
            let (lower, upper) = bounds(true);
            if lower == upper {
                return Printed { value: lower.clone(), lower, upper, digits };
            }
        }
        let (mut lower, mut upper) = bounds(false);
        let Some(decimal) = (1..=digits).rev().find_map(|digits| self.supported(digits)) else {
            let middle = if self.upper().is_finite() { self.midpoint() } else { self.lower().clone() };
            return Printed { value: text_of(&middle, 1, Nearest, false), lower, upper, digits: 0 };
        };
        let (value, supported) = (decimal.text(false), decimal.digits.len() as u32);
        if supported < digits {
            // A value with fewer digits than its bounds may have been rounded past one of them.
            let exact = decimal.shifted(0, self.checking_precision(digits));
            if exact.upper() < self.lower() {
                lower.clone_from(&value);
            } else if exact.lower() > self.upper() {
                upper.clone_from(&value);
            }
        }
        Printed { value, lower, upper, digits: supported }
    }

    /// Whether the bounds support `digits` digits.
    pub fn has_digits(&self, digits: u32) -> bool {
        self.is_far_narrower_than(digits) || self.supported(digits.max(1)).is_some()
    }

    /// A quick test that settles nearly every case: the width is below half a unit in the last place.
    fn is_far_narrower_than(&self, digits: u32) -> bool {
        self.relative_width() << (digits * 10 / 3 + 2) < 1
    }

    /// The middle to `digits` digits, if both bounds are within one unit of its last place.
    fn supported(&self, digits: u32) -> Option<Decimal> {
        if self.relative_width().is_infinite() {
            return None;
        }
        let decimal = Decimal::of(&self.midpoint(), digits, Nearest)?;
        if self.is_far_narrower_than(digits) {
            return Some(decimal);
        }
        let precision = self.checking_precision(digits);
        let within = decimal.shifted(-1, precision).upper() <= self.lower()
            && self.upper() <= decimal.shifted(1, precision).lower();
        within.then_some(decimal)
    }

    fn checking_precision(&self, digits: u32) -> u32 {
        self.precision().max(4 * digits) + 64
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::parse_decimal;

    fn between(lower: &str, upper: &str) -> Interval {
        let bound = |text| Interval::from_rational(&parse_decimal(text).unwrap(), 128);
        bound(lower).hull(&bound(upper))
    }

    #[test]
    fn prints_the_digits_asked_for() {
        let printed = between("2.0721854e-9", "2.0721855e-9").print(6);
        assert_eq!([printed.value, printed.lower, printed.upper], ["2.07219e-9", "2.07218e-9", "2.07219e-9"]);
        assert_eq!(between("0.1", "0.1").print(3).value, "0.100");
        assert_eq!(between("316.70298", "316.70299").print(6).value, "316.703");
        assert_eq!(between("1234.1", "1234.2").print(2).value, "1.2e3");
    }

    #[test]
    fn withholds_digits_that_the_bounds_do_not_support() {
        let printed = between("1.2341", "1.2349").print(6);
        assert_eq!((printed.value.len(), printed.digits), (5, 4));
        assert_eq!(between("0", "0.5").print(3).to_string(), "[0, 0.500]");
    }

    #[test]
    fn exact_values_are_short() {
        assert_eq!(Interval::zero(64).print(6).value, "0");
        assert_eq!(Interval::from_integer(300, 64).print(6).value, "300");
        assert_eq!(Interval::infinity(64).print(6).to_string(), "inf");
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn printed_bounds_hold_the_interval_and_the_value(
            start in -99_999..99_999i64, width in 0..300i64, exponent in -400..20, digits in 1..9u32,
        ) {
            let (lower, upper) = (format!("{start}e{exponent}"), format!("{}e{exponent}", start + width));
            let printed = between(&lower, &upper).print(digits);
            let read = |text: &str| parse_decimal(text).unwrap();
            prop_assert!(read(&printed.lower) <= read(&lower) && read(&upper) <= read(&printed.upper));
            if printed.digits > 0 {
                let value = read(&printed.value);
                prop_assert!(read(&printed.lower) <= value && value <= read(&printed.upper));
                let slack = value.clone().abs() * read(&format!("1e{}", 1 - printed.digits as i32));
                prop_assert!(value.clone() - &slack <= read(&lower) && read(&upper) <= value + slack);
            }
        }
    }
}

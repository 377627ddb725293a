//! Decimal text to exact rationals, and back.

use std::fmt;

use rug::ops::Pow;
use rug::{Integer, Rational};

use crate::{Interval, precision_for};

/// Bounds the work that one typed number can cause.
const MAX_EXPONENT: u32 = 10_000;
const MAX_LENGTH: usize = 20_000;

/// Why a text is not the number, duration or list that was expected, and what to write instead.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NumberError(pub(crate) String);

impl fmt::Display for NumberError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for NumberError {}

/// Reads `12`, `-0.5`, `.5` or `1.5E-7` exactly.
pub fn parse_decimal(text: &str) -> Result<Rational, NumberError> {
    let text = text.trim();
    if text.len() > MAX_LENGTH {
        return Err(NumberError(format!("a number may have at most {MAX_LENGTH} characters")));
    }
    let malformed = || NumberError(format!("`{text}` is not a number; write it like 12, 0.5 or 1.5e-7"));
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [whole, fraction].concat();
    let all_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    if !all_digits(&digits) || !all_digits(exponent.strip_prefix(['-', '+']).unwrap_or(exponent)) {
        return Err(malformed());
    }
    let exponent = exponent.parse::<i32>().ok().filter(|exponent| exponent.unsigned_abs() <= MAX_EXPONENT);
    let Some(exponent) = exponent else {
        return Err(NumberError(format!("the exponent of `{text}` is beyond ±{MAX_EXPONENT}")));
    };
    let digits: Integer = digits.parse().map_err(|_| malformed())?;
    let magnitude = power_of_ten(exponent - fraction.len() as i32) * digits;
    Ok(if text.starts_with('-') { -magnitude } else { magnitude })
}

fn power_of_ten(exponent: i32) -> Rational {
    Rational::from(10).pow(exponent)
}

/// The number as a decimal, if it has a finite one.
pub fn decimal_text(number: &Rational) -> Option<String> {
    let (rest, twos) = number.denom().clone().remove_factor(&Integer::from(2));
    let (rest, fives) = rest.remove_factor(&Integer::from(5));
    if rest != 1 {
        return None;
    }
    let places = twos.max(fives) as i32;
    let digits = (power_of_ten(places) * number).numer().as_abs().to_string();
    let exponent = i64::from(digits.len() as i32 - 1 - places);
    let significant = if *number == 0 { "0" } else { digits.trim_end_matches('0') };
    Some(lay_out(*number < 0, significant, exponent, -3..16))
}

/// A finite decimal where there is one, else a fraction. Either way nothing is lost.
pub fn exact_text(number: &Rational) -> String {
    decimal_text(number).unwrap_or_else(|| number.to_string())
}

/// The number as it is if its decimal has at most `digits` digits, else rounded to that many.
pub fn rounded_text(number: &Rational, digits: u32) -> String {
    let significant = |text: &str| {
        let mantissa = text.split('e').next().unwrap_or(text);
        mantissa.trim_matches(['-', '0', '.']).bytes().filter(u8::is_ascii_digit).count()
    };
    decimal_text(number)
        .filter(|text| significant(text) <= digits as usize)
        .unwrap_or_else(|| Interval::from_rational(number, precision_for(digits)).print(digits).value)
}

/// Writes `d.ddd × 10^exponent`, without an exponent where that lies in `plain`.
pub fn lay_out(negative: bool, digits: &str, exponent: i64, plain: std::ops::Range<i64>) -> String {
    let sign = if negative { "-" } else { "" };
    let with_point = |at: usize| match digits.split_at(at) {
        (whole, "") => whole.to_owned(),
        (whole, fraction) => format!("{whole}.{fraction}"),
    };
    if !plain.contains(&exponent) {
        format!("{sign}{}e{exponent}", with_point(1))
    } else if exponent < 0 {
        format!("{sign}0.{}{digits}", "0".repeat((-exponent - 1) as usize))
    } else if exponent as usize >= digits.len() {
        format!("{sign}{digits}{}", "0".repeat(exponent as usize + 1 - digits.len()))
    } else {
        format!("{sign}{}", with_point(exponent as usize + 1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_decimals_exactly() {
        for (text, fraction) in [("20.14", (2014, 100)), ("1.5E-7", (15, 100_000_000)), ("-.5", (-1, 2))] {
            assert_eq!(parse_decimal(text), Ok(Rational::from(fraction)));
        }
    }

    #[test]
    fn refuses_what_is_not_a_decimal() {
        for text in ["", ".", "1,5", "NaN", "1e", "1_0", "--1", "1e99999999999", "1e10001", "0x10"] {
            assert!(parse_decimal(text).is_err(), "{text}");
        }
    }

    #[test]
    fn writes_without_loss() {
        for text in ["0", "1000000", "0.1", "-20.14", "5.5e-19", "1e30"] {
            assert_eq!(exact_text(&parse_decimal(text).unwrap()), text);
        }
        assert_eq!(exact_text(&Rational::from((1, 3))), "1/3");
        assert_eq!(rounded_text(&Rational::from((2, 3)), 4), "0.6667");
        assert_eq!(rounded_text(&Rational::from((1, 10)), 4), "0.1");
    }
}

//! Durations with units, and lists and ranges of quantities.

use std::fmt;
use std::str::FromStr;

use rug::Rational;

use crate::{NumberError, decimal_text, parse_decimal, rounded_text};

const MAX_LIST_LENGTH: usize = 100_000;
const HOUR: u64 = 3600;

/// Each unit's spellings, the usual one first, and its length in seconds as a fraction.
const UNITS: [(&[&str], (u64, u64)); 7] = [
    (&["y", "yr", "yrs", "year", "years"], (8760 * HOUR, 1)),
    (&["d", "day", "days"], (24 * HOUR, 1)),
    (&["h", "hr", "hrs", "hour", "hours"], (HOUR, 1)),
    (&["min", "mins", "minute", "minutes"], (60, 1)),
    (&["s", "sec", "secs", "second", "seconds"], (1, 1)),
    (&["ms"], (1, 1000)),
    (&["us", "µs", "μs"], (1, 1_000_000)),
];

/// An exact, non-negative length of time. A year is 8760 hours.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Duration(Rational);

impl Duration {
    pub fn from_seconds(seconds: Rational) -> Self {
        Self(seconds)
    }

    pub fn from_hours(hours: Rational) -> Self {
        Self(hours * HOUR)
    }

    pub fn seconds(&self) -> &Rational {
        &self.0
    }

    pub fn hours(&self) -> Rational {
        self.0.clone() / HOUR
    }
}

impl FromStr for Duration {
    type Err = NumberError;

    fn from_str(text: &str) -> Result<Self, NumberError> {
        let text = text.trim();
        let number = text.trim_end_matches(char::is_alphabetic);
        let unit = text[number.len()..].to_lowercase();
        let length = UNITS.iter().find(|(names, _)| names.contains(&unit.as_str()));
        let (Some((_, length)), false) = (length, number.is_empty()) else {
            return Err(NumberError(format!(
                "`{text}` is not a duration; write a number and one of the units ms, s, min, h, d or y, as in 5h"
            )));
        };
        let count = parse_decimal(number)?;
        if count < 0 {
            return Err(NumberError(format!("the duration `{text}` is negative; give zero or more")));
        }
        Ok(Self(count * Rational::from(*length)))
    }
}

/// Whole years, else whole hours, else whole minutes, else seconds. It reads back to the same value
/// whenever the seconds are a finite decimal.
impl fmt::Display for Duration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (unit, seconds) in [("y", 8760 * HOUR), ("h", HOUR), ("min", 60)] {
            let count = self.0.clone() / seconds;
            if count.is_integer()
                && count > 0
                && let Some(count) = decimal_text(&count)
            {
                return write!(f, "{count} {unit}");
            }
        }
        write!(f, "{} s", decimal_text(&self.0).unwrap_or_else(|| rounded_text(&self.0, 9)))
    }
}

/// Reads `a,b,start:step:end`, each quantity through `item`. A range includes its end if a step lands on it.
pub fn parse_list(
    text: &str,
    item: impl Fn(&str) -> Result<Rational, NumberError>,
) -> Result<Vec<Rational>, NumberError> {
    let mut values = Vec::new();
    for entry in text.split(',') {
        match entry.split(':').collect::<Vec<_>>()[..] {
            [single] => values.push(item(single)?),
            [start, step, end] => {
                let (start, step, end) = (item(start)?, item(step)?, item(end)?);
                if step <= 0 || end < start {
                    return Err(NumberError(format!(
                        "the range `{entry}` does not rise; write start:step:end with a step above zero"
                    )));
                }
                let steps = ((end - &start) / &step).floor().numer().to_usize();
                let Some(steps) = steps.filter(|&n| n < MAX_LIST_LENGTH.saturating_sub(values.len())) else {
                    return Err(NumberError(format!(
                        "the range `{entry}` has more than {MAX_LIST_LENGTH} values; take a longer step"
                    )));
                };
                values.extend((0..=steps).map(|n| step.clone() * n as u64 + &start));
            }
            _ => return Err(NumberError(format!("`{entry}` is not a range; write start:step:end"))),
        }
    }
    Ok(values)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seconds(text: &str) -> Result<Rational, NumberError> {
        text.parse::<Duration>().map(|duration| duration.0)
    }

    #[test]
    fn units() {
        assert_eq!(seconds("15y").unwrap(), 473_040_000);
        assert_eq!(seconds(" 90 Min").unwrap(), 5400);
        assert_eq!(seconds("1e3h").unwrap(), 3_600_000);
        assert_eq!(seconds("0.1s").unwrap(), Rational::from((1, 10)));
        for text in ["5", "h", "5m", "-1h", ""] {
            assert!(seconds(text).is_err(), "{text}");
        }
    }

    #[test]
    fn prints_what_it_reads() {
        for text in ["15 y", "1000 h", "90 min", "0.1 s", "0 s"] {
            assert_eq!(text.parse::<Duration>().unwrap().to_string(), text);
        }
    }

    #[test]
    fn lists_and_ranges() {
        assert_eq!(parse_list("1s,1min:30s:2min", seconds).unwrap(), [1, 60, 90, 120]);
        for text in ["1s:2s", "2s:1s:1s", "1s:0s:2s", "0s:1ms:1y", "1s,"] {
            assert!(parse_list(text, seconds).is_err(), "{text}");
        }
    }
}

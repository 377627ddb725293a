//! Units, as headings and cells spell them.

use depm_num::{Duration, decimal_text, exact_text};
use rug::Rational;
use rug::ops::Pow;

use crate::given::Given;
use crate::names::folded;
use crate::value::{Value, ValueKind};

const FIT_HOURS: u32 = 1_000_000_000;

const TIMES: [(&[&str], (u32, u32)); 8] = [
    (
        &["h", "hr", "hrs", "hour", "hours", "fh", "flighthour", "flighthours", "std", "stunden", "heures"],
        (1, 1),
    ),
    (&["y", "yr", "yrs", "year", "years", "a", "jahr", "jahre", "jahren", "ans"], (8760, 1)),
    (&["month", "months"], (730, 1)),
    (&["week", "weeks"], (168, 1)),
    (&["d", "day", "days"], (24, 1)),
    (&["s", "sec", "second", "seconds"], (1, 3600)),
    (&["kh", "khr", "khrs", "khours"], (1000, 1)),
    (&["mh", "mhr", "mhrs", "mhours"], (1_000_000, 1)),
];

pub(super) const KNOWN_UNITS: &str =
    "rates take FIT, 1/h, FPMH, /year or an MTBF in h or years; frequencies take Hz, kHz or MHz";

pub(super) fn known_units(kind: ValueKind) -> &'static str {
    match kind {
        ValueKind::Duration => "durations take ms, s, min, h, d or y, in the cell or in the heading",
        _ => KNOWN_UNITS,
    }
}

#[derive(Clone, PartialEq)]
pub(super) enum Unit {
    /// So many FIT.
    Rate(Rational),
    /// So many hours. For a rate, they are a mean time to failure.
    Time(Rational),
    Hertz(Rational),
    Percent,
}

/// Lower case, without the spaces, brackets and other marks that only separate words.
pub(super) fn squashed(text: &str) -> String {
    let text = text.chars().fold(String::new(), |mut text, c| {
        let is_raised = |c| "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".contains(c);
        if is_raised(c) && !text.ends_with(is_raised) {
            text.push('^');
        }
        text.push(c);
        text
    });
    let text = folded(&text).replace("**", "^").replace(['×', '·', '*'], "x");
    let mut letters = text.chars().filter(|c| !" _()[]{},.:;'\"".contains(*c)).peekable();
    let mut kept = String::new();
    while let Some(c) = letters.next() {
        if c != '-' || letters.peek().is_some_and(char::is_ascii_digit) {
            kept.push(c);
        }
    }
    kept
}

/// Whether a word is in a list whose words stand between spaces.
pub(super) fn is_among(word: &str, list: &str) -> bool {
    list.contains(word) && list.split_ascii_whitespace().any(|known| known == word)
}

/// The number of decimal places by which `million`, `1e6`, `10^-6` or `1000` shifts.
fn power_of_ten(text: &str) -> Option<i32> {
    let exponent = ["10^", "1e", "e"].iter().find_map(|base| text.strip_prefix(base));
    match text {
        "" => Some(0),
        "thousand" => Some(3),
        "million" | "1million" | "mio" => Some(6),
        "billion" | "1billion" => Some(9),
        "10-6" | "10-9" => text[2..].parse().ok(),
        _ if text.starts_with('1') && text[1..].bytes().all(|digit| digit == b'0') => {
            text.len().try_into().ok().map(|length: i32| length - 1)
        }
        _ => exponent?.parse().ok(),
    }
    .filter(|exponent: &i32| (-30..=30).contains(exponent))
}

/// In hours: `h`, `years`, `1e6h`.
fn time(text: &str) -> Option<Rational> {
    let mut spellings = TIMES.iter().flat_map(|(names, hours)| names.iter().map(move |name| (name, *hours)));
    spellings.find_map(|(name, hours)| {
        let exponent = power_of_ten(text.strip_suffix(name)?).filter(|&exponent| exponent >= 0)?;
        Some(Rational::from(10).pow(exponent) * Rational::from(hours))
    })
}

/// In FIT: `1/h`, `per million hours`, `10^-6/h`, `h^-1`, `%/1000h`.
fn rate(text: &str) -> Option<Rational> {
    match text {
        "fit" | "fits" | "fpbh" | "failuresintime" => return Some(1.into()),
        "fpmh" | "fpm" | "pmh" => return Some(1000.into()),
        "fph" => return Some(FIT_HOURS.into()),
        _ => {}
    }
    let inverse = || {
        let rest = text.strip_suffix("^-1").or_else(|| text.strip_suffix("-1"))?;
        Some(rest.split_at(rest.trim_end_matches(char::is_alphabetic).len()))
    };
    let (events, span) = text.split_once('/').or_else(|| text.split_once("per")).or_else(inverse)?;
    let events = ["failures", "failure", "faults", "f"]
        .iter()
        .find_map(|it| events.strip_suffix(it))
        .unwrap_or(events);
    // `×10^6/h` is written both for a million and for a millionth, so it is not taken for either.
    let exponent = match events {
        "%" => -2,
        "‰" => -3,
        "ppm" => -6,
        "ppb" => -9,
        _ => power_of_ten(events.trim_start_matches('x')).filter(|&it| it <= 0)?,
    };
    Some(Rational::from(10).pow(exponent) * FIT_HOURS / time(span)?)
}

impl Unit {
    /// Reads text that is [`squashed`], and which was `written` so.
    pub(super) fn parse(text: &str, written: &str) -> Option<Self> {
        let known = |text: &str| match text {
            "%" | "percent" | "pct" => Some(Self::Percent),
            "hz" | "hertz" => Some(Self::Hertz(1.into())),
            "khz" => Some(Self::Hertz(1000.into())),
            "mhz" if written.contains("mHz") => Some(Self::Hertz((1, 1000).into())),
            "mhz" => Some(Self::Hertz(1_000_000.into())),
            "ghz" => Some(Self::Hertz(1_000_000_000.into())),
            _ => rate(text).map(Self::Rate).or_else(|| time(text).map(Self::Time)),
        };
        known(text).or_else(|| known(text.strip_prefix("in").or_else(|| text.strip_prefix('/'))?))
    }

    /// As [`Self::parse`], with the units that only a duration has: no mean time to failure is in minutes.
    pub(super) fn parse_for(kind: ValueKind, text: &str, written: &str) -> Option<Self> {
        Self::parse(text, written).or_else(|| {
            let word = text.strip_prefix("in").unwrap_or(text);
            let is_word = kind == ValueKind::Duration && word.chars().all(char::is_alphabetic);
            Some(Self::Time(format!("1{word}").parse::<Duration>().ok().filter(|_| is_word)?.hours()))
        })
    }

    /// `number` of this unit as a rate in FIT, or why it is none.
    pub(super) fn fit(&self, number: Rational) -> Result<Rational, &'static str> {
        match self {
            Self::Rate(fit) => Ok(number * fit),
            Self::Time(hours) => match number * hours {
                hours if hours < 1 => Err("is less than an hour as an MTBF"),
                hours => Ok(FIT_HOURS / hours),
            },
            _ => Err("is not a failure rate"),
        }
    }
}

/// A value as a cell that reads back exactly.
pub fn cell_text(given: &Given) -> String {
    match &given.value {
        Value::Number(fit) if given.attribute.kind == ValueKind::Rate => rate_text(fit),
        value => value.to_string(),
    }
}

/// A rate that came in another unit than FIT may need that unit.
fn rate_text(fit: &Rational) -> String {
    let per_year = || Some(format!("{} /year", decimal_text(&(fit.clone() * 8760u32 / FIT_HOURS))?));
    let mtbf = |per_hour: u32, unit| {
        Some(format!("MTBF {} {unit}", decimal_text(&(FIT_HOURS / fit.clone() * per_hour))?))
    };
    decimal_text(fit)
        .or_else(|| mtbf(1, "h"))
        .or_else(per_year)
        .or_else(|| mtbf(3600, "s"))
        .unwrap_or_else(|| exact_text(fit))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unit(text: &str) -> Option<Unit> {
        Unit::parse(&squashed(text), text)
    }

    #[test]
    fn spellings_of_a_rate() {
        let per_hour = ["1/h", "/hr", "per hour", "h⁻¹", "h-1", "failures/hour", "in 1/h", "1/FH"];
        let per_million = [
            "FPMH",
            "per million hours",
            "/10⁶ h",
            "1/10^6h",
            "1e-6/h",
            "×10⁻⁶ h⁻¹",
            "f/1,000,000 hrs",
            "/Mh",
        ];
        let fit = ["[FIT]", "failures per 1E9 hours", "10^-9/h", "per billion hours"];
        for (spellings, fit) in
            [(&per_hour[..], 1_000_000_000), (&per_million, 1000), (&fit, 1), (&["%/1000 h"], 10_000)]
        {
            for text in spellings {
                assert!(unit(text) == Some(Unit::Rate(fit.into())), "{text}");
            }
        }
        assert!(unit("per year") == Some(Unit::Rate((1_000_000_000, 8760).into())));
    }

    #[test]
    fn only_a_duration_is_in_minutes() {
        let parse = |kind, text: &str| Unit::parse_for(kind, &squashed(text), text);
        for (text, hours) in
            [("[min]", (1, 60)), ("in minutes", (1, 60)), ("ms", (1, 3_600_000)), ("days", (24, 1))]
        {
            assert!(parse(ValueKind::Duration, text) == Some(Unit::Time(hours.into())), "{text}");
        }
        assert!(parse(ValueKind::Rate, "min").is_none());
        assert!(["m", "0min", "in", ""].iter().all(|text| parse(ValueKind::Duration, text).is_none()));
    }

    #[test]
    fn doubtful_units_are_unknown() {
        for text in ["x10^6/h", "per 106 h", "10e6 h", "per demand", "per cycle", "m", "é/é"] {
            assert!(unit(text).is_none(), "{text}");
        }
    }
}

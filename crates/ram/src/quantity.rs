//! What a number stands for: its unit, its range, and how it is written.

use depm_num::{Duration, parse_decimal, parse_list, rounded_text};
use depm_source::Result;
use depm_source::toml::Node;
use rug::Rational;
use rug::ops::Pow;

/// No quantity of a study is further than this many powers of ten from 1, unless it is zero.
const MAX_MAGNITUDE: i32 = 100;

/// Times are held in hours, lengths in kilometres and angles in degrees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    Probability,
    /// A probability above zero.
    Reliability,
    /// A whole number from the first to the second.
    Count(u32, u32),
    /// Zero or more.
    Number,
    Positive,
    /// Zero or more.
    Time,
    PositiveTime,
    Length,
    /// From the first to the second.
    Angle(i32, i32),
}

impl Quantity {
    /// Empty for a plain number.
    pub fn unit(self) -> &'static str {
        match self {
            Self::Time | Self::PositiveTime => "h",
            Self::Length => "km",
            Self::Angle(..) => "deg",
            _ => "",
        }
    }

    pub fn text(self, number: &Rational) -> String {
        format!("{} {}", input_text(number), self.unit()).trim_end().to_owned()
    }

    pub(crate) fn is_whole(self) -> bool {
        matches!(self, Self::Count(..))
    }

    pub(crate) fn example(self) -> &'static str {
        match self {
            Self::Probability | Self::Reliability => "0.8",
            Self::Count(..) | Self::Number | Self::Positive => "2",
            Self::Time | Self::PositiveTime => "\"24h\"",
            Self::Length => "\"1300km\"",
            Self::Angle(..) => "\"45deg\"",
        }
    }

    pub(crate) fn admits(self, number: &Rational) -> bool {
        match self {
            Self::Probability => *number >= 0 && *number <= 1,
            Self::Reliability => *number > 0 && *number <= 1,
            Self::Count(least, most) => number.is_integer() && *number >= least && *number <= most,
            Self::Number | Self::Time => *number >= 0,
            Self::Positive | Self::PositiveTime | Self::Length => *number > 0,
            Self::Angle(least, most) => *number >= least && *number <= most,
        }
    }

    fn range(self) -> String {
        match self {
            Self::Probability => "from 0 to 1".into(),
            Self::Reliability => "above 0 and at most 1".into(),
            Self::Count(least, most) => format!("a whole number from {least} to {most}"),
            Self::Number | Self::Time => "zero or more".into(),
            Self::Positive | Self::PositiveTime | Self::Length => "above zero".into(),
            Self::Angle(least, most) => format!("from {least} to {most} degrees"),
        }
    }

    /// Reads a number with its unit, whatever its range.
    pub(crate) fn parse(self, text: &str) -> std::result::Result<Rational, String> {
        let text = text.trim();
        let in_units = |units: &[(&str, u32)], example: &str| {
            let found = units.iter().find_map(|(unit, parts)| Some((text.strip_suffix(unit)?, parts)));
            match found.map(|(number, parts)| (parse_decimal(number), parts)) {
                Some((Ok(number), parts)) => Ok(number / parts),
                _ => Err(format!("`{text}` is not {example}")),
            }
        };
        match self {
            Self::Time | Self::PositiveTime if text == "0" => Ok(Rational::new()),
            Self::Time | Self::PositiveTime => {
                text.parse().map(|it: Duration| it.hours()).map_err(|error| error.to_string())
            }
            Self::Length => in_units(&[("km", 1), ("m", 1000)], "a length; give km or m, as in \"1300km\""),
            Self::Angle(..) if text == "0" => Ok(Rational::new()),
            Self::Angle(..) => {
                in_units(&[("deg", 1), ("degrees", 1), ("°", 1)], "an angle; give degrees, as in \"45deg\"")
            }
            Self::Probability | Self::Reliability if text.ends_with('%') => {
                in_units(&[("%", 100)], "a percentage")
            }
            _ => parse_decimal(text).map_err(|error| error.to_string()),
        }
    }

    pub(crate) fn read(self, name: &str, node: &Node) -> Result<Rational> {
        let number =
            self.parse(node.text(name)?).map_err(|error| node.error(format!("`{name}`: {error}")))?;
        self.checked(name, node, number)
    }

    /// Reads a list, whose items may be ranges.
    pub(crate) fn read_all(self, name: &str, node: &Node, most: usize) -> Result<Vec<Rational>> {
        let mut numbers = Vec::new();
        for item in node.items() {
            let text = item.text(name)?;
            let listed = match text.split([',', ':']).find_map(|part| self.parse(part).err()) {
                Some(error) => Err(error),
                None => parse_list(text, |part| Ok(self.parse(part).unwrap_or_default()))
                    .map_err(|it| it.to_string()),
            };
            let listed = listed.map_err(|error| item.error(format!("`{name}`: {error}")))?;
            if listed.len() == 1 && text.contains(':') {
                let error = item.error(format!("the range `{text}` ends before its second value"));
                return Err(error.with_hint("the step goes in the middle: start:step:end").into());
            }
            if numbers.len() + listed.len() > most {
                let error = depm_source::Diagnostic::limit(format!("`{name}` has more than {most} values"));
                return Err(error.at(&item.span).with_hint("take a longer step").into());
            }
            for number in listed {
                numbers.push(self.checked(name, item, number)?);
            }
        }
        Ok(numbers)
    }

    pub(crate) fn checked(self, name: &str, node: &Node, number: Rational) -> Result<Rational> {
        let (size, ten) = (number.clone().abs(), Rational::from(10));
        if size > ten.clone().pow(MAX_MAGNITUDE) || (size != 0 && size < ten.pow(-MAX_MAGNITUDE)) {
            let message =
                format!("`{name}` must lie between 1e-{MAX_MAGNITUDE} and 1e{MAX_MAGNITUDE} in size");
            return Err(node.error(message).into());
        }
        if self.admits(&number) {
            return Ok(number);
        }
        let error = node.error(format!("`{name}` must be {}, not {}", self.range(), self.text(&number)));
        let percentage = matches!(self, Self::Probability | Self::Reliability) && number > 1 && number <= 100;
        Err(if percentage { error.with_hint("a percentage needs its sign, as in \"80%\"") } else { error }
            .into())
    }
}

/// A parameter's value: whole if it has a finite decimal, which a minute in hours does not.
pub fn input_text(number: &Rational) -> String {
    depm_num::decimal_text(number).unwrap_or_else(|| rounded_text(number, 12))
}

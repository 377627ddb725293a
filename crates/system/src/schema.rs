//! What a row of the attribute table says, and the check of a value against it.

use std::marker::PhantomData;

use depm_num::{Duration, exact_text, parse_decimal};
use depm_source::{Diagnostic, Excerpt, Result};
use rug::Rational;

use crate::names::tidy;
use crate::value::{Value, ValueKind, ValueType};

/// What a stereotype can be applied to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Owner {
    /// Its values hold for each part of that type.
    Block,
    Part,
    Port,
    /// A connector or an item flow.
    Flow,
    Failure,
}

/// A stereotype of the UDP profile.
#[derive(Debug, PartialEq, Eq)]
pub struct Stereotype {
    pub name: &'static str,
    /// The stereotypes that specialise it and add nothing.
    pub specials: &'static [&'static str],
    pub owners: &'static [Owner],
}

/// The values that are allowed. The bounds of a duration are in seconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Range {
    Any,
    AtLeast(u32),
    Above(u32),
    /// With both ends.
    Between(u32, u32),
    /// For a name, in any letter case.
    OneOf(&'static [&'static str]),
}

/// When a value changes a result, so that it is worth a warning where it is not used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    Always,
    UnlessZero,
    Never,
}

/// When `inspect` and `convert` give an attribute a column.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shown {
    Always,
    /// After the others, so that the output for a model that does not use it stays as it is.
    WhereGiven,
}

/// A row of the attribute table.
#[derive(Debug)]
pub struct Spec {
    /// Its name in the profile.
    pub tag: &'static str,
    pub stereotypes: &'static [&'static Stereotype],
    /// What applying one of the stereotypes says where the tag is left out.
    pub implied: Option<&'static str>,
    pub kind: ValueKind,
    pub range: Range,
    pub effect: Effect,
    /// Its name in CSV and JSON.
    pub column: &'static str,
    /// What a parts table may head it, `column` too: in lower case, with no spaces, marks or unit.
    pub headings: &'static [&'static str],
    /// Its heading in text and in reports.
    pub label: &'static str,
    /// One word, as in `origin_of_rate`.
    pub short: &'static str,
    pub shown: Shown,
    /// How an error starts that a value is out of range, and its hint.
    pub subject: &'static str,
    pub fix: &'static str,
}

/// Each row is a static of its own.
impl PartialEq for Spec {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

/// A row of the attribute table whose values code gets as a `T`.
pub struct Attribute<T> {
    pub spec: Spec,
    value: PhantomData<fn() -> T>,
}

impl<T: ValueType> Attribute<T> {
    /// A row whose kind does not fit `T` does not compile.
    pub(crate) const fn new(spec: Spec) -> Self {
        let mut index = 0;
        while T::KINDS[index] as u8 != spec.kind as u8 {
            index += 1;
            assert!(index < T::KINDS.len(), "an attribute's kind fits its type");
        }
        Self { spec, value: PhantomData }
    }
}

impl<T> std::ops::Deref for Attribute<T> {
    type Target = Spec;

    fn deref(&self) -> &Spec {
        &self.spec
    }
}

impl Spec {
    pub fn is_on(&self, owner: Owner) -> bool {
        self.stereotypes.iter().any(|stereotype| stereotype.owners.contains(&owner))
    }

    /// Reads a value as a model writes it: a name, a number in the kind's unit, or a duration with its own.
    pub fn parse(&self, text: &Excerpt) -> Result<Value> {
        let error = |message: String| Diagnostic::error(message).at(&text.whole_span());
        let checked = match self.kind {
            ValueKind::Name => self.name(&tidy(text.text())),
            ValueKind::Duration => {
                let duration = text.text().parse::<Duration>().map_err(|cause| error(cause.to_string()))?;
                self.number(duration.seconds().clone())
            }
            _ => self.number(parse_decimal(text.text()).map_err(|cause| error(cause.to_string()))?),
        };
        Ok(checked.map_err(|message| error(message).with_hint(self.fix))?)
    }

    /// The value of a number in the kind's unit, or in seconds; or what is wrong with it.
    pub(crate) fn number(&self, number: Rational) -> std::result::Result<Value, String> {
        let is_count = self.kind == ValueKind::Count;
        // Neither a count nor a duration can hold a negative number.
        let is_unsigned = is_count || self.kind == ValueKind::Duration;
        let range = if is_unsigned && self.range == Range::Any { Range::AtLeast(0) } else { self.range };
        let is_in_range = match range {
            Range::AtLeast(least) => number >= least,
            Range::Above(bound) => number > bound,
            Range::Between(least, most) => number >= least && number <= most,
            Range::Any | Range::OneOf(_) => true,
        };
        if is_in_range && (!is_count || number.is_integer()) {
            return Ok(match self.kind {
                // A count too large for the machine is more than any model has.
                ValueKind::Count => Value::Count(number.numer().to_usize().unwrap_or(usize::MAX)),
                ValueKind::Duration => Value::Duration(Duration::from_seconds(number)),
                _ => Value::Number(number),
            });
        }
        let unit = if self.kind == ValueKind::Duration { " s" } else { "" };
        let not = if is_count { "not a whole number" } else { "not" };
        let fault = match range {
            Range::AtLeast(0) if !is_count => "negative".to_owned(),
            Range::AtLeast(least) => format!("{not} from {least}{unit} up"),
            Range::Above(bound) => format!("{not} above {bound}{unit}"),
            Range::Between(least, most) => format!("{not} from {least} to {most}{unit}"),
            Range::Any | Range::OneOf(_) => not.to_owned(),
        };
        Err(format!("{} {}{unit} is {fault}", self.subject, exact_text(&number)))
    }

    /// The value of a name, or what is wrong with it.
    pub(crate) fn name(&self, name: &str) -> std::result::Result<Value, String> {
        let Range::OneOf(words) = self.range else { return Ok(Value::Name(name.to_owned())) };
        let word = words.iter().find(|word| word.eq_ignore_ascii_case(name));
        word.map(|&word| Value::Name(word.to_owned()))
            .ok_or_else(|| format!("{} `{name}` is none of {}", self.subject, words.join(", ")))
    }
}

#[cfg(test)]
mod tests {
    use depm_source::Source;

    use super::*;

    fn parsed(kind: ValueKind, range: Range, text: &str) -> String {
        let spec = Spec {
            tag: "x",
            stereotypes: &[],
            implied: None,
            kind,
            range,
            effect: Effect::Always,
            column: "x",
            headings: &[],
            label: "X",
            short: "x",
            shown: Shown::WhereGiven,
            subject: "x",
            fix: "",
        };
        let value = spec.parse(&Excerpt::whole(&Source::new("text", text)));
        value.map_or_else(|errors| errors[0].message.clone(), |value| value.to_string())
    }

    #[test]
    fn each_range_has_its_ends() {
        let severities = Range::OneOf(&["major", "minor"]);
        for (kind, range, text, expected) in [
            (ValueKind::Number, Range::AtLeast(1), "1", "1"),
            (ValueKind::Number, Range::AtLeast(1), "0.5", "x 0.5 is not from 1 up"),
            (ValueKind::Share, Range::Between(0, 1), "1", "1"),
            (ValueKind::Share, Range::Between(0, 1), "-0.1", "x -0.1 is not from 0 to 1"),
            (ValueKind::Duration, Range::Above(0), "1.5h", "90 min"),
            (ValueKind::Duration, Range::Above(0), "0h", "x 0 s is not above 0 s"),
            (ValueKind::Count, Range::AtLeast(0), "1.5", "x 1.5 is not a whole number from 0 up"),
            (ValueKind::Count, Range::Any, "-1", "x -1 is not a whole number from 0 up"),
            (ValueKind::Name, severities, " Major", "major"),
            (ValueKind::Name, severities, "mayor", "x `mayor` is none of major, minor"),
        ] {
            assert_eq!(parsed(kind, range, text), expected);
        }
    }
}

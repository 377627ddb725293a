//! The answers as JSON and CSV.

use depm_analysis::Checked;
use depm_check::{Answer, Outcome, Report};
use depm_num::Printed;
use serde::Serialize;
use serde_json::{Map, Value};

use crate::format::json;
use crate::row::csv;

#[derive(Serialize)]
struct Document<'a> {
    #[serde(rename = "type")]
    kind: &'static str,
    states: usize,
    transitions: usize,
    results: Vec<Row<'a>>,
}

#[derive(Default, Serialize)]
struct Row<'a> {
    property: &'a str,
    name: Option<&'a str>,
    constants: Map<String, Value>,
    states: usize,
    #[serde(flatten)]
    answer: Fields,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    listing: Vec<Listed<'a>>,
}

#[derive(Serialize)]
struct Listed<'a> {
    state: &'a str,
    #[serde(flatten)]
    answer: Fields,
}

#[derive(Default, Serialize)]
pub(super) struct Fields {
    pub value: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    lower: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    upper: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    digits: Option<u32>,
}

impl Fields {
    /// A range, and a number whose bounds support no digit, read `[a, b]`.
    pub(super) fn of(answer: &Answer, digits: u32) -> Self {
        let word = |value: String| Fields { value, ..Fields::default() };
        let number = |value, lower, upper, digits| Fields {
            value,
            lower: Some(lower),
            upper: Some(upper),
            digits: Some(digits),
        };
        match answer {
            Answer::Truth(truth) => word(truth.to_string()),
            Answer::Undecided => word("undecided".to_owned()),
            Answer::Integer(it) => number(it.to_string(), it.to_string(), it.to_string(), digits),
            Answer::Number(value) => {
                let printed = value.print(digits);
                let Printed { lower, upper, digits, .. } = printed.clone();
                number(printed.to_string(), lower, upper, digits)
            }
            Answer::Range(least, greatest) => {
                let (least, greatest) = (least.print(digits), greatest.print(digits));
                number(
                    format!("[{least}, {greatest}]"),
                    least.lower,
                    greatest.upper,
                    least.digits.min(greatest.digits),
                )
            }
        }
    }
}

fn row(outcome: &Outcome, digits: u32) -> Row<'_> {
    let listing =
        outcome.listing.iter().map(|(state, answer)| Listed { state, answer: Fields::of(answer, digits) });
    Row {
        property: &outcome.property,
        name: outcome.name.as_deref(),
        constants: outcome
            .constants
            .iter()
            .map(|(name, value)| (name.to_string(), value.to_string().into()))
            .collect(),
        states: outcome.states,
        answer: Fields::of(&outcome.answer, digits),
        listing: listing.collect(),
    }
}

pub(super) fn to_json(Checked { kind, options, report }: &Checked) -> String {
    let Report { states, transitions, results } = report;
    let results = results.iter().map(|outcome| row(outcome, options.digits)).collect();
    json(&Document { kind: kind.keyword(), states: *states, transitions: *transitions, results })
}

pub(super) fn to_csv(Checked { options, report, .. }: &Checked) -> String {
    let blank = Row {
        constants: options.constants.iter().map(|it| (it.name.to_string(), Value::Null)).collect(),
        answer: Fields::of(&Answer::Integer(0), options.digits),
        ..Row::default()
    };
    csv(&blank, report.results.iter().map(|outcome| row(outcome, options.digits)))
}

//! The answers as text, CSV and JSON.

use depm_check::{Answer, Options, Outcome, Report};
use depm_lang::prism::ModelKind;
use depm_num::Printed;
use depm_render::{Column, Table};
use serde::Serialize;
use serde_json::{Map, Value};

use crate::output;

pub(super) struct Results<'a> {
    pub report: &'a Report,
    pub kind: ModelKind,
    pub options: &'a Options,
}

#[derive(Serialize)]
struct Document<'a> {
    #[serde(rename = "type")]
    kind: &'static str,
    states: usize,
    transitions: usize,
    results: Vec<Row<'a>>,
}

#[derive(Serialize)]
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
struct Fields {
    value: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    lower: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    upper: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    digits: Option<u32>,
}

impl Results<'_> {
    /// A range, and a number whose bounds support no digit, read `[a, b]`.
    fn fields(&self, answer: &Answer) -> Fields {
        let word = |value: String| Fields { value, ..Fields::default() };
        let number = |value, lower, upper, digits| Fields {
            value,
            lower: Some(lower),
            upper: Some(upper),
            digits: Some(digits),
        };
        let digits = self.options.digits;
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

    /// The places of the constants that take several values.
    pub(super) fn swept(&self) -> Vec<usize> {
        let constants = self.options.constants.iter().enumerate();
        constants.filter(|(_, setting)| setting.values.len() > 1).map(|(place, _)| place).collect()
    }

    pub(super) fn size(&self) -> String {
        let Report { states, transitions, results } = self.report;
        let at_most = if results.iter().any(|it| it.states != *states) { "up to " } else { "" };
        let counted =
            |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        format!(
            "{} with {at_most}{} and {}",
            self.kind.keyword(),
            counted(*states, "state"),
            counted(*transitions, "transition")
        )
    }

    pub(super) fn table<'a>(
        &self,
        outcomes: impl IntoIterator<Item = &'a Outcome>,
        with_property: bool,
    ) -> Table {
        let swept = self.swept();
        let constants = swept.iter().map(|&place| Column::number(&*self.options.constants[place].name));
        let columns = ["Name", "Property"].map(Column::text).into_iter().chain(constants);
        let mut table = Table::new(columns.chain([Column::text("State"), Column::number("Value")]));
        for outcome in outcomes {
            let titles = [outcome.name.as_deref().unwrap_or_default(), &outcome.property];
            let titles = titles.map(|it| if with_property { it.to_owned() } else { String::new() });
            let listed = outcome.listing.iter().map(|(state, answer)| (state.as_str(), answer));
            for (state, answer) in std::iter::once(("", &outcome.answer)).chain(listed) {
                let constants = swept.iter().map(|&place| outcome.constants[place].1.to_string());
                table.push(
                    titles
                        .iter()
                        .cloned()
                        .chain(constants)
                        .chain([state.to_owned(), self.fields(answer).value]),
                );
            }
        }
        table.without_empty_columns()
    }

    /// For each property, its outcomes.
    pub(super) fn by_property(&self) -> Vec<Vec<&Outcome>> {
        let combinations: usize = self.options.constants.iter().map(|setting| setting.values.len()).product();
        let (results, count) = (&self.report.results, self.report.results.len() / combinations);
        (0..count).map(|property| results[property..].iter().step_by(count).collect()).collect()
    }

    pub(super) fn text(&self) -> String {
        let table = self.table(self.by_property().into_iter().flatten(), true);
        format!(
            "{}\n{}",
            self.size(),
            if table.is_empty() { String::new() } else { format!("\n{}", table.to_text()) }
        )
    }

    pub(super) fn csv(&self) -> String {
        const FIXED: [&str; 7] = ["property", "name", "states", "value", "lower", "upper", "digits"];
        // A constant may be called `value` too.
        let heading =
            |name: &str| if FIXED.contains(&name) { format!("const {name}") } else { name.to_owned() };
        let constants = self.options.constants.iter().map(|setting| Column::number(heading(&setting.name)));
        let columns = FIXED[..2].iter().map(|&it| Column::text(it)).chain(constants);
        let mut table = Table::new(columns.chain(FIXED[2..].iter().map(|&it| Column::number(it))));
        for outcome in &self.report.results {
            let Fields { value, lower, upper, digits } = self.fields(&outcome.answer);
            let titles = [outcome.property.clone(), outcome.name.as_deref().unwrap_or_default().to_owned()];
            let constants = outcome.constants.iter().map(|(_, value)| value.to_string());
            let numbers = [
                Some(outcome.states.to_string()),
                Some(value),
                lower,
                upper,
                digits.map(|it| it.to_string()),
            ];
            table.push(titles.into_iter().chain(constants).chain(numbers.map(Option::unwrap_or_default)));
        }
        table.to_csv()
    }

    pub(super) fn json(&self) -> String {
        let Report { states, transitions, results } = self.report;
        let rows = results.iter().map(|outcome| Row {
            property: &outcome.property,
            name: outcome.name.as_deref(),
            constants: outcome
                .constants
                .iter()
                .map(|(name, value)| (name.to_string(), value.to_string().into()))
                .collect(),
            states: outcome.states,
            answer: self.fields(&outcome.answer),
            listing: outcome
                .listing
                .iter()
                .map(|(state, answer)| Listed { state, answer: self.fields(answer) })
                .collect(),
        });
        output::json(&Document {
            kind: self.kind.keyword(),
            states: *states,
            transitions: *transitions,
            results: rows.collect(),
        })
    }
}

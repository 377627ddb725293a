//! What the rows of results about a failure have in common, in JSON, CSV and text.

use depm_analysis::HorizonOrigin;
use depm_model::Failure;
use depm_num::{Interval, Printed, exact_text};
use depm_render::{Column, Table};
use depm_solve::Horizon;
use depm_source::{Diagnostic, Diagnostics};
use serde::Serialize;
use serde_json::Value;

/// A failure at one horizon.
pub(crate) struct Case<'a> {
    pub failure: &'a Failure,
    pub horizon: Horizon,
    pub origin: HorizonOrigin,
}

impl Case<'_> {
    pub(crate) fn heading(&self) -> String {
        let name = self.failure.name.replace(char::is_control, " ");
        format!("{name} within {}", horizon_text(&self.horizon, self.origin))
    }

    pub(crate) fn fields(&self) -> When {
        When::new(Some((&self.horizon, self.origin)))
    }
}

pub(crate) fn horizon_text(horizon: &Horizon, origin: HorizonOrigin) -> String {
    match origin {
        HorizonOrigin::Argument => horizon.to_string(),
        HorizonOrigin::MissionTime => format!("{horizon} (mission time)"),
        HorizonOrigin::Default => format!("{horizon} (default)"),
    }
}

/// A horizon is a time in seconds or a number of steps; the other field is null.
#[derive(Clone, Default, Serialize)]
pub(crate) struct When {
    time: Option<String>,
    steps: Option<String>,
    horizon_from: Option<&'static str>,
}

impl When {
    pub(crate) fn new(horizon: Option<(&Horizon, HorizonOrigin)>) -> Self {
        let Some((horizon, origin)) = horizon else { return Self::default() };
        let horizon_from = Some(match origin {
            HorizonOrigin::Argument => "argument",
            HorizonOrigin::MissionTime => "mission-time",
            HorizonOrigin::Default => "default",
        });
        match horizon {
            Horizon::Time(time) => Self { time: Some(exact_text(time.seconds())), steps: None, horizon_from },
            Horizon::Steps(steps) => Self { time: None, steps: Some(steps.to_string()), horizon_from },
        }
    }
}

#[derive(Clone, Serialize)]
pub(crate) struct Bounded {
    value: String,
    lower: String,
    upper: String,
    digits: u32,
}

impl From<Printed> for Bounded {
    fn from(Printed { value, lower, upper, digits }: Printed) -> Self {
        Self { value, lower, upper, digits }
    }
}

/// Prints values, and remembers those that have fewer digits than were asked for.
pub(crate) struct Printer {
    digits: u32,
    short: usize,
    fewest: u32,
}

impl Printer {
    pub(crate) fn new(digits: u32) -> Self {
        Self { digits, short: 0, fewest: digits }
    }

    pub(crate) fn print(&mut self, value: &Interval) -> Printed {
        let printed = value.print(self.digits);
        self.short += usize::from(printed.digits < self.digits);
        self.fewest = self.fewest.min(printed.digits);
        printed
    }

    pub(crate) fn shortfall(&self) -> Diagnostics {
        let Self { digits, short, fewest } = *self;
        let message = match short {
            0 => return Diagnostics::new(),
            1 => format!("the bounds of one value support {fewest} of the {digits} digits asked for"),
            _ => format!("the bounds of {short} values support fewer than {digits} digits, down to {fewest}"),
        };
        Diagnostic::warning(message)
            .with_hint(
                "only supported digits are printed; a larger --max-states and --max-memory may give more",
            )
            .into()
    }
}

/// The JSON rows as CSV: a column for each of `fields`, with lists joined by ` & `.
pub(crate) fn csv(fields: &[&str], rows: &[impl Serialize]) -> String {
    // A number column leaves numbers alone and guards any other text, so it serves for every field but names.
    let column = |field: &&str| {
        if ["failure", "name", "parts"].contains(field) {
            Column::text(*field)
        } else {
            Column::number(*field)
        }
    };
    let mut table = Table::new(fields.iter().map(column));
    for row in rows {
        let row = serde_json::to_value(row).expect("results are plain data");
        table.push(fields.iter().map(|field| cell(&row[field])));
    }
    table.to_csv()
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(cell).collect::<Vec<_>>().join(" & "),
        other => other.to_string(),
    }
}

//! A row of results is one serialisable type. Its fields are those of the JSON, and the columns of the CSV.

use depm_analysis::{Case, Horizon, HorizonOrigin};
use depm_num::{Printed, exact_text};
use depm_render::{Column, Table};
use serde::Serialize;
use serde_json::Value;

/// Fields that hold a user's names and text. They stand first in CSV, and are never taken for numbers.
const NAMING: [&str; 4] = ["failure", "parts", "property", "name"];
/// Fields that a released CSV lacked. They stand last, in this order, so that no column moves.
const APPENDED: [&str; 1] = ["horizon_from"];

/// A horizon is a time in seconds or a number of steps; the other field is null.
#[derive(Clone, Default, Serialize)]
pub(crate) struct When {
    time: Option<String>,
    steps: Option<String>,
    horizon_from: Option<&'static str>,
}

impl When {
    pub(crate) fn of(case: &Case<'_>) -> Self {
        Self::new(Some((&case.horizon, case.origin)))
    }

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

#[derive(Clone, Default, Serialize)]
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

/// A column for each field that `blank` has, so that there are headings even with no rows. A field that is an
/// object gives a column for each of its own, and lists are joined by ` & `.
pub(crate) fn csv<Row: Serialize>(blank: &Row, rows: impl IntoIterator<Item = Row>) -> String {
    let fields = |row: &Row| serde_json::to_value(row).expect("results are plain data");
    let blank = fields(blank);
    let mut columns: Vec<(&str, Option<&str>)> = Vec::new();
    for (field, value) in blank.as_object().into_iter().flatten() {
        match value {
            Value::Object(inner) => {
                columns.extend(inner.keys().map(|key| (field.as_str(), Some(key.as_str()))))
            }
            _ => columns.push((field, None)),
        }
    }
    columns.sort_by_key(|(field, _)| (!NAMING.contains(field), APPENDED.iter().position(|it| it == field)));
    let mut table = Table::new(columns.iter().map(|column| match *column {
        // A constant may be called `value` too.
        (_, Some(key)) if columns.contains(&(key, None)) => Column::number(format!("const {key}")),
        (field, None) if NAMING.contains(&field) => Column::text(field),
        // A number column leaves numbers alone, and guards any other text.
        (field, key) => Column::number(key.unwrap_or(field)),
    }));
    for row in rows {
        let row = fields(&row);
        table.push(columns.iter().map(|&(field, key)| cell(key.map_or(&row[field], |key| &row[field][key]))));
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

//! Each failure's measures, and whether it meets its requirement.

use depm_analysis::{Measure, Measures, Standing, Verdict};
use depm_num::exact_text;
use depm_render::{Column, Table};
use serde::Serialize;

use crate::format::{Format, Output, json};
use crate::printer::Printer;
use crate::row::{Bounded, When, csv};
use crate::words::{horizon_text, standing_text};

#[derive(Default, Serialize)]
struct Row<'a> {
    failure: &'a str,
    metric: &'static str,
    #[serde(flatten)]
    when: When,
    #[serde(flatten)]
    value: Bounded,
    engine: &'static str,
    #[serde(flatten)]
    requirement: Option<Requirement>,
}

#[derive(Default, Serialize)]
struct Requirement {
    max_probability: String,
    met: &'static str,
}

#[derive(Serialize)]
struct Rows<'a> {
    results: Vec<Row<'a>>,
    requirements: Vec<Row<'a>>,
}

pub fn measures(found: &Measures<'_>, format: Format, digits: u32) -> Output {
    let mut printer = Printer::new(digits);
    let text = match format {
        Format::Text => {
            let tables =
                [value_table(&found.values, &mut printer), verdict_table(&found.verdicts, &mut printer)];
            let tables = tables.into_iter().filter(|table| !table.is_empty());
            tables.map(|table| table.without_empty_columns().to_text()).collect::<Vec<_>>().join("\n")
        }
        Format::Json => json(&rows(found, &mut printer)),
        Format::Csv => {
            let Rows { results, requirements } = rows(found, &mut printer);
            let blank = Row { requirement: Some(Requirement::default()), ..Row::default() };
            csv(&blank, results.into_iter().chain(requirements))
        }
    };
    printer.output(text, &found.notes)
}

fn failure_name<'a>(measure: &Measure<'a>) -> &'a str {
    measure.failure.map_or("", |failure| &failure.name)
}

fn rows<'a>(found: &Measures<'a>, printer: &mut Printer) -> Rows<'a> {
    let results = found.values.iter().map(|measure| Row {
        failure: failure_name(measure),
        metric: measure.metric.name(),
        when: When::new(measure.horizon.as_ref().map(|(horizon, origin)| (horizon, *origin))),
        value: printer.print(&measure.value).into(),
        engine: measure.engine.name(),
        requirement: None,
    });
    let results = results.collect();
    let requirements = found.verdicts.iter().map(|verdict| Row {
        failure: &verdict.case.failure.name,
        metric: "requirement",
        when: When::of(&verdict.case),
        value: printer.print(&verdict.probability).into(),
        engine: verdict.engine.name(),
        requirement: Some(Requirement {
            max_probability: exact_text(verdict.limit),
            met: match verdict.standing {
                Standing::Met => "true",
                Standing::NotMet => "false",
                Standing::Undecided => "undecided",
            },
        }),
    });
    Rows { results, requirements: requirements.collect() }
}

fn value_table(values: &[Measure<'_>], printer: &mut Printer) -> Table {
    let (text, number) = (Column::text, Column::number);
    let mut table =
        Table::new([text("Failure"), text("Metric"), text("Horizon"), number("Value"), text("Engine")]);
    for measure @ Measure { metric, horizon, value, engine, .. } in values {
        table.push([
            failure_name(measure).to_owned(),
            format!("{}{}", metric.name(), if metric.is_time() { " (s)" } else { "" }),
            horizon.as_ref().map(|(horizon, origin)| horizon_text(horizon, *origin)).unwrap_or_default(),
            printer.print(value).to_string(),
            engine.name().to_owned(),
        ]);
    }
    table
}

fn verdict_table(verdicts: &[Verdict<'_>], printer: &mut Printer) -> Table {
    let (text, number) = (Column::text, Column::number);
    let mut table = Table::new([
        text("Requirement"),
        text("Horizon"),
        number("Probability"),
        number("At most"),
        text("Verdict"),
    ]);
    for Verdict { case, limit, probability, standing, .. } in verdicts {
        table.push([
            &case.failure.name,
            &horizon_text(&case.horizon, case.origin),
            &printer.print(probability).to_string(),
            &exact_text(limit),
            standing_text(*standing),
        ]);
    }
    table
}

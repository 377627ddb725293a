//! What was read from a DEPM, and all that is wrong with it.

use depm_model::{DatumId, Depm, Element, Level};
use depm_num::exact_text;
use depm_render::{Column, Table};
use depm_source::{Diagnostic, Diagnostics, Severity};
use serde_json::{Value, json};

use crate::format::{Format, json};

const TOP: &str = "(top)";

pub fn depm(depm: &Depm, problems: &Diagnostics, format: Format) -> String {
    let mut problems: Vec<&Diagnostic> = problems.grouped().into_iter().flatten().collect();
    problems.sort_by_key(|problem| problem.span.range().start);
    let levels = depm.depth_first();
    match format {
        Format::Csv => elements(&levels).to_csv(),
        Format::Json => {
            let mut summary = depm.to_json();
            summary["problems"] = problems.into_iter().map(problem_json).collect();
            json(&summary)
        }
        Format::Text => {
            let sections = [
                ("Levels", overview(&levels)),
                ("Elements of the top level", elements(&levels[..1])),
                ("Data of the top level", data(depm.top())),
                ("Failures", failures(depm.top())),
                ("Problems", problem_table(&problems)),
            ];
            let section = |(title, table): (&str, Table)| {
                if table.is_empty() {
                    format!("{title}: none\n")
                } else {
                    format!("{title}\n\n{}", table.without_empty_columns().to_text())
                }
            };
            sections.map(section).join("\n")
        }
    }
}

fn level_name(host: Option<&Element>) -> String {
    host.map_or(TOP, |host| &host.name).to_owned()
}

fn overview(levels: &[(Option<&Element>, &Level)]) -> Table {
    let (text, number) = (Column::text, Column::number);
    let mut table = Table::new([
        text("Level"),
        number("Repetitions"),
        number("Elements"),
        number("Data"),
        text("Starts with"),
    ]);
    for &(host, level) in levels {
        table.push([
            level_name(host),
            host.map(|host| host.repetitions.to_string()).unwrap_or_default(),
            level.elements.len().to_string(),
            level.data.len().to_string(),
            level.elements.get(level.initial.index()).map(|it| it.name.to_string()).unwrap_or_default(),
        ]);
    }
    table
}

fn elements(levels: &[(Option<&Element>, &Level)]) -> Table {
    let (text, number) = (Column::text, Column::number);
    let columns = [
        text("Level"),
        text("Element"),
        number("Time (s)"),
        number("Repetitions"),
        text("Inputs"),
        text("Outputs"),
        text("Next"),
    ];
    let mut table = Table::new(columns);
    for &(host, level) in levels {
        let names =
            |data: &[DatumId]| data.iter().map(|&id| &*level.datum(id).name).collect::<Vec<_>>().join(", ");
        for element in &level.elements {
            table.push([
                level_name(host),
                element.name.to_string(),
                if element.sub_model.is_some() { "sub-model".to_owned() } else { exact_text(&element.time) },
                element.repetitions.to_string(),
                names(&element.inputs),
                names(&element.outputs),
                element.successors.iter().map(|&id| &*level.element(id).name).collect::<Vec<_>>().join(", "),
            ]);
        }
    }
    table
}

fn data(level: &Level) -> Table {
    let mut table = Table::new(["Datum", "Values", "Initial"].map(Column::text));
    for datum in &level.data {
        table.push([datum.name.to_string(), datum.listed_values(), datum.initial_value().to_string()]);
    }
    table
}

fn failures(level: &Level) -> Table {
    let mut table = Table::new(["Failure", "Condition", "At most", "Within"].map(Column::text));
    for failure in &level.failures {
        table.push([
            failure.name.clone(),
            failure.condition.to_string(),
            failure.max_probability.as_ref().map(exact_text).unwrap_or_default(),
            failure.mission_time.as_ref().map(ToString::to_string).unwrap_or_default(),
        ]);
    }
    table
}

fn severity(problem: &Diagnostic) -> &'static str {
    match problem.severity {
        Severity::Note => "note",
        Severity::Warning => "warning",
        Severity::Limit | Severity::Error => "error",
    }
}

fn problem_table(problems: &[&Diagnostic]) -> Table {
    let mut table = Table::new([Column::number("Line"), Column::text("Severity"), Column::text("Problem")]);
    for problem in problems {
        let line = problem.span.line_and_column().map(|(line, _)| line.to_string()).unwrap_or_default();
        table.push([line, severity(problem).to_owned(), problem.message.clone()]);
    }
    table
}

fn problem_json(problem: &Diagnostic) -> Value {
    let (line, column) = problem.span.line_and_column().unzip();
    json!({ "severity": severity(problem), "line": line, "column": column, "message": problem.message, "hints": problem.hints })
}

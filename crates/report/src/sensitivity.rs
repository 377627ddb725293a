//! A failure's probability when one class of parts, or one part, has another rate.

use depm_analysis::{ByCase, Grouping, Sensitivity};
use depm_num::exact_text;
use depm_render::{Column, Table};
use serde::Serialize;

use crate::format::{Format, Output, json_results};
use crate::printer::Printer;
use crate::row::{Bounded, When, csv};
use crate::words::heading;

#[derive(Default, Serialize)]
struct Row<'a> {
    failure: &'a str,
    name: &'a str,
    factor: String,
    #[serde(flatten)]
    when: When,
    #[serde(flatten)]
    value: Bounded,
    ratio: String,
    base: String,
    engine: &'static str,
}

pub fn sensitivity(found: &ByCase<'_, Sensitivity>, format: Format, digits: u32) -> Output {
    let mut printer = Printer::new(digits);
    let text = match format {
        Format::Text => {
            let texts = found.results.iter().map(|(case, found)| {
                let (base, engine) = (printer.print(&found.base), found.engine.name());
                let table = table(found, &mut printer).to_text();
                format!("{}: {base} with the rates as given ({engine} engine)\n\n{table}", heading(case))
            });
            texts.collect::<Vec<_>>().join("\n")
        }
        Format::Json => json_results(&rows(found, &mut printer)),
        Format::Csv => csv(&Row::default(), rows(found, &mut printer)),
    };
    printer.output(text, &found.notes)
}

fn rows<'a>(found: &'a ByCase<'_, Sensitivity>, printer: &mut Printer) -> Vec<Row<'a>> {
    let mut rows = Vec::new();
    for (case, found) in &found.results {
        let base = printer.print(&found.base).value;
        rows.extend(found.changes.iter().map(|change| Row {
            failure: &case.failure.name,
            name: &change.name,
            factor: exact_text(&change.factor),
            when: When::of(case),
            value: printer.print(&change.probability).into(),
            ratio: printer.print(&change.ratio).value,
            base: base.clone(),
            engine: found.engine.name(),
        }));
    }
    rows
}

pub(crate) fn table(sensitivity: &Sensitivity, printer: &mut Printer) -> Table {
    let by_class = sensitivity.grouping == Grouping::Class;
    let numbers = ["Parts", "Factor", "Probability", "Ratio"].map(Column::number);
    let mut table =
        Table::new([Column::text(if by_class { "Class" } else { "Part" })].into_iter().chain(numbers));
    for change in &sensitivity.changes {
        table.push([
            change.name.clone(),
            if by_class { change.parts.to_string() } else { String::new() },
            exact_text(&change.factor),
            printer.print(&change.probability).to_string(),
            printer.print(&change.ratio).to_string(),
        ]);
    }
    table.without_empty_columns()
}

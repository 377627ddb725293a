//! The smallest sets of faults that cause a failure.

use depm_analysis::{ByCase, Case, CutSets};
use depm_render::{Column, Table};
use serde::Serialize;

use crate::format::{Format, Output, json};
use crate::printer::Printer;
use crate::row::{Bounded, When, csv};
use crate::words::heading;

#[derive(Default, Serialize)]
struct Rows<'a> {
    results: Vec<Row<'a>>,
    counts: Vec<Count<'a>>,
}

#[derive(Default, Serialize)]
struct Row<'a> {
    failure: &'a str,
    order: usize,
    single_point: &'static str,
    parts: &'a [String],
    #[serde(flatten)]
    when: When,
    #[serde(flatten)]
    value: Bounded,
}

#[derive(Serialize)]
struct Count<'a> {
    failure: &'a str,
    order: u32,
    /// A string, since it may have more digits than a double.
    count: String,
}

pub fn cut_sets(found: &ByCase<'_, CutSets>, format: Format, digits: u32) -> Output {
    let mut printer = Printer::new(digits);
    let text = match format {
        Format::Text => found
            .results
            .iter()
            .map(|(case, sets)| text(case, sets, &mut printer))
            .collect::<Vec<_>>()
            .join("\n"),
        Format::Json => json(&rows(found, &mut printer)),
        Format::Csv => csv(&Row::default(), rows(found, &mut printer).results),
    };
    printer.output(text, &found.notes)
}

fn rows<'a>(found: &'a ByCase<'_, CutSets>, printer: &mut Printer) -> Rows<'a> {
    let mut rows = Rows::default();
    for (case, sets) in &found.results {
        let failure = case.failure.name.as_str();
        if rows.counts.last().is_none_or(|last| last.failure != failure) {
            let counts = sets.count_by_order.iter();
            rows.counts.extend(counts.map(|(order, count)| Count {
                failure,
                order: *order,
                count: count.to_string(),
            }));
        }
        rows.results.extend(sets.likeliest.iter().map(|set| Row {
            failure,
            order: set.parts.len(),
            single_point: if set.parts.len() == 1 { "true" } else { "false" },
            parts: &set.parts,
            when: When::of(case),
            value: printer.print(&set.probability).into(),
        }));
    }
    rows
}

fn text(case: &Case<'_>, sets: &CutSets, printer: &mut Printer) -> String {
    let (total, within) = (sets.count(), sets.max_order.map(|order| format!(" up to order {order}")));
    let plural = if total == 1 { "" } else { "s" };
    let heading =
        format!("{}: {total} minimal cut set{plural}{}\n", heading(case), within.unwrap_or_default());
    let tables = [table(sets, printer), count_table(sets)];
    tables.iter().filter(|it| !it.is_empty()).fold(heading, |text, table| text + "\n" + &table.to_text())
}

pub(crate) fn table(sets: &CutSets, printer: &mut Printer) -> Table {
    let mut table = Table::new([
        Column::number("Probability"),
        Column::number("Order"),
        Column::text("Parts"),
        Column::text("Note"),
    ]);
    for set in &sets.likeliest {
        let note = if set.parts.len() == 1 { "single point of failure" } else { "" };
        table.push([
            printer.print(&set.probability).to_string(),
            set.parts.len().to_string(),
            set.parts.join(" & "),
            note.to_owned(),
        ]);
    }
    table.without_empty_columns()
}

pub(crate) fn count_table(sets: &CutSets) -> Table {
    let mut table = Table::new(["Order", "Minimal cut sets"].map(Column::number));
    sets.count_by_order.iter().for_each(|(order, count)| table.push([order.to_string(), count.to_string()]));
    table
}

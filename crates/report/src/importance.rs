//! How much each part matters to a failure.

use depm_analysis::{ByCase, Importance};
use depm_num::Printed;
use depm_render::{Column, Table};
use serde::Serialize;

use crate::format::{Format, Output, json_results};
use crate::printer::Printer;
use crate::row::{When, csv};
use crate::words::heading;

#[derive(Default, Serialize)]
struct Row<'a> {
    failure: &'a str,
    name: &'a str,
    #[serde(flatten)]
    when: When,
    birnbaum: String,
    criticality: String,
    fussell_vesely: String,
    raw: String,
    rrw: String,
    /// The fewest that any of the measures has.
    digits: u32,
}

pub fn importance(found: &ByCase<'_, Vec<(String, Importance)>>, format: Format, digits: u32) -> Output {
    let mut printer = Printer::new(digits);
    let text = match format {
        Format::Text => {
            let texts = found.results.iter().map(|(case, parts)| {
                format!("{}\n\n{}", heading(case), table(parts, &mut printer).to_text())
            });
            texts.collect::<Vec<_>>().join("\n")
        }
        Format::Json => json_results(&rows(found, &mut printer)),
        Format::Csv => csv(&Row::default(), rows(found, &mut printer)),
    };
    printer.output(text, &found.notes)
}

fn rows<'a>(found: &'a ByCase<'_, Vec<(String, Importance)>>, printer: &mut Printer) -> Vec<Row<'a>> {
    let mut rows = Vec::new();
    for (case, parts) in &found.results {
        rows.extend(parts.iter().map(|(name, importance)| {
            let printed = measures(importance, printer);
            let digits = printed.iter().map(|it| it.digits).min().unwrap_or(0);
            let [birnbaum, criticality, fussell_vesely, raw, rrw] = printed.map(|it| it.value);
            let (failure, when) = (&case.failure.name, When::of(case));
            Row { failure, name, when, birnbaum, criticality, fussell_vesely, raw, rrw, digits }
        }));
    }
    rows
}

fn measures(importance: &Importance, printer: &mut Printer) -> [Printed; 5] {
    let Importance { birnbaum, criticality, achievement_worth, reduction_worth } = importance;
    let [birnbaum, criticality, raw, rrw] =
        [birnbaum, criticality, achievement_worth, reduction_worth].map(|it| printer.print(it));
    [birnbaum, criticality.clone(), criticality, raw, rrw]
}

pub(crate) fn table<'a>(
    parts: impl IntoIterator<Item = &'a (String, Importance)>,
    printer: &mut Printer,
) -> Table {
    let numbers = ["Birnbaum", "Criticality", "Fussell-Vesely", "RAW", "RRW"].map(Column::number);
    let mut table = Table::new([Column::text("Part")].into_iter().chain(numbers));
    for (name, importance) in parts {
        table.push([name.clone()].into_iter().chain(measures(importance, printer).map(|it| it.to_string())));
    }
    table
}

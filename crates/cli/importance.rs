//! `depm importance`: how much each part matters to a failure.

use clap::Args;
use depm_analysis::Importance;
use depm_num::Printed;
use depm_render::{Column, Table};
use depm_source::{Diagnostics, Result};
use serde::Serialize;

use crate::console::Console;
use crate::input::Question;
use crate::options::Format;
use crate::rows::{Printer, When, csv};
use crate::{Outcome, output};

/// Rank the parts by Birnbaum, criticality, Fussell-Vesely, RAW and RRW
#[derive(Args)]
#[command(after_help = "Example:\n  depm importance imufusion.uml --time 5h --failure FdMemAll")]
pub(crate) struct Arguments {
    #[command(flatten)]
    question: Question,
}

#[derive(Serialize)]
struct Row<'a> {
    failure: &'a str,
    name: String,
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

const FIELDS: [&str; 10] =
    ["failure", "name", "time", "steps", "birnbaum", "criticality", "fussell_vesely", "raw", "rrw", "digits"];

pub(crate) fn run(Arguments { question }: &Arguments, console: &Console) -> Result<Outcome> {
    let analyst = question.analyst(None, console)?;
    let (format, mut notes) = (question.presentation.format, Diagnostics::new());
    let (mut printer, mut rows, mut texts) =
        (Printer::new(question.presentation.digits), Vec::new(), Vec::new());
    for case in
        question.cases(&analyst, analyst.model.design.as_ref().map_or(1, |it| it.mapping.sources.len()))?
    {
        let found = analyst.importance(case.failure, &case.horizon, &mut notes)?;
        if format == Format::Text {
            texts.push(format!("{}\n\n{}", case.heading(), table(&found, &mut printer).to_text()));
            continue;
        }
        rows.extend(found.into_iter().map(|(name, importance)| {
            let printed = measures(&importance, &mut printer);
            let digits = printed.iter().map(|it| it.digits).min().unwrap_or(0);
            let [birnbaum, criticality, fussell_vesely, raw, rrw] = printed.map(|it| it.value);
            Row {
                failure: &case.failure.name,
                name,
                when: case.fields(),
                birnbaum,
                criticality,
                fussell_vesely,
                raw,
                rrw,
                digits,
            }
        }));
    }
    notes.extend(printer.shortfall());
    console.tell(&notes);
    console.print(&match format {
        Format::Text => texts.join("\n"),
        Format::Json => output::json_results(&rows),
        Format::Csv => csv(&FIELDS, &rows),
    })?;
    Ok(Outcome::Done)
}

fn measures(importance: &Importance, printer: &mut Printer) -> [Printed; 5] {
    let Importance { birnbaum, criticality, achievement_worth, reduction_worth } = importance;
    let [birnbaum, criticality, raw, rrw] =
        [birnbaum, criticality, achievement_worth, reduction_worth].map(|it| printer.print(it));
    [birnbaum, criticality.clone(), criticality, raw, rrw]
}

pub(crate) fn table(rows: &[(String, Importance)], printer: &mut Printer) -> Table {
    let numbers = ["Birnbaum", "Criticality", "Fussell-Vesely", "RAW", "RRW"].map(Column::number);
    let mut table = Table::new([Column::text("Part")].into_iter().chain(numbers));
    for (name, importance) in rows {
        table.push([name.clone()].into_iter().chain(measures(importance, printer).map(|it| it.to_string())));
    }
    table
}

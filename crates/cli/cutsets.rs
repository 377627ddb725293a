//! `depm cutsets`: the smallest sets of faults that cause a failure.

use clap::Args;
use depm_analysis::NamedCutSets;
use depm_render::{Column, Table};
use depm_source::{Diagnostics, Result};
use serde::Serialize;

use crate::console::Console;
use crate::input::Question;
use crate::options::Format;
use crate::rows::{Bounded, Printer, When, csv};
use crate::{Outcome, output};

/// List the likeliest minimal cut sets, and count them by order
#[derive(Args)]
#[command(
    after_help = "Example:\n  depm cutsets imufusion.uml --time 5h --failure FdMemAll --top 20 --max-order 2"
)]
pub(crate) struct Arguments {
    #[command(flatten)]
    question: Question,
    /// How many cut sets to list
    #[arg(long, default_value_t = 10, value_name = "N")]
    top: usize,
    /// List and count only cut sets of at most this many parts
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u32).range(1..))]
    max_order: Option<u32>,
}

#[derive(Default, Serialize)]
struct Results<'a> {
    results: Vec<Row<'a>>,
    counts: Vec<Count<'a>>,
}

#[derive(Serialize)]
struct Row<'a> {
    failure: &'a str,
    order: usize,
    single_point: &'static str,
    parts: Vec<String>,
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

const FIELDS: [&str; 10] =
    ["failure", "parts", "order", "single_point", "time", "steps", "value", "lower", "upper", "digits"];

pub(crate) fn run(arguments: &Arguments, console: &Console) -> Result<Outcome> {
    let question = &arguments.question;
    let analyst = question.analyst(None, console)?;
    let (format, mut notes) = (question.presentation.format, Diagnostics::new());
    let (mut printer, mut results, mut texts) =
        (Printer::new(question.presentation.digits), Results::default(), Vec::new());
    for case in question.cases(&analyst, 1)? {
        let found =
            analyst.cut_sets(case.failure, &case.horizon, arguments.top, arguments.max_order, &mut notes)?;
        let failure = case.failure.name.as_str();
        if format == Format::Text {
            let total: rug::Integer = found.count_by_order.iter().map(|(_, count)| count).sum();
            let within = arguments.max_order.map(|order| format!(" up to order {order}")).unwrap_or_default();
            let heading = format!(
                "{}: {total} minimal cut set{}{within}\n",
                case.heading(),
                if total == 1 { "" } else { "s" }
            );
            let tables = [table(&found, &mut printer), count_table(&found)];
            texts.extend(
                [heading].into_iter().chain(tables.iter().filter(|it| !it.is_empty()).map(Table::to_text)),
            );
            continue;
        }
        if results.counts.last().is_none_or(|last| last.failure != failure) {
            let counts = found.count_by_order.iter();
            results.counts.extend(counts.map(|(order, count)| Count {
                failure,
                order: *order,
                count: count.to_string(),
            }));
        }
        results.results.extend(found.likeliest.into_iter().map(|set| Row {
            failure,
            order: set.parts.len(),
            single_point: if set.parts.len() == 1 { "true" } else { "false" },
            parts: set.parts,
            when: case.fields(),
            value: printer.print(&set.probability).into(),
        }));
    }
    console.tell(&notes);
    console.print(&match format {
        Format::Text => texts.join("\n"),
        Format::Json => output::json(&results),
        Format::Csv => csv(&FIELDS, &results.results),
    })?;
    Ok(Outcome::Done)
}

pub(crate) fn table(sets: &NamedCutSets, printer: &mut Printer) -> Table {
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

pub(crate) fn count_table(sets: &NamedCutSets) -> Table {
    let mut table = Table::new(["Order", "Minimal cut sets"].map(Column::number));
    sets.count_by_order.iter().for_each(|(order, count)| table.push([order.to_string(), count.to_string()]));
    table
}

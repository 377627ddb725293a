//! `depm sensitivity`: a failure's probability when one class of parts, or one part, fails more often.

use clap::{Args, ValueEnum};
use depm_analysis::{Grouping, Sensitivity};
use depm_num::{exact_text, parse_decimal, parse_list};
use depm_render::{Column, Table};
use depm_source::Result;
use rug::Rational;
use serde::Serialize;

use crate::console::Console;
use crate::input::{EngineArgument, Question};
use crate::options::Format;
use crate::rows::{Bounded, Printer, When, csv};
use crate::{Outcome, output};

/// Multiply the failure rate of each class of parts in turn, and rank the harm
#[derive(Args)]
#[command(after_help = "Examples:
  depm sensitivity imufusion.uml --time 5h --failure FdMemAll
  depm sensitivity imufusion.uml --time 5h --by part --factor 0.5,2,10")]
pub(crate) struct Arguments {
    #[command(flatten)]
    question: Question,
    /// What a rate is multiplied by; also a list or a range
    #[arg(long, default_value = "10", value_parser = parse_factors, allow_hyphen_values = true)]
    factor: Factors,
    /// Whose rates change together
    #[arg(long, default_value = "class", ignore_case = true)]
    by: By,
    #[command(flatten)]
    engine: EngineArgument,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum By {
    Class,
    Part,
}

#[derive(Clone)]
struct Factors(Vec<Rational>);

fn parse_factors(text: &str) -> std::result::Result<Factors, String> {
    let factors = parse_list(text, parse_decimal).map_err(|error| error.to_string())?;
    if factors.iter().any(|factor| *factor < 0) {
        Err("a factor is zero or more".to_owned())
    } else {
        Ok(Factors(factors))
    }
}

#[derive(Serialize)]
struct Row<'a> {
    failure: &'a str,
    name: String,
    factor: String,
    #[serde(flatten)]
    when: When,
    #[serde(flatten)]
    value: Bounded,
    ratio: String,
    base: String,
    engine: &'static str,
}

const FIELDS: [&str; 12] = [
    "failure", "name", "factor", "time", "steps", "value", "lower", "upper", "digits", "ratio", "base",
    "engine",
];

pub(crate) fn run(arguments: &Arguments, console: &Console) -> Result<Outcome> {
    let question = &arguments.question;
    let analyst = question.analyst(arguments.engine.forced(), console)?;
    let grouping = if arguments.by == By::Class { Grouping::Class } else { Grouping::Part };
    let format = question.presentation.format;
    let (mut printer, mut rows, mut texts) =
        (Printer::new(question.presentation.digits), Vec::new(), Vec::new());
    for case in question.cases(&analyst, analyst.groups(grouping)?.len() * arguments.factor.0.len())? {
        let found = analyst.sensitivity(case.failure, &case.horizon, grouping, &arguments.factor.0)?;
        let (base, engine) = (printer.print(&found.base), found.engine.name());
        if format == Format::Text {
            let table = table(&found, grouping, &mut printer).to_text();
            texts.push(format!(
                "{}: {base} with the rates as given ({engine} engine)\n\n{table}",
                case.heading()
            ));
            continue;
        }
        rows.extend(found.changes.into_iter().map(|change| Row {
            failure: &case.failure.name,
            name: change.name,
            factor: exact_text(&change.factor),
            when: case.fields(),
            value: printer.print(&change.probability).into(),
            ratio: printer.print(&change.ratio).value,
            base: base.value.clone(),
            engine,
        }));
    }
    console.tell(&printer.shortfall());
    console.print(&match format {
        Format::Text => texts.join("\n"),
        Format::Json => output::json_results(&rows),
        Format::Csv => csv(&FIELDS, &rows),
    })?;
    Ok(Outcome::Done)
}

pub(crate) fn table(sensitivity: &Sensitivity, grouping: Grouping, printer: &mut Printer) -> Table {
    let by_class = grouping == Grouping::Class;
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

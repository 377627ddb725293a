//! `depm analyze`: each failure's measures, and whether it meets its requirement.

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use depm_analysis::{Analyst, HorizonOrigin, Verdict};
use depm_lang::Expr;
use depm_model::Failure;
use depm_num::exact_text;
use depm_render::{Column, Table};
use depm_solve::{Horizon, Metric};
use depm_source::{Diagnostic, Diagnostics, Result};
use serde::Serialize;

use crate::console::Console;
use crate::input::{EngineArgument, Question};
use crate::options::Format;
use crate::rows::{Bounded, Printer, When, csv, horizon_text};
use crate::{Outcome, output};

/// Compute how likely each failure is, or another of its measures
#[derive(Args)]
#[command(after_help = "Examples:
  depm analyze imufusion.uml --time 1h
  depm analyze imufusion.uml --time 1h:1h:5h --failure 'NoGps=gps1 & gps2' --metric probability,mttf")]
pub(crate) struct Arguments {
    #[command(flatten)]
    question: Question,
    /// What to compute, as a list; times are in seconds
    #[arg(long = "metric", value_name = "METRIC", default_value = "probability", value_delimiter = ',', value_parser = metric_parser())]
    metrics: Vec<Metric>,
    #[command(flatten)]
    engine: EngineArgument,
}

fn metric_parser() -> impl TypedValueParser<Value = Metric> {
    PossibleValuesParser::new(Metric::ALL.map(Metric::name))
        .try_map(|name| Metric::ALL.into_iter().find(|metric| metric.name() == name).ok_or("no such metric"))
}

#[derive(Serialize)]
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

#[derive(Serialize)]
struct Requirement {
    max_probability: String,
    met: &'static str,
}

#[derive(Serialize)]
struct Results<'a> {
    results: Vec<Row<'a>>,
    requirements: Vec<Row<'a>>,
    #[serde(skip)]
    tables: [Table; 2],
    #[serde(skip)]
    printer: Printer,
    #[serde(skip)]
    notes: Diagnostics,
}

const FIELDS: [&str; 11] = [
    "failure",
    "metric",
    "time",
    "steps",
    "value",
    "lower",
    "upper",
    "digits",
    "engine",
    "max_probability",
    "met",
];

pub(crate) fn run(arguments: &Arguments, console: &Console) -> Result<Outcome> {
    let question = &arguments.question;
    let analyst = question.analyst(arguments.engine.forced(), console)?;
    let (of_model, of_failures): (Vec<Metric>, Vec<Metric>) =
        arguments.metrics.iter().partition(|it| !it.needs_failure());
    let (mut results, mut notes, mut outcome) =
        (Results::new(question.presentation.digits), Diagnostics::new(), Outcome::Done);
    let failures = if of_failures.is_empty() { Vec::new() } else { analyst.model.failures()? };
    let rows_of = |metric: &Metric| if metric.needs_horizon() { question.horizons.count() } else { 1 };
    analyst.allow_rows(&[failures.len(), of_failures.iter().map(rows_of).sum()])?;
    for failure in failures {
        let (horizons, origin) = question.horizons.of(failure);
        for &metric in &of_failures {
            results.add_measure(&analyst, failure, metric, &horizons, origin)?;
        }
        if let Some((asked, run)) = horizons.iter().find_map(|it| Some((it, analyst.rounded_up(it)?))) {
            notes.push(Diagnostic::note(format!(
                "{asked} is no whole number of cycles, so the result is for {run}"
            )));
        }
        let longest = horizons.iter().max().expect("there is always a horizon");
        if let Some(verdict) = analyst.verdict(failure, longest)? {
            outcome = if verdict.met == Some(true) { outcome } else { Outcome::RequirementMissed };
            results.add_verdict(
                failure,
                &verdict,
                if failure.mission_time.is_some() { HorizonOrigin::MissionTime } else { origin },
            );
        }
    }
    let no_failure = Failure::new("", Expr::boolean(false));
    for metric in of_model {
        let (horizons, origin) = question.horizons.of(&no_failure);
        results.add_measure(&analyst, &no_failure, metric, &horizons, origin)?;
    }
    notes.merge(&results.notes);
    notes.extend(results.printer.shortfall());
    console.tell(&notes);
    console.print(&match question.presentation.format {
        Format::Json => output::json(&results),
        Format::Csv => csv(&FIELDS, &results.results.iter().chain(&results.requirements).collect::<Vec<_>>()),
        Format::Text => {
            let tables = results.tables.into_iter().filter(|table| !table.is_empty());
            tables.map(|table| table.without_empty_columns().to_text()).collect::<Vec<_>>().join("\n")
        }
    })?;
    Ok(outcome)
}

impl<'a> Results<'a> {
    fn new(digits: u32) -> Self {
        let (text, number) = (Column::text, Column::number);
        let tables = [
            Table::new([text("Failure"), text("Metric"), text("Horizon"), number("Value"), text("Engine")]),
            Table::new([
                text("Requirement"),
                text("Horizon"),
                number("Probability"),
                number("At most"),
                text("Verdict"),
            ]),
        ];
        Self {
            results: Vec::new(),
            requirements: Vec::new(),
            tables,
            printer: Printer::new(digits),
            notes: Diagnostics::new(),
        }
    }

    fn add_measure(
        &mut self,
        analyst: &Analyst<'_>,
        failure: &'a Failure,
        metric: Metric,
        horizons: &[Horizon],
        origin: HorizonOrigin,
    ) -> Result<()> {
        let answer = analyst.measure(failure, metric, horizons)?;
        self.notes.merge(&answer.notes);
        for (value, horizon) in answer.values.iter().zip(horizons) {
            let (horizon, printed) = (metric.needs_horizon().then_some(horizon), self.printer.print(value));
            self.tables[0].push([
                failure.name.clone(),
                format!("{}{}", metric.name(), if metric.is_time() { " (s)" } else { "" }),
                horizon.map(|horizon| horizon_text(horizon, origin)).unwrap_or_default(),
                printed.to_string(),
                answer.engine.name().to_owned(),
            ]);
            self.results.push(Row {
                failure: &failure.name,
                metric: metric.name(),
                when: When::new(horizon.map(|horizon| (horizon, origin))),
                value: printed.into(),
                engine: answer.engine.name(),
                requirement: None,
            });
        }
        Ok(())
    }

    fn add_verdict(&mut self, failure: &'a Failure, verdict: &Verdict, origin: HorizonOrigin) {
        let (printed, limit) = (self.printer.print(&verdict.probability), exact_text(&verdict.limit));
        let horizon = horizon_text(&verdict.horizon, origin);
        self.notes.merge(&verdict.notes);
        self.tables[1].push([&failure.name, &horizon, &printed.to_string(), &limit, verdict.wording()]);
        let met = verdict.met.map_or("undecided", |met| if met { "true" } else { "false" });
        self.requirements.push(Row {
            failure: &failure.name,
            metric: "requirement",
            when: When::new(Some((&verdict.horizon, origin))),
            value: printed.into(),
            engine: verdict.engine.name(),
            requirement: Some(Requirement { max_probability: limit, met }),
        });
    }
}

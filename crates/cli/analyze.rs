//! `depm analyze`: each failure's measures, and whether it meets its requirement.

use clap::Args;
use depm_analysis::Metric;
use depm_source::Result;

use crate::console::Console;
use crate::input::{EngineArgument, Question};
use crate::options::{Presentation, one_of};
use crate::outcome::Outcome;

/// Compute how likely each failure is, or another of its measures
#[derive(Args)]
#[command(after_help = "Examples:
  depm analyze imufusion.uml --time 1h
  depm analyze imufusion.uml --time 1h:1h:5h --failure 'NoGps=gps1 & gps2' --metric probability,mttf")]
pub(crate) struct Arguments {
    #[command(flatten)]
    question: Question,
    /// What to compute, as a list; times are in seconds
    #[arg(long = "metric", value_name = "METRIC", default_value = "probability", value_delimiter = ',', value_parser = one_of(&Metric::ALL, Metric::name))]
    metrics: Vec<Metric>,
    #[command(flatten)]
    engine: EngineArgument,
}

pub(crate) fn run(Arguments { question, metrics, engine }: &Arguments, console: &Console) -> Result<Outcome> {
    let Presentation { format, digits } = question.presentation;
    let found = question.analyst(engine.forced(), console)?.measures(metrics, question.horizons.get())?;
    console.show(&depm_report::measures(&found, format, digits))?;
    Ok(Outcome::of_requirements(found.meets_requirements()))
}

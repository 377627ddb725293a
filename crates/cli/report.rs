//! `depm report`: one HTML file for a design review.

use std::path::PathBuf;

use clap::Args;
use depm_analysis::{Analyst, Settings};
use depm_num::parse_decimal;
use depm_source::{Diagnostic, Result, check_target};
use rug::Rational;

use crate::console::Console;
use crate::input::{EngineArgument, HorizonArguments, ModelArguments};
use crate::options::Limits;
use crate::outcome::Outcome;
use crate::output;

/// Write one self-contained HTML file for a design review
#[derive(Args)]
#[command(after_help = "Example:\n  depm report imufusion.uml --time 5h -o report.html")]
pub(crate) struct Arguments {
    #[command(flatten)]
    model: ModelArguments,
    #[command(flatten)]
    horizons: HorizonArguments,
    /// The file to write
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// What the sensitivity analysis multiplies a rate by
    #[arg(long, default_value = "10", value_parser = parse_factor, allow_hyphen_values = true)]
    factor: Rational,
    /// How many cut sets to list for each failure
    #[arg(long, default_value_t = 10, value_name = "N")]
    top: usize,
    /// Significant digits to give, where the bounds support them
    #[arg(long, default_value_t = 6, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=30))]
    digits: u32,
    #[command(flatten)]
    engine: EngineArgument,
    #[command(flatten)]
    limits: Limits,
}

fn parse_factor(text: &str) -> std::result::Result<Rational, &'static str> {
    parse_decimal(text).ok().filter(|factor| *factor >= 0).ok_or("a report takes one factor, of zero or more")
}

pub(crate) fn run(arguments: &Arguments, console: &Console) -> Result<Outcome> {
    let (model, warnings) =
        console.with_warnings(|warnings| Ok((arguments.model.open(warnings)?, warnings.clone())))?;
    check_target(&arguments.output, &model.inputs)?;
    let (digits, engine, budget) = (arguments.digits, arguments.engine.forced(), arguments.limits.budget());
    let analyst = Analyst::new(model, Settings { digits, engine, budget, progress: console });
    let review = analyst.review(arguments.horizons.get(), &arguments.factor, arguments.top)?;
    let page = depm_report::review(&review, warnings, output::provenance(&model.inputs)?);
    console.tell(&page.notes);
    output::write_file(&arguments.output, &page.text, &model.inputs)?;
    let conclusion = depm_report::conclusion(&review);
    console.tell(&Diagnostic::note(format!("wrote {}. {conclusion}", arguments.output.display())).into());
    Ok(Outcome::of_requirements(review.meets_requirements()))
}

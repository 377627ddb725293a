//! `depm ram`: a satellite or constellation study.

use std::path::PathBuf;

use clap::Args;
use depm_analysis::{StudyOptions, run_study};
use depm_source::{Diagnostic, Result, check_target};

use crate::console::Console;
use crate::options::{Limits, Presentation};
use crate::outcome::Outcome;
use crate::output;

/// Reliability, availability and maintainability of a satellite or a constellation
#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub(crate) struct Arguments {
    /// The study, a TOML file
    study: PathBuf,
    /// Give a parameter another value
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Sweep a parameter over a list or a range start:step:end, in place of the study's own sweeps and questions
    #[arg(long, value_name = "NAME=VALUES")]
    sweep: Vec<String>,
    /// Leave out the study's sweeps and design questions
    #[arg(long)]
    brief: bool,
    /// Also write an HTML report, with the state diagram, the plots and the map
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Also write the study's Markov model in the PRISM language
    #[arg(long, value_name = "FILE")]
    prism: Option<PathBuf>,
    #[command(flatten)]
    presentation: Presentation,
    #[command(flatten)]
    limits: Limits,
}

/// The memory of the program itself.
const PROGRAM_BYTES: usize = 10 << 20;

const AFTER_HELP: &str = "\
The exit status is 1 if no value meets the target of a design question.

Example:
  depm init demo --sample navigation-constellation
  depm ram demo/study.toml --set spares=4 --set repair_time=90d -o report.html";

pub(crate) fn run(arguments: &Arguments, console: &Console) -> Result<Outcome> {
    let targets = || [&arguments.output, &arguments.prism].into_iter().flatten();
    targets().try_for_each(|target| check_target(target, &[&arguments.study]))?;
    if arguments.output.is_some() && arguments.output == arguments.prism {
        return Err(Diagnostic::error("-o and --prism name the same file; give each its own").into());
    }
    if arguments.output.as_ref().and_then(|it| it.extension()).is_some_and(|it| it == "json" || it == "csv") {
        let hint = "for JSON or CSV, give --format and redirect the standard output";
        return Err(Diagnostic::error("-o writes an HTML page").with_hint(hint).into());
    }
    let (Presentation { format, digits }, budget) = (arguments.presentation, arguments.limits.budget());
    let options = StudyOptions {
        set: &arguments.set,
        sweeps: &arguments.sweep,
        brief: arguments.brief,
        with_prism: arguments.prism.is_some(),
        digits,
        // Under a tiny limit the solvers still get most of it.
        budget: budget.holding(PROGRAM_BYTES.min(budget.memory_bytes / 4), "the program")?,
        output: depm_report::ram::output_cost(format, digits, arguments.output.is_some()),
        progress: console,
    };
    let study = console.with_warnings(|warnings| run_study(&arguments.study, &options, warnings))?;
    targets().try_for_each(|target| check_target(target, &study.inputs))?;
    if let Some(target) = &arguments.output {
        let page = depm_report::ram::page(&study.findings, digits, output::provenance(&study.inputs)?);
        output::write_file(target, &page, &study.inputs)?;
    }
    if let (Some(target), Some(text)) = (&arguments.prism, &study.prism) {
        output::write_file(target, text, &study.inputs)?;
    }
    console.print(&depm_report::ram::results(&study.findings, format, digits))?;
    Ok(Outcome::of_requirements(study.meets_targets()))
}

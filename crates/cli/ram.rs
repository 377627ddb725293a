//! `depm ram`: a satellite or constellation study.

mod csv;
mod json;
mod page;
mod platforms;
mod tables;

use std::path::{Path, PathBuf};

use clap::Args;
use depm_ram::{Environment, Study};
use depm_source::{Diagnostic, Result, Source};

use crate::console::Console;
use crate::options::{Format, Limits, Presentation};
use crate::{Outcome, output, provenance};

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

const AFTER_HELP: &str = "\
The exit status is 1 if no value meets the target of a design question.

Example:
  depm init demo --sample navigation-constellation
  depm ram demo/study.toml --set spares=4 --set repair_time=90d -o report.html";

pub(crate) fn run(arguments: &Arguments, console: &Console) -> Result<Outcome> {
    let targets = || [&arguments.output, &arguments.prism].into_iter().flatten();
    targets().try_for_each(|target| output::check_target(target, &[&arguments.study]))?;
    if arguments.output.is_some() && arguments.output == arguments.prism {
        return Err(Diagnostic::error("-o and --prism name the same file; give each its own").into());
    }
    if arguments.output.as_ref().and_then(|it| it.extension()).is_some_and(|it| it == "json" || it == "csv") {
        let hint = "for JSON or CSV, give --format and redirect the standard output";
        return Err(Diagnostic::error("-o writes an HTML page").with_hint(hint).into());
    }
    let source = console.with_warnings(|warnings| Source::read(&arguments.study, warnings))?;
    let mut study = Study::read(&source, &arguments.set)?;
    if arguments.brief || !arguments.sweep.is_empty() {
        study.drop_sweeps_and_questions();
    }
    arguments.sweep.iter().try_for_each(|sweep| study.add_sweep(sweep))?;

    let Presentation { format, digits } = arguments.presentation;
    let (folder, budget) = (arguments.study.parent().unwrap_or(Path::new("")), arguments.limits.budget());
    let platforms = platforms::Models::new(folder, budget, console);
    let environment = Environment { digits, budget, progress: console, platforms: &platforms, folder };
    let prism = arguments.prism.as_ref().map(|_| study.prism(environment)).transpose()?;
    let findings = console.with_warnings(|warnings| study.run(environment, warnings))?;
    console.tell(&platforms.notes());

    let inputs =
        [vec![arguments.study.clone()], platforms.inputs(), findings.details.inputs.clone()].concat();
    targets().try_for_each(|target| output::check_target(target, &inputs))?;
    if let Some(target) = &arguments.output {
        let html = page::of(&findings, digits, provenance::of_this_run(&inputs)?);
        output::write_file(target, html.as_bytes(), &inputs)?;
    }
    if let Some((target, text)) = arguments.prism.as_ref().zip(prism) {
        output::write_file(target, text.as_bytes(), &inputs)?;
    }
    console.print(&match format {
        Format::Text => tables::text(&findings, digits),
        Format::Json => output::json(&json::of(&findings, digits)),
        Format::Csv => csv::of(&findings, digits),
    })?;
    let all_met = findings.answers.iter().all(|answer| answer.solution.is_some());
    Ok(if all_met { Outcome::Done } else { Outcome::RequirementMissed })
}

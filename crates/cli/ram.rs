//! `depm ram`: a satellite or constellation study.

mod csv;
mod json;
mod page;
mod platforms;
mod tables;

use std::path::{Path, PathBuf};

use clap::Args;
use depm_ram::{Environment, OutputCost, Study};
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

/// The memory of the program itself.
const PROGRAM_BYTES: usize = 10 << 20;

const AFTER_HELP: &str = "\
The exit status is 1 if no value meets the target of a design question.

Example:
  depm init demo --sample navigation-constellation
  depm ram demo/study.toml --set spares=4 --set repair_time=90d -o report.html";

/// Each format is built whole, as a tree or a table and then as text. The figures are measured.
fn output_cost(arguments: &Arguments) -> OutputCost {
    let Presentation { format, digits } = arguments.presentation;
    let (bytes, bytes_a_digit, title_copies) = match format {
        Format::Text => (100, 2, 0),
        Format::Json => (2400, 12, 0),
        Format::Csv => (640, 8, 2),
    };
    let page = usize::from(arguments.output.is_some());
    OutputCost {
        number_bytes: bytes + 300 * page + (bytes_a_digit + 4 * page) * digits as usize,
        title_copies,
        map_point_bytes: 400 * page,
    }
}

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
    let budget = arguments.limits.budget();
    // Under a tiny limit the solvers still get most of it.
    let budget = budget.holding(PROGRAM_BYTES.min(budget.memory_bytes / 4), "the program")?;
    let mut study = Study::read(&source, &arguments.set, budget)?;
    if arguments.brief || !arguments.sweep.is_empty() {
        study.drop_sweeps_and_questions();
    }
    arguments.sweep.iter().try_for_each(|sweep| study.add_sweep(sweep, budget))?;

    let Presentation { format, digits } = arguments.presentation;
    let folder = arguments.study.parent().unwrap_or(Path::new(""));
    let platforms = platforms::Models::new(folder, console);
    let cost = output_cost(arguments);
    let environment =
        Environment { digits, budget, output: cost, progress: console, platforms: &platforms, folder };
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

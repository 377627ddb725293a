//! `depm convert`: a model in another form.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use depm_analysis::Input;
use depm_report::export::{self, Export};
use depm_source::{Diagnostic, Result, check_target};

use crate::console::Console;
use crate::input::{HorizonArguments, ModelArguments};
use crate::options::Limits;
use crate::outcome::Outcome;
use crate::output;

/// Write a model as a DEPM, PRISM text, a fault tree, a picture or a parts table
#[derive(Args)]
#[command(after_help = "Examples:
  depm convert imufusion.uml --to depm -o imufusion.xml
  depm convert imufusion.uml --to mef --failure FdMemAll --time 5h -o tree.xml")]
pub(crate) struct Arguments {
    #[command(flatten)]
    model: ModelArguments,
    /// The form to write
    #[arg(long, value_name = "FORM", ignore_case = true)]
    to: Form,
    /// The file to write [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Keep an error in a datum only where no element downstream keeps it; the failures' results stay the same
    #[arg(long)]
    reduce: bool,
    #[command(flatten)]
    horizon: HorizonArguments,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Form {
    /// OpenErrorPro's XML
    Depm,
    /// A DTMC in the PRISM language, with a label for each failure and the reward "time"
    Prism,
    /// The DEPM as a Graphviz graph
    Dot,
    /// The DEPM as JSON
    Json,
    /// Open-PSA fault trees, with each part's probability at --time
    Mef,
    /// A picture of the system graph and of each level of the DEPM
    Svg,
    /// The parts table of a SysML model as CSV, to fill in and pass to --parts
    Parts,
}

impl From<Form> for export::Form {
    fn from(form: Form) -> Self {
        match form {
            Form::Depm => Self::Depm,
            Form::Prism => Self::Prism,
            Form::Dot => Self::Dot,
            Form::Json => Self::Json,
            Form::Mef => Self::Mef,
            Form::Svg => Self::Svg,
            Form::Parts => Self::Parts,
        }
    }
}

pub(crate) fn run(arguments: &Arguments, console: &Console) -> Result<Outcome> {
    check_options(arguments)?;
    let ModelArguments { file, failures } = &arguments.model;
    let input = console.with_warnings(|warnings| Input::open(&file.model, &file.options(), warnings))?;
    let inputs = input.files(&file.model);
    if let Some(target) = &arguments.output {
        check_target(target, &inputs)?;
    }
    let export = Export {
        form: arguments.to.into(),
        failures,
        horizons: arguments.horizon.get(),
        reduce: arguments.reduce,
        budget: arguments.limits.budget(),
        progress: console,
    };
    let text = console.with_warnings(|warnings| export.of(input, &file.model, warnings))?;
    match &arguments.output {
        Some(target) => output::write_file(target, &text, &inputs)?,
        None => console.print(&text)?,
    }
    Ok(Outcome::Done)
}

fn check_options(arguments: &Arguments) -> Result<()> {
    if arguments.to != Form::Mef && !arguments.horizon.get().0.is_empty() {
        return Err(Diagnostic::error("only a fault tree has a horizon")
            .with_hint("leave out --time and --steps")
            .into());
    }
    if arguments.reduce && matches!(arguments.to, Form::Mef | Form::Parts) {
        return Err(Diagnostic::error("only a DEPM has state data to reduce")
            .with_hint("leave out --reduce")
            .into());
    }
    let workbook =
        arguments.output.as_deref().filter(|it| output::has_extension(it, &["xlsx", "xls", "ods"]));
    if let (Form::Parts, Some(extension)) = (arguments.to, workbook.and_then(|it| it.extension())) {
        return Err(Diagnostic::error(format!(
            "the parts table is written as CSV, not as {}",
            extension.display()
        ))
        .with_hint("write parts.csv; a spreadsheet opens it, and may save it as xlsx or ods for --parts")
        .into());
    }
    Ok(())
}

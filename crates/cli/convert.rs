//! `depm convert`: a model in another form.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use depm_analysis::{Analyst, Input, Model};
use depm_solve::Settings;
use depm_source::{Diagnostic, Diagnostics, Result};
use depm_system::attributes::FAILURE_RATE;

use crate::console::Console;
use crate::input::{HorizonArguments, ModelArguments};
use crate::options::Limits;
use crate::report::diagrams;
use crate::{Outcome, output};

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

pub(crate) fn run(arguments: &Arguments, console: &Console) -> Result<Outcome> {
    if arguments.to != Form::Mef && arguments.horizon.is_given() {
        return Err(Diagnostic::error("only a fault tree has a horizon")
            .with_hint("leave out --time and --steps")
            .into());
    }
    if arguments.reduce && matches!(arguments.to, Form::Mef | Form::Parts) {
        return Err(Diagnostic::error("only a DEPM has state data to reduce")
            .with_hint("leave out --reduce")
            .into());
    }
    let input = console.with_warnings(|warnings| arguments.model.read(warnings))?;
    let inputs = input.files(&arguments.model.model);
    if let Some(target) = &arguments.output {
        output::check_target(target, &inputs)?;
    }
    let text = console.with_warnings(|warnings| convert(arguments, input, console, warnings))?;
    match &arguments.output {
        Some(target) => output::write_file(target, text.as_bytes(), &inputs)?,
        None => console.print(&text)?,
    }
    Ok(Outcome::Done)
}

fn convert(
    arguments: &Arguments,
    input: Input,
    console: &Console,
    warnings: &mut Diagnostics,
) -> Result<String> {
    if let (Form::Svg, Input::System(system), []) = (arguments.to, &input, &arguments.model.failures[..])
        && system.parts().all(|(_, part)| !part.values.has(&FAILURE_RATE))
    {
        let note = Diagnostic::note("no part has a failure rate, so there is no DEPM to draw yet");
        warnings.push(note.with_hint("give the rates with --parts, and its levels are drawn too"));
        return Ok(diagrams::svg(Some(system), None));
    }
    if let (Form::Parts, Input::System(system)) = (arguments.to, &input) {
        return crate::parts::table(system, arguments.output.as_deref());
    }
    if let (Form::Prism, Input::Text(source)) = (arguments.to, &input)
        && depm_pi::is_pi(source)
    {
        return Ok(depm_pi::translate(source, warnings)?.with_portable_names(warnings).to_string());
    }
    let mut model = arguments.model.prepare(input, warnings)?;
    if arguments.reduce {
        warnings.push(reduction_note(depm_solve::reduce(&mut model.depm).len()));
    }
    match arguments.to {
        Form::Depm => Ok(model.depm.to_xml(warnings)),
        Form::Prism => {
            let failures = model.failures().unwrap_or_default();
            depm_solve::to_prism(&model.depm, &failures, &arguments.limits.budget(), console, warnings)
        }
        Form::Dot => Ok(model.depm.to_dot()),
        Form::Json => Ok(output::json(&model.depm.to_json())),
        Form::Mef => fault_trees(arguments, &model, console, warnings),
        Form::Svg => Ok(diagrams::svg(model.design.as_ref().map(|it| &it.system), Some(&model.depm))),
        Form::Parts => Err(Diagnostic::error("only a SysML model has a parts table").into()),
    }
}

fn reduction_note(count: usize) -> Diagnostic {
    let hint = "they no longer keep an error; to define a failure on one, convert with --failure";
    match count {
        0 => Diagnostic::note("no state datum can be reduced"),
        _ => Diagnostic::note(format!("state data reduced: {count}")).with_hint(hint),
    }
}

fn fault_trees(
    arguments: &Arguments,
    model: &Model,
    console: &Console,
    notes: &mut Diagnostics,
) -> Result<String> {
    let settings = Settings { digits: 1, engine: None, budget: arguments.limits.budget(), progress: console };
    let failures =
        model.failures()?.into_iter().map(|failure| Ok((failure, arguments.horizon.single(failure)?.0)));
    Analyst::new(model, settings).fault_trees(&failures.collect::<Result<Vec<_>>>()?, notes)
}

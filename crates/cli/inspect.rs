//! `depm inspect`: what was read from a model.

mod classes;
mod depm;
mod system;
mod values;

use std::path::PathBuf;

use clap::Args;
use depm_analysis::Input;
use depm_source::{Diagnostic, Diagnostics, Result};

use crate::Outcome;
use crate::console::Console;
use crate::options::Format;

/// Show what was read: parts and their values, flows, classes, failures, and what is missing or wrong
#[derive(Args)]
#[command(after_help = "Example:\n  depm inspect samples/imufusion/imufusion.uml")]
pub(crate) struct Arguments {
    /// A SysML export (.uml, .xml, .mdzip) or a DEPM in OpenErrorPro's XML
    model: PathBuf,
    /// The outermost block of a SysML model, where it has several
    #[arg(long, value_name = "BLOCK")]
    root: Option<String>,
    /// A table of failure rates (CSV, TSV, xlsx or ods) that overrides the model's
    #[arg(long, value_name = "TABLE")]
    parts: Option<PathBuf>,
    /// How to write it; CSV holds only the parts or elements
    #[arg(long, default_value = "text", ignore_case = true)]
    format: Format,
}

pub(crate) fn run(arguments: &Arguments, console: &Console) -> Result<Outcome> {
    let options = depm_sysml::Options { root: arguments.root.clone(), parts: arguments.parts.clone() };
    let mut problems = Diagnostics::new();
    let input = console.with_warnings(|warnings| {
        let input = Input::open_to_show(&arguments.model, &options, warnings);
        problems = warnings.clone();
        // The errors are shown last, after what was read.
        let errors = warnings.take_errors();
        input.map(|input| (input, errors))
    });
    let (input, errors) = input?;
    match input {
        Input::Depm(model) => console.print(&depm::describe(&model, &problems, arguments.format))?,
        Input::System(system) => {
            // What was read is shown even if it cannot be transformed: it helps to find out why.
            let shape = console.with_warnings(|warnings| classes::Shape::of(&system, warnings));
            console.print(&system::describe(&system, shape.as_ref().ok(), arguments.format)?)?;
            shape?;
        }
        Input::Text(_) => {
            let error = Diagnostic::error(format!(
                "{} is neither a SysML model nor a DEPM",
                arguments.model.display()
            ));
            return Err(error.with_hint("`depm check` reads the PRISM language and the π-calculus").into());
        }
    }
    errors.map(|()| Outcome::Done)
}

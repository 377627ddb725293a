//! `depm inspect`: what was read from a model.

use clap::Args;
use depm_analysis::{Input, Shape};
use depm_report::{Format, inspect};
use depm_source::{Diagnostic, Diagnostics, Result};

use crate::console::Console;
use crate::input::FileArguments;
use crate::options::one_of;
use crate::outcome::Outcome;

/// Show what was read: parts and their values, flows, classes, failures, and what is missing or wrong
#[derive(Args)]
#[command(after_help = "Example:\n  depm inspect samples/imufusion/imufusion.uml")]
pub(crate) struct Arguments {
    #[command(flatten)]
    file: FileArguments,
    /// How to write it; CSV holds only the parts or elements
    #[arg(long, default_value = "text", ignore_case = true, value_parser = one_of(&Format::ALL, Format::name))]
    format: Format,
}

pub(crate) fn run(Arguments { file, format }: &Arguments, console: &Console) -> Result<Outcome> {
    let mut problems = Diagnostics::new();
    let input = console.with_warnings(|warnings| {
        let input = Input::open_to_show(&file.model, &file.options(), warnings);
        problems = warnings.clone();
        // The errors are shown last, after what was read.
        let errors = warnings.take_errors();
        input.map(|input| (input, errors))
    });
    let (input, errors) = input?;
    match input {
        Input::Depm(model) => console.print(&inspect::depm(&model, &problems, *format))?,
        Input::System(system) => {
            // What was read is shown even if it cannot be transformed: it helps to find out why.
            let shape = console.with_warnings(|warnings| Shape::of(&system, warnings));
            console.print(&inspect::system(&system, shape.as_ref().ok(), *format)?)?;
            shape?;
        }
        Input::Text(_) => {
            let error =
                Diagnostic::error(format!("{} is neither a SysML model nor a DEPM", file.model.display()));
            return Err(error.with_hint("`depm check` reads the PRISM language and the π-calculus").into());
        }
    }
    errors.map(|()| Outcome::Done)
}

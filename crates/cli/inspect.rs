//! `depm inspect`: what was read from a model.

mod system;

use std::path::PathBuf;

use clap::Args;
use depm_source::Result;

use crate::Outcome;
use crate::console::Console;
use crate::options::Format;

/// Show what was read: parts and their values, flows, classes, failures, and what is missing
#[derive(Args)]
#[command(after_help = "Example:\n  depm inspect samples/imufusion/imufusion.uml")]
pub(crate) struct Arguments {
    model: PathBuf,
    #[arg(long)]
    root: Option<String>,
    #[arg(long)]
    parts: Option<PathBuf>,
    /// How to write it; CSV holds only the parts or elements
    #[arg(long, default_value = "text", ignore_case = true)]
    format: Format,
}

pub(crate) fn run(arguments: &Arguments, console: &Console) -> Result<Outcome> {
    let options = depm_sysml::Options { root: arguments.root.clone(), parts: arguments.parts.clone() };
    let system = console.with_warnings(|warnings| depm_sysml::read(&arguments.model, &options, warnings))?;
    console.print(&system::describe(&system, arguments.format)?)?;
    Ok(Outcome::Done)
}

//! `depm check`: properties of a PRISM-language model.

use std::path::{Path, PathBuf};

use clap::Args;
use depm_analysis::{check, read_prism, read_properties};
use depm_check::{ConstantValues, Options};
use depm_source::{Diagnostic, Diagnostics, Result, Source, check_target};

use crate::console::Console;
use crate::options::{Limits, Presentation};
use crate::outcome::Outcome;
use crate::output;

/// Check properties of a Markov model or a game, in the PRISM language or the π-calculus
#[derive(Args)]
#[command(
    after_help = "Example:\n  depm check satellite.sm --property 'P=? [ F<=8760 s=5 ]' --const r=0.5:0.1:0.9 -o report.html"
)]
pub(crate) struct Arguments {
    /// A model in the PRISM language or the probabilistic π-calculus
    model: PathBuf,
    /// A file of properties, which may have its own constants and labels
    properties_file: Option<PathBuf>,
    /// A property to check, after those of the file; may be repeated
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    property: Vec<String>,
    /// Values for open constants, such as N=4,p=1/3; low:step:high tries every step; may be repeated
    #[arg(long = "const", value_name = "NAME=VALUE,...")]
    constants: Vec<String>,
    /// Also write an HTML page, with a plot of each sweep
    #[arg(long, short, value_name = "FILE.html")]
    output: Option<PathBuf>,
    /// Also write each property's optimal strategy as a table; as CSV if FILE ends in .csv
    #[arg(long, value_name = "FILE")]
    strategy: Option<PathBuf>,
    #[command(flatten)]
    presentation: Presentation,
    #[command(flatten)]
    limits: Limits,
}

pub(crate) fn run(arguments: &Arguments, console: &Console) -> Result<Outcome> {
    let inputs: Vec<&PathBuf> = std::iter::once(&arguments.model).chain(&arguments.properties_file).collect();
    if let Some(target) = &arguments.output {
        check_target(target, &inputs)?;
        require_html(target)?;
    }
    if let Some(target) = &arguments.strategy {
        check_target(target, &inputs)?;
        check_apart(target, arguments.output.as_deref())?;
    }
    let Presentation { format, digits } = arguments.presentation;
    let settings =
        arguments.constants.iter().map(|text| ConstantValues::parse_all(&Source::new("--const", text)));
    let constants = settings.collect::<Result<Vec<_>>>()?.concat();
    let options = Options {
        constants,
        digits,
        budget: arguments.limits.budget(),
        strategies: arguments.strategy.is_some(),
    };
    let model = console.with_warnings(|warnings| read_prism(&arguments.model, warnings))?;
    let file = arguments.properties_file.as_deref();
    let properties =
        console.with_warnings(|warnings| read_properties(file, &arguments.property, warnings))?;
    let mut warnings = Diagnostics::new();
    let checked = check(&model, &properties, options, console, &mut warnings);
    console.tell(&warnings);
    let checked = checked?;
    if let Some(target) = &arguments.strategy {
        let text = depm_report::check::strategies(&checked, output::has_extension(target, &["csv"]))?;
        output::write_file(target, &text, &inputs)?;
    }
    if let Some(target) = &arguments.output {
        let page =
            depm_report::check::page(&checked, &arguments.model, &warnings, output::provenance(&inputs)?);
        output::write_file(target, &page, &inputs)?;
    }
    console.print(&depm_report::check::results(&checked, format))?;
    Ok(Outcome::Done)
}

/// `-o results.csv` would otherwise get a page.
fn require_html(target: &Path) -> Result<()> {
    if !output::has_extension(target, &["csv", "json", "txt"]) {
        return Ok(());
    }
    let error =
        Diagnostic::error(format!("-o writes an HTML page, which {} does not look like", target.display()));
    Err(error
        .with_hint("for a table, use --format and redirect the output: --format csv > results.csv")
        .into())
}

fn check_apart(target: &Path, page: Option<&Path>) -> Result<()> {
    let place = |path: &Path| {
        let path = std::path::absolute(path).ok()?;
        Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
    };
    if page.is_none_or(|page| page != target && (place(page).is_none() || place(page) != place(target))) {
        return Ok(());
    }
    let error = Diagnostic::error(format!("--strategy and -o both name {}", target.display()));
    Err(error.with_hint("give them different files").into())
}

//! `depm check`: properties of a PRISM-language model.

mod page;
mod results;
mod strategy;

use std::path::{Path, PathBuf};

use clap::Args;
use depm_check::{Options, Setting, check};
use depm_lang::prism::{Model, Properties};
use depm_source::{Diagnostic, Diagnostics, Result, Source};

use crate::console::Console;
use crate::options::{Format, Limits, Presentation};
use crate::{Outcome, output, provenance};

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
        output::check_target(target, &inputs)?;
        require_html(target)?;
    }
    if let Some(target) = &arguments.strategy {
        output::check_target(target, &inputs)?;
        strategy::check_apart(target, arguments.output.as_deref())?;
    }
    let Presentation { format, digits } = arguments.presentation;
    let settings = arguments.constants.iter().map(|text| Setting::parse_all(&Source::new("--const", text)));
    let constants = settings.collect::<Result<Vec<_>>>()?.concat();
    let options = Options {
        constants,
        digits,
        budget: arguments.limits.budget(),
        strategies: arguments.strategy.is_some(),
    };
    let model = console.with_warnings(|warnings| read_model(&arguments.model, warnings))?;
    let properties = console.with_warnings(|warnings| read_properties(arguments, warnings))?;
    if options.strategies {
        strategy::require_choices(model.kind)?;
    }
    let mut warnings = Diagnostics::new();
    let report = check(&model, &properties, &options, console, &mut warnings);
    console.tell(&warnings);
    let results = results::Results { report: &report?, kind: model.kind, options: &options };
    if let Some(target) = &arguments.strategy {
        output::write_file(target, strategy::file(results.report, digits, target)?.as_bytes(), &inputs)?;
    }
    if let Some(target) = &arguments.output {
        let page = page::page(&results, &arguments.model, &warnings, provenance::of_this_run(&inputs)?);
        output::write_file(target, page.to_html().as_bytes(), &inputs)?;
    }
    console.print(&match format {
        Format::Text => results.text(),
        Format::Json => results.json(),
        Format::Csv => results.csv(),
    })?;
    Ok(Outcome::Done)
}

/// `-o results.csv` would otherwise get a page.
fn require_html(target: &Path) -> Result<()> {
    let extension = target.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    if !["csv", "json", "txt"].contains(&extension.as_str()) {
        return Ok(());
    }
    let error =
        Diagnostic::error(format!("-o writes an HTML page, which {} does not look like", target.display()));
    Err(error
        .with_hint("for a table, use --format and redirect the output: --format csv > results.csv")
        .into())
}

fn read_model(path: &Path, warnings: &mut Diagnostics) -> Result<Model> {
    let source = Source::read(path, warnings)?;
    if source.text().trim_start().starts_with('<') {
        let error = Diagnostic::error(format!("{} is XML, not a PRISM-language model", path.display()));
        return Err(error
            .with_hint("use `depm analyze` on it, or export it with `depm convert --to prism`")
            .into());
    }
    if depm_pi::is_pi(&source) { depm_pi::translate(&source, warnings) } else { Model::parse(&source) }
}

fn read_properties(arguments: &Arguments, warnings: &mut Diagnostics) -> Result<Properties> {
    let file = arguments
        .properties_file
        .iter()
        .map(|path| Source::read(path, warnings))
        .collect::<Result<Vec<_>>>()?;
    let mut all = Properties::default();
    for source in
        file.into_iter().chain(arguments.property.iter().map(|text| Source::new("--property", text)))
    {
        all.append(Properties::parse(&source)?);
    }
    if all.list.is_empty() {
        let note = Diagnostic::note("there is no property, so the model is only built");
        warnings.push(note.with_hint("add a properties file, or --property 'P=? [ F ... ]'"));
    }
    Ok(all)
}

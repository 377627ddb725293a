//! `depm report`: one HTML file for a design review.

mod assumptions;
mod causes;
pub(crate) mod diagrams;
mod inventory;
mod over_time;
mod sensitivity;
mod verdict;

use std::path::PathBuf;

use clap::Args;
use depm_analysis::Analyst;
use depm_num::parse_decimal;
use depm_render::{Page, Section, Tone};
use depm_solve::Settings;
use depm_source::{Diagnostic, Diagnostics, Result};
use rug::Rational;

use self::verdict::Finding;
use crate::console::Console;
use crate::input::{EngineArgument, HorizonArguments, ModelArguments};
use crate::options::Limits;
use crate::rows::Printer;
use crate::{Outcome, output, provenance};

/// More failures than this get a line of the verdict, but no charts or tables of their own.
const MOST_STUDIED: usize = 8;
const NOTHING_STUDIED: &str = "This is left out, because no failure's probability could be computed.";

/// Write one self-contained HTML file for a design review
#[derive(Args)]
#[command(after_help = "Example:\n  depm report imufusion.uml --time 5h -o report.html")]
pub(crate) struct Arguments {
    #[command(flatten)]
    model: ModelArguments,
    #[command(flatten)]
    horizons: HorizonArguments,
    /// The file to write
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    /// What the sensitivity analysis multiplies a rate by
    #[arg(long, default_value = "10", value_parser = parse_factor, allow_hyphen_values = true)]
    factor: Rational,
    /// How many cut sets to list for each failure
    #[arg(long, default_value_t = 10, value_name = "N")]
    top: usize,
    /// Significant digits to give, where the bounds support them
    #[arg(long, default_value_t = 6, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=30))]
    digits: u32,
    #[command(flatten)]
    engine: EngineArgument,
    #[command(flatten)]
    limits: Limits,
}

fn parse_factor(text: &str) -> std::result::Result<Rational, &'static str> {
    parse_decimal(text).ok().filter(|factor| *factor >= 0).ok_or("a report takes one factor, of zero or more")
}

/// What the sections share while they are written.
struct Writer<'a> {
    analyst: &'a Analyst<'a>,
    page: Page,
    printer: Printer,
    /// What the analyses have to say, besides what reading the model said.
    notes: Diagnostics,
}

pub(crate) fn run(arguments: &Arguments, console: &Console) -> Result<Outcome> {
    let (model, warnings) =
        console.with_warnings(|warnings| Ok((arguments.model.open(warnings)?, warnings.clone())))?;
    output::check_target(&arguments.output, &model.inputs)?;
    let (digits, engine, budget) = (arguments.digits, arguments.engine.forced(), arguments.limits.budget());
    let analyst = Analyst::new(model, Settings { digits, engine, budget, progress: console });
    let findings = verdict::findings(&analyst, arguments)?;
    let studied: Vec<&Finding> = findings.iter().filter(|it| it.answer.is_ok()).take(MOST_STUDIED).collect();

    let file = model.inputs[0].file_name().unwrap_or_default().to_string_lossy();
    let name = model.design.as_ref().map_or(&*file, |design| &design.system.root);
    let page = Page::new(format!("{name}: dependability report"), provenance::of_this_run(&model.inputs)?)
        .with_subtitle(inventory::summary(model, &file));
    let mut writer =
        Writer { analyst: &analyst, page, printer: Printer::new(digits), notes: Diagnostics::new() };
    for finding in &findings {
        finding.answer.iter().for_each(|answer| writer.notes.merge(&answer.notes));
        finding.verdict.iter().flatten().for_each(|verdict| writer.notes.merge(&verdict.notes));
    }
    writer.verdict(&findings, &warnings);
    writer.over_time(&studied);
    writer.sensitivity(&studied, &arguments.factor);
    writer.importance(&studied);
    writer.cut_sets(&studied, arguments.top);
    writer.effects(&findings);
    writer.inventory();
    diagrams::write(writer.page.section("Diagrams"), model);
    writer.notes.extend(writer.printer.shortfall());
    writer.assumptions(warnings);

    console.tell(&writer.notes);
    output::write_file(&arguments.output, writer.page.to_html().as_bytes(), &model.inputs)?;
    let (_, conclusion) = verdict::conclusion(&findings);
    console.tell(&Diagnostic::note(format!("wrote {}. {conclusion}", arguments.output.display())).into());
    Ok(if findings.iter().all(Finding::passes) { Outcome::Done } else { Outcome::RequirementMissed })
}

/// The result of an analysis. If there is none, the section says why, and a limit also leaves a warning.
fn or_explain<T>(result: Result<T>, what: &str, section: &mut Section, notes: &mut Diagnostics) -> Option<T> {
    let errors = match result {
        Ok(found) => return Some(found),
        Err(errors) => errors,
    };
    if errors.reached_limit() {
        section
            .note(Tone::Caution, format!("Not computed, because a limit was reached: {}.", reason(&errors)));
        notes.push(left_out(what, &errors));
    } else {
        section.note(Tone::Plain, format!("This does not apply. {}.", reason(&errors)));
    }
    None
}

fn reason(errors: &Diagnostics) -> &str {
    errors.first().map_or("", |error| &error.message)
}

fn left_out(what: &str, errors: &Diagnostics) -> Diagnostic {
    let hints = errors.first().map(|error| error.hints.clone()).unwrap_or_default();
    Diagnostic { hints, ..Diagnostic::warning(format!("the report leaves out {what}: {}", reason(errors))) }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first `most` names, and the number of the rest.
fn listed(names: &[impl AsRef<str>], most: usize) -> String {
    let shown: Vec<&str> = names.iter().take(most).map(AsRef::as_ref).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        rest => format!("{} and {rest} more", shown.join(", ")),
    }
}

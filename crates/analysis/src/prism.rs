//! Properties of a model in the PRISM language or the π-calculus.

use std::path::Path;

use depm_check::{Options, Report};
use depm_lang::prism::{Model, ModelKind, Properties};
use depm_source::{Diagnostic, Diagnostics, Progress, Result, Source};

/// The answers of a run, with what it asked.
pub struct Checked {
    pub kind: ModelKind,
    pub options: Options,
    pub report: Report,
}

pub fn read_prism(path: &Path, warnings: &mut Diagnostics) -> Result<Model> {
    let source = Source::read(path, warnings)?;
    source.require_content()?;
    if source.text().trim_start().starts_with('<') {
        let error = Diagnostic::error(format!("{} is XML, not a PRISM-language model", path.display()));
        return Err(error
            .with_hint("use `depm analyze` on it, or export it with `depm convert --to prism`")
            .into());
    }
    if depm_pi::is_pi(&source) { depm_pi::translate(&source, warnings) } else { Model::parse(&source) }
}

/// Those of the file, then those that were `typed`.
pub fn read_properties(
    file: Option<&Path>,
    typed: &[String],
    warnings: &mut Diagnostics,
) -> Result<Properties> {
    let file = file.map(|path| Source::read(path, warnings)).transpose()?;
    let mut all = Properties::default();
    for source in file.into_iter().chain(typed.iter().map(|text| Source::new("--property", text))) {
        all.append(Properties::parse(&source)?);
    }
    if all.list.is_empty() {
        let note = Diagnostic::note("there is no property, so the model is only built");
        warnings.push(note.with_hint("add a properties file, or --property 'P=? [ F ... ]'"));
    }
    Ok(all)
}

pub fn check(
    model: &Model,
    properties: &Properties,
    options: Options,
    progress: &dyn Progress,
    warnings: &mut Diagnostics,
) -> Result<Checked> {
    let kind = model.kind;
    if options.strategies && !kind.has_choices() {
        let error = Diagnostic::error(format!("a {} has no choices, and so no strategy", kind.keyword()));
        return Err(error.with_hint("leave out --strategy; it is for MDPs and games").into());
    }
    let report = depm_check::check(model, properties, &options, progress, warnings)?;
    Ok(Checked { kind, options, report })
}

//! Telling a file's kind from its content.

use std::path::{Path, PathBuf};

use depm_model::Depm;
use depm_source::xml::Document;
use depm_source::{Diagnostic, Diagnostics, Result, Source, read_bytes};
use depm_system::{Options, System};

use crate::analysis_file::{AnalysisFile, is_analysis_file};

pub enum Input {
    System(Box<System>),
    Depm(Depm),
    /// Not XML: perhaps the PRISM language or the π-calculus.
    Text(Source),
}

impl Input {
    /// Every file that was read for the model at `path`.
    pub fn files(&self, path: &Path) -> Vec<PathBuf> {
        if let Self::System(system) = self { system.inputs.clone() } else { vec![path.to_owned()] }
    }

    pub fn open(path: &Path, options: &Options, warnings: &mut Diagnostics) -> Result<Self> {
        let input = Self::open_to_show(path, options, warnings)?;
        warnings.take_errors().map(|()| input)
    }

    /// Gives a DEPM even if it has errors, which then stay among the `warnings`.
    pub fn open_to_show(path: &Path, options: &Options, warnings: &mut Diagnostics) -> Result<Self> {
        match Self::open_model(path, options, warnings)? {
            Self::Text(source) if is_analysis_file(path, &source) => {
                Self::open_analysis(path, &AnalysisFile::read(path, &source, options, warnings)?, warnings)
            }
            system @ Self::System(_) => Ok(system),
            _ if options.root.is_some() || options.parts.is_some() || options.ignores_flows => {
                Err(Diagnostic::error(format!(
                    "{} is not a SysML model, so it has no root or parts",
                    path.display()
                ))
                .with_hint("leave out --root, --parts and --ignore-flows")
                .into())
            }
            other => Ok(other),
        }
    }

    fn open_analysis(path: &Path, file: &AnalysisFile, warnings: &mut Diagnostics) -> Result<Self> {
        let input = Self::open_model(&file.model, &file.options, warnings);
        let input =
            input.map_err(|errors| errors.into_iter().map(|it| file.placed(it)).collect::<Diagnostics>())?;
        let Self::System(mut system) = input else {
            let error = Diagnostic::error(format!(
                "{} is neither a SysML model nor a parts table",
                file.model.display()
            ));
            let fix = "an analysis file speaks of a system's parts; give a DEPM to the command itself";
            return Err(error.at(&file.model_span).with_hint(fix).into());
        };
        system.inputs.push(path.to_owned());
        Ok(Self::System(system))
    }

    fn open_model(path: &Path, options: &Options, warnings: &mut Diagnostics) -> Result<Self> {
        let bytes = read_bytes(path)?;
        if depm_system::is_table(path, &bytes) {
            return depm_system::build_from_table(path, &bytes, options, warnings)
                .map(|system| Self::System(Box::new(system)));
        }
        if depm_sysml::is_sysml(path, &bytes) {
            return depm_sysml::read_content(path, bytes, options, warnings)
                .map(|system| Self::System(Box::new(system)));
        }
        let source = Source::decode(&path.display().to_string(), &bytes, warnings)?;
        source.require_content()?;
        Ok(if source.text().trim_start().starts_with('<') {
            let document = Document::parse(&source)?;
            if !depm_model::is_depm(&document) {
                return Err(Diagnostic::error(format!(
                    "`<{}>` starts neither a SysML model nor a DEPM",
                    document.root().name()
                ))
                .at(&document.root().span())
                .with_hint("give an XMI export, or an OpenErrorPro file, which starts with `<epl>`")
                .into());
            }
            let depm = depm_model::read(&document, warnings);
            depm_solve::check_runs(&depm, warnings);
            Self::Depm(depm)
        } else {
            Self::Text(source)
        })
    }
}

/// A SysML model with nothing beside it.
pub fn open_plain(path: &Path, root: Option<&str>, warnings: &mut Diagnostics) -> Result<System> {
    let bytes = read_bytes(path)?;
    if !depm_sysml::is_sysml(path, &bytes) {
        let error = Diagnostic::error(format!("{} is not a SysML model", path.display()));
        return Err(error.with_hint("give a Papyrus .uml, a Cameo .mdzip or an XMI export").into());
    }
    let options = Options { root: root.map(str::to_owned), ..Options::default() };
    let system = depm_sysml::read_content(path, bytes, &options, warnings)?;
    warnings.take_errors().map(|()| system)
}

//! A model in another form.

mod mef;
mod parts_table;

use std::path::Path;

use depm_analysis::{Analyst, Horizons, Input, Model, Settings};
use depm_source::{Budget, Diagnostic, Diagnostics, Progress, Result};
use depm_system::attributes::FAILURE_RATE;

use crate::diagrams;
use crate::format::json;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Depm,
    Prism,
    Dot,
    Json,
    Mef,
    Svg,
    Parts,
}

pub struct Export<'a> {
    pub form: Form,
    /// As for [`Model::choose_failures`].
    pub failures: &'a [String],
    /// Of a fault tree.
    pub horizons: &'a Horizons,
    /// Whether to [`Model::reduce`] the DEPM first.
    pub reduce: bool,
    pub budget: Budget,
    pub progress: &'a dyn Progress,
}

impl Export<'_> {
    /// `input` was read from `path`. A system needs rates only for a form that holds them.
    pub fn of(&self, input: Input, path: &Path, warnings: &mut Diagnostics) -> Result<String> {
        match (self.form, &input) {
            (Form::Svg, Input::System(system))
                if self.failures.is_empty()
                    && system.parts().all(|(_, part)| !part.values.has(&FAILURE_RATE)) =>
            {
                let note = Diagnostic::note("no part has a failure rate, so there is no DEPM to draw yet");
                warnings.push(note.with_hint("give the rates with --parts, and its levels are drawn too"));
                Ok(diagrams::svg(Some(system), None))
            }
            (Form::Parts, Input::System(system)) => Ok(parts_table::table(system)),
            (Form::Prism, Input::Text(source)) if depm_pi::is_pi(source) => {
                Ok(depm_pi::translate(source, warnings)?.portable(warnings).to_string())
            }
            _ => self.of_model(Model::new(input, path, warnings)?, warnings),
        }
    }

    fn of_model(&self, mut model: Model, warnings: &mut Diagnostics) -> Result<String> {
        model.choose_failures(self.failures, warnings)?;
        if self.reduce {
            warnings.push(reduction_note(model.reduce()));
        }
        let settings =
            Settings { digits: mef::DIGITS, engine: None, budget: self.budget, progress: self.progress };
        let (depm, analyst) = (model.depm(), Analyst::new(&model, settings));
        match self.form {
            Form::Depm => Ok(depm.to_xml(warnings)),
            Form::Prism => analyst.to_prism(warnings),
            Form::Dot => Ok(depm.to_dot()),
            Form::Json => Ok(json(&depm.to_json())),
            Form::Mef => Ok(mef::document(&analyst.fault_trees(self.horizons, warnings)?)),
            Form::Svg => Ok(diagrams::svg(model.design().map(|it| &it.system), Some(depm))),
            Form::Parts => Err(Diagnostic::error("only a SysML model has a parts table").into()),
        }
    }
}

fn reduction_note(count: usize) -> Diagnostic {
    let hint = "they no longer keep an error; to define a failure on one, convert with --failure";
    match count {
        0 => Diagnostic::note("no state datum can be reduced"),
        _ => Diagnostic::note(format!("state data reduced: {count}")).with_hint(hint),
    }
}

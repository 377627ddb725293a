//! The model file of a study that names one: π-calculus or the PRISM language, solved by the checker.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use depm_check::{Options, check};
use depm_lang::prism::{Model, Properties, Type};
use depm_lang::{Expr, Name};
use depm_num::Interval;
use depm_source::{Diagnostic, Diagnostics, Result, Source};
use rug::Rational;

use crate::case::Case;
use crate::memory::value_bytes;
use crate::parameter::Fallback::{Optional, Required};
use crate::parameter::{Parameter, Shape};
use crate::quantity::Quantity;

pub(crate) static PARAMETERS: [Parameter; 3] = [
    Parameter::new("model", Shape::Text, Required, "the model's file, from the study's folder"),
    Parameter::number(
        "constants.*",
        Quantity::Number,
        Optional,
        "replaces a constant; 0 is false, 1 is true",
    ),
    Parameter::new("groups.*", Shape::Text, Optional, "constants that take one value under this name"),
];

/// What is known of one model with one set of constants.
#[derive(Default)]
struct Known {
    answers: BTreeMap<String, Interval>,
    messages: Diagnostics,
    is_first: bool,
}

/// Remembers answers, since the points of a sweep over time mostly ask the same questions.
#[derive(Default)]
pub(crate) struct ModelFile {
    known: Mutex<BTreeMap<String, Arc<Mutex<Known>>>>,
}

/// The memory of one [`Known`] with its key and so many answers, each under the text of its property.
pub(crate) fn remembered_bytes(answers: usize, digits: u32) -> usize {
    1536 + answers * (value_bytes(digits + 2) + 128)
}

/// The file that the parameter `name` gives.
pub(crate) fn path(case: &Case, name: &str) -> PathBuf {
    case.environment.folder.join(case.values.text(name).unwrap_or_default())
}

pub(crate) fn read(case: &Case, name: &str, warnings: &mut Diagnostics) -> Result<Source> {
    Source::read(&path(case, name), warnings).map_err(|errors| {
        errors
            .into_iter()
            .map(|it| if it.span.source().is_none() { it.at(case.values.span(name)) } else { it })
            .collect()
    })
}

/// A model's constant, its value, and the parameter that gives it.
type Override = (Name, Rational, String);

/// The constants that a study sets. One that is named alone beats its group.
fn overrides(case: &Case, own: &[(&str, &str)]) -> Vec<Override> {
    let (mut grouped, mut single) = (Vec::new(), Vec::new());
    for name in case.values.members("constants") {
        let parameter = format!("constants.{name}");
        let value = case.values.number(&parameter);
        match case.values.text(&format!("groups.{name}")) {
            Some(list) => {
                grouped.extend(list.split(',').map(|it| (it.trim().into(), value.clone(), parameter.clone())))
            }
            None => single.push((name.into(), value, parameter)),
        }
    }
    let own = own
        .iter()
        .map(|&(constant, parameter)| (constant.into(), case.values.number(parameter), parameter.into()));
    grouped.into_iter().chain(single).chain(own).collect()
}

/// The model with the study's values. `own` pairs constants with the kind's own parameters.
pub(crate) fn model(case: &Case, own: &[(&str, &str)], warnings: &mut Diagnostics) -> Result<Model> {
    let source = read(case, "model", warnings)?;
    source.require_content()?;
    let mut model =
        if depm_pi::is_pi(&source) { depm_pi::translate(&source, warnings) } else { Model::parse(&source) }?;
    for (name, value, parameter) in overrides(case, own) {
        let error = |message: String| case.values.error(&parameter, message);
        let Some(constant) =
            model.constants.iter().position(|it| it.name == name && it.span.source().is_some())
        else {
            let error = error(format!("{} has no constant `{name}`", source.name()));
            return Err(error.suggesting(&name, model.constants.iter().map(|it| &it.name)).into());
        };
        if !own.iter().any(|it| it.1 == parameter)
            && let Some((_, other)) = own.iter().find(|it| *it.0 == *name)
        {
            return Err(
                error(format!("`{name}` is set by the parameter `{other}`; give that instead")).into()
            );
        }
        let (constant, whole) =
            (&mut model.constants[constant], value.numer().to_i32().filter(|_| value.is_integer()));
        let expr = match (constant.ty, whole) {
            (Type::Real, _) => Expr::real(value),
            (Type::Int, Some(whole)) => Expr::int(whole.into()),
            (Type::Bool, Some(whole @ (0 | 1))) => Expr::boolean(whole == 1),
            (Type::Int, _) => return Err(error(format!("`{name}` takes a whole number")).into()),
            (Type::Bool, _) => return Err(error(format!("`{name}` takes 0 for false or 1 for true")).into()),
        };
        constant.value = Some(expr);
    }
    Ok(model)
}

impl ModelFile {
    fn entry(&self, case: &Case, own: &[(&str, &str)]) -> Arc<Mutex<Known>> {
        let key = format!("{:?}", (path(case, "model"), overrides(case, own), case.environment.digits));
        let mut all = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let is_first = all.is_empty();
        all.entry(key).or_insert_with(|| Arc::new(Mutex::new(Known { is_first, ..Known::default() }))).clone()
    }

    /// The value of each property, to two more digits than the study's, which leaves room for arithmetic.
    pub(crate) fn answers(
        &self,
        case: &Case,
        own: &[(&str, &str)],
        properties: &Properties,
    ) -> Result<Vec<Interval>> {
        let entry = self.entry(case, own);
        let mut known = entry.lock().unwrap_or_else(PoisonError::into_inner);
        let mut missing = properties.clone();
        missing.list.retain(|property| !known.answers.contains_key(&property.text()));
        if !missing.list.is_empty() {
            let (environment, mut messages) = (case.environment, Diagnostics::new());
            let model = model(case, own, &mut messages)?;
            let (digits, budget, progress) =
                (environment.digits + 2, environment.budget, environment.progress);
            let options = Options { constants: Vec::new(), digits, budget, strategies: false };
            // A sweep's thread that waited on the checker's pool would start other points while it holds the lock.
            let run = || check(&model, &missing, &options, progress, &mut messages);
            let report = std::thread::scope(|scope| scope.spawn(run).join());
            let report = report.unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            let mut numbers = report.results.iter().filter_map(|outcome| outcome.answer.number());
            if case.has_share && numbers.any(|number| !number.has_digits(digits)) {
                return Err(budget.out_of_memory("an answer with all its digits").into());
            }
            for (property, outcome) in missing.list.iter().zip(report.results) {
                let error = || Diagnostic::error("a study needs one number from this").at(&property.span);
                known.answers.insert(property.text(), outcome.answer.number().ok_or_else(error)?);
            }
            // Messages keep their file's text alive, and only those on the study's own values are shown.
            if known.is_first && known.messages.is_empty() {
                known.messages = messages;
            }
        }
        Ok(properties.list.iter().map(|property| known.answers[&property.text()].clone()).collect())
    }

    /// What the checker had to say when it first solved this case.
    pub(crate) fn messages(&self, case: &Case, own: &[(&str, &str)]) -> Diagnostics {
        self.entry(case, own).lock().unwrap_or_else(PoisonError::into_inner).messages.clone()
    }
}

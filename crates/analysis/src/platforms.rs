//! The SysML models that a study links to. Each is read once, and solved once for each design life.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use depm_num::{Duration, Interval};
use depm_ram::{Link, Platforms, Request};
use depm_solve::{Horizon, Metric, Settings};
use depm_source::{Diagnostic, Diagnostics, Progress, Result, Span};
use depm_system::Options;
use depm_transform::RATE_TOO_HIGH;
use rug::Rational;

use crate::analyst::Analyst;
use crate::model::Model;
use crate::sensitivity::Grouping;

pub(crate) struct Models<'a> {
    folder: &'a Path,
    progress: &'a dyn Progress,
    opened: Mutex<BTreeMap<Link, Arc<Model>>>,
    solved: Mutex<BTreeMap<(Link, Duration, u32), Interval>>,
    warnings: Mutex<BTreeMap<Link, Diagnostics>>,
    notes: Mutex<Diagnostics>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Points errors that have no place of their own at the study.
fn placed(errors: Diagnostics, span: &Span) -> Diagnostics {
    errors
        .into_iter()
        .map(|error| if error.span.source().is_some() { error } else { error.at(span) })
        .collect()
}

impl<'a> Models<'a> {
    pub(crate) fn new(folder: &'a Path, progress: &'a dyn Progress) -> Self {
        Self {
            folder,
            progress,
            warnings: Mutex::default(),
            opened: Mutex::default(),
            solved: Mutex::default(),
            notes: Mutex::default(),
        }
    }

    /// What reading the models has had to say so far.
    pub(crate) fn warnings(&self) -> Diagnostics {
        locked(&self.warnings).values().cloned().flatten().collect()
    }

    /// What solving the models has had to say so far.
    pub(crate) fn notes(&self) -> Diagnostics {
        let mut notes = locked(&self.notes).to_vec();
        notes.sort_by(|a, b| a.message.cmp(&b.message));
        notes.into_iter().collect()
    }

    /// Every file that was read so far.
    pub(crate) fn inputs(&self) -> Vec<PathBuf> {
        locked(&self.opened).values().flat_map(|model| model.inputs.clone()).collect()
    }

    fn open(&self, request: &Request) -> Result<Arc<Model>> {
        let link = &request.link;
        // Held while reading, so that no model is read twice.
        let mut opened = locked(&self.opened);
        if let Some(model) = opened.get(link) {
            return Ok(model.clone());
        }
        let options = Options {
            root: link.root.clone(),
            parts: link.parts.as_ref().map(|parts| self.folder.join(parts)),
            ..Options::default()
        };
        let mut warnings = Diagnostics::new();
        let model = Model::open(&self.folder.join(&link.model), &options, &mut warnings);
        if let Ok(model) = &model {
            warnings.extend(model.remarks(model.failure(&link.failure)));
        }
        locked(&self.warnings).insert(link.clone(), warnings);
        let model = model.map_err(|errors| placed(errors, &request.model_span))?;
        if model.failure(&link.failure).is_err() {
            let names: Vec<_> = model.failures().iter().map(|failure| &*failure.name).collect();
            let error = Diagnostic::error(format!("{} has no failure `{}`", link.model, link.failure));
            let error = error.at(&request.failure_span).suggesting(&link.failure, names);
            return Err(error.with_hint("`depm inspect` lists a model's failures").into());
        }
        Ok(opened.entry(link.clone()).or_insert(Arc::new(model)).clone())
    }

    fn analyst<'b>(&'b self, model: &'b Model, request: &Request) -> Analyst<'b> {
        Analyst::new(
            model,
            Settings {
                digits: request.digits,
                engine: None,
                budget: request.budget,
                progress: self.progress,
            },
        )
    }
}

impl Platforms for Models<'_> {
    fn unreliability(&self, request: &Request) -> Result<Interval> {
        let key = (request.link.clone(), request.life.clone(), request.digits);
        if let Some(known) = locked(&self.solved).get(&key) {
            return Ok(known.clone());
        }
        let model = self.open(request)?;
        let (failure, horizon) = (model.failure(&request.link.failure)?, Horizon::Time(request.life.clone()));
        let answer = self.analyst(&model, request).measure(failure, Metric::Probability, &[horizon]);
        let mut answer = answer.map_err(|errors| placed(errors, &request.model_span))?;
        if request.has_share && !answer.values[0].has_digits(request.digits) {
            return Err(request.budget.out_of_memory("an answer with all its digits").into());
        }
        locked(&self.notes).merge(&answer.notes);
        let value = answer.values.remove(0);
        locked(&self.solved).insert(key, value.clone());
        Ok(value)
    }

    fn by_class(&self, request: &Request, factor: &Rational) -> Result<Vec<(String, Interval)>> {
        let model = self.open(request)?;
        if model.design().is_none() {
            return Ok(Vec::new());
        }
        let (failure, horizon) = (model.failure(&request.link.failure)?, Horizon::Time(request.life.clone()));
        let analyst = self.analyst(&model, request);
        match analyst.sensitivity_of(failure, &horizon, Grouping::Class, std::slice::from_ref(factor)) {
            Ok(found) => {
                Ok(found.changes.into_iter().map(|change| (change.name, change.probability)).collect())
            }
            // The factor is the study's own choice, so this is no fault of the model.
            Err(errors) if errors.iter().all(|error| error.kind == Some(RATE_TOO_HIGH)) => {
                let explain = |error: Diagnostic| {
                    Diagnostic::warning(format!(
                        "the classes are not solved at {factor} times their rates: {}",
                        error.message
                    ))
                    .at(&error.span)
                };
                locked(&self.notes).merge(&errors.into_iter().map(explain).collect());
                let unknown = Interval::from_f64_bounds(0.0, 1.0, 64);
                Ok(analyst
                    .groups(Grouping::Class)?
                    .keys()
                    .map(|&name| (name.to_owned(), unknown.clone()))
                    .collect())
            }
            Err(errors) => Err(placed(errors, &request.model_span)),
        }
    }
}

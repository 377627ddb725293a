//! A model that is ready to solve, with its failures and those of them that were asked for.

use std::path::{Path, PathBuf};

use depm_model::Depm;
use depm_source::{Diagnostic, Diagnostics, Excerpt, Result, Source};
use depm_system::attributes::{MAX_PROBABILITY, MISSION_TIME};
use depm_system::{Options, System};
use depm_transform::{Mapping, transform};

use crate::failure::Failure;
use crate::input::Input;

pub struct Model {
    /// Every file that was read.
    pub inputs: Vec<PathBuf>,
    failures: Vec<Failure>,
    /// Indices into `failures`; none stands for all.
    chosen: Vec<usize>,
    design: Option<Design>,
    /// Its top level has a condition for each of `failures`, in their order.
    depm: Depm,
}

/// The SysML side of a generated DEPM. The system has the model's failures, in their order.
pub struct Design {
    pub system: System,
    pub mapping: Mapping,
}

impl Model {
    pub fn open(path: &Path, options: &Options, warnings: &mut Diagnostics) -> Result<Self> {
        Self::new(Input::open(path, options, warnings)?, path, warnings)
    }

    pub fn new(input: Input, path: &Path, warnings: &mut Diagnostics) -> Result<Self> {
        let inputs = input.files(path);
        match input {
            Input::Depm(depm) => {
                let failures = depm.top().failures.iter().enumerate().map(|(index, failure)| Failure {
                    name: failure.name.clone(),
                    text: failure.condition.to_string(),
                    max_probability: failure.max_probability.clone(),
                    mission_time: failure.mission_time.clone(),
                    is_default: false,
                    index,
                });
                Ok(Self { inputs, failures: failures.collect(), chosen: Vec::new(), design: None, depm })
            }
            Input::System(system) => {
                let (depm, mapping) = transform(&system, warnings)?;
                let failures = system.failures.iter().enumerate().map(|(index, failure)| Failure {
                    name: failure.name.clone(),
                    text: failure.text.clone(),
                    max_probability: failure.values.get(&MAX_PROBABILITY).cloned(),
                    mission_time: failure.values.get(&MISSION_TIME).cloned(),
                    is_default: failure.is_default,
                    index,
                });
                let failures = failures.collect();
                Ok(Self {
                    inputs,
                    failures,
                    chosen: Vec::new(),
                    design: Some(Design { system: *system, mapping }),
                    depm,
                })
            }
            Input::Text(source) => Err(Diagnostic::error(format!(
                "{} is neither a SysML model nor a DEPM",
                source.name()
            ))
            .with_hint(
                "`depm check` takes PRISM-language and π-calculus models, and `depm ram` takes studies",
            )
            .into()),
        }
    }

    /// Absent for a DEPM file.
    pub fn design(&self) -> Option<&Design> {
        self.design.as_ref()
    }

    pub fn depm(&self) -> &Depm {
        &self.depm
    }

    /// The failure as a condition on the DEPM's data.
    pub(crate) fn in_depm(&self, failure: &Failure) -> &depm_model::Failure {
        &self.depm.top().failures[failure.index]
    }

    /// Drops the DEPM's state data that no failure needs, and tells how many those were.
    pub fn reduce(&mut self) -> usize {
        depm_solve::reduce(&mut self.depm).len()
    }

    /// Narrows the failures down to those named. An argument `NAME=EXPR` adds a failure first.
    pub fn choose_failures(&mut self, arguments: &[String], warnings: &mut Diagnostics) -> Result<()> {
        let mut errors = Diagnostics::new();
        for argument in arguments {
            let source = Source::new("--failure", argument);
            let found = match (self.index_of(argument), argument.split_once('=')) {
                (Some(index), _) => Ok(index),
                (None, Some((name, _))) => {
                    let text = Excerpt::of(&source, name.len() + 1..argument.len());
                    self.add_failure(name.trim(), &text).map(|failure| failure.index)
                }
                (None, None) => self.index_of(argument.trim()).ok_or_else(|| self.unknown_failure(argument)),
            };
            self.chosen.extend(errors.keep(found).filter(|index| !self.chosen.contains(index)));
        }
        errors.take_errors()?;
        warnings.extend(self.remarks(self.chosen_failures().unwrap_or_default()));
        Ok(())
    }

    /// It may take the name of a failure that was only made up.
    pub fn add_failure(&mut self, name: &str, text: &Excerpt) -> Result<&Failure> {
        let (in_depm, in_system) = match &self.design {
            Some(Design { system, mapping }) => {
                let failure = depm_system::Failure::parse(name, text)?;
                let condition = mapping.condition(system, failure.scope, &failure.expression)?;
                (depm_model::Failure::new(name, condition), Some(failure))
            }
            None => (self.depm.parse_failure(name, text)?, None),
        };
        let refused = |problem: String| {
            Diagnostic::error(problem)
                .at(&text.whole_span())
                .with_hint("write 'NAME=EXPR' with a new name")
                .into()
        };
        let index = match self.index_of(name) {
            _ if name.is_empty() => return Err(refused("this failure has no name".to_owned())),
            Some(index) if self.failures[index].is_default && !self.chosen.contains(&index) => index,
            Some(_) => return Err(refused(format!("there is a failure `{name}` already"))),
            None => self.failures.len(),
        };
        let failure = Failure {
            name: name.to_owned(),
            text: text.text().trim().to_owned(),
            max_probability: None,
            mission_time: None,
            is_default: index < self.failures.len(),
            index,
        };
        let replaced = index..(index + 1).min(self.failures.len());
        self.depm.levels[0].failures.splice(replaced.clone(), [in_depm]);
        if let Some(design) = &mut self.design {
            design.system.failures.splice(replaced.clone(), in_system);
        }
        self.failures.splice(replaced, [failure]);
        Ok(&self.failures[index])
    }

    /// What these failures mean that their author may not expect.
    pub fn remarks<'a>(&self, failures: impl IntoIterator<Item = &'a Failure>) -> Diagnostics {
        let Some(Design { system, .. }) = &self.design else { return Diagnostics::new() };
        system.remarks(failures.into_iter().map(|failure| &system.failures[failure.index]))
    }

    fn index_of(&self, name: &str) -> Option<usize> {
        self.failures.iter().position(|failure| failure.name == name)
    }

    fn unknown_failure(&self, name: &str) -> Diagnostics {
        const LISTED: usize = 8;
        let names = self.failures.iter().map(|failure| &failure.name);
        let mut error =
            Diagnostic::error(format!("the model has no failure `{name}`")).suggesting(name, names.clone());
        if error.hints.is_empty() && (1..=LISTED).contains(&names.len()) {
            error = error.with_hint(format!(
                "it has {}",
                names.map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
            ));
        }
        error.with_hint("to add a failure, write --failure 'NAME=EXPR'").into()
    }

    pub fn failure(&self, name: &str) -> Result<&Failure> {
        self.index_of(name).map(|index| &self.failures[index]).ok_or_else(|| self.unknown_failure(name))
    }

    pub fn failures(&self) -> &[Failure] {
        &self.failures
    }

    /// All, if none was chosen. It is an error that there is none.
    pub(crate) fn chosen_failures(&self) -> Result<Vec<&Failure>> {
        if self.failures.is_empty() {
            return Err(Diagnostic::error(format!("{} defines no failure", self.inputs[0].display()))
                .with_hint("add one with --failure 'NAME=EXPR', as in --failure 'Lost=output=error'")
                .into());
        }
        Ok(if self.chosen.is_empty() {
            self.failures.iter().collect()
        } else {
            self.chosen.iter().map(|&index| &self.failures[index]).collect()
        })
    }
}

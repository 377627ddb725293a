//! A DEPM that is ready to solve, with the system behind it and the failures that were asked for.

use std::path::{Path, PathBuf};

use depm_lang::{Dialect, Expr};
use depm_model::{Depm, Failure};
use depm_source::{Diagnostic, Diagnostics, Excerpt, Result, Source};
use depm_system::{Options, Scope, System};
use depm_transform::{Mapping, transform};

use crate::Input;

pub struct Model {
    pub depm: Depm,
    /// Absent for a DEPM file.
    pub design: Option<Design>,
    /// Every file that was read.
    pub inputs: Vec<PathBuf>,
    /// Places among the top level's failures; none stands for all.
    chosen: Vec<usize>,
}

/// The SysML side of a generated DEPM.
pub struct Design {
    pub system: System,
    pub mapping: Mapping,
}

impl Model {
    pub fn open(path: &Path, options: &Options, warnings: &mut Diagnostics) -> Result<Self> {
        Self::new(Input::open(path, options, warnings)?, path, warnings)
    }

    pub fn new(input: Input, path: &Path, warnings: &mut Diagnostics) -> Result<Self> {
        match input {
            Input::Depm(depm) => {
                Ok(Self { depm, design: None, inputs: vec![path.to_owned()], chosen: Vec::new() })
            }
            Input::System(system) => {
                let (depm, mapping) = transform(&system, warnings)?;
                let inputs = system.inputs.clone();
                Ok(Self {
                    depm,
                    design: Some(Design { system: *system, mapping }),
                    inputs,
                    chosen: Vec::new(),
                })
            }
            Input::Text(source) if source.text().trim().is_empty() => {
                Err(Diagnostic::error(format!("{} is empty", source.name()))
                    .with_hint("export the model again")
                    .into())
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

    /// Narrows the failures down to those named. An argument `NAME=EXPR` adds a failure first.
    pub fn choose_failures(&mut self, arguments: &[String]) -> Result<()> {
        let mut errors = Diagnostics::new();
        for argument in arguments {
            let source = Source::new("--failure", argument);
            let found = match (self.place_of(argument), argument.split_once('=')) {
                (Some(place), _) => Ok(place),
                (None, Some((name, _))) => {
                    self.add_failure(name.trim(), &Excerpt::of(&source, name.len() + 1..argument.len()))
                }
                (None, None) => self.place_of(argument.trim()).ok_or_else(|| self.unknown_failure(argument)),
            };
            self.chosen.extend(errors.keep(found).filter(|place| !self.chosen.contains(place)));
        }
        errors.take_errors()
    }

    /// Gives the new failure's place among the top level's.
    pub fn add_failure(&mut self, name: &str, text: &Excerpt) -> Result<usize> {
        let failure = match &self.design {
            Some(Design { system, mapping }) => Failure::new(
                name,
                mapping.condition(system, Scope::ROOT, &Expr::parse(text, Dialect::Failure)?)?,
            ),
            None => self.depm.parse_failure(name, text)?,
        };
        let is_made_up = |place: usize| {
            self.design.as_ref().and_then(|it| it.system.failures.get(place)).is_some_and(|it| it.is_default)
        };
        let problem = match self.place_of(name) {
            _ if name.is_empty() => "this failure has no name".to_owned(),
            Some(place) if is_made_up(place) && !self.chosen.contains(&place) => {
                self.depm.levels[0].failures[place] = failure;
                return Ok(place);
            }
            Some(_) => format!("there is a failure `{name}` already"),
            None => {
                self.depm.levels[0].failures.push(failure);
                return Ok(self.depm.top().failures.len() - 1);
            }
        };
        Err(Diagnostic::error(problem)
            .at(&text.whole_span())
            .with_hint("write 'NAME=EXPR' with a new name")
            .into())
    }

    fn place_of(&self, name: &str) -> Option<usize> {
        self.depm.top().failures.iter().position(|failure| failure.name == name)
    }

    fn unknown_failure(&self, name: &str) -> Diagnostics {
        const LISTED: usize = 8;
        let names = self.depm.top().failures.iter().map(|failure| &failure.name);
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
        self.place_of(name)
            .map(|place| &self.depm.top().failures[place])
            .ok_or_else(|| self.unknown_failure(name))
    }

    /// The chosen failures, else all. It is an error that there is none.
    pub fn failures(&self) -> Result<Vec<&Failure>> {
        let all = &self.depm.top().failures;
        if all.is_empty() {
            return Err(Diagnostic::error(format!("{} defines no failure", self.inputs[0].display()))
                .with_hint("add one with --failure 'NAME=EXPR', as in --failure 'Lost=output=error'")
                .into());
        }
        Ok(if self.chosen.is_empty() {
            all.iter().collect()
        } else {
            self.chosen.iter().map(|&place| &all[place]).collect()
        })
    }
}

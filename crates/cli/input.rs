//! The arguments that say which model, which failures and which horizon.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use depm_analysis::{Analyst, HorizonOrigin, Input, Model, default_horizon};
use depm_model::Failure;
use depm_num::{Duration, NumberError, parse_decimal, parse_list};
use depm_solve::{Engine, Horizon, Settings};
use depm_source::{Diagnostic, Diagnostics, Result};
use depm_sysml::Options;

use crate::console::Console;
use crate::options::{Limits, Presentation};

#[derive(Args)]
pub(crate) struct ModelArguments {
    /// A SysML export (.uml, .xml, .mdzip) or a DEPM in OpenErrorPro's XML
    pub model: PathBuf,
    /// The outermost block of a SysML model, where it has several
    #[arg(long, value_name = "BLOCK")]
    pub root: Option<String>,
    /// A table of failure rates (CSV, TSV, xlsx or ods) that overrides the model's
    #[arg(long, value_name = "TABLE")]
    pub parts: Option<PathBuf>,
    /// A failure of the model, or a new one as 'NAME=EXPR'; may be repeated [default: all of the model's]
    #[arg(long = "failure", value_name = "FAILURE")]
    pub failures: Vec<String>,
}

impl ModelArguments {
    /// The file as it is: a system need not have rates yet.
    pub(crate) fn read(&self, warnings: &mut Diagnostics) -> Result<Input> {
        Input::open(&self.model, &Options { root: self.root.clone(), parts: self.parts.clone() }, warnings)
    }

    pub(crate) fn prepare(&self, input: Input, warnings: &mut Diagnostics) -> Result<Model> {
        let mut model = Model::new(input, &self.model, warnings)?;
        model.choose_failures(&self.failures)?;
        Ok(model)
    }

    /// The model lives as long as the process: freeing a large one piece by piece would only delay the exit.
    pub(crate) fn open(&self, warnings: &mut Diagnostics) -> Result<&'static Model> {
        Ok(Box::leak(Box::new(self.prepare(self.read(warnings)?, warnings)?)))
    }
}

#[derive(Clone)]
struct Horizons(Vec<Horizon>);

#[derive(Args)]
pub(crate) struct HorizonArguments {
    /// The mission time, such as 90min, 5h or 15y; also a list a,b or a range start:step:end
    /// [default: the failure's missionTime, else 1h]
    #[arg(long, value_parser = parse_times, allow_hyphen_values = true)]
    time: Option<Horizons>,
    /// The horizon in steps of the DEPM's top level; also a list or a range
    #[arg(long, value_name = "N", value_parser = parse_steps, conflicts_with = "time", allow_hyphen_values = true)]
    steps: Option<Horizons>,
}

fn parse_times(text: &str) -> std::result::Result<Horizons, NumberError> {
    let times = parse_list(text, |item| item.parse().map(|time: Duration| time.seconds().clone()))?;
    Ok(Horizons(times.into_iter().map(|seconds| Horizon::Time(Duration::from_seconds(seconds))).collect()))
}

fn parse_steps(text: &str) -> std::result::Result<Horizons, String> {
    let counts = parse_list(text, parse_decimal).map_err(|error| error.to_string())?;
    let whole =
        counts.iter().map(|count| count.numer().to_u128().filter(|_| count.is_integer()).map(Horizon::Steps));
    whole
        .collect::<Option<_>>()
        .map(Horizons)
        .ok_or_else(|| "steps are whole numbers from 0 to 3e38".to_owned())
}

impl HorizonArguments {
    pub(crate) fn is_given(&self) -> bool {
        self.time.is_some() || self.steps.is_some()
    }

    pub(crate) fn count(&self) -> usize {
        self.time.as_ref().or(self.steps.as_ref()).map_or(1, |Horizons(horizons)| horizons.len())
    }

    /// Never empty.
    pub(crate) fn of(&self, failure: &Failure) -> (Vec<Horizon>, HorizonOrigin) {
        match self.time.as_ref().or(self.steps.as_ref()) {
            Some(Horizons(horizons)) => (horizons.clone(), HorizonOrigin::Argument),
            None => {
                let (horizon, origin) = default_horizon(failure);
                (vec![horizon], origin)
            }
        }
    }

    /// For a subcommand that has room for only one horizon.
    pub(crate) fn single(&self, failure: &Failure) -> Result<(Horizon, HorizonOrigin)> {
        let (horizons, origin) = self.of(failure);
        let [horizon] = <[Horizon; 1]>::try_from(horizons).map_err(|_| {
            Diagnostic::error("this subcommand takes one horizon, not a list")
                .with_hint("give one, as in --time 5h")
        })?;
        Ok((horizon, origin))
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum EngineChoice {
    Auto,
    Factored,
    Explicit,
}

#[derive(Args)]
pub(crate) struct EngineArgument {
    /// `factored` needs permanent faults and no states; `explicit` solves any DEPM that fits the budget
    #[arg(long, default_value = "auto", ignore_case = true)]
    engine: EngineChoice,
}

impl EngineArgument {
    pub(crate) fn forced(&self) -> Option<Engine> {
        match self.engine {
            EngineChoice::Auto => None,
            EngineChoice::Factored => Some(Engine::Factored),
            EngineChoice::Explicit => Some(Engine::Explicit),
        }
    }
}

/// What `analyze`, `sensitivity`, `importance` and `cutsets` all take.
#[derive(Args)]
pub(crate) struct Question {
    #[command(flatten)]
    pub model: ModelArguments,
    #[command(flatten)]
    pub horizons: HorizonArguments,
    #[command(flatten)]
    pub presentation: Presentation,
    #[command(flatten)]
    pub limits: Limits,
}

impl Question {
    pub(crate) fn analyst<'a>(&self, engine: Option<Engine>, console: &'a Console) -> Result<Analyst<'a>> {
        let model = console.with_warnings(|warnings| self.model.open(warnings))?;
        let settings = Settings {
            digits: self.presentation.digits,
            engine,
            budget: self.limits.budget(),
            progress: console,
        };
        Ok(Analyst::new(model, settings))
    }

    /// Each chosen failure at each of its horizons, if there is room for so many rows of each.
    pub(crate) fn cases<'a>(&self, analyst: &Analyst<'a>, rows: usize) -> Result<Vec<crate::rows::Case<'a>>> {
        let model = analyst.model;
        analyst.allow_rows(&[model.failures()?.len(), self.horizons.count(), rows])?;
        let cases = model.failures()?.into_iter().flat_map(|failure| {
            let (horizons, origin) = self.horizons.of(failure);
            horizons.into_iter().map(move |horizon| crate::rows::Case { failure, horizon, origin })
        });
        Ok(cases.collect())
    }
}

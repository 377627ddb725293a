//! The arguments that say which model, which failures and which horizon.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use depm_analysis::{Analyst, Engine, Horizon, Horizons, Model, Options, Settings};
use depm_num::{Duration, NumberError, parse_decimal, parse_list};
use depm_source::{Diagnostics, Result};

use crate::console::Console;
use crate::options::{Limits, Presentation};

#[derive(Args)]
pub(crate) struct FileArguments {
    /// A SysML export (.uml, .xml, .mdzip), an analysis file, a parts table, or a DEPM in OpenErrorPro's XML
    pub model: PathBuf,
    /// The outermost block of a SysML model, where it has several
    #[arg(long, value_name = "BLOCK")]
    root: Option<String>,
    /// A table of failure rates (CSV, TSV, xlsx or ods) that overrides the model's
    #[arg(long, value_name = "TABLE")]
    parts: Option<PathBuf>,
    /// Cut all of the model's flows, which leaves a block diagram
    #[arg(long)]
    ignore_flows: bool,
}

impl FileArguments {
    pub(crate) fn options(&self) -> Options {
        Options {
            root: self.root.clone(),
            parts: self.parts.clone(),
            ignores_flows: self.ignore_flows,
            ..Options::default()
        }
    }
}

#[derive(Args)]
pub(crate) struct ModelArguments {
    #[command(flatten)]
    pub file: FileArguments,
    /// A failure of the model, or a new one as 'NAME=EXPR'; may be repeated [default: all of the model's]
    #[arg(long = "failure", value_name = "FAILURE")]
    pub failures: Vec<String>,
}

impl ModelArguments {
    /// The model lives as long as the process: freeing a large one piece by piece would only delay the exit.
    pub(crate) fn open(&self, warnings: &mut Diagnostics) -> Result<&'static Model> {
        let mut model = Model::open(&self.file.model, &self.file.options(), warnings)?;
        model.choose_failures(&self.failures, warnings)?;
        Ok(Box::leak(Box::new(model)))
    }
}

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
    pub(crate) fn get(&self) -> &Horizons {
        static OWN: Horizons = Horizons(Vec::new());
        self.time.as_ref().or(self.steps.as_ref()).unwrap_or(&OWN)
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
}

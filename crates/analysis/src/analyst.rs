//! Measures and requirements of a model's failures.

use depm_model::Failure;
use depm_num::{Duration, Interval};
use depm_solve::{Answer, Engine, Horizon, Metric, Settings, Solver};
use depm_source::{Diagnostics, Result};
use rug::Rational;

use crate::Model;

/// A requirement is tried with this many digits before it is called undecided.
const DECIDING_DIGITS: [u32; 3] = [12, 40, 200];

pub struct Analyst<'a> {
    pub model: &'a Model,
    pub settings: Settings<'a>,
    pub(crate) solver: Solver<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HorizonOrigin {
    Argument,
    MissionTime,
    Default,
}

/// The failure's own mission time, else one hour.
pub fn default_horizon(failure: &Failure) -> (Horizon, HorizonOrigin) {
    match &failure.mission_time {
        Some(time) => (Horizon::Time(time.clone()), HorizonOrigin::MissionTime),
        None => (Horizon::Time(Duration::from_hours(1.into())), HorizonOrigin::Default),
    }
}

/// How a failure stands to its `maxProbability`.
#[derive(Clone, Debug)]
pub struct Verdict {
    pub limit: Rational,
    pub horizon: Horizon,
    pub probability: Interval,
    pub engine: Engine,
    /// Nothing if the limit lies between the bounds.
    pub met: Option<bool>,
    pub notes: Diagnostics,
}

impl Verdict {
    pub fn wording(&self) -> &'static str {
        match self.met {
            Some(true) => "met",
            Some(false) => "NOT MET",
            None => "UNDECIDED",
        }
    }
}

impl<'a> Analyst<'a> {
    pub fn new(model: &'a Model, settings: Settings<'a>) -> Self {
        Self { model, settings, solver: Solver::new(&model.depm) }
    }

    /// One value for each horizon, or a single one for a metric that needs none.
    pub fn measure(&self, failure: &Failure, metric: Metric, horizons: &[Horizon]) -> Result<Answer> {
        self.solver.solve(failure, metric, horizons, self.settings)
    }

    /// A requirement is judged at its own mission time, whatever else is asked; with none, at `horizon`.
    pub fn verdict(&self, failure: &Failure, horizon: &Horizon) -> Result<Option<Verdict>> {
        let Some(limit) = &failure.max_probability else { return Ok(None) };
        let horizon = failure.mission_time.clone().map_or_else(|| horizon.clone(), Horizon::Time);
        let mut digits = self.settings.digits;
        loop {
            let settings = Settings { digits, ..self.settings };
            let mut answer =
                self.solver.solve(failure, Metric::Probability, std::slice::from_ref(&horizon), settings)?;
            let probability = answer.values.remove(0);
            let met = probability.at_most(limit);
            match DECIDING_DIGITS.into_iter().find(|&more| more > digits) {
                Some(more) if met.is_none() && probability.has_digits(digits) => digits = more,
                _ => {
                    return Ok(Some(Verdict {
                        limit: limit.clone(),
                        horizon,
                        probability,
                        engine: answer.engine,
                        met,
                        notes: answer.notes,
                    }));
                }
            }
        }
    }

    /// The time that a generated DEPM runs for, where whole cycles make that longer than the horizon.
    pub fn rounded_up(&self, horizon: &Horizon) -> Option<Duration> {
        let (Some(design), Horizon::Time(time)) = (&self.model.design, horizon) else { return None };
        let frequency = &design.mapping.classes[0].effective_frequency;
        let cycles = time.seconds().clone() * frequency;
        (!cycles.is_integer()).then(|| Duration::from_seconds(cycles.ceil() / frequency))
    }
}

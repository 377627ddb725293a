//! Each failure's measures, and whether it meets its requirement.

use depm_lang::Expr;
use depm_num::{Duration, Interval};
use depm_solve::{Answer, Engine, Horizon, Metric, Settings};
use depm_source::{Diagnostic, Diagnostics, Result};
use rug::Rational;

use crate::analyst::Analyst;
use crate::case::{Case, HorizonOrigin, Horizons};
use crate::failure::Failure;
use crate::memory::{allow_rows, widest};

/// A requirement is tried with this many digits before it is called undecided.
const DECIDING_DIGITS: [u32; 3] = [12, 40, 200];

#[derive(Default)]
pub struct Measures<'a> {
    /// By failure, metric and horizon; then those that need no failure.
    pub values: Vec<Measure<'a>>,
    pub verdicts: Vec<Verdict<'a>>,
    pub notes: Diagnostics,
}

/// It has a failure and a horizon if its metric needs them.
pub struct Measure<'a> {
    pub failure: Option<&'a Failure>,
    pub metric: Metric,
    pub horizon: Option<(Horizon, HorizonOrigin)>,
    pub value: Interval,
    pub engine: Engine,
}

/// How a failure stands to its `maxProbability`.
pub struct Verdict<'a> {
    pub case: Case<'a>,
    pub limit: &'a Rational,
    pub probability: Interval,
    pub engine: Engine,
    pub standing: Standing,
    pub(crate) notes: Diagnostics,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    Met,
    NotMet,
    /// The limit lies between the bounds, or there are none.
    Undecided,
}

impl<'a> Measures<'a> {
    pub fn meets_requirements(&self) -> bool {
        self.verdicts.iter().all(|verdict| verdict.standing == Standing::Met)
    }

    fn add(&mut self, failure: Option<&'a Failure>, metric: Metric, horizons: &Horizons, answer: Answer) {
        let (horizons, origin) = horizons.of(failure);
        self.notes.merge(&answer.notes);
        self.values.extend(answer.values.into_iter().zip(horizons.iter()).map(|(value, horizon)| Measure {
            failure,
            metric,
            horizon: metric.needs_horizon().then(|| (horizon.clone(), origin)),
            value,
            engine: answer.engine,
        }));
    }
}

impl<'a> Analyst<'a> {
    /// Of the chosen failures.
    pub fn measures(&self, metrics: &[Metric], horizons: &Horizons) -> Result<Measures<'a>> {
        let (of_failures, of_model): (Vec<Metric>, Vec<Metric>) =
            metrics.iter().partition(|it| it.needs_failure());
        let failures = if of_failures.is_empty() { Vec::new() } else { self.model.chosen_failures()? };
        let rows = |metrics: &[Metric]| -> usize {
            metrics.iter().map(|metric| if metric.needs_horizon() { horizons.count() } else { 1 }).sum()
        };
        let letters = widest(failures.iter().map(|failure| &failure.name));
        allow_rows(&[failures.len() * rows(&of_failures) + rows(&of_model)], letters, self.settings)?;

        let (mut measures, mut notes) = (Measures::default(), Diagnostics::new());
        for failure in failures {
            let (own, _) = horizons.of(Some(failure));
            for &metric in &of_failures {
                measures.add(Some(failure), metric, horizons, self.measure(failure, metric, &own)?);
            }
            notes.extend(own.iter().find_map(|horizon| self.rounding_note(horizon)));
            if let Some(verdict) = self.verdict(&horizons.longest(failure))? {
                measures.notes.merge(&verdict.notes);
                measures.verdicts.push(verdict);
            }
        }
        let never = depm_model::Failure::new("", Expr::boolean(false));
        for metric in of_model {
            measures.add(
                None,
                metric,
                horizons,
                self.solver.solve(&never, metric, &horizons.of(None).0, self.settings)?,
            );
        }
        notes.merge(&measures.notes);
        Ok(Measures { notes, ..measures })
    }

    /// A requirement is judged at its own mission time, whatever else is asked; with none, at the case's horizon.
    pub(crate) fn verdict(&self, asked: &Case<'a>) -> Result<Option<Verdict<'a>>> {
        let failure = asked.failure;
        let Some(limit) = &failure.max_probability else { return Ok(None) };
        let case = match &failure.mission_time {
            Some(time) => {
                Case { failure, horizon: Horizon::Time(time.clone()), origin: HorizonOrigin::MissionTime }
            }
            None => asked.clone(),
        };
        let mut digits = self.settings.digits;
        loop {
            let (settings, horizons) =
                (Settings { digits, ..self.settings }, std::slice::from_ref(&case.horizon));
            let Answer { mut values, engine, notes } =
                self.measure_with(settings, failure, Metric::Probability, horizons)?;
            let probability = values.remove(0);
            let standing = match probability.at_most(limit) {
                Some(true) => Standing::Met,
                Some(false) => Standing::NotMet,
                None => Standing::Undecided,
            };
            match DECIDING_DIGITS.into_iter().find(|&more| more > digits) {
                Some(more) if standing == Standing::Undecided && probability.has_digits(digits) => {
                    digits = more
                }
                _ => return Ok(Some(Verdict { case, limit, probability, engine, standing, notes })),
            }
        }
    }

    /// A generated DEPM runs for whole cycles, which may take longer than the horizon.
    pub(crate) fn rounding_note(&self, horizon: &Horizon) -> Option<Diagnostic> {
        let (Some(design), Horizon::Time(time)) = (self.model.design(), horizon) else { return None };
        let frequency = &design.mapping.classes[0].effective_frequency;
        let cycles = time.seconds().clone() * frequency;
        let run = (!cycles.is_integer()).then(|| Duration::from_seconds(cycles.ceil() / frequency))?;
        Some(Diagnostic::note(format!("{horizon} is no whole number of cycles, so the result is for {run}")))
    }
}

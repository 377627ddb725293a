//! Picks the engine for each question.

use std::cell::OnceCell;

use depm_model::{Depm, ElementRef, Failure};
use depm_num::Interval;
use depm_source::{Budget, Diagnostic, Diagnostics, Result};

use crate::explicit;
use crate::factored::{Faults, Latches, Problem, Structure};
use crate::question::{Answer, Engine, Horizon, Metric, Scenario, Settings};

/// What the explicit engine may spend on digits that the factored one could not give.
const SECOND_OPINION: Budget = Budget { states: 5_000, memory_bytes: 64 << 20, held_bytes: 0 };

pub struct Solver<'a> {
    depm: &'a Depm,
    latches: OnceCell<Result<Latches<'a>>>,
}

impl<'a> Solver<'a> {
    pub fn new(depm: &'a Depm) -> Self {
        Self { depm, latches: OnceCell::new() }
    }

    fn problem<'s>(
        &'s self,
        failure: &'s Failure,
        faults: Faults<'_>,
        settings: Settings<'s>,
    ) -> Result<Problem<'s>> {
        let latches = self.latches.get_or_init(|| Latches::of(self.depm));
        Problem::new(latches.as_ref().map_err(Clone::clone)?, failure, faults, settings)
    }

    /// One value for each horizon, or a single one for a metric that needs none.
    pub fn solve(
        &self,
        failure: &Failure,
        metric: Metric,
        horizons: &[Horizon],
        settings: Settings<'_>,
    ) -> Result<Answer> {
        let explicitly = |budget: Budget| {
            explicit::solve(self.depm, failure, metric, horizons, Settings { budget, ..settings })
        };
        let problem = match settings.engine {
            Some(Engine::Explicit) => return explicitly(settings.budget),
            _ if Problem::offers(metric) => self.problem(failure, Faults::AsGiven, settings),
            _ => Err(Diagnostic::error(format!("it does not compute `{}`", metric.name())).into()),
        };
        let values = match problem {
            Ok(problem) => problem.solve(metric, horizons)?,
            Err(reason) if settings.engine.is_some() => return Err(forced_in_vain(reason)),
            Err(reason) => return explicitly(settings.budget).map_err(|errors| with_reason(errors, &reason)),
        };
        let is_sharp = |values: &[Interval]| values.iter().all(|value| value.has_digits(settings.digits));
        if settings.engine.is_none() && !is_sharp(&values) {
            let (states, memory_bytes) = (settings.budget.states, settings.budget.free_bytes());
            let budget = Budget {
                states: states.min(SECOND_OPINION.states),
                memory_bytes: memory_bytes.min(SECOND_OPINION.memory_bytes),
                ..SECOND_OPINION
            };
            if let Some(answer) = explicitly(budget).ok().filter(|answer| is_sharp(&answer.values)) {
                return Ok(answer);
            }
        }
        Ok(Answer::new(Engine::Factored, values))
    }

    /// The failure's probability in each scenario. The explicit engine needs a `variant` of the model for each.
    pub fn scenarios(
        &self,
        failure: &Failure,
        horizon: &Horizon,
        scenarios: &[Scenario],
        variant: impl Fn(&Scenario) -> Depm,
        settings: Settings<'_>,
    ) -> Result<Answer> {
        if settings.engine != Some(Engine::Explicit) {
            let watched = scenarios.iter().flatten().map(|(at, _)| *at).collect();
            match self.problem(failure, Faults::Open(&watched), settings) {
                Ok(problem) => {
                    return Ok(Answer::new(Engine::Factored, problem.scenarios(horizon, scenarios)?));
                }
                Err(reason) if settings.engine.is_some() => return Err(forced_in_vain(reason)),
                Err(_) => {}
            }
        }
        let mut values = Vec::new();
        for scenario in scenarios {
            settings.progress.report("changing rates", values.len() as u64, Some(scenarios.len() as u64));
            let horizons = std::slice::from_ref(horizon);
            values.extend(
                explicit::solve(&variant(scenario), failure, Metric::Probability, horizons, settings)?.values,
            );
        }
        Ok(Answer::new(Engine::Explicit, values))
    }

    /// Its events are the elements that can fail, and the `watched` ones even if they cannot.
    pub fn structure<'s>(
        &'s self,
        failure: &'s Failure,
        horizon: &Horizon,
        watched: &[ElementRef],
        settings: Settings<'s>,
    ) -> Result<Structure<'s>> {
        let watched = watched.iter().copied().collect();
        let problem = self.problem(failure, Faults::Open(&watched), settings).map_err(|reason| {
            let hint = "cut sets, importance and fault trees need permanent faults, and a failure that more errors never undo";
            explained(reason, &format!("`{}` has no fault tree", failure.name), hint)
        })?;
        Structure::new(problem, horizon)
    }
}

fn explained(reason: Diagnostics, consequence: &str, hint: &str) -> Diagnostics {
    let explain = |it: Diagnostic| {
        Diagnostic { message: format!("{consequence}: {}", it.message), ..it }.with_hint(hint)
    };
    reason.into_iter().map(explain).collect()
}

fn forced_in_vain(reason: Diagnostics) -> Diagnostics {
    explained(
        reason,
        "the factored engine does not apply",
        "leave out --engine, and the explicit engine is used",
    )
}

/// Whoever meets the explicit engine's limit wants to know what kept the other engine out.
fn with_reason(errors: Diagnostics, reason: &Diagnostics) -> Diagnostics {
    let Some(reason) = reason.first().filter(|_| errors.reached_limit()) else { return errors };
    let hint = format!("the factored engine needs no states, but does not apply: {}", reason.message);
    errors.into_iter().map(|error| error.with_hint(&hint)).collect()
}

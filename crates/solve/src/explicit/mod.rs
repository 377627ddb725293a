//! The explicit engine: any DEPM, as a Markov chain that is built level by level.
//!
//! A model is compiled to a [`program`] and sliced to a [`plan`]. A [`machine`] runs the plan, with a
//! [`summary`] for each compound or repeated element, and gives a [`level_chain`] that `depm_markov` solves.

mod action;
mod calls;
mod check;
mod firing;
mod horizon;
mod level_chain;
mod machine;
mod needs;
mod pace;
mod plan;
mod prism;
mod program;
mod reduce;
mod repeated_outputs;
mod summary;
mod term;
#[cfg(test)]
mod tests;
mod too_large;

use depm_lang::Expr;
use depm_markov::{Stepper, precision_for_steps};
use depm_model::{Depm, Failure, LevelId};
use depm_num::Interval;
use depm_source::{Diagnostic, Diagnostics, Result};

use crate::{Answer, Engine, Horizon, Metric, Settings};
pub use check::check_runs;
use level_chain::{LevelChain, Task, Wanted, executions};
pub use prism::to_prism;
pub use reduce::reduce;

/// Each attempt doubles the precision of the one before.
const ATTEMPTS: u32 = 3;

pub(crate) fn solve(
    depm: &Depm,
    failure: &Failure,
    metric: Metric,
    horizons: &[Horizon],
    settings: Settings<'_>,
) -> Result<Answer> {
    let mut task = Task { depm, precision: 0, budget: &settings.budget, progress: settings.progress };
    let counts = if metric.needs_horizon() { task.step_counts(horizons)? } else { vec![None] };
    let mut notes = Diagnostics::new();
    if metric.needs_horizon() && counts.contains(&None) {
        let note = "the model is expected to stop before the time is up, so the result is for its whole run";
        let hint = "--metric time-to-stop tells how long it runs; --steps sets a horizon in steps";
        notes.push(Diagnostic::note(note).with_hint(hint));
    }
    let steps = counts.iter().flatten().max().map_or(1.0, |&steps| steps as f64);
    task.precision = precision_for_steps(settings.digits, steps * executions(depm, depm.top()));
    let mut values = measure(task, &failure.condition, metric, &counts)?;
    if let (Metric::Probability, Some((Horizon::Time(time), Some(steps)))) =
        (metric, horizons.iter().zip(&counts).max())
    {
        notes.extend(task.pace_warning(failure, time, *steps));
    }
    for _ in 1..ATTEMPTS {
        if values.iter().all(|value| value.has_digits(settings.digits)) {
            break;
        }
        task.precision *= 2;
        values = measure(task, &failure.condition, metric, &counts)?;
    }
    Ok(Answer { engine: Engine::Explicit, values, notes })
}

/// One value for each count of steps; no count stands for the whole run.
fn measure(task: Task<'_>, failure: &Expr, metric: Metric, counts: &[Option<u128>]) -> Result<Vec<Interval>> {
    if metric == Metric::TimeToStop {
        return Ok(vec![task.time_until_stop(LevelId(0))?]);
    }
    let is_reaching = matches!(metric, Metric::Probability | Metric::Eventually);
    let wanted = Wanted {
        failure: if metric.needs_failure() { failure } else { &Expr::boolean(true) },
        ends_at_failure: is_reaching || metric == Metric::Mttf,
        times: metric.is_time(),
    };
    task.with_chain(LevelId(0), wanted, |LevelChain { rows, failed, seconds }| {
        let (chain, precision) = (task.on(&rows), task.precision);
        let indicator = || failed.iter().map(|&it| Interval::from_integer(u8::from(it), precision));
        let (start, gains): (Vec<_>, Vec<_>) = match metric {
            Metric::Mttf => return Ok(vec![chain.reward_until(&failed, &seconds)?.swap_remove(0)]),
            _ if is_reaching => (indicator().collect(), chain.zeros()),
            Metric::FailureSteps => (chain.zeros(), indicator().collect()),
            _ => (chain.zeros(), indicator().zip(&seconds).map(|(failed, time)| &failed * time).collect()),
        };
        let whole_run = match counts.contains(&None) {
            true if is_reaching => chain.reach_probability(&failed, |_| true)?.swap_remove(0),
            true => chain.total_reward(&gains)?.swap_remove(0),
            false => Interval::zero(precision),
        };
        let mut values = vec![whole_run; counts.len()];
        let (indices, steps): (Vec<usize>, Vec<u128>) =
            (0..).zip(counts).filter_map(|(index, it)| Some((index, (*it)?))).unzip();
        Stepper::new(rows, gains, task.budget, task.progress).sweep(start, &steps, |at, reached| {
            values[indices[at]] = if is_reaching { reached[0].clamped_to_unit() } else { reached[0].clone() };
        })?;
        Ok(values)
    })
}

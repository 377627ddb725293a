//! Whether the steps that a time stands for also take that time in the runs that have not failed.

use depm_markov::Stepper;
use depm_model::{Failure, LevelId};
use depm_num::{Duration, Interval};
use depm_source::{Diagnostic, Result};

use super::level_chain::{LevelChain, Task, Wanted};

/// With fewer steps, the last one's overshoot would look like another pace.
const FEWEST_STEPS: u128 = 200;
const TOLERATED: f64 = 0.02;

impl Task<'_> {
    /// Time after a failure counts towards the horizon too. If steps are longer then, the runs that may still fail
    /// get too few of them, and the probability looks better than it is by the clock.
    pub(super) fn pace_warning(self, failure: &Failure, time: &Duration, steps: u128) -> Option<Diagnostic> {
        let branches =
            self.depm.top().elements.iter().any(|it| !it.control.is_empty() || it.successors.len() > 1);
        if !branches || steps < FEWEST_STEPS {
            return None;
        }
        let share = self.mean_step_before(failure, steps).ok()? * steps as f64 / time.seconds().to_f64();
        ((share - 1.0).abs() > TOLERATED).then(|| {
            let (name, percent) = (&failure.name, 100.0 * share);
            let verdict = if share < 1.0 { "understate" } else { "overstate" };
            Diagnostic::warning(format!(
                "{time} stands for {steps} steps, but at their pace before `{name}` those take about \
                 {percent:.0} % of {time}, so its probability may {verdict} the risk"
            ))
            .with_hint("time after a failure counts too; give --steps, or let a failed run keep its pace")
        })
    }

    /// The mean seconds of those among the first `steps` steps that come before the failure.
    fn mean_step_before(self, failure: &Failure, steps: u128) -> Result<f64> {
        let wanted = Wanted { failure: &failure.condition, ends_at_failure: true, times: true };
        self.with_chain(LevelId(0), wanted, |LevelChain { rows, failed, seconds }| {
            let counted =
                failed.iter().map(|&it| Interval::from_integer(u8::from(!it), self.precision)).collect();
            let total = |gains| -> Result<Interval> {
                let mut stepper = Stepper::new(rows.clone(), gains, self.budget, self.progress);
                Ok(stepper.advance(self.on(&rows).zeros(), steps)?.swap_remove(0))
            };
            let (elapsed, count) = (total(seconds)?, total(counted)?);
            Ok(elapsed.midpoint().to_f64() / count.midpoint().to_f64())
        })
    }
}

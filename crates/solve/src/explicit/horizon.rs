//! The number of steps that a time stands for.

use depm_lang::Expr;
use depm_markov::Stepper;
use depm_model::LevelId;
use depm_num::Interval;
use depm_source::{Diagnostic, Result};
use rug::Rational;

use super::level_chain::{LevelChain, Task, Wanted};
use crate::Horizon;

const FIRST_PRECISION: u32 = 192;
/// An expected time that even this many bits cannot tell from the horizon is taken to be the horizon.
const LAST_PRECISION: u32 = 1024;

impl Task<'_> {
    /// For each horizon its step count, or nothing if the expected elapsed time never reaches it.
    pub(super) fn step_counts(self, horizons: &[Horizon]) -> Result<Vec<Option<u128>>> {
        let mut counts = vec![None; horizons.len()];
        let mut open = Vec::new();
        for (index, horizon) in horizons.iter().enumerate() {
            match horizon {
                Horizon::Steps(steps) => counts[index] = Some(*steps),
                Horizon::Time(time) => open.push((time.seconds(), index)),
            }
        }
        open.sort();
        let wanted = Wanted { failure: &Expr::boolean(false), ends_at_failure: false, times: true };
        for precision in [FIRST_PRECISION, LAST_PRECISION] {
            let task = Task { precision, ..self };
            if open.is_empty() {
                break;
            }
            task.with_chain(LevelId(0), wanted, |chain| {
                let mut search = Search::new(task, chain)?;
                for (time, index) in std::mem::take(&mut open) {
                    search.met_a_tie = false;
                    counts[index] = search.first_reaching(time)?;
                    open.extend(search.met_a_tie.then_some((time, index)));
                }
                Ok(())
            })?;
        }
        Ok(counts)
    }
}

/// Moves forward through rising times.
struct Search<'a> {
    stepper: Stepper<'a>,
    total: Interval,
    /// The most steps known to fall short, and the time that they take from each state.
    steps: u128,
    elapsed: Vec<Interval>,
    met_a_tie: bool,
}

impl<'a> Search<'a> {
    fn new(task: Task<'a>, chain: LevelChain) -> Result<Self> {
        let total = task.on(&chain.rows).total_reward(&chain.seconds)?.swap_remove(0);
        let elapsed = task.on(&chain.rows).zeros();
        let stepper = Stepper::new(chain.rows, chain.seconds, task.budget, task.progress);
        Ok(Self { stepper, total, steps: 0, elapsed, met_a_tie: false })
    }

    fn first_reaching(&mut self, time: &Rational) -> Result<Option<u128>> {
        if *time == 0 {
            return Ok(Some(0));
        }
        self.met_a_tie = self.total.contains(time);
        // A run that takes its last second at a fixed step does so before it could have met a state twice.
        let states = self.elapsed.len() as u128;
        if *self.total.upper() < *time || (self.met_a_tie && self.falls_short(states, time)?.is_some()) {
            return Ok(None);
        }
        let mut stride = 1;
        while self.try_stride(stride, time)? {
            stride = stride.checked_mul(2).filter(|stride| stride.leading_zeros() > 1).ok_or_else(|| {
                Diagnostic::limit("this time is more than 1e37 steps").with_hint("ask for a shorter one")
            })?;
        }
        while stride > 1 {
            stride /= 2;
            self.try_stride(stride, time)?;
        }
        Ok(Some(self.steps + 1))
    }

    fn try_stride(&mut self, stride: u128, time: &Rational) -> Result<bool> {
        let Some(elapsed) = self.falls_short(stride, time)? else { return Ok(false) };
        (self.elapsed, self.steps) = (elapsed, self.steps + stride);
        Ok(true)
    }

    /// The elapsed times after `stride` more steps, if `time` is not reached by then.
    fn falls_short(&mut self, stride: u128, time: &Rational) -> Result<Option<Vec<Interval>>> {
        let elapsed = self.stepper.advance(self.elapsed.clone(), stride)?;
        self.met_a_tie |= elapsed[0].contains(time) && *elapsed[0].lower() < *time;
        Ok((*elapsed[0].upper() < *time).then_some(elapsed))
    }
}

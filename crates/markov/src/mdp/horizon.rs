//! Measures with a horizon: step by step where there are choices, else by `transient`.

use depm_source::Result;
use rayon::prelude::*;
use rug::Rational;

use super::qualitative::members;
use super::question::{Method, Request};
use super::solver::{AmountBounds, Solver};
use super::subchain::Subchain;
use crate::limits::{WorkLimits, too_many_steps};
use crate::numbers::{Amounts, Enclosure};
use crate::transient::{self, Accuracy, Expectation, Query, Time};

/// The first horizon at which a longer one may turn out to make no difference.
const FIRST_CUT: u32 = 256;
/// States that one thread steps at a time.
const CHUNK: usize = 1 << 13;

impl<B: Enclosure> Solver<'_, B> {
    /// A measure that is monotone in its horizon lies between its value at a shorter one and its `limit`.
    /// Choices rule out squaring, so that is what makes a long horizon affordable.
    pub(super) fn cut_short(
        &self,
        time: &Rational,
        wanted: &[bool],
        within: impl Fn(&Rational) -> Result<Vec<B>>,
        limit: impl FnOnce() -> Result<Vec<B>>,
    ) -> Result<Vec<B>> {
        let mut cut = Rational::from(FIRST_CUT);
        let is_worthwhile = |cut: &Rational| Rational::from(cut * 16u8) < *time;
        if self.mdp.is_chain() || !is_worthwhile(&cut) {
            return within(time);
        }
        let limit = limit()?;
        while is_worthwhile(&cut) && members(wanted).all(|state| !limit[state as usize].is_infinite()) {
            let between =
                |(a, b): (&B, &B)| a.to_interval(self.precision).hull(&b.to_interval(self.precision));
            let mut values = within(&cut)?;
            let is_close = members(wanted).map(|it| it as usize).all(|state| {
                let hull = between((&values[state], &limit[state]));
                values[state] = B::from_interval(&hull);
                hull.relative_width() <= 2.0 * self.tolerance()
            });
            if is_close {
                return Ok(values);
            }
            cut *= 4;
        }
        within(time)
    }

    /// The expectation of `values` after `time`, when all states but the `moving` ones are absorbing.
    pub(super) fn evolve(
        &self,
        moving: &[bool],
        mut values: Vec<B>,
        time: &Rational,
        wanted: &[bool],
    ) -> Result<Vec<B>> {
        if *time == 0 {
            return Ok(values);
        }
        if !self.mdp.is_chain() {
            return self.step(moving, values, None, time, wanted);
        }
        // What the absorbing states are worth is gathered as a reward on the way into them.
        let mut start = vec![self.zero().clone(); values.len()];
        members(moving)
            .for_each(|state| std::mem::swap(&mut start[state as usize], &mut values[state as usize]));
        let mut entering = vec![self.zero().clone(); values.len()];
        for state in members(moving) {
            entering[state as usize] = self.weighted(self.zero(), state, &values);
            entering[state as usize].settle();
        }
        self.add_transient(moving, &start, false, time, wanted, &mut values)?;
        self.add_transient(moving, &entering, true, time, wanted, &mut values)?;
        Ok(values)
    }

    pub(super) fn accumulate(&self, rewards: &Amounts, time: &Rational) -> Result<Vec<B>> {
        let (rewards, wanted) = (self.bounds_of(rewards), self.request.wanted);
        let (all, mut values) = (vec![true; wanted.len()], vec![self.zero().clone(); wanted.len()]);
        if !self.mdp.is_chain() {
            return self.step(&all, values, Some(&rewards), time, wanted);
        }
        if *time > 0 {
            let rewards: Vec<B> = self.mdp.states().map(|state| rewards.get(state).clone()).collect();
            self.add_transient(&all, &rewards, true, time, wanted, &mut values)?;
        }
        Ok(values)
    }

    fn step(
        &self,
        moving: &[bool],
        mut values: Vec<B>,
        rewards: Option<&AmountBounds<'_, B>>,
        steps: &Rational,
        wanted: &[bool],
    ) -> Result<Vec<B>> {
        let (mdp, budget, steps) = (self.mdp, self.request.budget, steps.to_f64());
        let most = if B::IS_MACHINE { budget.component_visits() } else { budget.component_products() };
        if steps * (mdp.rows.entry_count() + 20) as f64 > most {
            return Err(too_many_steps(values.len()).into());
        }
        // With `n` steps of the run behind it, only the states below `extents[n]` matter.
        let (mut extents, mut scanned) = (vec![members(wanted).next_back().map_or(0, |last| last + 1)], 0);
        while let Some(&extent) = extents.last().filter(|&&it| it > scanned && (extents.len() as f64) < steps)
        {
            let targets =
                (scanned..extent).filter(|&it| moving[it as usize]).flat_map(|it| mdp.successors(it));
            extents.push(targets.fold(extent, |extent, target| extent.max(target + 1)));
            scanned = extent;
        }
        let mut next = values.clone();
        for behind in (0..steps as usize).rev() {
            let extent = extents[behind.min(extents.len() - 1)] as usize;
            let advance = |(chunk, next): (usize, &mut [B])| {
                for (state, next) in (chunk * CHUNK..).zip(next).filter(|it| moving[it.0]) {
                    let reward = |choice| rewards.map_or(self.zero(), |it| it.get(choice));
                    *next =
                        self.best_of(state as u32, |choice| self.weighted(reward(choice), choice, &values));
                }
            };
            if extent > CHUNK {
                next[..extent].par_chunks_mut(CHUNK).enumerate().for_each(advance);
            } else {
                advance((0, &mut next[..extent]));
            }
            std::mem::swap(&mut values, &mut next);
            self.request.progress.report("stepping", steps as u64 - behind as u64, Some(steps as u64));
        }
        Ok(values)
    }

    /// Adds to `results` the expectation of `values` at a positive `time`, or their sum or integral up to it.
    /// A run counts as zero once it leaves the `moving` states.
    fn add_transient(
        &self,
        moving: &[bool],
        values: &[B],
        is_cumulative: bool,
        time: &Rational,
        wanted: &[bool],
        results: &mut [B],
    ) -> Result<()> {
        let support: Vec<bool> = values.iter().map(|value| !value.is_zero()).collect();
        if !support.contains(&true) {
            return Ok(());
        }
        let states: Vec<u32> =
            members(&self.mdp.with_path(&support, |state, _| moving[state as usize])).collect();
        let indices: Vec<u32> =
            (0..).zip(&states).filter(|it| wanted[*it.1 as usize]).map(|it| it.0).collect();
        let found = if indices.is_empty()
            || self.request.method == Method::Sign && self.mdp.time == Time::Continuous
        {
            vec![self.exactly(0.5); indices.len()]
        } else {
            let values = states.iter().map(|&it| values[it as usize].clone()).collect();
            let query = Query {
                expectations: &[if is_cumulative {
                    Expectation::Total(values)
                } else {
                    Expectation::AtEnd(values)
                }],
                times: std::slice::from_ref(time),
                from: &indices,
                accuracy: if B::IS_MACHINE {
                    Accuracy::Attempt { tolerance: self.tolerance() }
                } else {
                    Accuracy::Full
                },
            };
            let Request { budget, progress, .. } = self.request;
            let chain = Subchain::new(self.mdp, &states, &self.weights, self.precision, budget, progress);
            transient::solve(&chain, &query)?.remove(0).remove(0).values
        };
        for (&index, value) in indices.iter().zip(found) {
            let result = &mut results[states[index as usize] as usize];
            result.add(&value);
            result.settle();
        }
        Ok(())
    }
}

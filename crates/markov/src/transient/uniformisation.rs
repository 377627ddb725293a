//! Values of a continuous-time chain at given times, by uniformisation.
//!
//! The Poisson series is cut where its tail is below a bound, and upper bounds are raised by what the
//! tail could add. A stiff chain's series is summed as a matrix over a short time, which is then squared.

use depm_num::Interval;
use depm_source::{Budget, Diagnostic, Result};
use rug::{Float, Rational};

use super::poisson;
use crate::chain::{Chain, Stepper, apply, full_squaring_cost};
use crate::graph::{RowSum, Rows, interval_bytes};
use crate::limits::WorkLimits;

/// The tail is never cut finer than this many bits below the working precision.
const MOST_EXTRA_BITS: u32 = 2048;

/// What is asked of a continuous-time chain: the expectation of `values` at a time, plus the `rewards`
/// (for each unit of time) gathered until then. Both are finite and non-negative; either may be all zero.
pub(super) struct Transient<'a> {
    pub values: &'a [Interval],
    pub rewards: &'a [Interval],
    pub times: &'a [Rational],
    /// The states whose results are wanted.
    pub from: &'a [u32],
}

/// The chain as one that jumps at the same `rate` in every state.
pub(super) struct Uniformised<'a> {
    pub chain: Chain<'a>,
    pub rate: Rational,
    pub jumps: Rows<Interval>,
    gains: Vec<Interval>,
}

/// For each time, the result from each wanted state. The weights are rates, and self-loops are ignored.
pub(super) fn solve(chain: Chain<'_>, question: &Transient<'_>) -> Result<Vec<Vec<Interval>>> {
    let Transient { values, rewards, times, from } = *question;
    // The gains, the values before and after a jump, their sum, and the results.
    let vectors = 4 * chain.rows.len() + times.len() * from.len();
    let budget = &budget_beside(chain, vectors)?;
    let uniformised = Uniformised::new(Chain { budget, ..chain }, rewards);
    let earning: Vec<bool> = values.iter().zip(rewards).map(|(a, b)| !a.is_zero() || !b.is_zero()).collect();
    let may_earn = chain.rows.predecessors().closure(&earning, |_| true);
    let (most_value, most_reward) = (up_to_largest(chain, values), up_to_largest(chain, rewards));
    let wanted_bits = chain.precision.max(96) - 48;
    let mut extra_bits = 32;
    loop {
        let tail_bits = wanted_bits + extra_bits;
        let mut results = uniformised.cut_series(question, tail_bits)?;
        let mut is_tight = true;
        for (time, results) in times.iter().zip(&mut results).filter(|(time, _)| **time > 0) {
            // A run of n jumps earns at most n / rate of the greatest reward, and the sum of n P(n) over the
            // n > k that are left out is mean P(k or more). So rewards lack the same share as values.
            let most = &most_value + &(&most_reward * &Interval::from_rational(time, chain.precision));
            let tail = &most * &Interval::exactly(Float::with_val(32, 1) >> tail_bits);
            for (result, _) in results.iter_mut().zip(from).filter(|(_, state)| may_earn[**state as usize]) {
                is_tight &= (tail.upper().clone() << wanted_bits) <= *result.lower();
                *result += &tail;
            }
        }
        if is_tight || extra_bits >= MOST_EXTRA_BITS {
            return Ok(results);
        }
        extra_bits *= 4;
    }
}

/// What is left of the budget beside the uniformised chain and so many further intervals.
pub(super) fn budget_beside(chain: Chain<'_>, intervals: usize) -> Result<Budget> {
    let intervals = chain.rows.entry_count() + chain.rows.len() + intervals;
    chain.budget.holding(intervals * interval_bytes(chain.precision), "solving the chain")
}

fn up_to_largest(chain: Chain<'_>, values: &[Interval]) -> Interval {
    values.iter().fold(Interval::zero(chain.precision), |hull, value| hull.hull(value))
}

impl<'a> Uniformised<'a> {
    pub(super) fn new(chain: Chain<'a>, rewards: &[Interval]) -> Self {
        let leaving: Vec<Interval> = chain.rows.states().map(|state| chain.leaving(state)).collect();
        // A margin keeps the subtraction below from cancelling more than five bits.
        let rate = Float::with_val(24, up_to_largest(chain, &leaving).upper() * 1.04f64);
        let rate = rate.to_rational().filter(|rate| *rate > 0).unwrap_or_else(|| Rational::from(1));
        let divisor = Interval::from_rational(&rate, chain.precision);
        let row = |state: u32| {
            let moves = chain.rows.row(state).filter(move |entry| entry.0 != state);
            let stays = (&leaving[state as usize] / &divisor).complement();
            moves.map(|(target, weight)| (target, weight / &divisor)).chain([(state, stays)])
        };
        let jumps = chain.rows.states().map(row).collect();
        Self { chain, jumps, gains: rewards.iter().map(|reward| reward / &divisor).collect(), rate }
    }

    /// The results without the runs that a cut leaves out, whose probability is at most `2^-tail_bits`.
    fn cut_series(&self, question: &Transient<'_>, tail_bits: u32) -> Result<Vec<Vec<Interval>>> {
        let times = question.times;
        let mut order: Vec<usize> = (0..times.len()).collect();
        order.sort_by_key(|&index| &times[index]);
        let starts = std::iter::once(Rational::new()).chain(order.iter().map(|&index| times[index].clone()));
        let means = order.iter().zip(starts).map(|(&index, start)| (&times[index] - start) * &self.rate);
        let stretches: Vec<(Rational, usize)> = means.zip(order.iter().copied()).collect();
        // Each stretch is cut, and together they may leave out no more than one tail.
        let tail_bits = tail_bits + times.len().max(1).ilog2() + 1;

        let (mut values, mut results) = (question.values.to_vec(), vec![Vec::new(); times.len()]);
        for alike in stretches.chunk_by(|a, b| a.0 == b.0) {
            let mean = &alike[0].0;
            let mut squared = self.squared_if_cheaper(mean, alike.len(), tail_bits)?;
            let weights = if squared.is_none() {
                poisson::probabilities(mean, tail_bits, self.chain)?
            } else {
                Vec::new()
            };
            for (_, index) in alike {
                values = match &mut squared {
                    Some((stepper, steps)) => stepper.advance(values, *steps)?,
                    None => self.series(values, mean, &weights),
                };
                results[*index] = question.from.iter().map(|&state| values[state as usize].clone()).collect();
            }
        }
        Ok(results)
    }

    /// A stepper, and the count of its steps that makes one stretch of `mean` jumps.
    fn squared_if_cheaper(
        &self,
        mean: &Rational,
        stretches: usize,
        tail_bits: u32,
    ) -> Result<Option<(Stepper<'a>, u128)>> {
        let (states, entries) = (self.jumps.len() as f64, self.jumps.entry_count() as f64);
        let (jumps, bits) = (mean.to_f64(), f64::from(tail_bits));
        let by_vector = stretches as f64 * poisson::term_count(jumps, tail_bits) * (entries + states + 20.0);
        let halvings = (jumps.max(1.0).log2() as u32).saturating_add(4);
        let by_matrix = states * (entries * bits / 7.0 + states * stretches as f64)
            + f64::from(halvings) * full_squaring_cost(states, self.chain.precision);
        self.chain.budget.allow_products(by_vector.min(by_matrix), self.jumps.len())?;
        if *mean == 0 || by_vector <= by_matrix {
            return Ok(None);
        }
        let steps = 1u128.checked_shl(halvings).ok_or_else(|| {
            Diagnostic::limit("the chain makes more than 1e37 jumps in this time")
                .with_hint("ask for a shorter time")
        })?;
        let short = Rational::from(mean >> halvings);
        let weights = poisson::probabilities(&short, tail_bits + halvings, self.chain)?;
        let stepper = Stepper::new(
            self.matrix_series(&weights)?,
            self.series(self.chain.zeros(), &short, &weights),
            self.chain.budget,
            self.chain.progress,
        );
        Ok(Some((stepper, steps)))
    }

    fn series(&self, mut values: Vec<Interval>, mean: &Rational, weights: &[Interval]) -> Vec<Interval> {
        if *mean == 0 {
            return values;
        }
        let (mut sums, mut scratch) = (self.chain.zeros(), self.chain.zeros());
        for (jumps, weight) in weights.iter().enumerate() {
            sums.iter_mut().zip(&values).for_each(|(sum, value)| sum.add_product(weight, value));
            apply(&self.jumps, &self.gains, &values, &mut scratch);
            std::mem::swap(&mut values, &mut scratch);
            self.chain.progress.report("uniformising", jumps as u64, Some(weights.len() as u64));
        }
        sums
    }

    fn matrix_series(&self, weights: &[Interval]) -> Result<Rows<Interval>> {
        let (mut rows, mut sum, mut next) = (Rows::default(), RowSum::default(), RowSum::default());
        for state in self.jumps.states() {
            let mut reached = vec![(state, Interval::one(self.chain.precision))];
            for weight in weights {
                sum.add_scaled(weight, reached.iter().map(|(target, it)| (*target, it)));
                reached.iter().for_each(|(via, it)| next.add_scaled(it, self.jumps.row(*via)));
                reached = next.take();
            }
            rows.push_row(sum.take());
            self.chain.budget.allow_bytes(rows.bytes(), "squaring the chain's matrix")?;
            self.chain.progress.report("uniformising", state.into(), Some(self.jumps.len() as u64));
        }
        Ok(rows)
    }
}

//! Poisson probabilities: the coefficients of a series in the powers of a chain's matrix.
//!
//! In intervals they are listed from zero jumps on, which reaches any precision and any tail. In doubles only
//! those around the mode are listed, so that a mean of 1e10 takes millions of terms and not billions.

use depm_num::Interval;
use depm_source::Result;
use rug::{Float, Rational};

use crate::chain::Chain;
use crate::graph::interval_bytes;
use crate::numbers::UNIT;

/// About how many terms a series of so many expected `jumps` has, if it is cut at a tail of `2^-tail_bits`.
pub(super) fn term_count(jumps: f64, tail_bits: u32) -> f64 {
    let bits = f64::from(tail_bits);
    jumps + (1.4 * jumps * bits).sqrt() + bits / 5.0
}

/// The probabilities of 0 to `k` jumps, where `k` or more have a probability of at most `2^-tail_bits`.
pub(super) fn probabilities(mean: &Rational, tail_bits: u32, chain: Chain<'_>) -> Result<Vec<Interval>> {
    let precision = chain.precision;
    let bytes = term_count(mean.to_f64(), tail_bits) * interval_bytes(precision) as f64;
    chain.budget.allow_bytes(bytes as usize, "solving the chain over this time")?;
    let mean = Interval::from_rational(mean, precision);
    let mut weights = vec![(-&mean).exp()];
    let bound = Float::with_val(32, 1) >> tail_bits;
    loop {
        let last = &weights[weights.len() - 1];
        let ratio = &mean / &Interval::from_integer(weights.len(), precision);
        // The later ratios are smaller still, so a geometric series bounds the tail.
        if *ratio.upper() < 1 && *(last / &ratio.complement()).upper() <= bound {
            return Ok(weights);
        }
        weights.push(last * &ratio);
    }
}

/// Poisson probabilities below this part of the largest are left out.
const CUT: f64 = 1e-130;
/// Above this mean the probabilities are not listed.
const LARGEST_MEAN: f64 = 1e10;

/// In doubles: `flat` for the first `left` powers, then the `window`, then nothing.
pub(super) struct Coefficients {
    flat: f64,
    left: f64,
    window: Vec<f64>,
    /// The relative error of each, and of any sum of them.
    pub rounding: f64,
    /// A bound on the sum of what was left out.
    pub neglected: f64,
    /// Whether only their sum is right, and not how they are spread over the later powers.
    is_lumped: bool,
}

impl Coefficients {
    /// The power `count` alone, or all those before it.
    pub(super) fn steps(count: f64, is_cumulative: bool) -> Self {
        let (flat, window) = if is_cumulative { (1.0, Vec::new()) } else { (0.0, vec![1.0]) };
        Self {
            flat,
            left: count,
            window,
            // The coefficients are exact. Past 2^53 `count` was cut off, by two units, and `rest` subtracts from
            // it and adds to that. Those are four; the others cover second orders.
            rounding: 8.0 * UNIT,
            neglected: 0.0,
            is_lumped: count > LARGEST_MEAN,
        }
    }

    /// The probability of `n` jumps, or of more than `n`.
    pub(super) fn jumps(mean: f64, is_cumulative: bool) -> Self {
        if mean > LARGEST_MEAN {
            // Either kind has the sum of `mean` steps. Up to `reach`, at most half of the mean, the terms agree
            // too: by Chernoff's bound so few jumps have a probability below exp(-0.15 mean), far below `CUT`.
            return Self { neglected: CUT * mean, ..Self::steps(mean, is_cumulative) };
        }
        let (mut left, mut window) = (mean.floor(), vec![1.0]);
        while let Some(&last) = window.last().filter(|&&last| last > CUT && left > 0.0) {
            window.push(last * left / mean);
            left -= 1.0;
        }
        window.reverse();
        while let Some(&last) = window.last().filter(|&&last| last > CUT) {
            window.push(last * mean / (left + window.len() as f64));
        }
        let total: f64 = window.iter().sum();
        let mut later = 0.0;
        for weight in window.iter_mut().rev() {
            let probability = *weight / total;
            *weight = if is_cumulative { later } else { probability };
            later += probability;
        }
        // For W weights, in units: each is at most W steps of two roundings from the mode, 2 W. Their total has
        // 3 W, so a probability 5 W + 1, and a sum of those 6 W + 1. `rest` adds W + 2 and `discounted_rest`
        // 2 W. Second orders, and the tails that the total lacks, fit many times into the remaining 2 W.
        let rounding = 10.0 * (window.len() + 2) as f64 * UNIT;
        // The left tail has fewer than `end` terms, each below `CUT`. The last weight, for m > mean jumps, is
        // below `CUT`, and each later one at most mean / (m + 1) of the one before: from m on they sum to less
        // than (m + 1) CUT. The probabilities thus lack at most 2 end CUT. Those of "more than n" lack the sum of
        // j P(j) over j > m, which is mean P(m or more) < end² CUT. Four times that allows for rounded weights.
        let end = left + window.len() as f64 + 2.0;
        let flat = f64::from(u8::from(is_cumulative));
        Self { flat, left, window, rounding, neglected: 4.0 * CUT * end * end, is_lumped: false }
    }

    /// What [`Self::jumps`] takes beyond a short list, in visits of a transition.
    pub(super) fn cost_of_jumps(mean: f64) -> f64 {
        if (1e4..=LARGEST_MEAN).contains(&mean) { 500.0 * mean.sqrt() } else { 0.0 }
    }

    /// What bounding the rest of the series takes, in visits of a transition.
    pub(super) fn cost_of_rest(&self) -> f64 {
        4.0 * self.window.len() as f64
    }

    /// The first power without a coefficient.
    pub(super) fn end(&self) -> f64 {
        self.left + self.window.len() as f64
    }

    /// The last power up to which the series may be summed term by term.
    pub(super) fn reach(&self) -> f64 {
        if self.is_lumped { LARGEST_MEAN / 2.0 } else { self.end() }
    }

    pub(super) fn get(&self, power: f64) -> f64 {
        if power < self.left {
            self.flat
        } else {
            self.window.get((power - self.left) as usize).copied().unwrap_or(0.0)
        }
    }

    /// The sum from `power` on.
    pub(super) fn rest(&self, power: f64) -> f64 {
        self.flat * (self.left - power).max(0.0) + self.window_from(power).iter().sum::<f64>()
    }

    /// Bounds, up to `rounding`, on that sum with each term `ratio` times as heavy as the one before.
    pub(super) fn discounted_rest(&self, power: f64, ratio: f64) -> Option<Interval> {
        if self.is_lumped || !(0.5..2.0).contains(&ratio) || power > self.left {
            return None;
        }
        let point = |value: f64| Interval::from_f64_bounds(value, value, 64);
        let window = self.window.iter().rev().fold(0.0, |sum, weight| weight + ratio * sum);
        let (length, logarithm) = (point(self.left - power), point(ratio).ln());
        let exponent = &length * &logarithm;
        let flat = if ratio == 1.0 { length } else { &exponent.exp_m1() / &point(ratio - 1.0) };
        window.is_finite().then(|| &(&point(self.flat) * &flat) + &(&exponent.exp() * &point(window)))
    }

    fn window_from(&self, power: f64) -> &[f64] {
        self.window.get((power - self.left).max(0.0) as usize..).unwrap_or_default()
    }
}

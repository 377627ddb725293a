//! A chain's measures with a horizon in machine floats, as a series `sum of c[n] * P^n * x`.
//!
//! All terms are non-negative, so a step adds a fixed relative error. Two things save work, each with
//! bounds on what it leaves out: states far from the start are cut off, and the series ends as soon as
//! the rest of it is known well enough.

use depm_num::Interval;
use rug::Rational;
use rug::float::Round;

use super::poisson::Coefficients;
use super::sparse::{FLOOR, SparseMatrix};
use super::transitions::{Time, Transitions};
use crate::numbers::{Bounds, Enclosure, FALLBACK_BITS, UNIT};

type Pair = [f64; 2];

/// The fewest states that are worth trying on their own, and the factor from one try to the next.
const FEWEST_KEPT: usize = 500;
const GROWTH: usize = 6;

pub(super) struct Series<'a, C> {
    pub chain: &'a C,
    /// For each state its value.
    pub start: &'a [Bounds],
    /// The states whose results are wanted.
    pub from: &'a [u32],
    pub is_cumulative: bool,
    pub time: &'a Rational,
    pub tolerance: f64,
}

/// The jumps among the states that are kept. One more state stands for all that were cut off.
struct Matrix {
    rows: SparseMatrix,
    coefficients: Coefficients,
    /// What a coefficient of 1 stands for.
    scale: Bounds,
    /// The relative error of one step.
    rounding: f64,
    /// Whether some row sums to less than 1.
    leaks: bool,
    is_cut: bool,
}

impl<C: Transitions> Series<'_, C> {
    /// The bounds for the wanted states, unless they take more than so many `visits` of a transition.
    pub(super) fn sum(&self, mut visits: f64) -> Option<Vec<Bounds>> {
        let count = self.start.len();
        let fewest = FEWEST_KEPT.max(self.from.iter().max().map_or(0, |&last| 2 * last as usize));
        let tries = std::iter::successors(Some(count / GROWTH), |kept| Some(kept / GROWTH));
        let tries: Vec<usize> = tries.take_while(|&kept| kept >= fewest).collect();
        let inherited = self.start.iter().map(|it| it.relative_width()).fold(0.0, f64::max);
        let allowed = inherited + self.tolerance;
        for &kept in tries.iter().rev() {
            let found = self.run(&self.matrix(kept, visits)?, allowed, &mut visits)?;
            if found.iter().all(|it| it.0[1] <= it.0[0] * (1.0 + allowed) || it.is_zero()) {
                return Some(found);
            }
        }
        self.run(&self.matrix(count, visits)?, allowed, &mut visits)
    }

    /// Nothing if its entries are out of range, or its coefficients alone cost more than the `visits`.
    fn matrix(&self, kept: usize, visits: f64) -> Option<Matrix> {
        let Self { chain, is_cumulative, time, .. } = *self;
        let (count, is_continuous) = (chain.state_count(), chain.time() == Time::Continuous);
        let moves = |state: u32| chain.row(state).filter(move |entry| !is_continuous || entry.0 != state);
        let (mut factor, mut scale) = (Interval::one(FALLBACK_BITS), Bounds([1.0; 2]));
        let coefficients = if is_continuous {
            let leaving = (0..kept as u32).map(|state| chain.exit_rate(state));
            // The margin keeps every state's chance of staying well above the rounding errors.
            let mean = (leaving.fold(0.0, f64::max) * time.to_f64() * 1.01).max(1e-3);
            factor = Interval::from_rational(&(time / Rational::from_f64(mean)?), FALLBACK_BITS);
            scale = if is_cumulative { Bounds::from_interval(&factor) } else { scale };
            (Coefficients::cost_of_jumps(mean) < visits).then(|| Coefficients::jumps(mean, is_cumulative))?
        } else {
            Coefficients::steps(time.to_f64(), is_cumulative)
        };
        // Each weight as a float and what that lacks, so that 1 minus a sum of them loses nothing.
        let shares = chain.scaled_weights(&factor)?;
        let (mut rows, mut leaks, mut row) = (SparseMatrix::default(), false, Vec::new());
        for state in 0..kept as u32 {
            let (stays, lacking) = moves(state).fold((1.0, 0.0), |(stays, lacking): (f64, f64), entry| {
                let [share, rest] = shares[entry.1];
                (stays - share, lacking + (stays - (stays - share) - share) - rest)
            });
            let inside = moves(state).filter(|entry| (entry.0 as usize) < count);
            leaks |= inside.clone().count() < moves(state).count();
            let entries = inside.map(|(target, it)| (target.min(kept as u32), shares[it][0]));
            row.extend(entries.chain(is_continuous.then_some((state, stays + lacking))));
            rows.push_row(&row);
            row.clear();
        }
        let is_cut = kept < count;
        if is_cut {
            rows.push_row(&[(kept as u32, 1.0)]);
        }
        // In a row of L entries a term is rounded as a weight, as a product, and in L - 1 sums: L + 1 units.
        // The chance of staying is above 1/102, and off by 1e-20 for the weights' own width and by (k UNIT)² / 2
        // for the sum in `lacking`. Up to k = 2e7 transitions from one state, that is less than 4 units more.
        let rounding = (rows.longest_row + 6) as f64 * UNIT;
        Some(Matrix { rows, coefficients, scale, rounding, leaks, is_cut })
    }

    fn run(&self, matrix: &Matrix, allowed: f64, visits: &mut f64) -> Option<Vec<Bounds>> {
        let Matrix { rows, coefficients, .. } = matrix;
        let largest = self.start.iter().map(|it| it.0[1]).fold(0.0, f64::max);
        if largest.is_infinite() {
            return None;
        }
        let mut values: Vec<Pair> = self.start[..rows.row_count].iter().map(|it| it.0).collect();
        if matrix.is_cut {
            values[rows.row_count - 1] = [0.0, largest];
        }
        let (mut next, mut sums) = (values.clone(), vec![[0.0; 2]; self.from.len()]);
        let (mut power, mut next_look) = (0.0, 8.0);
        loop {
            rows.apply(&values, &mut next);
            let is_last = power >= coefficients.end();
            if is_last || power >= next_look {
                next_look = power + 8.0 + power / 16.0;
                let found = self.conclude(matrix, power, &sums, [&values, &next], largest);
                let is_narrow = |it: &Bounds| it.0[1] <= it.0[0] * (1.0 + allowed) || it.is_zero();
                let is_hopeless = |sum: &Pair| {
                    matrix.is_cut && sum[1] > sum[0] * (1.0 + 1e4 * allowed) && power > 64.0 && sum[0] > 0.0
                };
                if is_last || found.iter().all(is_narrow) || sums.iter().any(is_hopeless) {
                    return Some(found);
                }
                *visits -= coefficients.cost_of_rest();
                self.chain.progress().report("stepping", power as u64, Some(coefficients.end() as u64));
            }
            let coefficient = coefficients.get(power);
            for (sum, &state) in sums.iter_mut().zip(self.from).filter(|_| coefficient > 0.0) {
                *sum = [0, 1].map(|side| sum[side] + coefficient * values[state as usize][side]);
            }
            std::mem::swap(&mut values, &mut next);
            power += 1.0;
            *visits -= (rows.entry_count + 10) as f64;
            if *visits < 0.0 || power > coefficients.reach() {
                return None;
            }
        }
    }

    /// The `sums` of the terms before `power`, plus bounds on the rest from the values at it and after it.
    ///
    /// A step averages, so later values stay between the present extremes. And if a step scales every value
    /// by a factor between two ratios, so does each later step (Collatz and Wielandt).
    fn conclude(
        &self,
        matrix: &Matrix,
        power: f64,
        sums: &[Pair],
        [values, next]: [&[Pair]; 2],
        largest: f64,
    ) -> Vec<Bounds> {
        let Matrix { coefficients, rounding, leaks, scale, .. } = matrix;
        let (mut extremes, mut ratios) =
            ([if *leaks { 0.0 } else { f64::INFINITY }, 0.0], [f64::INFINITY, 0.0]);
        for (value, next) in values.iter().zip(next) {
            // `min` and `max` pass over the NaN of 0/0.
            extremes = [extremes[0].min(value[0]), f64::max(extremes[1], value[1])];
            ratios = [ratios[0].min(next[0] / value[0]), f64::max(ratios[1], next[1] / value[1])];
        }
        // A ratio has the error of one step, of its quotient, of `1 ± widening` and of the product with that.
        // Those three units are fewer than a second `rounding`.
        let (rest, widening) = (coefficients.rest(power), 2.0 * rounding);
        let discounted = [
            coefficients
                .discounted_rest(power, ratios[0] * (1.0 - widening))
                .map_or(0.0, |it| it.lower().to_f64_round(Round::Down)),
            coefficients
                .discounted_rest(power, ratios[1] * (1.0 + widening))
                .map_or(f64::INFINITY, |it| it.upper().to_f64_round(Round::Up)),
        ];
        // The term of power n has gone through n steps, a product and `power - n` sums, which is at most `power`
        // roundings and a unit. The operations below add six units, and four roundings have at least 24.
        // Relative errors that add up to e < 1 change a value by a factor between 1 - e and 1 / (1 - e).
        let shrink = (1.0 - (power + 4.0) * rounding - coefficients.rounding).max(0.0);
        let bounds = |(sum, &state): (&Pair, &u32)| {
            let [lower, upper] = values[state as usize];
            let at_most = (rest * extremes[1]).min(if upper > 0.0 {
                (upper * discounted[1]).max(FLOOR)
            } else {
                f64::INFINITY
            });
            let at_least = (rest * extremes[0]).max(lower * discounted[0]);
            let mut total = Bounds([
                (sum[0] + at_least) * shrink,
                (sum[1] + at_most + coefficients.neglected * largest) / shrink,
            ]);
            total.settle();
            let mut scaled = Bounds::default();
            scaled.add_product(scale, &total);
            scaled.settle();
            scaled
        };
        sums.iter().zip(self.from).map(bounds).collect()
    }
}

//! Many expectations from one initial state, in machine arithmetic where that gives enough digits.
//!
//! Uniformisation only adds and multiplies non-negative numbers, so a result that lies `depth` operations
//! deep is right to a factor of `(1 + rounding)^depth`. What the cut series and the dropped tiny numbers
//! lose is bounded apart, as an absolute error.

use depm_num::Interval;
use depm_source::{Progress, Result};
use rayon::prelude::*;
use rug::{Float, Rational};

use super::machine::{DoubleDouble, Machine, Scaled};
use super::poisson;
use super::query::Expectation;
use super::uniformisation::{Uniformised, budget_beside};
use crate::chain::Chain;
use crate::graph::{Rows, interval_bytes};
use crate::numbers::Enclosure;

/// Tails of 2^-bits. Each exceeds all that is dropped below the floor of the numbers it is used with: at most
/// `MAX_PRODUCTS` < 2^35 numbers, each below 2^-963, or below 2^-4350 if they are scaled.
const COARSE_TAIL: u32 = 130;
const FINE_TAIL: u32 = 900;
const SCALED_TAIL: u32 = 4000;

// These three end no run, so they do not follow the budget. They only switch to another method.
/// Past so many products, MPFR takes over.
const MAX_PRODUCTS: f64 = 3e10;
/// Past so many jumps the matrix is squared, since each jump has a Poisson weight in memory.
const MAX_JUMPS: f64 = 3e6;
/// Past so many products, scaled numbers are not tried.
const MAX_SCALED_PRODUCTS: f64 = 1e8;

/// Fewer rows of a matrix are not worth a thread of their own.
const ROWS_A_THREAD: usize = 20;

/// For each state: its probability at the end, and its expected share of the time.
type Distributions<N> = [Vec<N>; 2];
type Attempt<'a> = fn(&Forward<'a>, u32) -> Result<Option<Distributions<Interval>>>;

/// Each expectation at a positive time; nothing where machine arithmetic does not give its digits.
pub(super) fn expectations<B: Enclosure>(
    chain: Chain<'_>,
    initial: u32,
    time: &Rational,
    wanted: &[Expectation<B>],
    digits: u32,
) -> Result<Vec<Option<Interval>>> {
    // Two digits to spare make the last printed one the nearest, as a rule.
    let tolerance = Float::with_val(53, -f64::from(digits + 2)).exp10();
    let is_tight = |result: &Interval| result.relative_width() <= tolerance;
    // The two vectors of the result, and one interval's worth of machine numbers for each state.
    let budget = &budget_beside(chain, 3 * chain.rows.len())?;
    let forward = Forward::new(Chain { budget, ..chain }, initial, time, tolerance.to_f64());
    let attempts: [(bool, Attempt, u32); 3] = [
        (forward.halvings.is_some(), Forward::in_either::<f64, DoubleDouble>, COARSE_TAIL),
        (true, Forward::in_either::<f64, DoubleDouble>, FINE_TAIL),
        (
            forward.products <= MAX_SCALED_PRODUCTS,
            Forward::in_either::<Scaled<f64>, Scaled<DoubleDouble>>,
            SCALED_TAIL,
        ),
    ];
    let mut results = vec![None; wanted.len()];
    for (_, attempt, tail_bits) in attempts.into_iter().filter(|attempt| attempt.0) {
        let Some(distributions) = attempt(&forward, tail_bits)? else { continue };
        results = wanted
            .iter()
            .map(|expectation| Some(weighted(&distributions, expectation, time, chain.precision)))
            .collect();
        if results.iter().flatten().all(is_tight) {
            break;
        }
    }
    // What is too small for the last attempt keeps its bounds: MPFR would need minutes to do better.
    let is_done = |result: &Interval| is_tight(result) || *result.upper() < 1e-200;
    Ok(results.into_iter().map(|result| result.filter(is_done)).collect())
}

fn weighted<B: Enclosure>(
    [at_end, shares]: &Distributions<Interval>,
    expectation: &Expectation<B>,
    time: &Rational,
    precision: u32,
) -> Interval {
    let weights = if let Expectation::AtEnd(_) = expectation { at_end } else { shares };
    let mut sum = Interval::zero(precision);
    for (weight, value) in weights.iter().zip(expectation.values()) {
        sum.add_product(weight, &value.as_interval(precision));
    }
    if let Expectation::Total(_) = expectation {
        &sum * &Interval::from_rational(time, precision)
    } else {
        sum
    }
}

struct Forward<'a> {
    uniformised: Uniformised<'a>,
    initial: u32,
    /// The expected jumps in the time over which the series is summed.
    mean: Rational,
    /// How often that time is doubled by squaring, if squaring is the cheaper way.
    halvings: Option<u32>,
    products: f64,
    tolerance: f64,
}

impl<'a> Forward<'a> {
    fn new(chain: Chain<'a>, initial: u32, time: &Rational, tolerance: f64) -> Self {
        let uniformised = Uniformised::new(chain, &[]);
        let mean = Rational::from(time * &uniformised.rate);
        let (states, entries, jumps) =
            (chain.rows.len() as f64, uniformised.jumps.entry_count() as f64, mean.to_f64());
        // A Poisson weight, in many-digit arithmetic, costs about 500 products.
        let by_vector = (jumps + 36.0 * jumps.sqrt() + 150.0) * (entries + 2.0 * states + 500.0);
        let halvings = jumps.max(1.0).log2() as u32;
        let by_matrix =
            40.0 * (states * (entries + 2.0 * states) + 500.0) + states.powi(3) * f64::from(halvings) / 2.0;
        let squares = (by_matrix < by_vector || jumps > MAX_JUMPS).then_some(halvings.min(200));
        Self {
            uniformised,
            initial,
            mean: mean >> squares.unwrap_or(0),
            halvings: squares,
            products: if squares.is_some() { by_matrix } else { by_vector },
            tolerance,
        }
    }

    fn in_either<Quick: Machine, Fine: Machine>(
        &self,
        tail_bits: u32,
    ) -> Result<Option<Distributions<Interval>>> {
        self.solve::<Quick>(tail_bits)?.map_or_else(|| self.solve::<Fine>(tail_bits), |it| Ok(Some(it)))
    }

    /// Nothing if these numbers are too coarse, or the work too great.
    fn solve<N: Machine>(&self, tail_bits: u32) -> Result<Option<Distributions<Interval>>> {
        let Uniformised { chain, jumps, .. } = &self.uniformised;
        let (states, halvings) = (jumps.len(), self.halvings.unwrap_or(0));
        let inflows = jumps.predecessors();
        let widest = inflows.states().map(|state| inflows.targets(state).len()).max().unwrap_or(0);
        // A jump converts, multiplies and adds up its inflows, and adds to the series: at most `widest + 3`
        // operations. Squaring takes a depth d to 2 d + states, so it doubles d + states. The 10 covers a Poisson
        // weight's conversion and product, and the two operations with which each halving averages the shares.
        let depth =
            |terms: f64| 2f64.powi(halvings as i32) * (terms * (widest + 3) as f64 + states as f64 + 10.0);
        let is_fine = |error: f64| 8.0 * error <= self.tolerance.min(0.01);
        if self.products > MAX_PRODUCTS || !is_fine(depth(self.mean.to_f64().max(30.0)) * N::ROUNDING) {
            return Ok(None);
        }
        // MPFR would need more memory still, so there is nothing to fall back on.
        let matrices = if self.halvings.is_some() { 2 * states * states * size_of::<N>() } else { 0 };
        let term_bytes = (interval_bytes(chain.precision) + size_of::<[N; 2]>()) as f64;
        let bytes = matrices + (poisson::term_count(self.mean.to_f64(), tail_bits) * term_bytes) as usize;
        chain.budget.allow_bytes(bytes, "solving the chain over this time")?;

        let weights = poisson::probabilities(&self.mean, tail_bits, *chain)?;
        // The share of the time after exactly k jumps is P(more than k jumps) / mean.
        let (mean, mut beyond) =
            (Interval::from_rational(&self.mean, chain.precision), Interval::zero(chain.precision));
        let mut input_error = 0.0f64;
        let mut convert = |value: &Interval| {
            input_error = input_error.max(value.relative_width().to_f64());
            Some(N::from_float(value.lower())).filter(|it| !it.is_negligible()).unwrap_or(N::ZERO)
        };
        let mut terms = Vec::with_capacity(weights.len());
        for weight in weights.iter().rev() {
            terms.push([convert(weight), convert(&(&beyond / &mean))]);
            beyond += weight;
        }
        terms.reverse();
        let jumps = jumps.map(&mut convert);
        let error = depth(terms.len() as f64) * (N::ROUNDING + input_error);
        if !is_fine(error) {
            return Ok(None);
        }

        let distributions = match self.halvings {
            None => series(&jumps, &terms, self.initial, chain.progress),
            Some(halvings) => squared(&jumps, &terms, self.initial, halvings, chain.progress),
        };
        // (1 ± x)^-depth lies within 1 ± 2 x depth if x depth <= 1/2, and `is_fine` allows only 1/800.
        let precision = chain.precision.max(128);
        let factor =
            &Interval::one(precision) + &Interval::from_f64_bounds(-2.0 * error, 2.0 * error, precision);
        // A row of the series lacks one tail for the cut and less than one for what was dropped. Each squaring
        // doubles that, and `factor` is less than 2.
        let lost = Interval::exactly((Float::with_val(precision, 4) << halvings) >> tail_bits);
        let lost = (-&lost).hull(&lost);
        let seeds: Vec<bool> = chain.rows.states().map(|state| state == self.initial).collect();
        let reachable = chain.rows.closure(&seeds, |_| true);
        let enclose = |(value, reachable): (N, &bool)| match reachable {
            true => (&(&Interval::exactly(value.to_float(precision)) * &factor) + &lost).clamped_to_unit(),
            false => Interval::zero(precision),
        };
        Ok(Some(distributions.map(|values| values.into_iter().zip(&reachable).map(enclose).collect())))
    }
}

fn series<N: Machine>(
    jumps: &Rows<N>,
    terms: &[[N; 2]],
    initial: u32,
    progress: &dyn Progress,
) -> Distributions<N> {
    let zeros = vec![N::ZERO; jumps.len()];
    let (mut now, mut next, [mut at_end, mut shares]) =
        (zeros.clone(), zeros.clone(), [zeros.clone(), zeros]);
    now[initial as usize] = N::from_float(&Float::with_val(2, 1));
    for (count, &[weight, share]) in terms.iter().enumerate() {
        for (state, slot) in now.iter_mut().enumerate() {
            let mass = std::mem::replace(slot, N::ZERO);
            if mass.is_negligible() {
                continue;
            }
            at_end[state] = at_end[state].plus(mass.times(weight));
            shares[state] = shares[state].plus(mass.times(share));
            for (target, &probability) in jumps.row(state as u32) {
                next[target as usize] = next[target as usize].plus(mass.times(probability));
            }
        }
        std::mem::swap(&mut now, &mut next);
        if count % 1024 == 1023 {
            progress.report("uniformising", count as u64, Some(terms.len() as u64));
        }
    }
    [at_end, shares]
}

/// Over twice the time, the shares are the mean of those of the first half and those moved on by it.
fn squared<N: Machine>(
    jumps: &Rows<N>,
    terms: &[[N; 2]],
    initial: u32,
    halvings: u32,
    progress: &dyn Progress,
) -> Distributions<N> {
    let at_end = |state| std::mem::take(&mut series(jumps, terms, state, progress)[0]);
    let mut matrix: Vec<Vec<N>> =
        jumps.states().into_par_iter().with_min_len(ROWS_A_THREAD).map(at_end).collect();
    let [_, mut shares] = series(jumps, terms, initial, progress);
    let half = N::from_float(&Float::with_val(2, 0.5));
    for done in 0..halvings {
        let later = moved(&shares, &matrix);
        shares.iter_mut().zip(later).for_each(|(share, later)| *share = share.plus(later).times(half));
        matrix = matrix.par_iter().with_min_len(ROWS_A_THREAD).map(|row| moved(row, &matrix)).collect();
        progress.report("squaring", done.into(), Some(halvings.into()));
    }
    [matrix.swap_remove(initial as usize), shares]
}

fn moved<N: Machine>(masses: &[N], matrix: &[Vec<N>]) -> Vec<N> {
    let mut sums = vec![N::ZERO; masses.len()];
    for (&mass, row) in masses.iter().zip(matrix).filter(|(mass, _)| !mass.is_negligible()) {
        sums.iter_mut().zip(row).for_each(|(sum, &entry)| *sum = sum.plus(mass.times(entry)));
    }
    sums.into_iter().map(|sum| if sum.is_negligible() { N::ZERO } else { sum }).collect()
}

//! The square of a non-negative matrix.
//!
//! Where rows are long, one MPFR call for each product is the whole cost. There the terms of an entry are added as
//! integers on the scale of the largest. Each loses less than one unit of that scale, so the sum is a lower bound,
//! and one more unit for each term makes it an upper one.

use depm_num::Interval;
use rayon::prelude::*;
use rug::float::Round;
use rug::integer::Order;
use rug::{Float, Integer};

use crate::graph::{RowSum, Rows};

/// The longest significand, in words of 64 bits.
const MOST_WORDS: u32 = 8;
/// Exponents are kept well inside MPFR's range: what is smaller is enclosed by zero and this power of two.
const EXPONENT_LIMIT: i32 = 1 << 28;
/// The exponent of zero. Its sum with any other lies below that of every product that is not zero.
const ZERO: i32 = -(1 << 30);
/// The rows between two looks at the budget.
const BATCH: usize = 64;

/// In products of two MPFR intervals: as they are, and as integers.
fn costs(products: f64, entries: f64, precision: u32) -> [f64; 2] {
    let words = precision.div_ceil(64).max(2);
    let as_integers = products * f64::from(words + 1) / 40.0 + 12.0 * entries;
    [products, if words <= MOST_WORDS { as_integers } else { f64::INFINITY }]
}

fn costs_of(rows: &Rows<Interval>) -> [f64; 2] {
    let products = rows.states().flat_map(|state| rows.targets(state)).map(|&via| rows.targets(via).len());
    costs((products.sum::<usize>() + rows.len()) as f64, rows.entry_count() as f64, precision(rows))
}

fn entries(rows: &Rows<Interval>) -> impl Iterator<Item = &Interval> {
    rows.states().flat_map(|state| rows.weights(state))
}

fn precision(rows: &Rows<Interval>) -> u32 {
    entries(rows).map(Interval::precision).max().unwrap_or(0)
}

/// The work of [`square`], in products of two MPFR intervals.
pub(crate) fn squaring_cost(rows: &Rows<Interval>) -> f64 {
    costs_of(rows).into_iter().fold(f64::INFINITY, f64::min)
}

/// The same for a full matrix.
pub(crate) fn full_squaring_cost(states: f64, precision: u32) -> f64 {
    costs(states.powi(3), states * states, precision).into_iter().fold(f64::INFINITY, f64::min)
}

/// The memory that [`square`] takes besides its result: both bounds of each entry, as integers.
pub(crate) fn squaring_bytes(rows: &Rows<Interval>) -> usize {
    let ([as_they_are, as_integers], words) = (costs_of(rows), precision(rows).div_ceil(64) as usize);
    if as_integers < as_they_are { 2 * rows.entry_count() * (8 * words + 12) } else { 0 }
}

/// `go_on` sees the rows so far, and may give the work up.
pub(crate) fn square(
    rows: &Rows<Interval>,
    go_on: impl Fn(&Rows<Interval>) -> bool,
) -> Option<Rows<Interval>> {
    let [as_they_are, as_integers] = costs_of(rows);
    let is_in_range = |it: &Interval| it.upper().is_finite() && it.upper().get_exp() < Some(EXPONENT_LIMIT);
    if as_integers < as_they_are && entries(rows).all(is_in_range) {
        return square_as_integers(rows, &go_on);
    }
    let (mut square, mut sum) = (Rows::default(), RowSum::default());
    for state in rows.states() {
        rows.row(state).for_each(|(via, weight)| sum.add_scaled(weight, rows.row(via)));
        square.push_row(sum.take());
        go_on(&square).then_some(())?;
    }
    Some(square)
}

fn square_as_integers(
    rows: &Rows<Interval>,
    go_on: &dyn Fn(&Rows<Interval>) -> bool,
) -> Option<Rows<Interval>> {
    let square_in = match precision(rows).div_ceil(64) {
        ..=2 => square_in::<2>,
        3 => square_in::<3>,
        4 => square_in::<4>,
        5 => square_in::<5>,
        6 => square_in::<6>,
        _ => square_in::<{ MOST_WORDS as usize }>,
    };
    square_in(rows, go_on)
}

fn square_in<const WORDS: usize>(
    rows: &Rows<Interval>,
    go_on: &dyn Fn(&Rows<Interval>) -> bool,
) -> Option<Rows<Interval>> {
    let precision = precision(rows);
    let lowers = rows.map(|it| Number::<WORDS>::new(it.lower(), Round::Down));
    let uppers = rows.map(|it| Number::<WORDS>::new(it.upper(), Round::Up));
    let row = |sums: &mut Sums<WORDS>, state: u32| -> Vec<(u32, Interval)> {
        let lower = sums.row(&lowers, state, precision, Round::Down);
        let upper = sums.row(&uppers, state, precision, Round::Up);
        lower
            .into_iter()
            .zip(upper)
            .map(|((target, lower), (_, upper))| (target, Interval::new(lower, upper)))
            .collect()
    };
    let (mut square, mut sums) = (Rows::default(), Vec::new());
    sums.resize_with(rayon::current_num_threads().min(BATCH), || Sums::new(rows.len()));
    let share = BATCH / sums.len();
    for batch in rows.states().collect::<Vec<_>>().chunks(share * sums.len()) {
        let of_share =
            |(states, sums): (&[u32], &mut Sums<WORDS>)| states.iter().map(|&it| row(sums, it)).collect();
        let done: Vec<Vec<_>> = batch.par_chunks(share).zip(&mut sums).map(of_share).collect();
        done.into_iter().flatten().for_each(|row| square.push_row(row));
        go_on(&square).then_some(())?;
    }
    Some(square)
}

/// `significand * 2^(exponent - BITS)`. Unless it is zero, the significand's highest bit is set.
struct Number<const WORDS: usize> {
    /// The lowest word first.
    significand: [u64; WORDS],
    exponent: i32,
}

impl<const WORDS: usize> Number<WORDS> {
    const BITS: u32 = 64 * WORDS as u32;

    fn new(bound: &Float, round: Round) -> Self {
        let mut significand = [0; WORDS];
        let exponent = bound.get_exp().filter(|&it| it >= -EXPONENT_LIMIT || round == Round::Up);
        let Some((exponent, digits)) = exponent.zip(bound.get_significand()) else {
            return Self { significand, exponent: ZERO };
        };
        Integer::from(&*digits << (Self::BITS - digits.significant_bits()))
            .write_digits(&mut significand, Order::Lsf);
        Self { significand, exponent: exponent.max(-EXPONENT_LIMIT) }
    }
}

/// For each target, the entry that one row of the square is adding up.
struct Sums<const WORDS: usize> {
    terms: Vec<u32>,
    /// The exponent of the largest term.
    tops: Vec<i32>,
    /// Carries stay in their words until the end. The lower half takes the words that are shifted out.
    words: Vec<[[u128; WORDS]; 2]>,
}

impl<const WORDS: usize> Sums<WORDS> {
    fn new(count: usize) -> Self {
        Self { terms: vec![0; count], tops: vec![i32::MIN; count], words: vec![[[0; WORDS]; 2]; count] }
    }

    /// One bound of each entry in a row of the square, sorted by target.
    fn row(
        &mut self,
        rows: &Rows<Number<WORDS>>,
        state: u32,
        precision: u32,
        round: Round,
    ) -> Vec<(u32, Float)> {
        let mut targets = Vec::new();
        for (via, first) in rows.row(state) {
            for (target, second) in rows.row(via) {
                let at = target as usize;
                targets.extend((self.terms[at] == 0).then_some(target));
                self.terms[at] += 1;
                self.tops[at] = self.tops[at].max(first.exponent + second.exponent);
            }
        }
        for (via, first) in rows.row(state) {
            for (target, second) in rows.row(via) {
                let shift = self.tops[target as usize].abs_diff(first.exponent + second.exponent);
                if shift < Number::<WORDS>::BITS {
                    self.add(target as usize, &upper_half(&first.significand, &second.significand), shift);
                }
            }
        }
        targets.sort_unstable();
        targets.into_iter().map(|target| (target, self.take(target as usize, precision, round))).collect()
    }

    #[inline]
    fn add(&mut self, target: usize, term: &[u64; WORDS], shift: u32) {
        let sums = &mut self.words[target].as_flattened_mut()[WORDS - shift as usize / 64..][..WORDS];
        for (at, sum) in sums.iter_mut().enumerate() {
            let pair = u128::from(term.get(at + 1).copied().unwrap_or(0)) << 64 | u128::from(term[at]);
            *sum += u128::from((pair >> (shift % 64)) as u64);
        }
    }

    fn take(&mut self, target: usize, precision: u32, round: Round) -> Float {
        let terms = std::mem::take(&mut self.terms[target]);
        let top = std::mem::replace(&mut self.tops[target], i32::MIN);
        let [_, words] = std::mem::replace(&mut self.words[target], [[0; WORDS]; 2]);
        if top < -2 * EXPONENT_LIMIT {
            return Float::new(precision);
        }
        let sum = words.iter().rev().fold(Integer::new(), |sum, &word| (sum << 64u32) + word);
        let lost = if round == Round::Up { terms } else { 0 };
        Float::with_val_round(precision, &(sum + lost), round).0 << (top - Number::<WORDS>::BITS as i32)
    }
}

#[inline]
fn upper_half<const WORDS: usize>(a: &[u64; WORDS], b: &[u64; WORDS]) -> [u64; WORDS] {
    let mut halves = [[0; WORDS]; 2];
    let words = halves.as_flattened_mut();
    for (i, &a) in a.iter().enumerate() {
        let mut carry = 0;
        for (j, &b) in b.iter().enumerate() {
            (words[i + j], carry) = a.carrying_mul_add(b, words[i + j], carry);
        }
        words[i + WORDS] = carry;
    }
    halves[1]
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use rug::Rational;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
        })]

        #[test]
        fn the_square_tightly_encloses_the_exact_one(
            entries in prop::collection::vec(prop::option::weighted(0.6, (1..1000u32, 0..300u32)), 25),
            precision in 100..=512u32,
        ) {
            let exact = |at: usize| entries[at].map_or(Rational::new(), |(a, shift)| Rational::from((a, 997)) >> shift);
            let enclosed = |at: usize| entries[at].map(|_| (at as u32 % 5, Interval::from_rational(&exact(at), precision)));
            let rows: Rows<Interval> = (0..5).map(|row| (5 * row..5 * row + 5).filter_map(enclosed)).collect();
            let squared = square_as_integers(&rows, &|_| true).unwrap();
            for (row, column) in (0..25).map(|at| (at / 5, at % 5)) {
                let expected: Rational = (0..5).map(|via| exact(5 * row + via) * exact(5 * via + column)).sum();
                let found = squared.row(row as u32).find(|it| it.0 as usize == column).map(|it| it.1);
                prop_assert_eq!(found.is_some(), expected > 0);
                prop_assert!(found.is_none_or(|it| it.contains(&expected) && it.relative_width() << (precision - 7) < 1));
            }
        }
    }

    #[test]
    fn what_underflows_keeps_an_upper_bound() {
        let half = Interval::from_rational(&Rational::from((1, 2)), 128);
        let mut rows: Rows<Interval> = [[(0, half)]].into_iter().collect();
        for _ in 0..40 {
            rows = square_as_integers(&rows, &|_| true).unwrap();
        }
        let entry = &rows.weights(0)[0];
        assert!(
            entry.lower().is_zero() && *entry.upper() > 0 && entry.upper().get_exp() < Some(-EXPONENT_LIMIT)
        );
    }
}

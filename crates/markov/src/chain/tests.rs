//! The solvers against closed forms, and against exact rational arithmetic on random chains.

use depm_num::Interval;
use depm_source::{Budget, Silent};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rug::ops::Pow;
use rug::{Float, Rational};

use super::*;
use crate::graph::{Rows, StateStore, explore};

const BITS: u32 = 192;
const BUDGET: Budget = Budget { states: 100_000, memory_bytes: 1 << 30, held_bytes: 0 };

type Matrix = Vec<Vec<Rational>>;

fn exact(value: impl Into<Rational>) -> Interval {
    Interval::from_rational(&value.into(), BITS)
}

fn sparse(matrix: &Matrix) -> Rows<Interval> {
    matrix.iter().map(|row| (0..).zip(row).filter(|it| *it.1 > 0).map(|(to, it)| (to, exact(it)))).collect()
}

fn chain(rows: &Rows<Interval>) -> Chain<'_> {
    Chain { rows, precision: BITS, budget: &BUDGET, progress: &Silent }
}

#[track_caller]
fn assert_encloses(result: &Interval, expected: &Rational) {
    assert!(result.contains(expected) && result.has_digits(30), "{result:?} is not {}", expected.to_f64());
}

/// Gauss-Jordan on `x = gains + matrix * x`.
fn solve_exactly(matrix: &Matrix, gains: &[Rational]) -> Vec<Rational> {
    let count = gains.len();
    let equation = |i: usize| (0..count).map(move |j| Rational::from(u8::from(i == j)) - &matrix[i][j]);
    let mut system: Matrix = (0..count).map(|i| equation(i).chain([gains[i].clone()]).collect()).collect();
    for i in 0..count {
        let pivot: Vec<Rational> = system[i].iter().map(|it| it.clone() / &system[i][i]).collect();
        for row in &mut system {
            let factor = row[i].clone();
            row.iter_mut().zip(&pivot).for_each(|(entry, it)| *entry -= factor.clone() * it);
        }
        system[i] = pivot;
    }
    system.into_iter().map(|row| row[count].clone()).collect()
}

/// Every state leaks into the last, which is absorbing; the one before it is absorbing too if `trap`.
fn leaking_chain(trap: bool) -> impl Strategy<Value = Matrix> {
    let weights = (3..8usize).prop_flat_map(|n| prop::collection::vec(prop::collection::vec(-3..3i32, n), n));
    weights.prop_map(move |weights| {
        let count = weights.len();
        let row = |(state, weights): (usize, Vec<i32>)| {
            if state + 1 + usize::from(trap) >= count {
                return (0..count).map(|to| Rational::from(u8::from(to == state))).collect();
            }
            let mut row: Vec<Rational> = weights.into_iter().map(|it| it.max(0).into()).collect();
            row[count - 1] += Rational::from((1, 10u64.pow(19)));
            let total: Rational = row.iter().sum();
            row.into_iter().map(|it| it / &total).collect()
        };
        weights.into_iter().enumerate().map(row).collect()
    })
}

fn without_last_rows(matrix: &Matrix, count: usize) -> Matrix {
    let mut matrix = matrix.clone();
    matrix.iter_mut().rev().take(count).for_each(|row| row.fill(Rational::new()));
    matrix
}

fn only_last(count: usize) -> Vec<bool> {
    (0..count).map(|state| state + 1 == count).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn reach_probabilities_are_exact(matrix in leaking_chain(true)) {
        let (rows, target) = (sparse(&matrix), only_last(matrix.len()));
        let gains: Vec<Rational> = target.iter().map(|&it| u8::from(it).into()).collect();
        let expected = solve_exactly(&without_last_rows(&matrix, 2), &gains);
        let results = chain(&rows).reach_probability(&target, |_| true).unwrap();
        results.iter().zip(&expected).for_each(|(result, expected)| assert_encloses(result, expected));
        assert_encloses(&chain(&rows).long_run_distribution(0).unwrap()[matrix.len() - 1], &expected[0]);

        let lumped = lump(&rows, |state| target[state as usize]);
        let target: Vec<bool> = lumped.representatives.iter().map(|&state| target[state as usize]).collect();
        let results = chain(&lumped.rows).reach_probability(&target, |_| true).unwrap();
        lumped.block_of.iter().zip(&expected).for_each(|(&block, it)| assert_encloses(&results[block as usize], it));
    }

    #[test]
    fn rewards_are_exact(matrix in leaking_chain(false), steps in 0..70u32) {
        let (rows, count) = (sparse(&matrix), matrix.len());
        let gains: Vec<Rational> = (0..count).map(|state| ((count - 1 - state) % 3).into()).collect();
        let rewards: Vec<Interval> = gains.iter().map(exact).collect();
        let expected = solve_exactly(&without_last_rows(&matrix, 1), &gains);
        assert_encloses(&chain(&rows).reward_until(&only_last(count), &rewards).unwrap()[0], &expected[0]);
        assert_encloses(&chain(&rows).total_reward(&rewards).unwrap()[0], &expected[0]);

        let step = |x: Vec<Rational>, _| -> Vec<Rational> {
            let next = |row: &Vec<Rational>| row.iter().zip(&x).map(|(a, b)| a.clone() * b).sum::<Rational>();
            matrix.iter().zip(&gains).map(|(row, gain)| next(row) + gain).collect()
        };
        let expected = (0..steps).fold(vec![Rational::new(); count], step);
        let zeros = chain(&rows).zeros();
        let results = Stepper::new(rows, rewards, &BUDGET, &Silent).advance(zeros, steps.into()).unwrap();
        assert_encloses(&results[0], &expected[0]);
    }
}

fn birth_and_death(last: u64, budget: &Budget) -> depm_source::Result<Rows<Interval>> {
    let (mut store, mut rows) = (StateStore::new(1), Rows::default());
    store.insert(&[0]);
    explore(&mut store, &mut rows, budget, &Silent, |state, successors| {
        successors.push(&[(state[0] + 1).min(last)], exact((1, 10)));
        successors.push(&[state[0].saturating_sub(1)], exact((3, 10)));
        Ok(())
    })?;
    Ok(rows)
}

#[test]
fn a_long_chain_loses_no_digits() {
    let rows = birth_and_death(3000, &BUDGET).unwrap();
    let third = Rational::from((1, 3));
    let expected = third.clone().pow(3000u32) * Rational::from((2, 3)) / (1 - third.pow(3001u32));
    assert_encloses(&chain(&rows).long_run_distribution(0).unwrap()[3000], &expected);
    let rewards: Vec<Interval> = only_last(3001).into_iter().map(|it| exact(u8::from(it))).collect();
    assert_encloses(&chain(&rows).long_run_average(&rewards).unwrap()[7], &expected);
    assert_eq!(lump(&rows, |state| state == 0).rows.len(), 3001);
    assert_eq!(lump(&rows, |_| ()).rows.len(), 1);
}

#[test]
fn building_stops_at_the_budget() {
    assert!(birth_and_death(u64::MAX, &Budget { states: 50, ..BUDGET }).unwrap_err().reached_limit());
    assert!(birth_and_death(u64::MAX, &Budget { memory_bytes: 9999, ..BUDGET }).unwrap_err().reached_limit());
}

#[test]
fn a_trillion_steps_keep_a_rare_fault() {
    let fault = Rational::from((1, 10u64.pow(19)));
    let rows = sparse(&vec![vec![1 - fault.clone(), fault.clone()], vec![0.into(), 1.into()]]);
    let mut stepper = Stepper::new(rows, vec![exact(0); 2], &BUDGET, &Silent);
    let result = &stepper.advance(vec![exact(0), exact(1)], 10u128.pow(12)).unwrap()[0];
    let expected = -(Float::with_val(999, -fault).ln_1p() * 10u64.pow(12)).exp_m1();
    assert_encloses(result, &expected.to_rational().unwrap());
}

//! All three methods on the same random stiff chains, against a matrix exponential in 1500 bits.

use std::cell::RefCell;
use std::collections::BTreeMap;

use depm_lang::Value;
use depm_num::Interval;
use depm_source::{Budget, Silent};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use rug::ops::Pow;
use rug::{Float, Rational};

use super::series::Series;
use super::*;
use crate::chain::Chain;
use crate::graph::Rows;
use crate::mdp::{Mdp, Subchain};
use crate::numbers::{Bounds, Enclosure, Weights};

const BITS: u32 = 192;
const REFERENCE_BITS: u32 = 1500;
const TOLERANCE: f64 = 1e-8;

fn exact(value: impl Into<Rational>) -> Interval {
    Interval::from_rational(&value.into(), BITS)
}

fn solved(rows: &Rows<Interval>, query: &Query<'_>) -> Vec<Vec<Estimate>> {
    solve(&Chain { rows, precision: BITS, budget: &Budget::default(), progress: &Silent }, query).unwrap()
}

#[derive(Debug)]
struct Case {
    rates: Rows<Rational>,
    values: Vec<u32>,
    times: [Rational; 2],
}

/// Rates lie up to twelve powers of ten apart, and the fastest transition may fire 1e5 times.
fn cases() -> impl Strategy<Value = Case> {
    let decimal = |powers| {
        (1..100u32, powers).prop_map(|(it, power): (_, i32)| Rational::from(10).pow(power) * it / 7u32)
    };
    let rate = prop::option::weighted(0.5, decimal(-9..2));
    let chain =
        (2..7usize).prop_flat_map(move |count| (vec(vec(rate.clone(), count), count), vec(0..3u32, count)));
    (chain, decimal(-2..2), decimal(2..5)).prop_map(|((rates, values), few, many)| {
        let fastest = rates.iter().flatten().flatten().max().cloned().unwrap_or_else(|| 1.into());
        let row = |row: Vec<Option<Rational>>| (0..).zip(row).filter_map(|(to, rate)| Some((to, rate?)));
        Case { rates: rates.into_iter().map(row).collect(), values, times: [many / &fastest, few / &fastest] }
    })
}

type Matrix = Vec<Vec<Float>>;

fn product(a: &Matrix, b: &Matrix) -> Matrix {
    let entry = |row: &Vec<Float>, column: usize| {
        Float::with_val(REFERENCE_BITS, Float::dot(row.iter().zip(b.iter().map(|row| &row[column]))))
    };
    a.iter().map(|row| (0..b.len()).map(|column| entry(row, column)).collect()).collect()
}

/// For each state: the expectation at the end, the total and the average, each right to 2^-900.
///
/// With the generator Q and the values v, exp([Q v; 0 0] t) is [exp(Q t), total; 0 1]. Its Taylor series has no
/// Poisson weight and subtracts freely, so it shares nothing with uniformisation.
fn reference(case: &Case, time: &Rational) -> Vec<[Float; 3]> {
    const HALVINGS: u32 = 80;
    let (count, float) = (case.values.len(), |it: Rational| Float::with_val(REFERENCE_BITS, it));
    let mut generator = vec![vec![Rational::new(); count + 1]; count + 1];
    for (state, (row, &value)) in generator.iter_mut().zip(&case.values).enumerate() {
        for (target, rate) in case.rates.row(state as u32) {
            row[target as usize] += rate;
            row[state] -= rate;
        }
        row[count] = value.into();
    }
    let scaled = |divisor: u32| -> Matrix {
        generator
            .iter()
            .map(|row| row.iter().map(|it| float(it.clone() * time / divisor) >> HALVINGS).collect())
            .collect()
    };
    let plus_identity = |mut matrix: Matrix| {
        matrix.iter_mut().enumerate().for_each(|(state, row)| row[state] += 1);
        matrix
    };
    // The scaled norm is below 2^-30, so 40 terms leave less than 2^-1200.
    let short = (1..40)
        .rev()
        .fold(plus_identity(scaled(40)), |sum, term| plus_identity(product(&scaled(term), &sum)));
    let whole = (0..HALVINGS).fold(short, |matrix, _| product(&matrix, &matrix));
    let of_state = |row: &Vec<Float>| {
        let at_end =
            row.iter().zip(&case.values).fold(float(0.into()), |sum, (it, value)| sum + it.clone() * value);
        [at_end, row[count].clone(), row[count].clone() / time]
    };
    whole[..count].iter().map(of_state).collect()
}

/// Below `floor` a method promises no relative width.
fn assert_tight_around(found: &Interval, expected: &Float, width: f64, floor: f64) {
    let slack = Float::with_val(2, 1) >> 900u32;
    let is_inside =
        *found.lower() <= expected.clone() + &slack && expected.clone() - &slack <= *found.upper();
    assert!(is_inside, "{found:?} misses {expected:.40}");
    assert!(found.relative_width() <= width || *found.upper() < floor, "{found:?} is wider than {width:e}");
}

/// Tells `ran` which method the entry chose.
fn compare(chain: &impl Transitions, case: &Case, expected: &[Vec<[Float; 3]>], ran: impl Fn(Method)) {
    let values: Vec<Interval> = case.values.iter().map(|&it| exact(it)).collect();
    let expectations =
        &[Expectation::AtEnd, Expectation::Total, Expectation::TimeAverage].map(|it| it(values.clone()));
    let from: &Vec<u32> = &case.rates.states().rev().collect();
    for (accuracy, method, width, floor) in [
        // Doubles, and pairs of doubles.
        (Accuracy::Digits(4), Method::Forward, 1e-6, 1e-200),
        (Accuracy::Digits(17), Method::Forward, 1e-19, 1e-200),
        (Accuracy::Attempt { tolerance: TOLERANCE }, Method::Series, 1.01 * TOLERANCE, 1e-80),
        (Accuracy::Full, Method::Intervals, 1e-40, 1e-200),
    ] {
        let found = solve(chain, &Query { expectations, times: &case.times, from, accuracy }).unwrap();
        for ((time, found), expected) in case.times.iter().zip(found).zip(expected) {
            for (kind, estimate) in found.into_iter().enumerate() {
                ran(estimate.method);
                let mut results = vec![estimate.values];
                if method != Method::Series {
                    assert_eq!(estimate.method, method);
                } else if kind < 2 {
                    // The entry gives the series up where squaring is cheaper, so it is also run to its end.
                    let start = &Interval::all_to_bounds(&values);
                    let series =
                        Series { chain, start, from, is_cumulative: kind == 1, time, tolerance: TOLERANCE };
                    let bounds = series.sum(f64::INFINITY).expect("the series has no limit here");
                    results.push(bounds.iter().map(|it| it.to_interval(BITS)).collect());
                }
                for (result, &state) in results.iter().flat_map(|results| results.iter().zip(from)) {
                    assert_tight_around(result, &expected[state as usize][kind], width, floor);
                }
            }
        }
    }
}

#[test]
fn every_method_tightly_encloses_the_matrix_exponential() {
    let config = ProptestConfig {
        cases: 30,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    };
    let (runs, budget, progress) = (RefCell::new(BTreeMap::new()), &Budget::default(), &Silent);
    let ran = |method| *runs.borrow_mut().entry(format!("{method:?}")).or_insert(0) += 1;
    let test = |case: Case| {
        let expected = case.times.each_ref().map(|time| reference(&case, time));
        let rows = &case.rates.map(|rate| exact(rate));
        compare(&Chain { rows, precision: BITS, budget, progress }, &case, &expected, ran);

        let mut weights = Weights::default();
        let rows = case.rates.map(|rate| weights.intern(Value::Real(rate.clone())));
        let states: Vec<u32> = rows.states().collect();
        let mdp =
            Mdp::new(Time::Continuous, (0..=states.len() as u32).collect(), rows, weights.into_numbers());
        let bounds: Vec<Bounds> = mdp.weights().enclosures(BITS);
        compare(&Subchain::new(&mdp, &states, &bounds, BITS, budget, progress), &case, &expected, ran);
        Ok(())
    };
    TestRunner::new(config).run(&cases(), test).unwrap();
    // Each accuracy is asked for 360 times. The entry must keep to the series at the shorter times, and more.
    let runs = runs.into_inner();
    assert!(runs["Series"] > 180 && runs["Forward"] == 720 && runs["Intervals"] >= 360, "{runs:?}");
}

#[test]
fn a_repairable_unit_follows_its_closed_form() {
    let (failing, repair) = (Rational::from((1, 10u64.pow(15))), Rational::from(7));
    let rows: Rows<Interval> = [[(1, exact(&failing))], [(0, exact(&repair))]].into_iter().collect();
    let times = &[Rational::from(10u64.pow(9)), Rational::from((1, 10)), Rational::new(), Rational::from(3)];
    let expectations = &[Expectation::AtEnd, Expectation::Total].map(|it| it(vec![exact(0), exact(1)]));
    let sum = repair + &failing;
    // Forty digits are beyond pairs of doubles, so the entry has to fall back.
    for accuracy in [Accuracy::Full, Accuracy::Digits(40)] {
        for (time, found) in
            times.iter().zip(solved(&rows, &Query { expectations, times, from: &[0], accuracy }))
        {
            // In the stiff case the decaying term is far below every bound, and too small to write out.
            let settled = -Float::with_val(999, -sum.clone() * time).exp_m1().to_rational().unwrap();
            let expected = [settled.clone() * &failing / &sum, (time - settled / &sum) * &failing / &sum];
            for (Estimate { values, method }, expected) in found.iter().zip(expected) {
                assert!(values[0].contains(&expected) && values[0].has_digits(30), "{values:?} at {time}");
                assert_eq!(*method, if *time == 0 { Method::Initial } else { Method::Intervals });
            }
        }
    }
}

#[test]
fn a_far_state_keeps_its_digits() {
    // The second is below 1e-300, where only scaled numbers reach.
    for (far, accuracy, method, digits) in
        [(59, Accuracy::Full, Method::Intervals, 30), (199, Accuracy::Digits(9), Method::Forward, 9)]
    {
        let rows: Rows<Interval> =
            (0..=far + 1).map(|state| (state <= far).then(|| (state + 1, exact(1)))).collect();
        let expectations =
            &[Expectation::AtEnd(rows.states().map(|state| exact(u8::from(state == far))).collect())];
        let found =
            &solved(&rows, &Query { expectations, times: &[1.into()], from: &[0, far + 1], accuracy })[0][0];
        let expected = Float::with_val(999, -1).exp() / Float::with_val(999, Float::factorial(far));
        assert!(
            found.values[0].contains(&expected.to_rational().unwrap()) && found.values[0].has_digits(digits)
        );
        assert!(found.values[1].is_zero() && found.method == method);
    }
}

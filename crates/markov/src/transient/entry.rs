//! The choice of a method for each expectation and time, and the fall back on intervals.

use depm_num::Interval;
use depm_source::Result;
use rug::Rational;

use super::forward;
use super::query::{Accuracy, Estimate, Expectation, Method, Query};
use super::series::Series;
use super::transitions::{Time, Transitions};
use super::uniformisation::{self, Transient};
use crate::chain::{Chain, Stepper, full_squaring_cost};
use crate::graph::interval_bytes;
use crate::limits::{VISITS_A_PRODUCT, WorkLimits, too_many_steps};
use crate::numbers::{Bounds, Enclosure};

/// For each time, an estimate of each expectation.
pub fn solve<B: Enclosure>(chain: &impl Transitions, query: &Query<'_, B>) -> Result<Vec<Vec<Estimate<B>>>> {
    let mut found: Vec<_> =
        query.times.iter().map(|time| in_doubles(chain, query, time)).collect::<Result<_>>()?;
    for (index, expectation) in query.expectations.iter().enumerate() {
        let open =
            found.iter_mut().map(|found| &mut found[index]).zip(query.times).filter(|it| it.0.is_none());
        let (slots, times): (Vec<_>, Vec<Rational>) = open.map(|(slot, time)| (slot, time.clone())).unzip();
        for (slot, values) in slots.into_iter().zip(in_intervals(chain, query, expectation, &times)?) {
            *slot = Some(Estimate {
                values: values.iter().map(B::from_interval).collect(),
                method: Method::Intervals,
            });
        }
    }
    let solved = |estimate: Option<_>| estimate.expect("intervals answer whatever doubles leave open");
    Ok(found.into_iter().map(|found| found.into_iter().map(solved).collect()).collect())
}

/// Each expectation at one time, or nothing where the accuracy or the work rules doubles out.
fn in_doubles<B: Enclosure>(
    chain: &impl Transitions,
    query: &Query<'_, B>,
    time: &Rational,
) -> Result<Vec<Option<Estimate<B>>>> {
    let expectations = query.expectations.iter();
    match query.accuracy {
        _ if *time == 0 => {
            Ok(expectations.map(|it| Some(initial(it, query.from, chain.precision()))).collect())
        }
        Accuracy::Digits(digits) if chain.time() == Time::Continuous => {
            chain.in_intervals(0, |chain| by_forward(chain, query, time, digits))
        }
        Accuracy::Attempt { tolerance } => {
            expectations.map(|it| by_series(chain, it, query.from, time, tolerance)).collect()
        }
        Accuracy::Digits(_) | Accuracy::Full => Ok(vec![None; expectations.len()]),
    }
}

fn initial<B: Enclosure>(expectation: &Expectation<B>, from: &[u32], precision: u32) -> Estimate<B> {
    let value = |&state: &u32| match expectation {
        Expectation::AtEnd(values) | Expectation::TimeAverage(values) => values[state as usize].clone(),
        Expectation::Total(_) => B::from_bounds(Bounds::default(), precision),
    };
    Estimate { values: from.iter().map(value).collect(), method: Method::Initial }
}

fn by_forward<B: Enclosure>(
    chain: Chain<'_>,
    query: &Query<'_, B>,
    time: &Rational,
    digits: u32,
) -> Result<Vec<Option<Estimate<B>>>> {
    let mut found =
        vec![Some(Estimate { values: Vec::new(), method: Method::Forward }); query.expectations.len()];
    for &initial in query.from {
        let values = forward::expectations(chain, initial, time, query.expectations, digits)?;
        for (slot, value) in found.iter_mut().zip(values) {
            match (slot.as_mut(), value) {
                (Some(estimate), Some(value)) => estimate.values.push(B::from_interval(&value)),
                _ => *slot = None,
            }
        }
    }
    Ok(found)
}

fn by_series<B: Enclosure>(
    chain: &impl Transitions,
    expectation: &Expectation<B>,
    from: &[u32],
    time: &Rational,
    tolerance: f64,
) -> Result<Option<Estimate<B>>> {
    let (budget, work) = (chain.budget(), Work::of(chain, time));
    // The matrix in doubles, and four vectors of bounds.
    budget.allow_bytes(12 * work.size + 64 * chain.state_count(), "solving the model")?;
    // The series gives up once it has cost as much as intervals would.
    let is_last_resort = work.products > budget.component_products();
    let visits = if is_last_resort { budget.component_visits() } else { work.products * VISITS_A_PRODUCT };
    let (start, is_cumulative) =
        (&B::all_to_bounds(expectation.values()), !matches!(expectation, Expectation::AtEnd(_)));
    let length = Bounds::from_interval(&Interval::from_rational(time, chain.precision()));
    let finish = |mut bounds: Bounds| {
        if let Expectation::TimeAverage(_) = expectation {
            bounds.divide(&length);
            bounds.settle();
        }
        B::from_bounds(bounds, chain.precision())
    };
    let found = Series { chain, start, from, is_cumulative, time, tolerance }.sum(visits);
    Ok(found
        .map(|found| Estimate { values: found.into_iter().map(finish).collect(), method: Method::Series }))
}

/// For each of some positive times, the expectation from each state that the query names.
fn in_intervals<B: Enclosure>(
    chain: &impl Transitions,
    query: &Query<'_, B>,
    expectation: &Expectation<B>,
    times: &[Rational],
) -> Result<Vec<Vec<Interval>>> {
    let Some(longest) = times.iter().max() else { return Ok(Vec::new()) };
    let (work, from, time) = (Work::of(chain, longest), query.from, chain.time());
    // Whoever asks for digits has no cheaper answer to keep, and is stopped only by the whole budget.
    if !matches!(query.accuracy, Accuracy::Digits(_))
        && work.products > 4.0 * chain.budget().component_products()
    {
        return Err(too_many_steps(chain.state_count()).into());
    }
    // Relative errors add up over the jumps.
    let more_bits = (work.jumps.clamp(1.0, 1e60).log2() as u32).saturating_sub(20);
    chain.in_intervals(more_bits, |chain| {
        let Chain { rows, precision, .. } = chain;
        let budget =
            &chain.budget.holding(2 * rows.len() * interval_bytes(precision), "solving the chain")?;
        let (chain, mut values, mut rewards) = (Chain { budget, ..chain }, chain.zeros(), chain.zeros());
        let given = if let Expectation::AtEnd(_) = expectation { &mut values } else { &mut rewards };
        given.iter_mut().zip(expectation.values()).for_each(|(slot, it)| *slot = it.to_interval(precision));
        let mut results = match time {
            Time::Continuous => {
                uniformisation::solve(chain, &Transient { values: &values, rewards: &rewards, times, from })?
            }
            Time::Discrete => by_steps(chain, values, rewards, times, from)?,
        };
        if let Expectation::TimeAverage(_) = expectation {
            for (results, time) in results.iter_mut().zip(times) {
                let length = Interval::from_rational(time, precision);
                results.iter_mut().for_each(|result| *result = &*result / &length);
            }
        }
        Ok(results)
    })
}

fn by_steps(
    chain: Chain<'_>,
    values: Vec<Interval>,
    rewards: Vec<Interval>,
    times: &[Rational],
    from: &[u32],
) -> Result<Vec<Vec<Interval>>> {
    let counts: Option<Vec<u128>> = times.iter().map(|time| time.numer().to_u128()).collect();
    let counts = counts.ok_or_else(|| too_many_steps(chain.rows.len()))?;
    let mut results = vec![Vec::new(); times.len()];
    let mut stepper = Stepper::new(chain.rows.clone(), rewards, chain.budget, chain.progress);
    stepper.sweep(values, &counts, |index, values| {
        results[index] = from.iter().map(|&state| values[state as usize].clone()).collect();
    })?;
    Ok(results)
}

/// What solving in intervals would take.
struct Work {
    /// The states and the transitions.
    size: usize,
    /// The steps, or the expected jumps at the highest rate.
    jumps: f64,
    /// By squaring or jump by jump, whichever is cheaper.
    products: f64,
}

impl Work {
    fn of(chain: &impl Transitions, time: &Rational) -> Self {
        let (states, mut jumps) = (0..chain.state_count() as u32, time.to_f64());
        let size = states.clone().map(|state| chain.row(state).len() + 1).sum();
        if chain.time() == Time::Continuous {
            jumps *= states.map(|state| chain.exit_rate(state)).fold(0.0, f64::max);
        }
        let count = chain.state_count() as f64;
        let by_squaring = 20.0 * count * size as f64
            + full_squaring_cost(count, chain.precision()) * (jumps.clamp(1.0, f64::MAX).log2() + 4.0);
        Self { size, jumps, products: by_squaring.min((jumps + 12.0 * jumps.sqrt() + 20.0) * size as f64) }
    }
}

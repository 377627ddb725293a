//! State elimination in one strongly connected component, without a subtraction.
//!
//! A state's self-loop is never read: what leaves the state is added up instead (Grassmann, Taksar
//! and Heyman), so probabilities and rates are treated alike.
//!
//! Dividing intervals by their own sum would double their width at every state. So a row is rounded
//! to points when its state is eliminated. By the Markov chain tree theorem each solution is a
//! quotient of sums of products with at most one factor from each row; raising one row's weights by
//! factors of at most 1 + d thus moves it by at most that factor. The results are widened by as much.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use depm_num::Interval;
use depm_source::{Diagnostic, Result};
use rug::Float;
use rug::float::Round;
use rug::ops::AddAssignRound;
use rustc_hash::FxHashMap;

use super::model::Chain;
use crate::graph::{Rows, interval_bytes, merge_entries};

type Row = Vec<(u32, Interval)>;

/// The column for all that leaves the component. It sorts last.
const OUTSIDE: u32 = u32::MAX;
/// The memory of one state's lists and queue entries, with the room that they keep for growing.
const LIST_BYTES: usize = 640;

/// A state as it stood when it was eliminated.
struct Pivot {
    state: usize,
    leaving: Interval,
    /// The parts of `leaving` that go to each remaining state.
    shares: Row,
    /// The weights from the remaining states.
    arriving: Row,
}

/// States are numbered by their indices into the component.
pub(crate) struct Eliminated {
    pivots: Vec<Pivot>,
    widening: Interval,
}

struct Remaining {
    rows: Vec<Row>,
    /// May still list eliminated states.
    sources: Vec<Vec<u32>>,
    source_counts: Vec<usize>,
    eliminated: Vec<bool>,
    entries: usize,
    drift: Float,
    precision: u32,
}

impl Eliminated {
    /// Takes its products from those `allowed`, and stops when they run out.
    pub(crate) fn within(chain: Chain<'_>, component: &[u32], allowed: &mut f64) -> Result<Self> {
        let Chain { rows, precision, budget, progress } = chain;
        let (what, entry_bytes) = ("eliminating the chain's states", interval_bytes(precision) + 16);
        // A state has its pivot's sum, and its value before and after widening.
        let budget = budget.holding(component.len() * (LIST_BYTES + 3 * entry_bytes), what)?;
        let entries: usize = component.iter().map(|&state| rows.targets(state).len()).sum();
        budget.allow_bytes(entries * entry_bytes, what)?;
        let mut remaining = Remaining::new(rows, component, precision);
        let mut cheapest: BinaryHeap<_> =
            (0..component.len()).map(|it| Reverse((remaining.cost(it), it))).collect();
        let mut pivots = Vec::with_capacity(component.len());
        while let Some(Reverse((cost, state))) = cheapest.pop() {
            if remaining.eliminated[state] || cost != remaining.cost(state) {
                continue;
            }
            let pivot = remaining.eliminate(state);
            let neighbours = pivot.shares.iter().chain(&pivot.arriving).map(|entry| entry.0 as usize);
            cheapest.extend(neighbours.map(|it| Reverse((remaining.cost(it), it))));
            pivots.push(pivot);
            *allowed -= cost as f64;
            if *allowed < 0.0 {
                let message =
                    format!("eliminating {} tangled states takes too many multiplications", component.len());
                let hint = "make the model smaller, or raise `--max-states`, with which this limit grows";
                return Err(Diagnostic::limit(message).with_hint(hint).into());
            }
            budget.allow_bytes(remaining.entries * entry_bytes, what)?;
            progress.report("eliminating states", pivots.len() as u64, Some(component.len() as u64));
        }
        let drift = Float::with_val(precision, &remaining.drift);
        Ok(Self { pivots, widening: Interval::new(-drift.clone(), drift).exp() })
    }

    /// Solves `x[i] * leaving(i) = gains[i] + sum of weight(i, j) * x[j]`. Something must leave the component.
    pub(crate) fn values(&self, mut gains: Vec<Interval>) -> Vec<Interval> {
        for Pivot { state, leaving, arriving, .. } in &self.pivots {
            let gain = &gains[*state] / leaving;
            arriving.iter().for_each(|(source, weight)| gains[*source as usize].add_product(weight, &gain));
            gains[*state] = gain;
        }
        for Pivot { state, shares, .. } in self.pivots.iter().rev() {
            gains[*state] = plus_weighted(&gains[*state], shares, &gains);
        }
        self.widened(&gains)
    }

    /// Solves `y[j] * leaving(j) = inflows[j] + sum of y[i] * weight(i, j)`: the expected stay in each state.
    pub(crate) fn stays(&self, mut inflows: Vec<Interval>) -> Vec<Interval> {
        for Pivot { state, shares, .. } in &self.pivots {
            let inflow = inflows[*state].clone();
            shares.iter().for_each(|(target, share)| inflows[*target as usize].add_product(&inflow, share));
        }
        Self::spread_back(&self.pivots, &mut inflows);
        self.widened(&inflows)
    }

    /// The long-run distribution of a component that nothing leaves.
    pub(crate) fn stationary(&self) -> Vec<Interval> {
        let precision = self.widening.precision();
        let mut stays = vec![Interval::zero(precision); self.pivots.len()];
        let (last, others) = self.pivots.split_last().expect("a component has a state");
        stays[last.state] = Interval::one(precision);
        Self::spread_back(others, &mut stays);
        let mut total = Interval::zero(precision);
        stays.iter().for_each(|stay| total += stay);
        stays.iter().map(|stay| (&(stay / &total) * &self.widening).clamped_to_unit()).collect()
    }

    fn spread_back(pivots: &[Pivot], stays: &mut [Interval]) {
        for Pivot { state, leaving, arriving, .. } in pivots.iter().rev() {
            stays[*state] = &plus_weighted(&stays[*state], arriving, stays) / leaving;
        }
    }

    fn widened(&self, values: &[Interval]) -> Vec<Interval> {
        values.iter().map(|value| value * &self.widening).collect()
    }
}

fn plus_weighted(start: &Interval, weights: &Row, values: &[Interval]) -> Interval {
    let mut sum = start.clone();
    weights.iter().for_each(|(state, weight)| sum.add_product(weight, &values[*state as usize]));
    sum
}

impl Remaining {
    fn new(all: &Rows<Interval>, component: &[u32], precision: u32) -> Self {
        let indices: FxHashMap<u32, u32> = component.iter().copied().zip(0..).collect();
        let mut sources = vec![Vec::new(); component.len()];
        let mut rows = Vec::with_capacity(component.len());
        for (index, &state) in (0..).zip(component) {
            let leaving = all.row(state).filter(|entry| entry.0 != state);
            let mut row: Row =
                leaving.map(|(to, it)| (*indices.get(&to).unwrap_or(&OUTSIDE), it.clone())).collect();
            merge_entries(&mut row);
            row.iter().filter(|it| it.0 != OUTSIDE).for_each(|it| sources[it.0 as usize].push(index));
            rows.push(row);
        }
        Self {
            entries: rows.iter().map(Vec::len).sum(),
            source_counts: sources.iter().map(Vec::len).collect(),
            eliminated: vec![false; component.len()],
            drift: Float::new(53),
            rows,
            sources,
            precision,
        }
    }

    /// Markowitz's count of the products that eliminating the state takes.
    fn cost(&self, state: usize) -> usize {
        self.source_counts[state] * self.rows[state].len()
    }

    fn eliminate(&mut self, state: usize) -> Pivot {
        self.eliminated[state] = true;
        let mut shares = std::mem::take(&mut self.rows[state]);
        self.round_to_points(&mut shares);
        let mut leaving = Interval::zero(self.precision);
        shares.iter().for_each(|entry| leaving += &entry.1);
        shares.iter_mut().for_each(|entry| entry.1 = &entry.1 / &leaving);
        let mut arriving = Vec::new();
        for source in std::mem::take(&mut self.sources[state]) {
            let row = &mut self.rows[source as usize];
            if let Ok(index) = row.binary_search_by_key(&(state as u32), |entry| entry.0) {
                let (_, weight) = row.remove(index);
                self.bypass(source, &weight, &shares);
                arriving.push((source, weight));
            }
        }
        shares.pop_if(|last| last.0 == OUTSIDE);
        shares.iter().for_each(|entry| self.source_counts[entry.0 as usize] -= 1);
        Pivot { state, leaving, shares, arriving }
    }

    /// A weight whose lower bound has underflowed has no relative error, and keeps its bounds.
    fn round_to_points(&mut self, row: &mut Row) {
        let mut widest = Float::new(53);
        for (_, weight) in row {
            let width = weight.relative_width();
            if width < 1e-6 {
                widest.max_mut(&width);
                *weight = Interval::exactly(weight.lower().clone());
            }
        }
        self.drift.add_assign_round(&widest, Round::Up);
    }

    /// Sends `weight` from `source` straight on to where the eliminated state led.
    fn bypass(&mut self, source: u32, weight: &Interval, shares: &Row) {
        let row = &mut self.rows[source as usize];
        let (known, mut index) = (row.len(), 0);
        for (target, share) in shares.iter().filter(|entry| entry.0 != source) {
            if index < known && row[index].0 < *target {
                index += row[index..known].partition_point(|entry| entry.0 < *target);
            }
            if index < known && row[index].0 == *target {
                row[index].1.add_product(weight, share);
                index += 1;
                continue;
            }
            row.push((*target, weight * share));
            if *target != OUTSIDE {
                self.sources[*target as usize].push(source);
                self.source_counts[*target as usize] += 1;
            }
        }
        if row.len() > known {
            self.entries += row.len() - known;
            row.sort_by_key(|entry| entry.0);
        }
    }
}

//! One strongly connected component, cut out of its process, and the choice of a method for it.

use depm_source::Result;
use rustc_hash::FxHashMap;

use super::WeightId;
use super::enclosure::Enclosure;
use super::iteration::Iteration;
use super::policy::PolicyIteration;
use super::solver::{Equations, Solver};
use crate::interval_bytes;
use crate::limits::VISITS_A_PRODUCT;

/// From this many transitions on, even setting up an elimination costs memory that is worth sparing.
const LARGE: usize = 50_000;

/// Its states are numbered from 0, and the next number stands for all that lies outside.
pub(super) struct Cluster<'a, B> {
    pub solver: &'a Solver<'a, B>,
    pub equations: &'a Equations<'a, B>,
    /// Known for all that lies outside.
    values: &'a [B],
    /// The process's states by their numbers here. A merged end component's states share one.
    states: Vec<u32>,
    places: &'a [u32],
}

/// The place of a state outside the component at hand.
pub(super) const OUTSIDE: u32 = u32::MAX;
const UNPLACED: u32 = u32::MAX - 1;
const ON_PATH: u32 = u32::MAX - 2;

impl<'a, B: Enclosure> Cluster<'a, B> {
    /// Writes the numbers of the component's states into `places`, which is `OUTSIDE` everywhere so far.
    pub(super) fn new(
        solver: &'a Solver<'a, B>,
        component: &[u32],
        equations: &'a Equations<'a, B>,
        values: &'a [B],
        places: &'a mut [u32],
    ) -> Self {
        let mut states = likely_successors_first(solver, component, places);
        let (mut count, mut merged_places) = (0, FxHashMap::default());
        for &state in &states {
            let place =
                equations.merged_into(state).map_or(count, |it| *merged_places.entry(it).or_insert(count));
            count += u32::from(place == count);
            places[state as usize] = place;
        }
        states.sort_by_key(|&state| places[state as usize]);
        Self { solver, equations, values, states, places }
    }

    pub(super) fn state_count(&self) -> usize {
        self.states.last().map_or(0, |&last| self.places[last as usize] as usize + 1)
    }

    /// Calls `visit` with each choice's state, its row and its gain: the reward plus the weighted values of its
    /// targets outside. The states come in order, each has a choice, and no row has a self-loop.
    pub(super) fn for_each_choice(&self, mut visit: impl FnMut(usize, &[(u32, WeightId)], B)) {
        let Self { solver, equations, values, places, .. } = *self;
        let (process, outside, mut row) = (solver.process, self.state_count() as u32, Vec::new());
        for (place, group) in
            self.states.chunk_by(|&a, &b| places[a as usize] == places[b as usize]).enumerate()
        {
            let mut has_choice = false;
            for choice in group.iter().flat_map(|&state| process.choices(state)) {
                let mut gain = equations.rewards.map_or(solver.zero(), |it| it.get(choice)).clone();
                row.clear();
                for (target, &weight) in process.rows.row(choice) {
                    if places[target as usize] == OUTSIDE {
                        gain.add_product(&solver.weights[weight.index()], &values[target as usize]);
                        row.push((outside, weight));
                    } else if places[target as usize] as usize != place {
                        row.push((places[target as usize], weight));
                    }
                }
                if !row.is_empty() && !gain.is_infinite() {
                    gain.settle();
                    visit(place, &row, gain);
                    has_choice = true;
                }
            }
            let staying =
                equations.staying.and_then(|it| Some(&it[equations.merged_into(group[0])? as usize]));
            if staying.is_some() || !has_choice {
                visit(place, &[(outside, WeightId::ONE)], staying.unwrap_or(solver.zero()).clone());
            }
        }
    }

    /// Iteration is slow on a stiff component, and elimination on a tangled one. Neither shows beforehand, so
    /// they take turns, with allowances that grow alike.
    pub(super) fn solve(&self, tolerance: f64) -> Result<Vec<B>> {
        let solver = self.solver;
        let choices: usize = self.states.iter().map(|&it| solver.process.choices(it).len()).sum();
        let entries: usize = self.states.iter().map(|&it| solver.process.successors(it).len()).sum();
        let (what, states) = ("solving the model", self.states.len());
        let iterating = if B::IS_MACHINE { Iteration::bytes(states, choices, entries) } else { 0 };
        let budget = solver.request.budget.holding(iterating, what)?;
        let eliminate = |products: f64| {
            // A gain for each choice, and the values of a policy with their shifts.
            let intervals = choices + 4 * states;
            let budget =
                &budget.holding(intervals * interval_bytes(solver.precision) + 12 * entries, what)?;
            let values =
                PolicyIteration::new(self, budget).solve(products.min(budget.component_products()))?;
            Ok(values.iter().map(B::from_interval).collect())
        };
        if !B::IS_MACHINE {
            return eliminate(budget.component_products());
        }
        if 4 * self.states.len() > solver.process.state_count() {
            solver.process.forget_reversed();
        }
        let mut iteration = Iteration::new(self, tolerance);
        let size = iteration.size();
        let converted =
            |bounds: Vec<_>| bounds.into_iter().map(|it| B::from_bounds(it, solver.precision)).collect();
        let mut sweeps = if size < LARGE { 256 } else { 4096 };
        loop {
            if let Some(bounds) = iteration.run(sweeps, solver.request.progress) {
                return Ok(converted(bounds));
            }
            let visits = sweeps as f64 * size as f64;
            match eliminate(visits / VISITS_A_PRODUCT) {
                Ok(values) => return Ok(values),
                Err(errors)
                    if visits > budget.component_visits() / 4.0
                        || iteration.is_at_its_best() && size >= LARGE =>
                {
                    return iteration.into_best().map(converted).ok_or(errors);
                }
                Err(_) => sweeps *= 4,
            }
        }
    }
}

/// An order in which a sweep carries values along the likely transitions, and cuts each likely cycle once.
fn likely_successors_first<B: Enclosure>(
    solver: &Solver<'_, B>,
    component: &[u32],
    places: &mut [u32],
) -> Vec<u32> {
    let (process, mut roots) = (solver.process, component.to_vec());
    roots.sort_unstable();
    roots.iter().for_each(|&state| places[state as usize] = UNPLACED);
    let size = |weight: &WeightId| solver.weights[weight.index()].to_bounds().0[1];
    let (mut order, mut stack) = (Vec::with_capacity(roots.len()), Vec::new());
    while let Some((state, is_leaving)) = stack.pop().or_else(|| Some((roots.pop()?, false))) {
        if is_leaving {
            order.push(state);
        } else if places[state as usize] == UNPLACED {
            places[state as usize] = ON_PATH;
            stack.push((state, true));
            for choice in process.choices(state) {
                let inside =
                    process.rows.row(choice).filter(|it| it.0 != state && places[it.0 as usize] != OUTSIDE);
                let likely = inside.clone().map(|it| size(it.1)).fold(0.0, f64::max) / 4.0;
                let next = inside.filter(|it| places[it.0 as usize] == UNPLACED && size(it.1) >= likely);
                stack.extend(next.map(|it| (it.0, false)));
            }
        }
    }
    order
}

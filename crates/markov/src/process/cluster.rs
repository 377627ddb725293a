//! One strongly connected component, cut out of its process, and the choice of a method for it.

use std::ops::Range;

use depm_lang::prism::Optimum;
use depm_source::Result;

use super::WeightId;
use super::enclosure::Enclosure;
use super::iteration::Iteration;
use super::policy::PolicyIteration;
use super::solver::{Equations, Solver};
use crate::{Components, Rows};

/// Products of two MPFR intervals that one component may take: about a minute.
pub(super) const MAX_PRODUCTS: f64 = 1e9;
/// Transitions that iteration may visit in one component, or a series in all: a few minutes.
pub(super) const MAX_VISITS: f64 = 1e11;
/// How many visits of a transition in machine floats cost as much as one product in MPFR.
pub(super) const VISITS_A_PRODUCT: f64 = 50.0;
/// From this many transitions on, even setting up an elimination costs memory that is worth sparing.
const LARGE: usize = 50_000;

/// The states are numbered from 0, and the next number stands for all that lies outside. No choice loops.
pub(super) struct Cluster<B> {
    first_choices: Vec<u32>,
    pub rows: Rows<WeightId>,
    /// For each choice, its reward plus the weighted values of its targets outside.
    pub gains: Vec<B>,
    pub optimum: Optimum,
}

impl<B: Enclosure> Cluster<B> {
    /// Leaves in `places` the number that each state of the component has here.
    pub(super) fn new(
        solver: &Solver<'_, B>,
        component: &[u32],
        components: &Components,
        equations: &Equations<'_, B>,
        values: &[B],
        places: &mut [u32],
    ) -> Self {
        let mut states = component.to_vec();
        states.sort_unstable_by_key(|&state| (equations.merged_into(state), state));
        let is_merged = |a: &u32, b: &u32| {
            equations.merged_into(*a).is_some_and(|it| Some(it) == equations.merged_into(*b))
        };
        let mut outside = 0;
        for group in states.chunk_by(is_merged) {
            group.iter().for_each(|&state| places[state as usize] = outside);
            outside += 1;
        }
        let (process, number) = (solver.process, components.number_of(component[0]));
        let mut cluster = Self {
            first_choices: vec![0],
            rows: Rows::default(),
            gains: Vec::new(),
            optimum: equations.optimum,
        };
        let mut row = Vec::new();
        for (place, group) in (0..).zip(states.chunk_by(is_merged)) {
            for choice in group.iter().flat_map(|&state| process.choices(state)) {
                let mut gain = equations.rewards.map_or(solver.zero(), |it| it.get(choice)).clone();
                row.clear();
                for (target, &weight) in process.rows.row(choice) {
                    if components.number_of(target) != number {
                        gain.add_product(&solver.weights[weight.index()], &values[target as usize]);
                        row.push((outside, weight));
                    } else if places[target as usize] != place {
                        row.push((places[target as usize], weight));
                    }
                }
                if !row.is_empty() && !gain.is_infinite() {
                    cluster.push_choice(&row, gain);
                }
            }
            let staying =
                equations.staying.and_then(|it| Some(&it[equations.merged_into(group[0])? as usize]));
            if staying.is_some() || cluster.rows.len() == cluster.first_choices[place as usize] as usize {
                cluster.push_choice(&[(outside, WeightId::ONE)], staying.unwrap_or(solver.zero()).clone());
            }
            cluster.first_choices.push(cluster.rows.len() as u32);
        }
        cluster
    }

    fn push_choice(&mut self, row: &[(u32, WeightId)], mut gain: B) {
        gain.settle();
        self.rows.push_row(row.iter().copied());
        self.gains.push(gain);
    }

    pub(super) fn state_count(&self) -> usize {
        self.first_choices.len() - 1
    }

    pub(super) fn choices(&self, state: usize) -> Range<u32> {
        self.first_choices[state]..self.first_choices[state + 1]
    }

    /// Iteration is slow on a stiff component, and elimination on a tangled one. Neither shows beforehand, so
    /// they take turns, with allowances that grow alike.
    pub(super) fn solve(&self, solver: &Solver<'_, B>, tolerance: f64) -> Result<Vec<B>> {
        let eliminate = |products: f64| {
            let values = PolicyIteration::new(self, solver).solve(products.min(MAX_PRODUCTS))?;
            Ok(values.iter().map(B::from_interval).collect())
        };
        if !B::IS_MACHINE {
            return eliminate(MAX_PRODUCTS);
        }
        let (mut iteration, size) = (Iteration::new(self, solver, tolerance), self.rows.entry_count());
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
                Err(errors) if visits > MAX_VISITS / 4.0 || iteration.is_at_its_best() && size >= LARGE => {
                    return iteration.into_best().map(converted).ok_or(errors);
                }
                Err(_) => sweeps *= 4,
            }
        }
    }
}

//! The equations of all measures without a horizon, solved one strongly connected component at a time.
//!
//! A choice is worth `(reward + sum of weight * value) / sum of weight`, both sums leaving out self-loops.
//! That holds for probabilities and rates alike, and needs no subtraction.

use depm_source::Result;

use super::policy_iteration::PolicyIteration;
use super::qualitative::members;
use super::question::Method;
use super::scc::{OUTSIDE, Scc};
use super::solver::{Equations, Solver};
use super::value_iteration::ValueIteration;
use crate::graph::{Components, interval_bytes};
use crate::limits::{VISITS_A_PRODUCT, WorkLimits};
use crate::numbers::Enclosure;
use crate::transient::Time;

/// From this many transitions on, even setting up an elimination costs memory that is worth sparing.
const LARGE: usize = 50_000;

impl<B: Enclosure> Solver<'_, B> {
    /// Fills in the unknown states, as far as the `wanted` ones depend on them.
    pub(super) fn solve(
        &self,
        equations: &Equations<'_, B>,
        values: &mut [B],
        wanted: &[bool],
    ) -> Result<()> {
        let Equations { unknown, .. } = *equations;
        if self.request.method == Method::Sign {
            members(unknown).for_each(|state| values[state as usize] = self.exactly(0.5));
            return Ok(());
        }
        let successors = |state| self.mdp.successors(state);
        let components =
            Components::below(members(wanted), values.len(), successors, |it| unknown[it as usize]);
        // Widths add up along a path, so the components share the tolerance: half equally, half by size.
        let sizes = components.iter().map(<[u32]>::len).filter(|&size| size > 1);
        let (count, total) =
            sizes.fold((0.0, 0.0), |(count, total), size| (count + 1.0, total + size as f64));
        let mut indices = Vec::new();
        for (done, component) in (0u64..).zip(components.iter()) {
            if let [state] = *component {
                values[state as usize] = self.lone_value(state, equations, values);
            } else {
                indices.resize(values.len(), OUTSIDE);
                let share = (1.0 / count + component.len() as f64 / total) / 2.0;
                let scc = Scc::new(self, component, equations, values, &mut indices);
                let solved = scc.solve(share * self.tolerance())?;
                for &state in component {
                    let index = std::mem::replace(&mut indices[state as usize], OUTSIDE);
                    values[state as usize] = solved[index as usize].clone();
                }
            }
            if done.is_multiple_of(4096) {
                self.request.progress.report("solving", done, Some(components.iter().len() as u64));
            }
        }
        Ok(())
    }

    /// The value of a state that lies on no cycle but its self-loops.
    #[inline]
    fn lone_value(&self, state: u32, equations: &Equations<'_, B>, values: &[B]) -> B {
        let mut best =
            equations.staying.and_then(|it| Some(it[equations.merged_into(state)? as usize].clone()));
        for choice in self.mdp.choices(state) {
            let reward = equations.rewards.map_or(self.zero(), |it| it.get(choice));
            match (&mut best, self.worth(state, choice, reward, values)) {
                (Some(best), Some(worth)) => best.improve(&worth, equations.optimum),
                (None, worth) => best = worth,
                (_, None) => {}
            }
        }
        best.unwrap_or_else(|| self.zero().clone())
    }

    /// Nothing for a choice that only loops.
    #[inline]
    fn worth(&self, state: u32, choice: u32, reward: &B, values: &[B]) -> Option<B> {
        let (row, mut sum, mut loops) = (self.mdp.rows.row(choice), reward.clone(), 0);
        for (target, weight) in row.clone() {
            if target == state {
                loops += 1;
            } else {
                sum.add_product(&self.weights[weight.index()], &values[target as usize]);
            }
        }
        if loops == row.len() {
            return None;
        }
        if loops > 0 || self.mdp.time == Time::Continuous {
            sum.divide(&self.total(row.filter(|entry| entry.0 != state)));
        }
        sum.settle();
        Some(sum)
    }
}

impl<B: Enclosure> Scc<'_, B> {
    /// Iteration is slow on a stiff component, and elimination on a tangled one. Neither shows beforehand, so
    /// they take turns, with allowances that grow alike.
    fn solve(&self, tolerance: f64) -> Result<Vec<B>> {
        let solver = self.solver;
        let choices: usize = self.states.iter().map(|&it| solver.mdp.choices(it).len()).sum();
        let entries: usize = self.states.iter().map(|&it| solver.mdp.successors(it).len()).sum();
        let (what, states) = ("solving the model", self.states.len());
        let iterating = if B::IS_MACHINE { ValueIteration::bytes(states, choices, entries) } else { 0 };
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
        if 4 * self.states.len() > solver.mdp.state_count() {
            solver.mdp.forget_reversed();
        }
        let mut iteration = ValueIteration::new(self, tolerance);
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

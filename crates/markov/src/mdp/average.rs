//! Long-run averages: first of each end component, then of the way into one.

use depm_lang::prism::Optimum;
use depm_source::Result;

use super::gain::Gain;
use super::qualitative::{not, without};
use super::question::Method;
use super::solver::{Equations, Solver};
use crate::numbers::{Amounts, Enclosure, UNIT, WeightId};

/// Steps of the random walk that looks for a much visited state, for each state of the component.
const WALK_STEPS: usize = 8;

impl<B: Enclosure> Solver<'_, B> {
    pub(super) fn long_run(&self, rewards: &Amounts) -> Result<Vec<B>> {
        let (mdp, optimum) = (self.mdp, self.request.optimum);
        let ends = mdp.end_components(|_, _| true);
        let earning = mdp.with_choice(|choice| ends.stays[choice as usize] && !rewards.is_zero(choice));
        let positive = if optimum == Optimum::Max || mdp.is_chain() {
            mdp.with_path(&earning, |_, _| true)
        } else {
            let free = mdp.end_components(|_, choice| rewards.is_zero(choice));
            not(&mdp.can_surely_reach(&mdp.with_choice(|choice| free.stays[choice as usize]), |_, _| true))
        };
        let earns = |component: &[u32]| {
            positive[component[0] as usize] && component.iter().any(|&it| earning[it as usize])
        };
        let mut values = self.either(&positive, 0.5, 0.0);
        if self.request.method == Method::Sign {
            return Ok(values);
        }
        if mdp.is_chain() {
            let components: Vec<&[u32]> = ends.components.iter().filter(|it| earns(it)).collect();
            for (component, average) in components.iter().zip(self.renewal_averages(&components, rewards)?) {
                component.iter().for_each(|&state| values[state as usize] = average.clone());
            }
            let unknown = without(&positive, &ends.stays);
            self.solve(&Equations::new(&unknown, optimum), &mut values, self.request.wanted)?;
        } else {
            let amounts = self.bounds_of(rewards);
            let average = |component: &[u32]| match earns(component) {
                true => Gain::new(self, component, &ends.stays, &amounts).solve(),
                false => Ok(self.zero().clone()),
            };
            let staying: Vec<B> = ends.components.iter().map(average).collect::<Result<_>>()?;
            let equations = Equations {
                merged: Some(&ends.components),
                staying: Some(&staying),
                ..Equations::new(&positive, optimum)
            };
            self.solve(&equations, &mut values, self.request.wanted)?;
        }
        Ok(values)
    }

    /// For closed components of a chain: the reward between two visits to a hub, over the time between them.
    /// That needs no limit of powers, so a period does no harm.
    fn renewal_averages(&self, components: &[&[u32]], rewards: &Amounts) -> Result<Vec<B>> {
        let (mdp, count) = (self.mdp, self.mdp.state_count());
        let (mut away, mut visits) = (vec![false; count], vec![0.0; count]);
        components.iter().copied().flatten().for_each(|&state| away[state as usize] = true);
        let hubs: Vec<u32> = components.iter().map(|it| self.hub(it, &mut visits)).collect();
        hubs.iter().for_each(|&hub| away[hub as usize] = false);
        let per_cycle = |amounts: &Amounts| -> Result<Vec<B>> {
            let earning = without(&mdp.with_choice(|choice| !amounts.is_zero(choice)), &not(&away));
            let unknown = mdp.with_path(&earning, |state, _| away[state as usize]);
            let (amounts, mut values) = (self.bounds_of(amounts), vec![self.zero().clone(); count]);
            self.solve(
                &Equations { rewards: Some(&amounts), ..Equations::new(&unknown, Optimum::Max) },
                &mut values,
                &unknown,
            )?;
            Ok(hubs.iter().map(|&hub| self.weighted(amounts.get(hub), hub, &values)).collect())
        };
        let mut averages = per_cycle(rewards)?;
        for (average, mut length) in
            averages.iter_mut().zip(per_cycle(&Amounts::indicator(vec![true; count]))?)
        {
            length.settle();
            average.divide(&length);
            average.settle();
        }
        Ok(averages)
    }

    /// Any state would do, but the equations converge as fast as runs return to it.
    fn hub(&self, component: &[u32], visits: &mut [f64]) -> u32 {
        let (mut state, mut seed) = (component.iter().copied().min().unwrap_or_default(), 1u64);
        let weight = |entry: &(u32, &WeightId)| self.weights[entry.1.index()].to_bounds().0[1];
        for _ in 0..WALK_STEPS * (component.len() - 1) {
            visits[state as usize] += 1.0;
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            let moves = self.mdp.rows.row(state).filter(|entry| entry.0 != state);
            let mut left = (seed >> 11) as f64 * UNIT * moves.clone().map(|it| weight(&it)).sum::<f64>();
            let taken = moves.clone().find(|it| {
                left -= weight(it);
                left <= 0.0
            });
            state = taken.map_or(state, |entry| entry.0);
        }
        let most_visited =
            component.iter().max_by(|&&a, &&b| visits[a as usize].total_cmp(&visits[b as usize]));
        most_visited.copied().unwrap_or(state)
    }
}

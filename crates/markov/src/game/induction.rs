//! Backward induction: over the rounds of a horizon, or over the strongly connected components.

use depm_num::Interval;
use depm_source::Result;

use super::cyclic;
use super::model::{Game, Objective, Solution};
use super::play::Play;
use crate::graph::{Components, Rows};
use crate::limits::WorkLimits;

/// What a transition costs in a round, with the comparisons and the matrix game.
const PRODUCTS_PER_TRANSITION: f64 = 10.0;
const SETTLING_STEPS: u64 = 20_000;

impl Game<'_> {
    /// Works `steps` rounds back from the final `values`. The states that have `ended` keep theirs.
    /// `record` gets the plays of each round, the last round first.
    pub(super) fn bounded(
        &self,
        mut values: Vec<Interval>,
        ended: &[bool],
        rewards: Option<&[Interval]>,
        steps: u64,
        mut record: Option<&mut Vec<Vec<Play>>>,
    ) -> Result<Vec<Interval>> {
        let (mut next, mut products) = (values.clone(), 0.0);
        for step in 0..steps {
            self.progress.report("playing rounds", step, Some(steps));
            let mut plays = vec![Play::default(); if record.is_some() { values.len() } else { 0 }];
            for state in self.arena.cells.states().filter(|&state| !ended[state as usize]) {
                let (value, play) = self.round(state, &values, rewards);
                next[state as usize] =
                    if rewards.is_none() { self.within(state, value, &values) } else { value };
                if let Some(slot) = plays.get_mut(state as usize) {
                    *slot = play;
                }
            }
            std::mem::swap(&mut values, &mut next);
            if let Some(rounds) = &mut record {
                rounds.push(plays);
                self.budget.allow_bytes(rounds.len() * values.len() * size_of::<Play>(), "the strategy")?;
            } else if values == next {
                break;
            }
            products += PRODUCTS_PER_TRANSITION * self.choices.entry_count() as f64;
            // Without rewards the values may soon settle, so at first only the work done counts.
            let ahead = if rewards.is_some() || step > SETTLING_STEPS {
                steps as f64 / (step + 1) as f64
            } else {
                1.0
            };
            self.budget.allow_products(products * ahead, values.len())?;
        }
        Ok(values)
    }

    /// An average lies among the values that it is taken of. This keeps rounding from creeping past them.
    fn within(&self, state: u32, value: Interval, values: &[Interval]) -> Interval {
        let successors = self.successors(state).map(|to| &values[to as usize]);
        match successors.map(Interval::upper).max_by(|a, b| a.total_cmp(b)) {
            Some(highest) if highest < value.upper() && highest >= value.lower() => {
                Interval::new(value.lower().clone(), highest.clone())
            }
            _ => value,
        }
    }

    fn successors(&self, state: u32) -> impl Iterator<Item = u32> {
        self.arena.cells.targets(state).iter().flat_map(|&choice| self.choices.targets(choice)).copied()
    }

    /// The states that have `ended` keep their `values`; those of the others are ignored.
    pub(super) fn unbounded(
        &self,
        values: Vec<Interval>,
        ended: &[bool],
        objective: Objective<'_>,
    ) -> Result<Solution> {
        let graph: Rows<()> =
            self.arena.cells.states().map(|state| self.successors(state).map(|to| (to, ()))).collect();
        let components = Components::among(graph.len(), |it| graph.targets(it), |it| !ended[it as usize]);
        let mut solution = Solution { plays: vec![Play::default(); values.len()], values };
        for (index, component) in components.iter().enumerate() {
            self.progress.report("solving the game", index as u64, Some(components.iter().len() as u64));
            match *component {
                [state] if !graph.targets(state).contains(&state) => {
                    let (value, play) = self.round(state, &solution.values, objective.rewards());
                    solution.set(state, value, play, objective);
                }
                _ => cyclic::solve(self, component, objective, &mut solution)?,
            }
        }
        Ok(solution)
    }
}

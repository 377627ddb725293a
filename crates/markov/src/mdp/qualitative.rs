//! What the graph alone decides: probabilities of 0 and 1, and end components.

use std::sync::Arc;

use depm_lang::prism::Optimum;

use super::model::{Mdp, Reversed};
use crate::graph::{Components, Rows};

/// The largest sets of states in which some choices can keep a run for ever.
pub(super) struct EndComponents {
    pub components: Components,
    /// The choices that stay inside their state's component.
    pub stays: Vec<bool>,
}

pub(super) fn not(set: &[bool]) -> Vec<bool> {
    set.iter().map(|it| !it).collect()
}

pub(super) fn without(set: &[bool], removed: &[bool]) -> Vec<bool> {
    set.iter().zip(removed).map(|(&it, &removed)| it & !removed).collect()
}

pub(super) fn members(set: &[bool]) -> impl DoubleEndedIterator<Item = u32> + Clone {
    set.iter().enumerate().filter(|it| *it.1).map(|it| it.0 as u32)
}

/// Choices that are struck out one by one, with every choice into a state that has none left.
struct Pruning {
    reversed: Arc<Reversed>,
    usable: Vec<bool>,
    counts: Vec<u32>,
    lost: Vec<u32>,
}

impl Pruning {
    fn new(mdp: &Mdp, usable: impl Fn(u32, u32) -> bool) -> Self {
        let reversed = mdp.reversed();
        let usable: Vec<bool> =
            (0..).zip(&reversed.owners).map(|(choice, &state)| usable(state, choice)).collect();
        let count = |state| mdp.choices(state).filter(|&choice| usable[choice as usize]).count() as u32;
        Self { reversed, counts: mdp.states().map(count).collect(), usable, lost: Vec::new() }
    }

    #[inline]
    fn strike(&mut self, choice: u32) {
        if std::mem::take(&mut self.usable[choice as usize]) {
            let owner = self.reversed.owners[choice as usize];
            self.counts[owner as usize] -= 1;
            if self.counts[owner as usize] == 0 {
                self.lost.push(owner);
            }
        }
    }

    fn propagate(&mut self) {
        let reversed = self.reversed.clone();
        while let Some(state) = self.lost.pop() {
            reversed.arriving.targets(state).iter().for_each(|&choice| self.strike(choice));
        }
    }

    fn survivors(&self) -> Vec<bool> {
        self.counts.iter().map(|&count| count > 0).collect()
    }
}

impl Mdp {
    /// The `goal`, and the states with a path to it whose every step `may_take(state, choice)` allows.
    pub(super) fn with_path(&self, goal: &[bool], may_take: impl Fn(u32, u32) -> bool) -> Vec<bool> {
        let (reversed, mut reached) = (self.reversed(), goal.to_vec());
        let Reversed { arriving, owners } = &*reversed;
        // One descending pass reads memory in order; only states that it has passed go on the stack.
        let mut passed = Vec::new();
        for current in self.states().rev() {
            let mut next = reached[current as usize].then_some(current);
            while let Some(state) = next {
                for &choice in arriving.targets(state) {
                    let owner = owners[choice as usize];
                    if !reached[owner as usize] && may_take(owner, choice) {
                        reached[owner as usize] = true;
                        passed.extend((owner > current).then_some(owner));
                    }
                }
                next = passed.pop();
            }
        }
        reached
    }

    /// Where the optimal probability of reaching `goal` through `hold` is above 0.
    pub fn may_reach(&self, hold: &[bool], goal: &[bool], optimum: Optimum) -> Vec<bool> {
        if optimum == Optimum::Max || self.is_chain() {
            return self.with_path(goal, |state, _| hold[state as usize]);
        }
        let mut avoiding = Pruning::new(self, |state, _| hold[state as usize] && !goal[state as usize]);
        avoiding.lost.extend(members(goal));
        avoiding.propagate();
        (0..goal.len()).map(|state| goal[state] || (hold[state] && avoiding.counts[state] == 0)).collect()
    }

    /// Where the optimal probability is 1, given where it is above 0.
    pub fn surely_reaches(&self, may_reach: &[bool], goal: &[bool], optimum: Optimum) -> Vec<bool> {
        if optimum == Optimum::Min || self.is_chain() {
            return not(&self.with_path(&not(may_reach), |state, _| !goal[state as usize]));
        }
        self.can_surely_reach(goal, |state, _| may_reach[state as usize])
    }

    /// Where some way of taking the `usable` choices reaches `goal` with probability 1.
    pub(super) fn can_surely_reach(&self, goal: &[bool], usable: impl Fn(u32, u32) -> bool) -> Vec<bool> {
        let mut safe = Pruning::new(self, |state, choice| !goal[state as usize] && usable(state, choice));
        safe.lost.extend(self.states().filter(|&it| !goal[it as usize] && safe.counts[it as usize] == 0));
        loop {
            safe.propagate();
            let reached = self.with_path(goal, |_, choice| safe.usable[choice as usize]);
            for state in members(&without(&safe.survivors(), &reached)) {
                self.choices(state).for_each(|choice| safe.strike(choice));
            }
            if safe.lost.is_empty() {
                return reached;
            }
        }
    }

    pub(super) fn end_components(&self, usable: impl Fn(u32, u32) -> bool) -> EndComponents {
        let mut staying = Pruning::new(self, usable);
        staying.lost.extend(self.states().filter(|&it| staying.counts[it as usize] == 0));
        loop {
            staying.propagate();
            let survivors = staying.survivors();
            let edges = |state| {
                let choices = self.choices(state).filter(|&choice| staying.usable[choice as usize]);
                choices.flat_map(|choice| self.rows.targets(choice)).map(|&target| (target, ()))
            };
            let graph: Rows<()> = self.states().map(edges).collect();
            let components =
                Components::among(graph.len(), |it| graph.targets(it), |it| survivors[it as usize]);
            let mut is_final = true;
            for state in members(&survivors) {
                let leaves = |target: &u32| components.number_of(*target) != components.number_of(state);
                for choice in self.choices(state) {
                    if staying.usable[choice as usize] && self.rows.targets(choice).iter().any(leaves) {
                        staying.strike(choice);
                        is_final = false;
                    }
                }
            }
            if is_final {
                return EndComponents { components, stays: staying.usable };
            }
        }
    }

    /// The states that have a choice for which `test` holds.
    pub(super) fn with_choice(&self, test: impl Fn(u32) -> bool) -> Vec<bool> {
        self.states().map(|state| self.choices(state).any(&test)).collect()
    }
}

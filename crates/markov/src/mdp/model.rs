//! A Markov decision process with exact weights. A chain is one without choices.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use crate::graph::Rows;
use crate::numbers::{Numbers, WeightId};
use crate::transient::Time;

/// Every state has a choice, and every choice a transition. A choice may list a target more than once.
pub struct Mdp {
    pub(super) time: Time,
    /// For each state its first choice, and at the end the count of all choices.
    first_choices: Vec<u32>,
    /// A row for each choice.
    pub(super) rows: Rows<WeightId>,
    pub(super) weights: Numbers,
    reversed: Mutex<Option<Arc<Reversed>>>,
}

pub(super) struct Reversed {
    /// For each state, the choices that lead to it.
    pub arriving: Rows<()>,
    /// For each choice, its state.
    pub owners: Vec<u32>,
}

impl Mdp {
    pub fn new(time: Time, first_choices: Vec<u32>, rows: Rows<WeightId>, weights: Numbers) -> Self {
        Self { time, first_choices, rows, weights, reversed: Mutex::default() }
    }

    pub fn state_count(&self) -> usize {
        self.first_choices.len() - 1
    }

    pub fn bytes(&self) -> usize {
        4 * (self.first_choices.len() + self.rows.len())
            + 8 * self.rows.entry_count()
            + 16 * self.weights.len()
    }

    pub fn states(&self) -> Range<u32> {
        0..self.state_count() as u32
    }

    #[inline]
    pub fn choices(&self, state: u32) -> Range<u32> {
        self.first_choices[state as usize]..self.first_choices[state as usize + 1]
    }

    pub fn rows(&self) -> &Rows<WeightId> {
        &self.rows
    }

    pub(crate) fn weights(&self) -> &Numbers {
        &self.weights
    }

    /// The targets of all the state's choices.
    #[inline]
    pub fn successors(&self, state: u32) -> &[u32] {
        self.rows.targets_of_all(self.choices(state))
    }

    pub(super) fn reversed(&self) -> Arc<Reversed> {
        let reverse = || {
            let mut owners = Vec::with_capacity(self.rows.len());
            self.states().for_each(|state| owners.resize(self.choices(state).end as usize, state));
            Arc::new(Reversed { arriving: self.rows.transposed(self.state_count()), owners })
        };
        self.reversed.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert_with(reverse).clone()
    }

    /// Makes room for work beside which reversing the graph again costs little.
    pub(super) fn forget_reversed(&self) {
        self.reversed.lock().unwrap_or_else(PoisonError::into_inner).take();
    }

    pub(super) fn is_chain(&self) -> bool {
        self.rows.len() == self.state_count()
    }
}

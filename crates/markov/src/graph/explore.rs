//! Building the reachable part of a chain, breadth first.

use depm_source::{Budget, Progress, Result};

use super::rows::{Rows, Weight};
use super::store::StateStore;

/// Takes the transitions that leave one state.
pub struct Successors<'a, W> {
    store: &'a mut StateStore,
    entries: &'a mut Vec<(u32, W)>,
}

impl<W> Successors<'_, W> {
    /// The weight is positive. Transitions to one state are added up.
    pub fn push(&mut self, state: &[u64], weight: W) {
        self.entries.push((self.store.insert(state), weight));
    }
}

/// Gives a row to every state of `store` that has none yet, and to every state that those lead to.
/// `expand` is called once for each, in the order of their numbers.
pub fn explore<W: Weight>(
    store: &mut StateStore,
    rows: &mut Rows<W>,
    budget: &Budget,
    progress: &dyn Progress,
    mut expand: impl FnMut(&[u64], &mut Successors<'_, W>) -> Result<()>,
) -> Result<()> {
    let (mut state, mut entries) = (vec![0; store.width()], Vec::new());
    while rows.len() < store.len() {
        state.copy_from_slice(store.get(rows.len() as u32));
        expand(&state, &mut Successors { store, entries: &mut entries })?;
        rows.push_merged(&mut entries);
        budget.allow_states(store.len())?;
        budget.allow_bytes(store.bytes() + rows.bytes(), "the chain")?;
        if rows.len().is_multiple_of(256) {
            progress.report("building states", rows.len() as u64, None);
        }
    }
    Ok(())
}

//! A generated model under names that PRISM and Storm accept.

use depm_source::{Diagnostic, Diagnostics};
use rustc_hash::FxHashMap;

use super::{Model, Module};
use crate::{Expr, Identifiers, Name, is_identifier, is_keyword};

impl Model {
    /// Renames the constants, labels and rewards that those tools refuse, with a note for each. These are the
    /// names that a generator takes over as they were typed; it gets the others from [`Identifiers`].
    #[must_use]
    pub fn with_portable_names(mut self, notes: &mut Diagnostics) -> Self {
        let others = self.variables().map(|it| &it.name).chain(self.modules.iter().map(|it| &it.name));
        let others: Vec<Name> = others.cloned().collect();
        let constants = respell("constant", self.constants.iter_mut().map(|it| &mut it.name), &others, notes);
        respell("label", self.labels.iter_mut().map(|it| &mut it.name), &[], notes);
        respell("rewards", self.rewards.iter_mut().flat_map(|it| &mut it.name), &[], notes);
        let rewards = self.rewards.iter_mut().flat_map(|it| &mut it.items);
        (self.constants.iter_mut().flat_map(|it| &mut it.value))
            .chain(self.modules.iter_mut().flat_map(Module::expressions_mut))
            .chain(self.labels.iter_mut().map(|it| &mut it.value))
            .chain(rewards.flat_map(|it| [&mut it.guard, &mut it.value]))
            .for_each(|expr| expr.substitute(&mut |name| constants.get(name).cloned().map(Expr::name)));
        self
    }
}

/// Gives the new name of each that has changed.
fn respell<'a>(
    what: &str,
    names: impl Iterator<Item = &'a mut Name>,
    others: &[Name],
    notes: &mut Diagnostics,
) -> FxHashMap<Name, Name> {
    let (kept, refused): (Vec<_>, Vec<_>) = names.partition(|name| is_identifier(name) && !is_keyword(name));
    let mut identifiers =
        Identifiers::reserving(kept.iter().map(|it| &***it).chain(others.iter().map(|it| &**it)));
    let respell = |name: &mut Name| {
        let new = identifiers.fresh(name);
        let note = format!("PRISM does not allow the name `{name}`, so the export has the {what} `{new}`");
        notes.push(Diagnostic::note(note).of_kind("renamed for PRISM"));
        (std::mem::replace(name, new.clone()), new)
    };
    refused.into_iter().map(respell).collect()
}

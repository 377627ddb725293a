//! The reachable states of a model, with their transitions.

use std::ops::Range;

use depm_lang::Expr;
use depm_lang::prism::{Constants, Model, Type};
use depm_markov::StateStore;
use depm_markov::mdp::Mdp;
use depm_source::{Diagnostic, Result};

use super::code::Scope;
use super::commands::{Choices, Commands, Origin};
use super::layout::Layout;

/// A built model. The initial states come first, and the others in the order of their distance from those.
pub(crate) struct StateSpace {
    pub layout: Layout,
    /// The packed states, one after another.
    pub words: Vec<u64>,
    pub initial: Range<u32>,
    /// The states in which nothing was enabled. Each has a self-loop as its one choice.
    pub deadlocks: Vec<u32>,
    pub mdp: Mdp,
}

impl StateSpace {
    pub(crate) fn bytes(&self) -> usize {
        8 * self.words.len() + 4 * self.deadlocks.len() + self.mdp.bytes()
    }

    pub(crate) fn state(&self, number: u32) -> &[u64] {
        &self.words[number as usize * self.layout.width()..][..self.layout.width()]
    }

    pub(crate) fn states(&self) -> impl ExactSizeIterator<Item = &[u64]> {
        self.words.chunks_exact(self.layout.width())
    }

    pub(crate) fn scope<'a>(&'a self, constants: &'a Constants) -> Scope<'a> {
        Scope { layout: &self.layout, constants }
    }

    /// Where a condition holds. It is run only in the `wanted` states, and counts as false in the others.
    pub(crate) fn satisfying(
        &self,
        condition: &Expr,
        constants: &Constants,
        wanted: &[bool],
    ) -> Result<Vec<bool>> {
        let condition = self.scope(constants).compile(condition, Type::Bool)?;
        let mut holds = wanted.to_vec();
        for (state, holds) in self.states().zip(&mut holds).filter(|it| *it.1) {
            *holds = condition.holds(state)?;
        }
        Ok(holds)
    }

    /// Calls `visit` for each of `states` with where its choices come from, in their order. A deadlock has none.
    pub(crate) fn for_each_origin(
        &self,
        model: &Model,
        constants: &Constants,
        states: impl IntoIterator<Item = u32>,
        mut visit: impl FnMut(u32, &[Origin]) -> Result<()>,
    ) -> Result<()> {
        let (mut commands, mut choices) = (Commands::new(model, self.scope(constants))?, Choices::default());
        states.into_iter().try_for_each(|state| {
            commands.find_choices(self.state(state), &mut choices)?;
            visit(state, &choices.iter().map(|choice| commands.origin(choice)).collect::<Vec<_>>())
        })
    }
}

pub(super) fn deadlock_warning(
    deadlocks: &[u32],
    layout: &Layout,
    states: &StateStore,
) -> Option<Diagnostic> {
    let first = layout.describe(states.get(*deadlocks.first()?));
    let count =
        if deadlocks.len() == 1 { "1 state".to_owned() } else { format!("{} states", deadlocks.len()) };
    let warning = Diagnostic::warning(format!("no command is enabled in {count}, such as {first}"));
    Some(warning.of_kind("deadlock").with_hint("such a state stays as it is, and has the label \"deadlock\""))
}

//! The breadth-first search for the reachable states.

use std::ops::Range;

use depm_lang::Expr;
use depm_lang::prism::{Constants, Model, ModelKind, Type};
use depm_markov::process::{Process, Time, WeightId};
use depm_markov::{Budget, Progress, Rows, StateStore};
use depm_source::{Diagnostic, Diagnostics, Result};

use super::code::Scope;
use super::commands::{Choices, Commands, Origin};
use super::initial::initial_states;
use super::layout::Layout;
use super::updates::{Outcomes, Updates};

/// States between two looks at the budget.
const BATCH: u32 = 256;
/// Choices and transitions are numbered in 32 bits.
const MAX_TRANSITIONS: usize = 1 << 31;

/// A built model. The initial states come first, and the others in the order of their distance from those.
pub(crate) struct StateSpace {
    pub layout: Layout,
    /// The packed states, one after another.
    pub words: Vec<u64>,
    pub initial: Range<u32>,
    /// The states in which nothing was enabled. Each has a self-loop as its one choice.
    pub deadlocks: Vec<u32>,
    pub process: Process,
}

impl StateSpace {
    /// `model` is flattened. An `smg` is built as an MDP.
    pub(crate) fn build(
        model: &Model,
        constants: &Constants,
        budget: &Budget,
        progress: &dyn Progress,
        warnings: &mut Diagnostics,
    ) -> Result<Self> {
        if model.kind == ModelKind::Csg {
            return Self::build_concurrent(model, constants, budget, progress, warnings);
        }
        let layout = Layout::new(model, constants)?;
        let scope = Scope { layout: &layout, constants };
        let mut commands = Commands::new(model, scope)?;
        let mut updates = Updates::new(model, &commands, scope)?;
        let mut states = initial_states(model, scope, budget)?;
        let initial = 0..states.len() as u32;
        let (mut rows, mut first_choices, mut deadlocks) = (Rows::default(), vec![0], Vec::new());
        let (mut choices, mut outcomes) = (Choices::default(), Outcomes::default());
        let (mut batch, mut row_ends, mut overlap) = (Vec::new(), Vec::new(), None);
        let mut done = 0;
        while done < states.len() as u32 {
            // Looking up a batch's targets in one go lets the processor overlap the cache misses.
            let end = (done + BATCH).min(states.len() as u32);
            for number in done..end {
                let (state, before) = (states.get(number), outcomes.weights.len());
                commands.find_choices(state, &mut choices)?;
                let mut share = WeightId::ONE;
                if model.kind == ModelKind::Dtmc && choices.iter().len() > 1 {
                    share = updates.weights.reciprocal(choices.iter().len());
                    overlap = overlap.or_else(|| overlap_warning(&commands, &choices, &layout, state));
                }
                for choice in choices.iter() {
                    updates.apply(choice, share, state, &mut outcomes)?;
                    row_ends.extend(model.kind.has_choices().then_some(outcomes.weights.len()));
                    budget.allow_bytes(outcomes.words.len() * 8, "the model")?;
                }
                let is_deadlock = outcomes.weights.len() == before;
                if is_deadlock {
                    deadlocks.push(number);
                    outcomes.weights.push(WeightId::ONE);
                    outcomes.words.extend_from_slice(state);
                }
                row_ends.extend((is_deadlock || !model.kind.has_choices()).then_some(outcomes.weights.len()));
                first_choices.push((rows.len() + row_ends.len()) as u32);
            }
            states.insert_all(&outcomes.words, &mut batch);
            let mut start = 0;
            for end in row_ends.drain(..) {
                rows.push_row(
                    batch[start..end].iter().copied().zip(outcomes.weights[start..end].iter().copied()),
                );
                start = end;
            }
            outcomes.weights.clear();
            outcomes.words.clear();
            done = end;
            budget.allow_states(states.len())?;
            if rows.entry_count() > MAX_TRANSITIONS {
                return Err(Diagnostic::limit(format!(
                    "the model has more than {MAX_TRANSITIONS} transitions"
                ))
                .into());
            }
            let transitions = 8 * (rows.entry_count() + rows.len()) + updates.weights.bytes();
            budget.allow_bytes(states.bytes() + transitions, "the model")?;
            progress.report("building states", states.len() as u64, None);
        }
        let Updates { weights, warnings: sums, .. } = updates;
        warnings.extend(sums.into_iter().chain(overlap));
        warnings.extend(deadlock_warning(&deadlocks, &layout, &states));
        drop(commands);
        let time = if model.kind == ModelKind::Ctmc { Time::Continuous } else { Time::Discrete };
        let process = Process::new(time, first_choices, rows, weights.into_numbers());
        Ok(Self { layout, words: states.into_words(), initial, deadlocks, process })
    }

    pub(crate) fn bytes(&self) -> usize {
        8 * self.words.len() + 4 * self.deadlocks.len() + self.process.bytes()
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

/// In a DTMC, two enabled commands of one module are more often a slip than a wish for equal shares.
fn overlap_warning(
    commands: &Commands<'_>,
    choices: &Choices,
    layout: &Layout,
    state: &[u64],
) -> Option<Diagnostic> {
    let mut neighbours = choices.iter().zip(choices.iter().skip(1)).flat_map(|(a, b)| a.iter().zip(b));
    let (first, second) = neighbours.find_map(|(&a, &b)| {
        let [a, b] = [a, b].map(|entry| &commands.entries[entry as usize]);
        (a.module == b.module && a.place != b.place && a.command.action == b.command.action).then_some((a, b))
    })?;
    let line = first.command.span.line_and_column().map_or(String::new(), |it| format!(" on line {}", it.0));
    let message =
        format!("this command and another{line} are both enabled in state {}", layout.describe(state));
    let warning = Diagnostic::warning(message).at(&second.command.span).of_kind("overlap");
    Some(warning.with_hint("a dtmc takes each enabled command with equal probability"))
}

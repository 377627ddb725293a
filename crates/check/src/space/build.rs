//! The breadth-first search for the reachable states.

use depm_lang::prism::{Constants, Model, ModelKind};
use depm_markov::Rows;
use depm_markov::mdp::Mdp;
use depm_markov::numbers::WeightId;
use depm_markov::transient::Time;
use depm_source::{Budget, Diagnostic, Diagnostics, Progress, Result};

use super::code::Scope;
use super::commands::{Choices, Commands};
use super::initial::initial_states;
use super::layout::Layout;
use super::model::{StateSpace, deadlock_warning};
use super::updates::{Outcomes, Updates};

/// States between two looks at the budget.
const BATCH: u32 = 256;
/// Choices and transitions are numbered in 32 bits.
const MAX_TRANSITIONS: usize = 1 << 31;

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
        let mdp = Mdp::new(time, first_choices, rows, weights.into_numbers());
        Ok(Self { layout, words: states.into_words(), initial, deadlocks, mdp })
    }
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
        (a.module == b.module && a.index != b.index && a.command.action == b.command.action).then_some((a, b))
    })?;
    let line = first.command.span.line_and_column().map_or(String::new(), |it| format!(" on line {}", it.0));
    let message =
        format!("this command and another{line} are both enabled in state {}", layout.describe(state));
    let warning = Diagnostic::warning(message).at(&second.command.span).of_kind("overlap");
    Some(warning.with_hint("a dtmc takes each enabled command with equal probability"))
}

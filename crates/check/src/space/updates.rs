//! What the commands of a choice do to a state, and with what weights.

use depm_lang::prism::{Model, ModelKind};
use depm_lang::{Assignment, Branch, Command};
use depm_markov::numbers::{WeightId, Weights};
use depm_source::{Diagnostic, Diagnostics, Result};
use rustc_hash::FxHashMap;

use super::code::{Compiled, Scope};
use super::commands::{Commands, Entry, MAX_COMBINATIONS, too_many_combinations};
use super::distributions::{Distributions, Weighted};
use super::layout::{Field, Slot};

/// A branch's assignments.
struct Update<'a> {
    /// For each word with constant assignments: its index, the bits to keep and the bits to set.
    patches: Vec<(usize, u64, u64)>,
    computed: Vec<(Field, Compiled<'a>, &'a Assignment)>,
}

struct Effect<'a> {
    command: &'a Command,
    updates: Vec<Update<'a>>,
    distributions: Distributions<'a>,
}

/// The results of one choice.
#[derive(Default)]
pub(super) struct Outcomes {
    pub weights: Vec<WeightId>,
    /// Their target states, one after another.
    pub words: Vec<u64>,
}

pub(super) struct Updates<'a> {
    effects: Vec<Effect<'a>>,
    scope: Scope<'a>,
    has_rates: bool,
    pub weights: Weights,
    pub warnings: Diagnostics,
}

impl<'a> Updates<'a> {
    pub(super) fn new(model: &'a Model, commands: &Commands<'a>, scope: Scope<'a>) -> Result<Self> {
        let modules = model.modules.iter().enumerate();
        let owners: FxHashMap<_, _> = modules
            .flat_map(|(index, module)| module.variables.iter().map(move |it| (&it.name, index)))
            .collect();
        let has_rates = model.kind == ModelKind::Ctmc;
        let effect = |&Entry { command, module, .. }: &Entry<'a>| {
            for Assignment { target, span, .. } in command.assignments() {
                let fault = match owners.get(target) {
                    Some(&owner) if owner != module => {
                        format!(
                            "`{target}` belongs to module `{}`, so only that may change it",
                            model.modules[owner].name
                        )
                    }
                    None if command.action.is_some() && scope.layout.slot(target).is_some() => {
                        format!("a command with an action may not change the global variable `{target}`")
                    }
                    _ => continue,
                };
                return Err(Diagnostic::error(fault).at(span).into());
            }
            let distributions = Distributions::new(command, scope, has_rates)?;
            let updates = command.branches.iter().map(|branch| Update::new(branch, scope));
            Ok(Effect { command, updates: updates.collect::<Result<_>>()?, distributions })
        };
        Ok(Self {
            effects: commands.entries.iter().map(effect).collect::<Result<_>>()?,
            scope,
            has_rates,
            weights: Weights::default(),
            warnings: Diagnostics::new(),
        })
    }

    /// Appends the outcomes of a choice, with their weights multiplied by `share`.
    pub(super) fn apply(
        &mut self,
        choice: &[u32],
        share: WeightId,
        state: &[u64],
        outcomes: &mut Outcomes,
    ) -> Result<()> {
        if self.has_rates && choice.len() > 1 && self.is_stalled(choice, state)? {
            return Ok(());
        }
        let Self { effects, scope, weights, warnings, .. } = self;
        let (first, width) = (outcomes.weights.len(), state.len());
        outcomes.weights.push(share);
        outcomes.words.extend(state.iter().copied());
        for &entry in choice {
            let Effect { command, updates, distributions } = &mut effects[entry as usize];
            let branches = distributions.get(state, weights, warnings)?;
            let count = outcomes.weights.len() - first;
            if count * branches.len() > MAX_COMBINATIONS {
                return Err(too_many_combinations(command).into());
            }
            if branches.is_empty() {
                outcomes.weights.truncate(first);
                outcomes.words.truncate(first * width);
            }
            for _ in 1..branches.len() {
                (first..first + count).for_each(|it| outcomes.weights.push(outcomes.weights[it]));
                (first * width..(first + count) * width)
                    .for_each(|it| outcomes.words.push(outcomes.words[it]));
            }
            let mut outcome = first;
            for &(branch, weight) in branches {
                for _ in 0..count {
                    outcomes.weights[outcome] = weights.product(outcomes.weights[outcome], weight);
                    updates[branch as usize].apply(
                        state,
                        &mut outcomes.words[outcome * width..][..width],
                        *scope,
                    )?;
                    outcome += 1;
                }
            }
        }
        Ok(())
    }

    fn branches(&mut self, entry: u32, state: &[u64]) -> Result<(&[Weighted], &mut Weights)> {
        let Self { effects, weights, warnings, .. } = self;
        Ok((effects[entry as usize].distributions.get(state, weights, warnings)?, weights))
    }

    /// Whether one partner's rate is zero, so that no partner's update may be worked out.
    fn is_stalled(&mut self, choice: &[u32], state: &[u64]) -> Result<bool> {
        choice
            .iter()
            .try_fold(false, |stalled, &entry| Ok(stalled || self.branches(entry, state)?.0.is_empty()))
    }

    /// The sum of the weights of a choice's outcomes.
    pub(super) fn total(&mut self, choice: &[u32], state: &[u64]) -> Result<WeightId> {
        choice.iter().try_fold(WeightId::ONE, |product, &entry| {
            let (branches, weights) = self.branches(entry, state)?;
            let sum = branches.iter().fold(WeightId::ZERO, |sum, branch| weights.sum(sum, branch.1));
            Ok(weights.product(product, sum))
        })
    }
}

impl<'a> Update<'a> {
    fn new(branch: &'a Branch, scope: Scope<'a>) -> Result<Self> {
        let mut update = Self { patches: Vec::new(), computed: Vec::new() };
        for (index, assignment) in branch.assignments.iter().enumerate() {
            let Assignment { target, value, span } = assignment;
            let Some(&Slot { ty, field, .. }) = scope.layout.slot(target) else {
                let known = scope.layout.slots.iter().map(|slot| &slot.name);
                let error = Diagnostic::error(format!("`{target}` is not a variable")).at(span);
                return Err(error.suggesting(target, known).into());
            };
            if branch.assignments[..index].iter().any(|earlier| earlier.target == *target) {
                return Err(Diagnostic::error(format!("this update sets `{target}` twice")).at(span).into());
            }
            let compiled = scope.compile(value, ty)?;
            let Some(constant) = compiled.as_constant().filter(|&it| field.admits(it)) else {
                update.computed.push((field, compiled, assignment));
                continue;
            };
            let bits = ((constant - field.low) as u64) << field.shift;
            match update.patches.iter_mut().find(|patch| patch.0 == field.word) {
                Some(patch) => *patch = (field.word, patch.1 & !field.bits(), patch.2 | bits),
                None => update.patches.push((field.word, !field.bits(), bits)),
            }
        }
        Ok(update)
    }

    #[inline]
    fn apply(&self, state: &[u64], target: &mut [u64], scope: Scope<'_>) -> Result<()> {
        self.patches.iter().for_each(|&(word, kept, set)| target[word] = target[word] & kept | set);
        for (field, compiled, assignment) in &self.computed {
            let value = compiled.value(state)?;
            if !field.admits(value) {
                return Err(out_of_range(assignment, value, state, scope));
            }
            field.set(target, value);
        }
        Ok(())
    }
}

#[cold]
pub(super) fn out_of_range(
    assignment: &Assignment,
    value: i64,
    state: &[u64],
    scope: Scope<'_>,
) -> Diagnostics {
    let Assignment { target, span, .. } = assignment;
    let range = scope.layout.slot(target).map(Slot::range).unwrap_or_default();
    let error =
        Diagnostic::error(format!("this update sets `{target}` to {value}, outside its range {range}"));
    scope.layout.in_state(error.at(span).with_hint("tighten the guard, or widen the range"), state)
}

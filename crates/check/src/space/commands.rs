//! Which commands fire together in a state.

use std::ops::Range;

use depm_lang::prism::{Model, ModelKind};
use depm_lang::{Command, Name};
use depm_source::{Diagnostic, Result};
use rustc_hash::FxHashMap;

use super::code::Scope;
use super::guards::Guards;

/// The most choices of one state, and the most outcomes of one choice.
pub(super) const MAX_COMBINATIONS: usize = 1 << 24;

/// Where a choice comes from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Origin {
    pub action: Option<Name>,
    /// For each module that takes part, its index into the model's modules, and the command's index into its commands.
    pub commands: Vec<(usize, usize)>,
}

pub(super) struct Entry<'a> {
    pub command: &'a Command,
    pub module: usize,
    pub index: usize,
    /// The entries of the same action. An unlabelled command is an action of its own.
    action: Range<usize>,
    /// Where the same module's entries for that action end.
    group_end: usize,
}

/// All commands: the unlabelled ones first, the others by action and then by module.
pub(super) struct Commands<'a> {
    pub entries: Vec<Entry<'a>>,
    guards: Guards<'a>,
    /// A bit on the last entry of each module's share of an action, and one on the last of each action.
    last_bits: Vec<[u64; 2]>,
    /// The enabled entries of one action, and where each module's share of them ends.
    enabled: Vec<u32>,
    group_ends: Vec<usize>,
}

/// The choices of one state, each as the entries that take part.
#[derive(Default)]
pub(super) struct Choices {
    entries: Vec<u32>,
    extents: Vec<Range<usize>>,
}

impl Choices {
    pub(super) fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        self.extents.iter().map(|extent| &self.entries[extent.clone()])
    }

    #[inline]
    fn push(&mut self, entries: impl IntoIterator<Item = u32>) {
        let start = self.entries.len();
        self.entries.extend(entries);
        self.extents.push(start..self.entries.len());
    }
}

impl<'a> Commands<'a> {
    pub(super) fn new(model: &'a Model, scope: Scope<'a>) -> Result<Self> {
        let (mut numbers, mut sorted) = (FxHashMap::default(), Vec::new());
        for (module, commands) in model.modules.iter().map(|it| &it.commands).enumerate() {
            for (index, command) in commands.iter().enumerate() {
                if !command.further_actions.is_empty() && model.kind != ModelKind::Csg {
                    let error = Diagnostic::error("only a `csg` has commands with several actions");
                    return Err(error.at(&command.span).into());
                }
                let fresh = numbers.len();
                let action = command.action.as_ref().map(|name| *numbers.entry(name).or_insert(fresh));
                sorted.push((action, module, index, command));
            }
        }
        sorted.sort_by_key(|it| it.0);
        let mut entries = Vec::new();
        for alike in sorted.chunk_by(|a, b| a.0.is_some() && a.0 == b.0) {
            let action = entries.len()..entries.len() + alike.len();
            for group in alike.chunk_by(|a, b| a.1 == b.1) {
                let group_end = entries.len() + group.len();
                entries.extend(group.iter().map(|&(_, module, index, command)| Entry {
                    command,
                    module,
                    index,
                    action: action.clone(),
                    group_end,
                }));
            }
        }
        let guards = Guards::new(&entries.iter().map(|it| &it.command.guard).collect::<Vec<_>>(), scope)?;
        let mut last_bits = vec![[0; 2]; entries.len().div_ceil(64)];
        for Entry { action, group_end, .. } in &entries {
            for (kind, last) in [group_end - 1, action.end - 1].into_iter().enumerate() {
                last_bits[last / 64][kind] |= 1 << (last % 64);
            }
        }
        Ok(Self { entries, guards, last_bits, enabled: Vec::new(), group_ends: Vec::new() })
    }

    pub(super) fn find_choices(&mut self, state: &[u64], choices: &mut Choices) -> Result<()> {
        choices.entries.clear();
        choices.extents.clear();
        self.guards.select(state);
        let mut carries = [false; 2];
        for word in 0..self.last_bits.len() {
            let [groups, actions] = self.last_bits[word];
            let idle_groups = groups & !any_in_runs(self.guards.candidates()[word], groups, &mut carries[0]);
            let mut possible = actions & !any_in_runs(idle_groups, actions, &mut carries[1]);
            while possible != 0 {
                let last = word * 64 + possible.trailing_zeros() as usize;
                possible &= possible - 1;
                let action = self.entries[last].action.clone();
                if action.len() == 1 {
                    if self.guards.confirms(last, state)? {
                        choices.push([last as u32]);
                    }
                } else if self.find_partners(action, state)? {
                    self.combine(choices)?;
                }
            }
        }
        Ok(())
    }

    /// Whether every module of the action has an enabled command for it.
    #[inline]
    fn find_partners(&mut self, action: Range<usize>, state: &[u64]) -> Result<bool> {
        self.enabled.clear();
        self.group_ends.clear();
        let mut next = action.start;
        while next < action.end {
            let (end, before) = (self.entries[next].group_end, self.enabled.len());
            while let Some(candidate) = self.guards.next_candidate(next).filter(|&it| it < end) {
                if self.guards.confirms(candidate, state)? {
                    self.enabled.push(candidate as u32);
                }
                next = candidate + 1;
            }
            if self.enabled.len() == before {
                return Ok(false);
            }
            self.group_ends.push(self.enabled.len());
            next = end;
        }
        Ok(true)
    }

    /// One choice for each way to take an enabled command from every module.
    fn combine(&self, choices: &mut Choices) -> Result<()> {
        if self.enabled.len() == self.group_ends.len() {
            choices.push(self.enabled.iter().copied());
            return Ok(());
        }
        let starts = std::iter::once(&0).chain(&self.group_ends);
        let groups = starts.zip(&self.group_ends).map(|(&start, &end)| &self.enabled[start..end]);
        let count = groups.clone().fold(1usize, |count, group| count.saturating_mul(group.len()));
        if count > MAX_COMBINATIONS {
            return Err(too_many_combinations(self.entries[self.enabled[0] as usize].command).into());
        }
        for mut rest in 0..count {
            choices.push(groups.clone().map(|group| {
                let entry = group[rest % group.len()];
                rest /= group.len();
                entry
            }));
        }
        Ok(())
    }

    pub(super) fn origin(&self, choice: &[u32]) -> Origin {
        let entries = choice.iter().map(|&entry| &self.entries[entry as usize]);
        let action = self.entries[choice[0] as usize].command.action.clone();
        Origin { action, commands: entries.map(|it| (it.module, it.index)).collect() }
    }
}

/// Bits come in runs that end at the bits of `lasts`. Gives those ends whose run has a bit set: adding ones
/// to the rest of a run carries into its end just then.
#[inline]
fn any_in_runs(bits: u64, lasts: u64, carry: &mut bool) -> u64 {
    let sum;
    (sum, *carry) = (bits & !lasts).carrying_add(!lasts, *carry);
    (sum | bits) & lasts
}

pub(super) fn too_many_combinations(command: &Command) -> Diagnostic {
    Diagnostic::limit(format!("this action combines its modules in more than {MAX_COMBINATIONS} ways"))
        .at(&command.span)
        .with_hint("synchronise fewer modules on it")
}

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
pub struct Origin {
    pub action: Option<Name>,
    /// For each module that takes part, its place in the model and the command's place in it.
    pub commands: Vec<(usize, usize)>,
}

pub(super) struct Entry<'a> {
    pub command: &'a Command,
    pub module: usize,
    pub place: usize,
    /// The entries of the same action. An unlabelled command is an action of its own.
    action: Range<usize>,
    /// Where the same module's entries for that action end.
    group_end: usize,
}

/// All commands: the unlabelled ones first, the others by action and then by module.
pub(super) struct Commands<'a> {
    pub entries: Vec<Entry<'a>>,
    guards: Guards<'a>,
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
            for (place, command) in commands.iter().enumerate() {
                if !command.further_actions.is_empty() && model.kind != ModelKind::Csg {
                    let error = Diagnostic::error("only a `csg` has commands with several actions");
                    return Err(error.at(&command.span).into());
                }
                let fresh = numbers.len();
                let action = command.action.as_ref().map(|name| *numbers.entry(name).or_insert(fresh));
                sorted.push((action, module, place, command));
            }
        }
        sorted.sort_by_key(|it| it.0);
        let mut entries = Vec::new();
        for alike in sorted.chunk_by(|a, b| a.0.is_some() && a.0 == b.0) {
            let action = entries.len()..entries.len() + alike.len();
            for group in alike.chunk_by(|a, b| a.1 == b.1) {
                let group_end = entries.len() + group.len();
                entries.extend(group.iter().map(|&(_, module, place, command)| Entry {
                    command,
                    module,
                    place,
                    action: action.clone(),
                    group_end,
                }));
            }
        }
        let guards = Guards::new(&entries.iter().map(|it| &it.command.guard).collect::<Vec<_>>(), scope)?;
        Ok(Self { entries, guards, enabled: Vec::new(), group_ends: Vec::new() })
    }

    pub(super) fn find_choices(&mut self, state: &[u64], choices: &mut Choices) -> Result<()> {
        choices.entries.clear();
        choices.extents.clear();
        self.guards.select(state);
        let mut next = 0;
        while let Some(first) = self.guards.next_candidate(next) {
            let action = &self.entries[first].action;
            if self.entries[action.start].group_end == action.end {
                if self.guards.confirms(first, state)? {
                    choices.push([first as u32]);
                }
                next = first + 1;
            } else {
                next = action.end;
                if self.find_partners(action.clone(), state)? {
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
        Origin { action, commands: entries.map(|it| (it.module, it.place)).collect() }
    }
}

pub(super) fn too_many_combinations(command: &Command) -> Diagnostic {
    Diagnostic::limit(format!("this action combines its modules in more than {MAX_COMBINATIONS} ways"))
        .at(&command.span)
        .with_hint("synchronise fewer modules on it")
}

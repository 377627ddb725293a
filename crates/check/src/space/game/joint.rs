//! The joint moves of a concurrent game in one state, and the commands that each one fires.

use depm_lang::Command;
use depm_lang::prism::{Model, Type};
use depm_source::{Diagnostic, Diagnostics, Result};

use super::owners::Owners;
use crate::space::code::{Compiled, Scope};

/// The move of a player who has none.
pub(super) const IDLE: u32 = u32::MAX;
const MAX_JOINT_MOVES: usize = 1 << 20;

pub(super) struct Rule<'a> {
    pub command: &'a Command,
    pub module: usize,
    guard: Compiled<'a>,
    /// Each listed action with its player, in the order of the list.
    actions: Vec<(usize, u32)>,
    /// Whether it offers its first action to that action's player.
    is_offer: bool,
}

pub(super) struct Joint {
    /// One for each player.
    pub actions: Vec<u32>,
    pub rules: Vec<usize>,
}

pub(super) struct JointMoves<'a> {
    pub rules: Vec<Rule<'a>>,
    owners: &'a Owners,
    players: usize,
    scope: Scope<'a>,
    pub warning: Option<Diagnostic>,
}

impl<'a> JointMoves<'a> {
    pub(super) fn new(model: &'a Model, owners: &'a Owners, scope: Scope<'a>) -> Result<Self> {
        let mut rules = Vec::new();
        for (module, commands) in model.modules.iter().map(|it| &it.commands).enumerate() {
            for command in commands {
                let listed =
                    command.actions().filter_map(|it| Some((owners.actions[it]?, owners.number_of(it)?)));
                let (guard, is_offer) =
                    (scope.compile(&command.guard, Type::Bool)?, owners.modules[module].is_some());
                rules.push(Rule { command, module, guard, actions: listed.collect(), is_offer });
            }
        }
        Ok(Self { rules, owners, players: model.players.len(), scope, warning: None })
    }

    /// How many moves each player has, and all their combinations, with the last player's changing fastest.
    /// There is always one. If it fires no command, the state is a deadlock.
    pub(super) fn of(&mut self, state: &[u64]) -> Result<(Vec<usize>, Vec<Joint>)> {
        let (mut enabled, mut offers) = (Vec::new(), vec![Vec::new(); self.players]);
        for (index, rule) in self.rules.iter().enumerate() {
            if rule.guard.holds(state)? {
                enabled.push(index);
                if let (true, Some(&(player, action))) = (rule.is_offer, rule.actions.first())
                    && !offers[player].contains(&action)
                {
                    offers[player].push(action);
                }
            }
        }
        offers.iter_mut().filter(|it| it.is_empty()).for_each(|it| it.push(IDLE));
        let count = offers.iter().fold(1usize, |count, it| count.saturating_mul(it.len()));
        if count > MAX_JOINT_MOVES {
            let limit =
                Diagnostic::limit(format!("the players have more than {MAX_JOINT_MOVES} joint moves"));
            return Err(self.scope.layout.in_state(limit, state));
        }
        let (mut joints, mut dropped) = (Vec::with_capacity(count), None);
        for mut rest in 0..count {
            let mut actions = vec![IDLE; self.players];
            for (action, offered) in actions.iter_mut().zip(&offers).rev() {
                (*action, rest) = (offered[rest % offered.len()], rest / offered.len());
            }
            let matches =
                |&index: &usize| self.rules[index].actions.iter().all(|&(player, it)| actions[player] == it);
            let matching: Vec<usize> = enabled.iter().copied().filter(matches).collect();
            let offered =
                |rule: &usize, action| self.rules[*rule].is_offer && self.rules[*rule].actions[0].1 == action;
            if let Some(&lone) =
                actions.iter().find(|&&it| it != IDLE && !matching.iter().any(|rule| offered(rule, it)))
            {
                dropped = enabled.iter().find(|rule| offered(rule, lone)).map(|&rule| (rule, actions));
                continue;
            }
            let modules = matching.chunk_by(|&a, &b| self.rules[a].module == self.rules[b].module);
            let rules =
                modules.map(|rules| self.prevailing(rules, &actions, state)).collect::<Result<_>>()?;
            joints.push(Joint { actions, rules });
        }
        if let Some((rule, actions)) = dropped {
            for (player, offered) in offers.iter_mut().enumerate() {
                offered.retain(|&action| joints.iter().any(|joint| joint.actions[player] == action));
            }
            let message =
                format!("no command of this action's player matches the joint move {}", self.text(&actions));
            let span = &self.rules[rule].command.span;
            if joints.is_empty() || joints.len() != offers.iter().map(Vec::len).product::<usize>() {
                let error = Diagnostic::error(message).at(span);
                let hint = "the players choose independently, so a move needs a command for all that the others can do";
                return Err(self.scope.layout.in_state(error.with_hint(hint), state));
            }
            let message =
                format!("{message} in state {}, so it is left out", self.scope.layout.describe(state));
            self.warning.get_or_insert_with(|| Diagnostic::warning(message).at(span));
        }
        Ok((offers.iter().map(Vec::len).collect(), joints))
    }

    /// The one that fires, of a module's matching commands.
    fn prevailing(&self, matching: &[usize], joint: &[u32], state: &[u64]) -> Result<usize> {
        let actions = |rule: usize| &self.rules[rule].actions;
        let longest =
            matching.iter().copied().max_by_key(|&it| actions(it).len()).expect("a chunk is not empty");
        let overridden = |&rule: &usize| {
            let (own, winner) = (actions(rule), actions(longest));
            own.len() < winner.len() && own.first().is_none_or(|first| *first == winner[0])
        };
        match matching.iter().find(|rule| **rule != longest && !overridden(rule)) {
            None => Ok(longest),
            Some(&rival) => Err(self.clash(longest, rival, joint, state)),
        }
    }

    fn clash(&self, rule: usize, rival: usize, joint: &[u32], state: &[u64]) -> Diagnostics {
        let line = self.rules[rival].command.span.line_and_column();
        let line = line.map_or(String::new(), |it| format!(" on line {}", it.0));
        let message =
            format!("this command and another{line} both match the joint move {}", self.text(joint));
        let error = Diagnostic::error(message).at(&self.rules[rule].command.span);
        let hint = "in a `csg` only the players choose; make the guards exclusive, or use different actions";
        self.scope.layout.in_state(error.with_hint(hint), state)
    }

    fn text(&self, joint: &[u32]) -> String {
        let names = joint.iter().filter_map(|&it| self.owners.actions.get_index(it as usize));
        format!("[{}]", names.map(|it| &**it.0).collect::<Vec<_>>().join(","))
    }
}

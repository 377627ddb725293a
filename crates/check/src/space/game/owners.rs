//! Who owns which module and which action.

use depm_lang::Name;
use depm_lang::prism::{Model, ModelKind};
use depm_source::{Diagnostic, Result, Span};
use indexmap::IndexMap;

pub(super) struct Owners {
    /// For each module, its player.
    pub modules: Vec<Option<usize>>,
    /// Every action that a command has, with its player. An action's number is its index here.
    pub actions: IndexMap<Name, Option<usize>>,
}

impl Owners {
    pub(super) fn new(model: &Model) -> Result<Self> {
        let commands = model.modules.iter().flat_map(|module| &module.commands);
        let actions = commands.flat_map(|it| it.actions()).map(|action| (action.clone(), None)).collect();
        let mut owners = Self { modules: vec![None; model.modules.len()], actions };
        if model.players.is_empty() && matches!(model.kind, ModelKind::Smg | ModelKind::Csg) {
            let error = Diagnostic::error("this game has no players");
            return Err(error.with_hint("give each its modules, as in `player staff crew endplayer`").into());
        }
        for (index, player) in model.players.iter().enumerate() {
            let error = |message: String| Diagnostic::error(message).at(&player.span);
            if model.players[..index].iter().any(|other| other.name == player.name) {
                return Err(error(format!("there are two players called `{}`", player.name)).into());
            }
            for name in &player.modules {
                let Some(module) = model.modules.iter().position(|it| it.name == *name) else {
                    let known = model.modules.iter().map(|it| &it.name);
                    return Err(error(format!("there is no module `{name}`")).suggesting(name, known).into());
                };
                claim(model, &mut owners.modules[module], index, name, &player.span)?;
            }
            for name in &player.actions {
                if model.kind == ModelKind::Csg {
                    let error =
                        error(format!("a player of a `csg` lists modules, not actions like `[{name}]`"));
                    return Err(error
                        .with_hint("the actions of a player's modules belong to that player")
                        .into());
                }
                let Some(owner) = owners.actions.get_mut(name) else {
                    let error = error(format!("no command has the action `{name}`"));
                    return Err(error.suggesting(name, owners.actions.keys()).into());
                };
                claim(model, owner, index, name, &player.span)?;
            }
        }
        if model.kind == ModelKind::Csg {
            owners.claim_first_actions(model)?;
            owners.check_lists(model)?;
        }
        Ok(owners)
    }

    fn claim_first_actions(&mut self, model: &Model) -> Result<()> {
        for (module, player) in model.modules.iter().zip(&self.modules) {
            let Some(player) = *player else { continue };
            for command in &module.commands {
                let Some(action) = &command.action else {
                    let error =
                        Diagnostic::error("in a `csg`, every command of a player's module needs an action");
                    let hint = "name the move, or put the command in a module that no player lists";
                    return Err(error.at(&command.span).with_hint(hint).into());
                };
                claim(model, &mut self.actions[action], player, action, &command.span)?;
            }
        }
        Ok(())
    }

    fn check_lists(&self, model: &Model) -> Result<()> {
        for command in model.modules.iter().flat_map(|module| &module.commands) {
            self.check_list(model, command.actions(), &command.span)?;
        }
        Ok(())
    }

    /// Refuses a list of actions that no joint move of a `csg` can match.
    pub(super) fn check_list<'a>(
        &self,
        model: &Model,
        list: impl Iterator<Item = &'a Name>,
        span: &Span,
    ) -> Result<()> {
        let mut taken = vec![false; model.players.len()];
        for action in list {
            let Some(&Some(player)) = self.actions.get(action) else {
                let owned = self.actions.iter().filter(|it| it.1.is_some()).map(|it| it.0);
                return Err(Diagnostic::error(format!("`{action}` is no player's action"))
                    .at(span)
                    .suggesting(action, owned)
                    .with_hint("a player's actions are those that come first in the commands of its modules")
                    .into());
            };
            if std::mem::replace(&mut taken[player], true) {
                let message = format!(
                    "this lists two actions of `{}`, who makes one move at a time",
                    model.players[player].name
                );
                return Err(Diagnostic::error(message).at(span).into());
            }
        }
        Ok(())
    }

    pub(super) fn number_of(&self, action: &str) -> Option<u32> {
        self.actions.get_index_of(action).map(|index| index as u32)
    }
}

fn claim(model: &Model, owner: &mut Option<usize>, player: usize, what: &str, span: &Span) -> Result<()> {
    match owner.replace(player) {
        Some(other) if other != player => {
            let [first, second] = [other, player].map(|it| &model.players[it].name);
            let error = Diagnostic::error(format!("`{what}` belongs to both `{first}` and `{second}`"));
            Err(error.at(span).with_hint("each module and each action has at most one player").into())
        }
        _ => Ok(()),
    }
}

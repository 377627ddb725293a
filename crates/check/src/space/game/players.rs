//! Who makes which move, and what it earns.

use depm_lang::prism::{Constants, Model, ModelKind, RewardItem, Rewards, Type};
use depm_lang::{Name, Value};
use depm_markov::game::{Arena, Side};
use depm_markov::numbers::{Amounts, WeightId, Weights};
use depm_source::{Diagnostic, Result};

use super::joint::{IDLE, JointMoves};
use super::owners::Owners;
use crate::space::code::Memo;
use crate::space::commands::Origin;
use crate::space::model::StateSpace;

/// Who chooses what in each state of a game or of an MDP. An MDP has one player.
pub(crate) struct Players {
    is_concurrent: bool,
    count: usize,
    owners: Owners,
    /// For each state and player, the number of moves. A state's choices are all their combinations, with
    /// the last player's move changing fastest.
    moves: Vec<u32>,
    /// For each choice its action; in a concurrent game, one for each player.
    actions: Vec<u32>,
}

impl Players {
    pub(crate) fn new(space: &StateSpace, model: &Model, constants: &Constants) -> Result<Self> {
        let (owners, players) = (Owners::new(model)?, model.players.len().max(1));
        let (mut moves, mut actions) = (Vec::new(), Vec::new());
        let is_concurrent = model.kind == ModelKind::Csg;
        if is_concurrent {
            let mut joint_moves = JointMoves::new(model, &owners, space.scope(constants))?;
            for state in space.states() {
                let (counts, joints) = joint_moves.of(state)?;
                moves.extend(counts.into_iter().map(|count| count as u32));
                actions.extend(joints.into_iter().flat_map(|joint| joint.actions));
            }
        } else {
            space.for_each_origin(model, constants, 0..space.states().len() as u32, |state, origins| {
                let owner = if model.kind == ModelKind::Smg { turn(model, &owners, origins) } else { Ok(0) };
                let owner = owner.map_err(|error| space.layout.in_state(error, space.state(state)))?;
                moves
                    .extend((0..players).map(|it| if it == owner { origins.len().max(1) as u32 } else { 1 }));
                let number = |origin: &Origin| origin.action.as_ref().and_then(|it| owners.number_of(it));
                actions.extend(origins.iter().map(|origin| number(origin).unwrap_or(IDLE)));
                actions.extend(origins.is_empty().then_some(IDLE));
                Ok(())
            })?;
        }
        Ok(Self { is_concurrent, count: players, owners, moves, actions })
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    /// For each player, the number of moves.
    pub(crate) fn moves(&self, state: u32) -> &[u32] {
        &self.moves[state as usize * self.count..][..self.count]
    }

    fn actions(&self, choice: u32) -> &[u32] {
        let each = if self.is_concurrent { self.count } else { 1 };
        &self.actions[choice as usize * each..][..each]
    }

    /// In a concurrent game, what a player does in a choice, unless it is idle.
    pub(crate) fn action(&self, choice: u32, player: usize) -> Option<&Name> {
        self.owners.actions.get_index(*self.actions(choice).get(player)? as usize).map(|it| it.0)
    }

    /// The game of two sides in which each player is on the side that `sides` gives.
    pub(crate) fn arena(&self, space: &StateSpace, sides: &[Side]) -> Arena {
        let mut arena = Arena::default();
        for state in 0..space.states().len() as u32 {
            // For each side, how far each of its joint moves shifts the number of the choice.
            let (mut rows, mut columns, mut stride) = (vec![0], vec![0], 1);
            for (&count, side) in self.moves(state).iter().zip(sides).rev().filter(|it| *it.0 > 1) {
                let shifts = if *side == Side::Max { &mut rows } else { &mut columns };
                *shifts =
                    (0..count).flat_map(|it| shifts.iter().map(move |shift| it * stride + shift)).collect();
                stride *= count;
            }
            let first = space.mdp.choices(state).start;
            arena.push(
                rows.iter().flat_map(|row| columns.iter().map(move |it| first + row + it)),
                columns.len(),
            );
        }
        arena
    }

    /// Each state's own reward, and all that each choice earns in a step. They may be negative.
    pub(crate) fn rewards(
        &self,
        space: &StateSpace,
        model: &Model,
        rewards: &Rewards,
        constants: &Constants,
    ) -> Result<[Amounts; 2]> {
        let (scope, mut items) = (space.scope(constants), Vec::new());
        for item in &rewards.items {
            scope.require(&item.value, Type::Real)?;
            let (guard, values) =
                (scope.compile(&item.guard, Type::Bool)?, Memo::new(scope.layout, [&item.value]));
            items.push((item, self.listed(model, item)?, guard, values));
        }
        let (mut of_states, mut of_choices, mut weights) = (Vec::new(), Vec::new(), Weights::default());
        for (number, state) in (0..).zip(space.states()) {
            let (choices, is_deadlock) =
                (space.mdp.choices(number), space.deadlocks.binary_search(&number).is_ok());
            let (mut own, mut earned) = (WeightId::ZERO, vec![WeightId::ZERO; choices.len()]);
            for (item, listed, guard, values) in &mut items {
                let earns = |&(choice, _): &(u32, &mut WeightId)| {
                    listed.as_ref().is_none_or(|it| {
                        !is_deadlock && it.iter().all(|it| self.actions(choice).contains(it))
                    })
                };
                let mut earners = choices.clone().zip(&mut earned).filter(earns).peekable();
                if earners.peek().is_some() && guard.holds(state)? {
                    let value = || Ok(weights.intern(finite(item, scope.evaluate(&item.value, state)?)?));
                    let value = *values.get(state, value)?;
                    earners.for_each(|(_, sum)| *sum = weights.sum(*sum, value));
                    own = if listed.is_none() { weights.sum(own, value) } else { own };
                }
            }
            of_states.push(own);
            of_choices.extend(earned);
        }
        let values = weights.into_numbers();
        Ok([of_states, of_choices].map(|ids| Amounts { ids, values: values.clone() }))
    }

    /// The actions that a choice must have to earn an item; nothing for a state reward.
    fn listed(&self, model: &Model, item: &RewardItem) -> Result<Option<Vec<u32>>> {
        let Some(names) = &item.actions else { return Ok(None) };
        if self.is_concurrent {
            self.owners.check_list(model, names.iter(), &item.guard.span)?;
        } else if names.is_empty() {
            return Ok(Some(vec![IDLE]));
        }
        let number = |name: &Name| {
            let number = self.owners.number_of(name).filter(|_| self.is_concurrent || names.len() == 1);
            number.ok_or_else(|| {
                let message =
                    format!("this reward is for the action `{}`, which no command has", names.join(","));
                Diagnostic::error(message)
                    .at(&item.guard.span)
                    .suggesting(name, self.owners.actions.keys())
                    .into()
            })
        };
        names.iter().map(number).collect::<Result<_>>().map(Some)
    }
}

fn finite(item: &RewardItem, value: Value) -> Result<Value> {
    let bounds = value.enclosure(64);
    if bounds.lower().is_finite() && bounds.upper().is_finite() {
        return Ok(value);
    }
    Err(Diagnostic::error(format!("the reward `{}` is not finite", item.value)).at(&item.value.span).into())
}

/// The player whose turn it is, in a turn-based game.
fn turn(model: &Model, owners: &Owners, origins: &[Origin]) -> std::result::Result<usize, Diagnostic> {
    let span = |origin: &Origin| &model.modules[origin.commands[0].0].commands[origin.commands[0].1].span;
    let owner = |origin: &Origin| {
        origin.action.as_ref().map_or(owners.modules[origin.commands[0].0], |it| owners.actions[it])
    };
    let mut owned = origins.iter().filter_map(|origin| Some((owner(origin)?, origin)));
    let Some((player, _)) = owned.next() else {
        let Some(second) = origins.get(1) else { return Ok(0) };
        let error =
            Diagnostic::error("no player owns the choice between this command and another").at(span(second));
        return Err(error.with_hint("list its action as `[action]`, or else its module, in a `player` block"));
    };
    let Some((other, origin)) = owned.find(|it| it.0 != player) else { return Ok(player) };
    let [first, second] = [player, other].map(|it| &model.players[it].name);
    let error = Diagnostic::error(format!("both `{first}` and `{second}` have a move")).at(span(origin));
    Err(error.with_hint("in an `smg` the players take turns; in a `csg` they move at once"))
}

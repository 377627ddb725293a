//! A reward structure's values, worked out when a property asks for them.

use depm_lang::prism::{Constants, Model, ModelKind, RewardItem, Rewards, Type};
use depm_markov::numbers::{Amounts, WeightId, Weights};
use depm_source::{Diagnostic, Result};

use super::amount::Amount;
use super::code::{Compiled, Memo, Scope};
use super::commands::{Choices, Commands};
use super::model::StateSpace;
use super::updates::Updates;

struct Item<'a> {
    amount: Amount<'a>,
    guard: Compiled<'a>,
    values: Memo<WeightId>,
}

/// Items whose values add up.
struct Items<'a> {
    items: Vec<Item<'a>>,
}

impl<'a> Items<'a> {
    fn new(items: impl Iterator<Item = &'a RewardItem>, scope: Scope<'a>) -> Result<Self> {
        let compile = |source: &'a RewardItem| {
            let amount = Amount::new(&source.value, scope)?;
            let values = Memo::new(scope.layout, [&source.value]);
            Ok(Item { amount, guard: scope.compile(&source.guard, Type::Bool)?, values })
        };
        Ok(Self { items: items.map(compile).collect::<Result<_>>()? })
    }

    #[inline]
    fn sum(&mut self, state: &[u64], weights: &mut Weights) -> Result<WeightId> {
        let mut sum = WeightId::ZERO;
        for Item { amount, guard, values } in &mut self.items {
            if guard.holds(state)? {
                let value = || match amount.fraction(state) {
                    Some(fraction) => Ok(weights.intern_fraction(fraction)),
                    None => Ok(weights.intern(amount.value("reward", state)?)),
                };
                let value = *values.get(state, value)?;
                sum = weights.sum(sum, value);
            }
        }
        Ok(sum)
    }
}

impl StateSpace {
    /// For each state, its own reward.
    pub(crate) fn state_rewards(&self, rewards: &Rewards, constants: &Constants) -> Result<Amounts> {
        let mut items =
            Items::new(rewards.items.iter().filter(|it| it.actions.is_none()), self.scope(constants))?;
        let mut weights = Weights::default();
        let ids = self.states().map(|state| items.sum(state, &mut weights)).collect::<Result<_>>()?;
        Ok(Amounts { ids, values: weights.into_numbers() })
    }

    /// For each choice, all that it earns in a step or, in a CTMC, in a unit of time.
    pub(crate) fn choice_rewards(
        &self,
        model: &Model,
        rewards: &Rewards,
        constants: &Constants,
    ) -> Result<Amounts> {
        let scope = self.scope(constants);
        let mut commands = Commands::new(model, scope)?;
        let mut updates = Updates::new(model, &commands, scope)?;
        let mut of_states = Items::new(rewards.items.iter().filter(|it| it.actions.is_none()), scope)?;
        let (mut of_actions, numbers) = by_action(rewards, &commands, scope)?;
        let (mut choices, mut ids) = (Choices::default(), Vec::with_capacity(self.mdp.rows().len()));
        for (number, state) in (0..).zip(self.states()) {
            let own = of_states.sum(state, &mut updates.weights)?;
            let first = ids.len();
            ids.resize(self.mdp.choices(number).end as usize, own);
            if of_actions.is_empty() {
                continue;
            }
            commands.find_choices(state, &mut choices)?;
            for (index, choice) in choices.iter().enumerate() {
                let Some(items) = numbers[choice[0] as usize] else { continue };
                let (earner, frequency) = match model.kind {
                    ModelKind::Ctmc => (first, updates.total(choice, state)?),
                    ModelKind::Dtmc => (first, updates.weights.reciprocal(choices.iter().len())),
                    _ => (first + index, WeightId::ONE),
                };
                if frequency != WeightId::ZERO {
                    let each = of_actions[items].sum(state, &mut updates.weights)?;
                    let earned = updates.weights.product(each, frequency);
                    ids[earner] = updates.weights.sum(ids[earner], earned);
                }
            }
        }
        Ok(Amounts { ids, values: updates.weights.into_numbers() })
    }
}

/// The items of each action that has any, and for each command an index into those.
fn by_action<'a>(
    rewards: &'a Rewards,
    commands: &Commands<'a>,
    scope: Scope<'a>,
) -> Result<(Vec<Items<'a>>, Vec<Option<usize>>)> {
    let (mut seen, mut groups, mut numbers) = (Vec::new(), Vec::new(), vec![None; commands.entries.len()]);
    for (item, actions) in rewards.items.iter().filter_map(|it| Some((it, it.actions.as_ref()?))) {
        if seen.contains(&actions) {
            continue;
        }
        let matching =
            commands.entries.iter().zip(&mut numbers).filter(|it| it.0.command.actions().eq(actions));
        if matching.map(|(_, number)| *number = Some(groups.len())).count() == 0 && !actions.is_empty() {
            let (name, known) =
                (actions.join(","), commands.entries.iter().flat_map(|it| &it.command.action));
            let error =
                Diagnostic::error(format!("this reward is for the action `{name}`, which no command has"));
            return Err(error.at(&item.guard.span).suggesting(&name, known).into());
        }
        seen.push(actions);
        groups
            .push(Items::new(rewards.items.iter().filter(|it| it.actions.as_ref() == Some(actions)), scope)?);
    }
    Ok((groups, numbers))
}

//! Running an action in one state, and saying what goes wrong there.

use depm_model::check_distribution;
use depm_source::{Diagnostic, Diagnostics, Result};
use rug::Rational;

use super::action::{Action, Arm, Purpose, Rule, Update, Weight};
use super::program::Program;
use super::term::{Known, SlotId};

/// One way in which an action goes.
pub(super) struct Outcome<'a> {
    pub weight: Weight<Rational>,
    /// The number of enabled commands, which are equally likely.
    pub among: usize,
    pub changes: &'a [(SlotId, usize)],
}

impl Program<'_> {
    /// Visits each outcome whose probability is above zero, with its changes to the `wanted` slots.
    pub(super) fn fire(
        &self,
        action: &Action<'_>,
        known: &impl Known,
        wanted: impl Fn(SlotId) -> bool,
        mut visit: impl FnMut(Outcome<'_>),
    ) -> Result<()> {
        let name = action.owner.map_or("", |owner| &owner.name);
        let state = || self.describe(action, known);
        let in_state = |errors: Diagnostics| -> Diagnostics {
            errors
                .into_iter()
                .map(|error| Diagnostic { message: format!("{} {}", error.message, state()), ..error })
                .collect()
        };
        let mut enabled = Vec::new();
        for rule in &action.rules {
            enabled.extend((rule.guard.value(known).map_err(in_state)? != 0).then_some(rule));
        }
        if enabled.is_empty() {
            return Err(in_state(stalled(action).into()));
        }
        let mut changes = Vec::new();
        for rule in &enabled {
            let mut varying = self.varying_weights(rule, known).map_err(in_state)?.into_iter();
            if varying.len() > 0
                && let Some(error) = check_distribution(varying.as_slice(), name, state)
            {
                return Err(error.at(&rule.span).into());
            }
            for arm in &rule.arms {
                let weight = match (varying.next(), &arm.weight) {
                    (None, Weight::Fixed(index)) => Weight::Fixed(*index),
                    (Some(weight), _) if weight > 0 => Weight::Varying(weight),
                    _ => continue,
                };
                changes.clear();
                for update in arm.updates.iter().filter(|update| wanted(update.target.slot)) {
                    let number = update.value.value(known).map_err(in_state)?;
                    let index = update.target.numbers.index_of(number);
                    let index = index.ok_or_else(|| self.out_of_domain(action, update, number, &state()))?;
                    changes.push((update.target.slot, index));
                }
                visit(Outcome { weight, among: enabled.len(), changes: &changes });
            }
        }
        Ok(())
    }

    /// The weight of every arm, or nothing if all are fixed.
    fn varying_weights(&self, rule: &Rule, known: &impl Known) -> Result<Vec<Rational>> {
        if rule.arms.iter().all(|arm| matches!(arm.weight, Weight::Fixed(_))) {
            return Ok(Vec::new());
        }
        let weight = |arm: &Arm| match &arm.weight {
            Weight::Fixed(index) => Ok(self.constants[*index].clone()),
            Weight::Varying(term) => term.number(known),
        };
        rule.arms.iter().map(weight).collect()
    }

    /// Reads like "where a=ok & n=3".
    fn describe(&self, action: &Action<'_>, known: &impl Known) -> String {
        let mut slots = Vec::new();
        action.reads(&|_| None, |_| true, &mut |slot| slots.push(slot));
        slots.sort_unstable();
        slots.dedup();
        self.describe_slots(slots, known)
    }

    pub(super) fn describe_slots(
        &self,
        slots: impl IntoIterator<Item = SlotId>,
        known: &impl Known,
    ) -> String {
        let value = |slot: SlotId| {
            let datum = self.slots[slot].datum?;
            Some(format!("{}={}", datum.name, datum.values[known(slot)?]))
        };
        let values: Vec<String> = slots.into_iter().filter_map(value).collect();
        if values.is_empty() { "in any state".to_owned() } else { format!("where `{}`", values.join(" & ")) }
    }

    fn out_of_domain(&self, action: &Action<'_>, update: &Update, number: i64, state: &str) -> Diagnostic {
        let owner = action.owner.map_or("", |owner| &owner.name);
        let error = match (self.slots[update.target.slot].datum, action.purpose) {
            (None, _) => {
                Diagnostic::error(format!("`{owner}` sets `cf` to {number}, which is no element, {state}"))
            }
            (Some(datum), Purpose::Copy) => Diagnostic::error(format!(
                "`{}` cannot pass between `{owner}` and its sub-model {state}",
                datum.name
            ))
            .with_hint(format!("on the receiving side its values are only {}", datum.listed_values())),
            (Some(datum), _) => Diagnostic::error(format!(
                "`{owner}` sets `{}` to {number}, outside its values, {state}",
                datum.name
            ))
            .with_hint(format!(
                "its values are {}; add to them, or guard the command",
                datum.listed_values()
            )),
        };
        error.at(&update.span).of_kind("value outside its domain")
    }
}

fn stalled(action: &Action<'_>) -> Diagnostic {
    let owner = action.owner.expect("only an element's commands have guards");
    let (tag, idle) =
        if action.purpose == Purpose::Control { ("cfc", "(cf'=stop)") } else { ("epc", "true") };
    Diagnostic::error(format!("no <{tag}> of `{}` is enabled", owner.name))
        .at(&owner.span)
        .with_hint(format!("add a command for that state, even if it is only `... -> {idle};`"))
        .of_kind("no enabled command")
}

//! Guarded commands compiled to slots: what they read, and what they may do.

use depm_model::Element;
use depm_source::Span;

use super::term::{FALSE, Known, SlotId, Term, Variable};

pub(super) type ActionId = usize;
/// An index into the program's stages, of which each level has one.
pub(super) type StageId = usize;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Control,
    Propagation,
    /// Copying data into a sub-model, or out of it.
    Copy,
}

/// An element's `cfc` or `epc` commands, or the copying at one end of a sub-model.
pub(super) struct Action<'a> {
    pub purpose: Purpose,
    /// Absent only at the ends of the outermost level.
    pub owner: Option<&'a Element>,
    pub stage: StageId,
    pub rules: Vec<Rule>,
    pub writes: Vec<SlotId>,
    /// Slots that count as read, so that a run which watches the action can record their values.
    pub observes: Vec<SlotId>,
    /// Whether the guards are seen at a glance to leave no state out.
    pub is_total: bool,
}

pub(super) struct Rule {
    pub guard: Term,
    pub arms: Vec<Arm>,
    pub span: Span,
}

pub(super) struct Arm {
    pub weight: Weight<Term>,
    pub updates: Vec<Update>,
}

pub(super) enum Weight<T> {
    /// An index into the program's constants.
    Fixed(usize),
    Varying(T),
}

pub(super) struct Update {
    pub target: Variable,
    pub value: Term,
    pub span: Span,
}

impl Update {
    /// The index of the new value, if the `known` slots decide it.
    pub(super) fn index(&self, known: &impl Known) -> Option<usize> {
        let (low, high) = self.value.bounds(known);
        self.target.numbers.index_of(low).filter(|_| low == high)
    }
}

impl Action<'_> {
    /// Visits slots that are enough to give the `wanted` ones their new values, while the `fixed` ones stay so.
    pub(super) fn reads(
        &self,
        fixed: &impl Known,
        wanted: impl Fn(SlotId) -> bool,
        visit: &mut dyn FnMut(SlotId),
    ) {
        self.observes.iter().copied().for_each(&mut *visit);
        for rule in &self.rules {
            rule.guard.reads(fixed, visit);
            for arm in rule.arms.iter().filter(|_| rule.guard.bounds(fixed) != FALSE) {
                if let Weight::Varying(weight) = &arm.weight {
                    weight.reads(fixed, visit);
                }
                arm.updates
                    .iter()
                    .filter(|it| wanted(it.target.slot))
                    .for_each(|it| it.value.reads(fixed, visit));
            }
        }
    }

    /// Each way in which the action may go, with what it does to `slot`.
    pub(super) fn updates_of(
        &self,
        slot: SlotId,
        known: &impl Known,
    ) -> impl Iterator<Item = Option<&Update>> {
        let arms =
            self.rules.iter().filter(|rule| rule.guard.bounds(known) != FALSE).flat_map(|rule| &rule.arms);
        arms.map(move |arm| arm.updates.iter().find(|update| update.target.slot == slot))
    }

    /// Whether nothing can go wrong in a command once it is enabled.
    pub(super) fn has_fixed_effects(&self) -> bool {
        self.rules.iter().all(|rule| {
            let is_fixed = |arm: &Arm| {
                matches!(arm.weight, Weight::Fixed(_))
                    && arm.updates.iter().all(|it| it.is_always_in_domain())
            };
            !matches!(rule.guard, Term::General(..)) && rule.arms.iter().all(is_fixed)
        })
    }
}

impl Update {
    fn is_always_in_domain(&self) -> bool {
        let (low, high) = self.value.bounds(&|_| None);
        (low..=high).all(|number| self.target.numbers.index_of(number).is_some())
    }
}

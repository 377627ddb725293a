//! Running a plan: the steps of one level, with all that no longer matters forgotten on the way.

use std::collections::BTreeSet;
use std::rc::Rc;

use depm_markov::{Rows, StateStore, WorkLimits, explore};
use depm_num::Interval;
use depm_source::{Budget, Progress, Result};
use rustc_hash::FxHashMap;

use super::action::{ActionId, StageId, Weight};
use super::firing::Outcome;
use super::needs::Needs;
use super::plan::{Plan, Words, intersect};
use super::program::{NodeId, OUTERMOST};
use super::summary::Summary;
use super::term::{Known, SlotId};

/// A summarised element together with the slots that are wanted of it. Nothing for the outermost level.
pub(super) type Context = Option<usize>;

const WORK_OF_A_STEP: f64 = 20.0;

/// What matters in a context while certain slots are frozen.
pub(super) struct Focus {
    kept: Words,
    changing: Words,
    /// The summarised elements that still have an effect, in order, each with its index into `summaries`.
    calls: Vec<(NodeId, usize)>,
}

pub(super) type Transitions = Vec<(Words, Interval)>;

pub(super) struct Machine<'a> {
    pub plan: &'a Plan<'a>,
    pub precision: u32,
    pub budget: &'a Budget,
    pub progress: &'a dyn Progress,
    pub summaries: Vec<Summary>,
    /// The memory of all summaries and foci.
    pub held_bytes: usize,
    /// The effort so far in all levels, in products of two intervals.
    pub work: f64,
    /// The values that the watched action has found in the slots that it observes.
    pub observations: BTreeSet<Vec<usize>>,
    summary_indices: FxHashMap<(NodeId, Vec<SlotId>), usize>,
    /// The context, the mask of the frozen slots, and their values.
    focus_keys: StateStore,
    foci: Vec<Rc<Focus>>,
    key: Words,
    constants: Vec<Option<Interval>>,
}

impl<'a> Machine<'a> {
    pub(super) fn new(
        plan: &'a Plan<'a>,
        precision: u32,
        budget: &'a Budget,
        progress: &'a dyn Progress,
    ) -> Self {
        Self {
            plan,
            precision,
            budget,
            progress,
            summaries: Vec::new(),
            held_bytes: 0,
            work: 0.0,
            observations: BTreeSet::new(),
            summary_indices: FxHashMap::default(),
            focus_keys: StateStore::new(2 * plan.width + 1),
            foci: Vec::new(),
            key: vec![0; 2 * plan.width + 1],
            constants: vec![None; plan.program.constants.len()],
        }
    }

    /// The chain of a stage from `start`, which is state 0. A state that has stopped, or `ends` it, stays.
    pub(super) fn chain(
        &mut self,
        context: Context,
        stage: StageId,
        mut start: Words,
        mut ends: impl FnMut(&mut Self, &[u64]) -> Result<bool>,
    ) -> Result<(StateStore, Rows<Interval>)> {
        let (mut store, mut rows) = (StateStore::new(self.plan.width), Rows::default());
        self.forget_at(context, stage, &mut start);
        store.insert(&start);
        let (budget, progress, plan) = (self.budget, self.progress, self.plan);
        let mut visited = 0;
        let explored = explore(&mut store, &mut rows, budget, progress, |state, successors| {
            visited += 1;
            self.work += WORK_OF_A_STEP + plan.width as f64 + plan.freezing.len() as f64 / 8.0;
            budget.allow_products(self.work, visited)?;
            budget.allow_bytes(self.held_bytes, "the chain")?;
            match (plan.next_node(stage, state), ends(self, state)?) {
                (Some(node), false) => {
                    self.step(context, node, state, |next, weight| successors.push(next, weight))?
                }
                _ => successors.push(state, Interval::one(self.precision)),
            }
            Ok(())
        });
        explored.map_err(|errors| plan.naming_level(errors, stage))?;
        Ok((store, rows))
    }

    /// Both the element's `cfc` and its body read the state before the step.
    fn step(
        &mut self,
        context: Context,
        id: NodeId,
        state: &[u64],
        mut emit: impl FnMut(&[u64], Interval),
    ) -> Result<()> {
        let (node, focus) = (&self.plan.program.nodes[id], self.focus(context, state));
        let control = self.plan.fields[self.plan.program.stages[node.stage].control.slot];
        let jumps = self.apply(&focus, node.control, state)?;
        let effects = match focus.summary_of(id) {
            Some(summary) => self.call(summary, state)?,
            None if node.is_summarised() => vec![(state.to_vec(), Interval::one(self.precision))],
            None => self.apply(&focus, node.body.start, state)?,
        };
        for (mut next, weight) in effects {
            if let [(jump, _)] = &jumps[..] {
                control.set(&mut next, control.get(jump));
                self.forget_at(context, node.stage, &mut next);
                emit(&next, weight);
                continue;
            }
            for (jump, chance) in &jumps {
                let mut next = next.clone();
                control.set(&mut next, control.get(jump));
                self.forget_at(context, node.stage, &mut next);
                emit(&next, &weight * chance);
            }
        }
        Ok(())
    }

    pub(super) fn apply(&mut self, focus: &Focus, id: ActionId, state: &[u64]) -> Result<Transitions> {
        let (Plan { program, fields, goal, .. }, precision) = (self.plan, self.precision);
        let (action, is_watched) = (&program.actions[id], goal.watched == Some(id));
        let wanted = |slot: SlotId| is_watched || fields[slot].is_in(&focus.changing);
        if !is_watched && !action.writes.iter().copied().any(wanted) {
            return Ok(vec![(state.to_vec(), Interval::one(precision))]);
        }
        if is_watched {
            self.observations.insert(action.observes.iter().map(|&slot| fields[slot].get(state)).collect());
        }
        let mut transitions = Vec::new();
        program.fire(
            action,
            &focus.view(self.plan, state),
            wanted,
            |Outcome { weight, among, changes }| {
                let mut next = state.to_vec();
                changes.iter().for_each(|&(slot, index)| fields[slot].set(&mut next, index));
                let rounded = |weight| Interval::from_rational(weight, precision);
                let weight = match &weight {
                    Weight::Fixed(at) => {
                        self.constants[*at].get_or_insert_with(|| rounded(&program.constants[*at])).clone()
                    }
                    Weight::Varying(weight) => rounded(weight),
                };
                transitions.push((
                    next,
                    if among > 1 { &weight / &Interval::from_integer(among, precision) } else { weight },
                ));
            },
        )?;
        Ok(transitions)
    }

    fn forget_at(&mut self, context: Context, stage: StageId, state: &mut [u64]) {
        let action = self.plan.action_at(stage, self.plan.next_node(stage, state));
        self.forget(context, &self.plan.live[action][0], state);
    }

    /// Gives every slot that cannot matter any more its first value, so that equivalent states meet.
    pub(super) fn forget(&mut self, context: Context, live: &[u64], state: &mut [u64]) {
        intersect(state, live);
        let focus = self.focus(context, state);
        intersect(state, &focus.kept);
    }

    pub(super) fn focus(&mut self, context: Context, state: &[u64]) -> Rc<Focus> {
        let plan = self.plan;
        self.key.fill(0);
        self.key[2 * plan.width] = context.map_or(0, |summary| summary as u64 + 1);
        if context.is_some() || !plan.goal.is_literal {
            for (slot, freezes) in &plan.freezing {
                let field = plan.fields[*slot];
                if freezes[field.get(state)] {
                    self.key[field.word] |= field.mask;
                    self.key[plan.width + field.word] |= state[field.word] & field.mask;
                }
            }
        }
        let index = self.focus_keys.insert(&self.key) as usize;
        if index == self.foci.len() {
            let frozen = self.key[..plan.width].to_vec();
            let focus = self.new_focus(context, &frozen, state);
            self.held_bytes += 200 + 40 * plan.width + 16 * focus.calls.len();
            self.work += plan.program.actions.len() as f64;
            self.foci.push(Rc::new(focus));
        }
        Rc::clone(&self.foci[index])
    }

    fn new_focus(&mut self, context: Context, frozen_mask: &[u64], state: &[u64]) -> Focus {
        let (plan, program) = (self.plan, self.plan.program);
        let frozen = masked(plan, frozen_mask, state);
        let (actions, roots, stage) = match context.map(|summary| &self.summaries[summary]) {
            Some(Summary { node, roots, .. }) => {
                (program.nodes[*node].body.clone(), roots.clone(), program.nodes[*node].sub_stage)
            }
            None => (0..program.actions.len(), plan.goal.roots(program, &frozen), Some(OUTERMOST)),
        };
        let needs = Needs::new(program, actions, &roots, plan.goal.watched, &frozen);
        let mut calls = Vec::new();
        for node in stage.into_iter().flat_map(|stage| program.nodes_of(stage)) {
            let body = &program.nodes[node].body;
            if let Some(footprint) =
                plan.footprints[node].as_ref().filter(|_| needs.runs[body.clone()].contains(&true))
            {
                let roots =
                    plan.slots_in(&footprint.written).filter(|&slot| needs.is_read_outside(slot, body));
                let key = (node, roots.collect::<Vec<_>>());
                let index = self.summary_indices.entry(key).or_insert_with_key(|(node, roots)| {
                    self.summaries.push(Summary::new(*node, roots.clone(), plan.width));
                    self.summaries.len() - 1
                });
                calls.push((node, *index));
            }
        }
        let changing = plan.mask(needs.slots.iter().copied().filter(|&slot| frozen(slot).is_none()));
        Focus { kept: plan.mask(needs.slots), changing, calls }
    }
}

impl Focus {
    pub(super) fn view<'s>(&'s self, plan: &'s Plan<'_>, state: &'s [u64]) -> impl Known + 's {
        masked(plan, &self.kept, state)
    }

    pub(super) fn keeps(&self, plan: &Plan<'_>, slot: SlotId) -> bool {
        plan.fields[slot].is_in(&self.kept)
    }

    pub(super) fn summary_of(&self, node: NodeId) -> Option<usize> {
        self.calls.binary_search_by_key(&node, |call| call.0).ok().map(|index| self.calls[index].1)
    }
}

fn masked<'s>(plan: &'s Plan<'_>, mask: &'s [u64], state: &'s [u64]) -> impl Known + 's {
    |slot: SlotId| plan.fields[slot].is_in(mask).then(|| plan.fields[slot].get(state))
}

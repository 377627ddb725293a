//! How the states of one run are packed, and which of their slots are live where.

use depm_source::{Budget, Result};

use super::action::{ActionId, Purpose, StageId};
use super::needs::{Goal, Needs};
use super::program::{Node, NodeId, OUTERMOST, Program};
use super::term::SlotId;

/// A state, or a mask over one.
pub(super) type Words = Vec<u64>;

/// A slot that the run does not need has an empty mask.
#[derive(Clone, Copy, Default)]
pub(super) struct Field {
    pub word: usize,
    shift: u32,
    pub mask: u64,
}

impl Field {
    pub(super) fn get(self, state: &[u64]) -> usize {
        ((state[self.word] & self.mask) >> self.shift) as usize
    }

    pub(super) fn set(self, state: &mut [u64], index: usize) {
        state[self.word] = state[self.word] & !self.mask | (index as u64) << self.shift & self.mask;
    }

    pub(super) fn is_in(self, mask: &[u64]) -> bool {
        mask[self.word] & self.mask != 0
    }
}

/// The slots that an element's body reads or writes, and those that it writes.
pub(super) struct Footprint {
    pub touched: Words,
    pub written: Words,
}

pub(super) struct Plan<'a> {
    pub program: &'a Program<'a>,
    pub goal: Goal,
    pub needs: Needs,
    pub fields: Vec<Field>,
    pub width: usize,
    /// The slots that can freeze, with the values at which they do.
    pub freezing: Vec<(SlotId, Vec<bool>)>,
    /// For each action, the slots that may be read before they are overwritten, before it and after it.
    pub live: Vec<[Words; 2]>,
    /// For each summarised node.
    pub footprints: Vec<Option<Footprint>>,
}

impl<'a> Plan<'a> {
    pub(super) fn new(program: &'a Program<'a>, goal: Goal, budget: &Budget) -> Result<Self> {
        let roots = goal.roots(program, &|_| None);
        let mut needs = Needs::new(program, 0..program.actions.len(), &roots, goal.watched, &|_| None);
        needs.slots.sort_unstable();
        let (mut fields, mut used) = (vec![Field::default(); program.slots.len()], 0);
        for &slot in &needs.slots {
            let bits = (program.slots[slot].size.max(2) - 1).ilog2() as usize + 1;
            if used % 64 + bits > 64 {
                used = usize::next_multiple_of(used, 64);
            }
            fields[slot] =
                Field { word: used / 64, shift: (used % 64) as u32, mask: ((1 << bits) - 1) << (used % 64) };
            used += bits;
        }
        let width = used.div_ceil(64);
        let what = format!("tracking the {} data that matter", needs.slots.len());
        budget.allow_bytes(4 * program.actions.len() * width * 8, &what)?;
        let freezing = needs.slots.iter().map(|&slot| (slot, program.freezing_values(slot)));
        let freezing = freezing.filter(|(_, values)| values.contains(&true)).collect();
        let mut plan =
            Self { program, goal, needs, fields, width, freezing, live: Vec::new(), footprints: Vec::new() };
        let uses: Vec<Words> = (0..program.actions.len()).map(|action| plan.reads_of(action)).collect();
        plan.footprints =
            program.nodes.iter().map(|it| it.is_summarised().then(|| plan.footprint(it, &uses))).collect();
        plan.live = plan.liveness(uses, roots);
        Ok(plan)
    }

    pub(super) fn mask(&self, slots: impl IntoIterator<Item = SlotId>) -> Words {
        let mut mask = vec![0; self.width];
        slots.into_iter().map(|slot| self.fields[slot]).for_each(|field| mask[field.word] |= field.mask);
        mask
    }

    pub(super) fn slots_in(&self, mask: &[u64]) -> impl Iterator<Item = SlotId> {
        self.needs.slots.iter().copied().filter(|&slot| self.fields[slot].is_in(mask))
    }

    pub(super) fn initial_state(&self) -> Words {
        let mut state = vec![0; self.width];
        let slots = self.needs.slots.iter().filter(|&&slot| self.program.slots[slot].stage == OUTERMOST);
        slots.for_each(|&slot| self.fields[slot].set(&mut state, self.program.slots[slot].initial));
        state
    }

    /// The element that runs next in the stage; nothing once it has stopped.
    pub(super) fn next_node(&self, stage: StageId, state: &[u64]) -> Option<NodeId> {
        self.program.node_at(stage, self.fields[self.program.stages[stage].control.slot].get(state))
    }

    /// The first action to run when the stage's `cf` names `node`.
    pub(super) fn action_at(&self, stage: StageId, node: Option<NodeId>) -> ActionId {
        node.map_or(self.program.stages[stage].exit, |node| self.program.nodes[node].control)
    }

    fn reads_of(&self, action: ActionId) -> Words {
        let mut slots = Vec::new();
        if self.needs.runs[action] {
            let wanted = |slot| self.needs.has(slot) || self.goal.watched == Some(action);
            self.program.actions[action].reads(&|_| None, wanted, &mut |slot| slots.push(slot));
        }
        self.mask(slots)
    }

    fn footprint(&self, node: &Node<'_>, reads: &[Words]) -> Footprint {
        let written = self
            .mask(self.program.actions[node.body.clone()].iter().flat_map(|it| it.writes.iter().copied()));
        let mut touched = written.clone();
        reads[node.body.clone()].iter().for_each(|mask| unite(&mut touched, mask));
        Footprint { touched, written }
    }

    fn liveness(&self, mut uses: Vec<Words>, roots: Vec<SlotId>) -> Vec<[Words; 2]> {
        let program = self.program;
        let outermost =
            self.needs.slots.iter().copied().filter(|&slot| program.slots[slot].stage == OUTERMOST);
        let observed = if self.goal.is_literal { self.mask(outermost) } else { self.mask(roots) };
        // Forgetting a frozen value would bring back the data that it has made irrelevant.
        let freezing = self.mask(self.freezing.iter().map(|it| it.0));
        uses.iter_mut().for_each(|uses| unite(uses, &freezing));
        for (id, stage) in program.stages.iter().enumerate() {
            let used = if id == OUTERMOST { observed.clone() } else { self.mask([stage.control.slot]) };
            let starts = program.nodes_of(id).map(|node| program.nodes[node].control).chain([stage.exit]);
            starts.for_each(|action| unite(&mut uses[action], &used));
        }
        let overwritten: Vec<Words> =
            (0..program.actions.len()).map(|action| self.overwritten_by(action)).collect();
        let following = self.following();
        let mut live: Vec<[Words; 2]> = uses.into_iter().map(|uses| [uses, vec![0; self.width]]).collect();
        let mut preceding = vec![Vec::new(); live.len()];
        following.into_iter().for_each(|(action, next)| preceding[next].push(action));
        let mut unsettled: Vec<ActionId> = (0..live.len()).collect();
        while let Some(next) = unsettled.pop() {
            let wanted = live[next][0].clone();
            for &action in &preceding[next] {
                let [before, after] = &mut live[action];
                if wanted.iter().zip(&*after).any(|(wanted, after)| wanted & !after != 0) {
                    unite(after, &wanted);
                    (0..self.width).for_each(|word| before[word] |= after[word] & !overwritten[action][word]);
                    unsettled.push(action);
                }
            }
        }
        live
    }

    fn overwritten_by(&self, id: ActionId) -> Words {
        let action = &self.program.actions[id];
        let mut mask =
            self.mask(action.writes.iter().copied().filter(|_| action.purpose != Purpose::Control));
        for arm in action.rules.iter().flat_map(|rule| &rule.arms) {
            intersect(&mut mask, &self.mask(arm.updates.iter().map(|update| update.target.slot)));
        }
        mask
    }

    /// Each action with each that may run right after it.
    fn following(&self) -> Vec<(ActionId, ActionId)> {
        let program = self.program;
        let mut pairs = Vec::new();
        for (id, stage) in program.stages.iter().enumerate() {
            let start = |index: usize| self.action_at(id, program.node_at(id, index));
            pairs.push((stage.entry, start(stage.level.initial.index())));
            for (index, node) in program.nodes[program.nodes_of(id)].iter().enumerate() {
                let last = node.body.end - 1;
                pairs.push((node.control, node.body.start));
                pairs.extend((node.element.repetitions > 1).then_some((last, node.body.start)));
                pairs.extend(program.next_indices(node, index).into_iter().map(|next| (last, start(next))));
            }
        }
        pairs
    }
}

impl Program<'_> {
    /// The values that `cf` may have after the node, which is at `index` in its level.
    pub(super) fn next_indices(&self, node: &Node<'_>, index: usize) -> Vec<usize> {
        let control = self.stages[node.stage].control.slot;
        let updates = self.actions[node.control].updates_of(control, &|_| None);
        let indices: Option<Vec<usize>> =
            updates.map(|it| it.map_or(Some(index), |it| it.index(&|_| None))).collect();
        let mut indices = indices.unwrap_or_else(|| (0..self.slots[control].size).collect());
        indices.sort_unstable();
        indices.dedup();
        indices
    }
}

fn unite(mask: &mut [u64], other: &[u64]) {
    mask.iter_mut().zip(other).for_each(|(word, other)| *word |= other);
}

pub(super) fn intersect(mask: &mut [u64], other: &[u64]) {
    mask.iter_mut().zip(other).for_each(|(word, other)| *word &= other);
}

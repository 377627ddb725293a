//! Slicing: which slots can still influence what is asked.
//!
//! A slot is frozen when no action can change the value that it has, as with a permanent fault. Its
//! sources then no longer matter, nor do the other inputs of a command that it alone decides.

use std::ops::Range;

use super::action::ActionId;
use super::program::{OUTERMOST, Program};
use super::term::{Known, SlotId, Term};

/// Testing values against commands for more than this is not worth what freezing could save.
const MOST_FREEZE_TESTS: usize = 1 << 20;

/// What a run is for.
#[derive(Default)]
pub(super) struct Goal {
    /// Conditions that are tested in every state of the outermost level.
    pub conditions: Vec<Term>,
    /// Slots that are wanted for their own sake.
    pub slots: Vec<SlotId>,
    /// An action that is run in full whenever its turn comes, to see whether it goes wrong.
    pub watched: Option<ActionId>,
    /// Whether the outermost level forgets nothing on the way, so that its own commands can be run as written.
    pub is_literal: bool,
}

pub(super) struct Needs {
    /// For each needed slot, the actions from its first reader to its last.
    readers: Vec<Option<Range<ActionId>>>,
    pub slots: Vec<SlotId>,
    pub runs: Vec<bool>,
}

const EVERYONE: Range<ActionId> = 0..ActionId::MAX;

impl Needs {
    /// All that the `roots` and the `watched` action depend on through the given `actions`.
    pub(super) fn new(
        program: &Program<'_>,
        actions: Range<ActionId>,
        roots: &[SlotId],
        watched: Option<ActionId>,
        frozen: &impl Known,
    ) -> Self {
        let runs = vec![false; program.actions.len()];
        let mut needs = Self { readers: vec![None; program.slots.len()], slots: Vec::new(), runs };
        roots.iter().for_each(|&slot| needs.add(slot, EVERYONE));
        if let Some(watched) = watched.filter(|it| actions.contains(it)) {
            needs.run(program, watched, frozen, |_| true);
        }
        let mut done = 0;
        while let Some(&slot) = needs.slots.get(done) {
            done += 1;
            let stage = &program.stages[program.slots[slot].stage];
            if let Some(host) = stage.host.map(|host| &program.nodes[host]) {
                needs.add(program.stages[host.stage].control.slot, host.control..host.control + 1);
            }
            let writers = program.slots[slot].writers.iter().filter(|&it| actions.contains(it));
            for &writer in writers.filter(|_| frozen(slot).is_none()) {
                needs.run(program, writer, frozen, |target| target == slot);
            }
        }
        needs
    }

    fn run(
        &mut self,
        program: &Program<'_>,
        id: ActionId,
        frozen: &impl Known,
        wanted: impl Fn(SlotId) -> bool,
    ) {
        let action = &program.actions[id];
        self.runs[id] = true;
        self.add(program.stages[action.stage].control.slot, id..id + 1);
        action.reads(frozen, wanted, &mut |slot| self.add(slot, id..id + 1));
    }

    fn add(&mut self, slot: SlotId, by: Range<ActionId>) {
        match &mut self.readers[slot] {
            Some(readers) => *readers = readers.start.min(by.start)..readers.end.max(by.end),
            none => {
                *none = Some(by);
                self.slots.push(slot);
            }
        }
    }

    pub(super) fn has(&self, slot: SlotId) -> bool {
        self.readers[slot].is_some()
    }

    pub(super) fn is_read_outside(&self, slot: SlotId, actions: &Range<ActionId>) -> bool {
        self.readers[slot].as_ref().is_some_and(|it| it.start < actions.start || it.end > actions.end)
    }
}

impl Goal {
    pub(super) fn roots(&self, program: &Program<'_>, frozen: &impl Known) -> Vec<SlotId> {
        let mut roots = vec![program.stages[OUTERMOST].control.slot];
        roots.extend(&self.slots);
        self.conditions.iter().for_each(|condition| condition.reads(frozen, &mut |slot| roots.push(slot)));
        roots
    }
}

impl Program<'_> {
    /// For each value of the slot, whether the slot keeps it for ever. A sub-model's own data start afresh.
    pub(super) fn freezing_values(&self, id: SlotId) -> Vec<bool> {
        let slot = &self.slots[id];
        let writers = || slot.writers.iter().map(|&writer| &self.actions[writer]);
        let tests = slot.size * writers().map(|writer| writer.rules.len()).sum::<usize>();
        let may_freeze = slot.stage == OUTERMOST && slot.datum.is_some() && tests <= MOST_FREEZE_TESTS;
        let freezes = |index: usize| {
            let known = |other: SlotId| (other == id).then_some(index);
            writers().all(|writer| {
                writer.updates_of(id, &known).flatten().all(|it| it.index(&known) == Some(index))
            })
        };
        (0..slot.size).map(|index| may_freeze && freezes(index)).collect()
    }
}

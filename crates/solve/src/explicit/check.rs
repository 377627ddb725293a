//! The defects that only a run can show: a state with no enabled command, probabilities or values that
//! go wrong in some state, and a sub-model that may never stop.
//!
//! Models often leave out states that never occur. So an action is first tried on all values of what it
//! reads, and only if one of them goes wrong is the model run to see whether that state is reached.

use std::collections::BTreeSet;

use depm_markov::Rows;
use depm_model::{Depm, LevelId};
use depm_source::{Budget, Diagnostic, Diagnostics, Result, Severity, Silent};
use rustc_hash::FxHashSet;

use super::action::{Action, ActionId, StageId};
use super::calls::never_stops;
use super::level_chain::{Task, has_no_time};
use super::machine::Machine;
use super::needs::Goal;
use super::plan::Plan;
use super::program::{OUTERMOST, Program};
use super::repeated_outputs::Suspect;
use super::term::{SlotId, TRUE};

/// How many reads of a slot the search through one action's inputs may take.
const MOST_READS: usize = 200_000;
/// What each run may spend.
const RUN: Budget = Budget { states: 100_000, memory_bytes: 256 << 20, held_bytes: 0 };
/// Once the runs have taken this much work together, about a second's, no more are started.
const MOST_WORK: f64 = 1e7;
/// The sub-models that are also run from their own initial values.
const MOST_TIMED: usize = 20;
/// Probabilities do not matter here, only which are above zero.
const PRECISION: u32 = 32;

enum Doubt {
    /// What goes wrong if a certain state is reached.
    Possible(Diagnostics),
    /// There are too many cases to try.
    Untried,
}

/// Adds an error for each defect that a run meets, and a warning where no run can tell.
/// `problems` holds what reading the model has found.
pub fn check_runs(depm: &Depm, problems: &mut Diagnostics) {
    let pruned = problems.has_errors().then(|| without_faulty_commands(depm, problems));
    let mut program = Program::new(pruned.as_ref().unwrap_or(depm), LevelId(0));
    let of_actions =
        program.actions.iter().enumerate().filter_map(|(id, it)| Some((id, doubt_action(&program, it)?)));
    let mut doubted_hosts = Vec::new();
    let of_stages = (1..program.stages.len()).filter_map(|id| {
        let (stage, doubt) = (&program.stages[id], doubt_stopping(&program, id)?);
        doubted_hosts.extend(stage.host.map(|host| program.nodes[host].element));
        Some((stage.exit, doubt))
    });
    let (mut spent, mut seen) = (0.0, FxHashSet::default());
    for (watched, doubt) in of_actions.chain(of_stages) {
        let result = (pruned.is_none() && spent < MOST_WORK).then(|| run(&program, watched, &mut spent));
        match (result, doubt) {
            (Some(Err(errors)), _) if !errors.reached_limit() => {
                problems
                    .extend(errors.into_iter().filter(|error| seen.insert((error.kind, error.span.range()))));
            }
            (Some(Ok(_)), _) | (_, Doubt::Untried) => {}
            (_, Doubt::Possible(errors)) => {
                let hint = match pruned {
                    Some(_) => "whether a run gets there is checked once the errors are gone",
                    None => {
                        "the model is too large to tell here whether a run gets there; results assume that none does"
                    }
                };
                problems.extend(
                    errors
                        .into_iter()
                        .map(|it| Diagnostic { severity: Severity::Warning, ..it }.with_hint(hint)),
                );
            }
        }
    }
    // A sub-model that stops on every input that it gets may still not stop on its own initial values.
    if !problems.has_errors() && spent < MOST_WORK {
        let task = Task { depm, precision: PRECISION, budget: &RUN, progress: &Silent };
        let is_endless = |level| task.time_until_stop(level).is_ok_and(|time| time.is_infinite());
        let endless =
            doubted_hosts.into_iter().take(MOST_TIMED).filter(|it| it.sub_model.is_some_and(is_endless));
        problems.extend(endless.map(|it| Diagnostic { severity: Severity::Warning, ..has_no_time(it) }));
    }
    if !problems.has_errors() {
        check_repeated_outputs(&mut program, problems);
    }
}

fn check_repeated_outputs(program: &mut Program<'_>, problems: &mut Diagnostics) {
    let suspects: Vec<_> = (0..program.nodes.len()).filter_map(|id| Suspect::of(program, id)).collect();
    let mut spent = 0.0;
    for suspect in suspects {
        // An element's `cfc` runs once, on the state before the first repetition.
        let control = program.nodes[suspect.node].control;
        program.actions[control].observes.clone_from(&suspect.slots);
        let starts = (spent < MOST_WORK).then(|| run(program, control, &mut spent).ok()).flatten();
        program.actions[control].observes.clear();
        problems.extend(suspect.warning(program, starts.as_ref()));
    }
}

/// An element with an error between its start and the next element's loses its commands.
fn without_faulty_commands(depm: &Depm, problems: &Diagnostics) -> Depm {
    let mut depm = depm.clone();
    let mut elements: Vec<_> = depm.levels.iter_mut().flat_map(|level| &mut level.elements).collect();
    elements.sort_by_key(|element| element.span.range().start);
    for error in problems.iter().filter(|problem| problem.is_error()) {
        let before =
            elements.partition_point(|element| element.span.range().start <= error.span.range().start);
        if let Some(element) = elements[..before].last_mut() {
            (element.control, element.propagation) = Default::default();
        }
    }
    depm
}

/// Gives what the `watched` action has observed.
fn run(program: &Program<'_>, watched: ActionId, spent: &mut f64) -> Result<BTreeSet<Vec<usize>>> {
    *spent += 10.0 * program.actions.len() as f64;
    let plan = Plan::new(program, Goal { watched: Some(watched), ..Goal::default() }, &RUN)?;
    let mut machine = Machine::new(&plan, PRECISION, &RUN, &Silent);
    let result = machine.chain(None, OUTERMOST, plan.initial_state(), |_, _| Ok(false));
    *spent += machine.work;
    result.map(|_| machine.observations)
}

fn doubt_action(program: &Program<'_>, action: &Action<'_>) -> Option<Doubt> {
    let is_fixed = action.has_fixed_effects();
    if is_fixed && action.is_total {
        return None;
    }
    let (mut cases, mut reads): (Vec<Vec<(SlotId, usize)>>, usize) = (vec![Vec::new()], 0);
    while let Some(case) = cases.pop() {
        let known =
            |slot: SlotId| case.binary_search_by_key(&slot, |it| it.0).ok().map(|index| case[index].1);
        if is_fixed && action.rules.iter().any(|rule| rule.guard.bounds(&known) == TRUE) {
            continue;
        }
        let mut unknown = None;
        action.reads(&known, |_| !is_fixed, &mut |slot| {
            unknown = unknown.or(known(slot).is_none().then_some(slot));
            reads += 1;
        });
        let Some(slot) = unknown else {
            match program.fire(action, &known, |_| !is_fixed, |_| {}) {
                Ok(()) => continue,
                Err(errors) => return Some(Doubt::Possible(errors)),
            }
        };
        if reads > MOST_READS {
            return Some(Doubt::Untried);
        }
        let (before, after) = case.split_at(case.partition_point(|it| it.0 < slot));
        cases.extend(
            (0..program.slots[slot].size).rev().map(|index| [before, &[(slot, index)], after].concat()),
        );
    }
    None
}

/// A level surely stops if, from each element, the jumps that are open in every state lead to `stop`.
fn doubt_stopping(program: &Program<'_>, id: StageId) -> Option<Doubt> {
    let stage = &program.stages[id];
    let nodes = &program.nodes[program.nodes_of(id)];
    let jumps = |(index, node)| program.next_indices(node, index).into_iter().map(|next| (next as u32, ()));
    let graph: Rows<()> =
        nodes.iter().enumerate().map(|it| jumps(it).collect()).chain([Vec::new()]).collect();
    let is_blind = |index: usize| {
        let mut reads_data = false;
        program.actions[nodes[index].control].reads(&|_| None, |_| true, &mut |_| reads_data = true);
        !reads_data
    };
    let predecessors = graph.predecessors();
    let mut lacking: Vec<usize> =
        (0..nodes.len()).map(|it| if is_blind(it) { 1 } else { graph.targets(it as u32).len() }).collect();
    let mut stopping = vec![nodes.len() as u32];
    while let Some(index) = stopping.pop() {
        for &earlier in predecessors.targets(index) {
            stopping.extend((lacking[earlier as usize] == 1).then_some(earlier));
            lacking[earlier as usize] = lacking[earlier as usize].saturating_sub(1);
        }
    }
    let start: Vec<bool> = graph.states().map(|index| index == stage.level.initial.0).collect();
    let reached = graph.closure(&start, |_| true);
    let host = program.nodes[stage.host?].element;
    let is_doubtful = lacking.iter().zip(reached).any(|(&lacking, reached)| reached && lacking > 0);
    is_doubtful.then(|| Doubt::Possible(never_stops(&host.name, "").at(&stage.level.span).into()))
}

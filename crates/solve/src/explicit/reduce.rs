//! The state-data reduction of Steurer et al. (2019), as a change to the model.
//!
//! An element need not remember its own error if every element that reads it does, and surely runs
//! before the element runs again. Until the first error the two models agree; from then on all who
//! read the datum are in error for good, and no longer care.

use depm_lang::{ChainOp, Command, Expr, ExprKind, Name, Value};
use depm_markov::{Components, Rows};
use depm_model::{DatumId, Depm, Level, LevelId, Meaning, Scope};
use rustc_hash::{FxHashMap, FxHashSet};

use super::action::{ActionId, Purpose, StageId};
use super::program::{NodeId, OUTERMOST, Program};
use super::term::SlotId;

struct Change {
    datum: Name,
    /// From the top down to the level of the element that writes the datum.
    levels: Vec<LevelId>,
    element: usize,
    /// The index of the value that is no error.
    fine: usize,
    /// Whether nobody reads the datum between two runs of its level.
    is_local: bool,
}

/// Gives the names of the data that are no longer state. No result for a failure of the model changes.
pub fn reduce(depm: &mut Depm) -> Vec<Name> {
    let changes = Finder::new(&Program::new(depm, LevelId(0))).changes();
    let mut dropped = vec![FxHashSet::default(); depm.levels.len()];
    let mut by_level = vec![Vec::new(); depm.levels.len()];
    for change in &changes {
        let (own, above) = change.levels.split_last().expect("an element is in a level");
        by_level[own.index()].push(change);
        above
            .iter()
            .filter(|_| change.is_local)
            .for_each(|it| _ = dropped[it.index()].insert(&*change.datum));
    }
    for ((level, changes), dropped) in depm.levels.iter_mut().zip(by_level).zip(dropped) {
        forget_own_errors(level, &changes);
        drop_data(level, dropped);
    }
    changes.into_iter().map(|change| change.datum).collect()
}

struct Finder<'a> {
    program: &'a Program<'a>,
    readers: Vec<Vec<ActionId>>,
    owners: FxHashMap<ActionId, NodeId>,
    /// For each stage with a fixed schedule, when each element has its turn.
    turns: Vec<Option<Vec<usize>>>,
    /// For each slot that still keeps an error for ever, the index of that value.
    errors: Vec<Option<usize>>,
}

impl<'a> Finder<'a> {
    fn new(program: &'a Program<'a>) -> Self {
        let mut readers = vec![Vec::new(); program.slots.len()];
        for (id, action) in program.actions.iter().enumerate() {
            action.reads(&|_| None, |_| true, &mut |slot| readers[slot].push(id));
        }
        readers.iter_mut().for_each(Vec::dedup);
        let error_of = |slot: SlotId| {
            let datum = program.slots[slot].datum.filter(|datum| datum.values.len() == 2)?;
            Some(datum.disturbed()).filter(|&error| program.freezing_values(slot)[error])
        };
        Self {
            program,
            readers,
            owners: program.nodes.iter().map(|node| node.body.start).zip(0..).collect(),
            turns: (0..program.stages.len()).map(|stage| turns(program, stage)).collect(),
            errors: (0..program.slots.len()).map(error_of).collect(),
        }
    }

    /// Producers come first, while their consumers still keep errors.
    fn changes(mut self) -> Vec<Change> {
        let program = self.program;
        let mut named = vec![false; program.slots.len()];
        for failure in &program.depm.top().failures {
            failure.condition.for_each_name(&mut |name, _| {
                program.stages[OUTERMOST].variable(name).into_iter().for_each(|it| named[it.slot] = true);
            });
        }
        let written_by = |readers: &Vec<ActionId>| -> Vec<_> {
            readers
                .iter()
                .flat_map(|&it| &program.actions[it].writes)
                .map(|&slot| (slot as u32, ()))
                .collect()
        };
        let flows: Rows<()> = self.readers.iter().map(written_by).collect();
        let mut changes = Vec::new();
        for slot in Components::new(&flows).iter().rev().flatten().map(|&slot| slot as usize) {
            if let Some(change) = self.change(slot).filter(|_| !named[slot]) {
                self.errors[slot] = None;
                changes.push(change);
            }
        }
        changes
    }

    fn change(&self, slot: SlotId) -> Option<Change> {
        let (program, error) = (self.program, self.errors[slot]?);
        let &[writer] = &program.slots[slot].writers[..] else { return None };
        let action = &program.actions[writer];
        if action.purpose != Purpose::Propagation || action.writes != [slot] || action.owner?.repetitions > 1
        {
            return None;
        }
        let consumers: Vec<ActionId> =
            self.readers[slot].iter().copied().filter(|&it| it != writer).collect();
        if consumers.is_empty() || consumers.len() == self.readers[slot].len() {
            return None;
        }
        let (node, stage, datum) =
            (self.owners[&writer], &program.stages[action.stage], program.slots[slot].datum?);
        // Without the host's datum, each run starts from the level's own initial value.
        let mut is_local = matches!(stage.scope.meaning(&datum.name), Some(Meaning::Datum(it)) if stage.level.datum(it).initial != error);
        let own_turn = self.turn_within(node, action.stage)?;
        for consumer in consumers {
            self.keeps_error(consumer, slot, error).then_some(())?;
            is_local &= self.turn_within(self.owners[&consumer], action.stage)? > own_turn;
        }
        let hosts = std::iter::successors(stage.host, |&it| program.stages[program.nodes[it].stage].host);
        let mut levels: Vec<LevelId> =
            hosts.filter_map(|host| program.nodes[host].element.sub_model).collect();
        levels.push(LevelId(0));
        levels.reverse();
        let element = node - stage.first_node;
        Some(Change { datum: datum.name.clone(), levels, element, fine: 1 - error, is_local })
    }

    fn keeps_error(&self, consumer: ActionId, slot: SlotId, error: usize) -> bool {
        let action = &self.program.actions[consumer];
        let known = |other: SlotId| (other == slot).then_some(error);
        let surely_fails = |&target: &SlotId| {
            let mut indices = action.updates_of(target, &known).map(|update| update?.index(&known));
            self.errors[target].is_some() && indices.all(|index| index == self.errors[target])
        };
        action.purpose == Purpose::Propagation && action.writes.iter().all(surely_fails)
    }

    /// When the node has its turn in `stage`, if it surely runs in every round of that stage.
    fn turn_within(&self, node: NodeId, stage: StageId) -> Option<usize> {
        let own = self.program.nodes[node].stage;
        let turn = self.turns[own].as_ref()?[node - self.program.stages[own].first_node];
        if own == stage { Some(turn) } else { self.turn_within(self.program.stages[own].host?, stage) }
    }
}

/// Nothing unless every element runs once, in one order, before the level stops or starts again.
fn turns(program: &Program<'_>, stage: StageId) -> Option<Vec<usize>> {
    let nodes = &program.nodes[program.nodes_of(stage)];
    let initial = program.stages[stage].level.initial.index();
    let (mut turns, mut index) = (vec![None; nodes.len()], initial);
    for turn in 0..nodes.len() {
        *turns.get_mut(index)? = Some(turn);
        [index] = program.next_indices(&nodes[index], index).try_into().ok()?;
    }
    turns.into_iter().collect::<Option<_>>().filter(|_| index == initial || index == nodes.len())
}

fn forget_own_errors(level: &mut Level, changes: &[&Change]) {
    let scope = Scope::new(level);
    let constant = |name: &str| match scope.meaning(name) {
        Some(Meaning::Value(number)) => Some(Value::Int(number)),
        _ => None,
    };
    let rewrite = |change: &&Change| {
        let Some(Meaning::Datum(id)) = scope.meaning(&change.datum) else {
            unreachable!("an element writes its level's data")
        };
        let fine = &level.datum(id).values[change.fine];
        let mut commands = level.effective_propagation(&level.elements[change.element]).into_owned();
        for expr in commands.iter_mut().flat_map(expressions_mut) {
            expr.substitute(&mut |name| (*name == change.datum).then(|| fine.to_expr()));
        }
        commands.iter_mut().for_each(|command| simplify(&mut command.guard, &constant));
        commands.retain(|command| command.guard != Expr::boolean(false));
        (change.element, id, commands)
    };
    let rewritten: Vec<_> = changes.iter().map(rewrite).collect();
    for (element, datum, commands) in rewritten {
        level.elements[element].propagation = commands;
        level.elements[element].inputs.retain(|&input| input != datum);
    }
}

fn expressions_mut(command: &mut Command) -> impl Iterator<Item = &mut Expr> {
    let of_branches = command.branches.iter_mut().flat_map(|branch| {
        branch.weight.iter_mut().chain(branch.assignments.iter_mut().map(|it| &mut it.value))
    });
    std::iter::once(&mut command.guard).chain(of_branches)
}

fn simplify(expr: &mut Expr, constant: &dyn Fn(&str) -> Option<Value>) {
    expr.operands_mut().iter_mut().for_each(|operand| simplify(operand, constant));
    if let ExprKind::Chain(op @ (ChainOp::And | ChainOp::Or), operands) = &mut expr.kind {
        operands.retain(|operand| *operand != Expr::boolean(*op == ChainOp::And));
        *expr = Expr::chain(*op, std::mem::take(operands));
    }
    if let Ok(Value::Bool(value)) = expr.evaluate(constant) {
        *expr = Expr::boolean(value);
    }
}

/// A datum stays if a command still names it, or if without it the level's values would be numbered otherwise.
fn drop_data(level: &mut Level, mut dropped: FxHashSet<&str>) {
    let commands = level.elements.iter().flat_map(|it| it.control.iter().chain(&it.propagation));
    commands
        .flat_map(Command::expressions)
        .for_each(|it| it.for_each_name(&mut |name, _| _ = dropped.remove(&**name)));
    let mut listed: FxHashSet<_> =
        level.data.iter().filter(|it| !dropped.contains(&*it.name)).map(|it| it.values.clone()).collect();
    let (mut indices, mut count) = (Vec::new(), 0);
    level.data.retain(|datum| {
        let stays = !dropped.contains(&*datum.name) || listed.insert(datum.values.clone());
        indices.push(stays.then_some(DatumId(count)));
        count += u32::from(stays);
        stays
    });
    for list in level.elements.iter_mut().flat_map(|it| [&mut it.inputs, &mut it.outputs]) {
        *list = list.iter().filter_map(|id| indices[id.index()]).collect();
    }
}

//! The top level as a flat DTMC in the PRISM language, with each compound or repeated element as commands.

use std::collections::BTreeMap;

use depm_lang::prism::{
    Constant, Definition, Domain, Model, ModelKind, Module, RewardItem, Rewards, Type, Variable,
};
use depm_lang::{Assignment, BinaryOp, Branch, ChainOp, Command, Expr, ExprKind, Identifiers, Name};
use depm_markov::precision_for_steps;
use depm_model::{CONTROL, Datum, Depm, Element, Failure, Level, LevelId, STOP, Scope};
use depm_num::{Interval, parse_decimal};
use depm_source::{Budget, Diagnostic, Diagnostics, Progress, Result};
use rug::{Float, Rational};
use rustc_hash::FxHashMap;

use super::level_chain::{Task, executions};
use super::machine::{Machine, Transitions};
use super::needs::Goal;
use super::plan::{Plan, Words};
use super::program::{NodeId, OUTERMOST, Program};
use super::term::SlotId;

/// Of each probability and time that comes from a sub-model or from repetitions.
const DIGITS: u32 = 50;
/// Outcomes less likely than two to this power are left out: exact tools would spell out their denominators.
const LEAST_EXPONENT: i32 = -10_000;
/// If no summary can have more inputs than this, all data are kept.
const MOST_WHOLE_INPUTS: f64 = 1024.0;

/// Each failure becomes a label and two rewards. Where summaries would be large, only the data that matter
/// to the `failures` are kept, and `notes` says so.
pub fn to_prism(
    depm: &Depm,
    failures: &[&Failure],
    budget: &Budget,
    progress: &dyn Progress,
    notes: &mut Diagnostics,
) -> Result<String> {
    let program = Program::new(depm, LevelId(0));
    let slots = program.stages[OUTERMOST].data.iter().map(|it| it.slot).collect();
    let mut plan = Plan::new(&program, Goal { slots, is_literal: true, ..Goal::default() }, budget)?;
    if !failures.is_empty() && most_inputs(&plan) > MOST_WHOLE_INPUTS {
        let conditions = failures.iter().map(|failure| program.condition(&failure.condition)).collect();
        plan = Plan::new(&program, Goal { conditions, is_literal: true, ..Goal::default() }, budget)?;
        notes.push(Diagnostic::note(
            "the summaries keep only what matters to the labelled failures; for another, convert with --failure",
        ));
    }
    let precision = precision_for_steps(DIGITS + 5, executions(depm, depm.top()));
    let task = Task { depm, precision, budget, progress };
    let model = Writer::new(&plan).model(task, summaries(&plan, task)?, failures)?.portable(notes);
    for (Failure { name, .. }, label) in
        failures.iter().zip(&model.labels).filter(|it| it.0.name != *it.1.name)
    {
        notes.push(
            Diagnostic::note(format!(
                "PRISM does not allow the name `{name}`, so its label is \"{}\"",
                label.name
            ))
            .of_kind("renamed label"),
        );
    }
    Ok(format!(
        "// One step runs one element. What comes from sub-models and repetitions is rounded to {DIGITS} digits.\n{model}"
    ))
}

fn most_inputs(plan: &Plan<'_>) -> f64 {
    let footprints = plan.footprints[plan.program.nodes_of(OUTERMOST)].iter().flatten();
    let sizes = |mask| data_in(plan, mask).map(|(_, datum)| datum.values.len() as f64).product();
    footprints.map(|footprint| sizes(&footprint.touched)).fold(1.0, f64::max)
}

fn data_in<'a>(plan: &'a Plan<'a>, mask: &'a [u64]) -> impl Iterator<Item = (SlotId, &'a Datum)> {
    let slots = plan.slots_in(mask).filter(|&slot| plan.program.slots[slot].stage == OUTERMOST);
    slots.filter_map(|slot| Some((slot, plan.program.slots[slot].datum?)))
}

/// For each summarised element that has an effect, a command for each input that it meets.
fn summaries(plan: &Plan<'_>, task: Task<'_>) -> Result<FxHashMap<NodeId, Vec<Command>>> {
    let mut commands = FxHashMap::default();
    if plan.footprints[plan.program.nodes_of(OUTERMOST)].iter().all(Option::is_none) {
        return Ok(commands);
    }
    let mut machine = Machine::new(plan, task.precision, task.budget, task.progress);
    let (states, _) = machine.chain(None, OUTERMOST, plan.initial_state(), |_, _| Ok(false))?;
    let focus = machine.focus(None, states.get(0));
    let mut inputs = BTreeMap::new();
    for state in states.iter() {
        if let Some((node, summary)) =
            plan.next_node(OUTERMOST, state).and_then(|it| Some((it, focus.summary_of(it)?)))
        {
            let input: Words =
                state.iter().zip(machine.inputs_of(summary)).map(|(word, mask)| word & mask).collect();
            inputs.insert((node, input), summary);
        }
    }
    for ((node, input), summary) in inputs {
        let command =
            summary_command(plan, node, &machine.inputs_of(summary), &input, machine.call(summary, &input)?);
        commands.entry(node).or_insert_with(Vec::new).push(command);
    }
    Ok(commands)
}

fn summary_command(
    plan: &Plan<'_>,
    node: NodeId,
    inputs: &[u64],
    input: &[u64],
    mut outcomes: Transitions,
) -> Command {
    let value =
        |slot: SlotId, datum: &Datum, state: &[u64]| datum.values[plan.fields[slot].get(state)].to_expr();
    let tests = data_in(plan, inputs).map(|(slot, datum)| is(&datum.name, value(slot, datum, input)));
    let written = &plan.footprints[node].as_ref().expect("a summarised node has one").written;
    outcomes.retain(|(_, weight)| *weight.upper() > Float::with_val(2, 1) << LEAST_EXPONENT);
    outcomes.sort_by(|a, b| b.1.upper().total_cmp(a.1.upper()));
    // The likeliest outcome takes what the others leave, so that the sum is exactly 1.
    let mut weights: Vec<Rational> = outcomes.iter().map(|(_, weight)| rounded(weight)).collect();
    weights[0] = 1 - weights[1..].iter().sum::<Rational>();
    let branch = |((next, _), weight): (&(Words, Interval), Rational)| {
        let changes = |&(slot, _): &(SlotId, &Datum)| {
            !plan.fields[slot].is_in(inputs) || plan.fields[slot].get(next) != plan.fields[slot].get(input)
        };
        let assignments = data_in(plan, written).filter(changes);
        let assignments =
            assignments.map(|(slot, it)| Assignment::new(it.name.clone(), value(slot, it, next)));
        Branch { weight: (weight != 1).then(|| Expr::real(weight)), assignments: assignments.collect() }
    };
    Command::new(Expr::chain(ChainOp::And, tests), outcomes.iter().zip(weights).map(branch).collect())
}

fn rounded(value: &Interval) -> Rational {
    parse_decimal(&value.print(DIGITS).value).expect("a finite number prints as a decimal")
}

fn is(name: &Name, value: Expr) -> Expr {
    Expr::binary(BinaryOp::Equal, Expr::name(name.clone()), value)
}

/// `first & guard`, unless the guard starts so already.
fn starting_with(first: &Expr, guard: Expr) -> Expr {
    match &guard.kind {
        ExprKind::Bool(true) => first.clone(),
        ExprKind::Chain(ChainOp::And, conditions) if conditions[0] == *first => guard,
        _ if guard == *first => guard,
        _ => Expr::chain(ChainOp::And, [first.clone(), guard]),
    }
}

struct Writer<'a> {
    plan: &'a Plan<'a>,
    level: &'a Level,
    identifiers: Identifiers,
    /// Each name of the level as PRISM may spell it.
    names: FxHashMap<&'a str, Name>,
    /// The data that are left out, with their initial values.
    dropped: FxHashMap<&'a str, Expr>,
}

impl<'a> Writer<'a> {
    fn new(plan: &'a Plan<'a>) -> Self {
        let (stage, mut identifiers) = (&plan.program.stages[OUTERMOST], Identifiers::default());
        let level = stage.level;
        let values = level.data.iter().flat_map(|datum| datum.values.iter()).filter_map(|value| value.name());
        let data = level.data.iter().map(|datum| &*datum.name);
        let mut names = FxHashMap::default();
        for name in [CONTROL, STOP]
            .into_iter()
            .chain(data)
            .chain(values)
            .chain(level.elements.iter().map(|it| &*it.name))
        {
            names.entry(name).or_insert_with(|| identifiers.fresh(name));
        }
        let scope = Scope::new(level);
        let dropped =
            level.data.iter().zip(&stage.data).filter(|(_, variable)| !plan.needs.has(variable.slot));
        let dropped =
            dropped.map(|(it, _)| (&*it.name, Expr::int(scope.number(it.initial_value())))).collect();
        Self { plan, level, identifiers, names, dropped }
    }

    fn model(
        mut self,
        task: Task<'_>,
        mut summaries: FxHashMap<NodeId, Vec<Command>>,
        failures: &[&Failure],
    ) -> Result<Model> {
        let (level, program, cf) = (self.level, self.plan.program, Name::from(CONTROL));
        let (mut control, mut propagation, mut times) = (Vec::new(), Vec::new(), Vec::new());
        for (id, element) in program.nodes_of(OUTERMOST).zip(&level.elements) {
            let action = self.identifiers.fresh(&format!("run_{}", element.name));
            let its_turn = is(&cf, Expr::name(element.name.clone()));
            for mut command in level.effective_control(element).into_owned() {
                command.guard = starting_with(&its_turn, command.guard);
                control.push(self.command(command, &action));
            }
            let commands = match &program.nodes[id] {
                node if node.is_summarised() => summaries.remove(&id).unwrap_or_default(),
                node if self.plan.needs.runs[node.body.start] => {
                    level.effective_propagation(element).into_owned()
                }
                _ => Vec::new(),
            };
            propagation.extend(commands.into_iter().map(|command| self.command(command, &action)));
            times.push((self.expr(its_turn), seconds(task, element)?));
        }
        times.retain(|(_, seconds)| *seconds != 0);
        control.push(Command::new(
            is(&cf, Expr::name(STOP)),
            vec![Branch { weight: None, assignments: Vec::new() }],
        ));
        let last = Expr::int(level.elements.len() as i64);
        let initial = Expr::name(self.names[&*level.element(level.initial).name].clone());
        let cf = Variable::new(cf, Domain::Range(Expr::int(0), last), Some(initial));
        let modules =
            [("control_flow", vec![cf], control), ("error_propagation", self.variables(), propagation)];
        let modules = modules.into_iter().filter(|(_, variables, _)| !variables.is_empty());
        let mut model = Model {
            kind: ModelKind::Dtmc,
            modules: modules
                .map(|(name, variables, commands)| {
                    Module::new(self.identifiers.fresh(name), variables, commands)
                })
                .collect(),
            constants: self.constants(),
            ..Model::default()
        };
        self.add_measures(&mut model, &times, failures);
        Ok(model)
    }

    fn add_measures(&self, model: &mut Model, times: &[(Expr, Rational)], failures: &[&Failure]) {
        let rewards = |name: String, items: Vec<(Expr, Rational)>| {
            // PRISM refuses a reward structure with nothing in it.
            let items = if items.is_empty() { vec![(Expr::boolean(true), Rational::new())] } else { items };
            Rewards::new(
                name,
                items
                    .into_iter()
                    .map(|(guard, value)| RewardItem { actions: None, guard, value: Expr::real(value) })
                    .collect(),
            )
        };
        model.rewards.push(rewards("time".to_owned(), times.to_vec()));
        let mut labels = Identifiers::reserving(["deadlock"]);
        for failure in failures {
            let (name, holds) = (labels.fresh(&failure.name), self.expr(failure.condition.clone()));
            let while_failed = |(turn, seconds): &(Expr, Rational)| {
                (Expr::chain(ChainOp::And, [turn.clone(), holds.clone()]), seconds.clone())
            };
            model.rewards.push(rewards(format!("steps_{name}"), vec![(holds.clone(), 1.into())]));
            model.rewards.push(rewards(format!("downtime_{name}"), times.iter().map(while_failed).collect()));
            model.labels.push(Definition::new(name, holds));
        }
    }

    fn constants(&self) -> Vec<Constant> {
        let mut values: Vec<(&str, i64)> = self.level.value_numbers().into_iter().collect();
        values.sort_unstable_by_key(|value| value.1);
        let indices = self.level.elements.iter().map(|element| &*element.name).chain([STOP]).zip(0..);
        let constant = |(name, number)| {
            Constant::new(Name::clone(&self.names[name]), Type::Int, Some(Expr::int(number)))
        };
        indices.chain(values).map(constant).collect()
    }

    fn variables(&self) -> Vec<Variable> {
        let scope = Scope::new(self.level);
        let variable = |datum: &Datum| {
            let numbers = || datum.values.iter().map(|value| scope.number(value));
            let (low, high) = (numbers().min().unwrap_or(0), numbers().max().unwrap_or(0));
            let domain = Domain::Range(Expr::int(low), Expr::int(high.max(low + 1)));
            Variable::new(
                self.names[&*datum.name].clone(),
                domain,
                Some(self.expr(datum.initial_value().to_expr())),
            )
        };
        self.level
            .data
            .iter()
            .filter(|datum| !self.dropped.contains_key(&*datum.name))
            .map(variable)
            .collect()
    }

    fn command(&self, command: Command, action: &Name) -> Command {
        let branch = |branch: Branch| {
            let kept = branch.assignments.into_iter().filter(|it| !self.dropped.contains_key(&*it.target));
            let assignments =
                kept.map(|it| Assignment::new(self.names[&*it.target].clone(), self.expr(it.value)));
            Branch {
                weight: branch.weight.map(|weight| self.expr(weight)),
                assignments: assignments.collect(),
            }
        };
        let branches = command.branches.into_iter().map(branch).collect();
        Command { action: Some(action.clone()), ..Command::new(self.expr(command.guard), branches) }
    }

    /// What is left out cannot change the value, so any of its values will do.
    fn expr(&self, mut expr: Expr) -> Expr {
        expr.substitute(&mut |name| {
            self.dropped.get(&**name).cloned().or_else(|| Some(Expr::name(self.names.get(&**name)?.clone())))
        });
        expr
    }
}

fn seconds(task: Task<'_>, element: &Element) -> Result<Rational> {
    match element.sub_model {
        Some(_) => task.time_of(element).map(|time| rounded(&time)),
        None => Ok(element.time.clone() * element.repetitions),
    }
}

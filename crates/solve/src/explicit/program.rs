//! A model compiled to one set of slots and one list of actions.
//!
//! A sub-model's datum shares its host's slot wherever copying in and out comes to the same, so that
//! a fault can be followed across levels.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use depm_lang::{Branch, Command, Expr, ExprKind};
use depm_model::{Datum, DatumId, Depm, Element, Level, LevelId, Literal, Meaning, Scope};
use rug::Rational;
use rustc_hash::{FxHashMap, FxHashSet};

use super::action::{Action, ActionId, Arm, Purpose, Rule, StageId, Update, Weight};
use super::term::{Numbers, SlotId, Term, Variable};

pub(super) type NodeId = usize;

/// The stage of the level that the program was compiled for.
pub(super) const OUTERMOST: StageId = 0;
/// The index of the constant 1.
pub(super) const CERTAIN: usize = 0;
/// Stands for a value that the receiving side of a copy does not have. No level has this integer.
const NO_COUNTERPART: i64 = 1 << 40;

pub(super) struct Slot<'a> {
    /// Absent for a level's `cf`.
    pub datum: Option<&'a Datum>,
    pub stage: StageId,
    pub size: usize,
    pub initial: usize,
    pub writers: Vec<ActionId>,
}

/// A level.
pub(super) struct Stage<'a> {
    pub level: &'a Level,
    pub host: Option<NodeId>,
    pub control: Variable,
    pub data: Vec<Variable>,
    /// The node of the level's first element; the others follow.
    pub first_node: NodeId,
    pub entry: ActionId,
    pub exit: ActionId,
    pub scope: Scope<'a>,
}

/// An element.
pub(super) struct Node<'a> {
    pub element: &'a Element,
    pub stage: StageId,
    pub control: ActionId,
    /// The `epc`, or all the actions of the sub-model from its entry to its exit.
    pub body: Range<ActionId>,
    pub sub_stage: Option<StageId>,
}

impl Node<'_> {
    /// Whether its effect is worked out once for each input, and looked up from then on.
    pub(super) fn is_summarised(&self) -> bool {
        self.sub_stage.is_some() || self.element.repetitions > 1
    }
}

pub(super) struct Program<'a> {
    pub depm: &'a Depm,
    pub slots: Vec<Slot<'a>>,
    pub stages: Vec<Stage<'a>>,
    pub nodes: Vec<Node<'a>>,
    pub actions: Vec<Action<'a>>,
    pub constants: Vec<Rational>,
}

impl<'a> Program<'a> {
    /// The level and all below it. The model has passed validation.
    pub(super) fn new(depm: &'a Depm, level: LevelId) -> Self {
        let (slots, stages, nodes, actions) = Default::default();
        let mut program = Self { depm, slots, stages, nodes, actions, constants: vec![1.into()] };
        program.add_stage(depm.level(level), None);
        program
    }

    /// A condition on the states of the outermost level.
    pub(super) fn condition(&self, expr: &Expr) -> Term {
        self.stages[OUTERMOST].term(expr, None)
    }

    pub(super) fn nodes_of(&self, stage: StageId) -> Range<NodeId> {
        let Stage { first_node, level, .. } = self.stages[stage];
        first_node..first_node + level.elements.len()
    }

    /// The node that a value of the stage's `cf` names; nothing for `stop`.
    pub(super) fn node_at(&self, stage: StageId, index: usize) -> Option<NodeId> {
        self.nodes_of(stage).nth(index)
    }

    fn add_slot(&mut self, datum: Option<&'a Datum>, size: usize, initial: usize) -> SlotId {
        self.slots.push(Slot { datum, stage: self.stages.len(), size, initial, writers: Vec::new() });
        self.slots.len() - 1
    }

    fn add_stage(&mut self, level: &'a Level, host: Option<NodeId>) -> StageId {
        let (id, scope, first_node) = (self.stages.len(), Scope::new(level), self.nodes.len());
        let indices = level.elements.len() + 1;
        let slot = self.add_slot(None, indices, level.initial.index());
        let control = Variable { slot, numbers: Numbers::new(0..indices as i64) };
        let owner = host.map(|host| self.nodes[host].element);
        let (data, [mut entering, leaving]) = self.add_data(level, &scope, host);
        entering.push(Update {
            target: control.clone(),
            value: Term::Constant(level.initial.0.into()),
            span: level.span.clone(),
        });
        let entry = self.add_copy(owner, id, entering);
        self.stages.push(Stage { level, host, control, data, first_node, entry, exit: entry, scope });
        let unfinished = |element| Node { element, stage: id, control: 0, body: 0..0, sub_stage: None };
        self.nodes.extend(level.elements.iter().map(unfinished));
        for (node, element) in (first_node..).zip(&level.elements) {
            let control = self.add_commands(node, Purpose::Control, &level.effective_control(element));
            let sub_stage = element.sub_model.map(|it| self.add_stage(self.depm.level(it), Some(node)));
            if sub_stage.is_none() {
                self.add_commands(node, Purpose::Propagation, &level.effective_propagation(element));
            }
            self.nodes[node] =
                Node { element, stage: id, control, body: control + 1..self.actions.len(), sub_stage };
        }
        self.stages[id].exit = self.add_copy(owner, id, leaving);
        id
    }

    /// Each datum's variable, and the updates on entering and on leaving the level.
    fn add_data(
        &mut self,
        level: &'a Level,
        scope: &Scope<'_>,
        host: Option<NodeId>,
    ) -> (Vec<Variable>, [Vec<Update>; 2]) {
        let ports = |list: fn(&Element) -> &Vec<DatumId>| -> FxHashMap<&str, (&Datum, Variable)> {
            let Some(Node { element, stage, .. }) = host.map(|host| &self.nodes[host]) else {
                return FxHashMap::default();
            };
            let Stage { level, data, .. } = &self.stages[*stage];
            let port = |&id: &DatumId| (&*level.datum(id).name, (level.datum(id), data[id.index()].clone()));
            list(element).iter().map(port).collect()
        };
        let (inputs, outputs) = (ports(|it| &it.inputs), ports(|it| &it.outputs));
        let written = if host.is_some() { written_in(level) } else { FxHashSet::default() };
        let (mut data, mut entering, mut leaving) = (Vec::new(), Vec::new(), Vec::new());
        let mut shared_numbers = FxHashMap::default();
        for datum in &level.data {
            let new_numbers = || Numbers::new(datum.values.iter().map(|value| scope.number(value)));
            let numbers =
                Rc::clone(shared_numbers.entry(Arc::as_ptr(&datum.values)).or_insert_with(new_numbers));
            let (input, output) = (inputs.get(&*datum.name), outputs.get(&*datum.name));
            if let Some((outer, variable)) = input
                && outer.values == datum.values
                && (output.is_some() || !written.contains(&*datum.name))
            {
                data.push(Variable { slot: variable.slot, numbers });
                continue;
            }
            let own =
                Variable { slot: self.add_slot(Some(datum), datum.values.len(), datum.initial), numbers };
            entering.push(match input {
                Some((outer, variable)) => copy((outer, variable), (datum, &own)),
                None => Update {
                    target: own.clone(),
                    value: Term::Constant(own.numbers.at(datum.initial)),
                    span: datum.span.clone(),
                },
            });
            leaving.extend(output.map(|(outer, variable)| copy((datum, &own), (outer, variable))));
            data.push(own);
        }
        (data, [entering, leaving])
    }

    fn add_copy(&mut self, owner: Option<&'a Element>, stage: StageId, mut updates: Vec<Update>) -> ActionId {
        // The outermost level is entered only once, by starting in its initial state.
        updates.retain(|_| owner.is_some());
        let arms = vec![Arm { weight: Weight::Fixed(CERTAIN), updates }];
        let rules = vec![Rule { guard: Term::Constant(1), arms, span: Default::default() }];
        self.add_action(Action {
            purpose: Purpose::Copy,
            owner,
            stage,
            rules,
            writes: Vec::new(),
            observes: Vec::new(),
            is_total: true,
        })
    }

    fn add_commands(&mut self, node: NodeId, purpose: Purpose, commands: &[Command]) -> ActionId {
        let Node { element, stage, .. } = self.nodes[node];
        let index = node - self.stages[stage].first_node;
        let mut rule = |command: &Command| Rule {
            guard: self.stages[stage].term(&command.guard, Some(index)),
            arms: command.branches.iter().filter_map(|branch| self.arm(stage, index, branch)).collect(),
            span: command.span.clone(),
        };
        let rules = commands.iter().map(&mut rule).collect();
        let negates =
            |a: &Command, b: &Command| matches!(&a.guard.kind, ExprKind::Not(it) if **it == b.guard);
        let is_total = matches!(commands, [a, b] if negates(a, b) || negates(b, a));
        self.add_action(Action {
            purpose,
            owner: Some(element),
            stage,
            rules,
            writes: Vec::new(),
            observes: Vec::new(),
            is_total,
        })
    }

    /// Nothing for a branch that is never taken.
    fn arm(&mut self, stage: StageId, index: usize, branch: &Branch) -> Option<Arm> {
        let stage = &self.stages[stage];
        let weight = match branch.weight.as_ref().map(|it| (it, it.number(&|_| None))) {
            None => Weight::Fixed(CERTAIN),
            Some((_, Ok(constant))) if constant == 0 => return None,
            Some((_, Ok(constant))) => {
                self.constants.push(constant);
                Weight::Fixed(self.constants.len() - 1)
            }
            Some((weight, Err(_))) => Weight::Varying(stage.term(weight, Some(index))),
        };
        let updates = branch.assignments.iter().map(|it| Update {
            target: stage.variable(&it.target).expect("validation lets only data and `cf` be set").clone(),
            value: stage.term(&it.value, Some(index)),
            span: it.span.clone(),
        });
        Some(Arm { weight, updates: updates.collect() })
    }

    fn add_action(&mut self, mut action: Action<'a>) -> ActionId {
        let updates = action.rules.iter().flat_map(|rule| &rule.arms).flat_map(|arm| &arm.updates);
        action.writes = updates.map(|update| update.target.slot).collect();
        action.writes.sort_unstable();
        action.writes.dedup();
        action.writes.iter().for_each(|&slot| self.slots[slot].writers.push(self.actions.len()));
        self.actions.push(action);
        self.actions.len() - 1
    }
}

impl Stage<'_> {
    pub(super) fn variable(&self, name: &str) -> Option<&Variable> {
        match self.scope.meaning(name)? {
            Meaning::Datum(datum) => Some(&self.data[datum.index()]),
            Meaning::Control => Some(&self.control),
            _ => None,
        }
    }

    /// In the commands of the element at `index`, `cf` is a constant.
    fn term(&self, expr: &Expr, index: Option<usize>) -> Term {
        Term::new(expr, &|name| {
            Some(match (self.scope.meaning(name)?, index) {
                (Meaning::Control, Some(index)) => Term::Constant(index as i64),
                (Meaning::Control | Meaning::Datum(_), _) => Term::Read(self.variable(name)?.clone()),
                (Meaning::Value(number), _) => Term::Constant(number),
                (Meaning::Element(element), _) => Term::Constant(element.0.into()),
                (Meaning::Stop, _) => Term::Constant(self.level.elements.len() as i64),
            })
        })
    }
}

fn written_in(level: &Level) -> FxHashSet<&str> {
    let outputs = level.elements.iter().flat_map(|it| &it.outputs).map(|&id| &*level.datum(id).name);
    let commands = level.elements.iter().flat_map(|element| &element.propagation);
    outputs.chain(commands.flat_map(Command::assignments).map(|it| &*it.target)).collect()
}

/// A value keeps its name. Where one side lists integers and the other names, it keeps its integer.
fn copy((source, from): (&Datum, &Variable), (target, to): (&Datum, &Variable)) -> Update {
    let indices: FxHashMap<&Literal, usize> = target.values.iter().zip(0..).collect();
    let counterpart = |(index, value): (usize, &Literal)| {
        let same_number = to.numbers.index_of(from.numbers.at(index));
        let same_number =
            same_number.filter(|&it| value.name().is_none() || target.values[it].name().is_none());
        indices.get(value).copied().or(same_number).map_or(NO_COUNTERPART, |index| to.numbers.at(index))
    };
    let numbers = Numbers::new(source.values.iter().enumerate().map(counterpart));
    Update {
        target: to.clone(),
        value: Term::Read(Variable { slot: from.slot, numbers }),
        span: target.span.clone(),
    }
}

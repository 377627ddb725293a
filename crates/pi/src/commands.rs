//! Writes the graphs as PRISM modules.

use std::collections::{BTreeMap, BTreeSet};

use depm_lang::prism::{Constant, Domain, Module, Type, Variable};
use depm_lang::{Assignment, BinaryOp, Branch, ChainOp, Command, Expr, Identifiers, Name};

use crate::flow::{Exchange, Flow, StepId};
use crate::graph::{Accepts, Action, Atom, NameId, Network, Step, Test};
use crate::syntax::File;

const STEPS_IN_LEGEND: usize = 4;

/// The identifiers and numbers that stand for a network's processes, locations and names.
pub(crate) struct Encoding<'a> {
    pub network: &'a Network,
    pub flow: &'a Flow,
    identifiers: Identifiers,
    /// For each process, the variable that holds its location (rule 2).
    counters: Vec<Name>,
    /// For each process, the number of each location that it can reach.
    numbers: Vec<BTreeMap<usize, i64>>,
    /// Rule 3.
    variables: Vec<Name>,
    /// Rule 4, for the names that a variable can hold or is compared with, each with its number.
    constants: BTreeMap<NameId, (Name, i64)>,
    actions: BTreeMap<Exchange, Name>,
}

pub(crate) fn comparison(left: Expr, right: Expr, equal: bool) -> Expr {
    Expr::binary(if equal { BinaryOp::Equal } else { BinaryOp::NotEqual }, left, right)
}

impl<'a> Encoding<'a> {
    pub(crate) fn new(file: &File, network: &'a Network, flow: &'a Flow) -> Self {
        let mut identifiers = Identifiers::reserving(file.constants.iter().map(|it| &*it.name));
        let counters =
            network.processes.iter().map(|it| identifiers.fresh(&format!("s_{}", it.name))).collect();
        let variables = network.variables.iter().map(|it| {
            let last = if it.is_record { "last_" } else { "" };
            identifiers.fresh(&format!("{}_{last}{}", network.processes[it.process].name, it.binder))
        });
        let variables = variables.collect();
        let numbers = flow.reached.iter().map(|reached| reached.iter().copied().zip(1..).collect()).collect();
        let (constants, actions) = (BTreeMap::new(), BTreeMap::new());
        let mut encoding =
            Self { network, flow, identifiers, counters, numbers, variables, constants, actions };
        flow.values.iter().flatten().for_each(|&name| drop(encoding.atom(Atom::Name(name))));
        encoding
    }

    pub(crate) fn name_constants(&self) -> Vec<Constant> {
        let mut constants: Vec<_> = self.constants.values().cloned().collect();
        constants.sort_by_key(|(_, number)| *number);
        let constant = |(name, number)| Constant::new(name, Type::Int, Some(Expr::int(number)));
        constants.into_iter().map(constant).collect()
    }

    pub(crate) fn atom(&mut self, atom: Atom) -> Expr {
        Expr::name(match atom {
            Atom::Variable(variable) => self.variables[variable].clone(),
            Atom::Name(name) => {
                let number = self.constants.len() as i64 + 1;
                let fresh = || (self.identifiers.fresh_for_properties(&self.network.names[name]), number);
                self.constants.entry(name).or_insert_with(fresh).0.clone()
            }
        })
    }

    fn spelling(&self, atom: Atom) -> &'a str {
        match atom {
            Atom::Name(name) => &self.network.names[name],
            Atom::Variable(variable) => &self.network.variables[variable].binder,
        }
    }

    /// A process that only starts others needs no module.
    fn has_module(&self, process: usize) -> bool {
        let starts_others = self.network.processes.iter().any(|it| it.parent == Some((process, 0)));
        !starts_others && !self.numbers[process].is_empty()
    }

    /// The conditions for a process to be at a location and to pass the tests there.
    pub(crate) fn at(&mut self, process: usize, location: usize, tests: &[Test]) -> Vec<Expr> {
        // A process rests at its first location until its parent has started it.
        let parent = |&(process, location): &(usize, usize)| {
            self.network.processes[process].parent.filter(|_| location == 0)
        };
        let places = std::iter::successors(Some((process, location)), parent);
        let mut conditions: Vec<Expr> = places
            .filter(|&(process, _)| self.has_module(process))
            .map(|(process, location)| {
                let counter = Expr::name(self.counters[process].clone());
                comparison(counter, Expr::int(self.numbers[process][&location]), true)
            })
            .collect();
        conditions.extend(tests.iter().map(|test| match test {
            Test::Match { left, right, equal } => comparison(self.atom(*left), self.atom(*right), *equal),
            Test::Constant(condition) => condition.clone(),
        }));
        conditions
    }

    /// Rule 1.
    pub(crate) fn modules(&mut self) -> Vec<Module> {
        let mut commands = vec![Vec::new(); self.network.processes.len()];
        for (id, step) in self.flow.enabled(self.network) {
            commands[id.process].extend(self.commands(id, step));
        }
        let mut modules = Vec::new();
        for (index, commands) in commands.into_iter().enumerate() {
            if self.has_module(index) {
                let name = self.identifiers.fresh(&self.network.processes[index].name);
                modules.push(Module::new(name, self.declarations(index), commands));
            }
        }
        modules
    }

    fn declarations(&self, process: usize) -> Vec<Variable> {
        let declaration = |name: &Name, legend: Vec<(i64, String)>, first: i64| {
            let last = legend.iter().map(|it| it.0).max().unwrap_or(first);
            let domain = Domain::Range(Expr::int(first), Expr::int(last));
            Variable { legend, ..Variable::new(name.clone(), domain, Some(Expr::int(first))) }
        };
        let legend = self.numbers[process].iter().map(|(&it, &number)| (number, self.describe(process, it)));
        let mut declarations = vec![declaration(&self.counters[process], legend.collect(), 1)];
        for (id, values) in self.flow.values.iter().enumerate() {
            if self.network.variables[id].process == process && !values.is_empty() {
                let meaning = |name: &NameId| (self.constants[name].1, self.network.names[*name].to_string());
                let mut legend: Vec<_> = values.iter().map(meaning).collect();
                legend.sort();
                declarations.push(declaration(&self.variables[id], legend, 0));
            }
        }
        declarations
    }

    /// The marks and the first prefixes of a location.
    fn describe(&self, process: usize, index: usize) -> String {
        let started = self.network.processes.iter().filter(|it| it.parent == Some((process, index)));
        let started: Vec<&str> = started.map(|it| &*it.name).collect();
        let location = &self.network.processes[process].locations[index];
        let mut prefixes: Vec<String> = Vec::new();
        for step in location.steps.iter().filter(|step| self.flow.may_hold(&step.tests)) {
            let prefix = match step.action {
                Action::Random(_) => "tau".to_owned(),
                Action::Input { channel, .. } => format!("{}?", self.spelling(channel)),
                Action::Output { channel, message, .. } => {
                    format!("{}!{}", self.spelling(channel), self.spelling(message))
                }
            };
            let conditions = step.tests.iter().filter_map(|test| match test {
                Test::Constant(condition) => Some(format!("[when {condition}] ")),
                Test::Match { .. } => None,
            });
            let prefix = conditions.collect::<String>() + &prefix;
            if !prefixes.contains(&prefix) {
                prefixes.push(prefix);
            }
            if prefixes.len() > STEPS_IN_LEGEND {
                prefixes[STEPS_IN_LEGEND] = "...".into();
                break;
            }
        }
        let marks: String = location.marks.iter().map(|(mark, _)| format!("@{mark} ")).collect();
        match location.steps.first().and_then(|step| step.span.line_and_column()) {
            Some((line, _)) if !prefixes.is_empty() => {
                format!("{marks}{}, line {line}", prefixes.join(" + "))
            }
            _ if started.is_empty() => marks + "stopped",
            _ => marks + &started.join(" | "),
        }
    }

    /// Rule 5 for a random step, rules 6 and 7 for an output, and rules 8 and 9 for an input.
    fn commands(&mut self, id: StepId, step: &Step) -> Vec<Command> {
        let guard = self.at(id.process, id.location, &step.tests);
        let command = |action, guard, branches| Command {
            action,
            span: step.span.clone(),
            ..Command::new(Expr::chain(ChainOp::And, guard), branches)
        };
        let (channel, next) = match &step.action {
            Action::Output { channel, next, .. } | Action::Input { channel, next, .. } => (*channel, *next),
            Action::Random(branches) => {
                let branch = |(probability, next): &(Expr, usize)| Branch {
                    weight: (*probability != Expr::int(1)).then(|| probability.clone()),
                    assignments: self.moving(id, *next, Vec::new()),
                };
                return vec![command(None, guard, branches.iter().map(branch).collect())];
            }
        };
        let mut commands = Vec::new();
        for &exchange in self.flow.exchanges.get(&id).into_iter().flatten() {
            let (mut guard, mut received) = (guard.clone(), Vec::new());
            if let Atom::Variable(_) = channel {
                guard.push(comparison(self.atom(channel), self.atom(Atom::Name(exchange.channel)), true));
            }
            if let Action::Input { accepts, into, .. } = &step.action {
                guard.extend(self.accepting(accepts, exchange.message));
                received.extend(into.iter().map(|&variable| {
                    Assignment::new(self.variables[variable].clone(), self.atom(exchange.message))
                }));
            }
            let branch = Branch { weight: None, assignments: self.moving(id, next, received) };
            commands.push(command(Some(self.action(exchange)), guard, vec![branch]));
        }
        commands
    }

    fn accepting(&mut self, accepts: &Accepts, message: Atom) -> Vec<Expr> {
        let Atom::Variable(variable) = message else { return Vec::new() };
        let (names, equal) = match accepts {
            Accepts::Only(name) => (std::slice::from_ref(name), true),
            Accepts::AllBut(names) => (&names[..], false),
        };
        let possible = names.iter().filter(|name| self.flow.values[variable].contains(name));
        possible.map(|&name| comparison(self.atom(message), self.atom(Atom::Name(name)), equal)).collect()
    }

    /// Goes to `next`, and forgets the variables that die on the way.
    fn moving(&self, from: StepId, next: usize, received: Vec<Assignment>) -> Vec<Assignment> {
        let locations = &self.network.processes[from.process].locations;
        let counter = Assignment::new(
            self.counters[from.process].clone(),
            Expr::int(self.numbers[from.process][&next]),
        );
        let assigned: BTreeSet<Name> = received.iter().map(|it| it.target.clone()).collect();
        let dead = locations[from.location].live.difference(&locations[next].live).filter(|&&variable| {
            self.network.variables[variable].process == from.process
                && !assigned.contains(&self.variables[variable])
        });
        let forgotten = dead.map(|&variable| Assignment::new(self.variables[variable].clone(), Expr::int(0)));
        std::iter::once(counter).chain(received).chain(forgotten).collect()
    }

    fn action(&mut self, exchange: Exchange) -> Name {
        let name = |process: usize| &*self.network.processes[process].name;
        let channel = self.spelling(Atom::Name(exchange.channel));
        let words =
            [channel, name(exchange.sender), name(exchange.receiver), self.spelling(exchange.message)];
        self.actions.entry(exchange).or_insert_with(|| self.identifiers.fresh(&words.join("_"))).clone()
    }
}

//! Unfolds the definitions of a program into the graph of each process.

use std::collections::{BTreeMap, BTreeSet};

use depm_lang::{Expr, ExprKind, Name};
use depm_source::{Diagnostic, Result};
use indexmap::IndexSet;

use crate::graph::{
    Accepts, Action, Atom, Location, NameId, Network, Process, Step, Test, Variable, VariableId,
};
use crate::scope::Program;
use crate::syntax::{TermId, TermKind, Word};

const MAX_PROCESSES: usize = 1000;
/// Terms visited. A few lines can unfold into exponentially many.
const MAX_WORK: usize = 2_000_000;
const MAX_NUMBER_LENGTH: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Meaning {
    Atom(Atom),
    /// An index into `Unfolder::numbers`.
    Number(usize),
}

/// A term with the meaning of each bound name that it can still read.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Closure {
    term: TermId,
    scope: BTreeMap<Name, Meaning>,
}

impl Closure {
    fn variables(&self) -> BTreeSet<VariableId> {
        let variable = |meaning: &Meaning| match meaning {
            Meaning::Atom(Atom::Variable(variable)) => Some(*variable),
            _ => None,
        };
        self.scope.values().filter_map(variable).collect()
    }
}

/// A step, a mark or a parallel composition at the front of a term, with the matches before it.
type Front = Vec<(Closure, Vec<Test>)>;

struct Unfolder<'a> {
    program: &'a Program,
    watched: Vec<(Name, Name)>,
    network: Network,
    /// Free names by spelling; restricted ones also by process and term, each of which runs only once.
    names: IndexSet<(Name, Option<(usize, TermId)>)>,
    numbers: Vec<Expr>,
    starts: Vec<Closure>,
    process: usize,
    /// The locations of the current process. `None` has stopped.
    locations: IndexSet<Option<Closure>>,
    work: usize,
}

pub(crate) fn unfold(program: &Program) -> Result<Network> {
    let mut watched = Vec::new();
    let rewarded = program.file.rewards.iter().flat_map(|(_, items)| items).map(|item| &item.0);
    program.file.labels.iter().map(|label| &label.1).chain(rewarded).for_each(|it| it.watched(&mut watched));
    let mut unfolder = Unfolder {
        program,
        watched,
        network: Network::default(),
        names: IndexSet::new(),
        numbers: Vec::new(),
        starts: Vec::new(),
        process: 0,
        locations: IndexSet::new(),
        work: 0,
    };
    let system = Closure { term: program.file.definitions[program.system].body, scope: BTreeMap::new() };
    unfolder.start(None, system, None)?;
    while let Some(start) = unfolder.starts.get(unfolder.process).cloned() {
        unfolder.locations.clear();
        unfolder.locate(start)?;
        let mut locations = Vec::new();
        while let Some(closure) = unfolder.locations.get_index(locations.len()).cloned() {
            locations.push(match closure {
                Some(closure) => unfolder.location(closure, locations.len())?,
                None => Location::default(),
            });
        }
        unfolder.network.processes[unfolder.process].locations = locations;
        unfolder.process += 1;
    }
    unfolder.network.names = unfolder.names.into_iter().map(|(spelling, _)| spelling).collect();
    Ok(unfolder.network)
}

impl<'a> Unfolder<'a> {
    fn kind(&self, closure: &Closure) -> &'a TermKind {
        &self.program.file.terms[closure.term].kind
    }

    fn limit(&self, closure: &Closure, excess: &str) -> Diagnostic {
        Diagnostic::limit(format!("this unfolds into {excess}"))
            .at(&self.program.file.terms[closure.term].span)
    }

    /// A part of `closure`, perhaps with one more bound name.
    fn part(&self, closure: &Closure, term: TermId, bound: Option<(&Word, Atom)>) -> Closure {
        let mut scope = closure.scope.clone();
        scope.extend(bound.map(|(word, atom)| (word.name.clone(), Meaning::Atom(atom))));
        scope.retain(|name, _| self.program.live[term].contains(name));
        Closure { term, scope }
    }

    fn atom(&mut self, closure: &Closure, name: &Name) -> Atom {
        match closure.scope.get(name) {
            Some(Meaning::Atom(atom)) => *atom,
            _ => Atom::Name(self.names.insert_full((name.clone(), None)).0),
        }
    }

    fn number(&self, closure: &Closure, expr: &Expr) -> Expr {
        let mut expr = expr.clone();
        expr.substitute(&mut |name| match closure.scope.get(name) {
            Some(Meaning::Number(index)) => Some(self.numbers[*index].clone()),
            _ => None,
        });
        expr
    }

    fn call(&mut self, closure: &Closure, callee: &Word, arguments: &[Expr]) -> Result<Closure> {
        let definition = self.program.definition(callee);
        let mut scope = BTreeMap::new();
        for (parameter, argument) in definition.parameters.iter().zip(arguments) {
            let meaning = match &argument.kind {
                _ if !self.program.live[definition.body].contains(&parameter.word.name) => continue,
                ExprKind::Name(name) if !parameter.is_number => Meaning::Atom(self.atom(closure, name)),
                _ => {
                    let number = self.number(closure, argument);
                    if number.to_string().len() > MAX_NUMBER_LENGTH {
                        let excess = format!("an expression of more than {MAX_NUMBER_LENGTH} characters");
                        return Err(self
                            .limit(closure, &excess)
                            .with_hint("name its parts with `const`")
                            .into());
                    }
                    Meaning::Number(self.numbers.iter().position(|it| *it == number).unwrap_or_else(|| {
                        self.numbers.push(number);
                        self.numbers.len() - 1
                    }))
                }
            };
            scope.insert(parameter.word.name.clone(), meaning);
        }
        Ok(Closure { term: definition.body, scope })
    }

    /// Looks through calls, restrictions, choices and matches, deciding the matches that it can.
    fn front(&mut self, closure: Closure) -> Result<Front> {
        let (mut pending, mut front) = (vec![(closure, Vec::new())], Vec::new());
        while let Some((closure, mut tests)) = pending.pop() {
            self.work += 1 + tests.len();
            if self.work > MAX_WORK {
                let limit = self.limit(&closure, &format!("more than {MAX_WORK} terms"));
                return Err(limit.with_hint("use fewer parameters or shorter chains of choices").into());
            }
            let next = match self.kind(&closure) {
                TermKind::Stop => continue,
                TermKind::Call { callee, arguments } => self.call(&closure, callee, arguments)?,
                TermKind::Restrict { binder, body } => {
                    let name = (binder.name.clone(), Some((self.process, closure.term)));
                    let fresh = Atom::Name(self.names.insert_full(name).0);
                    self.part(&closure, *body, Some((binder, fresh)))
                }
                TermKind::Match { left, right, equal, body } => {
                    let (left, right) = (self.atom(&closure, &left.name), self.atom(&closure, &right.name));
                    if left != right && !matches!((left, right), (Atom::Name(_), Atom::Name(_))) {
                        tests.push(Test::Match { left, right, equal: *equal });
                    } else if (left == right) != *equal {
                        continue;
                    }
                    self.part(&closure, *body, None)
                }
                TermKind::When { condition, body } => {
                    tests.push(Test::Constant(self.number(&closure, condition)));
                    self.part(&closure, *body, None)
                }
                TermKind::Choice(summands) => {
                    pending.extend(
                        summands.iter().rev().map(|&it| (self.part(&closure, it, None), tests.clone())),
                    );
                    continue;
                }
                TermKind::Mark { body, .. } => {
                    front.push((closure.clone(), tests.clone()));
                    self.part(&closure, *body, None)
                }
                _ => {
                    front.push((closure, tests));
                    continue;
                }
            };
            pending.push((next, tests));
        }
        Ok(front)
    }

    /// The simplest term that behaves like `closure`, or nothing if that has stopped.
    fn simplest(&mut self, mut closure: Closure) -> Result<Option<Closure>> {
        while let TermKind::Call { callee, arguments } = self.kind(&closure) {
            closure = self.call(&closure, callee, arguments)?;
        }
        let front = self.front(closure.clone())?;
        let Some((first, tests)) = front.first() else { return Ok(None) };
        // A single step, or a single mark, that holds the whole front.
        if tests.is_empty() && self.front(first.clone())?.len() == front.len() {
            return Ok(Some(first.clone()));
        }
        // A single summand that is left when the matches are decided.
        loop {
            let parts = match self.kind(&closure) {
                TermKind::Call { callee, arguments } => vec![self.call(&closure, callee, arguments)?],
                TermKind::Choice(summands) => {
                    summands.iter().map(|&it| self.part(&closure, it, None)).collect()
                }
                TermKind::Match { left, right, body, .. }
                    if [left, right]
                        .iter()
                        .all(|it| matches!(self.atom(&closure, &it.name), Atom::Name(_))) =>
                {
                    vec![self.part(&closure, *body, None)]
                }
                _ => Vec::new(),
            };
            let mut alive = Vec::new();
            for part in parts {
                if !self.front(part.clone())?.is_empty() {
                    alive.push(part);
                }
            }
            match <[Closure; 1]>::try_from(alive) {
                Ok([only]) => closure = only,
                Err(_) => return Ok(Some(closure)),
            }
        }
    }

    fn locate(&mut self, closure: Closure) -> Result<usize> {
        let simplest = self.simplest(closure)?;
        Ok(self.locations.insert_full(simplest).0)
    }

    fn location(&mut self, closure: Closure, index: usize) -> Result<Location> {
        let terms = &self.program.file.terms;
        let mut location = Location { live: closure.variables(), ..Location::default() };
        let front = self.front(closure)?;
        let behaviours = front.iter().filter(|it| !matches!(self.kind(&it.0), TermKind::Mark { .. })).count();
        for (closure, tests) in front {
            let span = &terms[closure.term].span;
            let actions = match self.kind(&closure) {
                TermKind::Mark { mark, .. } => {
                    location.marks.push((mark.name.clone(), tests));
                    continue;
                }
                TermKind::Parallel(_) if behaviours > 1 || !tests.is_empty() => {
                    let error = Diagnostic::error("a choice or a match must lead to a step, not to `|`");
                    return Err(error
                        .at(span)
                        .with_hint("put an input, an output or `tau.` before it")
                        .into());
                }
                TermKind::Parallel(operands) => {
                    for (name, operand) in operands {
                        self.start(
                            name.as_ref(),
                            self.part(&closure, *operand, None),
                            Some((self.process, index)),
                        )?;
                    }
                    continue;
                }
                TermKind::Random(branches) => {
                    let branches = branches.iter().map(|(probability, next)| {
                        Ok((
                            self.number(&closure, probability),
                            self.locate(self.part(&closure, *next, None))?,
                        ))
                    });
                    vec![Action::Random(branches.collect::<Result<_>>()?)]
                }
                TermKind::Output { channel, message, next } => vec![Action::Output {
                    channel: self.atom(&closure, &channel.name),
                    message: self.atom(&closure, &message.name),
                    next: self.locate(self.part(&closure, *next, None))?,
                }],
                TermKind::Input { channel, binder, next } => self.inputs(&closure, channel, binder, *next)?,
                _ => continue,
            };
            let step = |action| Step { tests: tests.clone(), action, span: span.clone() };
            location.steps.extend(actions.into_iter().map(step));
        }
        Ok(location)
    }

    /// One input for each name that the continuation at once compares with what is received, and one
    /// for all other names.
    fn inputs(
        &mut self,
        closure: &Closure,
        channel: &Word,
        binder: &Word,
        next: TermId,
    ) -> Result<Vec<Action>> {
        let channel = self.atom(closure, &channel.name);
        let watched = (self.network.processes[self.process].name.clone(), binder.name.clone());
        let record = self.watched.contains(&watched).then(|| self.variable(binder, true, &BTreeSet::new()));
        if !self.program.live[next].contains(&binder.name) {
            let (accepts, next) = (Accepts::AllBut(Vec::new()), self.locate(self.part(closure, next, None))?);
            return Ok(vec![Action::Input { channel, accepts, into: record.into_iter().collect(), next }]);
        }
        let mut others = self.part(closure, next, None);
        others.scope.remove(&binder.name);
        let holder = self.variable(binder, false, &others.variables());
        let general = self.part(closure, next, Some((binder, Atom::Variable(holder))));
        let mut compared = BTreeSet::<NameId>::new();
        for test in self.front(general.clone())?.into_iter().flat_map(|(_, tests)| tests) {
            if let Test::Match { left: Atom::Variable(variable), right: Atom::Name(name), .. }
            | Test::Match { left: Atom::Name(name), right: Atom::Variable(variable), .. } = test
                && variable == holder
            {
                compared.insert(name);
            }
        }
        let mut inputs = Vec::new();
        for &name in &compared {
            let next = self.locate(self.part(closure, next, Some((binder, Atom::Name(name)))))?;
            let into = record.into_iter().collect();
            inputs.push(Action::Input { channel, accepts: Accepts::Only(name), into, next });
        }
        let (accepts, next) = (Accepts::AllBut(compared.into_iter().collect()), self.locate(general)?);
        let is_read = self.locations[next].as_ref().is_some_and(|it| it.variables().contains(&holder));
        let into = record.into_iter().chain(is_read.then_some(holder)).collect();
        inputs.push(Action::Input { channel, accepts, into, next });
        Ok(inputs)
    }

    /// A variable of the current process for `binder`, other than those that are `busy`.
    fn variable(&mut self, binder: &Word, is_record: bool, busy: &BTreeSet<VariableId>) -> VariableId {
        let (process, variables) = (self.process, &mut self.network.variables);
        let fits = |(id, it): &(usize, &Variable)| {
            (it.process, &it.binder, it.is_record) == (process, &binder.name, is_record) && !busy.contains(id)
        };
        variables.iter().enumerate().find(fits).map(|(id, _)| id).unwrap_or_else(|| {
            variables.push(Variable { process, binder: binder.name.clone(), is_record });
            variables.len() - 1
        })
    }

    fn start(
        &mut self,
        given: Option<&Word>,
        closure: Closure,
        parent: Option<(usize, usize)>,
    ) -> Result<()> {
        if self.starts.len() > MAX_PROCESSES {
            return Err(self.limit(&closure, &format!("more than {MAX_PROCESSES} processes")).into());
        }
        let name: Name = match (given, self.kind(&closure)) {
            (Some(word), _) | (None, TermKind::Call { callee: word, .. }) => word.name.clone(),
            _ if parent.is_none() => "system".into(),
            _ => format!("process{}", self.starts.len()).into(),
        };
        let mut shares_name = false;
        for other in self.network.processes.iter_mut().filter(|other| other.name == name) {
            (other.shares_name, shares_name) = (true, true);
        }
        self.network.processes.push(Process { name, shares_name, parent, locations: Vec::new() });
        self.starts.push(closure);
        Ok(())
    }
}

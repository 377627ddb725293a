//! The symbolic transition graph of each sequential process: the states of rule 2, with their steps.

use std::collections::BTreeSet;

use depm_lang::{Expr, Name};
use depm_source::Span;

#[derive(Default)]
pub(crate) struct Network {
    /// The first is `system`. A process comes after the one that starts it.
    pub processes: Vec<Process>,
    /// The spelling of each free or restricted name.
    pub names: Vec<Name>,
    pub variables: Vec<Variable>,
}

pub(crate) type NameId = usize;
pub(crate) type VariableId = usize;

/// What a name in a term stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Atom {
    Name(NameId),
    Variable(VariableId),
}

/// It holds a name that an input has bound, or 0.
pub(crate) struct Variable {
    pub process: usize,
    pub binder: Name,
    /// Kept for a label: it holds the last name received, and is never forgotten.
    pub is_record: bool,
}

pub(crate) struct Process {
    pub name: Name,
    /// Whether another process had the same name, so that a label cannot use it.
    pub shares_name: bool,
    /// The process that starts this one, and the location in which it does so and then stays.
    pub parent: Option<(usize, usize)>,
    /// The first is the initial one.
    pub locations: Vec<Location>,
}

#[derive(Default)]
pub(crate) struct Location {
    /// The variables that can still be read.
    pub live: BTreeSet<VariableId>,
    pub marks: Vec<(Name, Vec<Test>)>,
    pub steps: Vec<Step>,
}

#[derive(Clone)]
pub(crate) enum Test {
    Match { left: Atom, right: Atom, equal: bool },
    Constant(Expr),
}

pub(crate) struct Step {
    pub tests: Vec<Test>,
    pub action: Action,
    pub span: Span,
}

pub(crate) enum Action {
    Random(Vec<(Expr, usize)>),
    Output { channel: Atom, message: Atom, next: usize },
    Input { channel: Atom, accepts: Accepts, into: Vec<VariableId>, next: usize },
}

/// An input that is followed by matches is split by what it receives, so that the matches need no state.
pub(crate) enum Accepts {
    Only(NameId),
    AllBut(Vec<NameId>),
}

impl Accepts {
    pub(crate) fn admits(&self, name: NameId) -> bool {
        match self {
            Self::Only(only) => *only == name,
            Self::AllBut(others) => !others.contains(&name),
        }
    }
}

//! A π-calculus file as it was written.

use depm_lang::{Expr, Name};
use depm_source::Span;

/// A name, with the place where it stands.
#[derive(Clone, Debug)]
pub(crate) struct Word {
    pub name: Name,
    pub span: Span,
}

#[derive(Default)]
pub(crate) struct File {
    pub constants: Vec<depm_lang::prism::Constant>,
    /// `system` is one of them.
    pub definitions: Vec<Definition>,
    /// Every term of every definition. A term comes after its parts.
    pub terms: Vec<Term>,
    pub labels: Vec<(Word, Condition)>,
    pub rewards: Vec<(Word, Vec<(Condition, Expr)>)>,
}

pub(crate) type TermId = usize;

pub(crate) struct Definition {
    pub word: Word,
    pub parameters: Vec<Parameter>,
    pub body: TermId,
}

pub(crate) struct Parameter {
    pub word: Word,
    /// Declared `double`; otherwise it stands for a name.
    pub is_number: bool,
}

pub(crate) struct Term {
    pub kind: TermKind,
    pub span: Span,
}

pub(crate) enum TermKind {
    Stop,
    Output { channel: Word, message: Word, next: TermId },
    Input { channel: Word, binder: Word, next: TermId },
    Random(Vec<(Expr, TermId)>),
    Match { left: Word, right: Word, equal: bool, body: TermId },
    When { condition: Expr, body: TermId },
    Choice(Vec<TermId>),
    Parallel(Vec<(Option<Word>, TermId)>),
    Restrict { binder: Word, body: TermId },
    Mark { mark: Word, body: TermId },
    Call { callee: Word, arguments: Vec<Expr> },
}

impl TermKind {
    pub(crate) fn parts(&self) -> Vec<TermId> {
        match self {
            Self::Stop | Self::Call { .. } => Vec::new(),
            Self::Output { next, .. } | Self::Input { next, .. } => vec![*next],
            Self::Match { body, .. }
            | Self::When { body, .. }
            | Self::Restrict { body, .. }
            | Self::Mark { body, .. } => vec![*body],
            Self::Random(branches) => branches.iter().map(|branch| branch.1).collect(),
            Self::Choice(summands) => summands.clone(),
            Self::Parallel(operands) => operands.iter().map(|operand| operand.1).collect(),
        }
    }

    /// The name that it binds in its parts.
    pub(crate) fn binder(&self) -> Option<&Word> {
        match self {
            Self::Input { binder, .. } | Self::Restrict { binder, .. } => Some(binder),
            _ => None,
        }
    }

    /// The names that it sends, compares or uses as a channel.
    pub(crate) fn names(&self) -> Vec<&Word> {
        match self {
            Self::Output { channel, message, .. } => vec![channel, message],
            Self::Input { channel, .. } => vec![channel],
            Self::Match { left, right, .. } => vec![left, right],
            _ => Vec::new(),
        }
    }

    /// Its probabilities or its condition.
    pub(crate) fn expressions(&self) -> Vec<&Expr> {
        match self {
            Self::Random(branches) => branches.iter().map(|branch| &branch.0).collect(),
            Self::When { condition, .. } => vec![condition],
            _ => Vec::new(),
        }
    }

    pub(crate) fn takes_a_step(&self) -> bool {
        matches!(self, Self::Output { .. } | Self::Input { .. } | Self::Random(_))
    }
}

/// What a label or a reward says about a state.
pub(crate) enum Condition {
    Always(bool),
    /// `Process@mark`, or `@mark` for any process.
    At {
        process: Option<Word>,
        mark: Word,
    },
    /// `Process.binder = name`.
    Received {
        process: Word,
        binder: Word,
        name: Word,
    },
    Label(Word),
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl Condition {
    /// Adds the process and the binder of each `Received` to `found`.
    pub(crate) fn watched(&self, found: &mut Vec<(Name, Name)>) {
        match self {
            Self::Received { process, binder, .. } => found.push((process.name.clone(), binder.name.clone())),
            Self::Not(operand) => operand.watched(found),
            Self::All(operands) | Self::Any(operands) => operands.iter().for_each(|it| it.watched(found)),
            _ => {}
        }
    }
}

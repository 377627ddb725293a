//! A PRISM model as it is written. Its `Display` is PRISM text.

use depm_source::Span;

use crate::{Command, Expr, Name};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ModelKind {
    Dtmc,
    Ctmc,
    #[default]
    Mdp,
    /// A turn-based stochastic game.
    Smg,
    /// A concurrent stochastic game.
    Csg,
}

impl ModelKind {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Dtmc => "dtmc",
            Self::Ctmc => "ctmc",
            Self::Mdp => "mdp",
            Self::Smg => "smg",
            Self::Csg => "csg",
        }
    }

    /// Whether someone chooses among the commands that are enabled.
    pub fn has_choices(self) -> bool {
        !matches!(self, Self::Dtmc | Self::Ctmc)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Model {
    pub kind: ModelKind,
    pub players: Vec<Player>,
    pub constants: Vec<Constant>,
    pub formulas: Vec<Definition>,
    pub globals: Vec<Variable>,
    pub modules: Vec<Module>,
    /// The condition of `init ... endinit`.
    pub initial_states: Option<Expr>,
    pub labels: Vec<Definition>,
    pub rewards: Vec<Rewards>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Bool,
    Int,
    Real,
}

impl Type {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Bool => "bool",
            Self::Int => "int",
            Self::Real => "double",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Constant {
    pub name: Name,
    pub ty: Type,
    /// Nothing for a constant that is left open.
    pub value: Option<Expr>,
    /// Whether a run may give another value. PRISM allows that for none.
    pub is_default: bool,
    pub span: Span,
}

impl Constant {
    pub fn new(name: impl Into<Name>, ty: Type, value: Option<Expr>) -> Self {
        Self { name: name.into(), ty, value, is_default: false, span: Span::default() }
    }
}

/// A formula or a label.
#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Name,
    pub value: Expr,
    pub span: Span,
}

impl Definition {
    pub fn new(name: impl Into<Name>, value: Expr) -> Self {
        Self { name: name.into(), value, span: Span::default() }
    }
}

#[derive(Clone, Debug)]
pub enum Domain {
    Bool,
    Range(Expr, Expr),
    /// Any 32-bit integer.
    Int,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: Name,
    pub domain: Domain,
    pub initial: Option<Expr>,
    /// In a generated model, what values stand for. Each meaning is one line, printed as a comment.
    pub legend: Vec<(i64, String)>,
    pub span: Span,
}

impl Variable {
    pub fn new(name: impl Into<Name>, domain: Domain, initial: Option<Expr>) -> Self {
        Self { name: name.into(), domain, initial, legend: Vec::new(), span: Span::default() }
    }
}

#[derive(Clone, Debug)]
pub struct Module {
    pub name: Name,
    pub variables: Vec<Variable>,
    pub commands: Vec<Command>,
    /// A module that is a renamed copy has no variables or commands of its own.
    pub renaming: Option<Renaming>,
    pub span: Span,
}

impl Module {
    pub fn new(name: impl Into<Name>, variables: Vec<Variable>, commands: Vec<Command>) -> Self {
        Self { name: name.into(), variables, commands, renaming: None, span: Span::default() }
    }
}

#[derive(Clone, Debug)]
pub struct Renaming {
    pub base: Name,
    pub pairs: Vec<Replacement>,
}

/// `old=new` in a renaming.
#[derive(Clone, Debug)]
pub struct Replacement {
    pub old: Name,
    pub new: Name,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Rewards {
    pub name: Option<Name>,
    pub items: Vec<RewardItem>,
    pub span: Span,
}

impl Rewards {
    pub fn new(name: impl Into<Name>, items: Vec<RewardItem>) -> Self {
        Self { name: Some(name.into()), items, span: Span::default() }
    }
}

#[derive(Clone, Debug)]
pub struct RewardItem {
    /// Nothing for a state reward. Else the actions in brackets: none, one, or in a game several.
    pub actions: Option<Vec<Name>>,
    pub guard: Expr,
    pub value: Expr,
}

#[derive(Clone, Debug)]
pub struct Player {
    pub name: Name,
    pub modules: Vec<Name>,
    pub actions: Vec<Name>,
    pub span: Span,
}

impl Variable {
    pub(super) fn expressions_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        let range = if let Domain::Range(low, high) = &mut self.domain { Some([low, high]) } else { None };
        range.into_iter().flatten().chain(&mut self.initial)
    }
}

impl Module {
    pub(super) fn expressions_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        let of_commands = self.commands.iter_mut().flat_map(|command| {
            let of_branches = command.branches.iter_mut().flat_map(|branch| {
                branch.weight.iter_mut().chain(branch.assignments.iter_mut().map(|it| &mut it.value))
            });
            std::iter::once(&mut command.guard).chain(of_branches)
        });
        self.variables.iter_mut().flat_map(Variable::expressions_mut).chain(of_commands)
    }
}

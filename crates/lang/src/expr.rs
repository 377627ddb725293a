//! The expression tree.

use std::sync::Arc;

use depm_source::Span;
use rug::Rational;

use crate::prism::Query;

pub type Name = Arc<str>;

/// Two expressions are equal if their trees are, wherever they stand.
#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Bool(bool),
    Int(i64),
    Real(Box<Rational>),
    Name(Name),
    /// In a failure: the names along an instance path, unless it is one plain name.
    Path(Vec<String>),
    /// In a property: a label, or the name of another property.
    Label(Name),
    /// In a property: `P`, `R`, `S`, `T` or a filter. What it holds does not count among the operands.
    Query(Box<Query>),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    /// Two or more operands. A flat list keeps a vote among thousands of channels shallow.
    Chain(ChainOp, Vec<Expr>),
    Binary(BinaryOp, Box<[Expr; 2]>),
    /// The condition, then the two alternatives.
    Conditional(Box<[Expr; 3]>),
    Call(Function, Vec<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ChainOp {
    And,
    Or,
    Add,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Implies,
    Iff,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Subtract,
    Multiply,
    Divide,
    Power,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    Min,
    Max,
    Floor,
    Ceil,
    Round,
    Pow,
    Mod,
    Log,
}

impl Function {
    pub const ALL: [Self; 8] =
        [Self::Min, Self::Max, Self::Floor, Self::Ceil, Self::Round, Self::Pow, Self::Mod, Self::Log];

    pub fn name(self) -> &'static str {
        match self {
            Self::Min => "min",
            Self::Max => "max",
            Self::Floor => "floor",
            Self::Ceil => "ceil",
            Self::Round => "round",
            Self::Pow => "pow",
            Self::Mod => "mod",
            Self::Log => "log",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|function| function.name() == name)
    }

    /// Says why the function cannot take `count` arguments, if it cannot.
    pub(crate) fn check_arity(self, count: usize) -> Result<(), String> {
        let expected = match self {
            Self::Floor | Self::Ceil | Self::Round if count != 1 => "one argument",
            Self::Pow | Self::Mod | Self::Log if count != 2 => "two arguments",
            _ => return Ok(()),
        };
        Err(format!("`{}` takes {expected}, not {count}", self.name()))
    }
}

/// How tightly an operator binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Binding {
    Conditional,
    Implies,
    Iff,
    Or,
    And,
    Not,
    Equality,
    Relation,
    Sum,
    Product,
    Power,
    Negation,
    Atom,
}

impl Binding {
    pub(crate) fn tighter(self) -> Self {
        use Binding::*;
        [Implies, Iff, Or, And, Not, Equality, Relation, Sum, Product, Power, Negation, Atom, Atom]
            [self as usize]
    }
}

impl ChainOp {
    pub(crate) fn syntax(self) -> (&'static str, Binding) {
        match self {
            Self::And => ("&", Binding::And),
            Self::Or => ("|", Binding::Or),
            Self::Add => ("+", Binding::Sum),
        }
    }
}

impl BinaryOp {
    pub(crate) fn syntax(self) -> (&'static str, Binding) {
        match self {
            Self::Implies => ("=>", Binding::Implies),
            Self::Iff => ("<=>", Binding::Iff),
            Self::Equal => ("=", Binding::Equality),
            Self::NotEqual => ("!=", Binding::Equality),
            Self::Less => ("<", Binding::Relation),
            Self::LessEqual => ("<=", Binding::Relation),
            Self::Greater => (">", Binding::Relation),
            Self::GreaterEqual => (">=", Binding::Relation),
            Self::Subtract => ("-", Binding::Sum),
            Self::Multiply => ("*", Binding::Product),
            Self::Divide => ("/", Binding::Product),
            Self::Power => ("^", Binding::Power),
        }
    }

    pub(crate) fn groups_right(self) -> bool {
        matches!(self, Self::Implies | Self::Power)
    }
}

impl From<ExprKind> for Expr {
    fn from(kind: ExprKind) -> Self {
        Self { kind, span: Span::default() }
    }
}

impl std::ops::Not for Expr {
    type Output = Self;

    fn not(self) -> Self {
        ExprKind::Not(Box::new(self)).into()
    }
}

impl Expr {
    pub fn boolean(value: bool) -> Self {
        ExprKind::Bool(value).into()
    }

    pub fn int(value: i64) -> Self {
        ExprKind::Int(value).into()
    }

    pub fn real(value: Rational) -> Self {
        ExprKind::Real(Box::new(value)).into()
    }

    pub fn name(name: impl Into<Name>) -> Self {
        ExprKind::Name(name.into()).into()
    }

    pub fn binary(op: BinaryOp, left: Self, right: Self) -> Self {
        ExprKind::Binary(op, Box::new([left, right])).into()
    }

    pub fn conditional(condition: Self, then: Self, otherwise: Self) -> Self {
        ExprKind::Conditional(Box::new([condition, then, otherwise])).into()
    }

    /// Joins any number of operands; none gives the operator's neutral value.
    pub fn chain(op: ChainOp, operands: impl IntoIterator<Item = Self>) -> Self {
        let mut operands: Vec<Self> = operands.into_iter().collect();
        match operands.len() {
            0 if op == ChainOp::Add => Self::int(0),
            0 => Self::boolean(op == ChainOp::And),
            1 => operands.remove(0),
            _ => ExprKind::Chain(op, operands).into(),
        }
    }

    /// "At least `count` of the conditions hold", in plain PRISM syntax.
    pub fn at_least(count: usize, conditions: Vec<Self>) -> Self {
        if count == 1 {
            return Self::chain(ChainOp::Or, conditions);
        }
        if count == conditions.len() {
            return Self::chain(ChainOp::And, conditions);
        }
        let indicators = conditions.into_iter().map(|it| Self::conditional(it, Self::int(1), Self::int(0)));
        Self::binary(BinaryOp::GreaterEqual, Self::chain(ChainOp::Add, indicators), Self::int(count as i64))
    }

    #[must_use]
    pub fn at(mut self, span: Span) -> Self {
        self.span = span;
        self
    }

    pub fn operands(&self) -> &[Self] {
        match &self.kind {
            ExprKind::Not(operand) | ExprKind::Negate(operand) => std::slice::from_ref(operand),
            ExprKind::Chain(_, operands) | ExprKind::Call(_, operands) => operands,
            ExprKind::Binary(_, operands) => &operands[..],
            ExprKind::Conditional(operands) => &operands[..],
            _ => &[],
        }
    }

    pub fn operands_mut(&mut self) -> &mut [Self] {
        match &mut self.kind {
            ExprKind::Not(operand) | ExprKind::Negate(operand) => std::slice::from_mut(operand),
            ExprKind::Chain(_, operands) | ExprKind::Call(_, operands) => operands,
            ExprKind::Binary(_, operands) => &mut operands[..],
            ExprKind::Conditional(operands) => &mut operands[..],
            _ => &mut [],
        }
    }

    /// Visits every name, left to right, with its place.
    pub fn for_each_name<'a>(&'a self, visit: &mut impl FnMut(&'a Name, &'a Span)) {
        if let ExprKind::Name(name) = &self.kind {
            visit(name, &self.span);
        }
        self.operands().iter().for_each(|operand| operand.for_each_name(visit));
    }

    /// Replaces each name for which `replacement` gives an expression.
    pub fn substitute(&mut self, replacement: &mut impl FnMut(&Name) -> Option<Self>) {
        if let ExprKind::Name(name) = &self.kind {
            if let Some(expr) = replacement(name) {
                self.kind = expr.kind;
            }
        } else {
            self.operands_mut().iter_mut().for_each(|operand| operand.substitute(replacement));
        }
    }
}

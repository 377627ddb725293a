//! The expression tree. In a property it holds queries, which hold expressions in turn.

use std::sync::Arc;

use depm_source::Span;
use rug::Rational;

use crate::operators::{BinaryOp, ChainOp, FilterOp, Function, Optimum};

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

#[derive(Clone, Debug, PartialEq)]
pub enum Query {
    Operator(Operator),
    Filter(Filter),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Operator {
    /// The players in `<<...>>`: names, or numbers from 1 as text. `<<*>>` gives the one name `*`.
    pub coalition: Option<Vec<Name>>,
    pub optimum: Option<Optimum>,
    /// One of `<`, `<=`, `>`, `>=` with its bound; nothing for `=?`.
    pub threshold: Option<(BinaryOp, Expr)>,
    pub measure: Measure,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Measure {
    /// With `negated`, the probability of the paths that do not satisfy `path`. That is how `G`, `W` and `R`
    /// are kept: `G a` is the negation of `true U !a`.
    Probability {
        path: Path,
        negated: bool,
    },
    LongRun(Expr),
    /// `T [ F goal ]`: the expected steps, or in a CTMC the expected time, until the goal.
    TimeUntil(Expr),
    /// `structure` is a label for `R{"name"}`, a number for `R{2}`, and nothing for the first.
    Reward {
        structure: Option<Expr>,
        accrual: Accrual,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub enum Path {
    Next(Expr),
    Until { hold: Expr, goal: Expr, window: Window },
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Window {
    pub from: Option<Limit>,
    pub to: Option<Limit>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Limit {
    pub time: Expr,
    pub strict: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Accrual {
    /// `F goal`
    Until(Expr),
    /// `Fc goal`, in a game: a path that misses the goal counts with all that it earns.
    UntilOrTotal(Expr),
    /// `F0 goal`, in a game: a path that misses the goal counts as zero.
    UntilOrZero(Expr),
    /// `C<=t`
    Cumulative(Expr),
    /// `C`
    Total,
    /// `I=t`
    Instant(Expr),
    /// `S`
    LongRun,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Filter {
    pub op: FilterOp,
    pub property: Expr,
    pub states: Expr,
}

/// The expressions directly inside a query, borrowed in either way.
macro_rules! expressions {
    ($query:expr, $($borrow:tt)+) => {
        match $query {
            Query::Filter(Filter { property, states, .. }) => vec![property, states],
            Query::Operator(Operator { threshold, measure, .. }) => {
                let mut all = match measure {
                    Measure::LongRun(it)
                    | Measure::TimeUntil(it)
                    | Measure::Probability { path: Path::Next(it), .. } => vec![it],
                    Measure::Probability { path: Path::Until { hold, goal, window: Window { from, to } }, .. } => {
                        let times = from.into_iter().chain(to).map(|limit| $($borrow)+ limit.time);
                        [hold, goal].into_iter().chain(times).collect()
                    }
                    Measure::Reward { structure, accrual } => {
                        let inner = match accrual {
                            Accrual::Total | Accrual::LongRun => None,
                            Accrual::Until(it)
                            | Accrual::UntilOrTotal(it)
                            | Accrual::UntilOrZero(it)
                            | Accrual::Cumulative(it)
                            | Accrual::Instant(it) => Some(it),
                        };
                        let number = structure.into_iter().filter(|it| !matches!(it.kind, ExprKind::Label(_)));
                        number.chain(inner).collect()
                    }
                };
                all.extend(threshold.into_iter().map(|(_, bound)| bound));
                all
            }
        }
    };
}

impl Query {
    pub fn expressions(&self) -> Vec<&Expr> {
        expressions!(self, &)
    }

    pub fn expressions_mut(&mut self) -> Vec<&mut Expr> {
        expressions!(self, &mut)
    }
}

//! Properties: expressions that may hold the operators `P`, `R`, `S`, `T` and `filter`.

use depm_source::Span;

use super::{Constant, Definition};
use crate::{BinaryOp, Expr, ExprKind, Name};

/// The content of a properties file.
#[derive(Clone, Debug, Default)]
pub struct Properties {
    pub constants: Vec<Constant>,
    pub formulas: Vec<Definition>,
    pub labels: Vec<Definition>,
    pub list: Vec<Property>,
}

impl Properties {
    pub fn append(&mut self, other: Self) {
        self.constants.extend(other.constants);
        self.formulas.extend(other.formulas);
        self.labels.extend(other.labels);
        self.list.extend(other.list);
    }
}

#[derive(Clone, Debug)]
pub struct Property {
    pub name: Option<Name>,
    pub value: Expr,
    pub span: Span,
}

impl Property {
    /// As it was written, on one line and without its name.
    pub fn text(&self) -> String {
        let lines = self.span.text().lines().map(|line| line.split("//").next().unwrap_or_default().trim());
        lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(" ")
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Query {
    Operator(Operator),
    Filter(Filter),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Optimum {
    Min,
    Max,
}

impl Optimum {
    #[must_use]
    pub fn opposite(self) -> Self {
        if self == Self::Min { Self::Max } else { Self::Min }
    }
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FilterOp {
    Min,
    Max,
    ArgMin,
    ArgMax,
    Count,
    Sum,
    Average,
    First,
    Range,
    ForAll,
    Exists,
    State,
    Print,
    PrintAll,
}

impl FilterOp {
    pub(super) const NAMES: [(&str, Self); 17] = [
        ("min", Self::Min),
        ("max", Self::Max),
        ("argmin", Self::ArgMin),
        ("argmax", Self::ArgMax),
        ("count", Self::Count),
        ("sum", Self::Sum),
        ("+", Self::Sum),
        ("avg", Self::Average),
        ("first", Self::First),
        ("range", Self::Range),
        ("forall", Self::ForAll),
        ("&", Self::ForAll),
        ("exists", Self::Exists),
        ("|", Self::Exists),
        ("state", Self::State),
        ("print", Self::Print),
        ("printall", Self::PrintAll),
    ];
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

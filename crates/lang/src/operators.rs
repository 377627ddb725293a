//! The operators, functions and filters, with their spellings.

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
    pub(crate) const NAMES: [(&str, Self); 17] = [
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

//! The typed model: levels of elements and data, joined by control flow and data flow.

use std::fmt;
use std::sync::{Arc, LazyLock};

use depm_lang::{Command, Expr, Name};
use depm_num::Duration;
use depm_source::Span;
use rug::Rational;

/// The variable that names the next element.
pub const CONTROL: &str = "cf";
/// The value of [`CONTROL`] once no element is left to run.
pub const STOP: &str = "stop";

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            pub fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

index_type!(
    /// An index into [`Depm::levels`].
    LevelId
);
index_type!(
    /// An index into [`Level::elements`].
    ElementId
);
index_type!(
    /// An index into [`Level::data`].
    DatumId
);

/// Level 0 is the top. Every other level is the sub-model of exactly one element.
#[derive(Clone, Debug, Default)]
pub struct Depm {
    pub levels: Vec<Level>,
}

/// One `<model>`. Names are local to it; a host and its sub-model share the data that have the same name.
#[derive(Clone, Debug, Default)]
pub struct Level {
    /// A title, which has no effect on results.
    pub title: Option<String>,
    pub initial: ElementId,
    pub elements: Vec<Element>,
    pub data: Vec<Datum>,
    pub failures: Vec<Failure>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Element {
    pub name: Name,
    /// Seconds for each repetition. A compound element takes its sub-model's time instead.
    pub time: Rational,
    pub repetitions: u64,
    pub sub_model: Option<LevelId>,
    pub inputs: Vec<DatumId>,
    pub outputs: Vec<DatumId>,
    pub successors: Vec<ElementId>,
    /// The `cfc` commands. With none, each successor is equally likely.
    pub control: Vec<Command>,
    /// The `epc` commands as written; see [`Level::effective_propagation`].
    pub propagation: Vec<Command>,
    pub span: Span,
}

/// One of the values that a datum can take.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Name(Name),
    Int(i64),
}

#[derive(Clone, Debug)]
pub struct Datum {
    pub name: Name,
    pub values: Arc<[Literal]>,
    /// An index into `values`.
    pub initial: usize,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub name: String,
    pub condition: Expr,
    pub max_probability: Option<Rational>,
    pub mission_time: Option<Duration>,
    pub span: Span,
}

impl Depm {
    pub fn top(&self) -> &Level {
        &self.levels[0]
    }

    pub fn level(&self, id: LevelId) -> &Level {
        &self.levels[id.index()]
    }

    /// For each level, the element whose sub-model it is.
    pub fn hosts(&self) -> Vec<Option<&Element>> {
        let mut hosts = vec![None; self.levels.len()];
        for element in self.levels.iter().flat_map(|level| &level.elements) {
            if let Some(sub_model) = element.sub_model {
                hosts[sub_model.index()] = Some(element);
            }
        }
        hosts
    }

    /// Each level with its host, followed by all that it contains.
    pub fn depth_first(&self) -> Vec<(Option<&Element>, &Level)> {
        let (mut order, mut open) = (Vec::new(), vec![(None, self.top())]);
        while let Some((host, level)) = open.pop() {
            order.push((host, level));
            open.extend(
                level.elements.iter().rev().filter_map(|it| Some((Some(it), self.level(it.sub_model?)))),
            );
        }
        order
    }
}

impl Level {
    pub fn element(&self, id: ElementId) -> &Element {
        &self.elements[id.index()]
    }

    pub fn datum(&self, id: DatumId) -> &Datum {
        &self.data[id.index()]
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.elements.iter().map(|element| &*element.name).chain(self.data.iter().map(|datum| &*datum.name))
    }
}

impl Element {
    /// An element that runs once, takes no time and is joined to nothing.
    pub fn new(name: Name) -> Self {
        Self {
            name,
            time: Rational::new(),
            repetitions: 1,
            sub_model: None,
            inputs: Vec::new(),
            outputs: Vec::new(),
            successors: Vec::new(),
            control: Vec::new(),
            propagation: Vec::new(),
            span: Span::default(),
        }
    }
}

static OK_OR_ERROR: LazyLock<Arc<[Literal]>> =
    LazyLock::new(|| ["ok", "error"].map(|name| Literal::Name(name.into())).into());

impl Datum {
    /// A datum that is `ok` or `error`, and starts `ok`.
    pub fn new(name: Name) -> Self {
        Self { name, values: OK_OR_ERROR.clone(), initial: 0, span: Span::default() }
    }

    pub fn has_default_values(&self) -> bool {
        self.values == *OK_OR_ERROR
    }

    pub fn initial_value(&self) -> &Literal {
        &self.values[self.initial]
    }

    /// The values for a person to read; a long list is shortened.
    pub fn listed_values(&self) -> String {
        let join = |values: &[Literal]| values.iter().map(Literal::to_string).collect::<Vec<_>>().join(", ");
        match &self.values[..] {
            [first @ .., last] if first.len() >= 12 => format!("{}, ..., {last}", join(&first[..4])),
            values => join(values),
        }
    }

    /// The index of the first value that is not the initial one, if there is such a value.
    pub fn disturbed(&self) -> usize {
        usize::from(self.initial == 0 && self.values.len() > 1)
    }
}

impl Failure {
    pub fn new(name: impl Into<String>, condition: Expr) -> Self {
        let span = condition.span.clone();
        Self { name: name.into(), condition, max_probability: None, mission_time: None, span }
    }
}

impl Literal {
    pub fn name(&self) -> Option<&str> {
        if let Self::Name(name) = self { Some(name) } else { None }
    }

    pub fn to_expr(&self) -> Expr {
        match self {
            Self::Name(name) => Expr::name(name.clone()),
            Self::Int(value) => Expr::int(*value),
        }
    }
}

impl fmt::Display for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => f.write_str(name),
            Self::Int(value) => value.fmt(f),
        }
    }
}

/// An element of any level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ElementRef {
    pub level: LevelId,
    pub element: ElementId,
}

impl ElementRef {
    pub fn of(self, depm: &Depm) -> &Element {
        depm.level(self.level).element(self.element)
    }
}

impl Depm {
    /// Every element, level by level.
    pub fn element_refs(&self) -> impl Iterator<Item = ElementRef> {
        self.levels.iter().enumerate().flat_map(|(id, level)| {
            (0..level.elements.len())
                .map(move |at| ElementRef { level: LevelId::new(id), element: ElementId::new(at) })
        })
    }
}

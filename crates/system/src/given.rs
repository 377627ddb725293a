//! The values that a part, port, flow or failure was given, each with where it came from.

use std::cmp::Ordering;
use std::sync::Arc;

use depm_source::Span;

use crate::attributes::ALL;
use crate::schema::{Attribute, Spec};
use crate::value::{Value, ValueType};

/// A value with where it came from. The instances of a block share it.
#[derive(Clone, Debug)]
pub struct Given {
    pub attribute: &'static Spec,
    pub value: Value,
    pub origin: Origin,
    pub span: Span,
}

impl Given {
    pub fn new<T: ValueType>(
        attribute: &'static Attribute<T>,
        value: T,
        origin: Origin,
        span: Span,
    ) -> Arc<Self> {
        Arc::new(Self { attribute, value: value.into_value(), origin, span })
    }

    pub(crate) fn with_count(&self, count: usize) -> Arc<Self> {
        Arc::new(Self { value: Value::Count(count), ..self.clone() })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    /// A stereotype on the named block: the part's type, or a general of it.
    Block(String),
    /// A stereotype on the part property.
    Part,
    Port,
    /// A `Flow`; for a part, one that leaves it.
    Flow,
    Failure,
    AnalysisFile,
    /// A row of the parts table, counted from 1, with its sheet and its file if there are several.
    Table {
        row: usize,
        sheet: Option<Arc<str>>,
    },
}

impl Origin {
    /// Tells a row from those of the other tables.
    pub(crate) fn name_file(&mut self, path: &str) {
        let file = path.rsplit(std::path::is_separator).next().unwrap_or(path);
        if let Self::Table { sheet, .. } = self {
            *sheet =
                Some(sheet.as_ref().map_or_else(|| file.into(), |sheet| format!("{sheet} in {file}").into()));
        }
    }
}

impl std::fmt::Display for Origin {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Block(name) => write!(f, "block {name}"),
            Self::Part => f.write_str("part"),
            Self::Port => f.write_str("port"),
            Self::Flow => f.write_str("flow"),
            Self::Failure => f.write_str("failure"),
            Self::AnalysisFile => f.write_str("analysis file"),
            Self::Table { row, sheet: None } => write!(f, "table row {row}"),
            Self::Table { row, sheet: Some(sheet) } => write!(f, "table row {row} of {sheet}"),
        }
    }
}

/// At most one value for each attribute. It takes one word however many attributes there are, and clones
/// share their values until one is changed.
#[derive(Clone, Debug, Default)]
pub struct Values(Option<Arc<Vec<Arc<Given>>>>);

impl Values {
    pub fn get<T: ValueType>(&self, attribute: &Attribute<T>) -> Option<&T> {
        T::of(&self.given(attribute)?.value)
    }

    pub fn with_span<T: ValueType>(&self, attribute: &Attribute<T>) -> Option<(&T, &Span)> {
        let given = self.given(attribute)?;
        Some((T::of(&given.value)?, &given.span))
    }

    #[inline]
    pub fn given(&self, attribute: &Spec) -> Option<&Arc<Given>> {
        self.iter().find(|given| std::ptr::eq(given.attribute, attribute))
    }

    pub fn has(&self, attribute: &Spec) -> bool {
        self.given(attribute).is_some()
    }

    pub fn is_empty(&self) -> bool {
        self.iter().next().is_none()
    }

    /// Replaces any value of the same attribute.
    pub fn set(&mut self, given: Arc<Given>) {
        let all = Arc::make_mut(self.0.get_or_insert_default());
        all.retain(|other| other.attribute != given.attribute);
        all.push(given);
    }

    /// Keeps any value of the same attribute.
    pub fn fill(&mut self, given: &Arc<Given>) {
        if !self.has(given.attribute) {
            self.set(Arc::clone(given));
        }
    }

    /// These values, and the `others` where there are none.
    #[must_use]
    pub fn or(mut self, others: &Self) -> Self {
        if self.is_empty() {
            return others.clone();
        }
        others.iter().for_each(|given| self.fill(given));
        self
    }

    pub(crate) fn remove(&mut self, attribute: &Spec) -> Option<Arc<Given>> {
        let index = self.iter().position(|given| given.attribute == attribute)?;
        Some(Arc::make_mut(self.0.as_mut()?).remove(index))
    }

    /// In no particular order.
    #[inline]
    pub(crate) fn iter(&self) -> std::slice::Iter<'_, Arc<Given>> {
        self.0.as_deref().map_or(&[][..], Vec::as_slice).iter()
    }

    /// An order that goes by the values alone, and so not by the order in a file.
    pub(crate) fn compare(&self, other: &Self) -> Ordering {
        let [own, others] =
            [self, other].map(|values| ALL.iter().map(|spec| values.given(spec).map(|given| &given.value)));
        own.cmp(others)
    }
}

impl FromIterator<Arc<Given>> for Values {
    fn from_iter<I: IntoIterator<Item = Arc<Given>>>(all: I) -> Self {
        let mut values = Self::default();
        all.into_iter().for_each(|given| values.set(given));
        values
    }
}

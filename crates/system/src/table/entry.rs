//! What one row says.

use rug::Rational;

use super::lines::Line;
use super::sheet::Cell;
use crate::attributes::{FAILURE_RATE, GROUP, REQUIRED};
use crate::given::Origin;
use crate::schema::Spec;
use crate::value::{Value, ValueType};

pub(super) struct Entry<'a> {
    pub line: Line<'a>,
    pub origin: Origin,
    /// At most one for each attribute.
    pub values: Vec<Filled<'a>>,
    pub quantity: Option<(usize, &'a Cell)>,
    /// The mode's share of the part's rate.
    pub ratio: Option<(Rational, &'a Cell)>,
    /// Its rate is that of all its parts together, and it does not say how many they are.
    pub is_undivided: bool,
}

/// A cell that gives a value.
#[derive(Clone)]
pub(super) struct Filled<'a> {
    pub attribute: &'static Spec,
    pub value: Value,
    pub cell: &'a Cell,
}

impl<'a> Entry<'a> {
    pub(super) fn key(&self) -> &'a Cell {
        self.line.key
    }

    pub(super) fn filled(&self, attribute: &Spec) -> Option<&Filled<'a>> {
        self.values.iter().find(|filled| filled.attribute == attribute)
    }

    pub(super) fn rate(&self) -> Option<(&Rational, &'a Cell)> {
        let filled = self.filled(&FAILURE_RATE)?;
        Some((Rational::of(&filled.value)?, filled.cell))
    }

    /// For a row that lists several parts: its `required` is of them together.
    pub(super) fn make_group(&mut self) {
        if self.filled(&REQUIRED).is_some() && self.filled(&GROUP).is_none() {
            let cell = self.key();
            self.values.push(Filled { attribute: &GROUP, value: Value::Name(cell.text.clone()), cell });
        }
    }

    pub(super) fn set_rate(&mut self, rate: Option<(Rational, &'a Cell)>) {
        self.values.retain(|filled| *filled.attribute != *FAILURE_RATE);
        self.values.extend(rate.map(|(fit, cell)| Filled {
            attribute: &FAILURE_RATE,
            value: Value::Number(fit),
            cell,
        }));
    }
}

/// Whether two numbers differ by at most one part in `parts` of the first.
pub(super) fn is_near(a: &Rational, b: &Rational, parts: u64) -> bool {
    (a.clone() - b).abs() * parts <= *a
}

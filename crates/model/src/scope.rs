//! What the names of one level stand for.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{CONTROL, DatumId, ElementId, Level, Literal, STOP};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Meaning {
    Datum(DatumId),
    /// A value name, with its integer.
    Value(i64),
    /// A value of `cf`; its integer is its index.
    Element(ElementId),
    /// `cf` itself.
    Control,
    /// The last value of `cf`; its integer is the number of elements.
    Stop,
}

pub struct Scope<'a> {
    values: FxHashMap<&'a str, i64>,
    others: FxHashMap<&'a str, Meaning>,
    hides_a_value: bool,
}

impl<'a> Scope<'a> {
    pub fn new(level: &'a Level) -> Self {
        let elements = level.elements.iter().enumerate();
        let elements = elements.map(|(index, it)| (&*it.name, Meaning::Element(ElementId::new(index))));
        let data = level.data.iter().enumerate();
        let data = data.map(|(index, it)| (&*it.name, Meaning::Datum(DatumId::new(index))));
        let fixed = [(CONTROL, Meaning::Control), (STOP, Meaning::Stop)];
        let (values, others): (_, FxHashMap<_, _>) =
            (level.value_numbers(), elements.chain(data).chain(fixed).collect());
        let hides_a_value = values.keys().any(|name| others.contains_key(name));
        Self { values, others, hides_a_value }
    }

    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        // The few values are tried first, as a look among very many others misses the cache.
        match self.values.get(name).copied().map(Meaning::Value) {
            Some(value) if !self.hides_a_value => Some(value),
            value => self.others.get(name).copied().or(value),
        }
    }

    /// The integer of a value that one of the level's data lists.
    pub fn number(&self, literal: &Literal) -> i64 {
        match literal {
            Literal::Name(name) => self.values[&**name],
            Literal::Int(value) => *value,
        }
    }
}

impl Level {
    /// In reverse sorted order, value names take the smallest numbers that no datum lists.
    pub fn value_numbers(&self) -> FxHashMap<&str, i64> {
        let (mut names, mut listed) = (BTreeSet::new(), FxHashSet::default());
        let runs = self.data.chunk_by(|a, b| Arc::ptr_eq(&a.values, &b.values));
        for literal in runs.flat_map(|run| run[0].values.iter()) {
            match literal {
                Literal::Name(name) => names.insert(&**name),
                Literal::Int(value) => listed.insert(*value),
            };
        }
        names.into_iter().rev().zip((0..).filter(|number| !listed.contains(number))).collect()
    }
}

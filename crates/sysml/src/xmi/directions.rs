//! Which ways a port lets a flow pass, by its own word or by the flow properties and nested ports of its type.

use depm_source::{Diagnostics, Result};
use depm_system::definitions::Direction;
use rustc_hash::FxHashMap;

use super::classifiers::Classifiers;
use super::index::Id;
use super::limits::NESTED_PORTS;
use super::meaning::Meaning;
use super::types;

pub(crate) struct Directions<'a> {
    classifiers: &'a Classifiers<'a>,
    /// None for a type that says nothing of its flows.
    of_types: FxHashMap<Id, Option<Direction>>,
    pub warnings: Diagnostics,
}

impl<'a> Directions<'a> {
    pub(crate) fn new(classifiers: &'a Classifiers<'a>) -> Self {
        Self { classifiers, of_types: FxHashMap::default(), warnings: Diagnostics::new() }
    }

    pub(crate) fn of_port(&mut self, port: Id) -> Result<Direction> {
        self.of_nested(&[port])
    }

    /// The direction of the last of `ports`, each of which lies within the one before, seen from outside the first.
    pub(crate) fn of_nested(&mut self, ports: &[Id]) -> Result<Direction> {
        let mut direction = None;
        for &port in ports.iter().rev() {
            // What an inner port leaves open, the port around it may settle.
            direction = match direction {
                None => self.at_depth(port, 0)?,
                Some(Direction::Both) => self.stated(port).or(direction),
                Some(inner) => Some(self.conjugated(port, inner)),
            };
        }
        Ok(direction.unwrap_or_default())
    }

    fn at_depth(&mut self, port: Id, depth: usize) -> Result<Option<Direction>> {
        if let Some(direction) = self.stated(port) {
            return Ok(Some(direction));
        }
        let model = self.classifiers.model;
        let of_type = match model.xmi.targets(types::typed(model, port)?, "type").next() {
            Some(kind) => self.of_type(kind, depth)?,
            None => None,
        };
        let is_inout = || model.stereotypes.has(port, Meaning::FlowPort).then_some(Direction::Both);
        Ok(of_type.map(|direction| self.conjugated(port, direction)).or_else(is_inout))
    }

    fn of_type(&mut self, kind: Id, depth: usize) -> Result<Option<Direction>> {
        if let Some(&known) = self.of_types.get(&kind) {
            return Ok(known);
        }
        let (model, xmi) = (self.classifiers.model, &self.classifiers.model.xmi);
        NESTED_PORTS.check(depth, || xmi.span(kind))?;
        // A type that is nested in itself meets this value.
        self.of_types.insert(kind, Some(Direction::Both));
        let classifier = self.classifiers.get(kind)?;
        let (ports, mut told, mut silent) = (&classifier.members.ports, Vec::new(), None);
        for port in ports {
            match self.at_depth(port.id, depth + 1)? {
                Some(direction) => told.push(direction),
                None => silent = Some(port),
            }
        }
        let mut direction = (!told.is_empty()).then(|| Direction::of_all(told));
        if let Some(port) = silent.filter(|_| direction.is_some_and(|it| it != Direction::Both)) {
            if ports.iter().any(|port| model.stereotypes.has(port.id, Meaning::FlowProperty)) {
                let message = format!(
                    "the nested port `{}.{}` has no direction, and takes that of the flow properties beside it",
                    classifier.name, port.name
                );
                let fix = "if something comes back through it, give it a type with that flow property";
                self.warnings.push(xmi.warning(port.id, "nested port without a direction", message, fix));
            } else {
                direction = Some(Direction::Both);
            }
        }
        self.of_types.insert(kind, direction);
        Ok(direction)
    }

    /// That of a flow property, or of a flow port that has only one.
    fn stated(&self, port: Id) -> Option<Direction> {
        let model = self.classifiers.model;
        let written = |meaning| {
            let direction = model.xmi.value(model.stereotypes.on(port, meaning).next()?.id, "direction");
            let is = |word| direction.is_some_and(|it| it.eq_ignore_ascii_case(word));
            Some(match (is("in"), is("out")) {
                (true, _) => Direction::In,
                (_, true) => Direction::Out,
                _ => Direction::Both,
            })
        };
        written(Meaning::FlowPort)
            .filter(|&it| it != Direction::Both)
            .or_else(|| written(Meaning::FlowProperty))
    }

    fn conjugated(&self, port: Id, direction: Direction) -> Direction {
        let model = self.classifiers.model;
        let applications = model.stereotypes.on(port, Meaning::FlowPort).map(|application| application.id);
        let is_conjugated = applications.chain([port]).any(|id| model.xmi.is_true(id, "isConjugated"));
        if is_conjugated { direction.reversed() } else { direction }
    }
}

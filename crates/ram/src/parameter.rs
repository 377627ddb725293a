//! The parameters that a kind of study declares, and the values that a study gives them.

use std::collections::{BTreeMap, BTreeSet};

use depm_source::toml::{Entry, Node, unknown_name};
use depm_source::{Diagnostic, Diagnostics, Result, Span, closest};
use rug::Rational;

use crate::quantity::{Quantity, input_text};

#[derive(Debug)]
pub(crate) struct Parameter {
    /// A `*` between dots stands for a name of the user's choice.
    pub name: &'static str,
    pub shape: Shape,
    pub fallback: Fallback,
    pub about: &'static str,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    Number(Quantity),
    Numbers(Quantity),
    /// Pairs of latitude and longitude.
    Points,
    Text,
    Choice(&'static [&'static str]),
}

/// What holds when a study gives no value.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fallback {
    Required,
    Optional,
    Default(&'static str),
    SameAs(&'static str),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Number(Rational),
    Numbers(Vec<Rational>),
    Points(std::sync::Arc<[[Rational; 2]]>),
    Text(String),
}

pub(crate) const LATITUDE: Quantity = Quantity::Angle(-90, 90);
pub(crate) const LONGITUDE: Quantity = Quantity::Angle(-180, 360);

impl Parameter {
    pub(crate) const fn new(
        name: &'static str,
        shape: Shape,
        fallback: Fallback,
        about: &'static str,
    ) -> Self {
        Self { name, shape, fallback, about }
    }

    pub(crate) const fn number(
        name: &'static str,
        of: Quantity,
        fallback: Fallback,
        about: &'static str,
    ) -> Self {
        Self::new(name, Shape::Number(of), fallback, about)
    }

    /// The name, with the user's own word from `typed` in place of a `*`.
    fn name_like(&self, typed: &str) -> String {
        let mut typed = typed.split('.');
        let part = |part| typed.next().filter(|_| part == "*").unwrap_or(part);
        self.name.split('.').map(part).collect::<Vec<_>>().join(".")
    }

    fn read(&self, name: &str, node: &Node) -> Result<Value> {
        Ok(match self.shape {
            Shape::Number(quantity) => Value::Number(quantity.read(name, node)?),
            Shape::Numbers(quantity) => Value::Numbers(quantity.read_all(name, node, 100_000)?),
            Shape::Points => Value::Points(node.items().iter().map(read_point).collect::<Result<_>>()?),
            Shape::Text => Value::Text(node.text(name)?.into()),
            Shape::Choice(choices) => match node.text(name)? {
                text if choices.contains(&text) => Value::Text(text.into()),
                text => {
                    return Err(
                        unknown_name(&format!("choice for `{name}`"), text, &node.span, choices).into()
                    );
                }
            },
        })
    }

    fn example(&self) -> &'static str {
        match self.shape {
            Shape::Number(quantity) => quantity.example(),
            Shape::Numbers(_) | Shape::Points => "[...]",
            Shape::Text | Shape::Choice(_) => "\"...\"",
        }
    }
}

fn read_point(node: &Node) -> Result<[Rational; 2]> {
    let [latitude, longitude] = node.items() else {
        let error = node.error("a point is a pair of latitude and longitude, in degrees");
        return Err(error.with_hint("write a list of pairs, as in [[39.9, 116.4], [-33.9, 18.4]]").into());
    };
    let degrees = |quantity: Quantity, name, node: &Node| match depm_num::parse_decimal(node.text(name)?) {
        Ok(number) => quantity.checked(name, node, number),
        Err(_) => quantity.read(name, node),
    };
    Ok([degrees(LATITUDE, "latitude", latitude)?, degrees(LONGITUDE, "longitude", longitude)?])
}

/// A parameter as a result lists it.
#[derive(Clone, Debug)]
pub struct ParameterValue {
    pub name: String,
    pub value: String,
    pub unit: &'static str,
    pub about: &'static str,
    /// Whether the study left it to its default.
    pub is_default: bool,
}

/// A value for each parameter of a kind. The getters panic on a name that the kind does not declare.
#[derive(Clone, Debug)]
pub(crate) struct Values {
    declared: Vec<&'static Parameter>,
    given: BTreeMap<String, (Value, Span)>,
    /// Where a missing parameter belongs.
    home: Span,
}

impl Values {
    pub(crate) fn new(declared: Vec<&'static Parameter>, home: Span) -> Self {
        Self { declared, given: BTreeMap::new(), home }
    }

    fn find(&self, name: &str) -> Option<&'static Parameter> {
        self.declared.iter().copied().find(|parameter| parameter.name_like(name) == name)
    }

    fn lookup(&self, name: &str, span: &Span) -> Result<&'static Parameter> {
        self.find(name).ok_or_else(|| {
            let known: Vec<_> = self.declared.iter().map(|parameter| parameter.name_like(name)).collect();
            unknown_name("parameter of this kind of study", name, span, &known).into()
        })
    }

    /// The quantity of a parameter that a sweep or a question varies.
    pub(crate) fn variable(&self, name: &str, span: &Span) -> Result<Quantity> {
        match self.lookup(name, span)?.shape {
            Shape::Number(quantity) => Ok(quantity),
            _ => Err(Diagnostic::error(format!("`{name}` is not a number, so it cannot be varied"))
                .at(span)
                .into()),
        }
    }

    /// Reads one value of a parameter without setting it.
    pub(crate) fn read(&self, name: &str, name_span: &Span, node: &Node) -> Result<Value> {
        self.lookup(name, name_span)?.read(name, node)
    }

    pub(crate) fn assign(&mut self, entries: &[Entry]) -> Result<()> {
        let mut errors = Diagnostics::new();
        for entry in entries {
            if let Some(value) = errors.keep(self.read(&entry.key, &entry.key_span, &entry.node)) {
                self.set(&entry.key, value, &entry.node.span);
            }
        }
        errors.take_errors()
    }

    /// A value replaces a table of the same name, and the other way round.
    pub(crate) fn set(&mut self, name: &str, value: Value, span: &Span) {
        self.given.retain(|other, _| !is_within(other, name) && !is_within(name, other));
        self.given.insert(name.into(), (value, span.clone()));
    }

    pub(crate) fn check_complete(&self) -> Result<()> {
        let mut errors = Diagnostics::new();
        for parameter in self.declared.iter().filter(|it| matches!(it.fallback, Fallback::Required)) {
            for name in self.names_of(parameter).into_iter().filter(|name| !self.is_given(name)) {
                let (group, key) = name.rsplit_once('.').unwrap_or(("", &name));
                // What a table requires is required only where the table is there at all.
                if group.is_empty() || !self.members(group).is_empty() {
                    let message = format!("the parameter `{name}` is missing: {}", parameter.about);
                    let error = if group.is_empty() {
                        Diagnostic::error(message).at(&self.home)
                    } else {
                        self.error(group, message)
                    };
                    errors.push(error.with_hint(format!("add it, as in {key} = {}", parameter.example())));
                }
            }
        }
        errors.take_errors()
    }

    fn names_of(&self, parameter: &Parameter) -> Vec<String> {
        match parameter.name.split_once(".*") {
            Some((table, rest)) => {
                self.members(table).iter().map(|it| format!("{table}.{it}{rest}")).collect()
            }
            None => vec![parameter.name.into()],
        }
    }

    /// The names that the user chose within a table.
    pub(crate) fn members(&self, table: &str) -> BTreeSet<&str> {
        let within = self.given.keys().filter(|name| is_within(name, table));
        within.filter_map(|name| name[table.len() + 1..].split('.').next()).collect()
    }

    /// Whether the study gives this parameter, or any within a table of this name.
    pub(crate) fn is_given(&self, name: &str) -> bool {
        self.given.keys().any(|given| given == name || is_within(given, name))
    }

    pub(crate) fn get(&self, name: &str) -> Option<Value> {
        if let Some((value, _)) = self.given.get(name) {
            return Some(value.clone());
        }
        let parameter = self.find(name).expect("a kind reads only the parameters that it declares");
        match (parameter.fallback, parameter.shape) {
            (Fallback::SameAs(other), _) => self.get(other),
            (Fallback::Default(text), Shape::Number(quantity)) => {
                quantity.parse(text).ok().map(Value::Number)
            }
            (Fallback::Default(text), _) => Some(Value::Text(text.into())),
            (Fallback::Required | Fallback::Optional, _) => None,
        }
    }

    pub(crate) fn optional_number(&self, name: &str) -> Option<Rational> {
        if let Value::Number(number) = self.get(name)? { Some(number) } else { None }
    }

    pub(crate) fn number(&self, name: &str) -> Rational {
        self.optional_number(name).expect("a checked study has every number that its kind needs")
    }

    pub(crate) fn count(&self, name: &str) -> usize {
        self.number(name).numer().to_usize().expect("a count is within its declared range")
    }

    pub(crate) fn text(&self, name: &str) -> Option<String> {
        if let Value::Text(text) = self.get(name)? { Some(text) } else { None }
    }

    /// Where a parameter, or a table of them, is given.
    pub(crate) fn span(&self, name: &str) -> &Span {
        let mut given = self.given.iter().filter(|(given, _)| *given == name || is_within(given, name));
        given.next().map_or(&self.home, |(_, (_, span))| span)
    }

    pub(crate) fn error(&self, name: &str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(self.span(name))
    }

    pub(crate) fn at_most(&self, name: &str, limit: &str) -> Result<()> {
        let (value, most) = (self.number(name), self.number(limit));
        if value <= most {
            return Ok(());
        }
        let message = format!("`{name}` ({value}) is more than `{limit}` ({most})");
        Err(self.error(name, message).with_hint(format!("lower `{name}` or raise `{limit}`")).into())
    }

    /// A parameter that is almost called `name`, to tell a user who put it in the wrong table.
    pub(crate) fn resembling(&self, name: &str) -> Option<String> {
        closest(name, self.declared.iter().filter_map(|parameter| parameter.name.split('.').next()))
    }

    pub(crate) fn setting(&self, name: &str) -> Option<ParameterValue> {
        let parameter = self.find(name)?;
        let mut unit = if let Shape::Number(quantity) = parameter.shape { quantity.unit() } else { "" };
        let value = match self.get(name)? {
            // A minute has no finite decimal in hours.
            Value::Number(hours) if unit == "h" && depm_num::decimal_text(&hours).is_none() => {
                unit = "s";
                input_text(&(hours * 3600u32))
            }
            Value::Number(number) => input_text(&number),
            Value::Numbers(numbers) => numbers.iter().map(input_text).collect::<Vec<_>>().join(", "),
            Value::Points(points) => format!("{} listed", points.len()),
            Value::Text(text) => text,
        };
        Some(ParameterValue {
            name: name.into(),
            value,
            unit,
            about: parameter.about,
            is_default: !self.is_given(name),
        })
    }

    /// Every value in force, in the order of declaration.
    pub(crate) fn settings(&self) -> Vec<ParameterValue> {
        let names = self.declared.iter().flat_map(|parameter| self.names_of(parameter));
        names.filter_map(|name| self.setting(&name)).collect()
    }
}

fn is_within(name: &str, table: &str) -> bool {
    name.strip_prefix(table).is_some_and(|rest| rest.starts_with('.'))
}

//! How a sweep or a question departs from the study's own values.

use depm_source::toml::Fields;
use depm_source::{Diagnostics, Result, Span};
use rug::Rational;

use crate::parameter::{ParameterValue, Value, Values};
use crate::quantity::Quantity;

/// A parameter that a sweep or a question varies.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub quantity: Quantity,
    pub(crate) span: Span,
}

impl Variable {
    pub(crate) fn new(values: &Values, name: &str, span: &Span) -> Result<Self> {
        Ok(Self { name: name.into(), quantity: values.variable(name, span)?, span: span.clone() })
    }

    pub(crate) fn set(&self, values: &Values, number: &Rational) -> Values {
        let mut values = values.clone();
        values.set(&self.name, Value::Number(number.clone()), &self.span);
        values
    }

    /// `name = value unit`.
    pub fn at(&self, number: &Rational) -> String {
        format!("{} = {}", self.name, self.quantity.text(number))
    }

    /// Says of each error at which value it arose.
    pub(crate) fn blame(&self, number: &Rational, errors: Diagnostics) -> Diagnostics {
        errors
            .into_iter()
            .map(|error| error.with_hint(format!("this arose at {}", self.at(number))))
            .collect()
    }
}

/// The study's values, changed by the `set` table of a sweep or a question, and those changes in words.
pub(crate) fn with_local_settings(values: &Values, fields: &Fields) -> Result<(Values, Vec<ParameterValue>)> {
    let entries = fields.get("set").map(|node| node.leaves("set")).transpose()?.unwrap_or_default();
    let mut values = values.clone();
    values.assign(&entries)?;
    let settings = entries.iter().filter_map(|entry| values.setting(&entry.key)).collect();
    Ok((values, settings))
}

//! The results that the kinds of study declare.

use depm_source::Result;
use depm_source::toml::{Node, unknown_name};

use crate::quantity::Quantity;

/// A result that a kind of study gives.
#[derive(Debug)]
pub struct Measure {
    pub name: &'static str,
    pub quantity: Quantity,
    pub about: &'static str,
}

impl Measure {
    pub(crate) const fn new(name: &'static str, quantity: Quantity, about: &'static str) -> Self {
        Self { name, quantity, about }
    }

    pub(crate) fn named(measures: &'static [Self], key: &str, node: &Node) -> Result<&'static Self> {
        let name = node.text(key)?;
        measures.iter().find(|measure| measure.name == name).ok_or_else(|| {
            let known: Vec<_> = measures.iter().map(|measure| measure.name).collect();
            unknown_name("result of this kind of study", name, &node.span, &known).into()
        })
    }
}

//! A connector as it is written: for each end, the properties that lead to it.

use depm_source::Result;

use super::elements::Target;
use super::index::Id;
use super::meaning::Meaning;
use super::model::Model;
use super::types::{self, Type};

pub(crate) struct Connector {
    pub id: Id,
    /// For each end, the properties from the outermost part to the role, or as far as they are at hand.
    /// None for one that is stale.
    pub ends: Vec<Option<Vec<Id>>>,
}

impl Connector {
    /// None for one that carries no errors, since it binds values as in a parametric diagram.
    pub(crate) fn new(model: &Model<'_>, id: Id) -> Result<Option<Self>> {
        let (mut ends, mut binds_values) = (Vec::new(), false);
        for end in model.xmi.children_named(id, "end") {
            let (chain, missing) = chain(model, end);
            let mut is_value = missing.is_some()
                && model.stereotypes.has(id, Meaning::Binding)
                && model.xmi.referred_metaclass(end, "role") == Some("Property");
            for &step in chain.iter().filter(|&&step| !model.is_port(step)) {
                is_value |= matches!(types::of(model, step)?, Type::Value);
            }
            let is_usable = match (chain.last(), missing) {
                (None, _) => false,
                // An id that leads nowhere was deleted, unless the export left out the type that has it.
                (Some(&last), Some(Target::Dangling(_))) => {
                    model.xmi.reference(last, "type").and_then(Target::missing).is_some()
                }
                _ => true,
            };
            binds_values |= is_value;
            ends.extend((!is_value).then(|| is_usable.then_some(chain)));
        }
        Ok((ends.len() >= 2 || !binds_values).then_some(Self { id, ends }))
    }
}

/// With the first reference that is not at hand.
fn chain<'a>(model: &Model<'a>, end: Id) -> (Vec<Id>, Option<Target<'a>>) {
    let xmi = &model.xmi;
    let nested = model.stereotypes.on(end, Meaning::NestedEnd).take(1);
    let path = nested.flat_map(|application| xmi.references(application.id, "propertyPath"));
    let mut chain = Vec::new();
    for target in path {
        let Target::Found(id) = target else { return (chain, Some(target)) };
        chain.push(id);
    }
    match xmi.reference(end, "partWithPort") {
        Some(Target::Found(part)) if !chain.contains(&part) => chain.push(part),
        Some(Target::Found(_)) | None => {}
        missing => return (chain, missing),
    }
    let role = match xmi.reference(end, "role") {
        Some(Target::Found(role)) => role,
        None => return (Vec::new(), None),
        missing => return (chain, missing),
    };
    // Enterprise Architect copies a port into the part or port that has it.
    if chain.is_empty() && xmi.metaclass(role) == "Port" {
        let owner = |&id: &Id| xmi.parent(id).filter(|_| xmi.element(id).name() == "qualifier");
        chain.extend(std::iter::successors(owner(&role), owner));
        chain.reverse();
    }
    chain.push(role);
    (chain, None)
}

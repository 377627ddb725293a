//! The parts and ports of a classifier, each with a name of its own.

use std::sync::Arc;

use depm_source::{Diagnostic, Diagnostics, Result};
use depm_system::UniqueNames;
use depm_system::definitions::{PartId, PortId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::index::Id;
use super::model::Model;
use super::property::Property;
use super::types::{self, Type};

#[derive(Clone, Debug)]
pub(crate) enum Member {
    Part(PartId),
    /// A set with subsets, or a second name for a part.
    Parts(Vec<PartId>),
    Port(PortId),
}

impl Member {
    pub(crate) fn parts(&self) -> &[PartId] {
        match self {
            Self::Part(part) => std::slice::from_ref(part),
            Self::Parts(parts) => parts,
            Self::Port(_) => &[],
        }
    }
}

/// A part property or a port.
pub(crate) struct Feature {
    pub id: Id,
    pub name: Arc<str>,
    pub kind: Option<Id>,
    pub count: usize,
    pub is_reference: bool,
    /// The id of its type, if that is not at hand.
    pub absent_kind: Option<Arc<str>>,
}

#[derive(Default)]
pub(crate) struct Members {
    pub parts: Vec<Feature>,
    /// With the flow properties, which a connector can use as ports.
    pub ports: Vec<Feature>,
    pub by_id: FxHashMap<Id, Member>,
    /// The properties that stand for other parts, with those parts.
    pub sets: Vec<(Id, Vec<PartId>)>,
    /// The properties that are no parts, and lose nothing by that.
    pub settled: Vec<Id>,
}

/// Gives out the names of one block.
struct Namer<'a> {
    model: &'a Model<'a>,
    block: &'a str,
    names: UniqueNames,
    /// The names that were made up for features without one.
    made_up: FxHashSet<Arc<str>>,
}

impl Members {
    pub(crate) fn new(
        model: &Model<'_>,
        block: &str,
        properties: &[Property<'_>],
        ports: &[Id],
        diagnostics: &mut Diagnostics,
    ) -> Result<Self> {
        let (xmi, mut members) = (&model.xmi, Self::default());
        let mut namer = Namer { model, block, names: UniqueNames::default(), made_up: FxHashSet::default() };
        let mut part_of = Vec::with_capacity(properties.len());
        for property in properties {
            let (id, part) = (property.id, PartId(members.parts.len()));
            part_of.push(property.count.map(|_| part));
            let Some(count) = property.count else {
                members.settled.extend(property.is_settled.then_some(id));
                continue;
            };
            let full_name = || format!("{block}.{}", property.name);
            diagnostics.extend(unknown_inside(model, property, &full_name));
            if !property.is_composite {
                let message = format!(
                    "`{}` is not composite, but counts as a part because it is connected",
                    full_name()
                );
                let fix = "set its aggregation to composite";
                diagnostics.push(xmi.warning(id, "reference taken as a part", message, fix));
            }
            diagnostics.extend(property.multiplicity.doubt(xmi, id, &full_name));
            let name = namer.claim(id, &property.name, property.is_unnamed, diagnostics);
            let (kind, is_reference) = (property.kind.block(), !property.is_composite);
            members.parts.push(Feature {
                id,
                name,
                kind,
                count,
                is_reference,
                absent_kind: property.kind.absent_id().map(Arc::from),
            });
            members.by_id.insert(id, Member::Part(part));
        }
        for (index, set) in properties.iter().enumerate().filter(|(_, it)| !it.stands_for.is_empty()) {
            let parts: Vec<PartId> =
                set.stands_for.iter().chain([&index]).filter_map(|&it| part_of[it]).collect();
            if !parts.is_empty() {
                members.by_id.insert(set.id, Member::Parts(parts.clone()));
                members.sets.push((set.id, parts));
            }
        }
        for &id in ports {
            let name = match xmi.name(id) {
                Some(name) => namer.claim(id, &name, false, diagnostics),
                None => namer.make_up("port"),
            };
            let kind = xmi.targets(types::typed(model, id)?, "type").next();
            members.by_id.insert(id, Member::Port(PortId(members.ports.len())));
            members.ports.push(Feature { id, name, kind, count: 1, is_reference: false, absent_kind: None });
        }
        Ok(members)
    }
}

/// A warning, if the part has no block that is at hand.
fn unknown_inside(model: &Model<'_>, part: &Property<'_>, name: &dyn Fn() -> String) -> Option<Diagnostic> {
    let atomic = |cause: &str| format!("`{}` counts as an atomic part: {cause}", name());
    let warning = |kind, message, fix| model.xmi.warning(part.id, kind, message, fix);
    match part.kind {
        Type::Missing(target) => {
            let (cause, fix) = types::absence(target);
            Some(warning("part whose type is not read", atomic(&format!("its type {cause}")), fix).urgent())
        }
        Type::Unknown(reference) => {
            let cause =
                reference.map_or("it has no type".to_owned(), |it| format!("its type `{it}` is no block"));
            Some(warning("part without a type", atomic(&cause), "give it a block as its type"))
        }
        _ => None,
    }
}

impl Namer<'_> {
    fn make_up(&mut self, wanted: &str) -> Arc<str> {
        let name = self.names.claim(wanted);
        self.made_up.insert(Arc::clone(&name));
        name
    }

    fn claim(&mut self, id: Id, wanted: &str, is_unnamed: bool, diagnostics: &mut Diagnostics) -> Arc<str> {
        let (xmi, block) = (&self.model.xmi, self.block);
        let name = if is_unnamed { self.make_up(wanted) } else { self.names.claim(wanted) };
        if *name != *wanted {
            const FIX: &str = "give each part and port a name of its own";
            diagnostics.push(if is_unnamed {
                xmi.note(id, "unnamed part", format!("this unnamed part of `{block}` is called `{name}`"))
            } else if self.made_up.contains(wanted) {
                let message =
                    format!("in `{block}`, an unnamed feature is called `{wanted}`, so this one is `{name}`");
                xmi.warning(id, "repeated name", message, FIX)
            } else {
                let message = format!("`{block}` has `{wanted}` more than once; this one is `{name}`");
                xmi.warning(id, "repeated name", message, FIX)
            });
        }
        name
    }
}

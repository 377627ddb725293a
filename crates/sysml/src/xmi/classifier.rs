//! The parts, ports and connectors of one classifier, own and inherited.

use std::sync::Arc;

use depm_source::{Diagnostic, Diagnostics};
use depm_system::UniqueNames;
use depm_system::attributes::FAILURE;
use depm_system::definitions::{PartId, PortId};
use rustc_hash::{FxHashMap, FxHashSet};

use super::elements::{BLOCK_METACLASSES, Id, Target};
use super::model::{Lineage, Model};
use super::stereotypes::Meaning;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Member {
    Part(PartId),
    Port(PortId),
}

/// A part property or a port.
pub(crate) struct Feature {
    pub id: Id,
    pub name: Arc<str>,
    pub kind: Option<Id>,
    pub count: usize,
}

pub(crate) struct Connector {
    pub id: Id,
    /// For each end, the properties from the outermost part to the role. None if one is missing.
    pub ends: Vec<Option<Vec<Id>>>,
}

/// A block, or the type of a port.
pub(crate) struct Classifier {
    pub name: Arc<str>,
    pub lineage: Lineage,
    pub parts: Vec<Feature>,
    /// With the flow properties, which a connector can use as ports.
    pub ports: Vec<Feature>,
    pub connectors: Vec<Connector>,
    pub failures: Vec<Id>,
    /// Shown only if the block is used.
    pub warnings: Diagnostics,
    members: FxHashMap<Id, Member>,
    redefined_by: FxHashMap<Id, Id>,
}

enum PropertyType<'a> {
    Block(Id),
    /// With the reference, if there is one.
    Unreadable(Option<&'a str>),
    Value,
    Other,
}

impl Classifier {
    pub(crate) fn new(model: &Model<'_>, lineage: Lineage) -> Self {
        let xmi = &model.xmi;
        let mut block = Self {
            name: xmi.name(lineage[0]).as_deref().unwrap_or("unnamed").into(),
            lineage,
            parts: Vec::new(),
            ports: Vec::new(),
            connectors: Vec::new(),
            failures: Vec::new(),
            warnings: Diagnostics::new(),
            members: FxHashMap::default(),
            redefined_by: FxHashMap::default(),
        };
        let features: Vec<Id> = block.lineage.iter().flat_map(|&owner| xmi.children(owner)).collect();
        for &id in &features {
            for kind in ["redefinedProperty", "redefinedPort", "redefinedConnector"] {
                for redefined in xmi.targets(id, kind).filter(|&redefined| redefined != id) {
                    let last = block.current(id);
                    if last != redefined {
                        block.redefined_by.entry(redefined).or_insert(last);
                    }
                }
            }
        }
        let mut properties = Vec::new();
        for id in features.into_iter().filter(|id| !block.redefined_by.contains_key(id)) {
            match xmi.element(id).name() {
                "ownedAttribute" | "ownedPort" => properties.push(id),
                "ownedConnector" => {
                    block.connectors.extend(Connector::new(model, id));
                    block.warnings.extend(library_parts(model, id));
                }
                "ownedRule" if model.stereotypes.has(id, Meaning::Udp(&FAILURE)) => block.failures.push(id),
                "generalization" => block.warnings.extend(missing_general(model, id)),
                _ => {}
            }
        }
        block.add_members(model, properties);
        block.warn_of_unowned_parts(model);
        block
    }

    fn id(&self) -> Id {
        self.lineage[0]
    }

    /// The feature that stands for `id` here: itself, unless it is redefined.
    fn current(&self, mut id: Id) -> Id {
        while let Some(&later) = self.redefined_by.get(&id) {
            id = later;
        }
        id
    }

    pub(crate) fn member(&self, id: Id) -> Option<Member> {
        self.members.get(&self.current(id)).copied()
    }

    fn add_members(&mut self, model: &Model<'_>, properties: Vec<Id>) {
        let xmi = &model.xmi;
        let ends = self.connectors.iter().flat_map(|connector| connector.ends.iter().flatten());
        let connected: FxHashSet<Id> = ends.map(|chain| self.current(chain[0])).collect();
        let (ports, others): (Vec<Id>, Vec<Id>) = properties.into_iter().partition(|&id| is_port(model, id));
        let mut names = UniqueNames::default();
        for id in others {
            let found = property_type(model, id);
            let kind = match found {
                PropertyType::Block(kind) => Some(kind),
                PropertyType::Unreadable(_) => None,
                PropertyType::Value | PropertyType::Other => continue,
            };
            let name = xmi.name(id).or_else(|| xmi.name(kind?)).unwrap_or_else(|| "part".to_owned());
            if self.is_part(model, id, &name, &found, connected.contains(&id)) {
                let count = self.count(model, id, &name);
                self.members.insert(id, Member::Part(PartId(self.parts.len())));
                let name = self.claim(model, id, &mut names, &name);
                self.parts.push(Feature { id, name, kind, count });
            }
        }
        for id in ports {
            let name = match xmi.name(id) {
                Some(name) => self.claim(model, id, &mut names, &name),
                None => names.claim("port"),
            };
            self.members.insert(id, Member::Port(PortId(self.ports.len())));
            self.ports.push(Feature { id, name, kind: xmi.targets(id, "type").next(), count: 1 });
        }
    }

    fn warn_of_unowned_parts(&mut self, model: &Model<'_>) {
        let Some(ends) = model.unowned_parts.get(&self.id()) else { return };
        let present: FxHashSet<Id> = self.parts.iter().filter_map(|part| part.kind).collect();
        for &end in ends {
            if let PropertyType::Block(kind) = property_type(model, end)
                && !present.contains(&kind)
            {
                let name = model.xmi.name(kind).unwrap_or_default();
                let message =
                    format!("`{name}` is left out of `{}`: only an association makes it a part", self.name);
                self.warn(
                    model,
                    end,
                    "part that its block does not own",
                    message,
                    "let the block own that end of the association, or give it a part property",
                );
            }
        }
    }

    fn claim(&mut self, model: &Model<'_>, id: Id, names: &mut UniqueNames, wanted: &str) -> Arc<str> {
        let name = names.claim(wanted);
        if *name != *wanted {
            let message = format!("`{}` has `{wanted}` more than once; this one is `{name}`", self.name);
            self.warn(model, id, "repeated name", message, "give each part and port a name of its own");
        }
        name
    }

    fn is_part(
        &mut self,
        model: &Model<'_>,
        id: Id,
        name: &str,
        kind: &PropertyType<'_>,
        connected: bool,
    ) -> bool {
        let is_composite = model.xmi.value(id, "aggregation") == Some("composite");
        let name = format_args!("`{}.{name}`", Arc::clone(&self.name));
        match (kind, is_composite) {
            (PropertyType::Block(_), true) => true,
            (PropertyType::Block(_), false) if connected => {
                let message =
                    format!("{name} is not composite, but counts as a part because it is connected");
                self.warn(
                    model,
                    id,
                    "reference taken as a part",
                    message,
                    "set its aggregation to composite",
                );
                true
            }
            (PropertyType::Unreadable(reference), true) => {
                let (cause, fix) = match reference {
                    Some(reference) => (format!("its type `{reference}` is missing"), MISSING_FILE),
                    None => ("it has no type".to_owned(), "give it a block as its type"),
                };
                let verdict = if connected { "counts as an atomic part" } else { "is left out" };
                self.warn(model, id, "part without a type", format!("{name} {verdict}: {cause}"), fix);
                connected
            }
            _ => false,
        }
    }

    fn count(&mut self, model: &Model<'_>, id: Id, name: &str) -> usize {
        let xmi = &model.xmi;
        let bound = |which| match xmi.children_named(id, which).next() {
            Some(literal) if xmi.metaclass(literal).ends_with("Expression") => "an expression",
            Some(literal) => xmi.value(literal, "value").unwrap_or("0").trim(),
            None => "1",
        };
        // A count too large for the machine is past the limit on parts all the same.
        let number = |text: &str| {
            let is_number = !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
            is_number.then(|| text.parse().unwrap_or(usize::MAX))
        };
        let (lower, upper) = (bound("lowerValue"), bound("upperValue"));
        let count = number(upper).unwrap_or_else(|| number(lower).unwrap_or(1).max(1));
        if number(upper).is_none() || count == 0 || (count > 1 && number(lower) != Some(count)) {
            let upper = if upper == "-1" { "*" } else { upper };
            let message =
                format!("`{}.{name}` has the multiplicity {lower}..{upper}; it counts as {count}", self.name);
            self.warn(model, id, "open multiplicity", message, "give it one exact number");
        }
        count
    }

    fn warn(&mut self, model: &Model<'_>, id: Id, kind: &'static str, message: String, fix: &str) {
        self.warnings.push(Diagnostic::warning(message).at(&model.xmi.span(id)).with_hint(fix).of_kind(kind));
    }
}

const MISSING_FILE: &str = "export that element too, or put its file where the reference points";

fn missing_general(model: &Model<'_>, generalization: Id) -> Option<Diagnostic> {
    let (Target::Absent(general) | Target::Dangling(general)) =
        model.xmi.reference(generalization, "general")?
    else {
        return None;
    };
    let warning =
        Diagnostic::warning(format!("the general `{general}` is missing, so nothing is inherited from it"));
    Some(warning.at(&model.xmi.span(generalization)).with_hint(MISSING_FILE).of_kind("missing general"))
}

/// A property whose type lies in a library counts as a value, even where a connector takes it for a part.
fn library_parts(model: &Model<'_>, connector: Id) -> Option<Diagnostic> {
    let xmi = &model.xmi;
    let mut parts = xmi.children_named(connector, "end").flat_map(|end| xmi.targets(end, "partWithPort"));
    let part = parts.find(|&it| {
        matches!(xmi.reference(it, "type"), Some(Target::Library(_)))
            && !model.stereotypes.has(it, Meaning::Value)
    })?;
    let name = xmi.name(part).unwrap_or_default();
    let message =
        format!("`{name}` is left out with this connector: its type lies in a library, which is not read");
    let warning = Diagnostic::warning(message).at(&xmi.span(connector)).of_kind("part from a library");
    Some(warning.with_hint("refer to the library by a path on the disk, or copy the block into the model"))
}

pub(crate) fn is_port(model: &Model<'_>, id: Id) -> bool {
    model.xmi.metaclass(id) == "Port" || model.stereotypes.has(id, Meaning::FlowProperty)
}

fn property_type<'a>(model: &Model<'a>, id: Id) -> PropertyType<'a> {
    if model.stereotypes.has(id, Meaning::Value) {
        return PropertyType::Value;
    }
    match model.xmi.reference(id, "type") {
        None => PropertyType::Unreadable(None),
        Some(Target::Absent(reference) | Target::Dangling(reference)) => {
            PropertyType::Unreadable(Some(reference))
        }
        Some(Target::Library(_)) => PropertyType::Value,
        Some(Target::Found(kind)) if model.stereotypes.has(kind, Meaning::Value) => PropertyType::Value,
        Some(Target::Found(kind)) if can_be_block(model, kind) => PropertyType::Block(kind),
        Some(Target::Found(kind)) => match model.xmi.metaclass(kind) {
            "DataType" | "PrimitiveType" | "Enumeration" => PropertyType::Value,
            _ => PropertyType::Other,
        },
    }
}

pub(crate) fn can_be_block(model: &Model<'_>, id: Id) -> bool {
    BLOCK_METACLASSES.contains(&model.xmi.metaclass(id))
        && !model.stereotypes.has(id, Meaning::Value)
        && !model.stereotypes.has(id, Meaning::InterfaceBlock)
}

impl Connector {
    /// None for one that binds values, as in a parametric diagram.
    fn new(model: &Model<'_>, id: Id) -> Option<Self> {
        let ends: Vec<_> = model.xmi.children_named(id, "end").map(|end| chain(model, end)).collect();
        let is_value =
            |&id: &Id| !is_port(model, id) && matches!(property_type(model, id), PropertyType::Value);
        (!ends.iter().flatten().flatten().any(is_value)).then_some(Self { id, ends })
    }
}

fn chain(model: &Model<'_>, end: Id) -> Option<Vec<Id>> {
    let xmi = &model.xmi;
    let nested = model.stereotypes.on(end, Meaning::NestedEnd).take(1);
    let path = nested.flat_map(|application| xmi.references(application.id, "propertyPath"));
    let mut chain: Vec<Id> = path.map(Target::found).collect::<Option<_>>()?;
    if let Some(part) = xmi.reference(end, "partWithPort") {
        chain.extend(Some(part.found()?).filter(|part| !chain.contains(part)));
    }
    let role = xmi.reference(end, "role")?.found()?;
    // Enterprise Architect copies a port into the part that has it.
    if chain.is_empty() && xmi.element(role).name() == "qualifier" && xmi.metaclass(role) == "Port" {
        chain.extend(xmi.parent(role));
    }
    chain.push(role);
    Some(chain)
}

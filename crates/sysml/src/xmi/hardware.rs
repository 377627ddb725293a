//! Full ports and association blocks that can fail. Each becomes a part in the path of its flows.

use std::sync::Arc;

use depm_source::Result;
use depm_system::UniqueNames;
use depm_system::attributes::REQUIRED;
use depm_system::definitions::{BlockId, Definitions, Direction, Part, PartId};
use rustc_hash::FxHashMap;

use super::classifier::Classifier;
use super::classifiers::Classifiers;
use super::connectors::Drawn;
use super::index::Id;
use super::ledger::{Ledger, Use};
use super::meaning::Meaning;
use super::members::Feature;
use super::model::{Lineage, Model};
use super::multiplicity::Multiplicity;
use super::outline::Outline;
use super::{tags, types};

pub(crate) struct Hardware<'a> {
    classifiers: &'a Classifiers<'a>,
    pub outline: Outline<'a>,
    can_fail: FxHashMap<Id, bool>,
}

/// Gives out names that none of a block's parts and ports has.
fn free_names(definitions: &Definitions, block: BlockId) -> UniqueNames {
    let (block, mut names) = (&definitions[block], UniqueNames::default());
    for name in block.parts.iter().map(|it| &it.name).chain(block.ports.iter().map(|it| &it.name)) {
        names.claim(name);
    }
    names
}

impl<'a> Hardware<'a> {
    pub(crate) fn new(classifiers: &'a Classifiers<'a>, outline: Outline<'a>) -> Self {
        Self { classifiers, outline, can_fail: FxHashMap::default() }
    }

    /// Whether a type is a block with a rate or parts, or with a full port that has.
    fn can_fail(&mut self, kind: Id) -> Result<bool> {
        let model = self.classifiers.model;
        if let Some(&known) = self.can_fail.get(&kind) {
            return Ok(known);
        }
        let (mut within, mut next, mut can_fail) = (Lineage::from_iter([kind]), 0, false);
        while let Some(&id) = within.get_index(next).filter(|_| !can_fail) {
            next += 1;
            if types::can_be_block(model, id) {
                let block = self.classifiers.get(id)?;
                model.spend(block.lineage.len() + block.members.ports.len(), kind)?;
                let full = || {
                    block.members.ports.iter().filter(|it| model.stereotypes.has(it.id, Meaning::FullPort))
                };
                within.extend(full().filter_map(|port| port.kind));
                let mut rated = block.lineage.iter().copied().chain(full().map(|port| port.id));
                can_fail = !block.members.parts.is_empty() || rated.any(|id| model.has_rate(id));
            }
        }
        self.can_fail.insert(kind, can_fail);
        Ok(can_fail)
    }

    /// The part takes the name of its port, which is then called `name_port`; or, if that has none, of its type.
    pub(crate) fn add_of_ports(
        &mut self,
        classifier: &Classifier,
        id: BlockId,
        definitions: &mut Definitions,
        ledger: &mut Ledger,
    ) -> Result<()> {
        let (model, mut names) = (self.classifiers.model, None);
        let xmi = &model.xmi;
        let ports = classifier.members.ports.iter().enumerate();
        for (index, port) in ports.filter(|(_, port)| model.stereotypes.has(port.id, Meaning::FullPort)) {
            let full_name = || format!("{}.{}", classifier.name, port.name);
            let kind = port.kind.filter(|&kind| types::can_be_block(model, kind));
            if !model.has_rate(port.id) && !kind.map_or(Ok(false), |kind| self.can_fail(kind))? {
                let message =
                    format!("the full port `{}` has no rate and no parts, so it is no part", full_name());
                definitions[id]
                    .warnings
                    .extend(kind.map(|_| xmi.note(port.id, "full port without a rate", message)));
                continue;
            }
            let stated = &definitions[id].ports[index];
            let votes_on_parts = !classifier.members.parts.is_empty() && stated.direction == Direction::Out;
            if votes_on_parts && stated.stated.values.has(&REQUIRED) {
                let message = format!(
                    "the hardware of the full port `{}` is left out, as the port has Redundancy",
                    full_name()
                );
                let fix = "make the hardware a part, and put Redundancy on that part's input";
                definitions[id]
                    .warnings
                    .push(xmi.warning(port.id, "hardware left out", message, fix).urgent());
                ledger.mark(port.id, Use::Explained);
                continue;
            }
            let multiplicity = Multiplicity::of(model, port.id)?;
            let mut part = self.part(port, kind, multiplicity.count(), definitions)?;
            (part.stated, part.fallback) = tags::of_part(model, port, ledger)?;
            let names = names.get_or_insert_with(|| free_names(definitions, id));
            let mut name = Arc::clone(&port.name);
            if xmi.name(port.id).is_some() {
                name = names.claim(&format!("{name}_port"));
            } else {
                part.name = names.claim(&xmi.label(port.id));
            }
            let block = &mut definitions[id];
            let message =
                format!("the full port `{}` counts as a part in the path of its flows", full_name());
            block.warnings.push(xmi.note(port.id, "hardware in a path", message));
            block.warnings.extend(multiplicity.doubt(xmi, port.id, &full_name));
            let port = &mut block.ports[index];
            port.also_named.push(std::mem::replace(&mut port.name, name));
            port.hardware = Some(PartId(block.parts.len()));
            block.parts.push(part);
        }
        Ok(())
    }

    /// Each link of a connector gets an instance of its association block.
    pub(crate) fn add_of_connectors(
        &mut self,
        classifier: &Classifier,
        drawn: &[Drawn],
        id: BlockId,
        definitions: &mut Definitions,
        ledger: &mut Ledger,
    ) -> Result<()> {
        let (model, mut names, mut properties) = (self.classifiers.model, None, None);
        let xmi = &model.xmi;
        for (index, connector) in drawn.iter().enumerate().filter(|(_, it)| it.links > 0) {
            let kind = xmi.targets(types::typed(model, connector.id)?, "type").next();
            let own_name = xmi.name(connector.id);
            let properties = properties.get_or_insert_with(|| ConnectorProperties::new(model, classifier));
            let part = if let Some(part) = properties.take(connector.id, kind, own_name.as_deref()) {
                let stated = &mut definitions[id].parts[part.0];
                stated.is_in_path = true;
                stated.count = if stated.count == 1 { connector.links } else { stated.count };
                part
            } else if let Some(kind) = kind
                && self.can_fail(kind)?
            {
                let name = own_name.unwrap_or_else(|| xmi.label(kind));
                let name = names.get_or_insert_with(|| free_names(definitions, id)).claim(&name);
                let feature = Feature {
                    id: connector.id,
                    name,
                    kind: Some(kind),
                    count: 1,
                    is_reference: false,
                    absent_kind: None,
                };
                let part = self.part(&feature, Some(kind), connector.links, definitions)?;
                definitions[id].parts.push(part);
                PartId(definitions[id].parts.len() - 1)
            } else {
                continue;
            };
            let block = &mut definitions[id];
            let (name, owner) = (&block.parts[part.0].name, &classifier.name);
            let message =
                format!("`{owner}.{name}` counts as a part in the path of the connector whose type it is");
            block.warnings.push(xmi.note(connector.id, "hardware in a path", message));
            block.connectors[index].hardware = Some(part);
            ledger.mark(connector.id, Use::Part);
        }
        Ok(())
    }

    fn part(
        &mut self,
        of: &Feature,
        kind: Option<Id>,
        count: usize,
        definitions: &mut Definitions,
    ) -> Result<Part> {
        Ok(Part {
            name: Arc::clone(&of.name),
            block: kind.map(|kind| self.outline.block(kind, definitions)).transpose()?,
            count,
            is_in_path: true,
            span: self.classifiers.model.xmi.span(of.id),
            ..Part::default()
        })
    }
}

/// The parts of a block that are the hardware of a connector already: by their stereotype, or by type and name.
struct ConnectorProperties {
    by_connector: FxHashMap<Id, PartId>,
    by_type_and_name: FxHashMap<(Id, Arc<str>), PartId>,
}

impl ConnectorProperties {
    fn new(model: &Model<'_>, block: &Classifier) -> Self {
        let (mut by_connector, mut by_type_and_name) = (FxHashMap::default(), FxHashMap::default());
        for (part, index) in block.members.parts.iter().zip((0..).map(PartId)) {
            let applications = model.stereotypes.on(part.id, Meaning::ConnectorProperty);
            let connectors = applications.flat_map(|it| model.xmi.targets(it.id, "connector"));
            by_connector.extend(connectors.map(|connector| (block.current(connector), index)));
            let kind = part.kind.filter(|&kind| model.xmi.metaclass(kind) == "AssociationClass");
            by_type_and_name.extend(kind.map(|kind| ((kind, Arc::clone(&part.name)), index)));
        }
        Self { by_connector, by_type_and_name }
    }

    fn take(&mut self, connector: Id, kind: Option<Id>, name: Option<&str>) -> Option<PartId> {
        let namesake =
            kind.zip(name).and_then(|(kind, name)| self.by_type_and_name.remove(&(kind, name.into())));
        self.by_connector.remove(&connector).or(namesake)
    }
}

//! The parts, ports and connectors of one classifier, own and inherited.

use std::sync::Arc;

use depm_source::{Diagnostic, Diagnostics, Result};
use depm_system::attributes::FAILURE;
use rustc_hash::{FxHashMap, FxHashSet};

use super::chains::Connector;
use super::index::Id;
use super::meaning::Meaning;
use super::members::{Member, Members};
use super::model::{Lineage, Model, OwnedEnd};
use super::property::Property;
use super::types::{self, Type};
use super::{compositions, subsets};

/// A block, or the type of a port.
pub(crate) struct Classifier {
    pub name: Arc<str>,
    pub lineage: Lineage,
    pub members: Members,
    pub connectors: Vec<Connector>,
    pub failures: Vec<Id>,
    /// Shown only if the block is used.
    pub warnings: Diagnostics,
    redefined_by: FxHashMap<Id, Id>,
}

impl Classifier {
    pub(crate) fn new(model: &Model<'_>, lineage: Lineage) -> Result<Self> {
        let xmi = &model.xmi;
        let mut block = Self {
            name: xmi.name(lineage[0]).as_deref().unwrap_or("unnamed").into(),
            lineage,
            members: Members::default(),
            connectors: Vec::new(),
            failures: Vec::new(),
            warnings: Diagnostics::new(),
            redefined_by: FxHashMap::default(),
        };
        let features: Vec<Id> = block.lineage.iter().flat_map(|&owner| xmi.children(owner)).collect();
        let mut ends: Vec<OwnedEnd> =
            block.lineage.iter().flat_map(|&it| model.owned_ends(it)).copied().collect();
        for id in features.iter().copied().chain(ends.iter().map(|end| end.id)).filter(|&id| xmi.refines(id))
        {
            block.redefine(model, id);
        }
        ends.retain(|end| !block.is_redefined(end.id));
        let mut properties = Vec::new();
        for id in features.into_iter().filter(|id| !block.redefined_by.contains_key(id)) {
            match xmi.element(id).name() {
                "ownedAttribute" | "ownedPort" => {
                    properties.extend((!is_participant(model, id)).then_some(id))
                }
                "ownedConnector" => block.connectors.extend(Connector::new(model, id)?),
                "ownedRule" if model.stereotypes.has(id, Meaning::Udp(&FAILURE)) => block.failures.push(id),
                "generalization" => block.warnings.extend(missing_general(model, id)),
                _ => {}
            }
        }
        // Every part of an association block lies in the path of its connector, however it is joined to the ends.
        let is_outside = |chain: &Vec<Id>| is_participant(model, chain[0]);
        block.connectors.retain(|connector| !connector.ends.iter().flatten().any(is_outside));
        block.add_members(model, properties, &ends)?;
        Ok(block)
    }

    fn redefine(&mut self, model: &Model<'_>, id: Id) {
        for kind in ["redefinedProperty", "redefinedPort", "redefinedConnector"] {
            for redefined in model.xmi.targets(id, kind).filter(|&redefined| redefined != id) {
                let last = self.current(id);
                if last != redefined {
                    self.redefined_by.entry(redefined).or_insert(last);
                }
            }
        }
    }

    pub(crate) fn is_redefined(&self, id: Id) -> bool {
        self.redefined_by.contains_key(&id)
    }

    /// The feature that stands for `id` here: itself, unless it is redefined.
    pub(crate) fn current(&self, mut id: Id) -> Id {
        while let Some(&later) = self.redefined_by.get(&id) {
            id = later;
        }
        id
    }

    pub(crate) fn member(&self, id: Id) -> Option<&Member> {
        self.members.by_id.get(&self.current(id))
    }

    fn add_members(&mut self, model: &Model<'_>, features: Vec<Id>, ends: &[OwnedEnd]) -> Result<()> {
        let chains = self.connectors.iter().flat_map(|connector| connector.ends.iter().flatten());
        let connected: FxHashSet<Id> = chains.map(|chain| self.current(chain[0])).collect();
        let (ports, others): (Vec<Id>, Vec<Id>) = features.into_iter().partition(|&id| model.is_port(id));
        let mut properties = Vec::new();
        for id in others {
            properties.extend(Property::new(model, id, connected.contains(&id))?);
        }
        if !ends.is_empty() {
            compositions::add(model, ends, &|id| connected.contains(&id), &mut properties)?;
        }
        self.keep_atomic_if_rated(model, &mut properties);
        let mut warnings = std::mem::take(&mut self.warnings);
        subsets::settle(model, &self.name, &mut properties, &|id| self.current(id), &mut warnings)?;
        self.members = Members::new(model, &self.name, &properties, &ports, &mut warnings)?;
        self.warnings = warnings;
        Ok(())
    }

    /// Parts would put a block's own rate out of use. It keeps that against those that only an association or a
    /// missing type suggests.
    fn keep_atomic_if_rated(&mut self, model: &Model<'_>, properties: &mut [Property<'_>]) {
        let is_suggested = |part: &Property<'_>| {
            !part.is_connected
                && (part.kind.block().is_none() || model.xmi.element(part.id).name() == "ownedEnd")
        };
        let mut parts = properties.iter().filter(|it| it.count.is_some()).peekable();
        if parts.peek().is_none()
            || !parts.all(is_suggested)
            || !self.lineage.iter().any(|&it| model.has_rate(it))
        {
            return;
        }
        for part in properties.iter_mut().filter(|it| it.count.is_some()) {
            (part.count, part.is_settled) = (None, true);
            let missing = match part.kind {
                Type::Missing(target) => format!(", and its type {}", types::absence(target).0),
                _ => String::new(),
            };
            let message =
                format!("`{0}.{1}` is left out: `{0}` has a rate as a whole{missing}", self.name, part.name);
            let fix = "if that rate does not cover it, move the rate to a part";
            self.warnings.push(model.xmi.warning(part.id, "part left out", message, fix).urgent());
        }
    }
}

/// Whether a property of an association block stands for what is at one of its ends.
pub(crate) fn is_participant(model: &Model<'_>, id: Id) -> bool {
    let is_in_association =
        || model.xmi.parent(id).is_some_and(|it| model.xmi.metaclass(it) == "AssociationClass");
    model.stereotypes.has(id, Meaning::Participant)
        || (is_in_association() && !model.is_composite(id) && !model.is_port(id))
}

fn missing_general(model: &Model<'_>, generalization: Id) -> Option<Diagnostic> {
    let general = model.xmi.reference(generalization, "general")?;
    general.missing().filter(|reference| !types::is_standard(reference))?;
    let ((cause, fix), heir) = (types::absence(general), model.xmi.label(model.xmi.parent(generalization)?));
    let message = format!("`{heir}` inherits nothing from its general: {cause}");
    Some(model.xmi.warning(generalization, "missing general", message, fix).urgent())
}

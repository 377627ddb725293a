//! The last pass: every value of the profile, part and connector that the root reaches is used, or named in a warning.
//!
//! It walks the documents by itself and knows nothing of how they were read. What it finds and the ledger
//! does not account for gets a warning, so a construct that the reader does not know cannot be lost in silence.

mod flows;
mod references;

use std::rc::Rc;

use depm_source::{Diagnostic, Diagnostics, Result};
use depm_system::{Owner, attributes};

use super::chains;
use super::classifier::{Classifier, is_participant};
use super::classifiers::Classifiers;
use super::elements::Target;
use super::index::Id;
use super::item_flows::ItemFlows;
use super::ledger::{Ledger, Use};
use super::meaning::Meaning;
use super::model::Model;
use super::types::{self, Type};

struct Audit<'a> {
    model: &'a Model<'a>,
    ledger: Ledger,
    /// The properties that are neither composite nor parts.
    references: Vec<(Id, Type<'a>)>,
    diagnostics: &'a mut Diagnostics,
}

/// `blocks` are those of the system.
pub(crate) fn run(
    classifiers: &Classifiers<'_>,
    blocks: &[Rc<Classifier>],
    flows: &ItemFlows<'_>,
    mut ledger: Ledger,
    diagnostics: &mut Diagnostics,
) -> Result<()> {
    let model = classifiers.model;
    let mut features = Vec::new();
    for block in blocks {
        for &id in &block.members.settled {
            ledger.mark(id, Use::Explained);
        }
        for &owner in &block.lineage {
            let ends = model.owned_ends(owner).iter().map(|end| end.id);
            let is_new = ledger.mark(owner, Use::Visited);
            for id in model.xmi.children(owner).chain(ends) {
                features.extend(is_new.then_some((owner, id)));
                if block.is_redefined(id) {
                    ledger.mark(id, Use::Explained);
                }
            }
        }
    }
    let mut audit = Audit { model, ledger, references: Vec::new(), diagnostics };
    for (owner, id) in features {
        audit.feature(owner, id)?;
    }
    audit.unused_association_blocks()?;
    let Audit { ledger, references, diagnostics, .. } = audit;
    diagnostics.extend(references::left_out(classifiers, &references, &ledger)?);
    diagnostics.extend(references::rates_of_absent_types(model, blocks));
    flows::check(model, flows, &ledger, diagnostics)
}

impl Audit<'_> {
    fn feature(&mut self, owner: Id, id: Id) -> Result<()> {
        let (model, xmi) = (self.model, &self.model.xmi);
        match xmi.element(id).name() {
            "ownedConnector" => self.connector(owner, id)?,
            "ownedAttribute" | "ownedPort" | "ownedEnd" | "qualifier" => {
                if self.ledger.has(id, Use::Port) || model.is_port(id) {
                    self.ledger.mark(id, Use::Reached);
                    self.unused_type(id)?;
                } else {
                    self.property(owner, id)?;
                }
                // Some tools nest parts and ports in the part that shows them.
                for inner in xmi.children_named(id, "qualifier") {
                    self.feature(id, inner)?;
                }
            }
            _ => return Ok(()),
        }
        self.unused_values(id, &|| "is no part, port or connector that takes it".to_owned());
        Ok(())
    }

    fn is_accounted_for(&self, id: Id) -> bool {
        [Use::Part, Use::Explained].iter().any(|&it| self.ledger.has(id, it))
    }

    fn property(&mut self, owner: Id, id: Id) -> Result<()> {
        let (model, xmi) = (self.model, &self.model.xmi);
        if self.is_accounted_for(id) {
            self.ledger.mark(id, Use::Reached);
            return Ok(());
        }
        let kind = types::of(model, id)?;
        if matches!(kind, Type::Value) || is_participant(model, id) {
            return Ok(());
        }
        self.ledger.mark(id, Use::Reached);
        if !model.is_composite(id) {
            self.references.push((id, kind));
            return Ok(());
        }
        const TYPE_IT: &str = "give it a block as its type";
        let (cause, fix) = match (xmi.element(id).name(), kind) {
            (_, Type::Unknown(None)) => ("it has no type".to_owned(), TYPE_IT),
            (_, Type::Unknown(Some(reference))) => (format!("its type `{reference}` is no block"), TYPE_IT),
            (_, Type::Other(kind)) => (format!("its type `{}` is no block", xmi.label(kind)), TYPE_IT),
            ("qualifier", _) => {
                ("a part owns it, and not a block".to_owned(), "move it into that part's block")
            }
            _ => (
                "only an association makes it a part, and that may repeat another or point the wrong way"
                    .to_owned(),
                "let the block own that end of the association, or give it a part property",
            ),
        };
        let message = format!("`{}.{}` is left out: {cause}", xmi.label(owner), xmi.label(id));
        self.warn(xmi.warning(id, "part left out", message, fix));
        Ok(())
    }

    fn connector(&mut self, owner: Id, id: Id) -> Result<()> {
        let (model, xmi) = (self.model, &self.model.xmi);
        if self.ledger.has(id, Use::Connector) {
            return self.unused_type(id);
        }
        if self.is_accounted_for(id) {
            return Ok(());
        }
        let Some(connector) = chains::Connector::new(model, id)? else { return Ok(()) };
        let starts = || connector.ends.iter().map(|chain| Some(chain.as_ref()?[0]));
        // An atomic block passes each error from every input to every output in any case.
        if !starts().all(|start| start.is_some_and(|it| self.ledger.has(it, Use::Port)))
            && !starts().flatten().any(|start| is_participant(model, start))
        {
            let (block, what) = (xmi.label(owner), flows::connector_label(model, &connector));
            let message = format!("in `{block}`, {what} is left out: that block has no parts");
            self.warn(xmi.warning(
                id,
                "connector left out",
                message,
                "make what it joins parts of the block",
            ));
        }
        Ok(())
    }

    /// The type of a port or connector, which has not become a part.
    fn unused_type(&mut self, feature: Id) -> Result<()> {
        let (model, xmi) = (self.model, &self.model.xmi);
        let has = |meaning| model.stereotypes.has(feature, meaning);
        let what = || match xmi.metaclass(feature) {
            "Connector" => format!("the connector `{}`", xmi.full_label(feature)),
            _ => format!("the port `{}`", xmi.full_label(feature)),
        };
        let may_be_hardware =
            || has(Meaning::FullPort) || xmi.referred_metaclass(feature, "type") == Some("AssociationClass");
        match xmi.reference(feature, "type") {
            _ if self.is_accounted_for(feature) => {}
            Some(Target::Found(kind)) => {
                // A port that says what flows through it may have the block of any part as its type.
                let is_plain =
                    !has(Meaning::ProxyPort) && !has(Meaning::FlowPort) && !has(Meaning::FlowProperty);
                if is_plain && self.ledger.has(kind, Use::Block) && model.has_rate(kind) {
                    let message =
                        format!("{} does not fail at the rate of its type `{}`", what(), xmi.label(kind));
                    self.warn(xmi.warning(
                        feature,
                        "value not used",
                        message,
                        "apply FullPort if it is hardware",
                    ));
                }
                self.within_type(kind, &|| format!("is reached only through the type of {}", what()))?;
            }
            Some(target)
                if may_be_hardware() && !types::is_standard(target.missing().unwrap_or_default()) =>
            {
                let (cause, fix) = types::absence(target);
                let message = format!("the hardware of {} is left out: its type {cause}", what());
                self.warn(xmi.warning(feature, "hardware left out", message, fix));
            }
            _ => {}
        }
        Ok(())
    }

    /// Those between two blocks of the system that are the type of no connector.
    fn unused_association_blocks(&mut self) -> Result<()> {
        let xmi = &self.model.xmi;
        for id in xmi.all("AssociationClass") {
            let ends = xmi.targets(id, "memberEnd").chain(xmi.children_named(id, "ownedEnd"));
            let types: Vec<Id> = ends.flat_map(|end| xmi.targets(end, "type")).collect();
            if !types.is_empty() && types.iter().all(|&kind| self.ledger.has(kind, Use::Block)) {
                self.within_type(id, &|| {
                    format!("lies in `{}`, which is the type of no connector", xmi.label(id))
                })?;
            }
        }
        Ok(())
    }

    /// Names the values in a type that is no block of the system, and in all that it inherits or holds.
    fn within_type(&mut self, kind: Id, cause: &dyn Fn() -> String) -> Result<()> {
        let (model, xmi) = (self.model, &self.model.xmi);
        let mut pending = vec![kind];
        while let Some(id) = pending.pop() {
            if !self.ledger.mark(id, Use::Visited) {
                continue;
            }
            self.unused_values(id, cause);
            pending.extend(model.generals(id));
            for feature in xmi.children(id) {
                self.unused_values(feature, cause);
                if xmi.metaclass(feature) == "Port" {
                    self.ledger.mark(feature, Use::Reached);
                } else if !model.is_composite(feature) || model.is_port(feature) {
                    continue;
                }
                pending.extend(xmi.targets(feature, "type"));
            }
        }
        Ok(())
    }

    /// Warns of each stereotype of the profile that gives the element a value, which nothing has read.
    fn unused_values(&mut self, id: Id, cause: &dyn Fn() -> String) {
        let (model, xmi) = (self.model, &self.model.xmi);
        for (stereotype, application) in model.stereotypes.of_udp_on(id) {
            let is_read = |owner: &Owner| match owner {
                Owner::Block => self.ledger.has(id, Use::Block),
                Owner::Part => self.ledger.has(id, Use::Part),
                Owner::Port => self.ledger.has(id, Use::Port),
                Owner::Flow => self.ledger.has(id, Use::Connector),
                Owner::Failure => xmi.metaclass(id) == "Constraint",
            };
            let mut carried = attributes::ALL.iter().filter(|it| it.stereotypes.contains(&stereotype));
            if !stereotype.owners.iter().any(is_read)
                && let Some(value) =
                    carried.find(|it| it.implied.is_some() || application.tag(xmi, it.tag).is_some())
            {
                let is_type = matches!(xmi.element(id).name(), "packagedElement" | "nestedClassifier");
                let name = if is_type { xmi.label(id) } else { xmi.full_label(id) };
                let message = format!("`{}` is not used: `{name}` {}", value.tag, cause());
                let fix = "put a rate on a part or a full port, and Redundancy on a port of a block";
                self.warn(xmi.warning(application.id, "value not used", message, fix));
            }
        }
    }

    fn warn(&mut self, warning: Diagnostic) {
        self.diagnostics.push(warning.urgent());
    }
}

//! The values, ports, connectors and failures of the blocks that the root reaches.

use std::rc::Rc;
use std::sync::Arc;

use depm_source::{Diagnostics, Result};
use depm_system::definitions::{Block, BlockId, Definitions, Port};
use indexmap::IndexSet;

use super::classifier::Classifier;
use super::classifiers::Classifiers;
use super::connectors::{Connecting, type_names};
use super::constraints::Constraints;
use super::directions::Directions;
use super::hardware::Hardware;
use super::item_flows::ItemFlows;
use super::ledger::{Ledger, Use};
use super::limits::ATTACHED;
use super::outline::Outline;
use super::{audit, bodies, tags};

pub(crate) fn fill<'a>(
    classifiers: &'a Classifiers<'a>,
    outline: Outline<'a>,
    root: BlockId,
    definitions: &mut Definitions,
    diagnostics: &mut Diagnostics,
) -> Result<()> {
    let model = classifiers.model;
    let (directions, flows) = (Directions::new(classifiers), ItemFlows::new(model, diagnostics)?);
    let mut connecting = Connecting { classifiers, directions, flows, attached: 0 };
    let mut constraints = Constraints::new(model, definitions);
    let mut hardware = Hardware::new(classifiers, outline);
    let mut ledger = Ledger::default();
    let (mut reached, mut read) = (IndexSet::from([root]), Vec::<Rc<Classifier>>::new());
    while let Some(&id) = reached.get_index(read.len()) {
        let classifier = classifiers.get(hardware.outline.element(id))?;
        definitions[id].failures = constraints.of_block(&classifier, definitions);
        let block = &mut definitions[id];
        add_values_and_ports(&mut connecting, &classifier, block, &mut ledger)?;
        if !block.parts.is_empty() {
            let drawn = connecting.connect(&classifier, block)?;
            for connector in &drawn {
                ledger.mark(connector.id, if connector.links > 0 { Use::Connector } else { Use::Explained });
            }
            hardware.add_of_connectors(&classifier, &drawn, id, definitions, &mut ledger)?;
        }
        hardware.add_of_ports(&classifier, id, definitions, &mut ledger)?;
        let block = &definitions[id];
        connecting.attached += block.failures.len() + block.loose_flows.len();
        ATTACHED.check(connecting.attached, || block.span.clone())?;
        reached.extend(block.parts.iter().filter_map(|part| part.block));
        read.push(classifier);
    }
    diagnostics.extend(connecting.directions.warnings);
    // It would only say again what an error says.
    if !diagnostics.has_errors() {
        audit::run(classifiers, &read, &connecting.flows, ledger, diagnostics)?;
    }
    bodies::add(definitions, &Vec::from_iter(reached))
}

fn add_values_and_ports(
    connecting: &mut Connecting<'_>,
    classifier: &Classifier,
    block: &mut Block,
    ledger: &mut Ledger,
) -> Result<()> {
    let model = connecting.classifiers.model;
    block.warnings = classifier.warnings.clone();
    block.stated = tags::of_block(connecting.classifiers, classifier, ledger);
    for (part, property) in block.parts.iter_mut().zip(&classifier.members.parts) {
        (part.stated, part.fallback) = tags::of_part(model, property, ledger)?;
    }
    for port in &classifier.members.ports {
        block.ports.push(Port {
            name: Arc::clone(&port.name),
            also_named: type_names(model, port.id)?,
            direction: connecting.directions.of_port(port.id)?,
            hardware: None,
            stated: tags::of_port(model, port, ledger)?,
            span: model.xmi.span(port.id),
        });
    }
    Ok(())
}

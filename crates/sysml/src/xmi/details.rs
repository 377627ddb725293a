//! The values, ports, connectors and failures of the blocks that the root reaches.

use std::rc::Rc;
use std::sync::Arc;

use depm_source::{Diagnostics, Result};
use depm_system::definitions::{Block, BlockId, Connector, Definitions, Direction, Port};
use depm_system::{Origin, Owner};
use rustc_hash::FxHashSet;

use super::classifier::{self, Classifier, Feature, is_port};
use super::classifiers::Classifiers;
use super::constraints::Constraints;
use super::elements::Id;
use super::ends::Ends;
use super::item_flows::ItemFlows;
use super::limits::ATTACHED;
use super::model::Model;
use super::outline::BlockElements;
use super::stereotypes::Meaning;
use super::tags;

pub(crate) fn fill(
    classifiers: &Classifiers<'_>,
    elements: &BlockElements,
    root: BlockId,
    definitions: &mut Definitions,
    diagnostics: &mut Diagnostics,
) -> Result<()> {
    let model = classifiers.model;
    let flows = ItemFlows::new(model, diagnostics);
    let mut constraints = Constraints::new(model, definitions);
    // Every heir of a block has its flows and failures again, so they can outgrow the file.
    let mut attached = 0;
    for id in definitions.reached_from(root) {
        let classifier = classifiers.get(elements[id.0])?;
        let failures = constraints.of_block(&classifier, definitions);
        let block = &mut definitions[id];
        block.failures = failures;
        block.warnings = classifier.warnings.clone();
        block.stated = tags::of_block(classifiers, &classifier);
        for (part, property) in block.parts.iter_mut().zip(&classifier.parts) {
            (part.stated, part.fallback) = tags::of_part(model, property);
        }
        for port in &classifier.ports {
            block.ports.push(Port {
                name: Arc::clone(&port.name),
                also_named: type_names(model, port.id).collect(),
                direction: port_direction(classifiers, port)?,
                stated: tags::of_port(model, port),
                span: model.xmi.span(port.id),
            });
        }
        if !block.parts.is_empty() {
            connect(classifiers, &classifier, &flows, block, &mut attached)?;
        }
        attached += block.failures.len() + block.loose_flows.len();
        ATTACHED.check(attached, || block.span.clone())?;
    }
    Ok(())
}

fn connect(
    classifiers: &Classifiers<'_>,
    classifier: &Rc<Classifier>,
    flows: &ItemFlows,
    block: &mut Block,
    attached: &mut usize,
) -> Result<()> {
    let (model, xmi) = (classifiers.model, &classifiers.model.xmi);
    let mut ends = Ends::new(classifiers, classifier);
    let mut fitted = FxHashSet::default();
    for element in &classifier.connectors {
        let mut connector = Connector {
            name: xmi.name(element.id),
            also_named: other_names(model, element),
            stated: tags::of_element(model, element.id, Owner::Flow, &Origin::Flow),
            span: xmi.span(element.id),
            ..Connector::default()
        };
        let mut aliases = Vec::new();
        for chain in &element.ends {
            let resolved = match chain {
                Some(chain) => ends.resolve(chain, element.id, &mut connector.warnings)?,
                None => None,
            };
            let (end, its_aliases) = resolved.unzip();
            connector.ends.push(end);
            aliases.extend(its_aliases);
        }
        // A connector that will be left out or refused carries nothing.
        if aliases.len() == element.ends.len() && aliases.len() <= Connector::MOST_ENDS {
            connector.flows = flows.along(element.id, &aliases, &mut fitted);
            *attached += connector.flows.len();
            ATTACHED.check(*attached, || connector.span.clone())?;
        }
        block.connectors.push(connector);
    }
    block.loose_flows = flows.without_connector(xmi, &mut ends, &fitted)?;
    Ok(())
}

/// The names of an element's type and of that type's generals.
fn type_names<'a>(model: &'a Model<'_>, id: Id) -> impl Iterator<Item = Arc<str>> + 'a {
    let types = model.xmi.targets(id, "type").flat_map(|kind| model.lineage(kind));
    types.filter_map(|kind| model.xmi.name(kind)).map(Arc::from)
}

fn other_names(model: &Model<'_>, connector: &classifier::Connector) -> Vec<Arc<str>> {
    let mut names: Vec<Arc<str>> = type_names(model, connector.id).collect();
    for chain in connector.ends.iter().flatten() {
        for &nested in chain.iter().skip_while(|&&id| !is_port(model, id)).skip(1) {
            names.extend(model.xmi.name(nested).map(Arc::from).into_iter().chain(type_names(model, nested)));
        }
    }
    names
}

fn stated_direction(model: &Model<'_>, id: Id, meaning: Meaning) -> Option<Direction> {
    let application = model.stereotypes.on(id, meaning).next()?;
    let direction = model.xmi.value(application.id, "direction").unwrap_or_default();
    let is = |word: &str| direction.trim().eq_ignore_ascii_case(word);
    Some(match (is("in"), is("out")) {
        (true, _) => Direction::In,
        (_, true) => Direction::Out,
        _ => Direction::Both,
    })
}

fn port_direction(classifiers: &Classifiers<'_>, port: &Feature) -> Result<Direction> {
    let model = classifiers.model;
    let stated = stated_direction(model, port.id, Meaning::FlowPort).filter(|&it| it != Direction::Both);
    if let Some(direction) = stated.or_else(|| stated_direction(model, port.id, Meaning::FlowProperty)) {
        return Ok(direction);
    }
    let Some(kind) = port.kind.map(|kind| classifiers.get(kind)).transpose()? else {
        return Ok(Direction::Both);
    };
    let flows = kind.ports.iter().filter_map(|flow| stated_direction(model, flow.id, Meaning::FlowProperty));
    let direction = Direction::of_all(flows);
    let applications = model.stereotypes.on(port.id, Meaning::FlowPort).map(|application| application.id);
    let is_conjugated =
        applications.chain([port.id]).any(|id| model.xmi.value(id, "isConjugated") == Some("true"));
    Ok(if is_conjugated { direction.reversed() } else { direction })
}

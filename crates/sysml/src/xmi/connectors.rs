//! The connectors of one block, with the item flows that they carry.

use std::rc::Rc;
use std::sync::Arc;

use depm_source::{Diagnostic, Result};
use depm_system::definitions::{Block, Connector, Direction, PortId};
use depm_system::{Origin, Owner};
use indexmap::IndexMap;

use super::chains;
use super::classifier::Classifier;
use super::classifiers::Classifiers;
use super::directions::Directions;
use super::ends::{Ends, Resolved};
use super::index::Id;
use super::item_flows::{Carried, ItemFlows};
use super::limits::{ATTACHED, STEPS_PER_LINK};
use super::model::Model;
use super::tags;

/// One of a block's connectors as the reader knows it.
pub(crate) struct Drawn {
    pub id: Id,
    /// One for each pair of instances at two ends, one where there are more ends, and none if it is left out.
    pub links: usize,
}

pub(crate) struct Connecting<'a> {
    pub classifiers: &'a Classifiers<'a>,
    pub directions: Directions<'a>,
    pub flows: ItemFlows<'a>,
    /// Every heir of a block has its flows and failures again, so they can outgrow the file.
    pub attached: usize,
}

/// A connector that ends within a port of its own block.
struct Inside {
    nested: Vec<Id>,
    direction: Direction,
    /// The other end.
    far: Resolved,
}

impl Connecting<'_> {
    /// Fills the block's connectors and loose flows. The result has an entry for each connector.
    pub(crate) fn connect(&mut self, classifier: &Rc<Classifier>, block: &mut Block) -> Result<Vec<Drawn>> {
        let model = self.classifiers.model;
        let mut resolver = Ends::new(self.classifiers, classifier);
        let (mut drawn, mut carried) = (Vec::new(), Carried::default());
        let mut inside: IndexMap<usize, Vec<Inside>> = IndexMap::new();
        for element in &classifier.connectors {
            let mut plain = Connector {
                name: model.xmi.name(element.id),
                also_named: type_names(model, element.id)?,
                stated: tags::of_element(model, element.id, Owner::Flow, &Origin::Flow),
                span: model.xmi.span(element.id),
                ..Connector::default()
            };
            let mut choices = Vec::new();
            for chain in &element.ends {
                let resolved = chain.as_ref().map(|it| resolver.resolve(it, element.id, &mut plain.warnings));
                choices.push(resolved.transpose()?.unwrap_or_default());
            }
            // A connector that will be left out or refused carries nothing.
            if choices.iter().any(Vec::is_empty) || !(2..=Connector::MOST_ENDS).contains(&choices.len()) {
                plain.ends = choices.iter().map(|it| Some(it.first()?.end.clone())).collect();
                block.connectors.push(plain);
                drawn.push(Drawn { id: element.id, links: 0 });
                continue;
            }
            // An end that stands for several parts gives a connector for each of them.
            let copies = choices.iter().map(Vec::len).fold(1, usize::saturating_mul);
            model.spend((copies - 1).saturating_mul(STEPS_PER_LINK * choices.len()), element.id)?;
            for (copy, connector) in std::iter::repeat_n(plain, copies).enumerate() {
                let mut rest = copy;
                let chosen = choices.iter().map(|choice| {
                    let index = rest % choice.len();
                    rest /= choice.len();
                    &choice[index]
                });
                let ends: Vec<&Resolved> = chosen.collect();
                let connector = self.join(element, connector, &ends, &mut carried)?;
                let links = if let [a, b] = ends[..] { a.instances.saturating_mul(b.instances) } else { 1 };
                drawn.push(Drawn { id: element.id, links });
                for (index, (end, direction)) in ends.iter().zip(&connector.nested).enumerate() {
                    if let (true, Some(port), &Some(direction)) =
                        (end.end.parts.is_empty(), end.end.port, direction)
                    {
                        let (nested, far) = (end.nested.clone(), ends[usize::from(index == 0)].clone());
                        inside.entry(port.0).or_default().push(Inside { nested, direction, far });
                    }
                }
                block.connectors.push(connector);
            }
        }
        block
            .warnings
            .extend(inside.iter().filter_map(|(&port, it)| crossing(model, classifier, PortId(port), it)));
        block.loose_flows = self.flows.without_connector(model, &mut resolver, &carried)?;
        Ok(drawn)
    }

    fn join(
        &mut self,
        element: &chains::Connector,
        mut connector: Connector,
        ends: &[&Resolved],
        carried: &mut Carried,
    ) -> Result<Connector> {
        let model = self.classifiers.model;
        connector.ends = ends.iter().map(|it| Some(it.end.clone())).collect();
        if ends.iter().any(|end| !end.nested.is_empty()) {
            for end in ends {
                let direction = (!end.nested.is_empty()).then(|| self.directions.of_nested(&end.nested));
                connector.nested.push(direction.transpose()?);
                for &port in end.nested.iter().skip(1) {
                    connector.also_named.extend(model.xmi.name(port).map(Arc::from));
                    connector.also_named.extend(type_names(model, port)?);
                }
            }
        }
        let mut realised = model.related(element.id, &["redefinedConnector"])?;
        realised.push(element.id);
        connector.flows = self.flows.along(model, &realised, ends, carried)?;
        self.attached += connector.flows.len();
        ATTACHED.check(self.attached, || connector.span.clone())?;
        Ok(connector)
    }
}

/// The names of an element's type and of that type's generals.
pub(crate) fn type_names(model: &Model<'_>, id: Id) -> Result<Vec<Arc<str>>> {
    let xmi = &model.xmi;
    let Some(kind) = xmi.targets(id, "type").next() else {
        return Ok(xmi.referred_name(id, "type").map(Arc::from).into_iter().collect());
    };
    let lineage = model.lineage(kind);
    model.spend(lineage.len() - 1, id)?;
    Ok(lineage.into_iter().filter_map(|kind| xmi.name(kind)).map(Arc::from).collect())
}

/// Nested ports count as the port around them. That matters where two of them lead the same way to different parts.
fn crossing(model: &Model<'_>, block: &Classifier, port: PortId, inside: &[Inside]) -> Option<Diagnostic> {
    let (first, second) = [Direction::In, Direction::Out].into_iter().find_map(|closed| {
        let open = || inside.iter().filter(move |it| it.direction != closed);
        let first = open().next()?;
        open().find(|it| it.far.end != first.far.end)?;
        Some((first, open().find(|it| it.nested != first.nested)?))
    })?;
    let [first, second] = [first, second].map(|it| model.xmi.label(it.nested[it.nested.len() - 1]));
    let port = &block.members.ports[port.0];
    let message = format!(
        "`{}.{}` counts as one port, so errors cross between its nested ports `{first}` and `{second}`",
        block.name, port.name
    );
    let fix = "cut the flows that are not meant with a flow rule, or give the block separate ports";
    Some(model.xmi.warning(port.id, "nested ports taken as one", message, fix))
}

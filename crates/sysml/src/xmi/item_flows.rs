//! Item flows, and the connectors that they run along. A flow's source and target may name a part, a port or a type.

use std::collections::BTreeMap;
use std::rc::Rc;

use depm_source::{Diagnostics, Result};
use depm_system::definitions::{EndId, Flow, LooseFlow};
use depm_system::{Origin, Owner, Values, of_both_flows};
use rustc_hash::{FxHashMap, FxHashSet};

use super::elements::{Id, Xmi};
use super::ends::{Aliases, Ends};
use super::model::Model;
use super::tags;

#[derive(Clone)]
struct ItemFlow {
    id: Id,
    source: Option<Id>,
    target: Option<Id>,
    values: Values,
}

#[derive(Default)]
pub(crate) struct ItemFlows {
    by_connector: FxHashMap<Id, Vec<ItemFlow>>,
    /// Those that realise no connector, by source and then by target.
    loose: FxHashMap<Id, BTreeMap<Id, ItemFlow>>,
}

impl ItemFlows {
    pub(crate) fn new(model: &Model<'_>, diagnostics: &mut Diagnostics) -> Self {
        let (xmi, mut flows) = (&model.xmi, Self::default());
        for id in xmi.all("InformationFlow") {
            let first = |feature| xmi.reference(id, feature)?.found();
            let stated = tags::of_element(model, id, Owner::Flow, &Origin::Flow);
            diagnostics.extend(stated.errors);
            let flow = ItemFlow {
                id,
                source: first("informationSource"),
                target: first("informationTarget"),
                values: stated.values,
            };
            let mut connectors = xmi.targets(id, "realizingConnector").peekable();
            if let (None, Some(source), Some(target)) = (connectors.peek(), flow.source, flow.target) {
                let known = flows.loose.entry(source).or_default().entry(target);
                known
                    .and_modify(|known| known.values = of_both_flows(known.values.clone(), &flow.values))
                    .or_insert_with(|| flow.clone());
            }
            connectors
                .for_each(|connector| flows.by_connector.entry(connector).or_default().push(flow.clone()));
        }
        flows
    }

    /// The flows that realise a connector, and those that realise none but fit two of its `ends`.
    /// The latter are added to `fitted`.
    pub(crate) fn along(&self, connector: Id, ends: &[Aliases], fitted: &mut FxHashSet<Id>) -> Vec<Flow> {
        let meant = |id: Option<Id>| {
            let fits = |end: &usize| id.is_some_and(|id| ends[*end].binary_search(&id).is_ok());
            (0..ends.len()).filter(fits).map(EndId).collect()
        };
        let defined = |flow: &ItemFlow, is_bound| Flow {
            from: meant(flow.source),
            to: meant(flow.target),
            is_bound,
            values: flow.values.clone(),
        };
        let mut fitting = BTreeMap::new();
        for (index, end) in ends.iter().enumerate() {
            for by_target in end.iter().filter_map(|source| self.loose.get(source)) {
                let targets = ends[..index].iter().chain(&ends[index + 1..]).flatten();
                let flows = targets.filter_map(|target| by_target.get(target));
                fitting.extend(flows.map(|flow| ((flow.source, flow.target), flow)));
            }
        }
        fitted.extend(fitting.values().map(|flow| flow.id));
        let realising =
            self.by_connector.get(&connector).into_iter().flatten().map(|flow| defined(flow, true));
        realising.chain(fitting.into_values().map(|flow| defined(flow, false))).collect()
    }

    /// The flows between the parts and ports of a block that none of its connectors has `fitted`.
    pub(crate) fn without_connector(
        &self,
        xmi: &Xmi<'_>,
        ends: &mut Ends<'_>,
        fitted: &FxHashSet<Id>,
    ) -> Result<Vec<LooseFlow>> {
        let mut found = Vec::new();
        if self.loose.is_empty() {
            return Ok(found);
        }
        let named = ends.by_element()?;
        for (source, from) in &named {
            for (target, flow) in self.loose.get(source).into_iter().flatten() {
                found.extend(named.get(target).filter(|_| !fitted.contains(&flow.id)).map(|to| LooseFlow {
                    name: xmi.name(flow.id),
                    from: Rc::clone(from),
                    to: Rc::clone(to),
                    values: flow.values.clone(),
                    span: xmi.span(flow.id),
                }));
            }
        }
        Ok(found)
    }
}

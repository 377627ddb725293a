//! Item flows, and the connectors that they run along. A flow's sources and targets may be parts, ports or types.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use depm_source::{Diagnostics, Result};
use depm_system::definitions::{EndId, Flow, LooseFlow};
use depm_system::{Origin, Owner, Values, of_both_flows};
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::elements::Target;
use super::ends::{Ends, Resolved};
use super::index::Id;
use super::limits::STEPS_PER_LINK;
use super::model::Model;
use super::tags;

/// From each of its sources to each of its targets.
pub(crate) struct ItemFlow<'a> {
    pub id: Id,
    pub sources: Vec<Id>,
    pub targets: Vec<Id>,
    /// A source or target that is not at hand.
    pub missing: Option<Target<'a>>,
    pub is_bound: bool,
    /// Whether it lists its ends a second time, the other way round. Those entries are left out here.
    pub is_mirrored: bool,
    values: Values,
}

/// A source and a target.
type Pair = (Id, Id);

#[derive(Default)]
pub(crate) struct ItemFlows<'a> {
    pub all: Vec<ItemFlow<'a>>,
    /// The pairs that some block has used.
    pub used: FxHashSet<Pair>,
    /// Each flow with several pairs, with the ends at which a connector that realises it has been found.
    pub touched: FxHashMap<Id, FxHashSet<Id>>,
    /// Indexes into `all`.
    by_connector: FxHashMap<Id, Vec<usize>>,
    /// Those that realise no connector, by source and then by target: the first, and the values of all.
    loose: FxHashMap<Id, BTreeMap<Id, (Id, Values)>>,
}

/// What the connectors of one block carry.
#[derive(Default)]
pub(crate) struct Carried {
    fitted: FxHashSet<Pair>,
    /// By index into [`ItemFlows::all`], the sources and targets at which the connectors that realise it end.
    touched: BTreeMap<usize, BTreeSet<Id>>,
}

impl<'a> ItemFlow<'a> {
    fn new(model: &Model<'a>, id: Id, diagnostics: &mut Diagnostics) -> Self {
        const ENDS: [&str; 2] = ["informationSource", "informationTarget"];
        let xmi = &model.xmi;
        let stated = tags::of_element(model, id, Owner::Flow, &Origin::Flow);
        diagnostics.extend(stated.errors);
        let [mut sources, mut targets] = ENDS.map(|end| xmi.targets(id, end).collect::<IndexSet<Id>>());
        // Papyrus adds to both lists when a flow is moved in a diagram. The first of each is what is drawn.
        let mirrored = sources.first().copied().zip(targets.first().copied());
        let mirrored =
            mirrored.filter(|(from, to)| from != to && targets.contains(from) && sources.contains(to));
        if let Some((from, to)) = mirrored {
            sources.shift_remove(&to);
            targets.shift_remove(&from);
        }
        Self {
            id,
            sources: sources.into_iter().collect(),
            targets: targets.into_iter().collect(),
            missing: ENDS.iter().flat_map(|end| xmi.references(id, end)).find(|it| it.missing().is_some()),
            is_bound: xmi.targets(id, "realizingConnector").next().is_some(),
            is_mirrored: mirrored.is_some(),
            values: stated.values,
        }
    }

    pub(crate) fn pairs(&self) -> impl Iterator<Item = Pair> {
        self.sources.iter().flat_map(|&source| self.targets.iter().map(move |&target| (source, target)))
    }

    fn size(&self) -> usize {
        self.sources.len().saturating_mul(self.targets.len())
    }
}

impl<'a> ItemFlows<'a> {
    pub(crate) fn new(model: &Model<'a>, diagnostics: &mut Diagnostics) -> Result<Self> {
        let mut flows = Self::default();
        for id in model.xmi.all("InformationFlow") {
            let flow = ItemFlow::new(model, id, diagnostics);
            model.spend(flow.size().saturating_sub(1).saturating_mul(STEPS_PER_LINK), id)?;
            for connector in model.xmi.targets(id, "realizingConnector") {
                flows.by_connector.entry(connector).or_default().push(flows.all.len());
            }
            for (source, target) in flow.pairs().filter(|_| !flow.is_bound) {
                let known = flows.loose.entry(source).or_default().entry(target);
                known
                    .and_modify(|(_, values)| *values = of_both_flows(values.clone(), &flow.values))
                    .or_insert_with(|| (id, flow.values.clone()));
            }
            flows.all.push(flow);
        }
        Ok(flows)
    }

    /// The flows that realise one of the `connectors`, which are one and those that it redefines, and the flows
    /// that realise none but fit two of its `ends`.
    pub(crate) fn along(
        &mut self,
        model: &Model<'_>,
        connectors: &[Id],
        ends: &[&Resolved],
        carried: &mut Carried,
    ) -> Result<Vec<Flow>> {
        let fits = |end: usize, id: &Id| ends[end].aliases.binary_search(id).is_ok();
        let meant = |ids: &[Id]| {
            (0..ends.len()).filter(|&end| ids.iter().any(|id| fits(end, id))).map(EndId).collect()
        };
        let mut found = Vec::new();
        for &index in connectors.iter().filter_map(|connector| self.by_connector.get(connector)).flatten() {
            let flow = &self.all[index];
            let (from, to, span) = (meant(&flow.sources), meant(&flow.targets), model.xmi.span(flow.id));
            found.push(Flow { from, to, is_bound: true, values: flow.values.clone(), span });
            if flow.size() > 1 {
                model.spend(flow.size(), flow.id)?;
                let touched = flow.sources.iter().chain(&flow.targets);
                let touched = touched.filter(|id| (0..ends.len()).any(|end| fits(end, id)));
                self.touched.entry(flow.id).or_default().extend(touched.clone());
                carried.touched.entry(index).or_default().extend(touched);
            }
        }
        let mut fitting = BTreeMap::new();
        for (index, end) in ends.iter().enumerate() {
            for (source, by_target) in end.aliases.iter().filter_map(|id| self.loose.get_key_value(id)) {
                let targets = ends[..index].iter().chain(&ends[index + 1..]).flat_map(|end| &end.aliases);
                fitting
                    .extend(targets.filter_map(|target| Some(((*source, *target), by_target.get(target)?))));
            }
        }
        for ((source, target), (id, values)) in fitting {
            let (from, to, span) = (meant(&[source]), meant(&[target]), model.xmi.span(*id));
            found.push(Flow { from, to, is_bound: false, values: values.clone(), span });
            carried.fitted.insert((source, target));
            self.used.insert((source, target));
        }
        Ok(found)
    }

    /// The flows between the parts and ports of a block that none of its connectors has `carried`.
    pub(crate) fn without_connector(
        &mut self,
        model: &Model<'_>,
        ends: &mut Ends<'_>,
        carried: &Carried,
    ) -> Result<Vec<LooseFlow>> {
        let mut found = Vec::new();
        if self.loose.is_empty() && carried.touched.is_empty() {
            return Ok(found);
        }
        let named = ends.by_element()?;
        let loose = named.keys().filter_map(|source| self.loose.get_key_value(source));
        let loose = loose.flat_map(|(&source, targets)| {
            targets.iter().map(move |(&target, (id, values))| ((source, target), *id, values))
        });
        let untouched = carried.touched.iter().flat_map(|(&index, touched)| {
            let flow = &self.all[index];
            let pairs = flow.pairs().filter(|(from, to)| !touched.contains(from) || !touched.contains(to));
            pairs.map(|pair| (pair, flow.id, &flow.values))
        });
        for (pair, id, values) in loose.chain(untouched).filter(|(pair, ..)| !carried.fitted.contains(pair)) {
            let Some((from, to)) = named.get(&pair.0).zip(named.get(&pair.1)) else { continue };
            let (from, to, span) = (Rc::clone(from), Rc::clone(to), model.xmi.span(id));
            found.push(LooseFlow { name: model.xmi.name(id), from, to, values: values.clone(), span });
            self.used.insert(pair);
        }
        Ok(found)
    }
}

//! The directed links inside one block, from its connectors, its ports' directions and item flows.

use std::collections::BTreeMap;
use std::rc::Rc;

use depm_source::{Diagnostic, Diagnostics, Result};
use rug::Rational;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Setting;
use crate::block::{Block, Connector};
use crate::ends::{Direction, End, Ends, ResolvedEnd};
use crate::model::Model;
use crate::values::{Tags, faster};
use crate::xmi::Id;

/// Every instance of each of `from` feeds every instance of each of `to`.
pub(crate) struct Link {
    pub from: Rc<[End]>,
    pub to: Rc<[End]>,
    pub frequency: Setting<Rational>,
    /// The connector or the item flow.
    pub cause: Id,
}

#[derive(Clone)]
struct ItemFlow {
    id: Id,
    source: Option<Id>,
    target: Option<Id>,
    frequency: Setting<Rational>,
}

#[derive(Default)]
pub(crate) struct ItemFlows {
    by_connector: FxHashMap<Id, Vec<ItemFlow>>,
    /// Those that realise no connector, by source and then by target.
    loose: FxHashMap<Id, BTreeMap<Id, ItemFlow>>,
}

/// For the way from the first end to the second, and for the way back: its frequency, if it is open.
type Ways = [Option<Setting<Rational>>; 2];

fn open(ways: &mut Ways, way: usize, frequency: &Setting<Rational>) {
    ways[way] = Some(faster(ways[way].take().flatten(), frequency.clone()));
}

impl ItemFlows {
    pub(crate) fn new(model: &Model<'_>, diagnostics: &mut Diagnostics) -> Self {
        let (xmi, mut flows) = (&model.xmi, Self::default());
        for id in xmi.all("InformationFlow") {
            let first = |feature| xmi.reference(id, feature)?.found();
            let frequency = Tags { model, diagnostics }.flow_frequency(id);
            let flow = ItemFlow {
                id,
                source: first("informationSource"),
                target: first("informationTarget"),
                frequency,
            };
            let mut connectors = xmi.targets(id, "realizingConnector").peekable();
            if let (None, Some(source), Some(target)) = (connectors.peek(), flow.source, flow.target) {
                let known =
                    flows.loose.entry(source).or_default().entry(target).or_insert_with(|| flow.clone());
                known.frequency = faster(known.frequency.take(), flow.frequency.clone());
            }
            connectors
                .for_each(|connector| flows.by_connector.entry(connector).or_default().push(flow.clone()));
        }
        flows
    }

    /// The ways of the flows that realise a connector. One that fits neither better gives only its frequency.
    fn realising(&self, connector: Id, ends: [&ResolvedEnd; 2], undirected: &mut Setting<Rational>) -> Ways {
        let mut ways = Ways::default();
        for flow in self.by_connector.get(&connector).into_iter().flatten() {
            let fits =
                |id: Option<Id>, end: usize| u8::from(id.is_some_and(|id| ends[end].aliases.contains(&id)));
            let [forward, back] = [0, 1].map(|way| fits(flow.source, way) + fits(flow.target, 1 - way));
            if forward == back {
                *undirected = faster(undirected.take(), flow.frequency.clone());
            } else {
                open(&mut ways, usize::from(back > forward), &flow.frequency);
            }
        }
        ways
    }

    /// The ways of the flows that realise nothing and fit both ends.
    fn fitting(&self, ends: [&ResolvedEnd; 2], fitted: &mut FxHashSet<Id>) -> Ways {
        let mut ways = Ways::default();
        for way in [0, 1] {
            for by_target in ends[way].aliases.iter().filter_map(|source| self.loose.get(source)) {
                for flow in ends[1 - way].aliases.iter().filter_map(|target| by_target.get(target)) {
                    fitted.insert(flow.id);
                    open(&mut ways, way, &flow.frequency);
                }
            }
        }
        ways
    }
}

struct Linker<'a> {
    model: &'a Model<'a>,
    block: &'a Rc<Block>,
    flows: &'a ItemFlows,
    ends: Ends<'a>,
    fitted: FxHashSet<Id>,
    links: Vec<Link>,
    diagnostics: &'a mut Diagnostics,
}

pub(crate) fn links(
    model: &Model<'_>,
    block: &Rc<Block>,
    flows: &ItemFlows,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Link>> {
    let ends = Ends::new(model, block);
    let mut linker =
        Linker { model, block, flows, ends, fitted: FxHashSet::default(), links: Vec::new(), diagnostics };
    for connector in &block.connectors {
        linker.add_connector(connector)?;
    }
    if !flows.loose.is_empty() {
        linker.add_flows_without_connectors()?;
    }
    Ok(linker.links)
}

impl Linker<'_> {
    fn add_connector(&mut self, connector: &Connector) -> Result<()> {
        let mut ends = Vec::new();
        for chain in connector.ends.iter().flatten() {
            ends.extend(self.ends.resolve(chain, connector.id, self.diagnostics)?);
        }
        if ends.len() < connector.ends.len().max(2) {
            let cause = "is left out: one of its ends is no part or port of that block";
            self.warn(
                connector.id,
                "connector left out",
                cause,
                "draw it again in the block's internal diagram",
            );
            return Ok(());
        }
        // UML allows a connector more than two ends; it then joins each with each.
        crate::limits::CONNECTOR_ENDS.check(ends.len(), || self.model.xmi.span(connector.id))?;
        for (position, second) in ends.iter().enumerate() {
            for first in &ends[..position] {
                self.join(connector.id, [first, second], ends.len() == 2);
            }
        }
        Ok(())
    }

    fn join(&mut self, connector: Id, ends: [&ResolvedEnd; 2], is_binary: bool) {
        let mut frequency =
            Tags { model: self.model, diagnostics: self.diagnostics }.flow_frequency(connector);
        let realising = self.flows.realising(connector, ends, &mut frequency);
        let fitting = self.flows.fitting(ends, &mut self.fitted);
        let allowed = [0, 1]
            .map(|way| ends[way].direction != Direction::In && ends[1 - way].direction != Direction::Out);
        let ways = if realising.iter().any(Option::is_some) {
            realising
        } else if allowed[0] != allowed[1] {
            [0, 1].map(|way| allowed[way].then(|| fitting[way].clone().flatten()))
        } else if fitting.iter().any(Option::is_some) {
            let cause = "takes its direction from an item flow that fits its ends";
            self.warn(connector, "direction from an item flow", cause, "set the flow's realizingConnector");
            fitting
        } else if allowed[0] {
            [Some(None), Some(None)]
        } else if is_binary {
            let cause = "joins ports whose directions contradict each other; errors spread both ways";
            self.warn(connector, "contradictory directions", cause, "make one port `out` and the other `in`");
            [Some(None), Some(None)]
        } else {
            Ways::default()
        };
        if ends.iter().all(|end| end.instances > 1) {
            let cause =
                format!("joins each of {} instances to each of {}", ends[0].instances, ends[1].instances);
            self.warn(
                connector,
                "many to many",
                &cause,
                "for pairs, put one of each in a block and repeat that",
            );
        }
        let ends = ends.map(|end| Rc::from([end.end.clone()]));
        for (way, own) in ways.into_iter().enumerate().filter_map(|(way, own)| Some((way, own?))) {
            let (from, to) = (Rc::clone(&ends[way]), Rc::clone(&ends[1 - way]));
            self.links.push(Link { from, to, frequency: faster(own, frequency.clone()), cause: connector });
        }
    }

    fn add_flows_without_connectors(&mut self) -> Result<()> {
        let mut named: BTreeMap<Id, Vec<End>> = BTreeMap::new();
        for (index, part) in self.block.parts.iter().enumerate() {
            named.entry(part.id).or_default().push(End { parts: vec![index], port: None });
        }
        for (index, port) in self.block.ports.iter().enumerate() {
            named.entry(port.id).or_default().push(End { parts: Vec::new(), port: Some(index) });
        }
        for (kind, parts) in self.ends.types()? {
            for (index, port) in kind.ports.iter().enumerate() {
                let ends = parts.iter().map(|&part| End { parts: vec![part], port: Some(index) });
                named.entry(port.id).or_default().extend(ends);
            }
        }
        let named: BTreeMap<Id, Rc<[End]>> = named.into_iter().map(|(id, ends)| (id, ends.into())).collect();
        for (source, from) in &named {
            for (target, flow) in self.flows.loose.get(source).into_iter().flatten() {
                if let Some(to) = named.get(target).filter(|_| !self.fitted.contains(&flow.id)) {
                    let cause = "has no connector, and acts as one there";
                    self.warn(
                        flow.id,
                        "item flow without a connector",
                        cause,
                        "draw the connector that carries it",
                    );
                    let (from, to) = (Rc::clone(from), Rc::clone(to));
                    self.links.push(Link { from, to, frequency: flow.frequency.clone(), cause: flow.id });
                }
            }
        }
        Ok(())
    }

    fn warn(&mut self, id: Id, kind: &'static str, cause: &str, fix: &str) {
        let xmi = &self.model.xmi;
        let what = if xmi.metaclass(id) == "InformationFlow" { "item flow" } else { "connector" };
        let what = xmi.name(id).map_or_else(|| format!("this {what}"), |name| format!("the {what} `{name}`"));
        let warning = Diagnostic::warning(format!("in `{}`, {what} {cause}", self.block.name));
        self.diagnostics.push(warning.at(&xmi.span(id)).with_hint(fix).of_kind(kind));
    }
}

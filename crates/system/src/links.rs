//! The directed links inside one block, from its connectors, its ports' directions and its flows.

use std::rc::Rc;
use std::sync::Arc;

use depm_source::{Diagnostic, Diagnostics, Result, Span};
use indexmap::IndexMap;

use crate::definitions::{Block, Connector, Definitions, Direction, EndId, LooseFlow, PartId, Port};
use crate::ends::{ResolvedEnd, path, resolve};
use crate::given::Values;
use crate::limits::CONNECTOR_ENDS;
use crate::link::{Link, Pairing, pass_hardware_of_ports};
use crate::route::{Carrier, FlowOrigin, Route};
use crate::ways::{Ways, bound_ways, fit, fitting_ways, of_both_flows};

type FileAndOffset<'a> = (Option<&'a str>, usize);

struct Linker<'a, 'b> {
    definitions: &'a Definitions,
    block: &'a Block,
    links: Vec<Link<'a>>,
    /// The flows that fit a connector. Each has one that it runs against, or none once it has found an open way.
    opposed: IndexMap<FileAndOffset<'a>, Option<(&'a Connector, &'a Span)>>,
    diagnostics: &'b mut Diagnostics,
}

pub(crate) fn links<'a>(
    definitions: &'a Definitions,
    block: &'a Block,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Link<'a>>> {
    let mut linker = Linker { definitions, block, links: Vec::new(), opposed: IndexMap::new(), diagnostics };
    for connector in &block.connectors {
        linker.add_connector(connector)?;
    }
    block.loose_flows.iter().for_each(|flow| linker.add_loose_flow(flow));
    for (connector, flow) in std::mem::take(&mut linker.opposed).into_values().flatten() {
        let cause = "runs one way only, so an item flow that runs the other way is left out";
        let warning = linker.warning(connector, cause).at(flow).of_kind("item flow left out").urgent();
        linker.diagnostics.push(warning.with_hint("correct the direction of the flow or of the ports"));
    }
    pass_hardware_of_ports(block, &mut linker.links)?;
    Ok(linker.links)
}

/// What messages call a connector: by its name, else by the paths of those of its `ends` that are known.
pub fn connector_label(name: Option<&str>, ends: &[String]) -> String {
    match (name, ends) {
        (Some(name), _) => format!("the connector `{name}`"),
        (None, []) => "an unnamed connector".to_owned(),
        (None, [only]) => format!("a connector at `{only}`"),
        (None, [first, second, ..]) => format!("the connector between `{first}` and `{second}`"),
    }
}

fn carrier_names<'a>(
    own: impl Iterator<Item = &'a Arc<str>>,
    ports: impl Iterator<Item = &'a Port>,
) -> Vec<Arc<str>> {
    let of_ports = ports.flat_map(|port| [&port.name].into_iter().chain(&port.also_named));
    let mut names: Vec<Arc<str>> = own.chain(of_ports).cloned().collect();
    names.sort_unstable();
    names.dedup();
    names
}

impl<'a> Linker<'a, '_> {
    fn add_loose_flow(&mut self, flow: &'a LooseFlow) {
        let (definitions, block) = (self.definitions, self.block);
        let named = flow.name.as_ref().map(|name| format!(" `{name}`")).unwrap_or_default();
        let [source, target] = [&flow.from, &flow.to].map(|ends| {
            let first = ends
                .first()
                .map_or_else(|| "nowhere".to_owned(), |it| format!("`{}`", path(definitions, block, it)));
            if ends.len() > 1 { format!("{first} and {} more", ends.len() - 1) } else { first }
        });
        let message = format!(
            "in `{}`, the item flow{named} from {source} to {target} has no connector, and acts as one",
            block.name()
        );
        let warning =
            Diagnostic::warning(message).at(&flow.span).with_hint("draw the connector that carries it");
        self.diagnostics.push(warning.of_kind("item flow without a connector"));
        let (from, to) = (Rc::clone(&flow.from), Rc::clone(&flow.to));
        let name = flow.name.as_deref().map(Arc::from);
        let ends = from.iter().chain(&*to).map(|end| resolve(definitions, block, end, None));
        let names = carrier_names(name.iter(), ends.filter_map(|end| end.port));
        let carrier =
            Carrier { origin: FlowOrigin::ItemFlow(name), names, is_two_way: false, span: flow.span.clone() };
        let (values, route) = (flow.values.clone(), [Arc::new(carrier)].into_iter().collect());
        self.links.push(Link { from, to, pairing: Pairing::EachWithEach, values, route, span: &flow.span });
    }

    fn add_connector(&mut self, connector: &'a Connector) -> Result<()> {
        self.diagnostics.extend(connector.warnings.iter().cloned());
        let nested = |index: usize| connector.nested.get(index).copied().flatten();
        let ends = connector.ends.iter().flatten().zip(0..);
        let ends: Vec<ResolvedEnd<'_>> =
            ends.map(|(end, index)| resolve(self.definitions, self.block, end, nested(index))).collect();
        if ends.len() < connector.ends.len().max(2) {
            let warning =
                self.warning(connector, "is left out: one of its ends is no part or port of that block");
            let warning = warning.with_hint(self.definitions.hints.unresolved_end).urgent();
            self.diagnostics.push(warning.of_kind("connector left out"));
            return Ok(());
        }
        CONNECTOR_ENDS.check(ends.len(), || connector.span.clone())?;
        self.diagnostics.extend(connector.stated.errors.iter().cloned());
        let before = self.links.len();
        for second in 0..ends.len() {
            for first in 0..second {
                self.join(connector, [first, second].map(EndId), [&ends[first], &ends[second]]);
            }
        }
        if self.links.len() == before {
            let warning = self.warning(connector, "is left out: all its ports have the same direction");
            let warning = warning.with_hint("make one port `out` and the others `in`").urgent();
            self.diagnostics.push(warning.of_kind("connector left out"));
        }
        Ok(())
    }

    fn join(&mut self, connector: &'a Connector, pair: [EndId; 2], ends: [&ResolvedEnd<'_>; 2]) {
        let mut undirected = connector.stated.values.clone();
        let bound = bound_ways(connector, pair, &mut undirected);
        let fitting = fitting_ways(connector, pair);
        let allowed = [0, 1]
            .map(|way| ends[way].direction != Direction::In && ends[1 - way].direction != Direction::Out);
        let both_ways = || [Some(Values::default()), Some(Values::default())];
        let ways = if bound.iter().any(Option::is_some) {
            bound
        } else if allowed[0] != allowed[1] {
            [0, 1].map(|way| allowed[way].then(|| fitting[way].clone().unwrap_or_default()))
        } else if fitting.iter().any(Option::is_some) {
            let cause = "takes its direction from an item flow that fits its ends";
            self.warn(connector, "direction from an item flow", cause, self.definitions.hints.unbound_flow);
            fitting
        } else if allowed[0] {
            both_ways()
        } else if connector.ends.len() == 2 {
            let cause = "joins ports whose directions contradict each other; errors spread both ways";
            self.warn(connector, "contradictory directions", cause, "make one port `out` and the other `in`");
            both_ways()
        } else {
            Ways::default()
        };
        self.note_opposed(connector, pair, &ways);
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
        let name = connector.name.as_deref().map(Arc::from);
        let names =
            carrier_names(name.iter().chain(&connector.also_named), ends.iter().filter_map(|end| end.port));
        let is_two_way = ways.iter().all(Option::is_some);
        let carrier =
            Carrier { origin: FlowOrigin::Connector(name), names, is_two_way, span: connector.span.clone() };
        let route: Route = [Arc::new(carrier)].into_iter().collect();
        let [first, second] = ends.map(|end| end.instances);
        let has_pairs = |part: &PartId| self.block.parts[part.0].count == first.saturating_mul(second);
        let strides =
            connector.hardware.filter(has_pairs).filter(|_| connector.ends.len() == 2).map(|_| [second, 1]);
        for (way, own) in ways.into_iter().enumerate().filter_map(|(way, own)| Some((way, own?))) {
            let from = Rc::from([ends[way].for_flow(Direction::Out)]);
            let to = Rc::from([ends[1 - way].for_flow(Direction::In)]);
            let (values, route) = (of_both_flows(own, &undirected), route.clone());
            let link =
                Link { from, to, pairing: Pairing::EachWithEach, values, route, span: &connector.span };
            match connector.hardware {
                Some(part) => self.links.extend(link.through(part, strides.map(|it| [it[way], it[1 - way]]))),
                None => self.links.push(link),
            }
        }
    }

    /// Keeps track of the flows that fit two ends, until one of their ways is found open.
    fn note_opposed(&mut self, connector: &'a Connector, pair: [EndId; 2], ways: &Ways) {
        for flow in connector.flows.iter().filter(|flow| !flow.is_bound) {
            let key = (flow.span.source().map(|source| source.name()), flow.span.range().start);
            for (fit, way) in fit(flow, pair).into_iter().zip(ways) {
                if fit == 2 && way.is_some() {
                    self.opposed.insert(key, None);
                } else if fit == 2 {
                    self.opposed.entry(key).or_insert(Some((connector, &flow.span)));
                }
            }
        }
    }

    fn warning(&self, connector: &Connector, cause: &str) -> Diagnostic {
        let ends = connector.ends.iter().flatten().take(2).map(|end| path(self.definitions, self.block, end));
        let what = connector_label(connector.name.as_deref(), &ends.collect::<Vec<_>>());
        Diagnostic::warning(format!("in `{}`, {what} {cause}", self.block.name())).at(&connector.span)
    }

    fn warn(&mut self, connector: &Connector, kind: &'static str, cause: &str, fix: &str) {
        self.diagnostics.push(self.warning(connector, cause).with_hint(fix).of_kind(kind));
    }
}

//! The directed links inside one block, from its connectors, its ports' directions and its flows.

use std::rc::Rc;
use std::sync::Arc;

use depm_source::{Diagnostic, Diagnostics, Result, Span};

use crate::attributes::FREQUENCY;
use crate::definitions::{Block, Connector, Definitions, Direction, End, EndId, Flow, Port};
use crate::ends::{ResolvedEnd, resolve};
use crate::given::Values;
use crate::limits::CONNECTOR_ENDS;
use crate::route::{Carrier, FlowOrigin, Route};

/// Every instance of each of `from` feeds every instance of each of `to`.
pub(crate) struct Link<'a> {
    pub from: Rc<[End]>,
    pub to: Rc<[End]>,
    pub values: Values,
    pub route: Route,
    /// Of the connector or the flow.
    pub span: &'a Span,
}

/// The values of two flows that go the same way: the higher frequency, and else the first's before the second's.
pub fn of_both_flows(first: Values, second: &Values) -> Values {
    let is_slower = first.has(&FREQUENCY) && first.get(&FREQUENCY) <= second.get(&FREQUENCY);
    let mut both = first.or(second);
    if let Some(faster) = second.given(&FREQUENCY).filter(|_| is_slower) {
        both.set(Arc::clone(faster));
    }
    both
}

/// For the way from the first of two ends to the second, and for the way back: its values, if it is open.
type Ways = [Option<Values>; 2];

fn open(ways: &mut Ways, way: usize, values: &Values) {
    ways[way] = Some(of_both_flows(ways[way].take().unwrap_or_default(), values));
}

/// For each way between two ends: how many of the flow's source and target fit it.
fn fit(flow: &Flow, pair: [EndId; 2]) -> [u8; 2] {
    [0, 1].map(|way| u8::from(flow.from.contains(&pair[way])) + u8::from(flow.to.contains(&pair[1 - way])))
}

/// The ways of the flows that a connector carries. One that fits neither way better gives only its values.
fn bound_ways(connector: &Connector, pair: [EndId; 2], undirected: &mut Values) -> Ways {
    let mut ways = Ways::default();
    for flow in connector.flows.iter().filter(|flow| flow.is_bound) {
        let [forward, back] = fit(flow, pair);
        if forward == back {
            *undirected = of_both_flows(std::mem::take(undirected), &flow.values);
        } else {
            open(&mut ways, usize::from(back > forward), &flow.values);
        }
    }
    ways
}

/// The ways of the other flows, which count only where both their ends fit.
fn fitting_ways(connector: &Connector, pair: [EndId; 2]) -> Ways {
    let mut ways = Ways::default();
    for flow in connector.flows.iter().filter(|flow| !flow.is_bound) {
        let fit = fit(flow, pair);
        (0..2).filter(|&way| fit[way] == 2).for_each(|way| open(&mut ways, way, &flow.values));
    }
    ways
}

struct Linker<'a, 'b> {
    definitions: &'a Definitions,
    block: &'a Block,
    links: Vec<Link<'a>>,
    diagnostics: &'b mut Diagnostics,
}

pub(crate) fn links<'a>(
    definitions: &'a Definitions,
    block: &'a Block,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Link<'a>>> {
    let mut linker = Linker { definitions, block, links: Vec::new(), diagnostics };
    for connector in &block.connectors {
        linker.add_connector(connector)?;
    }
    for flow in &block.loose_flows {
        let warning =
            warning(block, "item flow", flow.name.as_deref(), "has no connector, and acts as one there");
        let warning = warning.at(&flow.span).with_hint("draw the connector that carries it");
        linker.diagnostics.push(warning.of_kind("item flow without a connector"));
        let (from, to) = (Rc::clone(&flow.from), Rc::clone(&flow.to));
        let name = flow.name.as_deref().map(Arc::from);
        let ends = from.iter().chain(&*to).map(|end| resolve(definitions, block, end));
        let names = carrier_names(name.iter(), ends.filter_map(|end| end.port));
        let carrier =
            Carrier { origin: FlowOrigin::ItemFlow(name), names, is_two_way: false, span: flow.span.clone() };
        let route = [Arc::new(carrier)].into_iter().collect();
        linker.links.push(Link { from, to, values: flow.values.clone(), route, span: &flow.span });
    }
    Ok(linker.links)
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

fn warning(block: &Block, what: &str, name: Option<&str>, cause: &str) -> Diagnostic {
    let what = name.map_or_else(|| format!("this {what}"), |name| format!("the {what} `{name}`"));
    Diagnostic::warning(format!("in `{}`, {what} {cause}", block.name()))
}

impl<'a> Linker<'a, '_> {
    fn add_connector(&mut self, connector: &'a Connector) -> Result<()> {
        self.diagnostics.extend(connector.warnings.iter().cloned());
        let ends: Vec<ResolvedEnd<'_>> =
            connector.ends.iter().flatten().map(|end| resolve(self.definitions, self.block, end)).collect();
        if ends.len() < connector.ends.len().max(2) {
            let cause = "is left out: one of its ends is no part or port of that block";
            self.warn(connector, "connector left out", cause, self.definitions.hints.unresolved_end);
            return Ok(());
        }
        CONNECTOR_ENDS.check(ends.len(), || connector.span.clone())?;
        self.diagnostics.extend(connector.stated.errors.iter().cloned());
        for second in 0..ends.len() {
            for first in 0..second {
                self.join(connector, [first, second].map(EndId), [&ends[first], &ends[second]]);
            }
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
        let ends = ends.map(|end| Rc::from([end.end.clone()]));
        for (way, own) in ways.into_iter().enumerate().filter_map(|(way, own)| Some((way, own?))) {
            let (from, to) = (Rc::clone(&ends[way]), Rc::clone(&ends[1 - way]));
            self.links.push(Link {
                from,
                to,
                values: of_both_flows(own, &undirected),
                route: route.clone(),
                span: &connector.span,
            });
        }
    }

    fn warn(&mut self, connector: &Connector, kind: &'static str, cause: &str, fix: &str) {
        let warning = warning(self.block, "connector", connector.name.as_deref(), cause);
        self.diagnostics.push(warning.at(&connector.span).with_hint(fix).of_kind(kind));
    }
}

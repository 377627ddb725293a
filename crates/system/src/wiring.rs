//! From instances and the links of their blocks to the nodes and channels of the graph.
//!
//! A port has a terminal for each way across it, so a flow that enters cannot turn back. A composite
//! part has two as well, which stand for all the atomic parts within it.

use depm_source::{Diagnostic, Diagnostics, Result};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;

use crate::definitions::{Direction, End};
use crate::given::Values;
use crate::hierarchy::{Fate, Kind, Scope};
use crate::instances::Instances;
use crate::limits::CHANNELS;
use crate::system::{Channel, Node, Part, Port};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Way {
    In,
    Out,
}

const WAYS: [Way; 2] = [Way::In, Way::Out];

type Terminal = (Scope, Way);

fn index((scope, way): Terminal) -> usize {
    2 * scope.0 as usize + way as usize
}

pub(crate) struct Wiring {
    pub graph: DiGraph<Node, Channel>,
    /// For each node, the number of connectors that arrive at it.
    pub arrivals: Vec<usize>,
    pub outputs: Vec<Output>,
    pub starved: FxHashSet<NodeIndex>,
}

/// A port by which flows may leave the root.
pub(crate) struct Output {
    pub port: Scope,
    /// Whether it has that direction, rather than none.
    pub is_declared: bool,
}

struct Wirer<'a> {
    instances: &'a Instances<'a>,
    channels: Vec<(Terminal, Terminal, Channel)>,
    /// By terminal.
    is_used: Vec<bool>,
    /// By terminal: whether a composite has been joined to the parts within.
    is_spread: Vec<bool>,
    starved: Vec<Terminal>,
    diagnostics: &'a mut Diagnostics,
    /// By file and offset, what has a warning already. Several blocks may inherit one part or port.
    warned: FxHashSet<Option<(String, usize)>>,
}

pub(crate) fn wire(instances: &mut Instances<'_>, diagnostics: &mut Diagnostics) -> Result<Wiring> {
    let is_used = vec![false; 2 * instances.hierarchy.0.len()];
    let is_spread = is_used.clone();
    let mut wirer = Wirer {
        instances,
        channels: Vec::new(),
        is_used,
        is_spread,
        starved: Vec::new(),
        diagnostics,
        warned: Default::default(),
    };
    let kept = || instances.scopes().filter(|&scope| instances.hierarchy[scope].fate == Fate::Kept);
    for scope in
        instances.scopes().filter(|&it| matches!(instances.hierarchy[it].fate, Fate::Kept | Fate::InBox(_)))
    {
        wirer.add_links(scope)?;
    }
    let connectors = wirer.channels.len();
    let root_ports = instances.hierarchy[Scope::ROOT].children.clone().map(Scope);
    let output = |port: Scope| match instances.port(port)?.direction {
        Direction::Both => {
            wirer.is_used[index((port, Way::Out))].then_some(Output { port, is_declared: false })
        }
        direction => (direction == Direction::Out).then_some(Output { port, is_declared: true }),
    };
    let outputs = root_ports.filter_map(output).collect();
    kept().for_each(|scope| wirer.warn_of_whole(scope));
    // An owner comes before what it holds, so each part is reached after all that can use it.
    kept().for_each(|scope| wirer.add_inner_channels(scope));
    let Wirer { channels, is_used, starved, .. } = wirer;

    let mut graph = DiGraph::with_capacity(is_used.iter().filter(|&&it| it).count(), channels.len());
    let mut node_of = vec![NodeIndex::end(); is_used.len()];
    let in_order: Vec<Scope> =
        [Scope::ROOT].into_iter().chain(instances.hierarchy.within(Scope::ROOT)).collect();
    for &scope in &in_order {
        let first = graph.node_count() as u32;
        let ways = WAYS.map(|way| is_used[index((scope, way))]);
        if instances.hierarchy[scope].kind == Kind::Atomic && instances.hierarchy[scope].fate == Fate::Kept {
            let node = graph.add_node(Node::Part(part(instances, scope)));
            WAYS.into_iter().for_each(|way| node_of[index((scope, way))] = node);
        } else {
            for way in WAYS.into_iter().filter(|&way| ways[way as usize]) {
                let port = port(instances, scope, (ways == [true; 2]).then_some(way));
                node_of[index((scope, way))] = graph.add_node(Node::Port(port));
            }
        }
        instances.hierarchy[scope].nodes = first..graph.node_count() as u32;
    }
    for &scope in in_order.iter().rev() {
        let (end, parent) = (instances.hierarchy[scope].nodes.end, instances.hierarchy[scope].parent);
        let nodes = &mut instances.hierarchy[parent].nodes;
        nodes.end = nodes.end.max(end);
    }

    let mut edges: Vec<_> = channels
        .into_iter()
        .map(|(from, to, channel)| (node_of[index(from)], node_of[index(to)], channel))
        .collect();
    let mut arrivals = vec![0; graph.node_count()];
    edges[..connectors].iter().for_each(|(_, to, _)| arrivals[to.index()] += 1);
    edges.sort_unstable_by(|a, b| {
        (a.0, a.1)
            .cmp(&(b.0, b.1))
            .then_with(|| a.2.values.compare(&b.2.values))
            .then_with(|| a.2.route.compare(&b.2.route))
    });
    for (from, to, channel) in edges {
        graph.add_edge(from, to, channel);
    }
    let starved =
        starved.into_iter().map(|it| node_of[index(it)]).filter(|&it| it != NodeIndex::end()).collect();
    Ok(Wiring { graph, arrivals, outputs, starved })
}

fn part(instances: &Instances<'_>, scope: Scope) -> Part {
    let entry = &instances.hierarchy[scope];
    Part {
        path: instances.hierarchy.path(scope),
        block: entry.block.clone().unwrap_or_default(),
        values: entry.values.clone(),
        scope,
        span: instances.span(scope),
    }
}

fn port(instances: &Instances<'_>, scope: Scope, one_of_two: Option<Way>) -> Port {
    let mut path = instances.hierarchy.path(scope);
    if instances.hierarchy[scope].kind == Kind::Composite {
        path += if path.is_empty() { "*" } else { ".*" };
    }
    path += one_of_two.map_or("", |way| if way == Way::In { ".in" } else { ".out" });
    let entry = &instances.hierarchy[scope];
    let values = if entry.kind == Kind::Port { entry.values.clone() } else { Values::default() };
    Port { path, values, scope, span: instances.span(scope) }
}

impl Wirer<'_> {
    /// Within a box, only those count that lead to an item outside it.
    fn add_links(&mut self, scope: Scope) -> Result<()> {
        let hierarchy = &self.instances.hierarchy;
        let whole = hierarchy.stand_in(scope).filter(|&it| hierarchy[it].kind == Kind::Atomic);
        let is_boxed = |(scope, _): Terminal| whole == Some(hierarchy.owner_of_port(scope));
        for link in self.instances.layout(scope).into_iter().flat_map(|layout| &layout.links) {
            let (sources, targets) =
                (self.terminals(scope, &link.from, Way::Out), self.terminals(scope, &link.to, Way::In));
            let count = self.channels.len().saturating_add(link.pairing.count(sources.len(), targets.len()));
            CHANNELS.check(count, || link.span.clone())?;
            for (source, target) in link.pairing.pairs(sources.len(), targets.len()) {
                let Some(target) = targets[target] else { continue };
                match sources[source].filter(|&source| !(is_boxed(source) && is_boxed(target))) {
                    Some(source) => self.connect(
                        source,
                        target,
                        Channel { values: link.values.clone(), route: link.route.clone() },
                    ),
                    None if hierarchy[target.0].kind == Kind::Atomic => {}
                    None => {
                        self.is_used[index(target)] = true;
                        self.starved.push(target);
                    }
                }
            }
        }
        Ok(())
    }

    /// `way` is how the link crosses the port of a part. It crosses the block's own port the other way.
    /// An instance that is left out has no terminal.
    fn terminals(&self, owner: Scope, ends: &[End], way: Way) -> Vec<Option<Terminal>> {
        let instances = self.instances;
        let mut terminals = Vec::new();
        for end in ends {
            let mut pending = vec![(owner, 0)];
            while let Some((scope, depth)) = pending.pop() {
                let layout = instances.layout(scope);
                match (end.parts.get(depth), layout.zip(end.port)) {
                    (Some(&part), _) => match layout.and_then(|layout| layout.parts.get(part.0)) {
                        Some(part) => pending
                            .extend(part.slots.iter().map(|&it| (instances.child(scope, it), depth + 1))),
                        // A block within itself is not expanded.
                        None => terminals.push((scope, way)),
                    },
                    (None, Some((layout, port))) => {
                        let way = if depth == 0 { WAYS[1 - way as usize] } else { way };
                        terminals.push((instances.child(scope, layout.ports[port.0].slot), way));
                    }
                    (None, None) => terminals.push((scope, way)),
                }
            }
        }
        terminals.into_iter().map(|(scope, way)| Some((instances.hierarchy.stand_in(scope)?, way))).collect()
    }

    fn connect(&mut self, from: Terminal, to: Terminal, channel: Channel) {
        self.is_used[index(from)] = true;
        self.is_used[index(to)] = true;
        self.channels.push((from, to, channel));
    }

    /// A channel from `outer` inwards to `inner`, or back out.
    fn cross(&mut self, outer: Scope, inner: Scope, way: Way) {
        let [from, to] = if way == Way::In { [outer, inner] } else { [inner, outer] };
        self.connect((from, way), (to, way), Channel::default());
    }

    fn used_ways(&self, scope: Scope) -> impl Iterator<Item = Way> + use<> {
        let used = WAYS.map(|way| self.is_used[index((scope, way))]);
        WAYS.into_iter().filter(move |&way| used[way as usize])
    }

    /// Joins a part to its ports, unless connectors do, and a composite to the parts within.
    fn add_inner_channels(&mut self, scope: Scope) {
        let instances = self.instances;
        let entry = &instances.hierarchy[scope];
        for (child, port) in
            entry.children.clone().map(Scope).filter_map(|child| Some((child, instances.port(child)?)))
        {
            let is_connected_inside = port.is_connected_inside && entry.kind == Kind::Composite;
            // A failure may name a port that nothing is connected to.
            if self.used_ways(child).next().is_none() {
                let way = if port.direction == Direction::In { Way::In } else { Way::Out };
                self.is_used[index((child, way))] = true;
            } else if !is_connected_inside && self.is_used[index((child, Way::In))] {
                self.cross(child, scope, Way::In);
            }
            if !is_connected_inside && self.is_used[index((child, Way::Out))] {
                self.cross(child, scope, Way::Out);
            }
        }
        self.used_ways(scope).for_each(|way| self.spread(scope, way));
    }

    /// Joins a composite to the parts within, and those to theirs.
    fn spread(&mut self, scope: Scope, way: Way) {
        let hierarchy = &self.instances.hierarchy;
        let mut pending = vec![scope];
        while let Some(scope) = pending.pop() {
            if hierarchy[scope].kind == Kind::Composite
                && !std::mem::replace(&mut self.is_spread[index((scope, way))], true)
            {
                for part in hierarchy.parts_of(scope).filter_map(|part| hierarchy.stand_in(part)) {
                    self.cross(scope, part, way);
                    pending.push(part);
                }
            }
        }
    }

    fn warn_of_whole(&mut self, scope: Scope) {
        let instances = self.instances;
        let entry = &instances.hierarchy[scope];
        let is_connected = self.used_ways(scope).next().is_some();
        let (cause, fix) = match instances.port(scope) {
            Some(port)
                if instances.hierarchy[entry.parent].kind == Kind::Composite
                    && !port.is_connected_inside
                    && (is_connected || port.direction == Direction::Out) =>
            {
                (
                    "has no connector inside, so it stands for every part of its block",
                    "connect it to the parts that use it",
                )
            }
            None if instances.part(scope).is_some_and(|part| part.is_in_path) => return,
            None if entry.kind == Kind::Composite && is_connected => (
                "is connected without a port, so the connector reaches every part within",
                "connect to a port or to an inner part",
            ),
            _ => return,
        };
        let span = instances.span(scope);
        if self.warned.insert(span.source().map(|source| (source.name().to_owned(), span.range().start))) {
            let warning = Diagnostic::warning(format!("`{}` {cause}", instances.hierarchy.path(scope)));
            let warning = warning.at(&span).with_hint(fix);
            self.diagnostics.push(warning.of_kind("connection to a whole assembly"));
        }
    }
}

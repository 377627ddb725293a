//! The picture of a system: its parts, votes and failures.

use std::collections::{BTreeMap, BTreeSet};

use depm_render::{Diagram, EdgeKind, NodeId, NodeKind};
use depm_system::{Failure, Node, System};
use petgraph::Incoming;
use petgraph::graph::NodeIndex;
use petgraph::visit::{DfsPostOrder, NodeFiltered, Reversed};

pub(crate) fn system_graph(system: &System) -> Diagram {
    let graph = &system.graph;
    let mut diagram = Diagram::new();
    let mut drawn = BTreeMap::new();
    let named = |failure: &Failure| -> Vec<NodeIndex> {
        failure.paths().iter().filter_map(|names| system.lookup(failure.scope, names)).flatten().collect()
    };
    let alike = added_nodes(system, system.failures.iter().flat_map(named));
    for index in graph.node_indices().filter(|it| !system.is_added(*it) || alike.get(it) == Some(it)) {
        let channels = graph.neighbors_directed(index, Incoming).count();
        let (kind, detail) = match &graph[index] {
            Node::Part(part) => (NodeKind::Part, part.block.to_string()),
            port @ Node::Port(_) => match port.required() {
                Some(required) => (NodeKind::Degraded, format!("{required} of {channels}")),
                // Channels that merge count as one at a vote further on, which the picture must show.
                None if channels > 1
                    && graph.neighbors(index).any(|next| graph[next].as_port().is_some()) =>
                {
                    (NodeKind::Element, format!("needs all {channels}"))
                }
                None => continue,
            },
        };
        drawn.insert(index, diagram.node(kind, graph[index].path(), detail));
    }

    // The drawn nodes that reach any of `pending` through ports that are not drawn.
    let sources = |mut pending: Vec<NodeIndex>| {
        let (mut seen, mut sources) = (BTreeSet::new(), BTreeSet::<NodeId>::new());
        while let Some(node) = pending.pop() {
            if let Some(&source) = drawn.get(alike.get(&node).unwrap_or(&node)) {
                sources.insert(source);
            } else if seen.insert(node) {
                pending.extend(graph.neighbors_directed(node, Incoming));
            }
        }
        sources
    };
    for (&index, &target) in &drawn {
        for source in sources(graph.neighbors_directed(index, Incoming).collect()) {
            diagram.edge(source, target, EdgeKind::Plain, "");
        }
    }
    for failure in &system.failures {
        let target = diagram.node(NodeKind::Failure, &failure.name, "");
        for source in sources(named(failure)) {
            diagram.edge(source, target, EdgeKind::Failure, "");
        }
    }
    diagram
}

/// Of the nodes that groups and rules add, those that are a group or lead to something drawn, each with the first
/// that has the same inputs.
fn added_nodes(system: &System, named: impl Iterator<Item = NodeIndex>) -> BTreeMap<NodeIndex, NodeIndex> {
    let graph = &system.graph;
    let own = graph.node_indices().filter(|&it| {
        !system.is_added(it) && (graph[it].as_part().is_some() || graph[it].required().is_some())
    });
    let feeding = own.chain(named).flat_map(|node| graph.neighbors_directed(node, Incoming));
    let added = NodeFiltered::from_fn(Reversed(graph), |node| system.is_added(node));
    let (mut alike, mut firsts, mut walk) = (BTreeMap::new(), BTreeMap::new(), DfsPostOrder::empty(&added));
    for start in
        system.groups().iter().map(|group| group.node).chain(feeding).filter(|&it| system.is_added(it))
    {
        walk.move_to(start);
        while let Some(node) = walk.next(&added) {
            let inputs =
                graph.neighbors_directed(node, Incoming).map(|it| alike.get(&it).copied().unwrap_or(it));
            let mut inputs: Vec<NodeIndex> = inputs.collect();
            inputs.sort_unstable();
            alike.insert(node, *firsts.entry((graph[node].required(), inputs)).or_insert(node));
        }
    }
    alike
}

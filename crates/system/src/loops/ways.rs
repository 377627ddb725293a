//! The loops of a system, and the ways from part to part within them.

use std::sync::Arc;

use indexmap::IndexMap;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, EdgeIndex, NodeIndex};
use petgraph::visit::{EdgeFiltered, EdgeRef};
use rustc_hash::FxHashMap;

use crate::names::folded;
use crate::system::System;

/// Past this many steps along channels, no rule is looked for.
const MOST_STEPS: usize = 2_000_000;

/// By node: whether an error in one channel is enough for it, as it is not for a vote with a spare.
fn passes_errors(system: &System) -> Vec<bool> {
    system.graph.node_indices().map(|node| system.threshold(node) <= 1).collect()
}

/// The sets of two or more parts in which each one's error alone reaches all.
pub(super) fn loops_of(system: &System) -> Vec<Vec<NodeIndex>> {
    let passes = passes_errors(system);
    let mut loops = kosaraju_scc(&EdgeFiltered::from_fn(&system.graph, |edge| passes[edge.target().index()]));
    loops.retain_mut(|members| {
        members.retain(|&node| system.graph[node].as_part().is_some());
        members.sort_unstable();
        members.len() > 1
    });
    loops
}

/// A flow from a part to the next, by one route.
pub(super) struct Way {
    /// Indices into [`Ways::names`].
    pub names: Vec<usize>,
    pub is_two_way: bool,
}

pub(super) struct Ways {
    /// Each node holds the system's node for its part.
    pub graph: DiGraph<NodeIndex, Way>,
    /// What a rule's `via` can find, by its folded form.
    pub names: IndexMap<String, Arc<str>>,
}

impl Ways {
    /// None if there are too many.
    pub(super) fn among(system: &System, parts: &[NodeIndex]) -> Option<Self> {
        let mut ways = Self { graph: DiGraph::new(), names: IndexMap::new() };
        let mut parts = parts.to_vec();
        parts.sort_unstable();
        let nodes: FxHashMap<_, _> = parts.iter().map(|&part| (part, ways.graph.add_node(part))).collect();
        let (graph, passes) = (&system.graph, passes_errors(system));
        let (mut steps, mut indices) = (0, FxHashMap::default());
        for &source in &parts {
            let mut pending: Vec<_> = graph.edges(source).map(|edge| (edge, 0)).collect();
            let mut path = Vec::new();
            while let Some((edge, depth)) = pending.pop() {
                path.truncate(depth);
                let target = edge.target();
                let is_circle = path.iter().any(|&(_, passed)| passed == target);
                path.push((edge.weight(), target));
                steps += path.len();
                if steps > MOST_STEPS {
                    return None;
                } else if graph[target].as_port().is_some() && passes[target.index()] && !is_circle {
                    pending.extend(graph.edges(target).map(|edge| (edge, depth + 1)));
                } else if let Some(&to) = nodes.get(&target).filter(|_| target != source) {
                    let carriers = || path.iter().flat_map(|(channel, _)| channel.route.carriers());
                    let names = carriers().flat_map(|carrier| &carrier.names);
                    let mut names: Vec<usize> = names
                        .filter_map(|name| *indices.entry(name).or_insert_with(|| ways.index_of(name)))
                        .collect();
                    names.sort_unstable();
                    names.dedup();
                    let is_two_way = carriers().all(|carrier| carrier.is_two_way);
                    ways.graph.add_edge(nodes[&source], to, Way { names, is_two_way });
                }
            }
        }
        Some(ways)
    }

    /// None for a name that a rule would take for a pattern.
    fn index_of(&mut self, name: &Arc<str>) -> Option<usize> {
        let key = Some(folded(name)).filter(|it| !it.trim().is_empty() && !it.contains(['*', '?']))?;
        let entry = self.names.entry(key);
        let index = entry.index();
        entry.or_insert_with(|| Arc::clone(name));
        Some(index)
    }

    /// The largest loop of the ways that are open. Of two as large, the one with the earlier part.
    pub(super) fn largest_loop(&self, is_open: impl Fn(EdgeIndex) -> bool) -> Vec<NodeIndex> {
        let loops = kosaraju_scc(&EdgeFiltered::from_fn(&self.graph, |edge| is_open(edge.id())));
        loops
            .into_iter()
            .max_by_key(|it| (it.len(), std::cmp::Reverse(it.iter().min().copied())))
            .unwrap_or_default()
    }
}

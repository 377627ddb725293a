//! How far errors spread in a finished system.

use petgraph::Direction::Incoming;
use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use crate::system::System;
use crate::trace::required;

pub(crate) struct Spreader<'a> {
    system: &'a System,
    /// By node: how many of its channels it takes to put it in error.
    thresholds: Vec<usize>,
}

/// The nodes in error, each with the one that tipped it over. A cause has itself.
pub(crate) type InError = FxHashMap<NodeIndex, NodeIndex>;

impl<'a> Spreader<'a> {
    pub(crate) fn new(system: &'a System) -> Self {
        let graph = &system.graph;
        let threshold = |node: NodeIndex| match required(&graph[node]) {
            Some(required) => (graph.neighbors_directed(node, Incoming).count() + 1).saturating_sub(required),
            None => 1,
        };
        Self { system, thresholds: graph.node_indices().map(threshold).collect() }
    }

    /// What `causes` put in error, and the number of channels that it took to find out.
    pub(crate) fn spread(&self, causes: impl IntoIterator<Item = NodeIndex>) -> (InError, usize) {
        let mut pending: std::collections::VecDeque<NodeIndex> = causes.into_iter().collect();
        let mut in_error: InError = pending.iter().map(|&node| (node, node)).collect();
        let (mut bad_channels, mut steps) = (FxHashMap::<NodeIndex, usize>::default(), 0);
        while let Some(node) = pending.pop_front() {
            for next in self.system.graph.neighbors(node) {
                steps += 1;
                let count = bad_channels.entry(next).or_default();
                *count += 1;
                if *count >= self.thresholds[next.index()] && !in_error.contains_key(&next) {
                    in_error.insert(next, node);
                    pending.push_back(next);
                }
            }
        }
        (in_error, steps)
    }

    /// What can be in error at all.
    pub(crate) fn fallible(&self) -> InError {
        self.spread(self.system.parts().map(|(node, _)| node)).0
    }
}

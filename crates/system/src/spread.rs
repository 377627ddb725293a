//! How far errors spread in a finished system.

use petgraph::Direction::Incoming;
use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use crate::system::System;

pub(crate) struct Spreader<'a> {
    system: &'a System,
    /// By node.
    thresholds: Vec<usize>,
}

/// The nodes in error, each with the one that tipped it over. A cause has itself.
pub(crate) type InError = FxHashMap<NodeIndex, NodeIndex>;

impl<'a> Spreader<'a> {
    pub(crate) fn new(system: &'a System) -> Self {
        Self { system, thresholds: system.graph.node_indices().map(|node| system.threshold(node)).collect() }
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
}

/// Whether enough parts feed one of these ports to put it in error. It looks no further back than to the nearest parts.
pub(crate) fn can_fail(system: &System, ports: &[NodeIndex]) -> bool {
    let mut consumers: FxHashMap<NodeIndex, Vec<NodeIndex>> =
        ports.iter().map(|&it| (it, Vec::new())).collect();
    let (mut pending, mut in_error) = (ports.to_vec(), Vec::new());
    while let Some(node) = pending.pop() {
        if system.graph[node].as_part().is_some() {
            in_error.push(node);
            continue;
        }
        for source in system.graph.neighbors_directed(node, Incoming) {
            pending.extend((!consumers.contains_key(&source)).then_some(source));
            consumers.entry(source).or_default().push(node);
        }
    }
    let mut spare_channels = FxHashMap::default();
    while let Some(node) = in_error.pop() {
        if ports.contains(&node) {
            return true;
        }
        for &next in &consumers[&node] {
            let left = spare_channels.entry(next).or_insert_with(|| system.threshold(next));
            in_error.extend((*left == 1).then_some(next));
            *left = left.saturating_sub(1);
        }
    }
    false
}

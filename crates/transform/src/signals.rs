//! What becomes an element, and what each one reads. Ports without redundancy are seen through.

use depm_source::{Diagnostic, Result};
use depm_system::System;
use petgraph::Direction::Incoming;
use petgraph::graph::NodeIndex;
use petgraph::visit::{DfsPostOrder, Reversed};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::rates::{Cause, FaultSource};

/// Counted over all elements, with the ports on the way.
const MAX_INPUTS: usize = 10_000_000;

/// An element with its datum. It goes into error when `threshold` of its channels are in error, and a
/// channel is when any of its signals is.
pub(crate) struct Signal {
    pub class: usize,
    pub threshold: usize,
    pub channels: Vec<Vec<usize>>,
    /// For a comparison: the first of the ports that share it.
    pub port: Option<NodeIndex>,
}

impl Signal {
    pub(crate) fn inputs(&self) -> impl Iterator<Item = usize> {
        self.channels.iter().flatten().copied()
    }
}

pub(crate) struct Signals {
    /// One for each fault source, in their order, then the comparisons.
    pub all: Vec<Signal>,
    /// By node. A port with redundancy that can never be in error has none.
    of_node: Vec<Option<usize>>,
}

/// The parts and redundant ports that reach `starts` through plain ports, and the nodes that it took to find them.
fn origins(system: &System, starts: impl IntoIterator<Item = NodeIndex>) -> (Vec<NodeIndex>, usize) {
    let mut pending: Vec<NodeIndex> = starts.into_iter().collect();
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some(node) = pending.pop() {
        if system.graph[node].as_part().is_some() || system.graph[node].required().is_some() {
            found.push(node);
        } else if seen.insert(node) {
            pending.extend(system.graph.neighbors_directed(node, Incoming));
        }
    }
    let work = found.len() + seen.len();
    (found, work)
}

impl Signals {
    pub(crate) fn of(system: &System, sources: &[FaultSource]) -> Result<Self> {
        let graph = &system.graph;
        let signal = |source: &FaultSource| Signal {
            class: source.class,
            threshold: 1,
            channels: Vec::new(),
            port: None,
        };
        let mut this =
            Self { all: sources.iter().map(signal).collect(), of_node: vec![None; graph.node_count()] };
        system.parts().enumerate().for_each(|(index, (node, _))| this.of_node[node.index()] = Some(index));
        let mut work = 0;
        let mut channels_into = |node: NodeIndex| -> Result<Vec<Vec<NodeIndex>>> {
            let channel = |source: NodeIndex| {
                let (found, visited) = origins(system, [source]);
                work += visited;
                (work <= MAX_INPUTS).then_some(found).ok_or_else(|| too_dense(system).into())
            };
            graph.neighbors_directed(node, Incoming).map(channel).collect()
        };

        let mut votes = Vec::new();
        let mut walk = DfsPostOrder::empty(Reversed(graph));
        for start in graph.node_indices().filter(|&node| system.graph[node].required().is_some()) {
            walk.move_to(start);
            while let Some(node) = walk.next(Reversed(graph)) {
                if let Some(required) = system.graph[node].required() {
                    let channels = channels_into(node)?;
                    votes.push((node, (channels.len() + 1).saturating_sub(required), channels));
                }
            }
        }
        this.add_comparisons(votes);

        for (index, source) in sources.iter().enumerate() {
            let Cause::Part { node, common_cause } = source.cause else { continue };
            let mut inputs = this.signals(channels_into(node)?.concat());
            inputs.retain(|&input| input != index);
            this.all[index].channels =
                inputs.into_iter().chain(common_cause).map(|input| vec![input]).collect();
        }
        Ok(this)
    }

    /// `votes` are ports with their threshold and channels, each after its sources unless they form a loop.
    fn add_comparisons(&mut self, votes: Vec<(NodeIndex, usize, Vec<Vec<NodeIndex>>)>) {
        // The port that stands for each one met so far; none for one that is always ok.
        let mut stand_ins: FxHashMap<NodeIndex, Option<NodeIndex>> = FxHashMap::default();
        let mut known: FxHashMap<(usize, Vec<Vec<NodeIndex>>), NodeIndex> = FxHashMap::default();
        let mut kept = Vec::new();
        for (port, threshold, mut channels) in votes {
            for channel in &mut channels {
                *channel = channel
                    .iter()
                    .filter_map(|node| stand_ins.get(node).copied().unwrap_or(Some(*node)))
                    .collect();
                channel.sort_unstable();
                channel.dedup();
            }
            channels.retain(|channel| !channel.is_empty());
            channels.sort_unstable();
            if channels.len() < threshold {
                stand_ins.insert(port, None);
                continue;
            }
            let first = *known.entry((threshold, channels.clone())).or_insert(port);
            let index = *self.of_node[first.index()].get_or_insert(self.all.len());
            if first == port {
                self.all.push(Signal { class: 0, threshold, channels: Vec::new(), port: Some(port) });
                kept.push((index, channels));
            }
            self.all[index].port = self.all[index].port.min(Some(port));
            self.of_node[port.index()] = Some(index);
            stand_ins.insert(port, Some(first));
        }
        let comparisons: Vec<usize> = kept.iter().map(|(index, _)| *index).collect();
        for (index, channels) in kept {
            self.all[index].channels = channels.into_iter().map(|channel| self.signals(channel)).collect();
        }
        // A comparison runs in the class of its fastest source, which may be a comparison on a loop with it.
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &index in &comparisons {
                let fastest = self.all[index].inputs().map(|input| self.all[input].class).max().unwrap_or(0);
                changed |= std::mem::replace(&mut self.all[index].class, fastest) != fastest;
            }
        }
    }

    fn signals(&self, nodes: Vec<NodeIndex>) -> Vec<usize> {
        let mut signals: Vec<usize> = nodes.iter().filter_map(|node| self.of_node[node.index()]).collect();
        signals.sort_unstable();
        signals.dedup();
        signals
    }

    /// The signals of which one is in error exactly when one of `nodes` is.
    pub(crate) fn behind(&self, system: &System, nodes: Vec<NodeIndex>) -> Vec<usize> {
        self.signals(origins(system, nodes).0)
    }
}

fn too_dense(system: &System) -> Diagnostic {
    Diagnostic::limit(format!(
        "the flows between the parts of `{}` take more than {MAX_INPUTS} steps to trace",
        system.root
    ))
    .with_hint("route flows that join many parts to many others through a part, such as a bus")
}

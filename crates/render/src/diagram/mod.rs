//! Diagrams of nodes and edges: system graphs, DEPM levels and state diagrams.

mod large;
mod layers;
mod layout;
mod paint;
mod rank;

use std::collections::BTreeMap;

use crate::figure::{Drawing, Figure, WIDE};

const MOST_EDGES: usize = 400;
/// The room on a printed page, in the pixels of a figure.
const PAGE_HEIGHT: f64 = 950.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    /// A plain rectangle.
    Part,
    /// A dashed rectangle, for what is drawn elsewhere or lies outside the picture's subject.
    Outside,
    /// A rounded rectangle: a DEPM element, or a state.
    Element,
    /// A rounded rectangle with a heavy border: where the control flow or the chain starts.
    Initial,
    /// A shaded rounded rectangle: an element with a sub-model.
    Compound,
    /// An amber rounded rectangle: a degraded state, or a vote.
    Degraded,
    /// A blue rectangle.
    Data,
    /// A red rectangle: a failure, or a failed state.
    Failure,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum EdgeKind {
    /// Black: control flow, a transition or a flow between parts. These edges set the reading order.
    Plain,
    /// Blue.
    Data,
    /// Red and dashed.
    Failure,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct NodeId(usize);

#[derive(Clone, Debug)]
struct Node {
    kind: NodeKind,
    name: String,
    detail: String,
    companion: Option<usize>,
    is_companion: bool,
}

#[derive(Clone, Debug)]
struct Edge {
    from: usize,
    to: usize,
    kind: EdgeKind,
    label: String,
    two_way: bool,
}

/// The picture starts from the first node, and runs down or across, whichever fits a page better.
#[derive(Clone, Debug, Default)]
pub struct Diagram {
    nodes: Vec<Node>,
    edges: Vec<Edge>,
}

impl Diagram {
    /// Nodes after these are left out, with a remark. [`Self::draw_in_pieces`] takes a larger graph.
    pub const MOST_NODES: usize = 120;

    pub fn new() -> Self {
        Self::default()
    }

    /// `detail`, which may be empty, is written below the name in smaller letters.
    pub fn node(&mut self, kind: NodeKind, name: impl Into<String>, detail: impl Into<String>) -> NodeId {
        self.nodes.push(Node {
            kind,
            name: name.into(),
            detail: detail.into(),
            companion: None,
            is_companion: false,
        });
        NodeId(self.nodes.len() - 1)
    }

    /// Keeps `companion` next to `host`, unless either already has such a neighbour. Labels of the
    /// edges between the two are not drawn.
    pub fn keep_beside(&mut self, host: NodeId, companion: NodeId) {
        let is_free = |id: usize| self.nodes[id].companion.is_none() && !self.nodes[id].is_companion;
        if host != companion && is_free(host.0) && is_free(companion.0) {
            self.nodes[host.0].companion = Some(companion.0);
            self.nodes[companion.0].is_companion = true;
        }
    }

    /// `label` may be empty. Edges that are alike are drawn once, with all their labels.
    pub fn edge(&mut self, from: NodeId, to: NodeId, kind: EdgeKind, label: impl Into<String>) {
        self.edges.push(Edge { from: from.0, to: to.0, kind, label: label.into(), two_way: false });
    }

    pub fn draw(&self) -> Figure {
        let mut shown = Self::new();
        let nodes = &self.nodes[..self.nodes.len().min(Self::MOST_NODES)];
        for node in nodes {
            shown.node(node.kind, &node.name, &node.detail);
        }
        for (host, node) in nodes.iter().enumerate() {
            if let Some(companion) = node.companion.filter(|&companion| companion < nodes.len()) {
                shown.keep_beside(NodeId(host), NodeId(companion));
            }
        }
        let mut edges =
            merged(self.edges.iter().filter(|edge| edge.from.max(edge.to) < nodes.len()).cloned());
        let mut remarks = Vec::new();
        for (shown, all, things) in
            [(nodes.len(), self.nodes.len(), "nodes"), (MOST_EDGES, edges.len(), "edges")]
        {
            if shown < all {
                remarks.push(format!("Only the first {shown} of {all} {things} are drawn."));
            }
        }
        edges.truncate(MOST_EDGES);
        shown.edges = edges;

        let [down, across] = [false, true].map(|across| paint::paint(&shown, across));
        let across_fits_better =
            (scale_on_a_page(&across), down.height) > (scale_on_a_page(&down), across.height);
        // A phone scrolls down freely, so there only the width counts.
        let (wide, other) = if across_fits_better { (across, down) } else { (down, across) };
        let narrow = (wide.width > 400.0 && other.width < 0.8 * wide.width).then_some(other);
        Figure { wide, narrow, remarks }
    }
}

fn scale_on_a_page(drawing: &Drawing) -> f64 {
    (WIDE / drawing.width).min(PAGE_HEIGHT / drawing.height).min(1.0)
}

/// Joins parallel edges, and opposite data edges, which become one with two heads.
fn merged(edges: impl IntoIterator<Item = Edge>) -> Vec<Edge> {
    let mut merged: Vec<Edge> = Vec::new();
    let mut index_of: BTreeMap<_, usize> = BTreeMap::new();
    for edge in edges {
        // A node has room for one loop.
        let kind = if edge.from == edge.to { EdgeKind::Plain } else { edge.kind };
        let opposite = index_of.get(&(edge.to, edge.from, kind)).filter(|_| kind == EdgeKind::Data);
        if let Some(&index) = index_of.get(&(edge.from, edge.to, kind)) {
            merged[index].two_way |= edge.two_way;
            let label = &mut merged[index].label;
            *label += if label.is_empty() || edge.label.is_empty() { "" } else { "; " };
            *label += &edge.label;
        } else if let Some(&index) = opposite.filter(|&&index| merged[index].label == edge.label) {
            merged[index].two_way = true;
        } else {
            index_of.insert((edge.from, edge.to, kind), merged.len());
            merged.push(edge);
        }
    }
    merged
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_graph_that_is_too_large_says_what_it_leaves_out() {
        let mut diagram = Diagram::new();
        let nodes: Vec<NodeId> = (0..1000).map(|n| diagram.node(NodeKind::Part, n.to_string(), "")).collect();
        nodes.array_windows().for_each(|&[from, to]| diagram.edge(from, to, EdgeKind::Plain, ""));
        assert_eq!(diagram.draw().remarks, ["Only the first 120 of 1000 nodes are drawn."]);
    }

    #[test]
    fn parallel_edges_keep_their_labels_and_data_can_run_both_ways() {
        let edge =
            |from, to, kind, label: &str| Edge { from, to, kind, label: label.to_owned(), two_way: false };
        let (plain, data) = (EdgeKind::Plain, EdgeKind::Data);
        let edges = [
            edge(0, 1, plain, "λ"),
            edge(0, 1, plain, "μ"),
            edge(1, 0, plain, ""),
            edge(0, 1, data, ""),
            edge(1, 0, data, ""),
        ];
        let merged = merged(edges);
        let found: Vec<_> =
            merged.iter().map(|edge| (edge.from, edge.label.as_str(), edge.two_way)).collect();
        assert_eq!(found, [(0, "λ; μ", false), (1, "", false), (0, "", true)]);
    }
}

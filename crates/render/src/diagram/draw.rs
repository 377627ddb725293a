//! A diagram as one figure, in the direction that fits a page better.

use std::collections::BTreeMap;

use super::graph::{Diagram, Edge, EdgeKind, NodeId};
use super::paint;
use crate::figure::{Drawing, Figure, WIDE};

pub(super) const MOST_EDGES: usize = 400;
/// The room on a printed page, in the pixels of a figure.
const PAGE_HEIGHT: f64 = 950.0;

impl Diagram {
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

pub(super) fn scale_on_a_page(drawing: &Drawing) -> f64 {
    (WIDE / drawing.width).min(PAGE_HEIGHT / drawing.height).min(1.0)
}

/// Joins parallel edges, and opposite data edges, which become one with two heads.
pub(super) fn merged(edges: impl IntoIterator<Item = Edge>) -> Vec<Edge> {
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
    use crate::NodeKind;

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

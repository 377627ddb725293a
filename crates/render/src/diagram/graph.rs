//! What a diagram shows: its nodes and edges.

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
pub struct NodeId(pub(super) usize);

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub kind: NodeKind,
    pub name: String,
    pub detail: String,
    pub companion: Option<usize>,
    pub is_companion: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
    pub kind: EdgeKind,
    pub label: String,
    pub two_way: bool,
}

/// The picture starts from the first node, and runs down or across, whichever fits a page better.
#[derive(Clone, Debug, Default)]
pub struct Diagram {
    pub(super) nodes: Vec<Node>,
    pub(super) edges: Vec<Edge>,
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
}

//! Making a large diagram readable: drawing numbered siblings as one, then cutting it into pieces.

use std::collections::BTreeMap;

use super::{Diagram, Edge, Node, NodeId, NodeKind, merged};
use crate::Figure;

const MOST_NODES_OF_A_WHOLE: usize = 48;
const NODES_OF_A_PIECE: usize = 28;
/// How many of the numbers in a name may be folded away.
const DEEPEST_FOLD: usize = 4;

const FOLDED: &str =
    "# stands for a number: such a box is all those of that name, and has the arrows of any of them.";
const CUT: &str = "A dashed box has its own place in another piece.";

impl Diagram {
    /// The diagram as one figure if that can be read, else as several. A figure is laid out only when it is taken.
    pub fn draw_in_pieces(&self) -> impl ExactSizeIterator<Item = Figure> + use<> {
        let mut whole = self.clone();
        for depth in 1..=DEEPEST_FOLD {
            if whole.nodes.len() > MOST_NODES_OF_A_WHOLE {
                whole = self.folded(depth);
            }
        }
        let is_folded = whole.nodes.len() < self.nodes.len();
        let is_cut = whole.nodes.len() > MOST_NODES_OF_A_WHOLE;
        let pieces = if is_cut { whole.pieces() } else { vec![whole] };
        pieces.into_iter().map(move |piece| {
            let remarks = [(is_folded, FOLDED), (is_cut, CUT)].into_iter().filter(|&(applies, _)| applies);
            remarks.fold(piece.draw(), |figure, (_, remark)| figure.with_remark(remark))
        })
    }

    /// Joins the nodes that differ only in the first `depth` numbers of their names.
    fn folded(&self, depth: usize) -> Self {
        let mut families: Vec<(String, Vec<&Node>)> = Vec::new();
        let mut family_of_key = BTreeMap::new();
        let mut family_of = Vec::new();
        for node in &self.nodes {
            let pattern = pattern(&node.name, depth);
            let family = *family_of_key
                .entry((pattern.clone(), node.kind as u8, &node.detail))
                .or_insert(families.len());
            if family == families.len() {
                families.push((pattern, Vec::new()));
            }
            families[family].1.push(node);
            family_of.push(family);
        }

        let mut folded = Self::new();
        for (pattern, members) in &families {
            let Node { kind, name, detail, .. } = members[0];
            match members.len() {
                1 => folded.node(*kind, name, detail),
                count if detail.is_empty() => folded.node(*kind, pattern, format!("{count} of these")),
                count => folded.node(*kind, pattern, format!("{detail}; {count} of these")),
            };
        }
        for (family, (_, members)) in families.iter().enumerate() {
            if let Some(companion) = members[0].companion {
                folded.keep_beside(NodeId(family), NodeId(family_of[companion]));
            }
        }
        let edges = self.edges.iter().map(|edge| Edge {
            from: family_of[edge.from],
            to: family_of[edge.to],
            ..edge.clone()
        });
        folded.edges = merged(edges);
        folded
    }

    /// Runs of nodes, each with all that enters them and with the data that they write.
    fn pieces(&self) -> Vec<Self> {
        let is_data = |node: usize| self.nodes[node].kind == NodeKind::Data;
        let owner = |edge: &Edge| if is_data(edge.to) { edge.from } else { edge.to };
        let mut edges_of = vec![Vec::new(); self.nodes.len()];
        let mut is_joined = vec![false; self.nodes.len()];
        for edge in &self.edges {
            edges_of[owner(edge)].push(edge);
            (is_joined[edge.from], is_joined[edge.to]) = (true, true);
        }

        let mut pieces = Vec::new();
        let mut owners = (0..self.nodes.len()).filter(|&node| !is_data(node) || !is_joined[node]).peekable();
        while owners.peek().is_some() {
            let (mut piece, mut place_of) = (Self::new(), BTreeMap::new());
            let mut place = |piece: &mut Self, node: usize| {
                let Node { kind, name, detail, .. } = &self.nodes[node];
                let kind = if is_data(node) { *kind } else { NodeKind::Outside };
                *place_of.entry(node).or_insert_with(|| piece.node(kind, name, detail).0)
            };
            while let Some(owner) = owners.next_if(|_| piece.nodes.len() < NODES_OF_A_PIECE) {
                let own = place(&mut piece, owner);
                piece.nodes[own].kind = self.nodes[owner].kind;
                for &edge in &edges_of[owner] {
                    let (from, to) = (place(&mut piece, edge.from), place(&mut piece, edge.to));
                    piece.edges.push(Edge { from, to, ..edge.clone() });
                }
                if let Some(companion) = self.nodes[owner].companion {
                    let companion = place(&mut piece, companion);
                    piece.keep_beside(NodeId(own), NodeId(companion));
                }
            }
            pieces.push(piece);
        }
        pieces
    }
}

/// The name with `#` for its first `depth` numbers that end a step of a path, as in `unit7.cpu` or
/// `motor[3]`. A number that ends the whole name stays: `p1` and `p2` need have nothing in common.
fn pattern(name: &str, depth: usize) -> String {
    let (mut pattern, mut left) = (String::new(), depth);
    for step in name.split_inclusive(['.', '_', ']']) {
        let (body, end) = step.split_at(step.trim_end_matches(['.', '_', ']']).len());
        let stem = body.trim_end_matches(|c: char| c.is_ascii_digit());
        if left > 0 && stem.len() < body.len() && !end.is_empty() {
            pattern.extend([stem, "#", end]);
            left -= 1;
        } else {
            pattern += step;
        }
    }
    pattern
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::EdgeKind;

    #[test]
    fn patterns() {
        assert_eq!(pattern("unit12.lane3.cpu1", 1), "unit#.lane3.cpu1");
        assert_eq!(pattern("unit12_lane3_cpu1", 4), "unit#_lane#_cpu1");
        assert_eq!(pattern("i2c.motor[10]", 1), "i2c.motor[#]");
    }

    #[test]
    fn repeated_subsystems_are_drawn_once_unless_they_differ() {
        let mut diagram = Diagram::new();
        let bus = diagram.node(NodeKind::Part, "bus", "");
        for unit in 1..=500 {
            let cpu = diagram.node(
                NodeKind::Part,
                format!("unit{unit}.cpu"),
                if unit == 7 { "Old" } else { "New" },
            );
            diagram.edge(bus, cpu, EdgeKind::Plain, "");
        }
        let folded = diagram.folded(1);
        let nodes: Vec<_> =
            folded.nodes.iter().map(|node| format!("{} {}", node.name, node.detail)).collect();
        assert_eq!(nodes, ["bus ", "unit#.cpu New; 499 of these", "unit7.cpu Old"]);
        assert_eq!((folded.edges.len(), diagram.draw_in_pieces().len()), (2, 1));
    }

    #[test]
    fn pieces_hold_every_node_and_every_edge_once() {
        let mut diagram = Diagram::new();
        let nodes: Vec<NodeId> =
            (0..200).map(|n| diagram.node(NodeKind::Part, format!("p{n}"), "")).collect();
        (0..200).for_each(|n| diagram.edge(nodes[n], nodes[(n * 7 + 1) % 200], EdgeKind::Plain, ""));
        let pieces = diagram.pieces();
        let own = pieces.iter().flat_map(|piece| &piece.nodes).filter(|node| node.kind == NodeKind::Part);
        assert_eq!((own.count(), pieces.iter().map(|piece| piece.edges.len()).sum()), (200, 200));
        assert!(pieces.iter().all(|piece| piece.nodes.len() <= MOST_NODES_OF_A_WHOLE));
    }
}

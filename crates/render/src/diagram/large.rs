//! Making a large diagram readable: drawing numbered siblings as one, then cutting it into pieces.

use std::collections::{BTreeMap, BTreeSet};

use super::draw::{MOST_EDGES, merged, scale_on_a_page};
use super::graph::{Diagram, Edge, Node, NodeId, NodeKind};
use crate::Figure;

const MOST_NODES_OF_A_WHOLE: usize = 48;
const ITEMS_OF_A_PIECE: usize = 60;
/// Shrunk further than this to fit a page, text cannot be read.
const SMALLEST_SCALE: f64 = 0.62;
/// How many of the numbers in a name may be folded away.
const DEEPEST_FOLD: usize = 4;
/// The first and the last of a row of copies have neighbours that the others lack.
const ODD_NEIGHBOURS: usize = 3;

const FOLDED: &str =
    "# stands for a number: such a box is all those of that name, and has the arrows of any of them.";
const CUT: &str = "A dashed box has its own place in another piece.";

/// A node, alone or with one of the edges that are drawn in its piece.
type Item = (usize, Option<usize>);

impl Diagram {
    /// The diagram as one figure if that can be read, else as several. A figure is laid out only when it is taken.
    pub fn draw_in_pieces(&self) -> impl Iterator<Item = Figure> + use<> {
        let mut whole = Self { nodes: self.nodes.clone(), edges: merged(self.edges.iter().cloned()) };
        let mut figure = whole.draw_if_readable();
        for depth in 1..=DEEPEST_FOLD {
            if figure.is_none() {
                let folded = self.folded(depth);
                figure =
                    (folded.nodes.len() < whole.nodes.len()).then(|| folded.draw_if_readable()).flatten();
                whole = folded;
            }
        }
        let is_folded = whole.nodes.len() < self.nodes.len();
        let pieces = figure.is_none().then(|| whole.pieces().map(|(_, figure)| figure.with_remark(CUT)));
        let figures = figure.into_iter().chain(pieces.into_iter().flatten());
        figures.map(move |figure| if is_folded { figure.with_remark(FOLDED) } else { figure })
    }

    fn draw_if_readable(&self) -> Option<Figure> {
        let is_small = self.nodes.len() <= MOST_NODES_OF_A_WHOLE && self.edges.len() <= MOST_EDGES;
        is_small.then(|| self.draw()).filter(|figure| scale_on_a_page(&figure.wide) >= SMALLEST_SCALE)
    }

    /// For each node, the first of those that differ from it only in the first `depth` numbers of
    /// their names, and that are wired alike.
    fn first_of_family(&self, depth: usize) -> Vec<usize> {
        let mut first_with = BTreeMap::new();
        let mut first: Vec<usize> = (self.nodes.iter().enumerate())
            .map(|(index, node)| {
                *first_with
                    .entry((pattern(&node.name, depth), node.kind as u8, &node.detail))
                    .or_insert(index)
            })
            .collect();
        // Together, true copies have hardly more neighbours than any one of them; mere namesakes have many more.
        let mut of_node = vec![BTreeSet::new(); first.len()];
        let mut of_family = of_node.clone();
        for (node, other) in self.edges.iter().flat_map(|edge| [(edge.from, edge.to), (edge.to, edge.from)]) {
            of_node[node].insert(first[other]);
            of_family[first[node]].insert(first[other]);
        }
        let mut is_alike = vec![false; first.len()];
        for (node, neighbours) in of_node.iter().enumerate() {
            is_alike[first[node]] |= of_family[first[node]].len() <= neighbours.len() + ODD_NEIGHBOURS;
        }
        for (node, first) in first.iter_mut().enumerate().filter(|(_, first)| !is_alike[**first]) {
            *first = node;
        }
        first
    }

    fn folded(&self, depth: usize) -> Self {
        let mut families: Vec<Vec<&Node>> = Vec::new();
        let mut family_of = Vec::new();
        for (node, first) in self.nodes.iter().zip(self.first_of_family(depth)) {
            let family = family_of.get(first).copied().unwrap_or(families.len());
            families.resize(families.len().max(family + 1), Vec::new());
            families[family].push(node);
            family_of.push(family);
        }

        let mut folded = Self::new();
        for members in &families {
            let Node { kind, name, detail, .. } = members[0];
            let pattern = pattern(name, depth);
            match members.len() {
                1 => folded.node(*kind, name, detail),
                count if detail.is_empty() => folded.node(*kind, pattern, format!("{count} of these")),
                count => folded.node(*kind, pattern, format!("{detail}; {count} of these")),
            };
        }
        for (family, members) in families.iter().enumerate() {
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
    fn pieces(self) -> impl Iterator<Item = (Self, Figure)> {
        let mut is_joined = vec![false; self.nodes.len()];
        let mut items: Vec<Item> = Vec::new();
        for (index, edge) in self.edges.iter().enumerate() {
            let owner = if self.nodes[edge.to].kind == NodeKind::Data { edge.from } else { edge.to };
            items.push((owner, Some(index)));
            (is_joined[edge.from], is_joined[edge.to]) = (true, true);
        }
        let has_a_place = |node: &usize| self.nodes[*node].kind != NodeKind::Data || !is_joined[*node];
        items.extend((0..self.nodes.len()).filter(has_a_place).map(|node| (node, None)));
        items.sort_unstable();

        let mut done = 0;
        std::iter::from_fn(move || {
            let rest = items.get(done..).filter(|rest| !rest.is_empty())?;
            let mut count = rest.len().min(ITEMS_OF_A_PIECE);
            loop {
                // A piece ends between two nodes, unless the first alone has too many edges.
                let boundary =
                    (1..=count).rev().find(|&end| rest.get(end).is_none_or(|next| next.0 != rest[end - 1].0));
                count = boundary.unwrap_or(count);
                let piece = self.piece(&rest[..count]);
                if let Some(figure) = piece.draw_if_readable().or_else(|| (count == 1).then(|| piece.draw()))
                {
                    done += count;
                    return Some((piece, figure));
                }
                count = count * 3 / 4;
            }
        })
    }

    fn piece(&self, items: &[Item]) -> Self {
        let (mut piece, mut place_of) = (Self::new(), BTreeMap::new());
        let mut place = |piece: &mut Self, node: usize| {
            let Node { kind, name, detail, .. } = &self.nodes[node];
            let is_here = *kind == NodeKind::Data || items.iter().any(|&(owner, _)| owner == node);
            let kind = if is_here { *kind } else { NodeKind::Outside };
            *place_of.entry(node).or_insert_with(|| piece.node(kind, name, detail))
        };
        for &(owner, edge) in items {
            let own = place(&mut piece, owner);
            if let Some(edge) = edge.map(|index| &self.edges[index]) {
                let (from, to) = (place(&mut piece, edge.from), place(&mut piece, edge.to));
                piece.edges.push(Edge { from: from.0, to: to.0, ..edge.clone() });
                if self.nodes[owner].companion == Some(edge.to) {
                    piece.keep_beside(own, to);
                }
            }
        }
        piece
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
        assert_eq!((folded.edges.len(), diagram.draw_in_pieces().count()), (2, 1));
    }

    #[test]
    fn namesakes_that_are_wired_differently_stay_apart() {
        let mut diagram = Diagram::new();
        for n in 0..10 {
            let [vote, part] =
                [format!("p{n}.vote"), format!("p{n}")].map(|name| diagram.node(NodeKind::Part, name, ""));
            diagram.edge(vote, part, EdgeKind::Plain, "");
        }
        assert_eq!(diagram.folded(1).nodes.len(), 20);
    }

    #[test]
    fn pieces_hold_every_node_and_every_edge_once() {
        let mut diagram = Diagram::new();
        let nodes: Vec<NodeId> =
            (0..200).map(|n| diagram.node(NodeKind::Part, format!("p{n}"), "")).collect();
        (0..200).for_each(|n| diagram.edge(nodes[n], nodes[(n * 7 + 1) % 200], EdgeKind::Plain, ""));
        let pieces: Vec<Diagram> = diagram.pieces().map(|(piece, _)| piece).collect();
        let own = pieces.iter().flat_map(|piece| &piece.nodes).filter(|node| node.kind == NodeKind::Part);
        assert_eq!((own.count(), pieces.iter().map(|piece| piece.edges.len()).sum()), (200, 200));
        assert!(pieces.iter().all(|piece| piece.nodes.len() <= MOST_NODES_OF_A_WHOLE));
    }

    #[test]
    fn a_vote_among_hundreds_is_spread_over_pieces() {
        let mut diagram = Diagram::new();
        let vote = diagram.node(NodeKind::Degraded, "vote", "");
        for n in 0..300 {
            let part = diagram.node(NodeKind::Part, format!("p{n}"), "");
            diagram.edge(part, vote, EdgeKind::Plain, "");
        }
        let (pieces, figures): (Vec<Diagram>, Vec<Figure>) = diagram.pieces().unzip();
        assert_eq!(pieces.iter().map(|piece| piece.edges.len()).sum::<usize>(), 300);
        assert!(
            figures.iter().all(|it| it.remarks.is_empty() && scale_on_a_page(&it.wide) >= SMALLEST_SCALE)
        );
    }
}

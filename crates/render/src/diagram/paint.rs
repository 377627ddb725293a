//! Measuring a diagram's nodes and labels, and drawing them where the layout puts them.

use super::graph::{Diagram, Edge, EdgeKind, Node, NodeKind};
use super::layout::{Link, Seat, lay_out};
use crate::figure::{Anchor, Drawing, INK, Outline, Point};
use crate::text::{pixels_wide, wrapped};

const MARGIN: f64 = 6.0;
const LINE: f64 = 14.0;
const WIDEST_TEXT: f64 = 170.0;
/// The size of `text.small` over that of other text.
const SMALL: f64 = 0.875;
const COMPANION_GAP: f64 = 28.0;
const LOOP_REACH: f64 = 22.0;
const ARROW: f64 = 7.0;

/// Centred lines, each with whether it is in small letters.
struct Words(Vec<(String, bool)>);

impl Words {
    fn new(name: &str, detail: &str) -> Self {
        let lines = |text: &str, small: bool| {
            let lines = wrapped(text, WIDEST_TEXT, 3).into_iter().filter(|line| !line.is_empty());
            lines.map(move |line| (line, small))
        };
        Self(lines(name, false).chain(lines(detail, true)).collect())
    }

    fn size(&self) -> Point {
        let widths = self.0.iter().map(|(line, small)| pixels_wide(line) * if *small { SMALL } else { 1.0 });
        (widths.fold(0.0, f64::max), LINE * self.0.len() as f64)
    }

    fn write(&self, drawing: &mut Drawing, (x, y): Point, whole: &str) {
        for (row, (line, small)) in self.0.iter().enumerate() {
            let y = y + LINE * (row as f64 - (self.0.len() - 1) as f64 / 2.0);
            let text = drawing.text(if *small { "small" } else { "label" }, (x, y), Anchor::Middle, line);
            if line.contains('…') {
                text.tooltip(whole);
            }
        }
    }
}

/// Draws in the layout's coordinates, which are mirrored for a diagram that runs across.
struct Painter {
    drawing: Drawing,
    across: bool,
}

fn mirrored((x, y): Point, across: bool) -> Point {
    if across { (y, x) } else { (x, y) }
}

pub(super) fn paint(diagram: &Diagram, across: bool) -> Drawing {
    let label_size = |edge: &Edge| mirrored(Words::new("", &edge.label).size(), across);
    let (cells, seats) = seat_nodes(diagram, across, label_size);
    let (inner, outer): (Vec<&Edge>, Vec<&Edge>) =
        diagram.edges.iter().partition(|edge| seats[edge.from].cell == seats[edge.to].cell);
    let link = |edge: &&Edge| Link {
        from: edge.from,
        to: edge.to,
        label: (!edge.label.is_empty()).then(|| label_size(edge)),
        leading: edge.kind == EdgeKind::Plain,
        bundle: (edge.label.is_empty() && !edge.two_way).then_some(edge.kind as usize),
    };
    let layout = lay_out(&cells, &seats, &outer.iter().map(link).collect::<Vec<_>>());

    let (width, height) = mirrored(layout.size, across);
    let mut painter = Painter { drawing: Drawing::new(width + 2.0 * MARGIN), across };
    painter.drawing.height = height + 2.0 * MARGIN;
    for (edge, route) in outer.iter().zip(&layout.routes) {
        painter.route(edge, &route.points);
        painter.label(edge, route.label);
    }
    for edge in inner {
        let ((x, y), to) = (layout.centres[edge.from], layout.centres[edge.to]);
        let reach = |node: usize| seats[node].size.0 / 2.0;
        if edge.from == edge.to {
            // A loop is on the side away from the node's neighbour in the cell.
            let side = if diagram.nodes[edge.from].is_companion { 1.0 } else { -1.0 };
            let out = |distance: f64| x + side * (reach(edge.from) + distance);
            let turn = [(out(LOOP_REACH), y - 14.0), (out(LOOP_REACH), y + 5.0), (out(ARROW), y + 5.0)];
            painter.edge(edge, &[('M', &[(out(0.0), y - 6.0)]), ('C', &turn)]);
            painter.head(edge, turn[2], (out(0.0), y + 5.0));
            painter.label(edge, (out(LOOP_REACH + label_size(edge).0 / 2.0), y));
        } else {
            let side = (to.0 - x).signum();
            let (start, end) = ((x + side * reach(edge.from), y), (to.0 - side * reach(edge.to), y));
            painter.edge(edge, &[('M', &[start, end])]);
            painter.heads(edge, [start, end], [start, end]);
        }
    }
    for ((node, seat), &centre) in diagram.nodes.iter().zip(&seats).zip(&layout.centres) {
        painter.node(node, centre, seat.size);
    }
    painter.drawing
}

/// Puts each node in a cell, with its companion and with room for the loops of both.
fn seat_nodes(
    diagram: &Diagram,
    across: bool,
    label_size: impl Fn(&Edge) -> Point,
) -> (Vec<Point>, Vec<Seat>) {
    let seat = |node: &Node| {
        let (width, height) = Words::new(&node.name, &node.detail).size();
        Seat {
            cell: 0,
            offset: 0.0,
            size: mirrored(((width + 16.0).max(40.0), height.max(LINE) + 12.0), across),
        }
    };
    let loop_size = |node: usize| {
        let size = diagram.edges.iter().find(|edge| edge.from == node && edge.to == node).map(&label_size);
        size.map_or((0.0, 0.0), |(width, height)| (LOOP_REACH + width, height))
    };
    let mut seats: Vec<Seat> = diagram.nodes.iter().map(seat).collect();
    let mut cells = Vec::new();
    for host in (0..seats.len()).filter(|&node| !diagram.nodes[node].is_companion) {
        let companion = diagram.nodes[host].companion;
        let before = loop_size(host).0 + seats[host].size.0;
        let width =
            before + companion.map_or(0.0, |node| COMPANION_GAP + seats[node].size.0 + loop_size(node).0);
        let starts = [(host, loop_size(host).0)]
            .into_iter()
            .chain(companion.map(|node| (node, before + COMPANION_GAP)));
        let mut height = 0.0f64;
        for (node, start) in starts {
            let seat = &mut seats[node];
            (seat.cell, seat.offset) = (cells.len(), start + (seat.size.0 - width) / 2.0);
            height = height.max(seat.size.1).max(loop_size(node).1);
        }
        cells.push((width, height));
    }
    (cells, seats)
}

fn colour(edge: &Edge) -> &'static str {
    match edge.kind {
        EdgeKind::Plain => INK,
        EdgeKind::Data => "#1f63c6",
        EdgeKind::Failure => "#c4271c",
    }
}

impl Painter {
    fn at(&self, point: Point) -> Point {
        mirrored((point.0 + MARGIN, point.1 + MARGIN), self.across)
    }

    fn node(&mut self, node: &Node, centre: Point, size: Point) {
        let (class, radius) = match node.kind {
            NodeKind::Part => ("node", 0.0),
            NodeKind::Outside => ("node outside", 0.0),
            NodeKind::Element => ("node", 9.0),
            NodeKind::Initial => ("node heavy", 9.0),
            NodeKind::Compound => ("node shaded", 9.0),
            NodeKind::Degraded => ("node degraded", 9.0),
            NodeKind::Data => ("node data", 0.0),
            NodeKind::Failure => ("node failure", 0.0),
        };
        let centre = self.at(centre);
        self.drawing.rectangle(class, centre, mirrored(size, self.across), radius);
        let whole = format!("{} {}", node.name, node.detail);
        Words::new(&node.name, &node.detail).write(&mut self.drawing, centre, whole.trim_end());
    }

    fn label(&mut self, edge: &Edge, centre: Point) {
        let centre = self.at(centre);
        Words::new("", &edge.label).write(&mut self.drawing, centre, &edge.label);
    }

    /// Upright stretches joined by S-curves. The outer stretches reach into the gaps, to carry the heads.
    fn route(&mut self, edge: &Edge, points: &[Point]) {
        let mut points = points.to_vec();
        let last = points.len() - 1;
        let lead = ARROW * (points[last].1 - points[0].1).signum();
        points[last - 1].1 -= lead;
        points[1].1 += if edge.two_way { lead } else { 0.0 };
        let pieces: Vec<[Point; 4]> = (points[1..].chunks_exact(2).zip(points[3..].iter().step_by(2)))
            .map(|(gap, &end)| {
                let middle = f64::midpoint(gap[0].1, gap[1].1);
                [(gap[0].0, middle), (gap[1].0, middle), gap[1], end]
            })
            .collect();
        let mut commands = vec![('M', &points[..2])];
        commands.extend(pieces.iter().flat_map(|piece| [('C', &piece[..3]), ('L', &piece[3..])]));
        self.edge(edge, &commands);
        self.heads(edge, [points[0], points[1]], [points[last - 1], points[last]]);
    }

    fn edge(&mut self, edge: &Edge, commands: &[(char, &[Point])]) {
        let outline = commands.iter().fold(Outline::default(), |outline, (command, points)| {
            outline.then(*command, &points.iter().map(|&point| self.at(point)).collect::<Vec<_>>())
        });
        let class = if edge.kind == EdgeKind::Failure { "edge dashed" } else { "edge" };
        self.drawing.path(class, outline).colour(colour(edge));
    }

    fn heads(&mut self, edge: &Edge, first: [Point; 2], last: [Point; 2]) {
        self.head(edge, last[0], last[1]);
        if edge.two_way {
            self.head(edge, first[1], first[0]);
        }
    }

    fn head(&mut self, edge: &Edge, from: Point, tip: Point) {
        let length = (tip.0 - from.0).hypot(tip.1 - from.1);
        let (dx, dy) = (ARROW * (tip.0 - from.0) / length, ARROW * (tip.1 - from.1) / length);
        let barb = |side: f64| (tip.0 - dx + side * dy, tip.1 - dy - side * dx);
        let corners = [tip, barb(0.42), barb(-0.42)].map(|corner| self.at(corner));
        self.drawing.path("solid", Outline::polygon(&corners)).colour(colour(edge));
    }
}

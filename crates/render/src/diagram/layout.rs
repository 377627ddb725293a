//! A layered layout, from top to bottom.
//!
//! An edge has a lane of its own through each layer and bends only between layers, so it never runs
//! over a node or a label. The number of sweeps is fixed, which bounds the time.

use std::collections::BTreeMap;

use super::layers::{End, Layers, Vertex};
use super::rank::{Arc, ranks};
use crate::figure::Point;

/// A node, inside a cell that it may share with others.
pub(super) struct Seat {
    pub(super) cell: usize,
    /// From the cell's centre to the node's.
    pub(super) offset: f64,
    pub(super) size: Point,
}

/// An edge between seats of different cells.
pub(super) struct Link {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) label: Option<Point>,
    pub(super) leading: bool,
    /// Links that leave one seat in the same bundle share a lane for as long as they can.
    pub(super) bundle: Option<usize>,
}

pub(super) struct Route {
    /// From the link's source to its target, in pairs: the ends of each upright stretch.
    pub(super) points: Vec<Point>,
    pub(super) label: Point,
}

pub(super) struct Layout {
    pub(super) size: Point,
    pub(super) centres: Vec<Point>,
    pub(super) routes: Vec<Route>,
}

/// A link's way down the layers.
struct Lane {
    seats: [usize; 2],
    ends: Vec<End>,
}

pub(super) fn lay_out(cells: &[Point], seats: &[Seat], links: &[Link]) -> Layout {
    let arc = |link: &Link| Arc {
        from: seats[link.from].cell,
        to: seats[link.to].cell,
        length: 1 + usize::from(link.label.is_some()),
        leading: link.leading,
    };
    let mut layers = Layers::default();
    let ranks = ranks(cells.len(), &links.iter().map(arc).collect::<Vec<_>>());
    for (&(width, height), rank) in cells.iter().zip(ranks) {
        layers.add(Vertex { rank, width, height, is_cell: true });
    }
    let mut shared = BTreeMap::new();
    let mut lanes: Vec<Lane> = links.iter().map(|link| lane(&mut layers, &mut shared, seats, link)).collect();
    let x = layers.arrange();
    spread_ends(&mut lanes, links, seats, &x);
    let bands = bands(&layers.vertices, &lanes, &x);

    let band = |vertex: usize| bands[layers.vertices[vertex].rank];
    let middle = |vertex: usize| f64::midpoint(band(vertex).0, band(vertex).1);
    let centres: Vec<Point> =
        seats.iter().map(|seat| (x[seat.cell] + seat.offset, middle(seat.cell))).collect();
    let route = |(lane, link): (&Lane, &Link)| {
        let mut points: Vec<Point> = (lane.ends.iter())
            .flat_map(|&(vertex, offset)| [band(vertex).0, band(vertex).1].map(|y| (x[vertex] + offset, y)))
            .collect();
        let (last, [upper, lower]) = (points.len() - 1, lane.seats);
        points[0].1 = centres[upper].1 + seats[upper].size.1 / 2.0;
        points[last].1 = centres[lower].1 - seats[lower].size.1 / 2.0;
        if upper != link.from {
            points.reverse();
        }
        let halfway = lane.ends[(lane.ends.len() - 1) / 2].0;
        Route { points, label: (x[halfway] + LABEL_GAP / 2.0, middle(halfway)) }
    };
    let routes = lanes.iter().zip(links).map(route).collect();
    let width = layers.vertices.iter().zip(&x).map(|(vertex, x)| x + vertex.width / 2.0).fold(0.0, f64::max);
    Layout { size: (width, bands.last().map_or(0.0, |band| band.1)), centres, routes }
}

/// Between a link and its label.
const LABEL_GAP: f64 = 3.0;

fn lane(layers: &mut Layers, shared: &mut BTreeMap<[usize; 3], usize>, seats: &[Seat], link: &Link) -> Lane {
    let rank = |seat: usize| layers.vertices[seats[seat].cell].rank;
    let descends = rank(link.from) < rank(link.to);
    let [upper, lower] = if descends { [link.from, link.to] } else { [link.to, link.from] };
    let (top, bottom) = (rank(upper), rank(lower));
    let weight = if link.leading && descends { 12.0 } else { 1.0 };
    let mut ends = vec![(seats[upper].cell, seats[upper].offset)];
    for rank in top + 1..bottom {
        let key = link.bundle.filter(|_| descends).map(|bundle| [upper, bundle, rank]);
        if let Some(&vertex) = key.and_then(|key| shared.get(&key)) {
            ends.push((vertex, 0.0));
            continue;
        }
        let label = link.label.filter(|_| rank == top.midpoint(bottom));
        let (width, height) = label.map_or((0.0, 0.0), |(width, height)| (width + LABEL_GAP, height));
        let end = (layers.add(Vertex { rank, width, height, is_cell: false }), -width / 2.0);
        layers.join(ends[ends.len() - 1], end, if rank > top + 1 { 3.0 * weight } else { weight });
        shared.extend(key.map(|key| (key, end.0)));
        ends.push(end);
    }
    let end = (seats[lower].cell, seats[lower].offset);
    layers.join(ends[ends.len() - 1], end, weight);
    ends.push(end);
    Lane { seats: [upper, lower], ends }
}

/// Gives the lanes that meet one side of a node points of their own, in the order of where they lead.
fn spread_ends(lanes: &mut [Lane], links: &[Link], seats: &[Seat], x: &[f64]) {
    for side in [0, 1] {
        let mut meeting = vec![Vec::new(); seats.len()];
        for (index, lane) in lanes.iter().enumerate() {
            let (next, offset) = lane.ends[if side == 0 { 1 } else { lane.ends.len() - 2 }];
            let in_bundle = side == 0 && lane.ends.len() > 2 && links[index].bundle.is_some();
            // The lanes of a bundle leave as one.
            let identity = if in_bundle { lanes.len() + next } else { index };
            meeting[lane.seats[side]].push((x[next] + offset, identity, index));
        }
        for (seat, mut lanes_here) in seats.iter().zip(meeting) {
            lanes_here.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            let groups: Vec<_> = lanes_here.chunk_by(|a, b| a.1 == b.1).collect();
            let step = ((seat.size.0 - 12.0) / groups.len() as f64).min(12.0);
            for (place, group) in groups.iter().enumerate() {
                for &(_, _, index) in *group {
                    let ends = &mut lanes[index].ends;
                    let end = side * (ends.len() - 1);
                    ends[end].1 += step * (place as f64 - (groups.len() - 1) as f64 / 2.0);
                }
            }
        }
    }
}

/// The top and the bottom of each layer. A gap grows with how far its edges go sideways.
fn bands(vertices: &[Vertex], lanes: &[Lane], x: &[f64]) -> Vec<(f64, f64)> {
    let count = vertices.iter().map(|vertex| vertex.rank + 1).max().unwrap_or(0);
    let (mut heights, mut gaps) = (vec![0.0f64; count], vec![0.0f64; count]);
    for vertex in vertices {
        heights[vertex.rank] = heights[vertex.rank].max(vertex.height);
    }
    for &[(upper, from), (lower, to)] in lanes.iter().flat_map(|lane| lane.ends.array_windows()) {
        let gap = &mut gaps[vertices[upper].rank];
        *gap = gap.max((20.0 + (x[upper] + from - x[lower] - to).abs() * 0.14).min(76.0));
    }
    let mut top = 0.0;
    let band = |(height, gap): (&f64, f64)| {
        let band = (top, top + height);
        top += height + gap;
        band
    };
    heights.iter().zip(gaps).map(band).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn overlap((a, a_size): (Point, Point), (b, b_size): (Point, Point)) -> bool {
        (a.0 - b.0).abs() < (a_size.0 + b_size.0) / 2.0 - 1e-6
            && (a.1 - b.1).abs() < (a_size.1 + b_size.1) / 2.0 - 1e-6
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn edges_join_their_nodes_and_nothing_overlaps(
            cells in prop::collection::vec((30.0..120.0, 20.0..50.0), 10),
            edges in prop::collection::vec((0..10usize, 1..10usize, 0..3), 0..24),
        ) {
            let seats: Vec<Seat> = cells.iter().enumerate().map(|(cell, &size)| Seat { cell, offset: 0.0, size }).collect();
            let link = |&(from, step, kind): &(usize, usize, i32)| Link {
                from, to: (from + step) % 10, label: (kind == 0).then_some((40.0, 16.0)), leading: kind < 2, bundle: (kind == 2).then_some(0),
            };
            let links: Vec<Link> = edges.iter().map(link).collect();
            let layout = lay_out(&cells, &seats, &links);

            let mut boxes: Vec<(Point, Point)> = layout.centres.iter().copied().zip(cells).collect();
            boxes.extend(links.iter().zip(&layout.routes).filter_map(|(link, route)| Some((route.label, link.label?))));
            for (index, &(centre, size)) in boxes.iter().enumerate() {
                prop_assert!(boxes[..index].iter().all(|&other| !overlap(other, (centre, size))));
                prop_assert!(centre.0 - size.0 / 2.0 > -1e-6 && centre.0 + size.0 / 2.0 < layout.size.0 + 1e-6);
            }
            for (link, route) in links.iter().zip(&layout.routes) {
                prop_assert!(overlap(boxes[link.from], (route.points[0], (0.1, 0.1))));
                prop_assert!(overlap(boxes[link.to], (route.points[route.points.len() - 1], (0.1, 0.1))));
                for [a, b] in route.points.array_windows() {
                    let swept = (((a.0 + b.0) / 2.0, (a.1 + b.1) / 2.0), ((a.0 - b.0).abs(), (a.1 - b.1).abs()));
                    prop_assert!(boxes.iter().all(|&other| !overlap(other, swept)));
                }
            }
        }
    }
}

//! Ground points in compact groups, so that one test rules out a satellite for a whole group.

use super::geometry::{Vector, dot};

const MAX_POINTS: usize = 64;
/// In radians. A dot product errs by less than 1e-14, so its arccosine by less than √(2e-14) < 2e-7. The rest of
/// the margin lowers a cosine by at least 4e-7, far more than the error of the dot product that it is compared with.
const MARGIN: f64 = 1e-3;

pub(super) struct Tile {
    pub centre: Vector,
    /// A satellite whose dot product with the centre is below this sees none of the points.
    pub reach: f64,
    pub points: Vec<Vector>,
    pub numbers: Vec<usize>,
}

/// The `footprint` is a half angle at the Earth's centre, in radians.
pub(super) fn of(points: &[Vector], footprint: f64) -> Vec<Tile> {
    let (mut tiles, mut pending) = (Vec::new(), vec![(0..points.len()).collect::<Vec<_>>()]);
    while let Some(mut numbers) = pending.pop() {
        if numbers.len() > MAX_POINTS {
            let extent = |axis: usize| {
                let along = || numbers.iter().map(|&number| points[number][axis]);
                along().fold(-1.0, f64::max) - along().fold(1.0, f64::min)
            };
            let widest = (0..3).max_by(|&a, &b| extent(a).total_cmp(&extent(b))).unwrap_or(0);
            numbers.sort_by(|&a, &b| points[a][widest].total_cmp(&points[b][widest]));
            pending.push(numbers.split_off(numbers.len() / 2));
            pending.push(numbers);
            continue;
        }
        let points: Vec<Vector> = numbers.iter().map(|&number| points[number]).collect();
        let radius = |centre: &Vector| {
            points.iter().map(|point| dot(point, centre)).fold(1.0, f64::min).max(-1.0).acos()
        };
        if let Some(&centre) = points.iter().min_by(|a, b| radius(a).total_cmp(&radius(b))) {
            let angle = radius(&centre) + footprint + MARGIN;
            let reach = if angle < 3.0 { angle.cos() } else { f64::NEG_INFINITY };
            tiles.push(Tile { centre, reach, points, numbers });
        }
    }
    tiles
}

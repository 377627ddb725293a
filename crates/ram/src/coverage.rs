//! How many satellites of a Walker constellation each ground point sees, instant by instant.

mod geometry;
mod tiles;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};

use depm_markov::{LANE_BYTES, in_lanes};
use depm_source::{Budget, Progress, Result};

pub(crate) use self::geometry::Scene;
use self::geometry::{Orbits, Vector, direction, dot};
use self::tiles::Tile;

const WHAT: &str = "counting the satellites in view";
const INSTANTS_PER_TASK: usize = 32;
/// A ground point as a vector, and again with its number in a tile.
const GEOMETRY_BYTES: usize = 2 * size_of::<Vector>() + 16;
/// A point's doubtful instants, and its list of counts when that is empty.
const POINT_BYTES: usize = 96;
/// An entry of [`Census::sole`], in nodes that may be half empty.
const PAIR_BYTES: usize = 36;

/// A sample is one ground point at one instant.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Census {
    /// For each point, the instants with 0, 1, 2, ... satellites surely in view.
    pub in_view: Vec<Vec<u32>>,
    /// For each point, the instants with a satellite so near the footprint's edge that rounding could
    /// put it on either side. Any count may be wrong by so many samples.
    pub doubtful: Vec<u32>,
    /// The instants at which every point sees a satellite.
    pub full_instants: u64,
    /// The samples that only these two satellites see, or only the one that is named twice.
    sole: BTreeMap<(u32, u32), u64>,
}

/// What one point sees at one instant.
#[derive(Clone, Copy, Default)]
struct Sight {
    count: u32,
    latest: (u32, u32),
    is_doubtful: bool,
}

impl Census {
    pub(crate) fn take(scene: &Scene, budget: &Budget, progress: &dyn Progress) -> Result<Self> {
        let budget = budget.holding(scene.points.len() * GEOMETRY_BYTES, WHAT)?;
        let orbits = Orbits::of(scene);
        let points: Vec<Vector> = scene.points.iter().map(direction).collect();
        let tiles = tiles::of(&points, orbits.footprint);
        // Each task counts its own instants, in a census of its own.
        let in_tasks = |tasks: usize| {
            let done = AtomicU64::new(0);
            let count = |task: usize| -> Result<Self> {
                let budget = budget.share(tasks).holding(points.len() * POINT_BYTES, WHAT)?;
                let mut census = Self {
                    in_view: vec![Vec::new(); points.len()],
                    doubtful: vec![0; points.len()],
                    ..Self::default()
                };
                let mut list_bytes = 0;
                for instant in (task..scene.instants).step_by(tasks) {
                    census.observe(&orbits.at(instant), &tiles, orbits.edge, &mut list_bytes, &budget)?;
                    progress.report(
                        "covering",
                        done.fetch_add(1, Ordering::Relaxed),
                        Some(scene.instants as u64),
                    );
                }
                Ok(census)
            };
            let parts = in_lanes(tasks, &(0..tasks).collect::<Vec<_>>(), |&task| count(task));
            parts.into_iter().reduce(|all, part| Ok(all?.merged(part?))).expect("there is a task")
        };
        // At worst each point sees every satellite. The counts are whole, so the tasks change no result.
        let worst = points.len() * (POINT_BYTES + 8 * scene.satellites)
            + PAIR_BYTES
                * (scene.satellites.pow(2) / 2 + scene.satellites).min(points.len() * scene.instants);
        let tasks = rayon::current_num_threads().min(scene.instants / INSTANTS_PER_TASK);
        match tasks.min(budget.free_bytes() / worst.min(LANE_BYTES)) {
            ..=1 => in_tasks(1),
            tasks => in_tasks(tasks).or_else(|_| in_tasks(1)),
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        let lists: usize = self.in_view.iter().map(|counts| POINT_BYTES + 4 * counts.capacity()).sum();
        lists + self.sole.len() * PAIR_BYTES
    }

    /// `list_bytes` follows the growth of the lists in `in_view`.
    fn observe(
        &mut self,
        satellites: &[Vector],
        tiles: &[Tile],
        [outer, inner]: [f64; 2],
        list_bytes: &mut usize,
        budget: &Budget,
    ) -> Result<()> {
        let (mut is_full, mut sights) = (true, Vec::new());
        for tile in tiles {
            sights.clear();
            sights.resize(tile.points.len(), Sight::default());
            for (number, satellite) in
                (0..).zip(satellites).filter(|(_, it)| dot(it, &tile.centre) >= tile.reach)
            {
                for (sight, point) in sights.iter_mut().zip(&tile.points) {
                    let nearness = dot(satellite, point);
                    if nearness >= inner {
                        sight.count += 1;
                        sight.latest = (sight.latest.1, number);
                    } else if nearness >= outer {
                        sight.is_doubtful = true;
                    }
                }
            }
            for (sight, &point) in sights.iter().zip(&tile.numbers) {
                let (counts, seen) = (&mut self.in_view[point], sight.count as usize);
                if counts.capacity() <= seen {
                    // An eighth more, since the count at one point varies little.
                    let before = counts.capacity();
                    counts.reserve_exact(seen + seen / 8 + 4 - counts.len());
                    *list_bytes += 4 * (counts.capacity() - before);
                }
                add(counts, seen, 1);
                self.doubtful[point] += u32::from(sight.is_doubtful);
                is_full &= sight.count > 0;
                match sight.count {
                    1 => *self.sole.entry((sight.latest.1, sight.latest.1)).or_default() += 1,
                    2 => *self.sole.entry(sight.latest).or_default() += 1,
                    _ => {}
                }
            }
            // A list that has grown leaves a hole of nearly its size behind.
            budget.allow_bytes(*list_bytes * 3 / 2 + self.sole.len() * PAIR_BYTES, WHAT)?;
        }
        self.full_instants += u64::from(is_full);
        Ok(())
    }

    fn merged(mut self, other: Self) -> Self {
        for (own, counts) in self.in_view.iter_mut().zip(other.in_view) {
            counts.into_iter().enumerate().for_each(|(seen, instants)| add(own, seen, instants));
        }
        self.doubtful.iter_mut().zip(other.doubtful).for_each(|(own, more)| *own += more);
        self.full_instants += other.full_instants;
        other.sole.into_iter().for_each(|(pair, samples)| *self.sole.entry(pair).or_default() += samples);
        self
    }

    /// The samples with 0, 1, 2, ... satellites in view.
    pub(crate) fn histogram(&self) -> Vec<u64> {
        let mut samples = Vec::new();
        for counts in &self.in_view {
            counts
                .iter()
                .enumerate()
                .for_each(|(seen, &instants)| add(&mut samples, seen, u64::from(instants)));
        }
        samples
    }

    /// The most samples that the failure of one satellite uncovers, and that of two.
    pub(crate) fn worst_losses(&self) -> [u64; 2] {
        let alone = |satellite: u32| self.sole.get(&(satellite, satellite)).copied().unwrap_or(0);
        let mut singles: Vec<u64> =
            self.sole.iter().filter(|((a, b), _)| a == b).map(|(_, samples)| *samples).collect();
        singles.sort_unstable_by(|a, b| b.cmp(a));
        let sharing =
            self.sole.iter().filter(|((a, b), _)| a != b).map(|(&(a, b), both)| alone(a) + alone(b) + both);
        [singles.first().copied().unwrap_or(0), sharing.fold(singles.iter().take(2).sum(), u64::max)]
    }
}

fn add<T: Default + Clone + std::ops::AddAssign>(counts: &mut Vec<T>, index: usize, more: T) {
    if counts.len() <= index {
        counts.resize(index + 1, T::default());
    }
    counts[index] += more;
}

#[cfg(test)]
mod tests {
    use depm_source::Silent;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// By the off-nadir angle and the elevation, in the inertial frame.
    fn sees(scene: &Scene, satellite: usize, point: usize, instant: usize) -> bool {
        let (earth, seconds) = (6378.137, scene.step_seconds.to_f64() * instant as f64);
        let radius = earth + scene.altitude.to_f64();
        let in_plane = scene.satellites / scene.planes;
        let (plane, slot) = ((satellite / in_plane) as f64, (satellite % in_plane) as f64);
        let node = if scene.is_star { 180f64 } else { 360.0 }.to_radians() * plane / scene.planes as f64;
        let turns = slot / in_plane as f64 + plane * scene.phasing as f64 / scene.satellites as f64;
        let u = std::f64::consts::TAU * turns + (398_600.441_8 / radius.powi(3)).sqrt() * seconds;
        let tilt = scene.inclination.to_f64().to_radians();
        let (x, y) = (radius * u.cos(), radius * u.sin() * tilt.cos());
        let craft =
            [x * node.cos() - y * node.sin(), x * node.sin() + y * node.cos(), radius * u.sin() * tilt.sin()];
        let [latitude, longitude] =
            scene.points[point].each_ref().map(|degrees| degrees.to_f64().to_radians());
        let longitude = longitude + 7.292_115_9e-5 * seconds;
        let up = [latitude.cos() * longitude.cos(), latitude.cos() * longitude.sin(), latitude.sin()];
        let line = [0, 1, 2].map(|axis| craft[axis] - earth * up[axis]);
        let off_nadir = (dot(&line, &craft) / dot(&line, &line).sqrt() / radius).acos();
        dot(&line, &up) >= 0.0 && off_nadir.to_degrees() <= scene.half_angle.to_f64()
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
        })]

        #[test]
        fn the_census_agrees_with_brute_force(
            (planes, in_plane, phasing) in (1..4usize, 2..4usize, 0..3usize),
            (altitude, inclination, half_angle) in (300..30_000, 0..180, 1..90),
            points in prop::collection::vec((-90..90, -180..180), 1..150),
            is_star: bool,
        ) {
            let whole = |number: i32| rug::Rational::from(number);
            let scene = Scene {
                satellites: planes * in_plane, planes, phasing, is_star, failed: Vec::new(),
                altitude: whole(altitude), inclination: whole(inclination), half_angle: whole(half_angle),
                points: points.iter().map(|&(latitude, longitude)| [latitude, longitude].map(whole)).collect(),
                step_seconds: 977.into(), instants: 12,
            };
            let census = Census::take(&scene, &Budget::default(), &Silent).unwrap();
            let (mut in_view, mut views) = (vec![Vec::<u32>::new(); points.len()], Vec::new());
            for (point, instant) in (0..points.len()).flat_map(|point| (0..12).map(move |instant| (point, instant))) {
                let view: u32 = (0..scene.satellites).map(|it| u32::from(sees(&scene, it, point, instant)) << it).sum();
                add(&mut in_view[point], view.count_ones() as usize, 1);
                views.push(view);
            }
            prop_assert_eq!(&census.in_view, &in_view);
            let worst = [1u32, 2].map(|size| {
                let sets = (0..1u32 << scene.satellites).filter(|set| set.count_ones() == size);
                sets.map(|set| views.iter().filter(|&&view| view != 0 && view & !set == 0).count() as u64).max().unwrap()
            });
            prop_assert_eq!(census.worst_losses(), worst);
        }
    }
}

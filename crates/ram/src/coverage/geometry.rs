//! Circular orbits over a turning sphere.
//!
//! Angles are reduced, and their sines taken, in MPFR. Doubles then only multiply and add them, so the
//! error does not grow with time and the counts are the same on every platform.

use std::sync::Arc;

use depm_num::Interval;
use rug::float::Constant;
use rug::{Float, Rational};

/// A direction from the Earth's centre, fixed to the Earth.
pub(super) type Vector = [f64; 3];

/// Enough to reduce any angle that a study can reach.
const PRECISION: u32 = 128;
/// More than the error of a dot product, in units of 2^-53 and as lengths of vectors. A turn errs by 1, and a sum of
/// two by 2 + √5 < 5. A satellite has two such sums, 2 for its inclination and √5 for the rotation by its node: 15.
/// A point has 3, the dot product 3 and the edge 1. That is 22, and this is 90.
const DOUBT: f64 = 1e-14;

/// In km, km³/s² and rad/s.
const EARTH_RADIUS: (u64, u64) = (6_378_137, 1000);
const EARTH_GM: (u64, u64) = (3_986_004_418, 10_000);
const EARTH_SPIN: (u64, u64) = (72_921_159, 1_000_000_000_000);

/// Everything on which coverage depends. Lengths are in km and angles in degrees.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Scene {
    pub satellites: usize,
    pub planes: usize,
    pub phasing: usize,
    /// Whether the planes' nodes spread over half a circle, not a whole one.
    pub is_star: bool,
    /// The satellites that are left out, in rising order.
    pub failed: Vec<usize>,
    pub altitude: Rational,
    pub inclination: Rational,
    pub half_angle: Rational,
    /// Latitudes and longitudes.
    pub points: Arc<[[Rational; 2]]>,
    pub step_seconds: Rational,
    pub instants: usize,
}

fn pi(precision: u32) -> Interval {
    Interval::zero(precision)
        .map_rising(|bound, round| rug::ops::AssignRound::assign_round(bound, Constant::Pi, round))
}

impl Scene {
    fn radius(&self) -> Rational {
        Rational::from(EARTH_RADIUS) + &self.altitude
    }

    /// The footprint's half angle at the Earth's centre, in degrees. A cone that is wider than the
    /// Earth counts as one that just touches it.
    pub(crate) fn footprint(&self, precision: u32) -> Interval {
        // Near the horizon the arcsine halves the digits.
        let precision = 2 * precision;
        let degree = &pi(precision) / &Interval::from_integer(180, precision);
        let ratio = Interval::from_rational(&(self.radius() / Rational::from(EARTH_RADIUS)), precision);
        let arcsine = |sine: &Interval| {
            sine.map_rising(|bound, round| {
                bound.min_mut(&Float::with_val(2, 1));
                bound.asin_round(round)
            })
        };
        let horizon = arcsine(&(&Interval::one(precision) / &ratio));
        let cone = &Interval::from_rational(&self.half_angle, precision) * &degree;
        let cone = Interval::new(
            cone.lower().clone().min(horizon.lower()),
            cone.upper().clone().min(horizon.upper()),
        );
        &(&arcsine(&(&ratio * &cone.map_rising(Float::sin_round))) - &cone) / &degree
    }

    /// In seconds.
    pub(crate) fn period(&self, precision: u32) -> Interval {
        let square = self.radius().square() * self.radius() * 4u32 / Rational::from(EARTH_GM);
        &Interval::from_rational(&square, precision).map_rising(Float::sqrt_round) * &pi(precision)
    }
}

/// An angle, as its cosine and sine.
#[derive(Clone, Copy)]
struct Turn(f64, f64);

impl Turn {
    fn radians(angle: Float) -> Self {
        let (sine, cosine) = angle.sin_cos(Float::new(PRECISION));
        Self(cosine.to_f64(), sine.to_f64())
    }

    fn degrees(angle: &Rational) -> Self {
        Self::radians(Float::with_val(PRECISION, Constant::Pi) * angle / 180u32)
    }

    fn plus(self, other: Self) -> Self {
        Self(self.0 * other.0 - self.1 * other.1, self.1 * other.0 + self.0 * other.1)
    }
}

pub(super) fn dot(a: &Vector, b: &Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub(super) fn direction([latitude, longitude]: &[Rational; 2]) -> Vector {
    let (latitude, longitude) = (Turn::degrees(latitude), Turn::degrees(longitude));
    [latitude.0 * longitude.0, latitude.0 * longitude.1, latitude.1]
}

pub(super) struct Orbits {
    /// Each satellite's node and argument of latitude at the first instant.
    starts: Vec<[Turn; 2]>,
    /// How far both move in one step, in radians.
    motion: [Float; 2],
    inclination: Turn,
    /// In radians.
    pub footprint: f64,
    /// A satellite is out of view if its dot product with a point is below the first, and in view from the second.
    pub edge: [f64; 2],
}

impl Orbits {
    pub(super) fn of(scene: &Scene) -> Self {
        let Scene { satellites, planes, phasing, .. } = *scene;
        let start = |number: usize| {
            let (plane, slot) = (number / (satellites / planes), number % (satellites / planes));
            let node = (plane * if scene.is_star { 180 } else { 360 }, planes);
            [node, (360 * (slot * planes + plane * phasing), satellites)]
                .map(|angle| Turn::degrees(&angle.into()))
        };
        let working = (0..satellites).filter(|number| scene.failed.binary_search(number).is_err());
        let pi = Float::with_val(PRECISION, Constant::Pi);
        let footprint = pi.clone() * scene.footprint(PRECISION).midpoint() / 180u32;
        let edge = footprint.clone().cos().to_f64();
        Self {
            starts: working.map(start).collect(),
            motion: [
                -Float::with_val(PRECISION, Rational::from(EARTH_SPIN) * &scene.step_seconds),
                pi * 2u32 * &scene.step_seconds / scene.period(PRECISION).midpoint(),
            ],
            inclination: Turn::degrees(&scene.inclination),
            footprint: footprint.to_f64(),
            edge: [edge - DOUBT, edge + DOUBT],
        }
    }

    pub(super) fn at(&self, instant: usize) -> Vec<Vector> {
        let [spin, travel] = self.motion.each_ref().map(|step| Turn::radians(step.clone() * instant as u64));
        let position = |[node, phase]: &[Turn; 2]| {
            let (node, Turn(along, across)) = (node.plus(spin), phase.plus(travel));
            let level = across * self.inclination.0;
            [node.0 * along - node.1 * level, node.1 * along + node.0 * level, across * self.inclination.1]
        };
        self.starts.iter().map(position).collect()
    }
}

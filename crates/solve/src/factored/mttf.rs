//! The expected number of cycles before a failure: a sum over every cycle, taken as an integral with a
//! bounded error. docs/numerics.md derives the bounds.

use depm_faulttree::Circuit;
use depm_num::Interval;
use depm_source::Progress;
use indexmap::IndexSet;
use rug::{Float, Integer, Rational};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::refinement::Diagram;
use super::stretches::{EventProbabilities, Stretch, hazard};

/// The work grows with the square of the digits, before each one's own cost.
pub(super) const MAX_DIGITS: u32 = 60;

/// The probability of no failure yet, as a function of real cycles.
struct Survival<'a> {
    circuit: &'a Circuit,
    /// For each kind of event: the chance of no fault at the origin, and its hazard for each cycle after it.
    kinds: Vec<(Interval, Interval)>,
    kind_of_event: Vec<usize>,
    precision: u32,
}

/// The sum, over all whole numbers of cycles, of the probability that the failure has not held yet.
pub(super) fn cycles_survived(
    diagram: &Diagram<'_>,
    chances: &EventProbabilities<'_>,
    digits: u32,
    progress: &dyn Progress,
) -> Interval {
    let precision = chances.precision;
    let per_cycle = |node: u32| chances.network.nodes[node as usize].executions_per_cycle;
    // From here on no stretch is cut short by the start of the mission.
    let origin = diagram.events.iter().map(|&(node, stretch)| match stretch {
        Stretch::Until(counts) => 1 - (counts.least - 1).div_euclid(per_cycle(node)).min(0),
        Stretch::Between(..) => 0,
    });
    let origin = origin.max().unwrap_or(0);
    let intact_after = |cycles: i128| -> Vec<Interval> {
        let faulty = chances.of(&diagram.events, &Integer::from(cycles), &FxHashMap::default());
        faulty.iter().map(Interval::complement).collect()
    };
    let mut sum = Interval::zero(precision);
    (0..origin)
        .for_each(|cycles| sum += &diagram.circuit.probability(false, &intact_after(cycles), precision));

    let mut keys: IndexSet<(&Rational, i128, Stretch), FxBuildHasher> = IndexSet::default();
    let mut survival =
        Survival { circuit: &diagram.circuit, kinds: Vec::new(), kind_of_event: Vec::new(), precision };
    for (&(node, stretch), intact) in diagram.events.iter().zip(intact_after(origin)) {
        let fault = chances.fault(node);
        let (kind, is_new) = keys.insert_full((fault, per_cycle(node), stretch));
        survival.kind_of_event.push(kind);
        if is_new {
            let grows = matches!(stretch, Stretch::Until(_)) && *fault < 1;
            let executions = chances.integer(if grows { per_cycle(node) } else { 0 });
            survival.kinds.push((intact, &executions * &hazard(fault, precision)));
        }
    }
    let tolerance_bits = digits.min(MAX_DIGITS) * 10 / 3 + 10;
    &sum + &survival.sum(tolerance_bits, progress)
}

impl Survival<'_> {
    fn at(&self, cycles: &Interval) -> Interval {
        let kinds: Vec<Interval> =
            self.kinds.iter().map(|(intact, rate)| intact * &(-&(rate * cycles)).exp()).collect();
        let events: Vec<Interval> = self.kind_of_event.iter().map(|&kind| kinds[kind].clone()).collect();
        self.circuit.probability(false, &events, self.precision)
    }

    fn rates(&self) -> impl Iterator<Item = &Interval> {
        self.kind_of_event.iter().map(|&kind| &self.kinds[kind].1).filter(|rate| !rate.is_zero())
    }

    fn integer(&self, value: impl Into<Integer>) -> Interval {
        Interval::from_integer(value, self.precision)
    }

    /// The sum over 0, 1, 2, ... cycles, by Gregory's formula.
    fn sum(&self, tolerance_bits: u32, progress: &dyn Progress) -> Interval {
        let (zero, start) = (self.integer(0), self.at(&self.integer(0)));
        if start.is_zero() {
            return zero;
        }
        let total_rate = self.rates().fold(zero.clone(), |sum, rate| &sum + rate);
        let integral = self.integral(&start, &total_rate, tolerance_bits, progress);
        // The survival is multilinear in each event's `x = exp(-rate t)`, and `x d/dx` takes such a function to
        // the difference of two of its values. So its k-th derivative, and with it the k-th difference, is at most
        // `(2 total_rate)^k`. Gregory's coefficients add up to 1, so the terms from the k-th on are no larger.
        let ratio = &total_rate * &self.integer(2);
        let bits_per_term = -ratio.upper().get_exp().unwrap_or(0);
        if bits_per_term < 1 {
            // The series would not converge. A falling function's sum exceeds its integral by its first term at most.
            return &integral + &zero.hull(&start);
        }
        let terms = tolerance_bits.div_ceil(bits_per_term as u32) as usize;
        let mut differences: Vec<Interval> =
            (0..terms).map(|cycles| self.at(&self.integer(cycles))).collect();
        let (mut sum, mut remainder) = (integral, self.integer(1));
        for coefficient in gregory_coefficients(terms) {
            sum += &(&Interval::from_rational(&coefficient, self.precision) * &differences[0]);
            differences = differences.windows(2).map(|pair| &pair[0] - &pair[1]).collect();
            remainder = &remainder * &ratio;
        }
        (&sum + &remainder.hull(&-&remainder)).meet(&zero.hull(&Interval::infinity(self.precision)))
    }

    /// The trapezoidal rule in the logarithm of time.
    fn integral(
        &self,
        start: &Interval,
        total_rate: &Interval,
        tolerance_bits: u32,
        progress: &dyn Progress,
    ) -> Interval {
        let (zero, one) = (self.integer(0), self.integer(1));
        let tolerance = Interval::exactly(Float::with_val(self.precision, 1) >> tolerance_bits);
        let step = step_for(self.kind_of_event.len(), tolerance_bits);
        let step = Interval::from_f64_bounds(step, step, self.precision);
        let first_time = Interval::exactly((&one / total_rate).lower().clone());
        let mut evaluations = 0;
        let mut node = |index: i64| {
            evaluations += 1;
            progress.report("integrating the reliability", evaluations, None);
            let time = &first_time * &(&step * &self.integer(index)).exp();
            (self.at(&time), &time * &step)
        };

        // Some part must be whole, so the survival is at most `n exp(-slowest t)`. Past `1 / slowest`, and so past
        // `horizon`, `t` times that falls, and the nodes after the first there add up to less than its integral.
        let slowest = self
            .rates()
            .min_by(|a, b| a.lower().total_cmp(b.lower()))
            .expect("a system that is up can still fail");
        let all_lives = &self.integer(self.rates().count()) / slowest;
        let horizon = &(&(&all_lives / &(&tolerance * &first_time)).ln() + &one) / slowest;
        let beyond_horizon = &all_lives * &(-&(slowest * &horizon)).exp();
        let mut sum = zero.clone();
        for index in 0.. {
            let (value, weight) = node(index);
            sum.add_product(&value, &weight);
            // Up to that first node, which lies before `horizon e^h`, the survival stays below `value`, and the
            // weights are a geometric series below `horizon e^h h / (1 - e^-h)`. With h <= 1 that is under 4.31 `horizon`.
            let rest = &(&value * &horizon) * &self.integer(8);
            let is_past = (&weight / &step).lower() >= horizon.upper();
            if is_past || rest.upper() <= (&sum * &tolerance).upper() {
                sum += &zero.hull(&if is_past { beyond_horizon } else { &rest + &beyond_horizon });
                break;
            }
        }
        for index in 1.. {
            let (value, weight) = node(-index);
            sum.add_product(&value, &weight);
            // The earlier nodes lie between `value` and `start`, and their weights add up to `weight / (e^h - 1)`.
            let rest = &value.hull(start) * &(&weight / &step.exp_m1());
            if rest.width() <= *(&sum * &tolerance).upper() {
                sum += &rest;
                break;
            }
        }
        &sum / &(&one + &tolerance.hull(&-&tolerance))
    }
}

/// The longest step, up to 1, whose relative error `2 sec(a)^(n+1) / (exp(2 pi a / step) - 1)` is within the
/// tolerance for some angle `a`. The margins dwarf the rounding of `f64`.
fn step_for(events: usize, tolerance_bits: u32) -> f64 {
    // One of the two further bits is the factor 2, and the other pays for the `- 1`, as `e^x - 1 >= e^x / 2`.
    let needed = f64::from(tolerance_bits + 2) * std::f64::consts::LN_2;
    let angles = std::iter::successors(Some(1.5f64), |angle| Some(angle * 0.9)).take(80);
    let step = |angle: f64| std::f64::consts::TAU * angle / (needed - (events + 1) as f64 * angle.cos().ln());
    // Rounded down to a short binary fraction, so that no platform's cosine changes a digit.
    (angles.map(step).fold(0.0, f64::max).min(1.0) * 0.999 * 1_048_576.0).floor() / 1_048_576.0
}

/// 1/2, 1/12, 1/24, 19/720, ...: the series of `1/u + 1/ln(1 - u)`.
fn gregory_coefficients(count: usize) -> Vec<Rational> {
    let mut coefficients: Vec<Rational> = Vec::new();
    for k in 1..=count {
        let earlier: Rational = coefficients.iter().enumerate().map(|(i, g)| g.clone() / (k - i)).sum();
        coefficients.push(Rational::from((1, k + 1)) - earlier);
    }
    coefficients
}

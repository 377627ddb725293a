//! Bounds on a component's values in machine floats.
//!
//! The equations `x = B(x)` are monotone and have one solution. So `B(u) <= u` proves `u` an upper bound and
//! `B(l) >= l` proves `l` a lower one, wherever they came from. The candidates are found by Gauss-Seidel
//! sweeps on `(1 ± margin) * B`; only the proof, which allows for every rounding, accepts them.

use depm_lang::prism::Optimum;
use depm_source::Progress;

use super::bicgstab::correction;
use super::extrapolation::Extrapolation;
use super::scc::Scc;
use crate::graph::Rows;
use crate::numbers::{Bounds, Enclosure, TINY, UNIT, better, in_range};

type Pair = [f64; 2];

/// Up to this many states, elimination is the quick way out of slow convergence.
const FEW_STATES: u32 = 1000;
/// The plain sweeps before each try of BiCGSTAB.
const SWEEPS_BETWEEN_BICGSTAB: u64 = 24;
/// Extrapolation takes over after so many tries that did not settle the small values.
const BICGSTAB_FAILURES: u32 = 3;

pub(super) struct ValueIteration {
    optimum: Optimum,
    /// For each state its first choice, and at the end the count of all choices.
    first_choices: Vec<u32>,
    /// Both divided by all that leaves the state. The rows hold only the targets inside.
    rows: Rows<f64>,
    gains: Vec<Pair>,
    /// The relative error of one evaluation of `B`.
    rounding: f64,
    /// The relative width to reach: what the gains bring along, plus the tolerance.
    allowed_width: f64,
    tolerance: f64,
    margin: f64,
    candidates: Vec<Pair>,
    extrapolation: Extrapolation,
    /// How often BiCGSTAB may still fail. It needs linear equations, so a component without choices.
    bicgstab_failures_left: u32,
    sweeps_to_bicgstab: u64,
    has_tried_bicgstab: bool,
    /// Proved, but too wide.
    best: Option<Vec<Bounds>>,
    is_at_its_best: bool,
}

impl ValueIteration {
    pub(super) fn new<B: Enclosure>(scc: &Scc<'_, B>, tolerance: f64) -> Self {
        let (solver, outside) = (scc.solver, scc.state_count() as u32);
        let (mut first_choices, mut rows, mut gains) =
            (vec![0; outside as usize + 1], Rows::default(), Vec::new());
        let (mut rounding, mut inherited) = (0.0f64, 0.0f64);
        scc.for_each_choice(|state, row, gain| {
            let leaving = solver.total(row.iter().map(|(target, weight)| (*target, weight))).to_bounds();
            let mut gain = gain.to_bounds();
            gain.divide(&leaving);
            gain.settle();
            gains.push(gain.0);
            inherited = inherited.max(gain.relative_width());
            // A share is a quotient of lower bounds: its weight's is off by at most 9 units, and `leaving`'s by
            // `spread`. The quotient and its product add one each, the L sums one each, and the test in
            // `is_proved` two. Of L + 16 that leaves 3 for second orders.
            let spread = (leaving.0[1] - leaving.0[0]) / leaving.0[0];
            rounding = rounding.max(spread + (row.len() + 16) as f64 * UNIT);
            let inside = row.iter().filter(|entry| entry.0 != outside);
            rows.push_row(
                inside.map(|&(target, it)| {
                    (target, solver.weights[it.index()].to_bounds().0[0] / leaving.0[0])
                }),
            );
            first_choices[state + 1] = rows.len() as u32;
        });
        let is_linear = rows.len() == outside as usize;
        Self {
            bicgstab_failures_left: if is_linear && outside > FEW_STATES { BICGSTAB_FAILURES } else { 0 },
            has_tried_bicgstab: false,
            sweeps_to_bicgstab: 2 * SWEEPS_BETWEEN_BICGSTAB,
            optimum: scc.equations.optimum,
            first_choices,
            rows,
            gains,
            rounding,
            allowed_width: inherited + tolerance,
            tolerance,
            margin: (tolerance / 256.0).max(4.0 * rounding),
            candidates: vec![[0.0, TINY]; outside as usize],
            extrapolation: Extrapolation::new(outside as usize),
            best: None,
            is_at_its_best: false,
        }
    }

    /// The rows and gains, the candidates, and five more vectors for extrapolation or BiCGSTAB.
    pub(super) fn bytes(states: usize, choices: usize, entries: usize) -> usize {
        12 * entries + (4 + size_of::<Pair>()) * choices + (4 + 6 * size_of::<Pair>()) * states
    }

    /// The work of one sweep.
    pub(super) fn size(&self) -> usize {
        self.rows.entry_count() + self.rows.len()
    }

    /// Bounds that are narrow enough, if so many further sweeps find them.
    pub(super) fn run(&mut self, sweeps: u64, progress: &dyn Progress) -> Option<Vec<Bounds>> {
        let mut left = sweeps;
        while left > 0 && !self.is_at_its_best {
            let done = sweeps - left;
            left -= 1;
            if self.candidates.len() > FEW_STATES as usize {
                progress.report("iterating", done, None);
            }
            if !(self.sweep() && self.is_proved()) {
                match (self.bicgstab_failures_left, self.sweeps_to_bicgstab) {
                    (0, _) => self.extrapolation.observe(&mut self.candidates),
                    (_, 0) => self.bicgstab_step(&mut left, || progress.report("iterating", done, None)),
                    _ => self.sweeps_to_bicgstab -= 1,
                }
                continue;
            }
            // The snapshots go first, so that they and the bounds are not in memory together.
            self.extrapolation.restart();
            let bounds: Vec<Bounds> = self.candidates.iter().map(|&pair| Bounds(pair)).collect();
            let width = bounds.iter().map(|it| it.relative_width()).fold(0.0, f64::max);
            if width <= self.allowed_width {
                return Some(bounds);
            }
            self.best = Some(bounds);
            self.is_at_its_best = self.margin <= 4.0 * self.rounding;
            let own_width = width - self.allowed_width + self.tolerance;
            self.margin = (self.margin * self.tolerance / own_width / 2.0).max(4.0 * self.rounding);
        }
        None
    }

    /// Whether rounding rules out narrower bounds.
    pub(super) fn is_at_its_best(&self) -> bool {
        self.is_at_its_best
    }

    pub(super) fn into_best(self) -> Option<Vec<Bounds>> {
        self.best
    }

    #[inline(always)]
    fn evaluate(&self, state: usize) -> Pair {
        let optimum = self.optimum;
        let mut best = [if optimum == Optimum::Min { f64::INFINITY } else { 0.0 }; 2];
        for choice in self.first_choices[state]..self.first_choices[state + 1] {
            let mut sum = self.gains[choice as usize];
            for (target, share) in self.rows.row(choice) {
                let value = self.candidates[target as usize];
                sum = [sum[0] + share * value[0], sum[1] + share * value[1]];
            }
            best = [better(best[0], sum[0], optimum), better(best[1], sum[1], optimum)];
        }
        best
    }

    /// Whether the candidates moved so little that a proof is worth trying.
    fn sweep(&mut self) -> bool {
        let (count, calm) = (self.candidates.len(), self.margin / 2.0);
        let (factors, mut is_calm) = ([1.0 - self.margin, 1.0 + self.margin], true);
        for state in 0..count {
            let (old, new) = (self.candidates[state], self.evaluate(state));
            let new = in_range([new[0] * factors[0], new[1] * factors[1]]);
            is_calm &= (0..2).all(|side| (new[side] - old[side]).abs() <= calm * new[side]);
            self.candidates[state] = new;
        }
        is_calm
    }

    /// Moves the candidates to where the sweeps are heading, if BiCGSTAB finds that.
    /// While some candidates are still far too small, their relative changes say little, and all count alike.
    fn bicgstab_step(&mut self, sweeps: &mut u64, report: impl Fn()) {
        if !std::mem::replace(&mut self.has_tried_bicgstab, true) && self.best.is_none() {
            // Slow convergence means long runs, along which margins add up. A narrower one now spares a second solve.
            self.margin = (self.margin / 64.0).max(4.0 * self.rounding);
        }
        let mut residual = self.candidates.clone();
        self.sweep();
        std::mem::swap(&mut residual, &mut self.candidates);
        let (mut largest, mut is_rough) = (TINY, false);
        for (new, old) in residual.iter_mut().zip(&self.candidates) {
            (largest, is_rough) = (new[1].max(largest), is_rough || new[1] > 1.1 * old[1] || new[1] <= TINY);
            *new = [new[0] - old[0], new[1] - old[1]];
        }
        let factors = [1.0 - self.margin, 1.0 + self.margin];
        let sweep = |values: &mut [Pair]| {
            report();
            for state in self.rows.states() {
                let mut sum = [0.0; 2];
                for (target, share) in self.rows.row(state) {
                    let value = values[target as usize];
                    sum = [sum[0] + share * value[0], sum[1] + share * value[1]];
                }
                values[state as usize] = [sum[0] * factors[0], sum[1] * factors[1]];
            }
        };
        let weight = |state: usize| 1.0 / if is_rough { largest } else { self.candidates[state][1] };
        let before = *sweeps;
        match correction(residual, sweep, weight, self.margin / 4.0, sweeps) {
            Some(errors) => {
                self.bicgstab_failures_left -= u32::from(is_rough || *sweeps == before);
                for (pair, error) in self.candidates.iter_mut().zip(errors) {
                    *pair = in_range([0, 1].map(|side| (pair[side] + error[side]).max(pair[side] / 4.0)));
                }
            }
            None => self.bicgstab_failures_left -= 1,
        }
        self.sweeps_to_bicgstab = SWEEPS_BETWEEN_BICGSTAB;
    }

    fn is_proved(&self) -> bool {
        self.candidates.iter().enumerate().all(|(state, &[lower, upper])| {
            let [below, above] = self.evaluate(state);
            lower <= below * (1.0 - self.rounding) && above * (1.0 + self.rounding) <= upper
        })
    }
}

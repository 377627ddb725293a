//! Many steps of a discrete-time chain: by squaring its matrix, as far as that is cheaper than stepping.

use depm_num::{Interval, precision_for};
use depm_source::{Budget, Progress, Result};

use super::squaring::{square, squaring_bytes, squaring_cost};
use crate::graph::Rows;
use crate::limits::WorkLimits;

/// Only every fourth square is kept; the ones between cost at most 15 vector steps to do without.
const KEPT_EVERY: u32 = 4;

/// The precision for weights that are multiplied `steps` times over, as their relative errors add up.
pub fn precision_for_steps(digits: u32, steps: f64) -> u32 {
    precision_for(digits + (steps.max(1.0).log10() as u32).saturating_sub(6))
}

/// The map `x -> gains + rows * x`, applied `2^doublings` times.
struct Power {
    doublings: u32,
    rows: Rows<Interval>,
    gains: Vec<Interval>,
}

/// Applies `x -> gains + rows * x` any number of times. With no gains that gives the expectation of `x`
/// after so many steps; from `x = 0` it gives the reward gathered in them. A row need not sum to 1.
pub struct Stepper<'a> {
    powers: Vec<Power>,
    /// Products spent on squaring, and on stepping, so far.
    squared: f64,
    stepped: f64,
    /// The products that the next squaring takes; infinite once it has not fitted into memory.
    next_squaring: f64,
    budget: &'a Budget,
    progress: &'a dyn Progress,
}

impl<'a> Stepper<'a> {
    pub fn new(
        rows: Rows<Interval>,
        gains: Vec<Interval>,
        budget: &'a Budget,
        progress: &'a dyn Progress,
    ) -> Self {
        let next_squaring = squaring_cost(&rows);
        let powers = vec![Power { doublings: 0, rows, gains }];
        Self { powers, squared: 0.0, stepped: 0.0, next_squaring, budget, progress }
    }

    pub fn advance(&mut self, mut values: Vec<Interval>, mut steps: u128) -> Result<Vec<Interval>> {
        self.square_while_cheaper(steps)?;
        let total = self.stepping_cost(steps);
        self.budget.allow_products(total, values.len()).map_err(|errors| {
            // With room for the next square, the steps might have been few enough.
            if self.next_squaring.is_finite() {
                errors
            } else {
                self.budget.out_of_memory("squaring the chain's matrix").into()
            }
        })?;
        let (mut scratch, mut done) = (values.clone(), 0);
        while let Some(power) = self.best_for(steps) {
            for _ in 0..steps >> power.doublings {
                apply(&power.rows, &power.gains, &values, &mut scratch);
                std::mem::swap(&mut values, &mut scratch);
                done += power.size() as u64;
                self.progress.report("stepping", done, Some((total as u64).max(done)));
            }
            steps &= (1 << power.doublings) - 1;
        }
        self.stepped += total;
        Ok(values)
    }

    /// Calls `visit` with each count's index into `counts` and the values after so many steps, shortest first.
    pub fn sweep(
        &mut self,
        mut values: Vec<Interval>,
        counts: &[u128],
        mut visit: impl FnMut(usize, &[Interval]),
    ) -> Result<()> {
        let mut order: Vec<usize> = (0..counts.len()).collect();
        order.sort_by_key(|&index| counts[index]);
        let mut done = 0;
        for index in order {
            values = self.advance(values, counts[index] - done)?;
            done = counts[index];
            visit(index, &values);
        }
        Ok(())
    }

    /// How much a square fills in is not known beforehand, so each may cost half of the stepping that is left.
    fn square_while_cheaper(&mut self, steps: u128) -> Result<()> {
        let direct = self.squared + self.stepping_cost(steps) / 2.0;
        loop {
            let last = self.powers.last().expect("the first power is always kept");
            let (doublings, states) = (last.doublings, last.rows.len());
            let left = steps >> doublings;
            let stepping = self.stepping_cost(steps);
            let is_cheap = self.next_squaring <= stepping / 2.0;
            if left < 2 || !is_cheap || self.squared + self.next_squaring > self.stepped + direct {
                return Ok(());
            }
            self.budget.allow_products(
                self.squared + stepping.min(self.next_squaring * f64::from(left.ilog2())),
                states,
            )?;
            let Some(square) = self.square(last, steps) else {
                self.next_squaring = f64::INFINITY;
                return Ok(());
            };
            self.squared += self.next_squaring;
            self.next_squaring = squaring_cost(&square.rows);
            self.powers.pop_if(|last| !last.doublings.is_multiple_of(KEPT_EVERY));
            self.powers.push(square);
        }
    }

    /// Nothing if it does not fit into memory.
    fn square(&self, power: &Power, steps: u128) -> Option<Power> {
        let held: usize = self.powers.iter().map(|power| power.rows.bytes()).sum();
        let budget = self.budget.holding(held + squaring_bytes(&power.rows), "squaring").ok()?;
        let [before, total] =
            [power.doublings, steps.ilog2()].map(|it| u64::from(it) * power.rows.len() as u64);
        let rows = square(&power.rows, |rows| {
            self.progress.report("squaring", before + rows.len() as u64, Some(total));
            budget.allow_bytes(rows.bytes(), "squaring").is_ok()
        })?;
        let mut gains = power.gains.clone();
        apply(&power.rows, &power.gains, &power.gains, &mut gains);
        Some(Power { doublings: power.doublings + 1, rows, gains })
    }

    /// The power that covers a step at the least cost, among those no longer than `steps`.
    fn best_for(&self, steps: u128) -> Option<&Power> {
        let cost = |power: &Power| power.size() / f64::from(power.doublings).exp2();
        self.powers.iter().filter(|it| steps >> it.doublings > 0).min_by(|a, b| cost(a).total_cmp(&cost(b)))
    }

    fn stepping_cost(&self, steps: u128) -> f64 {
        self.best_for(steps).map_or(0.0, |power| {
            (steps >> power.doublings) as f64 * power.size()
                + self.stepping_cost(steps & ((1 << power.doublings) - 1))
        })
    }
}

impl Power {
    fn size(&self) -> f64 {
        (self.rows.entry_count() + self.rows.len()) as f64
    }
}

/// `result = gains + rows * values`.
pub(crate) fn apply(rows: &Rows<Interval>, gains: &[Interval], values: &[Interval], result: &mut [Interval]) {
    for ((state, sum), gain) in rows.states().zip(result).zip(gains) {
        sum.assign(gain);
        rows.row(state).for_each(|(target, weight)| sum.add_product(weight, &values[target as usize]));
    }
}

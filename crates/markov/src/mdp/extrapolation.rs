//! Reduced-rank extrapolation: a jump towards the limit of a slowly converging iteration.
//!
//! It only proposes values. Nothing relies on their being close.

use crate::numbers::in_range;

/// The slow modes that one jump can remove.
const RANK: usize = 4;
const LONGEST_STRIDE: u64 = 256;

pub(super) struct Extrapolation {
    snapshots: Vec<Vec<[f64; 2]>>,
    /// Sweeps between two snapshots, and until the next.
    stride: u64,
    countdown: u64,
    /// The least squared change in one sweep, measured before each jump.
    least_step: f64,
}

impl Extrapolation {
    /// The snapshots of many states take memory, so those get longer to converge without any.
    pub(super) fn new(states: usize) -> Self {
        let countdown = if states < 100_000 { 16 } else { 96 };
        Self { snapshots: Vec::new(), stride: 2, countdown, least_step: f64::INFINITY }
    }

    /// Forgets the snapshots, once the iteration has another limit.
    pub(super) fn restart(&mut self) {
        self.snapshots.clear();
        self.least_step = f64::INFINITY;
    }

    /// To be called after every sweep.
    pub(super) fn observe(&mut self, values: &mut [[f64; 2]]) {
        self.countdown -= 1;
        if self.countdown > 0 {
            return;
        }
        if self.snapshots.len() <= RANK {
            self.snapshots.push(values.to_vec());
        } else {
            self.jump(values);
            self.snapshots.clear();
        }
        self.countdown = self.stride;
    }

    fn steps(&self, state: usize, side: usize, latest: f64) -> [f64; RANK + 1] {
        let at = |index: usize| self.snapshots.get(index).map_or(latest, |it| it[state][side]);
        std::array::from_fn(|index| at(index + 1) - at(index))
    }

    fn jump(&mut self, values: &mut [[f64; 2]]) {
        // Least squares for the last step in terms of the changes between steps, each state on its own scale.
        let (mut systems, mut last_step) = ([[[0.0; RANK + 1]; RANK]; 2], 0.0);
        for (state, pair) in values.iter().enumerate() {
            for (side, system) in systems.iter_mut().enumerate() {
                let scale = 1.0 / pair[1];
                let steps = self.steps(state, side, pair[side]).map(|step| step * scale);
                let columns: [f64; RANK + 1] =
                    std::array::from_fn(|it| if it < RANK { steps[it + 1] - steps[it] } else { steps[RANK] });
                for (row, factor) in system.iter_mut().zip(columns) {
                    row.iter_mut().zip(columns).for_each(|(sum, column)| *sum += factor * column);
                }
                last_step += (steps[RANK] / self.stride as f64).powi(2);
            }
        }
        if last_step > self.least_step / 16.0 {
            self.stride = (2 * self.stride).min(LONGEST_STRIDE);
        }
        // A jump that did harm is made up for by plain sweeps before the next one.
        if last_step > self.least_step {
            return;
        }
        self.least_step = last_step;
        let mixes = systems.map(solve);
        for (state, pair) in values.iter_mut().enumerate() {
            *pair = in_range([0, 1].map(|side| {
                let steps = self.steps(state, side, pair[side]);
                let shift: f64 = mixes[side].iter().zip(&steps[1..]).map(|(mix, step)| mix * step).sum();
                (pair[side] - shift).max(pair[side] / 4.0)
            }));
        }
    }
}

/// Solves normal equations from the last unknown on, and leaves at zero those that add nothing new.
fn solve(mut system: [[f64; RANK + 1]; RANK]) -> [f64; RANK] {
    let sizes: [f64; RANK] = std::array::from_fn(|it| system[it][it]);
    let mut is_used = [false; RANK];
    for pivot in (0..RANK).rev() {
        let row = system[pivot];
        is_used[pivot] = row[pivot] > 1e-13 * sizes[pivot];
        for other in (0..RANK).filter(|&other| other != pivot && is_used[pivot]) {
            let factor = system[other][pivot] / row[pivot];
            system[other].iter_mut().zip(row).for_each(|(entry, above)| *entry -= factor * above);
        }
    }
    std::array::from_fn(|it| if is_used[it] { system[it][RANK] / system[it][it] } else { 0.0 })
}

//! A circuit's derivative for every event, in one backward pass.

use depm_num::Interval;

use crate::circuit::{Circuit, Step};
use crate::formula::TRUE;

impl Circuit {
    /// The probability of the function, and its derivative by each event's probability.
    pub fn gradient(&self, events: &[Interval], precision: u32) -> (Interval, Vec<Interval>) {
        self.gradient_in(events, &Interval::zero(precision), &Interval::one(precision))
    }

    /// The gradient in exact, modular arithmetic.
    pub(crate) fn residues(&self, events: &[Residue]) -> (Residue, Vec<Residue>) {
        self.gradient_in(events, &Residue::ZERO, &Residue::ONE)
    }

    fn gradient_in<N: Number>(&self, events: &[N], zero: &N, one: &N) -> (N, Vec<N>) {
        let mut values: Vec<N> = Vec::with_capacity(self.len());
        for step in &self.steps {
            values.push(match *step {
                Step::Constant(value) => if value { one } else { zero }.clone(),
                Step::Event(event) => events[event.index()].clone(),
                Step::Decision { condition, high, low, .. } => {
                    let mut value = values[low as usize].clone();
                    value
                        .add_product(&values[condition as usize], &values[high as usize].excess_over(&value));
                    value
                }
            });
        }
        let probability = values[self.root as usize].clone();
        let mut derivatives = vec![zero.clone(); events.len()];
        let mut influences: Vec<Option<N>> = vec![None; self.len()];
        influences[self.root as usize] = Some(one.clone());
        for step in self.steps.iter().rev() {
            values.pop();
            match (influences.pop().flatten(), *step) {
                (Some(influence), Step::Event(event)) => derivatives[event.index()] = influence,
                (Some(influence), Step::Decision { condition, high, low, .. }) => {
                    let chance = &values[condition as usize];
                    let gain = values[high as usize].excess_over(&values[low as usize]);
                    for (step, factor) in
                        [(condition, &gain), (high, chance), (low, &one.excess_over(chance))]
                    {
                        if step > TRUE {
                            influences[step as usize]
                                .get_or_insert_with(|| zero.clone())
                                .add_product(&influence, factor);
                        }
                    }
                }
                _ => {}
            }
        }
        (probability, derivatives)
    }
}

/// What a gradient is taken in.
pub(crate) trait Number: Clone {
    /// `self - smaller`, where the true result is known not to be negative.
    fn excess_over(&self, smaller: &Self) -> Self;
    fn add_product(&mut self, a: &Self, b: &Self);
}

impl Number for Interval {
    fn excess_over(&self, smaller: &Self) -> Self {
        let difference = self - smaller;
        if *difference.lower() < 0 { difference.clamped_to_unit() } else { difference }
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        Interval::add_product(self, a, b);
    }
}

/// A whole number modulo the prime 2^61 - 1. It answers exactly where the events are 0 or 1, and at a
/// scattered point it tells a polynomial that is zero from one that is merely small.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Residue(u64);

impl Residue {
    const PRIME: u64 = (1 << 61) - 1;
    pub(crate) const ZERO: Self = Self(0);
    pub(crate) const ONE: Self = Self(1);

    pub(crate) fn scattered(index: usize) -> Self {
        let mixed = (0..3).fold(index as u64 + 1, |x, _| (x ^ (x >> 31)).wrapping_mul(0x9E37_79B9_7F4A_7C15));
        Self(mixed % Self::PRIME)
    }
}

impl Number for Residue {
    fn excess_over(&self, smaller: &Self) -> Self {
        Self((self.0 + Self::PRIME - smaller.0) % Self::PRIME)
    }

    fn add_product(&mut self, a: &Self, b: &Self) {
        self.0 = ((u128::from(a.0) * u128::from(b.0) + u128::from(self.0)) % u128::from(Self::PRIME)) as u64;
    }
}

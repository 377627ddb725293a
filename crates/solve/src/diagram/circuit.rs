//! A compiled monotone function: its probability, and the derivative for every event in one pass.

use depm_num::Interval;
use rug::float::Round;
use rug::ops::{AddAssignRound, AssignRound, MulAssignRound};
use rug::{Assign, Float};

use super::{FALSE, TRUE};

#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    Constant(bool),
    Event(u32),
    /// `condition` shares no event with `high` or `low`, and `low` implies `high`.
    Decision {
        level: u32,
        condition: u32,
        high: u32,
        low: u32,
    },
}

/// Each step comes after those that it uses.
pub(crate) struct Circuit {
    pub(super) steps: Vec<Step>,
    pub(super) root: u32,
    /// If present, the circuit may also be true where too many rare events hold.
    pub(super) truncation: Option<Rare>,
}

/// Events so unlikely that cases with more than `kept` of them may be bounded instead of told apart.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rare {
    /// In order.
    pub events: Vec<u32>,
    pub kept: usize,
}

impl Rare {
    /// More than `kept` of them hold with a probability of at most `sum^(kept + 1) / (kept + 1)!`.
    pub(crate) fn excess(&self, chance: impl Fn(usize) -> Interval) -> Interval {
        let sum = self.events.iter().fold(Interval::zero(64), |sum, &event| &sum + &chance(event as usize));
        (1..=self.kept + 1)
            .fold(Interval::one(64), |term, n| &(&term * &sum) / &Interval::from_integer(n, 64))
    }
}

impl Circuit {
    pub(crate) fn is_truncated(&self) -> bool {
        self.truncation.is_some()
    }

    pub(crate) fn len(&self) -> usize {
        self.steps.len()
    }

    /// Each event's place in an order that follows the diagrams; those that play no part come last.
    pub(crate) fn ranks(&self, events: usize) -> Vec<u32> {
        let (mut ranks, mut next_rank) = (vec![u32::MAX; events], 0);
        let (mut seen, mut modules) = (vec![false; self.len()], vec![self.root]);
        while let Some(module) = modules.pop() {
            let (mut pending, mut conditions) = (vec![module], Vec::new());
            while let Some(id) = pending.pop() {
                match self.steps[id as usize] {
                    _ if std::mem::replace(&mut seen[id as usize], true) => {}
                    Step::Constant(_) => {}
                    Step::Event(event) => (ranks[event as usize], next_rank) = (next_rank, next_rank + 1),
                    Step::Decision { level, condition, high, low } => {
                        conditions.push((level, condition));
                        pending.extend([high, low]);
                    }
                }
            }
            conditions.sort_unstable();
            modules.extend(conditions.iter().rev().map(|(_, condition)| condition));
        }
        ranks
    }

    pub(crate) fn is_never_true(&self) -> bool {
        self.root == FALSE
    }

    /// Encloses the probability that the function is `wanted`, given the same for each event.
    pub(crate) fn probability(&self, wanted: bool, events: &[Interval], precision: u32) -> Interval {
        let lower = || self.bound(wanted, &|event| events[event as usize].lower(), precision, Round::Down);
        let upper = || self.bound(wanted, &|event| events[event as usize].upper(), precision, Round::Up);
        const WORTH_A_THREAD: usize = 20_000;
        let (lower, upper) =
            if self.len() < WORTH_A_THREAD { (lower(), upper()) } else { rayon::join(lower, upper) };
        let value = Interval::new(lower, upper);
        let Some(rare) = &self.truncation else { return value };
        let excess =
            rare.excess(|event| if wanted { events[event].clone() } else { events[event].complement() });
        value.hull(&if wanted { &value - &excess } else { &value + &excess }).clamped_to_unit()
    }

    /// The function is monotone, so rounding everything one way gives a bound. The rounding of
    /// `1 - c` costs no relative accuracy: it multiplies the less likely of the two branches.
    fn bound<'a>(
        &self,
        wanted: bool,
        event: &dyn Fn(u32) -> &'a Float,
        precision: u32,
        round: Round,
    ) -> Float {
        // Values are reused after their last reader, so memory follows the diagram's width and not its size.
        let mut last_reader = vec![0; self.len()];
        for (index, step) in (0..).zip(&self.steps) {
            if let Step::Decision { condition, high, low, .. } = *step {
                [condition, high, low].into_iter().for_each(|read| last_reader[read as usize] = index);
            }
        }
        last_reader[self.root as usize] = u32::MAX;
        let mut values: Vec<Float> = Vec::new();
        let (mut slots, mut free): (Vec<u32>, Vec<u32>) = (Vec::with_capacity(self.len()), Vec::new());
        let (mut result, mut rest) = (Float::new(precision), Float::new(precision));
        for (index, step) in (0..).zip(&self.steps) {
            match *step {
                Step::Constant(value) => result.assign(u32::from(value == wanted)),
                Step::Event(id) => drop(result.assign_round(event(id), round)),
                Step::Decision { condition, high, low, .. } => {
                    let value = |step: u32| &values[slots[step as usize] as usize];
                    let (likelier, other) = if wanted { (high, low) } else { (low, high) };
                    rest.assign_round(1 - value(condition), round);
                    rest.mul_assign_round(value(other), round);
                    result.assign_round(value(condition) * value(likelier), round);
                    result.add_assign_round(&rest, round);
                    if result > 1 {
                        result.assign(1);
                    }
                    for read in [condition, high, low] {
                        if last_reader[read as usize] == index {
                            last_reader[read as usize] = 0;
                            free.push(slots[read as usize]);
                        }
                    }
                }
            }
            let slot = free.pop().unwrap_or_else(|| {
                values.push(Float::new(precision));
                values.len() as u32 - 1
            });
            std::mem::swap(&mut values[slot as usize], &mut result);
            slots.push(slot);
        }
        values.swap_remove(slots[self.root as usize] as usize)
    }

    /// The probability of the function, and its derivative by each event's probability.
    pub(crate) fn gradient<N: Number>(&self, events: &[N], zero: &N, one: &N) -> (N, Vec<N>) {
        let mut values: Vec<N> = Vec::with_capacity(self.len());
        for step in &self.steps {
            values.push(match *step {
                Step::Constant(value) => if value { one } else { zero }.clone(),
                Step::Event(event) => events[event as usize].clone(),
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
                (Some(influence), Step::Event(event)) => derivatives[event as usize] = influence,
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

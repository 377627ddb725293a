//! A compiled monotone function, and its probability.

use depm_num::Interval;
use rug::float::Round;
use rug::ops::{AddAssignRound, AssignRound, MulAssignRound};
use rug::{Assign, Float};

use crate::formula::{EventId, FALSE};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    Constant(bool),
    Event(EventId),
    /// `condition` shares no event with `high` or `low`, and `low` implies `high`.
    Decision {
        level: u32,
        condition: u32,
        high: u32,
        low: u32,
    },
}

/// Each step comes after those that it uses.
pub struct Circuit {
    pub(crate) steps: Vec<Step>,
    pub(crate) root: u32,
    /// If present, the circuit may also be true where too many rare events hold.
    pub(crate) truncation: Option<Rare>,
}

/// Events so unlikely that cases with more than `kept` of them may be bounded instead of told apart.
#[derive(Clone, Debug, Default)]
pub struct Rare {
    /// In order.
    pub events: Vec<EventId>,
    pub kept: usize,
}

impl Rare {
    /// More than `kept` of them hold with a probability of at most `sum^(kept + 1) / (kept + 1)!`.
    pub fn excess(&self, chance: impl Fn(usize) -> Interval) -> Interval {
        let sum = self.events.iter().fold(Interval::zero(64), |sum, &event| &sum + &chance(event.index()));
        (1..=self.kept + 1)
            .fold(Interval::one(64), |term, n| &(&term * &sum) / &Interval::from_integer(n, 64))
    }
}

impl Circuit {
    pub fn is_truncated(&self) -> bool {
        self.truncation.is_some()
    }

    pub(crate) fn len(&self) -> usize {
        self.steps.len()
    }

    /// Each event's rank in an order that follows the diagrams; those that play no part come last.
    pub fn ranks(&self, events: usize) -> Vec<u32> {
        let (mut ranks, mut next_rank) = (vec![u32::MAX; events], 0);
        let (mut seen, mut modules) = (vec![false; self.len()], vec![self.root]);
        while let Some(module) = modules.pop() {
            let (mut pending, mut conditions) = (vec![module], Vec::new());
            while let Some(id) = pending.pop() {
                match self.steps[id as usize] {
                    _ if std::mem::replace(&mut seen[id as usize], true) => {}
                    Step::Constant(_) => {}
                    Step::Event(event) => (ranks[event.index()], next_rank) = (next_rank, next_rank + 1),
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

    pub fn is_never_true(&self) -> bool {
        self.root == FALSE
    }

    /// Encloses the probability that the function is `wanted`, given the same for each event.
    pub fn probability(&self, wanted: bool, events: &[Interval], precision: u32) -> Interval {
        let lower = || self.bound(wanted, &|event| events[event.index()].lower(), precision, Round::Down);
        let upper = || self.bound(wanted, &|event| events[event.index()].upper(), precision, Round::Up);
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
        event: &dyn Fn(EventId) -> &'a Float,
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
}

//! How large the denominator of an exact answer can be.

use rug::{Integer, Rational};

use super::model::Mdp;
use super::question::Question;
use crate::numbers::Numbers;
use crate::transient::Time;

impl Mdp {
    /// If every finite answer is a fraction, a bound on the bits of its denominator. An enclosure that is
    /// narrower than one over the square of that denominator holds only one such fraction.
    pub fn denominator_bits(&self, question: Question<'_>) -> Option<u64> {
        let states = self.state_count() as u64;
        let count = |time: &Rational| time.numer().to_u64().filter(|_| self.time == Time::Discrete);
        let (rewards, rows) = match question {
            Question::Next { .. } => (None, 1),
            Question::Until { to: Some(time), .. } => (None, count(time)?),
            Question::Until { from: Some(time), .. } => (None, count(time)?.checked_add(states)?),
            Question::Until { .. } => (None, states),
            Question::Cumulative { rewards, time: Some(time) }
            | Question::Instant { values: rewards, time } => (Some(rewards), count(time)?),
            Question::RewardUntil { rewards, .. }
            | Question::Cumulative { rewards, time: None }
            | Question::LongRun { rewards } => (Some(rewards), states),
        };
        // Scaled to integers, a row of the linear system has a norm of at most twice its sum, and by
        // Hadamard's inequality a determinant is at most the product of those norms. A further factor
        // of two a row covers the sums of determinants in a long-run distribution.
        let mut row_bits = common_denominator_bits(&self.weights)? + 2;
        if self.time == Time::Continuous {
            let largest = self.weights.values().filter_map(|it| it.exact()).max()?.ceil();
            let longest = self.states().map(|state| self.successors(state).len()).max()?;
            row_bits += u64::from((largest.numer().clone() * longest).significant_bits());
        }
        rows.checked_mul(row_bits)?
            .checked_add(rewards.map_or(Some(0), |it| common_denominator_bits(&it.values))?)
    }
}

fn common_denominator_bits(numbers: &Numbers) -> Option<u64> {
    const MOST_BITS: u32 = 1 << 16;
    let multiple = numbers.values().try_fold(Integer::from(1), |multiple, value| {
        Some(multiple.lcm(value.exact()?.denom())).filter(|it| it.significant_bits() <= MOST_BITS)
    });
    multiple.map(|it| it.significant_bits().into())
}

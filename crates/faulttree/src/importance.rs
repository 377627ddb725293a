//! Importance measures for every event, from one gradient.

use depm_num::{Interval, precision_for};
use depm_source::Budget;

use crate::circuit::Circuit;
use crate::formula::EventId;
use crate::gradient::{Number, Residue};

const MAX_PRECISION: u32 = 1 << 16;

/// `P` is the top event's probability, `P1` and `P0` the same with the event true and false, and `q` the event's own.
#[derive(Clone, Debug)]
pub struct Importance {
    /// `P1 - P0`.
    pub birnbaum: Interval,
    /// `q (P1 - P0) / P`, which equals Fussell-Vesely's `(P - P0) / P`.
    pub criticality: Interval,
    /// `P1 / P`.
    pub achievement_worth: Interval,
    /// `P / P0`.
    pub reduction_worth: Interval,
}

impl Importance {
    /// That of an event which the top event does not depend on.
    pub fn none() -> Self {
        let (zero, one) = (Interval::zero(64), Interval::one(64));
        Self {
            birnbaum: zero.clone(),
            criticality: zero,
            achievement_worth: one.clone(),
            reduction_worth: one,
        }
    }

    fn has_digits(&self, digits: u32) -> bool {
        [&self.birnbaum, &self.criticality, &self.achievement_worth, &self.reduction_worth]
            .iter()
            .all(|it| it.has_digits(digits))
    }
}

impl Circuit {
    /// Those of the first `events` that alone cause the top event.
    pub fn single_points(&self, events: usize) -> Vec<EventId> {
        let (_, slopes) = self.residues(&vec![Residue::ZERO; events]);
        (0..events).filter(|&event| slopes[event] == Residue::ONE).map(EventId::new).collect()
    }

    /// For each event. `probabilities` gives theirs to any number of bits.
    pub fn importance(
        &self,
        probabilities: impl Fn(u32) -> Vec<Interval>,
        digits: u32,
        budget: Budget,
    ) -> Vec<Importance> {
        let mut precision = precision_for(digits) + 64;

        // Bounds never close on an exact zero that is a difference, so those are found in modular arithmetic.
        let stand_in = |(index, chance): (usize, &Interval)| match chance {
            _ if chance.is_zero() => Residue::ZERO,
            _ if *chance.lower() == 1 => Residue::ONE,
            _ => Residue::scattered(index),
        };
        let stand_ins: Vec<Residue> = probabilities(precision).iter().enumerate().map(stand_in).collect();
        let (total_residue, slope_residues) = self.residues(&stand_ins);

        // A difference that cancels shows as wide bounds, and is then worked out again with more bits.
        loop {
            let one = Interval::one(precision);
            let chances = probabilities(precision);
            let (total, slopes) = self.gradient(&chances, precision);
            let measures = |event: usize| {
                if slope_residues[event] == Residue::ZERO && slopes[event].lower().is_zero() {
                    return Importance::none();
                }
                let (chance, birnbaum) = (&chances[event], slopes[event].clone());
                let achievement_worth = &one + &(&(&chance.complement() * &birnbaum) / &total);
                if chance.is_zero() {
                    return Importance { birnbaum, achievement_worth, ..Importance::none() };
                }
                let (share, mut share_residue) = (chance * &birnbaum, Residue::ZERO);
                share_residue.add_product(&stand_ins[event], &slope_residues[event]);
                let without = total.excess_over(&share);
                let (criticality, reduction_worth) =
                    if share_residue == total_residue && without.lower().is_zero() {
                        (one.clone(), Interval::infinity(precision))
                    } else {
                        (&share / &total, &total / &without)
                    };
                Importance { birnbaum, criticality, achievement_worth, reduction_worth }
            };
            let all: Vec<Importance> = (0..chances.len()).map(measures).collect();
            let can_grow =
                precision < MAX_PRECISION && self.len() * (precision as usize) < budget.free_bytes();
            if !can_grow || all.iter().all(|importance| importance.has_digits(digits)) {
                return all;
            }
            precision *= 2;
        }
    }
}

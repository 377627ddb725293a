//! Importance measures for every part, from one gradient.

use depm_model::Place;
use depm_num::{Interval, precision_for};
use depm_source::Result;

use super::Structure;
use crate::diagram::{Layout, Number, Residue};

const MAX_PRECISION: u32 = 1 << 16;

/// `P` is the failure's probability, `P1` and `P0` the same with the part failed and whole, and `q` the part's own.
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
    /// That of a part which the failure does not depend on.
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

impl Structure<'_> {
    /// For the elements that the failure depends on.
    pub fn importance(&self) -> Result<Vec<(Place, Importance)>> {
        let (circuit, nodes) = self.problem.structure(Layout::Compact)?;
        let digits = self.problem.settings.digits;
        let mut precision = precision_for(digits) + 64;

        // Bounds never close on an exact zero that is a difference, so those are found in modular arithmetic.
        let stand_in = |(index, chance): (usize, &Interval)| match chance {
            _ if chance.is_zero() => Residue::ZERO,
            _ if *chance.lower() == 1 => Residue::ONE,
            _ => Residue::scattered(index),
        };
        let stand_ins: Vec<Residue> =
            self.chances(&nodes, precision).iter().enumerate().map(stand_in).collect();
        let (total_residue, slope_residues) = circuit.gradient(&stand_ins, &Residue::ZERO, &Residue::ONE);

        // A difference that cancels shows as wide bounds, and is then worked out again with more bits.
        loop {
            let (zero, one) = (Interval::zero(precision), Interval::one(precision));
            let chances = self.chances(&nodes, precision);
            let (total, slopes) = circuit.gradient(&chances, &zero, &one);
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
            let all: Vec<_> =
                nodes.iter().enumerate().map(|(event, &node)| (self.place(node), measures(event))).collect();
            let next_bytes = circuit.len() * precision as usize;
            let can_grow =
                precision < MAX_PRECISION && next_bytes < self.problem.settings.budget.memory_bytes;
            if !can_grow || all.iter().all(|(_, importance)| importance.has_digits(digits)) {
                return Ok(all);
            }
            precision *= 2;
        }
    }
}

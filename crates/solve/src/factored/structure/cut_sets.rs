//! The likeliest minimal cut sets, and how many there are.

use depm_model::Place;
use depm_num::{Interval, precision_for};
use depm_source::Result;
use rug::{Float, Integer};

use super::Structure;
use crate::diagram::{Families, Layout};

pub struct CutSet {
    pub elements: Vec<Place>,
    /// That all of them fail.
    pub probability: Interval,
}

pub struct CutSets {
    /// The likeliest first.
    pub likeliest: Vec<CutSet>,
    /// The number of minimal cut sets of each order that has any.
    pub count_by_order: Vec<(u32, Integer)>,
}

/// Sets are ranked by `-log2` of their probability in fixed point, so that equal ones tie exactly.
const FRACTION_BITS: u32 = 72;
const COST_OF_NEVER: u128 = 1 << 100;

impl Structure<'_> {
    pub fn cut_sets(&self, top: usize, max_order: Option<u32>) -> Result<CutSets> {
        let problem = &self.problem;
        let (circuit, nodes) = problem.structure(Layout::Ordered)?;
        let precision = precision_for(problem.settings.digits);
        let chances = self.chances(&nodes, precision);
        let cost = |chance: &Interval| {
            let bits = -Float::with_val(128, chance.upper().log2_ref()) << FRACTION_BITS;
            bits.to_integer()
                .and_then(|cost| cost.to_u128())
                .map_or(COST_OF_NEVER, |cost| cost.min(COST_OF_NEVER))
        };
        let costs: Vec<u128> = chances.iter().map(cost).collect();
        let max_order = max_order.unwrap_or(u32::MAX);
        let found = Families::minimal(&circuit, problem.node_limit()).and_then(|families| {
            Ok((families.cheapest(top, max_order, &costs)?, families.count_by_order(max_order)?))
        });
        let (sets, count_by_order) = found.map_err(|error| problem.too_large(error))?;
        let cut_set = |events: Vec<u32>| CutSet {
            probability: events
                .iter()
                .fold(Interval::one(precision), |product, &it| &product * &chances[it as usize]),
            elements: events.iter().map(|&event| self.place(nodes[event as usize])).collect(),
        };
        Ok(CutSets { likeliest: sets.into_iter().map(cut_set).collect(), count_by_order })
    }
}

//! The likeliest minimal cut sets, and how many there are.

use depm_num::Interval;
use rug::{Float, Integer};

use crate::circuit::Rare;
use crate::compile::{Layout, compile};
use crate::formula::{EventId, FaultTree};
use crate::limits::{Limits, TooLarge};
use crate::zbdd::Zbdd;

pub struct CutSet {
    pub events: Vec<EventId>,
    /// That all of them hold.
    pub probability: Interval,
}

/// All of a tree's, up to some order. They may be far too many to list.
pub struct MinimalCutSets {
    zbdd: Zbdd,
    max_order: u32,
}

/// Sets are ranked by `-log2` of their probability in fixed point, so that equal ones tie exactly.
const FRACTION_BITS: u32 = 72;
const COST_OF_NEVER: u128 = 1 << 100;

impl FaultTree {
    pub fn minimal_cut_sets(
        &self,
        max_order: Option<u32>,
        limits: Limits<'_>,
    ) -> Result<MinimalCutSets, TooLarge> {
        let circuit = compile(self, Layout::Ordered, Rare::default(), &[], limits)?;
        Ok(MinimalCutSets {
            zbdd: Zbdd::minimal(&circuit, limits.nodes)?,
            max_order: max_order.unwrap_or(u32::MAX),
        })
    }
}

impl MinimalCutSets {
    /// For each order that has any, rising.
    pub fn count_by_order(&self) -> Result<Vec<(u32, Integer)>, TooLarge> {
        self.zbdd.count_by_order(self.max_order)
    }

    /// At most `count`, the likeliest first.
    pub fn likeliest(
        &self,
        count: usize,
        events: &[Interval],
        precision: u32,
    ) -> Result<Vec<CutSet>, TooLarge> {
        let cost = |probability: &Interval| {
            let bits = -Float::with_val(128, probability.upper().log2_ref()) << FRACTION_BITS;
            bits.to_integer()
                .and_then(|cost| cost.to_u128())
                .map_or(COST_OF_NEVER, |cost| cost.min(COST_OF_NEVER))
        };
        let costs: Vec<u128> = events.iter().map(cost).collect();
        let cut_set = |set: Vec<EventId>| CutSet {
            probability: set
                .iter()
                .fold(Interval::one(precision), |product, it| &product * &events[it.index()]),
            events: set,
        };
        Ok(self.zbdd.cheapest(count, self.max_order, &costs)?.into_iter().map(cut_set).collect())
    }
}

//! The smallest sets of faults that cause a failure.

use depm_num::{Interval, precision_for};
use depm_source::{Diagnostics, Result};
use rug::Integer;

use crate::analyst::Analyst;
use crate::case::{ByCase, Case, Horizons};
use crate::memory::allow_rows;
use crate::ranking::rank;
use crate::structure::Names;

/// So many names take as much memory as a row of results.
const NAMES_PER_ROW: usize = 10;

pub struct CutSet {
    /// In order. A common cause stands as one part.
    pub parts: Vec<String>,
    pub probability: Interval,
}

pub struct CutSets {
    /// The likeliest first.
    pub likeliest: Vec<CutSet>,
    /// The number of minimal cut sets of each order that has any.
    pub count_by_order: Vec<(u32, Integer)>,
    /// No larger set is listed or counted.
    pub max_order: Option<u32>,
}

impl CutSets {
    pub fn count(&self) -> Integer {
        self.count_by_order.iter().map(|(_, count)| count).sum()
    }

    /// What the `top` sets may take, in rows of results.
    fn rows(&self, top: usize) -> usize {
        let longest = self.count_by_order.last().map_or(0, |(order, _)| *order as usize);
        self.count()
            .to_usize()
            .map_or(top, |count| count.min(top))
            .saturating_mul(1 + longest / NAMES_PER_ROW)
    }
}

impl<'a> Analyst<'a> {
    /// The `top` likeliest, of the parts that can fail.
    pub fn cut_sets(
        &self,
        horizons: &Horizons,
        top: usize,
        max_order: Option<u32>,
    ) -> Result<ByCase<'a, CutSets>> {
        self.by_case(
            horizons,
            1,
            |sets: &CutSets| sets.rows(top),
            |case, notes| self.cut_sets_in(case, top, max_order, notes),
        )
    }

    pub(crate) fn cut_sets_in(
        &self,
        case: &Case<'_>,
        top: usize,
        max_order: Option<u32>,
        notes: &mut Diagnostics,
    ) -> Result<CutSets> {
        let (structure, names) = (self.structure(case, &[], notes)?, Names::of(self.model));
        let (precision, too_large) =
            (precision_for(self.settings.digits), |error| structure.too_large(error));
        let minimal = structure.tree.minimal_cut_sets(max_order, structure.limits()).map_err(too_large)?;
        let count_by_order = minimal.count_by_order().map_err(too_large)?;
        let mut sets = CutSets { likeliest: Vec::new(), count_by_order, max_order };
        allow_rows(&[sets.rows(top)], self.settings)?;
        for set in
            minimal.likeliest(top, &structure.probabilities(precision), precision).map_err(too_large)?
        {
            sets.likeliest
                .push(CutSet { parts: names.sorted(&set.events, &structure), probability: set.probability });
        }
        sets.likeliest
            .sort_by_cached_key(|set| (rank(&set.probability, self.settings.digits), set.parts.clone()));
        Ok(sets)
    }
}

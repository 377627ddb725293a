//! The smallest sets of faults that cause a failure.

use depm_num::{Interval, precision_for};
use depm_source::{Diagnostics, Result};
use rug::Integer;

use crate::analyst::Analyst;
use crate::case::{ByCase, Case, Horizons};
use crate::memory::{Rows, allow_rows};
use crate::ranking::rank;

/// What each name of a set takes besides its own letters, counted in letters.
const LETTERS_PER_NAME: usize = 16;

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
    rows: Rows,
}

impl CutSets {
    pub fn count(&self) -> Integer {
        self.count_by_order.iter().map(|(_, count)| count).sum()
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
        let solve =
            |case: &Case<'_>, notes: &mut _| self.cut_sets_in(case, top, max_order, horizons.count(), notes);
        self.by_case(horizons, Rows { count: 1, letters: 0 }, |sets: &CutSets| sets.rows, solve)
    }

    /// The caller will hold so many such `lists`.
    pub(crate) fn cut_sets_in(
        &self,
        case: &Case<'_>,
        top: usize,
        max_order: Option<u32>,
        lists: usize,
        notes: &mut Diagnostics,
    ) -> Result<CutSets> {
        let (structure, names) = (self.structure(case, &[], notes)?, self.names());
        let (precision, too_large) =
            (precision_for(self.settings.digits), |error| structure.too_large(error));
        let minimal = structure.tree.minimal_cut_sets(max_order, structure.limits()).map_err(too_large)?;
        let count_by_order = minimal.count_by_order().map_err(too_large)?;
        let mut lengths: Vec<usize> =
            structure.elements.iter().map(|&it| names.get(it).len() + LETTERS_PER_NAME).collect();
        lengths.sort_unstable();
        let letters = lengths.iter().rev().take(count_by_order.last().map_or(0, |it| it.0 as usize)).sum();
        let mut sets = CutSets { likeliest: Vec::new(), count_by_order, max_order, rows: Rows::default() };
        sets.rows = Rows { count: sets.count().to_usize().map_or(top, |count| count.min(top)), letters };
        allow_rows(&[sets.rows.count, lists], letters, self.settings)?;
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

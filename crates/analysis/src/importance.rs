//! How much each part matters to a failure.

use depm_faulttree::Importance;
use depm_model::ElementRef;
use depm_solve::Settings;
use depm_source::{Diagnostics, Result};
use rustc_hash::FxHashSet;

use crate::analyst::Analyst;
use crate::case::{ByCase, Case, Horizons};
use crate::memory::{Rows, widest};
use crate::ranking::rank;
use crate::structure::compile;

impl<'a> Analyst<'a> {
    /// Every part and common cause, the most critical first. In a DEPM file, the faults that the failure depends on.
    pub fn importance(&self, horizons: &Horizons) -> Result<ByCase<'a, Vec<(String, Importance)>>> {
        let sources = self.model.design().map_or(&[][..], |design| &design.mapping.sources);
        let fewest =
            Rows { count: sources.len().max(1), letters: widest(sources.iter().map(|source| &source.name)) };
        let rows = |parts: &Vec<(String, _)>| Rows {
            count: parts.len(),
            letters: widest(parts.iter().map(|part| &part.0)),
        };
        self.by_case(horizons, fewest, rows, |case, notes| self.importance_in(case, notes))
    }

    pub(crate) fn importance_in(
        &self,
        case: &Case<'_>,
        notes: &mut Diagnostics,
    ) -> Result<Vec<(String, Importance)>> {
        let (sources, names) = (self.fault_sources(), self.names());
        let (structure, Settings { digits, budget, .. }) =
            (self.structure(case, &sources, notes)?, self.settings);
        let measures =
            compile(&structure)?.importance(|precision| structure.probabilities(precision), digits, budget);
        let relevant: FxHashSet<&ElementRef> = structure.elements.iter().collect();
        let others = sources.iter().filter(|it| !relevant.contains(it)).map(|it| (it, Importance::none()));
        let all = structure.elements.iter().zip(measures).chain(others);
        let mut rows: Vec<(String, Importance)> =
            all.map(|(element, it)| (names.get(*element), it)).collect();
        rows.sort_by_cached_key(|(name, it)| {
            (rank(&it.criticality, digits), rank(&it.birnbaum, digits), name.clone())
        });
        Ok(rows)
    }
}

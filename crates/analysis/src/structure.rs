//! A failure's fault tree.

use depm_faulttree::Circuit;
use depm_model::ElementRef;
use depm_solve::{Horizon, Structure};
use depm_source::{Diagnostic, Diagnostics, Result};

use crate::analyst::Analyst;
use crate::case::Case;
use crate::failure::Failure;

pub(crate) fn compile(structure: &Structure<'_>) -> Result<Circuit> {
    structure.tree.compile(structure.limits()).map_err(|error| structure.too_large(error))
}

impl Analyst<'_> {
    /// The `watched` elements have an event even if they cannot fail.
    pub(crate) fn structure(
        &self,
        case: &Case<'_>,
        watched: &[ElementRef],
        notes: &mut Diagnostics,
    ) -> Result<Structure<'_>> {
        let structure =
            self.solver.structure(self.model.in_depm(case.failure), &case.horizon, watched, self.settings)?;
        if structure.ignores_waits() {
            notes.merge(
                &Diagnostic::note(
                    "importance, cut sets and fault trees count every fault within the horizon; \
                     the failure's probability leaves out those whose error is still on its way",
                )
                .into(),
            );
        }
        Ok(structure)
    }

    /// The elements of a system's parts and common causes.
    pub(crate) fn fault_sources(&self) -> Vec<ElementRef> {
        self.model
            .design()
            .iter()
            .flat_map(|design| &design.mapping.sources)
            .map(|source| source.element)
            .collect()
    }

    /// The parts and common causes whose fault alone causes the failure, with or without a rate.
    pub(crate) fn single_points(&self, failure: &Failure) -> Result<Vec<String>> {
        let failure = self.model.in_depm(failure);
        let structure =
            self.solver.structure(failure, &Horizon::Steps(0), &self.fault_sources(), self.settings)?;
        let events = compile(&structure)?.single_points(structure.elements.len());
        Ok(self.names().sorted(&events, &structure))
    }
}

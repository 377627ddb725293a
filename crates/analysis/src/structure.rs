//! A failure's fault tree, and the names of the parts behind its events.

use depm_faulttree::{Circuit, EventId};
use depm_model::ElementRef;
use depm_solve::{Horizon, Structure};
use depm_source::{Diagnostic, Diagnostics, Result};
use rustc_hash::FxHashMap;

use crate::analyst::Analyst;
use crate::case::Case;
use crate::failure::Failure;
use crate::model::Model;

/// What results call an element: its part or common cause, else its name after those of its hosts.
pub(crate) struct Names<'a> {
    model: &'a Model,
    of_sources: FxHashMap<ElementRef, &'a str>,
    hosts: Vec<Option<ElementRef>>,
}

impl<'a> Names<'a> {
    pub(crate) fn of(model: &'a Model) -> Self {
        let sources = model.design().into_iter().flat_map(|design| &design.mapping.sources);
        let mut hosts = vec![None; model.depm().levels.len()];
        for at in model.depm().element_refs() {
            if let Some(sub_model) = at.of(model.depm()).sub_model {
                hosts[sub_model.index()] = Some(at);
            }
        }
        Self {
            model,
            of_sources: sources.map(|source| (source.element, source.name.as_str())).collect(),
            hosts,
        }
    }

    pub(crate) fn get(&self, at: ElementRef) -> String {
        if let Some(&name) = self.of_sources.get(&at) {
            return name.to_owned();
        }
        let upwards = std::iter::successors(Some(at), |at| self.hosts[at.level.index()]);
        let mut names: Vec<&str> = upwards.map(|at| &*at.of(self.model.depm()).name).collect();
        names.reverse();
        names.join(".")
    }

    pub(crate) fn sorted(&self, events: &[EventId], structure: &Structure<'_>) -> Vec<String> {
        let mut names: Vec<String> =
            events.iter().map(|event| self.get(structure.elements[event.index()])).collect();
        names.sort_unstable();
        names
    }
}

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
        Ok(Names::of(self.model).sorted(&events, &structure))
    }
}

//! The names of the parts behind a fault tree's events.

use depm_faulttree::EventId;
use depm_model::ElementRef;
use depm_solve::Structure;
use rustc_hash::FxHashMap;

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

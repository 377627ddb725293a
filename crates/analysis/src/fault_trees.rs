//! Failures as lists of gates over named events, to draw or to hand to other tools.

use depm_faulttree::Gates;
use depm_model::ElementRef;
use depm_num::{Interval, precision_for};
use depm_source::{Diagnostics, Result};

use crate::analyst::Analyst;
use crate::case::{Case, Horizons};

pub struct FaultTree<'a> {
    pub case: Case<'a>,
    pub gates: Gates,
    /// By [`depm_faulttree::EventId`].
    pub events: Vec<BasicEvent>,
}

/// A fault of one part.
pub struct BasicEvent {
    /// The same in every tree of a model.
    pub element: ElementRef,
    pub name: String,
    /// Within the tree's horizon.
    pub probability: Interval,
}

impl<'a> Analyst<'a> {
    /// One for each chosen failure, with loops unrolled.
    pub fn fault_trees(&self, horizons: &Horizons, notes: &mut Diagnostics) -> Result<Vec<FaultTree<'a>>> {
        let names = self.names();
        let tree = |failure| {
            let case = horizons.single(failure)?;
            let structure = self.structure(&case, &[], notes)?;
            let gates =
                structure.tree.to_gates(structure.limits()).map_err(|error| structure.too_large(error))?;
            let probabilities = structure.probabilities(precision_for(self.settings.digits));
            let event =
                |(&element, probability)| BasicEvent { element, name: names.get(element), probability };
            let events = structure.elements.iter().zip(probabilities).map(event).collect();
            Ok(FaultTree { case, gates, events })
        };
        self.model.chosen_failures()?.into_iter().map(tree).collect()
    }
}

//! What a failure's structure tells about the parts: which sets of faults cause it, and which part matters.
//!
//! Here a part's event is "a fault of its own within the horizon", and errors spread without waiting.

mod cut_sets;
mod fault_tree;
mod importance;

use depm_model::Place;
use depm_num::Interval;
use depm_source::Result;
use rustc_hash::FxHashMap;

pub use self::cut_sets::{CutSet, CutSets};
pub use self::fault_tree::{FaultTree, TreeGate, TreeInput};
pub use self::importance::Importance;
use super::Problem;
use super::network::Counts;
use super::schedule::Moment;
use super::stretches::Stretch;
use crate::Horizon;
use crate::diagram::{Layout, Residue};

pub struct Structure<'a> {
    problem: Problem<'a>,
    moment: Moment,
}

impl<'a> Structure<'a> {
    pub(crate) fn new(problem: Problem<'a>, horizon: &Horizon) -> Result<Self> {
        Ok(Self { moment: problem.schedule.moment(horizon)?, problem })
    }

    /// Whether some error is still under way at the horizon, so that the failure's probability is a
    /// little below that of this structure.
    pub fn ignores_waits(&self) -> bool {
        let (network, phase) = (&self.problem.network, self.moment.phase);
        network
            .nodes
            .iter()
            .zip(network.counts(phase))
            .any(|(node, it)| node.fault.is_some() && it.least != node.count_at(phase))
    }

    /// The elements whose fault alone causes the failure.
    pub fn single_points(&self) -> Result<Vec<Place>> {
        let (circuit, nodes) = self.problem.structure(Layout::Compact)?;
        let (_, slopes) = circuit.gradient(&vec![Residue::ZERO; nodes.len()], &Residue::ZERO, &Residue::ONE);
        Ok(nodes
            .iter()
            .zip(slopes)
            .filter(|(_, slope)| *slope == Residue::ONE)
            .map(|(&node, _)| self.place(node))
            .collect())
    }

    fn place(&self, node: u32) -> Place {
        self.problem.network.nodes[node as usize].place
    }

    fn chances(&self, nodes: &[u32], precision: u32) -> Vec<Interval> {
        let whole_life = |&node: &u32| {
            let count = self.problem.network.nodes[node as usize].count_at(self.moment.phase);
            (node, Stretch::Until(Counts { least: count, most: count }))
        };
        let events: Vec<_> = nodes.iter().map(whole_life).collect();
        self.problem.chances(precision).of(&events, &self.moment.cycles, &FxHashMap::default())
    }
}

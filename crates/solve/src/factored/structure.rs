//! A DEPM's failure as a fault tree over its elements.
//!
//! Here an element's event is "a fault of its own within the horizon", and errors spread without waiting.

use depm_faulttree::{FaultTree, Limits, TooLarge};
use depm_model::ElementRef;
use depm_num::Interval;
use depm_source::{Diagnostics, Result};
use rustc_hash::FxHashMap;

use super::network::Counts;
use super::problem::Problem;
use super::schedule::Moment;
use super::stretches::Stretch;
use crate::question::Horizon;

pub struct Structure<'a> {
    pub tree: FaultTree,
    /// The element behind each event.
    pub elements: Vec<ElementRef>,
    nodes: Vec<u32>,
    problem: Problem<'a>,
    moment: Moment,
}

impl<'a> Structure<'a> {
    pub(crate) fn new(problem: Problem<'a>, horizon: &Horizon) -> Result<Self> {
        let (moment, untimed) = (problem.schedule.moment(horizon)?, problem.untimed()?);
        let nodes = untimed.nodes();
        let elements = nodes.iter().map(|&node| problem.network.nodes[node as usize].element).collect();
        Ok(Self { tree: untimed.tree, elements, nodes, problem, moment })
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

    /// Of each event.
    pub fn probabilities(&self, precision: u32) -> Vec<Interval> {
        let whole_life = |&node: &u32| {
            let count = self.problem.network.nodes[node as usize].count_at(self.moment.phase);
            (node, Stretch::Until(Counts { least: count, most: count }))
        };
        let events: Vec<_> = self.nodes.iter().map(whole_life).collect();
        self.problem.chances(precision).of(&events, &self.moment.cycles, &FxHashMap::default())
    }

    pub fn limits(&self) -> Limits<'a> {
        self.problem.limits()
    }

    /// The message for work on the tree that passed [`Self::limits`].
    pub fn too_large(&self, error: TooLarge) -> Diagnostics {
        self.problem.too_large(error)
    }
}

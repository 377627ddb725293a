//! The failure as a fault tree without loops, for other tools.

use depm_model::Place;
use depm_num::{Interval, precision_for};
use depm_source::Result;

use super::Structure;
use crate::diagram::Term;
use crate::factored::unroll::unroll;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TreeInput {
    Constant(bool),
    /// A place in [`FaultTree::events`].
    Event(usize),
    /// A place in [`FaultTree::gates`].
    Gate(usize),
}

pub struct TreeGate {
    pub at_least: usize,
    /// In order. Those of a vote may repeat.
    pub inputs: Vec<TreeInput>,
}

pub struct FaultTree {
    pub top: TreeInput,
    /// Each after the gates that it uses.
    pub gates: Vec<TreeGate>,
    pub events: Vec<(Place, Interval)>,
}

impl Structure<'_> {
    pub fn fault_tree(&self, digits: u32) -> Result<FaultTree> {
        let problem = &self.problem;
        let unrolled =
            unroll(&problem.network, None, problem.node_limit()).map_err(|error| problem.too_large(error))?;
        let (formula, root) = unrolled.formula.flattened(unrolled.root);
        let (mut gates, mut nodes, mut inputs) = (Vec::new(), Vec::new(), Vec::new());
        for id in 0..=root {
            inputs.push(match formula.term(id) {
                Term::Constant(value) => TreeInput::Constant(*value),
                Term::Event(event) => {
                    nodes.push(unrolled.events[*event as usize].0);
                    TreeInput::Event(nodes.len() - 1)
                }
                Term::AtLeast(count, operands) => {
                    gates.push(TreeGate {
                        at_least: *count,
                        inputs: operands.iter().map(|&it| inputs[it as usize]).collect(),
                    });
                    TreeInput::Gate(gates.len() - 1)
                }
            });
        }
        let chances = self.chances(&nodes, precision_for(digits));
        let events = nodes.iter().map(|&node| self.place(node)).zip(chances).collect();
        Ok(FaultTree { top: inputs[root as usize], gates, events })
    }
}

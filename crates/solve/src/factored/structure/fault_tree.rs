//! The failure as a fault tree without loops, for other tools.

use depm_model::Place;
use depm_num::{Interval, precision_for};
use depm_source::Result;
use rustc_hash::FxHashSet;

use super::Structure;
use crate::diagram::Term;
use crate::factored::unroll::unroll;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TreeInput {
    Constant(bool),
    /// A place in [`FaultTree::events`].
    Event(usize),
    /// A place in [`FaultTree::gates`].
    Gate(usize),
}

pub struct TreeGate {
    pub at_least: usize,
    /// All different. Those of a vote have no event in common.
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
        let (mut gates, mut nodes, mut inputs) = (Gates::default(), Vec::new(), Vec::new());
        for id in 0..=root {
            inputs.push(match formula.term(id) {
                Term::Constant(value) => TreeInput::Constant(*value),
                Term::Event(event) => {
                    nodes.push(unrolled.events[*event as usize].0);
                    TreeInput::Event(nodes.len() - 1)
                }
                Term::AtLeast(count, operands) => {
                    problem.settings.budget.allow_states(gates.0.len())?;
                    gates.vote(*count, operands.iter().map(|&it| inputs[it as usize]).collect())
                }
            });
        }
        let chances = self.chances(&nodes, precision_for(digits));
        let events = nodes.iter().map(|&node| self.place(node)).zip(chances).collect();
        Ok(FaultTree { top: inputs[root as usize], gates: gates.0, events })
    }
}

#[derive(Default)]
struct Gates(Vec<TreeGate>);

impl Gates {
    /// SCRAM 0.16 gets a vote wrong whose inputs absorb each other, so where they overlap it is spelled out.
    fn vote(&mut self, count: usize, inputs: Vec<TreeInput>) -> TreeInput {
        if count == 1 || count == inputs.len() || self.are_apart(&inputs) {
            return self.push(count, inputs);
        }
        // For each number, the gate that holds if at least so many of the inputs so far do.
        let mut reached: Vec<Option<TreeInput>> = vec![None; count + 1];
        for (done, &input) in inputs.iter().enumerate() {
            let fewest_useful = (count + done + 1).saturating_sub(inputs.len()).max(1);
            for number in (fewest_useful..=count.min(done + 1)).rev() {
                let with_it = reached[number - 1].map_or(input, |fewer| self.pair(2, fewer, input));
                reached[number] =
                    Some(reached[number].map_or(with_it, |without| self.pair(1, without, with_it)));
            }
        }
        reached[count].expect("a vote asks for no more inputs than it has")
    }

    fn pair(&mut self, at_least: usize, a: TreeInput, b: TreeInput) -> TreeInput {
        if a == b { a } else { self.push(at_least, vec![a, b]) }
    }

    fn push(&mut self, at_least: usize, inputs: Vec<TreeInput>) -> TreeInput {
        self.0.push(TreeGate { at_least, inputs });
        TreeInput::Gate(self.0.len() - 1)
    }

    fn are_apart(&self, inputs: &[TreeInput]) -> bool {
        let mut earlier = FxHashSet::default();
        inputs.iter().all(|&input| {
            let (mut own, mut open) = (FxHashSet::default(), vec![input]);
            while let Some(input) = open.pop() {
                if !own.insert(input) {
                    continue;
                }
                if !earlier.insert(input) {
                    return false;
                }
                if let TreeInput::Gate(gate) = input {
                    open.extend(&self.0[gate].inputs);
                }
            }
            true
        })
    }
}

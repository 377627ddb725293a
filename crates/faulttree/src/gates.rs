//! A fault tree as the plain list of gates that other tools read.

use rustc_hash::FxHashSet;

use crate::formula::{EventId, FaultTree, Term};
use crate::limits::{Limits, TooLarge};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    Constant(bool),
    Event(EventId),
    /// An index into [`Gates::gates`].
    Gate(usize),
}

pub struct Gate {
    pub at_least: usize,
    /// All different. Those of a vote have no event in common.
    pub inputs: Vec<Input>,
}

pub struct Gates {
    pub top: Input,
    /// Each after the gates that it uses.
    pub gates: Vec<Gate>,
    /// Those that the top event reaches.
    pub events: Vec<EventId>,
}

impl FaultTree {
    pub fn to_gates(&self, limits: Limits<'_>) -> Result<Gates, TooLarge> {
        let (formula, top) = self.formula.flattened(self.top);
        let mut list = Gates { top: Input::Constant(false), gates: Vec::new(), events: Vec::new() };
        let mut inputs = Vec::new();
        for id in 0..=top {
            inputs.push(match formula.term(id) {
                Term::Constant(value) => Input::Constant(*value),
                Term::Event(event) => {
                    list.events.push(*event);
                    Input::Event(*event)
                }
                Term::AtLeast(..) if list.gates.len() > limits.nodes => return Err(TooLarge),
                Term::AtLeast(count, operands) => {
                    list.vote(*count, operands.iter().map(|&it| inputs[it as usize]).collect())
                }
            });
        }
        Ok(Gates { top: inputs[top as usize], ..list })
    }
}

impl Gates {
    /// SCRAM 0.16 gets a vote wrong whose inputs absorb each other, so where they overlap it is spelled out.
    fn vote(&mut self, count: usize, inputs: Vec<Input>) -> Input {
        if count == 1 || count == inputs.len() || self.are_apart(&inputs) {
            return self.push(count, inputs);
        }
        // For each number, the gate that holds if at least so many of the inputs so far do.
        let mut reached: Vec<Option<Input>> = vec![None; count + 1];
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

    fn pair(&mut self, at_least: usize, a: Input, b: Input) -> Input {
        if a == b { a } else { self.push(at_least, vec![a, b]) }
    }

    fn push(&mut self, at_least: usize, inputs: Vec<Input>) -> Input {
        self.gates.push(Gate { at_least, inputs });
        Input::Gate(self.gates.len() - 1)
    }

    fn are_apart(&self, inputs: &[Input]) -> bool {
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
                if let Input::Gate(gate) = input {
                    open.extend(&self.gates[gate].inputs);
                }
            }
            true
        })
    }
}

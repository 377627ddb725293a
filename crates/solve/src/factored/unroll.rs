//! The failure as a formula, found by asking backwards: is this node in error after so many executions?

use std::collections::VecDeque;

use depm_faulttree::{EventId, FALSE, FaultTree, Formula, TooLarge, deeply};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::gate::Gate;
use super::network::{Network, Node};

/// A loop with no more votes than this remembers which of them a path has passed. A larger one only
/// counts them, which adds redundant terms but keeps the work polynomial.
const REMEMBERED_VOTES: u32 = 8;

pub(super) struct Unrolled {
    pub tree: FaultTree,
    /// Each event is a node's own fault within a count of executions.
    pub events: IndexSet<(u32, i128), FxBuildHasher>,
}

impl Unrolled {
    /// The node behind each event.
    pub(super) fn nodes(&self) -> Vec<u32> {
        self.events.iter().map(|(node, _)| *node).collect()
    }
}

/// With no `phase`, waits are ignored: every count is 0, and each node has one event.
pub(super) fn unroll(network: &Network, phase: Option<usize>, limit: usize) -> Result<Unrolled, TooLarge> {
    let mut votes_in_loop = vec![0; network.components.len()];
    let number_vote = |node: &Node| {
        let mut closes_loop = false;
        for vote in node.causes.iter().filter(|cause| matches!(cause, Gate::AtLeast(..))) {
            vote.for_each_input(&mut |input| {
                closes_loop |=
                    network.nodes[node.sources[input as usize].0 as usize].component == node.component;
            });
        }
        votes_in_loop[node.component] += u32::from(closes_loop);
        votes_in_loop[node.component].saturating_sub(1)
    };
    let vote_numbers = network.nodes.iter().map(number_vote).collect();
    let mut asker = Asker {
        network,
        is_timed: phase.is_some(),
        votes_in_loop,
        vote_numbers,
        work_left: limit,
        answers: FxHashMap::default(),
        formula: Formula::default(),
        events: IndexSet::default(),
    };
    let top = asker.gate(&network.failure, &mut |asker, node| {
        asker.ask(node, phase.map_or(0, |phase| network.nodes[node as usize].count_at(phase)), 0)
    })?;
    Ok(Unrolled { tree: FaultTree { formula: asker.formula, top }, events: asker.events })
}

struct Asker<'a> {
    network: &'a Network,
    is_timed: bool,
    /// By component: how many of its nodes have a vote with an input from it.
    votes_in_loop: Vec<u32>,
    /// By node: its index among those.
    vote_numbers: Vec<u32>,
    work_left: usize,
    answers: FxHashMap<(u32, i128, u32), u32>,
    formula: Formula,
    events: IndexSet<(u32, i128), FxBuildHasher>,
}

impl Asker<'_> {
    fn gate(
        &mut self,
        gate: &Gate,
        input: &mut impl FnMut(&mut Self, u32) -> Result<u32, TooLarge>,
    ) -> Result<u32, TooLarge> {
        match gate {
            Gate::Input(index, _) => input(self, *index),
            Gate::AtLeast(count, operands) => {
                let operands = operands.iter().map(|it| self.gate(it, input)).collect::<Result<_, _>>()?;
                Ok(self.formula.at_least(*count, operands))
            }
        }
    }

    /// `passed` stands for the votes of the node's loop that lie on the path so far.
    fn ask(&mut self, mut id: u32, count: i128, passed: u32) -> Result<u32, TooLarge> {
        let network = self.network;
        let component = network.nodes[id as usize].component;
        if !self.is_timed && self.votes_in_loop[component] == 0 {
            // All nodes of such a loop end up in error together.
            id = network.components[component][0];
        }
        if let Some(&answer) = self.answers.get(&(id, count, passed)) {
            return Ok(answer);
        }
        let mut causes = Vec::new();
        for (member, count) in self.enough_to_cause(id, count) {
            let node = &network.nodes[member as usize];
            self.work_left = self.work_left.checked_sub(1 + node.sources.len()).ok_or(TooLarge)?;
            if node.fault.is_some() {
                causes.push(self.formula.event(EventId::new(self.events.insert_full((node.event, count)).0)));
            }
            for cause in &node.causes {
                let mut input = |this: &mut Self, index: u32| {
                    let (source, count) = this.source(node, index, count);
                    if network.nodes[source as usize].component != component {
                        return this.ask(source, count, 0);
                    }
                    match (cause, this.passing(member, passed)) {
                        (Gate::AtLeast(..), Some(passed)) => this.ask(source, count, passed),
                        _ => Ok(FALSE),
                    }
                };
                causes.push(deeply(|| self.gate(cause, &mut input))?);
            }
        }
        let answer = self.formula.any(causes);
        self.answers.insert((id, count, passed), answer);
        Ok(answer)
    }

    fn source(&self, node: &Node, index: u32, count: i128) -> (u32, i128) {
        let (source, wait) = node.sources[index as usize];
        (source, if self.is_timed { wait.source_count(count) } else { 0 })
    }

    /// The path after one more vote, unless it must have passed that vote before.
    fn passing(&self, voter: u32, passed: u32) -> Option<u32> {
        let votes = self.votes_in_loop[self.network.nodes[voter as usize].component];
        if votes > REMEMBERED_VOTES {
            return (passed < votes).then_some(passed + 1);
        }
        let bit = 1 << self.vote_numbers[voter as usize];
        (passed & bit == 0).then_some(passed | bit)
    }

    /// The nodes of `start`'s loop whose error alone reaches it, each with the latest count that is in time.
    fn enough_to_cause(&self, start: u32, count: i128) -> Vec<(u32, i128)> {
        let nodes = &self.network.nodes;
        let component = nodes[start as usize].component;
        if self.network.components[component].len() == 1 {
            return vec![(start, count)];
        }
        let mut latest: IndexMap<u32, i128, FxBuildHasher> = [(start, count)].into_iter().collect();
        let mut pending = VecDeque::from([start]);
        while let Some(id) = pending.pop_front() {
            for cause in &nodes[id as usize].causes {
                let Gate::Input(index, _) = *cause else { continue };
                let (source, count) = self.source(&nodes[id as usize], index, latest[&id]);
                if nodes[source as usize].component == component
                    && latest.get(&source).is_none_or(|&it| it < count)
                {
                    latest.insert(source, count);
                    pending.push_back(source);
                }
            }
        }
        latest.into_iter().collect()
    }
}

//! Reduced ordered binary decision diagrams, within a limit on the work.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::formula::{FALSE, TRUE};
use crate::limits::{TooLarge, deeply};

/// Lower levels are tested first; the constants are on the last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Node {
    pub level: u32,
    pub high: u32,
    pub low: u32,
}

pub(crate) const CONSTANTS: [Node; 2] =
    [Node { level: u32::MAX, high: FALSE, low: FALSE }, Node { level: u32::MAX, high: TRUE, low: TRUE }];

/// Steps that make no new node are limited too, or a thrashing cache could run for ever.
const STEPS_PER_NODE: usize = 8;

pub struct Bdd {
    nodes: Vec<Node>,
    unique: HashTable<u32>,
    /// Two operands and their result. A new entry replaces the one in its slot.
    cache: Vec<[u32; 3]>,
    node_limit: usize,
    steps_left: usize,
}

impl Bdd {
    pub fn new(node_limit: usize) -> Self {
        let node_limit = node_limit.min(u32::MAX as usize - 1);
        let steps_left = node_limit.saturating_mul(STEPS_PER_NODE);
        Self {
            nodes: CONSTANTS.to_vec(),
            unique: HashTable::new(),
            cache: vec![[0; 3]; 64],
            node_limit,
            steps_left,
        }
    }

    /// The function "the variable on `level` has `value`".
    pub fn literal(&mut self, level: u32, value: bool) -> Result<u32, TooLarge> {
        self.node(Node { level, high: value.into(), low: (!value).into() })
    }

    fn node(&mut self, node: Node) -> Result<u32, TooLarge> {
        if node.high == node.low {
            return Ok(node.low);
        }
        let hash = FxBuildHasher.hash_one(node);
        if let Some(&id) = self.unique.find(hash, |&id| self.nodes[id as usize] == node) {
            return Ok(id);
        }
        if self.nodes.len() >= self.node_limit {
            return Err(TooLarge);
        }
        let id = self.nodes.len() as u32;
        self.nodes.push(node);
        self.unique.insert_unique(hash, id, |&id| FxBuildHasher.hash_one(self.nodes[id as usize]));
        if self.nodes.len() > self.cache.len() {
            self.cache = vec![[0; 3]; 2 * self.cache.len()];
        }
        Ok(id)
    }

    pub(crate) fn and(&mut self, a: u32, b: u32) -> Result<u32, TooLarge> {
        self.apply::<FALSE>(a, b)
    }

    pub(crate) fn or(&mut self, a: u32, b: u32) -> Result<u32, TooLarge> {
        self.apply::<TRUE>(a, b)
    }

    /// "And" if false decides the result, "or" if true does.
    fn apply<const DECIDING: u32>(&mut self, a: u32, b: u32) -> Result<u32, TooLarge> {
        let (first, second) = (a.min(b), a.max(b));
        if first <= TRUE || first == second {
            return Ok(if first == DECIDING { first } else { second });
        }
        // The order of the operands in the key tells the two operations apart.
        let key = if DECIDING == TRUE { [first, second] } else { [second, first] };
        let hash = FxBuildHasher.hash_one((key[0], key[1])) as usize;
        let [x, y, known] = self.cache[hash & (self.cache.len() - 1)];
        if [x, y] == key {
            return Ok(known);
        }
        self.steps_left = self.steps_left.checked_sub(1).ok_or(TooLarge)?;
        let level = self.nodes[a as usize].level.min(self.nodes[b as usize].level);
        let [(a_high, a_low), (b_high, b_low)] = [a, b].map(|id| cofactors(&self.nodes, id, level));
        let (high, low) =
            deeply(|| Ok((self.apply::<DECIDING>(a_high, b_high)?, self.apply::<DECIDING>(a_low, b_low)?)))?;
        let result = self.node(Node { level, high, low })?;
        let slot = hash & (self.cache.len() - 1);
        self.cache[slot] = [key[0], key[1], result];
        Ok(result)
    }

    /// It is quickest if the operands with the deepest variables come first.
    pub fn at_least(&mut self, count: usize, operands: &[u32]) -> Result<u32, TooLarge> {
        threshold(count, operands, |operand, one_fewer, as_many| {
            let with_operand = self.and(operand, one_fewer)?;
            self.or(with_operand, as_many)
        })
    }

    /// The nodes under `root`, children first, and the root's index among them.
    pub(crate) fn extract(self, root: u32) -> (Vec<Node>, u32) {
        let mut live = vec![false; self.nodes.len()];
        live[root as usize] = true;
        for id in (2..=root as usize).rev() {
            if live[id] {
                live[self.nodes[id].high as usize] = true;
                live[self.nodes[id].low as usize] = true;
            }
        }
        let mut kept = CONSTANTS.to_vec();
        let mut indices = vec![FALSE, TRUE];
        for (node, live) in self.nodes.iter().zip(live).skip(2) {
            indices.push(kept.len() as u32);
            if live {
                kept.push(Node {
                    level: node.level,
                    high: indices[node.high as usize],
                    low: indices[node.low as usize],
                });
            }
        }
        (kept, indices[root as usize])
    }
}

pub(crate) fn cofactors(nodes: &[Node], id: u32, level: u32) -> (u32, u32) {
    let node = nodes[id as usize];
    if node.level == level { (node.high, node.low) } else { (id, id) }
}

/// Builds "at least `count` of the operands" one operand at a time. `step` gets the operand, and what
/// the earlier ones must give if it holds and if it does not.
pub(crate) fn threshold<T: Copy>(
    count: usize,
    operands: &[T],
    mut step: impl FnMut(T, u32, u32) -> Result<u32, TooLarge>,
) -> Result<u32, TooLarge> {
    let mut reached = vec![FALSE; count + 1];
    reached[0] = TRUE;
    for (index, &operand) in operands.iter().enumerate() {
        let still_useful = count.saturating_sub(operands.len() - 1 - index).max(1);
        for needed in (still_useful..=count.min(index + 1)).rev() {
            reached[needed] = step(operand, reached[needed - 1], reached[needed])?;
        }
    }
    Ok(reached[count])
}

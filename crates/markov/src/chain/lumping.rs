//! Merging the states that no future can tell apart.
//!
//! Weights are only known by their bounds. So states are merged when their weights into every block
//! agree in all but the last few bits, and the block's weight is the hull of theirs. Whichever member
//! the chain is in, it then moves as the block's bounds allow, so results still enclose the true ones.

use std::hash::Hash;

use depm_num::Interval;
use rug::Float;
use rug::float::OrdFloat;
use rustc_hash::FxHashMap;

use crate::graph::{Rows, merge_entries};

const IGNORED_BITS: u32 = 16;

pub struct Lumped {
    pub rows: Rows<Interval>,
    /// Each state's block. Blocks are numbered by their first states, so state 0 is in block 0.
    pub block_of: Vec<u32>,
    /// Each block's first state.
    pub representatives: Vec<u32>,
}

/// States with different `label`s stay apart.
pub fn lump<L: Hash + Eq>(rows: &Rows<Interval>, label: impl Fn(u32) -> L) -> Lumped {
    let mut partition = Partition::new(numbered(rows.states().map(label)));
    let predecessors = rows.predecessors();
    let mut unsettled: Vec<u32> = rows.states().collect();
    while !unsettled.is_empty() {
        unsettled.retain(|&state| partition.sizes[partition.block_of[state as usize] as usize] > 1);
        unsettled.sort_unstable_by_key(|&state| (partition.block_of[state as usize], state));
        unsettled.dedup();
        let of_blocks =
            unsettled.chunk_by(|a, b| partition.block_of[*a as usize] == partition.block_of[*b as usize]);
        let splits: Vec<_> = of_blocks.map(|states| group_alike(rows, &partition.block_of, states)).collect();
        let moved: Vec<u32> = splits.into_iter().flat_map(|groups| partition.split(groups)).collect();
        unsettled = moved.iter().flat_map(|&state| predecessors.targets(state)).copied().collect();
    }
    quotient(rows, numbered(partition.block_of.into_iter()))
}

/// Equal keys get equal numbers, counted in order of appearance.
fn numbered<K: Hash + Eq>(keys: impl Iterator<Item = K>) -> Vec<u32> {
    let mut numbers = FxHashMap::default();
    keys.map(|key| {
        let next = numbers.len() as u32;
        *numbers.entry(key).or_insert(next)
    })
    .collect()
}

fn grouped(states: impl Iterator<Item = u32>, numbers: &[u32]) -> Vec<Vec<u32>> {
    let mut groups = vec![Vec::new(); numbers.iter().max().map_or(0, |&last| last as usize + 1)];
    states.zip(numbers).for_each(|(state, &number)| groups[number as usize].push(state));
    groups
}

fn into_blocks(rows: &Rows<Interval>, block_of: &[u32], state: u32) -> Vec<(u32, Interval)> {
    let mut entries = rows.row(state).map(|(to, weight)| (block_of[to as usize], weight.clone())).collect();
    merge_entries(&mut entries);
    entries
}

fn group_alike(rows: &Rows<Interval>, block_of: &[u32], states: &[u32]) -> Vec<Vec<u32>> {
    let coarse = |weight: Interval| {
        OrdFloat::from(Float::with_val(
            weight.precision().max(2 * IGNORED_BITS) - IGNORED_BITS,
            weight.upper(),
        ))
    };
    let signature = |&state: &u32| -> Vec<_> {
        into_blocks(rows, block_of, state)
            .into_iter()
            .map(|(block, weight)| (block, coarse(weight)))
            .collect()
    };
    grouped(states.iter().copied(), &numbered(states.iter().map(signature)))
}

struct Partition {
    block_of: Vec<u32>,
    sizes: Vec<usize>,
    /// May still list states that have left the block.
    members: Vec<Vec<u32>>,
}

impl Partition {
    fn new(block_of: Vec<u32>) -> Self {
        let members = grouped(0.., &block_of);
        Self { block_of, sizes: members.iter().map(Vec::len).collect(), members }
    }

    /// Splits `groups` off their block, and gives the states that changed block. The largest piece
    /// keeps the block's number, so a state moves only a logarithmic number of times.
    fn split(&mut self, mut groups: Vec<Vec<u32>>) -> Vec<u32> {
        let block = self.block_of[groups[0][0] as usize] as usize;
        let others = self.sizes[block] - groups.iter().map(Vec::len).sum::<usize>();
        groups.sort_by_key(Vec::len);
        if let Some(largest) = groups.pop_if(|largest| largest.len() > others) {
            groups.iter().chain([&largest]).flatten().for_each(|&it| self.block_of[it as usize] = u32::MAX);
            let mut rest = std::mem::take(&mut self.members[block]);
            rest.retain(|&state| self.block_of[state as usize] as usize == block);
            groups.extend((!rest.is_empty()).then_some(rest));
            largest.iter().for_each(|&state| self.block_of[state as usize] = block as u32);
            self.members[block] = largest;
        }
        let moved = groups.concat();
        self.sizes[block] -= moved.len();
        for group in groups {
            group.iter().for_each(|&state| self.block_of[state as usize] = self.members.len() as u32);
            self.sizes.push(group.len());
            self.members.push(group);
        }
        moved
    }
}

fn quotient(rows: &Rows<Interval>, block_of: Vec<u32>) -> Lumped {
    let blocks = grouped(0.., &block_of);
    let hull_of = |members: &Vec<u32>| {
        let mut hull = into_blocks(rows, &block_of, members[0]);
        for &member in &members[1..] {
            for (kept, (_, weight)) in hull.iter_mut().zip(into_blocks(rows, &block_of, member)) {
                kept.1 = kept.1.hull(&weight);
            }
        }
        hull
    };
    let rows = blocks.iter().map(hull_of).collect();
    Lumped { rows, representatives: blocks.iter().map(|members| members[0]).collect(), block_of }
}

//! Compressed sparse rows: the transitions of a chain, or any sparse matrix.

use std::ops::Range;

use depm_num::Interval;

/// A probability or a rate.
pub trait Weight {
    fn add(&mut self, other: &Self);

    /// The memory that one weight takes, its heap included.
    fn bytes(&self) -> usize;
}

impl Weight for Interval {
    fn add(&mut self, other: &Self) {
        *self += other;
    }

    fn bytes(&self) -> usize {
        interval_bytes(self.precision())
    }
}

/// The memory that one interval takes. Each bound's limbs are one allocation, with a header of its own.
pub fn interval_bytes(precision: u32) -> usize {
    size_of::<Interval>() + 2 * (precision as usize / 8 + 24).next_multiple_of(16)
}

impl Weight for f64 {
    fn add(&mut self, other: &Self) {
        *self += other;
    }

    fn bytes(&self) -> usize {
        size_of::<Self>()
    }
}

/// An entry stands for a positive weight: the graph algorithms take every entry for an edge.
#[derive(Clone, Debug)]
pub struct Rows<W> {
    starts: Vec<u32>,
    targets: Vec<u32>,
    weights: Vec<W>,
}

impl<W> Default for Rows<W> {
    fn default() -> Self {
        Self { starts: vec![0], targets: Vec::new(), weights: Vec::new() }
    }
}

impl<W> Rows<W> {
    /// The number of rows.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn states(&self) -> Range<u32> {
        0..self.len() as u32
    }

    pub fn entry_count(&self) -> usize {
        self.targets.len()
    }

    /// Where a row's entries stand among all entries.
    pub fn extent(&self, state: u32) -> Range<usize> {
        self.starts[state as usize] as usize..self.starts[state as usize + 1] as usize
    }

    pub fn targets(&self, state: u32) -> &[u32] {
        &self.targets[self.extent(state)]
    }

    /// The targets of several rows, one after another.
    pub(crate) fn targets_of_all(&self, rows: Range<u32>) -> &[u32] {
        &self.targets[self.starts[rows.start as usize] as usize..self.starts[rows.end as usize] as usize]
    }

    pub fn weights(&self, state: u32) -> &[W] {
        &self.weights[self.extent(state)]
    }

    /// The weights of all rows, one after another.
    pub(crate) fn all_weights(&self) -> &[W] {
        &self.weights
    }

    pub fn row(&self, state: u32) -> impl ExactSizeIterator<Item = (u32, &W)> + Clone {
        self.targets(state).iter().copied().zip(self.weights(state))
    }

    /// Appends a row as it is given.
    pub fn push_row(&mut self, entries: impl IntoIterator<Item = (u32, W)>) {
        for (target, weight) in entries {
            self.targets.push(target);
            self.weights.push(weight);
        }
        self.starts
            .push(self.targets.len().try_into().expect("the budgets keep a matrix below 2^32 entries"));
    }

    pub fn map<V>(&self, convert: impl FnMut(&W) -> V) -> Rows<V> {
        let weights = self.weights.iter().map(convert).collect();
        Rows { starts: self.starts.clone(), targets: self.targets.clone(), weights }
    }

    /// For each state of a square matrix, the states that have an edge to it.
    pub fn predecessors(&self) -> Rows<()> {
        self.transposed(self.len())
    }

    /// For each of so many `columns`, the rows that have an entry in it.
    pub(crate) fn transposed(&self, columns: usize) -> Rows<()> {
        let mut starts = vec![0; columns + 1];
        self.targets.iter().for_each(|&target| starts[target as usize] += 1);
        (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        let mut sources = vec![0; self.targets.len()];
        for state in self.states().rev() {
            for &target in self.targets(state) {
                starts[target as usize] -= 1;
                sources[starts[target as usize] as usize] = state;
            }
        }
        Rows { starts, weights: vec![(); sources.len()], targets: sources }
    }

    /// The `seeds`, and all that edges lead to from them without entering a state that is not `allowed`.
    pub fn closure(&self, seeds: &[bool], allowed: impl Fn(u32) -> bool) -> Vec<bool> {
        let mut reached = seeds.to_vec();
        let mut open: Vec<u32> = self.states().filter(|&state| seeds[state as usize]).collect();
        while let Some(state) = open.pop() {
            for &target in self.targets(state) {
                if !reached[target as usize] && allowed(target) {
                    reached[target as usize] = true;
                    open.push(target);
                }
            }
        }
        reached
    }
}

impl<W: Weight> Rows<W> {
    /// Appends `entries` as a row, sorted and with one entry for each target, and leaves the list empty.
    pub fn push_merged(&mut self, entries: &mut Vec<(u32, W)>) {
        merge_entries(entries);
        self.push_row(entries.drain(..));
    }

    pub fn bytes(&self) -> usize {
        self.starts.len() * 4 + self.targets.len() * (4 + self.weights.first().map_or(0, W::bytes))
    }
}

/// Sorts by target, and adds up the weights of each.
pub fn merge_entries<W: Weight>(entries: &mut Vec<(u32, W)>) {
    entries.sort_by_key(|entry| entry.0);
    entries.dedup_by(|later, kept| {
        let same = later.0 == kept.0;
        if same {
            kept.1.add(&later.1);
        }
        same
    });
}

impl<W, R: IntoIterator<Item = (u32, W)>> FromIterator<R> for Rows<W> {
    fn from_iter<I: IntoIterator<Item = R>>(rows: I) -> Self {
        let mut all = Self::default();
        rows.into_iter().for_each(|row| all.push_row(row));
        all
    }
}

/// A sparse sum of scaled rows.
#[derive(Default)]
pub struct RowSum {
    /// For each target, one more than its index into `entries`, or 0.
    indices: Vec<u32>,
    entries: Vec<(u32, Interval)>,
}

impl RowSum {
    pub fn add_scaled<'a>(&mut self, factor: &Interval, row: impl IntoIterator<Item = (u32, &'a Interval)>) {
        for (target, weight) in row {
            if self.indices.len() <= target as usize {
                self.indices.resize(target as usize + 1, 0);
            }
            match self.indices[target as usize] {
                0 => {
                    self.entries.push((target, factor * weight));
                    self.indices[target as usize] = self.entries.len() as u32;
                }
                index => self.entries[index as usize - 1].1.add_product(factor, weight),
            }
        }
    }

    /// The sum so far, sorted by target. The next sum starts from nothing.
    pub fn take(&mut self) -> Vec<(u32, Interval)> {
        self.entries.iter().for_each(|entry| self.indices[entry.0 as usize] = 0);
        self.entries.sort_unstable_by_key(|entry| entry.0);
        std::mem::take(&mut self.entries)
    }
}

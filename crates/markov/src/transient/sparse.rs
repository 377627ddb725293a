//! A sparse matrix laid out to be multiplied with a vector of bounds, over and over.

use rayon::prelude::*;

type Pair = [f64; 2];

/// Rows that one thread multiplies at a time. An index into them fits in 16 bits.
const CHUNK: usize = 1 << 13;
/// Below this a lower bound becomes 0 and an upper bound stays put, so that no product underflows: a weight is
/// at least 1e-100, and a coefficient at least 1e-150.
pub(super) const FLOOR: f64 = 1e-150;

/// The rows of one length in one chunk. A loop of a steady length costs no mispredicted branches.
#[derive(Default)]
struct Batch {
    indices: Vec<u16>,
    targets: Vec<u32>,
    weights: Vec<f64>,
}

#[derive(Default)]
pub(super) struct SparseMatrix {
    /// For each chunk of rows, its batches with their lengths.
    chunks: Vec<Vec<(usize, Batch)>>,
    pub row_count: usize,
    pub entry_count: usize,
    pub longest_row: usize,
}

impl SparseMatrix {
    pub(super) fn push_row(&mut self, entries: &[(u32, f64)]) {
        self.chunks.resize_with(self.row_count / CHUNK + 1, Vec::new);
        let batches = &mut self.chunks[self.row_count / CHUNK];
        let index = batches.binary_search_by_key(&entries.len(), |it| it.0).unwrap_or_else(|index| {
            batches.insert(index, (entries.len(), Batch::default()));
            index
        });
        let batch = &mut batches[index].1;
        batch.indices.push((self.row_count % CHUNK) as u16);
        batch.targets.extend(entries.iter().map(|entry| entry.0));
        batch.weights.extend(entries.iter().map(|entry| entry.1));
        self.row_count += 1;
        self.entry_count += entries.len();
        self.longest_row = self.longest_row.max(entries.len());
    }

    pub(super) fn apply(&self, values: &[Pair], results: &mut [Pair]) {
        let apply = |(batches, results): (&Vec<(usize, Batch)>, &mut [Pair])| {
            for (length, batch) in batches {
                // A length that is known when compiling unrolls the loop.
                match *length {
                    0 => batch.indices.iter().for_each(|&index| results[usize::from(index)] = [0.0; 2]),
                    2 => batch.apply(2, values, results),
                    3 => batch.apply(3, values, results),
                    4 => batch.apply(4, values, results),
                    5 => batch.apply(5, values, results),
                    6 => batch.apply(6, values, results),
                    length => batch.apply(length, values, results),
                }
            }
        };
        if self.chunks.len() > 2 {
            self.chunks.par_iter().zip(results.par_chunks_mut(CHUNK)).for_each(apply);
        } else {
            self.chunks.iter().zip(results.chunks_mut(CHUNK)).for_each(apply);
        }
    }
}

impl Batch {
    #[inline(always)]
    fn apply(&self, length: usize, values: &[Pair], results: &mut [Pair]) {
        let rows = self.targets.chunks_exact(length).zip(self.weights.chunks_exact(length));
        for (&index, (targets, weights)) in self.indices.iter().zip(rows) {
            let mut sum = [0.0; 2];
            for entry in 0..length {
                let value = values[targets[entry] as usize];
                sum = [sum[0] + weights[entry] * value[0], sum[1] + weights[entry] * value[1]];
            }
            results[usize::from(index)] =
                if sum[0] >= FLOOR || sum[1] == 0.0 { sum } else { [0.0, sum[1].max(FLOOR)] };
        }
    }
}

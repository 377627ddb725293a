//! States packed into machine words, numbered in the order in which they were first seen.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

#[derive(Clone, Debug)]
pub struct StateStore {
    width: usize,
    words: Vec<u64>,
    numbers: HashTable<u32>,
}

impl StateStore {
    /// A store for states of `width` words, at least one.
    pub fn new(width: usize) -> Self {
        Self { width: width.max(1), words: Vec::new(), numbers: HashTable::new() }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty()
    }

    pub fn get(&self, number: u32) -> &[u64] {
        &self.words[number as usize * self.width..][..self.width]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u64]> {
        self.words.chunks_exact(self.width)
    }

    /// The state's number, which is the next free one if the state is new.
    pub fn insert(&mut self, state: &[u64]) -> u32 {
        debug_assert_eq!(state.len(), self.width, "all states of a store have one width");
        let Self { width, words, numbers } = self;
        let next = numbers.len() as u32;
        let stored = |number: &u32| &words[*number as usize * *width..][..*width];
        let hash = |state: &[u64]| FxBuildHasher.hash_one(state);
        match numbers.entry(hash(state), |it| stored(it) == state, |it| hash(stored(it))) {
            Entry::Occupied(entry) => *entry.get(),
            Entry::Vacant(entry) => {
                entry.insert(next);
                words.extend_from_slice(state);
                next
            }
        }
    }

    /// Inserts states that lie one after another, and replaces `numbers` by theirs.
    pub(crate) fn insert_all(&mut self, states: &[u64], numbers: &mut Vec<u32>) {
        numbers.clear();
        numbers.extend(states.chunks_exact(self.width).map(|state| self.insert(state)));
    }

    pub(crate) fn into_words(self) -> Vec<u64> {
        self.words
    }

    pub fn bytes(&self) -> usize {
        self.words.capacity() * 8 + self.numbers.capacity() * 6
    }
}

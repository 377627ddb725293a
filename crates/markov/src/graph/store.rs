//! States packed into machine words, numbered in the order in which they were first seen.

/// A slot holds the upper half of a state's hash, and below it the state's number plus 1.
const EMPTY: u64 = 0;
const NUMBER: u64 = u32::MAX as u64;

/// An open-addressing table of our own, since a general one cannot be asked to fetch slots ahead of time.
#[derive(Clone, Debug)]
pub struct StateStore {
    width: usize,
    words: Vec<u64>,
    count: usize,
    /// A power of two of them.
    slots: Vec<u64>,
}

#[inline]
fn hash(state: &[u64]) -> u64 {
    let mix = |hash: u64, word: u64| {
        let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
        (product >> 64) as u64 ^ product as u64
    };
    mix(state.iter().fold(0x243f_6a88_85a3_08d3, |hash, &word| mix(hash, word)), 0) & !NUMBER
}

impl StateStore {
    /// A store for states of `width` words, at least one.
    pub fn new(width: usize) -> Self {
        Self { width: width.max(1), words: Vec::new(), count: 0, slots: vec![EMPTY; 4] }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    #[inline]
    pub fn get(&self, number: u32) -> &[u64] {
        &self.words[number as usize * self.width..][..self.width]
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u64]> {
        self.words.chunks_exact(self.width)
    }

    /// The state's number, which is the next free one if the state is new.
    pub fn insert(&mut self, state: &[u64]) -> u32 {
        debug_assert_eq!(state.len(), self.width, "all states of a store have one width");
        self.insert_hashed(state, hash(state))
    }

    /// Inserts states that lie one after another, and replaces `numbers` by theirs.
    pub fn insert_all(&mut self, states: &[u64], numbers: &mut Vec<u32>) {
        let states = states.chunks_exact(self.width);
        numbers.clear();
        numbers.extend(states.clone().map(|state| (hash(state) >> 32) as u32));
        // Reads that do not depend on each other miss the cache side by side.
        let touched = numbers.iter().fold(0, |all, &it| all ^ self.slots[self.home(u64::from(it) << 32)]);
        std::hint::black_box(touched);
        for (number, state) in numbers.iter_mut().zip(states) {
            *number = self.insert_hashed(state, u64::from(*number) << 32);
        }
    }

    /// The highest bits pick the slot, so that growing the table keeps the order of its entries.
    #[inline]
    fn home(&self, hash: u64) -> usize {
        (hash >> (self.slots.len() as u64 - 1).leading_zeros()) as usize
    }

    #[inline]
    fn insert_hashed(&mut self, state: &[u64], hash: u64) -> u32 {
        let mut probe = self.home(hash);
        while self.slots[probe] != EMPTY {
            let (slot, number) = (self.slots[probe], self.slots[probe] as u32 - 1);
            if slot & !NUMBER == hash && self.get(number).iter().zip(state).all(|(a, b)| a == b) {
                return number;
            }
            probe = (probe + 1) & (self.slots.len() - 1);
        }
        self.count += 1;
        self.slots[probe] = hash | self.count as u64;
        self.words.extend(state.iter().copied());
        if 4 * self.count > 3 * self.slots.len() {
            self.grow();
        }
        self.count as u32 - 1
    }

    #[cold]
    fn grow(&mut self) {
        let larger = vec![EMPTY; 2 * self.slots.len()];
        for slot in std::mem::replace(&mut self.slots, larger).into_iter().filter(|&slot| slot != EMPTY) {
            let mut probe = self.home(slot & !NUMBER);
            while self.slots[probe] != EMPTY {
                probe = (probe + 1) & (self.slots.len() - 1);
            }
            self.slots[probe] = slot;
        }
    }

    pub fn into_words(self) -> Vec<u64> {
        self.words
    }

    pub fn bytes(&self) -> usize {
        self.words.capacity() * 8 + self.slots.len() * 8
    }
}

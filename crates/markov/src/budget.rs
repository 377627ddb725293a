//! What a solver may spend, and how it tells of its progress.

/// Past either figure a solver stops with a limit diagnostic that names `--max-states` or `--max-memory`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    /// States of one chain, or nodes of one decision diagram.
    pub states: usize,
    pub memory_bytes: usize,
    /// The part of that memory which the callers already hold.
    pub held_bytes: usize,
}

impl Default for Budget {
    fn default() -> Self {
        Self { states: 20_000_000, memory_bytes: 4 << 30, held_bytes: 0 }
    }
}

/// Receives reports from long computations. A report costs about as much as reading the clock.
pub trait Progress: Sync {
    /// `stage` reads like "building states"; `total` is absent where the end is not known yet.
    fn report(&self, stage: &str, done: u64, total: Option<u64>);
}

/// For callers that show no progress.
pub struct Silent;

impl Progress for Silent {
    fn report(&self, _: &str, _: u64, _: Option<u64>) {}
}

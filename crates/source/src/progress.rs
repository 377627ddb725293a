//! How a solver tells of its progress.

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

//! How a solver tells of its progress, and how its caller stops it.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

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

/// Runs `work`, and abandons it at its first report after `is_cancelled` has turned true.
///
/// It unwinds, silently. An error would not do: solvers answer errors by trying another method, or with wider bounds.
pub fn cancellable<T>(
    progress: &dyn Progress,
    is_cancelled: &(dyn Fn() -> bool + Sync),
    work: impl FnOnce(&dyn Progress) -> T,
) -> Option<T> {
    match catch_unwind(AssertUnwindSafe(|| work(&Watched { progress, is_cancelled }))) {
        Ok(result) => Some(result),
        Err(payload) if payload.is::<Cancelled>() => None,
        Err(panic) => resume_unwind(panic),
    }
}

struct Cancelled;

struct Watched<'a> {
    progress: &'a dyn Progress,
    is_cancelled: &'a (dyn Fn() -> bool + Sync),
}

impl Progress for Watched<'_> {
    fn report(&self, stage: &str, done: u64, total: Option<u64>) {
        if (self.is_cancelled)() {
            resume_unwind(Box::new(Cancelled));
        }
        self.progress.report(stage, done, total);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[should_panic(expected = "a bug")]
    fn a_panic_is_not_taken_for_a_cancellation() {
        cancellable(&Silent, &|| true, |_| panic!("a bug"));
    }
}

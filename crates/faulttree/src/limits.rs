//! What building a diagram may spend.

use depm_num::precision_for;
use depm_source::{Budget, Progress};

/// A generous figure for one node, in the tables that build it and in a gradient's numbers.
const BYTES_PER_NODE: usize = 200;

#[derive(Clone, Copy)]
pub struct Limits<'a> {
    pub nodes: usize,
    pub progress: &'a dyn Progress,
}

impl<'a> Limits<'a> {
    /// For a diagram that is evaluated to so many digits.
    pub fn new(budget: Budget, digits: u32, progress: &'a dyn Progress) -> Self {
        let digit_bytes = precision_for(digits).saturating_sub(256) as usize / 4;
        Self { nodes: budget.states.min(budget.free_bytes() / (BYTES_PER_NODE + digit_bytes)), progress }
    }
}

/// The work passed [`Limits::nodes`]. The caller knows what the tree stands for, and words the message.
#[derive(Clone, Copy, Debug)]
pub struct TooLarge;

/// Runs one level of a recursion that may go as deep as the system is long.
#[inline]
pub fn deeply<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 16 << 20, step)
}

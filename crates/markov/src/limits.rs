//! The messages with which a solver stops at its budget.

use depm_source::{Diagnostic, Result};

use crate::Budget;

/// Products of two intervals in one computation: some twenty minutes.
pub(crate) const MAX_PRODUCTS: f64 = 1e10;

impl Budget {
    pub fn allow_states(&self, states: usize) -> Result<()> {
        // States are numbered in 32 bits.
        let most = self.states.min(u32::MAX as usize / 2);
        if states <= most {
            return Ok(());
        }
        Err(Diagnostic::limit(format!("the chain has more than {most} states"))
            .with_hint("raise `--max-states`, or make the model smaller")
            .into())
    }

    /// `what` reads like "the chain".
    pub fn allow_bytes(&self, bytes: usize, what: &str) -> Result<()> {
        if bytes <= self.memory_bytes {
            return Ok(());
        }
        let allowed = match self.memory_bytes {
            bytes @ ..0x10_0000 => format!("{bytes} bytes"),
            bytes => format!("{} MiB", bytes >> 20),
        };
        Err(Diagnostic::limit(format!("{what} needs more than {allowed} of memory"))
            .with_hint("raise `--max-memory`, or make the model smaller")
            .into())
    }
}

/// Refuses at once what would otherwise look like a hang.
pub fn allow_products(products: f64, states: usize) -> Result<()> {
    if products <= MAX_PRODUCTS {
        return Ok(());
    }
    Err(Diagnostic::limit(format!(
        "so many steps of a chain of {states} states need more than {MAX_PRODUCTS:e} multiplications"
    ))
    .with_hint("ask for a shorter horizon or for a measure that needs none, or make the model smaller")
    .into())
}

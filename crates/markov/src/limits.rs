//! The messages with which a solver stops at its budget.

use depm_source::{Diagnostic, Result};

use crate::Budget;

/// With the default budget, some twenty minutes of work.
const PRODUCTS_PER_STATE: f64 = 500.0;
const LEAST_PRODUCTS: f64 = 2e7;
/// How many visits of a transition in machine floats cost as much as one product in MPFR.
pub(crate) const VISITS_A_PRODUCT: f64 = 50.0;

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

    pub fn free_bytes(&self) -> usize {
        self.memory_bytes.saturating_sub(self.held_bytes)
    }

    /// What is left for other work while `what` holds so many bytes.
    pub fn holding(&self, bytes: usize, what: &str) -> Result<Self> {
        self.allow_bytes(bytes, what)?;
        Ok(Self { held_bytes: self.held_bytes + bytes, ..*self })
    }

    /// One of so many equal shares of the free memory.
    pub fn share(&self, shares: usize) -> Self {
        Self { held_bytes: self.memory_bytes - self.free_bytes() / shares, ..*self }
    }

    /// `what` reads like "the chain".
    pub fn allow_bytes(&self, bytes: usize, what: &str) -> Result<()> {
        if bytes <= self.free_bytes() { Ok(()) } else { Err(self.out_of_memory(what).into()) }
    }

    pub fn out_of_memory(&self, what: &str) -> Diagnostic {
        let allowed = match self.memory_bytes {
            bytes @ ..0x10_0000 => format!("{bytes} bytes"),
            bytes => format!("{} MiB", bytes >> 20),
        };
        Diagnostic::limit(format!("{what} needs more than {allowed} of memory"))
            .with_hint("raise `--max-memory`, or make the model smaller")
    }

    /// The products of two intervals that one computation may take.
    pub(crate) fn products(&self) -> f64 {
        (self.states as f64 * PRODUCTS_PER_STATE).max(LEAST_PRODUCTS)
    }

    /// The products that one component of a model may take, or one horizon, since a property may have many.
    /// With the default budget, about a minute.
    pub(crate) fn component_products(&self) -> f64 {
        (self.products() / 10.0).max(LEAST_PRODUCTS)
    }

    /// The visits of a transition that they may take in machine floats. With the default budget, a few minutes.
    pub(crate) fn component_visits(&self) -> f64 {
        2.0 * VISITS_A_PRODUCT * self.component_products()
    }

    /// Refuses at once what would otherwise look like a hang.
    pub fn allow_products(&self, products: f64, states: usize) -> Result<()> {
        let most = self.products();
        if products <= most {
            return Ok(());
        }
        Err(Diagnostic::limit(format!("a chain of {states} states needs more than {most:e} multiplications here"))
            .with_hint("ask for a shorter horizon, make the model smaller, or raise `--max-states`, with which this limit grows")
            .into())
    }
}

pub(crate) fn too_many_steps(states: usize) -> Diagnostic {
    Diagnostic::limit(format!("this horizon takes too many steps for {states} states"))
        .with_hint("ask for a shorter horizon or for fewer digits, make the model smaller, or raise `--max-states`, with which this limit grows")
}

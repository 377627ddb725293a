//! What a solver may spend.

use crate::diagnostic::{Diagnostic, Result};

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
}

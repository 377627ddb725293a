//! The probabilistic pi-calculus as guarded commands.

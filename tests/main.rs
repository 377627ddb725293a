//! Drives the `depm` binary as a user would.

//! Drives the `depm` binary as a user would.

mod ram;
mod support;

mod help;
mod pi_syntax;

//! Drives the `depm` binary as a user would.

mod ram;
mod support;

mod help;
mod mutation;
mod parts_table;
mod pi_syntax;
mod report;
mod sysml;

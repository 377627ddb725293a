//! Drives the `depm` binary as a user would.

mod sketch;
mod support;

mod analyze;
mod factored;
mod help;
mod manual;
mod mutation;
mod parts_table;
mod pi_syntax;
mod ram;
mod report;
mod sysml;
mod transformation;
mod which_part;

//! Drives the `depm` binary as a user would.

mod support;

mod analyze;
mod check;
mod depm_files;
mod factored;
mod help;
mod manual;
mod mutation;
mod parts_table;
mod pi_syntax;
mod ram;
mod report;
mod sketch;
mod sysml;
mod transformation;
mod which_part;

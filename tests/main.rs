//! Drives the `depm` binary as a user would.

mod sketch;
mod support;

<<<<<<< HEAD
mod analyze;
mod factored;
=======
mod depm_files;
>>>>>>> 6be53d9 (Document and test DEPM files, and tie the solvers' work to the budget)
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

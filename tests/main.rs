//! Drives the `depm` binary as a user would.

mod support;

mod analyze;
mod attributes;
mod cancel;
mod check;
mod depm_files;
mod factored;
mod games;
mod help;
mod library;
mod loops;
mod manual;
mod messages;
mod mutation;
mod openerrorpro;
mod overlay;
mod parts_table;
mod pi;
mod pi_syntax;
mod plain;
mod ram;
mod released;
mod report;
mod sketch;
mod starter;
mod strategy;
mod sysml;
mod transformation;
mod which_part;
mod xmi;

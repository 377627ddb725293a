//! Stands in for the DEPM reader and writer.
#![allow(dead_code)]
use depm_model::{Depm, Failure};
use depm_source::{Diagnostic, Diagnostics, Excerpt, Result, xml::Document};

pub(crate) fn is_depm(_: &Document) -> bool {
    false
}
pub(crate) fn read(_: &Document, _: &mut Diagnostics) -> Result<Depm> {
    Err(Diagnostic::error("no DEPM reader").into())
}
pub trait Pending {
    fn to_xml(&self) -> String {
        String::new()
    }
    fn parse_failure(&self, _: &str, _: &Excerpt) -> Result<Failure> {
        Err(Diagnostic::error("no DEPM reader").into())
    }
}
impl Pending for Depm {}

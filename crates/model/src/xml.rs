//! OpenErrorPro's XML, in and out.

mod hosts;
mod level;
mod openerrorpro;
mod unknown;
mod write;

use depm_source::Diagnostics;
use depm_source::xml::Document;

use crate::Depm;

/// Whether the document claims to be a DEPM.
pub fn is_depm(document: &Document) -> bool {
    matches!(document.root().local_name(), "epl" | "openepl")
}

/// Reads as much as makes sense, and checks all that can be checked without running it.
/// If `problems` gains an error, the result is only fit to be shown.
pub fn read(document: &Document, problems: &mut Diagnostics) -> Depm {
    let root = document.root();
    let models = unknown::known_children(root, &["model"], problems);
    let drafts: Vec<_> = models.into_iter().map(|model| level::read(model, problems)).collect();
    let depm = hosts::join(drafts, &root.span(), problems);
    depm.validate(problems);
    depm
}

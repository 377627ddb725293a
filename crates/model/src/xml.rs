//! OpenErrorPro's XML, in and out.

mod hosts;
mod level;
mod openerrorpro;
mod write;

use depm_source::xml::{Document, Element as Tag};
use depm_source::{Diagnostic, Diagnostics, closest};

use crate::Depm;

/// Of a `time` that has no finite decimal: as many as OpenErrorPro's doubles hold.
const TIME_DIGITS: u32 = 17;

/// Whether the document claims to be a DEPM.
pub fn is_depm(document: &Document) -> bool {
    matches!(document.root().local_name(), "epl" | "openepl")
}

/// Reads as much as makes sense, and checks all that can be checked without running it.
/// If `problems` gains an error, the result is only fit to be shown.
pub fn read(document: &Document, problems: &mut Diagnostics) -> Depm {
    let root = document.root();
    let models = known_children(root, &["model"], problems);
    let drafts: Vec<_> = models.into_iter().map(|model| level::read(model, problems)).collect();
    let depm = hosts::join(drafts, &root.span(), problems);
    depm.validate(problems);
    depm
}

/// A near miss would silently change the model, so it is an error; anything else is another tool's own.
fn unknown(what: &str, name: &str, known: &[&str]) -> Diagnostic {
    match closest(name, known) {
        Some(meant) => Diagnostic::error(format!("unknown {what} `{name}`"))
            .with_hint(format!("did you mean `{meant}`?")),
        None if known.is_empty() => Diagnostic::warning(format!("the {what} `{name}` is ignored")),
        None => Diagnostic::warning(format!("the {what} `{name}` is ignored"))
            .with_hint(format!("known here: {}", known.join(", "))),
    }
    .of_kind("unknown XML")
}

fn known_children<'a>(tag: Tag<'a>, known: &[&str], problems: &mut Diagnostics) -> Vec<Tag<'a>> {
    let (children, others): (Vec<_>, Vec<_>) =
        tag.children().partition(|it| known.contains(&it.local_name()));
    problems.extend(others.into_iter().map(|it| unknown("tag", it.local_name(), known).at(&it.span())));
    children
}

fn expect_attributes(tag: Tag<'_>, known: &[&str], problems: &mut Diagnostics) {
    let others = tag.attributes().filter(|it| !known.contains(&it.name()));
    problems.extend(others.map(|it| unknown("attribute", it.name(), known).at(&it.span())));
}

//! Tags and attributes that are no part of the format.

use depm_source::xml::Element as Tag;
use depm_source::{Diagnostic, Diagnostics, closest};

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

pub(super) fn known_children<'a>(tag: Tag<'a>, known: &[&str], problems: &mut Diagnostics) -> Vec<Tag<'a>> {
    let (children, others): (Vec<_>, Vec<_>) =
        tag.children().partition(|it| known.contains(&it.local_name()));
    problems.extend(others.into_iter().map(|it| unknown("tag", it.local_name(), known).at(&it.span())));
    children
}

pub(super) fn expect_attributes(tag: Tag<'_>, known: &[&str], problems: &mut Diagnostics) {
    let others = tag.attributes().filter(|it| !known.contains(&it.name()));
    problems.extend(others.map(|it| unknown("attribute", it.name(), known).at(&it.span())));
}

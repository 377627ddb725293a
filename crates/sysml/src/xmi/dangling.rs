//! References to an id that their own file lacks.

use depm_source::{Diagnostic, Diagnostics, Span};

use super::files::{Files, model_elements};
use super::index::{Index, is_profile, is_strict, prefixed};

/// The references on which the structure rests, besides a stereotype's `base_…`.
const STRUCTURAL: [&str; 11] = [
    "type",
    "role",
    "partWithPort",
    "general",
    "propertyPath",
    "redefinedProperty",
    "redefinedPort",
    "redefinedConnector",
    "informationSource",
    "informationTarget",
    "realizingConnector",
];
/// A suggestion compares with every id, so only the errors that are shown by default get one.
const SUGGESTED: usize = 3;

pub(crate) fn report_all(files: &Files, index: &Index<'_>, diagnostics: &mut Diagnostics) {
    let is_structural = |name: &str| STRUCTURAL.contains(&name) || name.starts_with("base_");
    let mut reported = 0;
    let documents = files.documents.iter().map(|(document, _)| document).zip(&index.ids);
    for (document, ids) in
        documents.filter(|(document, _)| is_strict(document.root()) && !is_profile(document.root()))
    {
        for element in model_elements(document).filter(|element| element.name() != "ownedParameter") {
            // A stereotype's tag may have any name, `type` and `role` among them.
            let is_application = element.name().contains(':');
            let counts = |name: &str| is_structural(name) && !(is_application && name.len() == 4);
            let inline = element.attributes().filter(|attribute| counts(attribute.name()));
            let nested = counts(element.name()).then(|| prefixed(element, ":idref")).flatten();
            for attribute in inline.chain(nested) {
                for word in attribute.value().split_ascii_whitespace() {
                    if !word.contains(['#', ':']) && !ids.contains_key(word) {
                        reported += 1;
                        let known = ids.keys().take(if reported <= SUGGESTED { usize::MAX } else { 0 });
                        diagnostics.push(error(word, &attribute.span()).suggesting(word, known));
                    }
                }
            }
        }
    }
}

pub(crate) fn error(id: &str, span: &Span) -> Diagnostic {
    Diagnostic::error(format!("dangling reference: no element has the id `{id}`"))
        .at(span)
        .with_hint("restore the element, or delete what refers to it")
        .of_kind("dangling reference")
}

//! What a workbook shows by formats alone. Formats are not read, so a cell may hold another number than it shows.

use std::collections::BTreeSet;

use depm_source::xml::{Document, Element};
use depm_source::{Diagnostic, Source};

use super::sheet::cleaned;
use super::unit::{Unit, squashed};

/// The workbook's files that have this word in them.
fn documents<'a>(entries: &'a [(String, Vec<u8>)], word: &'a str) -> impl Iterator<Item = Document> + 'a {
    entries.iter().filter_map(move |(name, bytes)| {
        let text = std::str::from_utf8(bytes).ok().filter(|text| text.contains(word))?;
        Document::parse(&Source::new(name, text)).ok()
    })
}

/// For each unit that a number format adds to its cells, as in `0 "years"`.
pub(super) fn unit_warnings(name: &str, entries: &[(String, Vec<u8>)]) -> Vec<Diagnostic> {
    let mut shown = BTreeSet::new();
    for document in documents(entries, "formatCode").chain(documents(entries, "number:text")) {
        for element in document.elements_except(|_| false) {
            if let Some(code) = element.attribute("formatCode") {
                shown.extend(code.value().split('"').skip(1).step_by(2).map(cleaned));
            } else if element.name() == "number:number-style" {
                let texts = element.children().filter(|it| it.name() == "number:text");
                shown.extend(texts.map(|it| cleaned(it.text().text())));
            }
        }
    }
    let warning = |unit: String| {
        Diagnostic::warning(format!(
            "{name}: a number format shows the unit `{unit}`, but formats are not read"
        ))
        .with_hint("make sure that the heading has that unit too")
    };
    shown.into_iter().filter(|it| Unit::parse(&squashed(it), it).is_some()).map(warning).collect()
}

/// The texts in which a raised digit follows a plain one, so that `10⁶` would be read as 106.
pub(super) fn with_raised_digits(entries: &[(String, Vec<u8>)]) -> BTreeSet<String> {
    let child = |element: Element<'_>, name: &str| -> Option<String> {
        Some(element.children().find(|it| it.name() == name)?.text().text().to_owned())
    };
    let is_raised = |run: Element<'_>| {
        let mut properties = run.children().flat_map(|it| it.children());
        properties.any(|it| it.attribute("val").is_some_and(|it| it.value() == "superscript"))
    };
    let is_digit = |c: char| c.is_ascii_digit();
    let mut texts = BTreeSet::new();
    for document in documents(entries, "superscript") {
        for string in document.elements_except(|_| false).filter(|it| ["si", "is"].contains(&it.name())) {
            let (mut text, mut is_joined) = (String::new(), false);
            for run in string.children().filter(|it| it.name() == "r") {
                let piece = child(run, "t").unwrap_or_default();
                is_joined |= is_raised(run) && text.ends_with(is_digit) && piece.starts_with(is_digit);
                text += &piece;
            }
            texts.extend(is_joined.then(|| cleaned(&text)));
        }
    }
    texts
}

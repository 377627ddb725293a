//! What the sections of a review share while they are written.

use depm_analysis::Review;
use depm_render::{Page, Section, Tone};
use depm_source::{Diagnostic, Diagnostics, Result};

use crate::printer::Printer;

pub(super) const NOTHING_STUDIED: &str =
    "This is left out, because no failure's probability could be computed.";

pub(super) struct Writer<'a> {
    pub review: &'a Review<'a>,
    pub page: Page,
    pub printer: Printer,
    /// What the analyses have to say, besides what reading the model said.
    pub notes: Diagnostics,
}

/// The result of an analysis. If there is none, the section says why, and a limit also leaves a warning.
pub(super) fn or_explain<'a, T>(
    result: &'a Result<T>,
    what: &str,
    section: &mut Section,
    notes: &mut Diagnostics,
) -> Option<&'a T> {
    let errors = match result {
        Ok(found) => return Some(found),
        Err(errors) => errors,
    };
    if errors.reached_limit() {
        section
            .note(Tone::Caution, format!("Not computed, because a limit was reached: {}.", reason(errors)));
        notes.push(left_out(what, errors));
    } else {
        section.note(Tone::Plain, format!("This does not apply. {}.", reason(errors)));
    }
    None
}

pub(super) fn reason(errors: &Diagnostics) -> &str {
    errors.first().map_or("", |error| &error.message)
}

pub(super) fn left_out(what: &str, errors: &Diagnostics) -> Diagnostic {
    let hints = errors.first().map(|error| error.hints.clone()).unwrap_or_default();
    Diagnostic { hints, ..Diagnostic::warning(format!("the report leaves out {what}: {}", reason(errors))) }
}

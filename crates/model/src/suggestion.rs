//! Suggesting the name that was meant.

use depm_source::{Diagnostic, Diagnostics};

/// Looking for a near name reads every name, so only the first problems get a suggestion.
const MOST_SUGGESTIONS: usize = 200;

pub(crate) fn with_suggestion<'a>(
    error: Diagnostic,
    typed: &str,
    known: impl Iterator<Item = &'a str>,
    problems: &Diagnostics,
) -> Diagnostic {
    if problems.len() < MOST_SUGGESTIONS { error.suggesting(typed, known) } else { error }
}

//! The parts table: values for a model that has none, and overrides for one that has.
//!
//! A `file` gives sheets, and `layout` finds the tables on them by their `header`s. `entries` reads each row's
//! values, `matching` finds its parts, and `apply` decides which row holds for each.

mod apply;
mod cells;
mod contents;
mod delimited;
mod entries;
mod entry;
mod file;
mod header;
mod heading;
mod keys;
mod layout;
mod lines;
mod matching;
mod modes;
mod named;
mod number;
mod quantity;
mod rate_heading;
mod rates;
mod rows;
mod sheet;
mod strict;
mod titles;
mod totals;
mod unit;
mod unread;
mod vote;
mod words;
mod workbook;

use std::path::Path;

use depm_source::{Diagnostic, Diagnostics, Result, read_bytes};

use crate::hierarchy::Hierarchy;
use crate::targets::Targets;
use entries::Reading;
pub use heading::Heading;
pub(crate) use named::SeenHeadings;
pub use unit::cell_text;

pub(crate) struct Request<'a> {
    pub path: &'a Path,
    /// Under `--parts`, where a column that was once skipped counts only under its exact name.
    pub is_strict: bool,
    pub columns: &'a [Heading],
}

/// Gives the headings that the file has, as one of `[columns]` need only be in one table.
pub(crate) fn apply(
    request: &Request<'_>,
    hierarchy: &mut Hierarchy,
    diagnostics: &mut Diagnostics,
) -> Result<SeenHeadings> {
    let &Request { path, is_strict, columns: named } = request;
    let name = path.display().to_string();
    named::check_keys(named)?;
    let sheets = file::sheets(&name, &read_bytes(path)?, named, diagnostics)?;
    let mut seen = SeenHeadings::default();
    seen.add(&sheets, named);
    let mut targets = Targets::new(hierarchy);
    let entries =
        Reading { name: &name, model: Some(&targets), is_strict, named }.entries(&sheets, diagnostics);
    let entries =
        entries.map_err(|errors| seen.missing(named).into_iter().chain(errors).collect::<Diagnostics>())?;
    if !diagnostics.has_errors() && entries.iter().all(|entry| entry.values.is_empty()) {
        diagnostics.push(
            Diagnostic::warning(format!("{name} gives no value")).with_hint("fill in its rows, and save it"),
        );
    }
    let rows = matching::match_rows(&entries, &mut targets, diagnostics)?;
    diagnostics.extend(rows.iter().filter_map(|row| quantity::difference(row, hierarchy)));
    apply::apply(&rows, is_strict, hierarchy, diagnostics);
    Ok(seen)
}

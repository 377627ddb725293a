//! The parts table: values for a model that has none, and overrides for one that has.

mod apply;
mod delimited;
mod formats;
mod header;
mod number;
mod rows;
mod sheet;
mod unit;
mod workbook;

use std::path::Path;

use depm_source::{Diagnostic, Diagnostics, Result, Source, Span, read_bytes};

use crate::archive::{in_file, is_archive};
use crate::hierarchy::Hierarchy;
use crate::limits::{TABLE_MEGABYTES, megabytes};
use header::Header;
pub use unit::cell_text;

/// How the files of Excel 97 to 2003 start, and workbooks with a password.
const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0";

/// A line of an analysis file's `[columns]`.
#[derive(Clone, Debug)]
pub struct Heading {
    /// The column's exact name, such as `part`.
    pub column: String,
    pub column_span: Span,
    /// What the table calls it.
    pub heading: String,
    pub heading_span: Span,
}

pub(crate) struct Request<'a> {
    pub path: &'a Path,
    /// Under `--parts`, where a column that was once skipped counts only under its exact name.
    pub is_strict: bool,
    pub columns: &'a [Heading],
}

pub(crate) fn apply(
    request: &Request<'_>,
    hierarchy: &mut Hierarchy,
    diagnostics: &mut Diagnostics,
) -> Result<()> {
    let path = request.path;
    let (name, bytes) = (path.display().to_string(), read_bytes(path)?);
    TABLE_MEGABYTES.check(megabytes(bytes.len()), Span::default).map_err(|errors| in_file(&name, errors))?;
    let sheets = if is_archive(&bytes) {
        workbook::read(&name, &bytes, diagnostics)?
    } else if bytes.starts_with(COMPOUND_FILE) {
        return Err(Diagnostic::error(format!("{name} is an old Excel workbook, or has a password"))
            .with_hint("save it as xlsx or CSV, without a password")
            .into());
    } else {
        vec![delimited::read(&Source::decode(&name, &bytes, diagnostics)?)?]
    };
    let (mut entries, mut passed_over) = (Vec::new(), Vec::new());
    for sheet in &sheets {
        match Header::find(sheet) {
            Some(header) => {
                entries.extend(rows::read(sheet, &header.checked(sheet, diagnostics)?, diagnostics)?)
            }
            None => passed_over.push(sheet),
        }
    }
    if passed_over.len() == sheets.len() {
        return Err(header::missing(&name, &sheets).into());
    }
    for sheet in passed_over.iter().filter(|sheet| !sheet.rows.is_empty()) {
        let message = format!(
            "the sheet `{}` has no header of a parts table, and is not read",
            sheet.name.as_deref().unwrap_or_default()
        );
        diagnostics.push(Diagnostic::note(message).of_kind("sheet not read"));
    }
    if !diagnostics.has_errors() && entries.iter().all(|entry| entry.values.is_empty()) {
        diagnostics.push(
            Diagnostic::warning(format!("{name} gives no value")).with_hint("fill in its rows, and save it"),
        );
    }
    apply::apply(&entries, hierarchy, diagnostics)
}

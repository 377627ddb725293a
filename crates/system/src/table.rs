//! The parts table: values for a model that has none, and overrides for one that has.

mod apply;
mod delimited;
mod formats;
mod header;
mod number;
mod rows;
mod sheet;
mod targets;
mod unit;
mod workbook;

use std::path::Path;

use depm_source::{Diagnostic, Diagnostics, Result, Source, Span, read_bytes};

use crate::archive::{in_file, is_archive};
use crate::limits::{TABLE_MEGABYTES, megabytes};
use crate::system::System;
use header::Header;
pub use unit::cell_text;

/// How the files of Excel 97 to 2003 start, and workbooks with a password.
const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0";

pub(crate) fn apply(path: &Path, system: &mut System, diagnostics: &mut Diagnostics) -> Result<()> {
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
    system.inputs.push(path.to_owned());
    apply::apply(&entries, system, diagnostics)
}

//! From the bytes of a file to its sheets.

use depm_source::{Diagnostic, Diagnostics, Result, Source, Span};

use super::heading::Heading;
use super::sheet::Sheet;
use super::{delimited, workbook};
use crate::archive::{in_file, is_archive};
use crate::limits::{TABLE_MEGABYTES, megabytes};

/// How the files of Excel 97 to 2003 start, and workbooks with a password.
const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0";

pub(super) fn sheets(
    name: &str,
    bytes: &[u8],
    named: &[Heading],
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Sheet>> {
    TABLE_MEGABYTES.check(megabytes(bytes.len()), Span::default).map_err(|errors| in_file(name, errors))?;
    if is_archive(bytes) {
        workbook::read(name, bytes)
    } else if bytes.starts_with(COMPOUND_FILE) {
        Err(Diagnostic::error(format!("{name} is an old Excel workbook, or has a password"))
            .with_hint("save it as xlsx or CSV, without a password")
            .into())
    } else {
        Ok(vec![delimited::read(&Source::decode(name, bytes, diagnostics)?, named)?])
    }
}

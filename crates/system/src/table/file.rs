//! From the bytes of a file to its sheets.

use std::io::Cursor;
use std::path::Path;

use depm_source::{Diagnostic, Diagnostics, Result, Source, Span};

use super::heading::{Heading, Meaning};
use super::layout::SEARCHED_ROWS;
use super::part_heading::possible_part_rank;
use super::role::RATE;
use super::sheet::Sheet;
use super::{delimited, workbook};
use crate::archive::{in_file, is_archive};
use crate::limits::{TABLE_MEGABYTES, megabytes};

/// How the files of Excel 97 to 2003 start, and workbooks with a password.
const COMPOUND_FILE: &[u8] = b"\xD0\xCF\x11\xE0";

/// Whether a file that is given as a model is a table: a workbook, or a text with a table's extension or header.
pub fn is_table(path: &Path, bytes: &[u8]) -> bool {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let is_named_so = ["csv", "tsv", "tab", "xlsx", "xlsm", "xls", "ods"].contains(&extension.as_str());
    if is_archive(bytes) {
        let Ok(archive) = zip::ZipArchive::new(Cursor::new(bytes)) else { return is_named_so };
        let has = |entry| archive.index_for_name(entry).is_some();
        return has("xl/workbook.xml") || (has("content.xml") && has("mimetype")) || is_named_so;
    }
    // Without its zero bytes, UTF-16 shows the same marks as UTF-8.
    let head: Vec<u8> = bytes.iter().copied().filter(|&byte| byte != 0).take(1 << 14).collect();
    let head = String::from_utf8_lossy(&head);
    let head = head.trim_start_matches(['\u{FEFF}', '\u{FFFD}']).trim_start();
    let is_header = |line: &str| {
        let cells = || line.split([',', ';', '\t', '|']).map(|cell| cell.trim_matches([' ', '"']));
        let is_code = line.contains("//") || line.contains(['=', '#']) || line.trim_start().starts_with("--");
        !is_code
            && cells().nth(1).is_some()
            && cells().any(|cell| possible_part_rank(cell).is_some())
            && cells()
                .any(|cell| Meaning::of(cell, &[]).is_some_and(|it| it.role == RATE && it.unit.is_some()))
    };
    !head.starts_with('<')
        && (is_named_so
            || (extension != "toml" && head.split(['\n', '\r']).take(SEARCHED_ROWS).any(is_header)))
}

pub(super) fn sheets(
    name: &str,
    bytes: &[u8],
    named: &[Heading],
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Sheet>> {
    TABLE_MEGABYTES.check(megabytes(bytes.len()), Span::default).map_err(|errors| in_file(name, errors))?;
    if is_archive(bytes) {
        workbook::read(name, bytes, diagnostics)
    } else if bytes.starts_with(COMPOUND_FILE) {
        Err(Diagnostic::error(format!("{name} is an old Excel workbook, or has a password"))
            .with_hint("save it as xlsx or CSV, without a password")
            .into())
    } else {
        Ok(vec![delimited::read(&Source::decode(name, bytes, diagnostics)?, named)?])
    }
}

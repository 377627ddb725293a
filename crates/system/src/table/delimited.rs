//! CSV, TSV and their kin.

use depm_source::{Diagnostic, Result, Source};

use super::heading::Heading;
use super::layout::{self, SEARCHED_ROWS};
use super::sheet::{Cell, Content, Row, Sheet, cleaned};
use crate::limits::{TABLE_CELLS, TABLE_ROWS};

const SEPARATORS: &[u8] = b",;\t|";

/// The separator is the one under which the header has the most known columns.
pub(super) fn read(source: &Source, named: &[Heading]) -> Result<Sheet> {
    // Spreadsheets may save a million rows of nothing but separators.
    let filled = source.text().split(['\n', '\r']).filter(|line| line.contains(char::is_alphanumeric));
    TABLE_ROWS.check(filled.count(), || source.span(0..0))?;
    let merit = |&&separator: &&u8| {
        let sheet = split(source, separator, SEARCHED_ROWS).ok()?;
        let widest = sheet.rows.iter().map(|row| row.cells.len()).max();
        Some((layout::merit(&sheet, named), widest))
    };
    let separator = SEPARATORS.iter().rev().max_by_key(merit).unwrap_or(&b',');
    split(source, *separator, usize::MAX)
}

fn split(source: &Source, separator: u8, most_rows: usize) -> Result<Sheet> {
    let text = source.text();
    let is_trial = most_rows != usize::MAX;
    let separators = text.bytes().filter(|&byte| byte == separator || byte == b'\n').count();
    TABLE_CELLS.check(separators, || source.span(0..0))?;
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes());
    let (mut rows, mut record) = (Vec::new(), csv::StringRecord::new());
    let unreadable = |error| Diagnostic::error(format!("cannot read {}: {error}", source.name()));
    while rows.len() < most_rows && reader.read_record(&mut record).map_err(unreadable)? {
        let mut at =
            text.floor_char_boundary(record.position().map_or(0, |position| position.byte() as usize));
        at = text.len() - text[at..].trim_start_matches(['\r', '\n']).len();
        let row = source.span(at..at).line_and_column().map_or(1, |(line, _)| line);
        let mut cells = Vec::new();
        for (column, field) in record.iter().enumerate() {
            let (length, is_closed) = extent(&text.as_bytes()[at.min(text.len())..], separator);
            let cell = Cell {
                row,
                column,
                text: cleaned(field),
                content: Content::Text,
                is_merged: false,
                span: source.span(at..at + length),
            };
            if !is_trial && !is_closed && field.trim_end().contains(['\r', '\n']) {
                let error = cell.error("a quote is opened and not closed, so it takes in the rows below");
                return Err(error.with_hint("close it, or write it twice inside a quoted cell").into());
            }
            cells.extend(Some(cell).filter(|cell| !cell.text.is_empty()));
            at += length + 1;
        }
        if !cells.is_empty() {
            rows.push(Row { cells, width: record.len() });
        }
    }
    Ok(Sheet { name: None, separator: Some(separator), rows })
}

/// The length of the field at the start of `text`, which the csv crate does not tell; and whether its
/// quotes, if it has any, close at its end.
fn extent(text: &[u8], separator: u8) -> (usize, bool) {
    let mut quoted = 0;
    while text.get(quoted) == Some(&b'"') {
        match text[quoted + 1..].iter().position(|&byte| byte == b'"') {
            Some(inner) => quoted += inner + 2,
            None => return (text.len(), false),
        }
    }
    let rest = text[quoted..].iter().take_while(|&&byte| ![separator, b'\r', b'\n'].contains(&byte)).count();
    (quoted + rest, quoted == 0 || rest == 0)
}

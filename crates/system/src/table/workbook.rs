//! xlsx and ods workbooks. A sheet is laid out as text, a line for each row, for messages to point into.

mod grid;
mod ods;
mod raised;
mod xlsx;

use depm_source::{Diagnostic, Diagnostics, Result, Source};

use super::sheet::{Cell, Row, Sheet};
use crate::archive::{in_file, unpack};
use crate::limits::TABLE_MEGABYTES;
use grid::{Grid, Sheets, Stored};

pub(super) fn read(name: &str, bytes: &[u8], diagnostics: &mut Diagnostics) -> Result<Vec<Sheet>> {
    let entries = unpack(name, bytes, &TABLE_MEGABYTES, |_| true)?;
    let entry =
        |wanted: &str| entries.iter().find(|(entry, _)| entry == wanted).map(|(_, content)| &content[..]);
    let sheets = match entry("content.xml") {
        Some(content) => ods::read(bytes, content, entry("styles.xml")),
        None => xlsx::read(bytes, &entries),
    };
    let Sheets { visible: sheets, hidden } = sheets.map_err(|errors| in_file(name, errors))?;
    for sheet in hidden {
        let note = Diagnostic::note(format!("{name}: the sheet `{sheet}` is hidden, and is not read"));
        diagnostics.push(note.of_kind("hidden sheet"));
    }
    let is_one_of_several = sheets.iter().filter(|(_, cells)| !cells.is_empty()).count() > 1;
    Ok(sheets
        .into_iter()
        .map(|(sheet, cells)| lay_out(name, is_one_of_several.then_some(sheet), cells))
        .collect())
}

fn lay_out(file: &str, name: Option<String>, cells: Grid) -> Sheet {
    let (mut text, mut line, mut ranges) = (String::new(), 0, Vec::new());
    for (&(row, _), Stored { text: cell, .. }) in &cells {
        if row == line && !ranges.is_empty() {
            text += " | ";
        }
        text.extend((line..row).map(|_| '\n'));
        line = row;
        ranges.push(text.len()..text.len() + cell.len());
        text += cell;
    }
    let source =
        Source::new(name.as_ref().map_or_else(|| file.to_owned(), |name| format!("{file}[{name}]")), text);
    let mut rows: Vec<Row> = Vec::new();
    for (((row, column), Stored { text, content, is_merged }), range) in cells.into_iter().zip(ranges) {
        let cell = Cell {
            row: row as usize + 1,
            column: column as usize,
            text,
            content,
            is_merged,
            span: source.span(range),
        };
        match rows.last_mut() {
            Some(last) if last.cells[0].row == cell.row => last.cells.push(cell),
            _ => rows.push(Row { cells: vec![cell], width: 0 }),
        }
    }
    Sheet { name, separator: None, rows }
}

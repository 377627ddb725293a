//! xlsx and ods workbooks. A sheet is laid out as text, a line for each row, for messages to point into.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{Data, DataRef, Dimensions, Ods, Reader, SheetType, SheetVisible, Xlsx};
use depm_source::xml::{Document, Element};
use depm_source::{Diagnostic, Diagnostics, Result, Source, Span};

use super::formats;
use super::sheet::{Cell, Content, Row, Sheet, cleaned};
use crate::archive::{in_file, unpack};
use crate::limits::{TABLE_CELLS, TABLE_MEGABYTES, megabytes};

/// The most rows that a spreadsheet has.
const LAST_ROW: u32 = 1 << 20;

/// By row and column, both from 0.
type Cells = BTreeMap<(u32, u32), (String, Content)>;

/// What the cells of a workbook take, which repeats and merges can make far more than its file.
#[derive(Default)]
struct Size {
    cells: usize,
    bytes: usize,
}

impl Size {
    fn add(&mut self, cells: usize, bytes_each: usize) -> Result<()> {
        self.cells = self.cells.saturating_add(cells);
        self.bytes = self.bytes.saturating_add(cells.saturating_mul(bytes_each));
        TABLE_CELLS.check(self.cells, Span::default)?;
        TABLE_MEGABYTES.check(megabytes(self.bytes), Span::default)
    }
}

pub(super) fn read(name: &str, bytes: &[u8], warnings: &mut Diagnostics) -> Result<Vec<Sheet>> {
    let entries = unpack(name, bytes, &TABLE_MEGABYTES, |_| true)?;
    let sheets = match entries.iter().find(|(entry, _)| entry == "content.xml") {
        Some((_, content)) => ods(bytes, content),
        None => xlsx(bytes),
    };
    let mut sheets = sheets.map_err(|errors| in_file(name, errors))?;
    warnings.extend(formats::unit_warnings(name, &entries));
    let raised = formats::with_raised_digits(&entries);
    for (text, content) in sheets.iter_mut().flat_map(|(_, cells)| cells.values_mut()) {
        if *content == Content::Text && raised.contains(text) {
            *content = Content::Unusable("raised digits, which may be a power or a footnote");
        }
    }
    let is_one_of_several = sheets.iter().filter(|(_, cells)| !cells.is_empty()).count() > 1;
    Ok(sheets
        .into_iter()
        .map(|(sheet, cells)| lay_out(name, is_one_of_several.then_some(sheet), cells))
        .collect())
}

fn damaged(cause: impl std::fmt::Display) -> Diagnostics {
    Diagnostic::error(format!("not a workbook that can be read: {cause}"))
        .with_hint("save it as xlsx, ods or CSV")
        .into()
}

fn visible_sheets<'a>(workbook: &impl Reader<Cursor<&'a [u8]>>) -> Vec<String> {
    let sheets = workbook.sheets_metadata().iter();
    let shown =
        sheets.filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible);
    shown.map(|sheet| sheet.name.clone()).collect()
}

fn xlsx(bytes: &[u8]) -> Result<Vec<(String, Cells)>> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut sheets, mut size) = (Vec::new(), Size::default());
    for name in visible_sheets(&workbook) {
        let mut cells = Cells::new();
        let mut reader = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        while let Some(cell) = reader.next_cell_with_formula().map_err(damaged)? {
            let value = match (cell.value, cell.formula) {
                (DataRef::Empty, Some(formula)) => Some((
                    format!("={formula}"),
                    Content::Unusable("a formula that was saved without its result"),
                )),
                (value, _) => content(&value.into()),
            };
            size.add(1, value.as_ref().map_or(0, |(text, _)| text.len()))?;
            cells.extend(value.filter(|_| cell.pos.0 < LAST_ROW).map(|value| (cell.pos, value)));
        }
        drop(reader);
        fill_merged(&mut cells, &workbook.merge_cells_by_sheet_name(&name).map_err(damaged)?, &mut size)?;
        sheets.push((name, cells));
    }
    Ok(sheets)
}

fn ods(bytes: &[u8], xml: &[u8]) -> Result<Vec<(String, Cells)>> {
    let document = Document::parse(&Source::new("content.xml", String::from_utf8_lossy(xml)))?;
    let mut size = Size::default();
    let merged = survey_ods(&document, &mut size)?;
    let mut workbook = Ods::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut sheets = Vec::new();
    for name in visible_sheets(&workbook) {
        let range = workbook.worksheet_range(&name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        let used = range.used_cells();
        let mut cells: Cells = used
            .filter_map(|(row, column, value)| {
                Some(((top + row as u32, left + column as u32), content(value)?))
            })
            .collect();
        fill_merged(&mut cells, merged.get(name.as_str()).map_or(&[], Vec::as_slice), &mut size)?;
        sheets.push((name, cells));
    }
    Ok(sheets)
}

/// Finds the merged cells of each sheet, and measures what calamine would allocate before it does.
fn survey_ods<'a>(document: &'a Document, size: &mut Size) -> Result<BTreeMap<&'a str, Vec<Dimensions>>> {
    let count = |element: Element<'_>, name| {
        element.attribute(name).map_or(1, |count| count.value().parse().unwrap_or(u32::MAX).max(1))
    };
    let mut merged: BTreeMap<&str, Vec<Dimensions>> = BTreeMap::new();
    let (mut sheet, mut rows, mut column, mut area) = ("", 0u32..0u32, 0u32, (0usize, 0usize));
    let mut copies = 0;
    let mut elements = document.elements_except(|_| false).peekable();
    while let Some(element) = elements.next() {
        match element.name() {
            "table:table" => {
                sheet = element.attribute("table:name").map_or("", |name| name.value());
                (rows, area, copies) = (0..0, (0, 0), 0);
            }
            "table:table-row" => {
                rows = rows.end..rows.end.saturating_add(count(element, "table:number-rows-repeated"));
                (column, copies) = (0, 0);
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let (start, width) = ((rows.start, column), count(element, "table:number-columns-repeated"));
                column = column.saturating_add(width);
                copies = 0;
                if element
                    .attributes()
                    .any(|it| it.name().starts_with("office:") || it.name() == "table:formula")
                {
                    copies = rows.len().saturating_mul(width as usize);
                    let larger = (rows.end as usize, area.1.max(column as usize));
                    size.add(larger.0.saturating_mul(larger.1) - area.0 * area.1, 0)?;
                    area = larger;
                    let last = start.0.saturating_add(count(element, "table:number-rows-spanned") - 1);
                    merged
                        .entry(sheet)
                        .or_default()
                        .extend((last > start.0).then_some(Dimensions { start, end: (last, start.1) }));
                }
            }
            "text:s" => size.add(1, copies.max(1).saturating_mul(count(element, "text:c") as usize))?,
            _ => {}
        }
        let start = element.span().range().start;
        let length =
            elements.peek().map_or(document.source().text().len(), |next| next.span().range().start) - start;
        size.bytes = size.bytes.saturating_add(copies.saturating_mul(length));
        size.add(0, 0)?;
    }
    Ok(merged)
}

/// A cell that is merged downwards holds for each of its rows.
fn fill_merged(cells: &mut Cells, regions: &[Dimensions], size: &mut Size) -> Result<()> {
    for region in regions {
        let Some(value) = cells.get(&region.start).cloned() else { continue };
        let below = region.start.0 + 1..region.end.0.saturating_add(1).min(LAST_ROW);
        size.add(below.len(), value.0.len())?;
        cells.extend(below.map(|row| ((row, region.start.1), value.clone())));
    }
    Ok(())
}

fn content(value: &Data) -> Option<(String, Content)> {
    let content = match value {
        Data::Empty => return None,
        Data::String(_) | Data::Bool(_) => Content::Text,
        // Rust writes the shortest decimal that gives the same f64: what was typed, if it had up to 15 digits.
        Data::Int(_) | Data::Float(_) => Content::Number,
        Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => {
            return Some(("date".to_owned(), Content::Unusable("a date or a time")));
        }
        Data::Error(_) => Content::Unusable("an error of the spreadsheet"),
    };
    Some((cleaned(&value.to_string()), content)).filter(|(text, _)| !text.is_empty())
}

fn lay_out(file: &str, name: Option<String>, cells: Cells) -> Sheet {
    let (mut text, mut line, mut ranges) = (String::new(), 0, Vec::new());
    for (&(row, _), (cell, _)) in &cells {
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
    for (((row, column), (text, content)), range) in cells.into_iter().zip(ranges) {
        let cell =
            Cell { row: row as usize + 1, column: column as usize, text, content, span: source.span(range) };
        match rows.last_mut() {
            Some(last) if last.cells[0].row == cell.row => last.cells.push(cell),
            _ => rows.push(Row { cells: vec![cell], width: 0 }),
        }
    }
    Sheet { name, separator: None, rows }
}

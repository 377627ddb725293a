//! The cells of a workbook's sheet, and what both formats do with them.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{Data, Dimensions, Reader, SheetType, SheetVisible};
use depm_source::{Diagnostic, Diagnostics, Result, Span};

use crate::limits::{TABLE_CELLS, TABLE_MEGABYTES, megabytes};
use crate::table::sheet::{Content, Format, cleaned};

/// The most rows that a spreadsheet has.
pub(super) const LAST_ROW: u32 = 1 << 20;

/// By row and column, both from 0.
pub(super) type Grid = BTreeMap<(u32, u32), Stored>;

pub(super) struct Sheets {
    pub visible: Vec<(String, Grid)>,
    pub hidden: Vec<String>,
}

#[derive(Clone)]
pub(super) struct Stored {
    pub text: String,
    pub content: Content,
    pub is_merged: bool,
}

impl Stored {
    /// None for a blank cell.
    pub(super) fn new(text: &str, content: Content) -> Option<Self> {
        Some(Self { text: cleaned(text), content, is_merged: false }).filter(|it| !it.text.is_empty())
    }

    pub(super) fn of(value: &Data) -> Option<Self> {
        let content = match value {
            Data::Empty => return None,
            Data::String(_) | Data::Bool(_) => Content::Text,
            // Rust writes the shortest decimal that gives the same f64: what was typed, if it had up to 15 digits.
            Data::Int(_) | Data::Float(_) => Content::Number(Format::Plain),
            Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => {
                return Self::new("date", Content::Unusable("a date or a time"));
            }
            Data::Error(_) => Content::Unusable("an error of the spreadsheet"),
        };
        Self::new(&value.to_string(), content)
    }

    pub(super) fn uncalculated(formula: &str) -> Option<Self> {
        Self::new(&format!("={formula}"), Content::Unusable("a formula that was saved without its result"))
    }

    pub(super) fn show_as(&mut self, format: &Format) {
        if let Content::Number(own) = &mut self.content {
            own.clone_from(format);
        }
    }
}

/// The format that shows a number beside this text, and divided by so much.
pub(super) fn format_with(text: &str, divisor: Option<&str>) -> Format {
    const LONGEST: usize = 50;
    let text: String = cleaned(text).chars().take(LONGEST).collect();
    match divisor {
        Some(divisor) => Format::Text(format!("/ {divisor:.LONGEST$} {text}").trim_end().into()),
        None if text.contains(|c: char| c.is_alphanumeric() || "%‰".contains(c)) => {
            Format::Text(text.into())
        }
        None => Format::Plain,
    }
}

/// What the cells of a workbook take, which repeats and merges can make far more than its file.
#[derive(Default)]
pub(super) struct Size {
    cells: usize,
    bytes: usize,
}

impl Size {
    pub(super) fn add(&mut self, cells: usize, bytes_each: usize) -> Result<()> {
        self.cells = self.cells.saturating_add(cells);
        self.bytes = self.bytes.saturating_add(cells.saturating_mul(bytes_each));
        TABLE_CELLS.check(self.cells, Span::default)?;
        TABLE_MEGABYTES.check(megabytes(self.bytes), Span::default)
    }

    pub(super) fn add_bytes(&mut self, bytes: usize) -> Result<()> {
        self.bytes = self.bytes.saturating_add(bytes);
        self.add(0, 0)
    }
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Diagnostics {
    Diagnostic::error(format!("not a workbook that can be read: {cause}"))
        .with_hint("save it as xlsx, ods or CSV")
        .into()
}

/// The names of the visible sheets, and of the hidden ones.
pub(super) fn sheet_names<'a>(workbook: &impl Reader<Cursor<&'a [u8]>>) -> [Vec<String>; 2] {
    [true, false].map(|is_visible| {
        let sheets = workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        let such = sheets.filter(|sheet| (sheet.visible == SheetVisible::Visible) == is_visible);
        such.map(|sheet| sheet.name.clone()).collect()
    })
}

/// A cell that is merged downwards holds for each of its rows.
pub(super) fn fill_merged(cells: &mut Grid, regions: &[Dimensions], size: &mut Size) -> Result<()> {
    for region in regions {
        let Some(value) = cells.get(&region.start) else { continue };
        let value = Stored { is_merged: true, ..value.clone() };
        let below = region.start.0 + 1..region.end.0.saturating_add(1).min(LAST_ROW);
        size.add(below.len(), value.text.len())?;
        cells.extend(below.map(|row| ((row, region.start.1), value.clone())));
    }
    Ok(())
}

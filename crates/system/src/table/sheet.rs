//! The cells of a table, whatever file they came from.

use depm_source::{Diagnostic, Span};

use crate::names::tidy;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Content {
    Text,
    /// A workbook's number, whose text has a decimal point and no grouping.
    Number,
    /// What the cell holds in place of a value.
    Unusable(&'static str),
}

#[derive(Clone)]
pub(super) struct Cell {
    /// From 1.
    pub row: usize,
    /// From 0.
    pub column: usize,
    pub text: String,
    pub content: Content,
    pub span: Span,
}

/// The cells that are not blank, from left to right. There is at least one.
pub(super) struct Row {
    pub cells: Vec<Cell>,
    /// With the blank cells, in a text file.
    pub width: usize,
}

pub(super) struct Sheet {
    /// Only in a workbook of several sheets.
    pub name: Option<String>,
    /// None in a workbook.
    pub separator: Option<u8>,
    pub rows: Vec<Row>,
}

impl Row {
    pub(super) fn cell(&self, column: usize) -> Option<&Cell> {
        self.cells.binary_search_by_key(&column, |cell| cell.column).ok().map(|index| &self.cells[index])
    }
}

impl Cell {
    /// `row 3, column B`.
    pub(super) fn place(&self) -> String {
        let mut letters = String::new();
        let mut rest = self.column + 1;
        while rest > 0 {
            letters.insert(0, char::from(b'A' + ((rest - 1) % 26) as u8));
            rest = (rest - 1) / 26;
        }
        format!("row {}, column {letters}", self.row)
    }

    pub(super) fn error(&self, cause: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::error(format!("{}: {cause}", self.place())).at(&self.span)
    }

    pub(super) fn warning(&self, cause: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::warning(format!("{}: {cause}", self.place())).at(&self.span)
    }
}

/// A cell's text without stray white space, invisible marks, or the apostrophe that keeps it from being a formula.
pub(super) fn cleaned(text: &str) -> String {
    let text = tidy(&text.replace(['\u{FEFF}', '\u{200B}', '\u{200E}', '\u{200F}', '\u{AD}'], ""));
    match text.strip_prefix('\'') {
        Some(rest) if rest.trim_start_matches(['\'', ' ']).starts_with(['=', '+', '-', '@']) => {
            rest.to_owned()
        }
        _ => text,
    }
}

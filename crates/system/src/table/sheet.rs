//! The cells of a table, whatever file they came from.

use std::sync::Arc;

use depm_source::{Diagnostic, Span};

use super::number::{Typed, without_mtbf};
use crate::names::{folded, tidy};

const NO_VALUE: [&str; 10] = ["missing", "n/a", "na", "n.a.", "none", "null", "nan", "tbd", "tbc", "?"];

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Content {
    Text,
    /// A workbook's number, whose text has a decimal point and no grouping.
    Number(Format),
    /// What the cell holds in place of a value.
    Unusable(&'static str),
}

/// How a workbook shows a number.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) enum Format {
    #[default]
    Plain,
    /// 0.05 as `5%`.
    Percent,
    /// 0.75 as `3/4`.
    Fraction,
    /// With this text beside it, as in `20 years`.
    Text(Arc<str>),
}

#[derive(Clone)]
pub(super) struct Cell {
    /// From 1.
    pub row: usize,
    /// From 0.
    pub column: usize,
    pub text: String,
    pub content: Content,
    /// It only repeats the cell above, with which it is merged.
    pub is_merged: bool,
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

    pub(super) fn text_at(&self, column: usize) -> &str {
        self.cell(column).map_or("", |cell| &cell.text)
    }

    pub(super) fn has_number(&self) -> bool {
        self.cells.iter().any(Cell::is_number)
    }

    pub(super) fn is_comment(&self) -> bool {
        self.cells[0].column == 0 && self.cells[0].text.starts_with("# ")
    }
}

impl Cell {
    /// A dash, or a piece of a line drawn across the table.
    pub(super) fn is_rule(&self) -> bool {
        self.text.chars().all(|c| "-–—−=:".contains(c))
    }

    /// Whether it only says that there is no value.
    pub(super) fn is_blank(&self) -> bool {
        self.is_rule()
            || (self.text.chars().nth(7).is_none() && NO_VALUE.contains(&folded(&self.text).as_str()))
    }

    /// Digits and their marks, with no word.
    pub(super) fn is_number(&self) -> bool {
        self.starts_with_value() && self.text.chars().all(|c| c.is_ascii_digit() || ".,+-eE% '’".contains(c))
    }

    pub(super) fn starts_with_value(&self) -> bool {
        without_mtbf(&self.text).0.trim_start_matches(['+', '-', '.', ',']).starts_with(char::is_numeric)
    }

    pub(super) fn is_unusable(&self) -> bool {
        matches!(self.content, Content::Unusable(_))
    }

    /// Whether both may spell one number with one unit.
    pub(super) fn has_value_of(&self, other: &Self) -> bool {
        self.text == other.text
            || Typed::split(&self.text).zip(Typed::split(&other.text)).is_some_and(|(a, b)| {
                a.rest == b.rest
                    && ['.', ',']
                        .iter()
                        .any(|&mark| a.value(mark).is_some() && a.value(mark) == b.value(mark))
            })
    }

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

    pub(super) fn note(&self, cause: impl std::fmt::Display) -> Diagnostic {
        Diagnostic::note(format!("{}: {cause}", self.place())).at(&self.span)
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

//! Checking an analysis file's `[columns]`.

use std::collections::BTreeSet;

use depm_source::{Diagnostic, Diagnostics, Result};

use super::heading::{Heading, Role};
use super::sheet::{Row, Sheet};

/// The texts that may be headings, in all the tables read so far.
#[derive(Default)]
pub(crate) struct SeenHeadings(BTreeSet<String>);

/// No more of them are kept for suggestions.
const MOST_SEEN: usize = 2000;

pub(super) fn check_keys(named: &[Heading]) -> Result<()> {
    let mut errors = Diagnostics::new();
    for (index, line) in named.iter().enumerate() {
        let names: Vec<&str> = Role::all().map(Role::name).collect();
        if !names.contains(&line.column.as_str()) {
            let error = Diagnostic::error(format!("a parts table has no column `{}`", line.column))
                .at(&line.column_span);
            let error = error.suggesting(&line.column, &names);
            errors.push(error.with_hint(format!("the columns are `{}`", names.join("`, `"))));
        } else if let Some(first) = named[..index].iter().find(|first| first.is(&line.heading)) {
            let error =
                Diagnostic::error(format!("`{}` is already the heading of `{}`", line.heading, first.column));
            errors.push(error.at(&line.heading_span).with_hint("give each column its own heading"));
        }
    }
    errors.take_errors()
}

impl SeenHeadings {
    pub(super) fn add(&mut self, sheets: &[Sheet], named: &[Heading]) {
        let rows = sheets.iter().filter(|_| !named.is_empty()).flat_map(|sheet| {
            sheet.rows.iter().zip(0..).map(move |(row, index)| (row, sheet.rows.get(index + 1)))
        });
        for (row, next) in
            rows.filter(|(row, _)| row.cells.iter().filter(|it| !it.starts_with_value()).nth(1).is_some())
        {
            let lower = next.filter(|next| !next.has_number()).map_or(&[][..], |next: &Row| &next.cells);
            // A heading may take two rows, and the upper half may span several columns.
            let above = |column| row.cells[..row.cells.partition_point(|it| it.column <= column)].last();
            let joined =
                lower.iter().filter_map(|cell| Some(format!("{} {}", above(cell.column)?.text, cell.text)));
            let own = row.cells.iter().chain(lower).map(|cell| (cell.text.clone(), !row.has_number()));
            for (text, is_suggested) in own.chain(joined.map(|text| (text, false))) {
                if (is_suggested && self.0.len() < MOST_SEEN) || named.iter().any(|line| line.is(&text)) {
                    self.0.insert(text);
                }
            }
        }
    }

    /// An error for each heading that no table has.
    pub(crate) fn missing(&self, named: &[Heading]) -> Diagnostics {
        let missing = named.iter().filter(|line| !self.0.iter().any(|text| line.is(text)));
        let error = |line: &Heading| {
            let error = Diagnostic::error(format!("no table has the heading `{}`", line.heading))
                .at(&line.heading_span);
            let error = error.suggesting(&line.heading, &self.0);
            if error.hints.is_empty() {
                error.with_hint("write it as it stands in the table's header")
            } else {
                error
            }
        };
        missing.map(error).collect()
    }
}

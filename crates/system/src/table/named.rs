//! Checking an analysis file's `[columns]`.

use std::collections::BTreeSet;

use depm_source::{Diagnostic, Diagnostics, Result};

use super::heading::Heading;
use super::role::Role;
use super::sheet::Sheet;

/// No more headings are kept for suggestions.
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

/// An error for each heading that none of the sheets has.
pub(super) fn check_headings<'a>(named: &[Heading], sheets: impl Iterator<Item = &'a Sheet>) -> Result<()> {
    let (mut missing, mut seen): (Vec<&Heading>, _) = (named.iter().collect(), BTreeSet::new());
    for (row, next) in
        sheets.flat_map(|sheet| sheet.rows.iter().zip(1..).map(|(row, next)| (row, sheet.rows.get(next))))
    {
        if missing.is_empty() {
            break;
        }
        // A heading may take two rows, and the upper half may span several columns.
        let above = |column| row.cells[..row.cells.partition_point(|it| it.column <= column)].last();
        let lower = next.filter(|next| !next.has_number()).into_iter().flat_map(|next| &next.cells);
        let joined = lower.filter_map(|cell| Some(format!("{} {}", above(cell.column)?.text, cell.text)));
        let own = || row.cells.iter().map(|cell| cell.text.clone());
        own().chain(joined).for_each(|text| missing.retain(|line| !line.is(&text)));
        if !row.has_number() && seen.len() < MOST_SEEN {
            seen.extend(own().take(MOST_SEEN));
        }
    }
    let error = |line: &Heading| {
        let error =
            Diagnostic::error(format!("no table has the heading `{}`", line.heading)).at(&line.heading_span);
        let error = error.suggesting(&line.heading, &seen);
        if error.hints.is_empty() {
            error.with_hint("write it as it stands in the table's header")
        } else {
            error
        }
    };
    missing.into_iter().map(error).collect::<Diagnostics>().take_errors()
}

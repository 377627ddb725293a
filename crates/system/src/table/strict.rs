//! A table that `--parts` accepted in release 0.1 keeps its result, whatever columns were skipped in it.

use std::collections::BTreeSet;

use depm_source::Diagnostics;
use rustc_hash::{FxHashMap, FxHashSet};

use super::header::{Column, Header};
use super::keys::{self, Total};
use super::role::{RATE, Role};
use super::sheet::{Row, Sheet};
use crate::attributes::{GROUP, REQUIRED};
use crate::hierarchy::{Kind, Scope};
use crate::targets::Targets;

fn requires_parts(rows: &[Row], header: &Header, model: &Targets<'_>) -> bool {
    let Some(column) = header.column(Role::Value(&REQUIRED.spec)).filter(|it| !it.meaning.is_loose()) else {
        return false;
    };
    let has = |row: &Row, column: &Column| row.cell(column.index()).is_some_and(|cell| !cell.is_blank());
    rows.iter()
        .filter(|row| {
            !row.is_comment() && has(row, column) && row.text_at(column.index()) != column.heading.text
        })
        .any(|row| {
            let key = row.text_at(header.part);
            match model.named(key) {
                Some(found) => found.scopes.iter().all(|&scope| model.hierarchy()[scope].kind != Kind::Port),
                None if key.contains(['*', '?']) => {
                    header.column(Role::Value(&GROUP.spec)).is_some_and(|group| has(row, group))
                }
                None => !key.starts_with('#'),
            }
        })
}

/// Whether some part has two rates, or some rate no part, so that only its modes make sense of the table.
fn needs_modes(rows: &[Row], header: &Header) -> bool {
    let rates = header.rates().min_by_key(|column| column.meaning.is_loose());
    let Some((rates, modes)) = rates.zip(header.column(Role::Mode)) else { return false };
    let mut first_rates = FxHashMap::default();
    rows.iter().filter(|row| !row.is_comment()).any(|row| {
        let Some(rate) = row.cell(rates.index()).filter(|cell| cell.starts_with_value()) else {
            return false;
        };
        match row
            .cell(header.part)
            .filter(|key| key.text.contains(|c: char| c.is_alphanumeric() || "*?".contains(c)))
        {
            // `gyro` and `Gyro` are a part and its block, of which one overrides the other.
            Some(key) => !first_rates.entry(&key.text).or_insert(rate).has_value_of(rate),
            None => row
                .cell(modes.index())
                .is_some_and(|mode| !mode.is_blank() && keys::total_of_modes(&mode.text, "") < Total::Likely),
        }
    })
}

/// Takes out the columns that would change such a result, unless they have their exact names.
pub(super) fn leave_out_loose_columns(
    sheet: &Sheet,
    header: &mut Header,
    model: &Targets<'_>,
    diagnostics: &mut Diagnostics,
) {
    let rows = &sheet.rows[header.data.clone()];
    let has_new_rates = header.column(RATE).is_some() && header.rates().all(|it| it.meaning.is_loose());
    if !header.is_as_before || has_new_rates || requires_parts(rows, header, model) {
        return;
    }
    let is_exact = |role| header.column(role).is_some_and(|it| !it.meaning.is_loose());
    let reads_modes = is_exact(Role::Mode) || is_exact(Role::Ratio) || needs_modes(rows, header);
    let is_left_out = |column: &Column| match column.meaning.role {
        Role::Value(attribute) if *attribute == *GROUP => true,
        Role::Mode | Role::Ratio => !reads_modes,
        role => role != RATE && role != Role::Quantity && column.meaning.is_loose(),
    };
    for Column { heading, meaning } in header.take(is_left_out) {
        let cause = if meaning.role == Role::Value(&GROUP.spec) {
            "a group does nothing without a `required` on its parts".to_owned()
        } else {
            format!("with --parts it counts only under the heading `{}`", meaning.role.name())
        };
        let note = heading.note(format!("the column `{}` is not read: {cause}", heading.text));
        diagnostics.push(note.of_kind("column with a loose heading"));
    }
}

/// Takes out the tables that were skipped: those on a sheet with no plain header, and a summary above the first.
pub(super) fn leave_out_loose_tables(
    sheet: &Sheet,
    headers: &mut Vec<Header>,
    model: &Targets<'_>,
    diagnostics: &mut Diagnostics,
) {
    let first_known = headers.iter().position(|header| header.was_header);
    if first_known == Some(0) {
        return;
    }
    let named = |header: &Header| {
        let keys = sheet.rows[header.data.clone()].iter().filter_map(|row| row.cell(header.part));
        let distinct: BTreeSet<&str> = keys.map(|key| key.text.as_str()).collect();
        distinct
            .into_iter()
            .filter_map(|key| model.named(key))
            .flat_map(|it| it.scopes.to_vec())
            .collect::<Vec<Scope>>()
    };
    let (loose, known) = headers.split_at(first_known.unwrap_or(headers.len()));
    let below: FxHashSet<Scope> = known.iter().flat_map(named).collect();
    let is_summary =
        |scope: &Scope| below.contains(scope) || model.hierarchy()[*scope].kind == Kind::Composite;
    let skipped: Vec<bool> =
        loose.iter().map(|header| known.is_empty() || named(header).iter().any(is_summary)).collect();
    let mut skipped = skipped.into_iter();
    for header in headers.extract_if(.., |_| skipped.next() == Some(true)) {
        let Some(cell) = header.values().next().map(|column| &column.heading) else { continue };
        let cause = format!(
            "the table with `{}` is not read: with --parts, another with plainer headings goes first",
            cell.text
        );
        let fix =
            "head its columns `part` and `failure rate` with a unit, or give the file in an analysis file";
        diagnostics.push(cell.warning(cause).with_hint(fix).of_kind("table not read"));
    }
}

//! From the cells of a row to its values.

use std::sync::Arc;

use depm_source::{Diagnostic, Diagnostics, Result, Severity};

use super::cells::{RETYPE, Reader, check_usable};
use super::entry::{Entry, Filled, is_near};
use super::header::{Column, Header};
use super::keys;
use super::lines::{Line, LineKind, check_progress};
use super::rate_heading::Basis;
use super::role::{RATE, Role};
use super::sheet::{Cell, Content, Format, Sheet};
use super::unit::{Unit, is_among, squashed};
use super::vote;
use super::words::Names;
use crate::attributes::{OUT_OF, REQUIRED};
use crate::given::Origin;
use crate::schema::Spec;
use crate::value::{Value, ValueKind};

const TWO_RATES: &str =
    "correct one, or rename the column that is not to be read; if one is a total, give the `quantity`";
const AS_A_VOTE: &str = "write it like 3 or 3 of 4; a spreadsheet turns 3/4 into a date or a fraction";
const DESIGNATORS: &str = "designator designators refdes refdesignator refdesignators referencedesignator \
    referencedesignators reference references ref refs partreference";

/// A column of values, with what is known of its names if it holds some.
struct Source<'a> {
    column: &'a Column,
    attribute: &'static Spec,
    names: Option<Names>,
}

fn is_mean_time(column: &Column) -> bool {
    column.meaning.role == RATE && matches!(column.meaning.unit, Some(Unit::Time(_)))
}

pub(super) fn read<'a>(
    sheet: &Sheet,
    header: &Header,
    lines: Vec<Line<'a>>,
    is_alone: bool,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Entry<'a>>> {
    let reader = Reader::new(sheet, header);
    let source = |column: &'_ Column| {
        let attribute = column.meaning.role.attribute()?;
        let rows = &sheet.rows[header.data.clone()];
        Some((
            attribute,
            (attribute.kind == ValueKind::Name).then(|| Names::new(attribute, column.index(), rows)),
        ))
    };
    let mut sources: Vec<Source<'_>> = header
        .values()
        .filter_map(|column| source(column).map(|(attribute, names)| Source { column, attribute, names }))
        .collect();
    // A rate goes before an MTBF, which is likely to be rounded from it.
    sources.sort_by_key(|source| is_mean_time(source.column));
    let is_of_line = header.column(RATE).is_some_and(|column| column.meaning.basis == Basis::Line);
    let sheet_name: Option<Arc<str>> = sheet.name.as_deref().map(Arc::from);
    let designators = header.unread.iter().find(|it| is_alone && is_among(&squashed(&it.text), DESIGNATORS));
    let (mut entries, mut bare_ratios) = (Vec::<Entry<'a>>::new(), Vec::new());
    for (index, line) in lines.into_iter().enumerate() {
        check_progress(index, diagnostics)?;
        let (row, kind) = (line.row, line.kind);
        let origin = Origin::Table { row: row.cells[0].row, sheet: sheet_name.clone() };
        let mut entry =
            Entry { line, origin, values: Vec::new(), quantity: None, ratio: None, is_undivided: false };
        // Nothing is taken from a total or from a row with no part, so nothing in them can be wrong.
        let mut unsaid = Diagnostics::new();
        let doubts =
            if matches!(kind, LineKind::Total | LineKind::Unnamed) { &mut unsaid } else { &mut *diagnostics };
        sources.iter_mut().for_each(|source| fill(&mut entry, source, &reader, doubts));
        let cell = |role| row.cell(header.column(role)?.index()).filter(|cell| !cell.is_rule());
        if let Some(cell) = cell(Role::Quantity).filter(|cell| is_alone || !cell.is_blank()) {
            let count = if is_alone || is_of_line {
                let count = reader.count(cell, doubts);
                doubts.keep(count)
            } else {
                unchecked(reader.count(cell, &mut Diagnostics::new()), doubts)
            };
            entry.quantity = count.map(|count| (count, cell));
        }
        if let Some(cell) = cell(Role::Ratio).filter(|cell| !cell.is_blank()) {
            let ratio = reader.ratio(cell, doubts);
            if let Some((ratio, is_settled)) = doubts.keep(ratio) {
                bare_ratios.extend((!is_settled && kind == LineKind::Part).then_some(index));
                entry.ratio = Some((ratio, cell));
            }
        }
        if let Some(above) =
            entries.last().filter(|above| entry.line.mode.is_some() && above.key().text == entry.key().text)
        {
            entry.quantity = entry.quantity.or(above.quantity);
        }
        if entry.quantity.is_none() {
            let cell = designators.and_then(|heading| row.cell(heading.column));
            entry.quantity = cell.and_then(|cell| Some((count_designators(cell, doubts)?, cell)));
        }
        if let Some((fit, cell)) =
            entry.rate().filter(|_| is_of_line && kind != LineKind::Total && kind != LineKind::Unnamed)
        {
            match entry.quantity {
                Some((count, _)) => entry.set_rate((count > 0).then(|| (fit.clone() / count, cell))),
                None => entry.is_undivided = true,
            }
        }
        entries.push(entry);
    }
    // Ratios without a sign are in percent if any is above one, whatever the heading says.
    if bare_ratios.iter().any(|&index| entries[index].ratio.as_ref().is_some_and(|(ratio, _)| *ratio > 1)) {
        for index in bare_ratios {
            entries[index].ratio.iter_mut().for_each(|(ratio, _)| *ratio /= 100);
        }
    }
    Ok(entries)
}

/// The quantity of a row that has none, but lists its designators beside its name.
fn count_designators(cell: &Cell, doubts: &mut Diagnostics) -> Option<usize> {
    let found = keys::designators(&cell.text)?;
    let count = found.names.len();
    let cause = format!("`{}` is counted as {count} parts", cell.text);
    doubts.push(if found.is_evident {
        cell.note(cause).of_kind("designators counted")
    } else {
        cell.warning(cause).with_hint("give the row's `quantity`").of_kind("part or list")
    });
    Some(count)
}

/// Beside a model a quantity is only a check, so one that cannot be read is no error.
fn unchecked(count: Result<usize>, doubts: &mut Diagnostics) -> Option<usize> {
    let as_note = |error: Diagnostic| {
        let message = format!("{}, so the quantity is not checked", error.message);
        Diagnostic { severity: Severity::Note, message, hints: Vec::new(), ..error }
            .of_kind("quantity not checked")
    };
    count.map_err(|errors| doubts.extend(errors.into_iter().map(as_note))).ok()
}

fn fill<'a>(entry: &mut Entry<'a>, source: &mut Source<'_>, reader: &Reader<'_>, doubts: &mut Diagnostics) {
    let (column, attribute, row) = (source.column, source.attribute, entry.line.row);
    let Some(cell) = row.cell(column.index()) else { return };
    let mut out_of = None;
    let value = match &mut source.names {
        Some(names) => check_usable(cell, RETYPE).and_then(|()| names.value(cell, doubts)),
        None if *attribute == *REQUIRED => match vote::parse(&cell.text) {
            Some((needed, all)) => {
                out_of = Some(Filled { attribute: &OUT_OF, value: Value::Count(all), cell });
                checked_vote(needed, all, cell)
            }
            None => plain_required(cell, column, reader.value(cell, column, attribute, row, doubts), doubts),
        },
        None => reader.value(cell, column, attribute, row, doubts),
    };
    let Some(value) = doubts.keep(value).flatten() else { return };
    let parts = if is_mean_time(column) || column.meaning.is_loose() { 100 } else { 1 << 40 };
    match entry.filled(attribute) {
        None => entry.values.extend([Filled { attribute, value, cell }].into_iter().chain(out_of)),
        Some(Filled { value: Value::Number(first), .. }) if matches!(&value, Value::Number(it) if is_near(first, it, parts)) =>
            {}
        Some(first) if first.value == value => {}
        Some(Filled { cell: first, .. }) => doubts.push(
            cell.error(format!("`{}` contradicts `{}` in {}", cell.text, first.text, first.place()))
                .with_hint(if attribute.kind == ValueKind::Rate {
                    TWO_RATES
                } else {
                    "correct one, or rename the column that is not to be read"
                })
                .of_kind("conflicting cells"),
        ),
    }
}

fn checked_vote(needed: usize, all: usize, cell: &Cell) -> Result<Option<Value>> {
    if (1..=all).contains(&needed) {
        return Ok(Some(Value::Count(needed)));
    }
    let error = cell.error(format!("`{}` needs {needed} of {all}", cell.text));
    Err(error
        .with_hint("the first number is how many must be ok, from 1 up to the second")
        .of_kind("value out of range")
        .into())
}

/// A `required` that is not written as a vote.
fn plain_required(
    cell: &Cell,
    column: &Column,
    value: Result<Option<Value>>,
    doubts: &mut Diagnostics,
) -> Result<Option<Value>> {
    // Under `Redundancy`, 2 may be the number of units, of those needed or of spares.
    if squashed(&column.heading.text).starts_with("redundancy") && column.meaning.is_loose() {
        let is_none =
            cell.is_blank() || ["no", "single", "simplex", "series"].contains(&squashed(&cell.text).as_str());
        let warning = cell.warning(format!(
            "`{}` does not say how many of how many are needed, and is not read",
            cell.text
        ));
        doubts.extend(
            (!is_none).then(|| warning.with_hint("write it like 1 of 2").of_kind("redundancy not read")),
        );
        return Ok(None);
    }
    check_usable(cell, AS_A_VOTE)?;
    let is_whole = cell.text.trim_start_matches('-').bytes().all(|it| it.is_ascii_digit());
    let is_day_number = is_whole && cell.text.parse().is_ok_and(|day: u32| (36_526..55_000).contains(&day));
    match value {
        Ok(_) if cell.content != Content::Number(Format::Fraction) && !is_day_number => value,
        Err(_) if is_whole => value,
        _ => {
            let error =
                cell.error(format!("`{}` is not a number of parts or channels that must be ok", cell.text));
            Err(error.with_hint(AS_A_VOTE).of_kind("unreadable value").into())
        }
    }
}

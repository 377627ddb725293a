//! Which rows under a header are for a part, and for which.

use depm_source::{Diagnostics, Result};

use super::cells::check_usable;
use super::header::{Column, Header};
use super::heading::Meaning;
use super::keys::{self, Total};
use super::layout::repeats_header;
use super::part_heading::part_rank;
use super::role::{RATE, Role};
use super::sheet::{Cell, Row, Sheet};
use crate::targets::Targets;

/// Past so many errors, more would only take time and memory.
const MOST_ERRORS: usize = 1000;

pub(super) struct Line<'a> {
    pub row: &'a Row,
    /// The cell that names the part, which may be in a row above. In a row with no part, its first value.
    pub key: &'a Cell,
    pub mode: Option<&'a Cell>,
    pub kind: LineKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LineKind {
    Part,
    /// Its name leaves open whether it adds up others.
    PartOrTotal,
    Total,
    Unnamed,
}

/// Ends the reading, at every so many rows, if it has gone badly wrong.
pub(super) fn check_progress(row: usize, diagnostics: &mut Diagnostics) -> Result<()> {
    let is_hopeless = || diagnostics.iter().filter(|it| it.is_error()).nth(MOST_ERRORS).is_some();
    if row.is_power_of_two() && is_hopeless() { diagnostics.take_errors() } else { Ok(()) }
}

pub(super) fn read<'a>(
    sheet: &'a Sheet,
    header: &Header,
    model: Option<&Targets<'_>>,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Line<'a>>> {
    let rows = &sheet.rows[header.data.clone()];
    let usual_width =
        rows.iter().map(|row| row.width).min().unwrap_or(0).max(sheet.rows[header.rows.start].width);
    let mut lines: Vec<Line<'a>> = Vec::new();
    let mut heading: Option<&Cell> = None;
    let has_rate = |row: &Row| header.rates().any(|it| row.cell(it.index()).is_some_and(Cell::is_number));
    for (index, row) in rows.iter().enumerate() {
        check_progress(index, diagnostics)?;
        if row.is_comment() || repeats_header(row, header, sheet) {
            continue;
        }
        let above = lines.last().filter(|line| matches!(line.kind, LineKind::Part | LineKind::PartOrTotal));
        let found = line(row, above, header, model);
        let Some(found) = diagnostics.keep(found).flatten() else { continue };
        if found.kind == LineKind::Total {
            heading = heading.or_else(|| other_heading(row, header));
        } else if let Some(cell) = heading.take_if(|_| has_rate(row)) {
            let cause =
                format!("`{}` seems to head the rates below it, in a row with no other heading", cell.text);
            let fix = "repeat all the headings in this row, or delete it";
            // Among the names it may only be a remark, and stored tables have such rows.
            let report =
                if cell.column == header.part { cell.warning(cause).urgent() } else { cell.error(cause) };
            diagnostics.push(report.with_hint(fix).of_kind("further table"));
        }
        let is_checked = found.kind != LineKind::Unnamed && sheet.separator == Some(b',');
        if !is_checked || diagnostics.keep(check_width(row, sheet, header, usual_width)).is_some() {
            lines.push(found);
        }
    }
    Ok(lines)
}

/// The heading of another unit among the rates or alone in its row, where it is not the name of a number beside it.
fn other_heading<'a>(row: &'a Row, header: &Header) -> Option<&'a Cell> {
    header.rates().filter(|_| !row.has_number()).find_map(|column| {
        let cell = row.cell(column.index()).or_else(|| row.cell(header.part))?;
        let meaning = Meaning::of(&cell.text, &[])?;
        (meaning.role == RATE && meaning.unit != column.meaning.unit).then_some(cell)
    })
}

fn line<'a>(
    row: &'a Row,
    above: Option<&Line<'a>>,
    header: &Header,
    model: Option<&Targets<'_>>,
) -> Result<Option<Line<'a>>> {
    let cell = |role| row.cell(header.column(role)?.index()).filter(|cell| !cell.is_blank());
    let value = header.values().filter_map(|column| row.cell(column.index())).find(|cell| !cell.is_rule());
    // A row for `All` of a part's modes has its whole rate.
    let (named_mode, ratio) = (cell(Role::Mode), cell(Role::Ratio));
    let may_be_mode = |mode: &&Cell| {
        let level = keys::total_of_modes(&mode.text, "");
        level < Total::Likely
            || (level == Total::Likely && (above.is_some() || row.cell(header.part).is_some()))
    };
    let mode = named_mode.filter(may_be_mode);
    let is_ditto = |key: &&Cell| {
        named_mode.is_some() && (key.is_rule() || ["\"", "''", "〃", "”"].contains(&key.text.as_str()))
    };
    let says_total = || {
        let words = row.cells.iter().filter(|cell| cell.column != header.part && !cell.starts_with_value());
        words
            .filter(|cell| mode.is_none_or(|it| it.column != cell.column))
            .find(|cell| keys::total(&cell.text) >= Total::Likely)
    };
    let new = |key, kind| Ok(Some(Line { row, key, mode, kind }));
    match (row.cell(header.part).filter(|key| !is_ditto(key)), value) {
        (Some(key), None) if key.is_rule() || key.text.starts_with('#') => Ok(None),
        (Some(key), Some(_)) if key.is_unusable() => {
            check_usable(key, "type the name of the part as text").map(|()| None)
        }
        (Some(key), _) if model.is_some_and(|model| model.knows(&key.text)) => new(key, LineKind::Part),
        (Some(key), Some(value))
            if part_rank(&key.text).is_some()
                && !row.has_number()
                && !value.starts_with_value()
                && !value.is_blank() =>
        {
            let error = key.error(format!(
                "`{}` seems to start a second table, whose headings are not understood",
                key.text
            ));
            Err(error.with_hint("put each table on a sheet of its own").of_kind("further table").into())
        }
        (Some(key), _) if model.is_some() && key.text.contains(['*', '?']) => new(key, LineKind::Part),
        (Some(key), _) => match keys::total(&key.text) {
            Total::Yes => new(key, LineKind::Total),
            Total::Likely if model.is_some() => new(key, LineKind::Total),
            Total::No if named_mode.is_some() || says_total().is_none() => new(key, LineKind::Part),
            _ => new(key, LineKind::PartOrTotal),
        },
        (None, _) => match (above, mode, value) {
            (Some(above), Some(_), _) => new(above.key, above.kind),
            (_, None, None) if ratio.is_none() || above.is_none() => Ok(None),
            _ => match (says_total().or(named_mode.filter(|_| mode.is_none())), value.or(ratio)) {
                (Some(word), _) => new(word, LineKind::Total),
                (None, Some(value)) => new(value, LineKind::Unnamed),
                (None, None) => Ok(None),
            },
        },
    }
}

/// Between commas, a comma in a number cuts it in two and moves the rest of the row along.
fn check_width(row: &Row, sheet: &Sheet, header: &Header, usual_width: usize) -> Result<()> {
    let is_cut = |column: &&Column| {
        let (whole, rest) = (row.cell(column.index()), row.cell(column.index() + 1));
        whole.is_some_and(|cell| cell.text.ends_with(|c: char| c.is_ascii_digit()))
            && rest.is_some_and(|cell| cell.span.text().starts_with(|c: char| c.is_ascii_digit()))
    };
    let numeric = header.values().chain(header.column(Role::Ratio));
    let cut = numeric.filter(|_| row.width > usual_width).find(is_cut);
    let width = sheet.rows[header.rows.clone()].iter().map(|row| row.width).max().unwrap_or(0);
    match cut
        .and_then(|column| row.cell(column.index()))
        .or(row.cells.last().filter(|last| last.column >= width))
    {
        None => Ok(()),
        Some(cell) => Err(cell
            .error("the row has more cells than the header, so a comma may have cut a value in two")
            .with_hint("write numbers like 1234.5, and put quotes around a cell with a comma")
            .of_kind("row too long")
            .into()),
    }
}

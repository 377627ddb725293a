//! What is said of the columns that are not read, and of a file with no header.

use depm_source::{Diagnostic, Diagnostics, Result};
use rustc_hash::FxHashSet;

use super::contents::Sample;
use super::factors::is_factor;
use super::header::{Column, Header};
use super::heading::{
    Heading, Known, Meaning, RATE_HEADINGS, besides_the_rate, is_unsupported, resembles, resembles_a_rate,
};
use super::layout::SEARCHED_ROWS;
use super::number::Typed;
use super::part_heading::part_rank;
use super::rate_heading::{self, Basis, Doubt};
use super::role::{RATE, Role, how_to_choose};
use super::sheet::{Cell, Row, Sheet};
use super::unit::{Unit, is_among, squashed};
use crate::attributes::BETA;

const LISTED_HEADINGS: usize = 12;

fn listed<'a>(cells: impl Iterator<Item = &'a Cell>, most: usize) -> String {
    let headings: Vec<String> = cells.take(most).map(|cell| format!("`{}`", cell.text)).collect();
    headings.join(", ")
}

/// `12`, `~12` or `12 (estimate)`, but not `12 instances`.
fn is_about_a_number(cell: &Cell) -> bool {
    let typed = Typed::split(cell.text.trim_start_matches(['~', '≈', '<', '>', '≤', '=', ' ']));
    typed.is_some_and(|it| {
        !it.rest.starts_with(char::is_alphabetic) || Unit::parse(&squashed(&it.rest), &it.rest).is_some()
    })
}

/// Whether a column only numbers the rows. Quantities may run 1, 2, 3 too, so its heading or its place must agree.
fn is_numbering(heading: &Cell, header: &Header, sample: &Sample<'_>) -> bool {
    let (text, column) = (squashed(&heading.text), heading.column);
    let is_first = column < header.part && (is_among(&text, "no nr n° # number") || !sample.repeats(column));
    sample.numbers_lines(column)
        && (is_first
            || is_among(&text, "id item itemno pos position line row ref index rank serial seq level"))
}

/// A rate, a π factor, or the operating time of a criticality analysis. A line's total may hide a quantity.
fn is_other_number(heading: &Cell) -> bool {
    rate_heading::parse(&heading.text).is_some_and(|it| it.basis != Basis::Line)
        || is_factor(&heading.text)
        || heading.text == "t"
}

/// The heading of the quantities that are read, if those under `other` differ and that would change the result.
fn other_quantity<'a>(other: &Cell, header: &'a Header, sample: &Sample<'_>) -> Option<&'a Cell> {
    let read = header.column(Role::Quantity).filter(|it| it.meaning.known < Known::Exactly)?;
    let matters = sample.model.is_none() || header.rates().any(|it| it.meaning.basis == Basis::Line);
    let differs = |row: &Row| {
        row.cell(other.column).is_some_and(|cell| {
            cell.starts_with_value() && row.cell(read.index()).is_none_or(|it| !it.has_value_of(cell))
        })
    };
    let is_quantity = Meaning::of(&other.text, &[])?.role == Role::Quantity;
    (is_quantity && matters && sample.rows.iter().any(differs)).then_some(&read.heading)
}

/// The error for a heading that speaks of rates, in a table that has no other.
fn not_understood(cell: &Cell) -> Diagnostic {
    if rate_heading::parse(&cell.text).is_some_and(|rate| rate.doubt == Some(Doubt::OtherRate)) {
        let error = cell.error(format!(
            "`{}` is not the whole failure rate of a part, and no other column is",
            cell.text
        ));
        return error.with_hint(how_to_choose(RATE, &cell.text));
    }
    cell.error(format!("the heading `{}` is not understood", cell.text)).with_hint(RATE_HEADINGS)
}

/// Reports the columns that are not read. One that seems to hold the only rates is an error.
pub(super) fn report(
    sheet: &Sheet,
    header: &Header,
    sample: &Sample<'_>,
    is_strict: bool,
    diagnostics: &mut Diagnostics,
) -> Result<()> {
    let has = |role| header.column(role).is_some();
    let is_filled = |column: &Column| {
        sheet.rows[header.data.clone()].iter().any(|row| row.cell(column.index()).is_some())
    };
    let (has_rates, mut others) = (header.rates().any(is_filled), Vec::new());
    for cell in &header.unread {
        let (text, column) = (squashed(&cell.text), cell.column);
        if (text == "block" && sample.model.is_some()) || text.starts_with("originof") {
            continue;
        }
        let is_understood = Meaning::of(&cell.text, &[]).is_some();
        if !has(RATE) && !is_understood && resembles_a_rate(&cell.text) {
            return Err(not_understood(cell).into());
        }
        let is_numeric = || sample.mostly(column, is_about_a_number) && !is_numbering(cell, header, sample);
        let is_exact = cell.text.chars().all(|c| c.is_ascii_lowercase() || c == '_');
        let is_empty = sample.cells(column).next().is_none();
        let like = besides_the_rate()
            .find(|it| !has(Role::Value(it)) && !is_understood && resembles(&cell.text, it.headings));
        let further =
            Role::all().skip(2).filter(|&role| !has(role) && !is_understood && (!is_strict || is_exact));
        let slip = depm_source::closest(
            &cell.text,
            further.map(Role::name).filter(|name| name.get(..1) == text.get(..1)),
        );
        let not_read = |rest: &str| {
            cell.warning(format!("the column `{}` is not read{rest}", cell.text)).of_kind("column not read")
        };
        let warning = if is_unsupported(&cell.text) && !is_empty && (!is_strict || is_exact) {
            not_read(", though it would change the result")
                .with_hint("the result is for parts that are always on, do not age, are not repaired and whose loss is always noticed")
        } else if cell.text == Role::Ratio.name() && !has(Role::Mode) {
            not_read(", as there is no column `failure_mode`").with_hint("name the mode of each row")
        } else if let Some(read) = other_quantity(cell, header, sample) {
            not_read(&format!(", and its numbers differ from those under `{}`, which hold", read.text))
                .with_hint(how_to_choose(Role::Quantity, &cell.text))
        } else if is_among(&text, "β beta")
            && has(Role::Mode)
            && sample.model.is_some()
            && !has(Role::Value(&BETA.spec))
        {
            not_read(": it is taken for the probability of a mode's effect, and each mode counts in full")
                .with_hint("if it is the share of a common cause, head it `beta factor`")
        } else if let Some(name) =
            like.map(|it| it.column.to_owned()).or(slip).filter(|_| !is_unsupported(&cell.text))
        {
            not_read("").with_hint(format!("did you mean `{name}`?"))
        } else if !has_rates && !is_understood && is_numeric() {
            not_read(if sample.model.is_some() {
                ", so the table gives no rates and the model's own still hold"
            } else {
                ", so the table gives no rates"
            })
            .with_hint(format!("if these are rates, {}", how_to_choose(RATE, &cell.text)))
        } else if sample.model.is_none()
            && !has(Role::Quantity)
            && is_numeric()
            && sample.may_count(column)
            && !is_other_number(cell)
        {
            not_read(", so each row is one part").with_hint("if it counts the parts, head it `quantity`")
        } else if !is_strict && sample.mostly(column, |cell| super::vote::is_vote(&cell.text)) {
            not_read(", so its redundancy is not credited")
                .with_hint("if it says how many are needed, head it `required`")
        } else {
            others.extend((text != "notes").then_some(cell));
            continue;
        };
        diagnostics.push(warning);
    }
    if let Some(source) = sheet.rows[0].cells[0].span.source().filter(|_| !others.is_empty()) {
        others.sort_by_key(|cell| cell.column);
        let message =
            format!("{}: columns not read: {}", source.name(), listed(others.into_iter(), usize::MAX));
        diagnostics.push(Diagnostic::note(message).of_kind("columns not read"));
    }
    Ok(())
}

/// Warns of cells under no heading that seem to be a table, or to go on with the table above.
pub(super) fn report_unheaded(sheet: &Sheet, headers: &[Header], diagnostics: &mut Diagnostics) {
    let mut read_above = FxHashSet::default();
    for beside in headers.chunk_by(|a, b| a.rows == b.rows) {
        let heading_cells = sheet.rows[beside[0].rows.clone()].iter().flat_map(|row| &row.cells);
        let headed: FxHashSet<usize> =
            heading_cells.map(|cell| cell.column).chain(beside.iter().map(|it| it.part)).collect();
        let heads_rates = |row: &Row, cell: &Cell| {
            let is_beside_name = cell.column.checked_sub(1).is_some_and(|left| {
                !headed.contains(&left) && row.cell(left).is_some_and(|it| !it.is_number())
            });
            is_beside_name && Meaning::of(&cell.text, &[]).is_some_and(|it| it.role == RATE)
        };
        let cells = sheet.rows[beside[0].data.clone()]
            .iter()
            .flat_map(|row| row.cells.iter().map(move |cell| (row, cell)));
        let mut unheaded = cells.filter(|(row, cell)| !headed.contains(&cell.column) && !row.is_comment());
        if let Some((_, cell)) =
            unheaded.find(|(row, cell)| read_above.contains(&cell.column) || heads_rates(row, cell))
        {
            let warning = cell.warning(format!(
                "`{}` stands under no heading and seems to belong to another table, which is not read",
                cell.text
            ));
            diagnostics
                .push(warning.with_hint("put each table on a sheet of its own").of_kind("further table"));
        }
        read_above = beside.iter().flat_map(|header| header.columns.iter().map(|it| it.index())).collect();
    }
}

/// The error for a file with no table, at the row that is most like a header.
pub(super) fn missing(name: &str, sheets: &[Sheet], named: &[Heading]) -> Diagnostic {
    let mut best: Option<(_, &Row, _, _, _)> = None;
    for (sheet, index) in sheets
        .iter()
        .flat_map(|sheet| (0..sheet.rows.len().min(SEARCHED_ROWS)).map(move |index| (sheet, index)))
    {
        let row = &sheet.rows[index];
        let value = row
            .cells
            .iter()
            .find(|cell| Meaning::of(&cell.text, named).is_some_and(|it| it.role == RATE || it.was_read()));
        let rate = row.cells.iter().find(|cell| rate_heading::parse(&cell.text).is_some());
        let part = row.cells.iter().find(|cell| part_rank(&cell.text).is_some());
        let below = sheet.rows[index + 1..].iter().take(SEARCHED_ROWS).take_while(|row| row.has_number());
        let numbers = if row.has_number() || row.cells.len() < 2 { 0 } else { below.count() };
        let heads_numbers = numbers > 0;
        let merit = (
            heads_numbers && (value.or(rate).is_some()),
            row.cells.len() > 1 && value.is_some(),
            numbers,
            // A title block stands above the table.
            if heads_numbers { index } else { usize::from(part.is_some()) },
        );
        if (heads_numbers || value.or(part).is_some()) && best.as_ref().is_none_or(|(best, ..)| merit > *best)
        {
            best = Some((merit, row, value, rate, part));
        }
    }
    match best {
        Some((_, row, Some(value), _, None)) => {
            let others = || {
                row.cells.iter().filter(|cell| {
                    Meaning::of(&cell.text, named).is_none_or(|it| it.role.attribute().is_none())
                })
            };
            let first = others().next().unwrap_or(value);
            let cause = match listed(others(), LISTED_HEADINGS) {
                headings if headings.is_empty() => "the header has no column `part`".to_owned(),
                headings => {
                    format!("the header has no column `part`, and no names of parts stand under {headings}")
                }
            };
            first.error(cause).with_hint(how_to_choose(Role::Part, &first.text))
        }
        Some((_, _, Some(value), ..)) => value
            .error(format!("no rates stand under `{}`", value.text))
            .with_hint("fill in its rows, and save it"),
        Some((_, _, None, Some(rate), _)) => not_understood(rate),
        Some((_, row, None, None, part)) => {
            let others = listed(
                row.cells.iter().filter(|it| part.is_none_or(|part| part.column != it.column)),
                LISTED_HEADINGS,
            );
            let error = match part {
                Some(part) if others.is_empty() => {
                    part.error(format!("no heading stands beside `{}`", part.text))
                }
                Some(part) => {
                    part.error(format!("no heading beside `{}` is understood: {others}", part.text))
                }
                None => row.cells[0].error(format!("none of these headings is understood: {others}")),
            };
            error.with_hint(RATE_HEADINGS)
        }
        None => Diagnostic::error(format!("{name} has no header of a parts table")).with_hint(
            "start it with the row `part,failure_rate_fit`; `depm convert --to parts` writes one to fill in",
        ),
    }
}

//! From the cells under the header to values.

use std::sync::Arc;

use depm_num::{Duration, exact_text};
use depm_source::{Diagnostic, Diagnostics, Result};
use rug::Rational;

use super::header::{Column, Header, RATE_HEADINGS};
use super::number::Typed;
use super::sheet::{Cell, Content, Row, Sheet};
use super::unit::{KNOWN_UNITS, Unit, known_units, squashed};
use crate::attributes::{FAILURE_RATE, FREQUENCY};
use crate::given::Origin;
use crate::names::folded;
use crate::schema::Spec;
use crate::value::{Value, ValueKind};

/// Past so many errors, more would only take time and memory.
const MOST_ERRORS: usize = 1000;

const NO_VALUE: [&str; 10] = ["missing", "n/a", "na", "n.a.", "none", "null", "nan", "tbd", "tbc", "?"];

/// What a bill of materials has in its column of units.
const COUNTED: [&str; 8] = ["pc", "pcs", "piece", "pieces", "ea", "each", "stk", "stück"];

/// A row that names something.
pub(super) struct Entry<'a> {
    pub key: &'a Cell,
    pub origin: Origin,
    /// At most one for each attribute.
    pub values: Vec<Filled<'a>>,
}

/// A cell that gives a value.
pub(super) struct Filled<'a> {
    pub attribute: &'static Spec,
    pub value: Value,
    pub cell: &'a Cell,
}

struct Reader<'a, 'b> {
    sheet: &'a Sheet,
    header: &'b Header,
    /// The decimal marks that some number in the table cannot do without, each with one such cell.
    marks: Vec<(char, &'a Cell)>,
    diagnostics: &'b mut Diagnostics,
}

pub(super) fn read<'a>(
    sheet: &'a Sheet,
    header: &Header,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Entry<'a>>> {
    let rows = &sheet.rows[header.first_data_row..];
    let numeric = || header.columns.iter().filter(|column| column.attribute.kind != ValueKind::Name);
    let mut marks: Vec<(char, &Cell)> = Vec::new();
    for cell in rows.iter().flat_map(|row| numeric().filter_map(|column| row.cell(column.index))) {
        let mark = Typed::split(without_mtbf(&cell.text).0).and_then(|typed| typed.evident_mark());
        let is_new =
            |mark: &char| cell.content == Content::Text && marks.iter().all(|(known, _)| known != mark);
        marks.extend(mark.filter(is_new).map(|mark| (mark, cell)));
    }
    let usual_width = rows.iter().map(|row| row.width).min().unwrap_or(0).max(sheet.rows[header.row].width);
    let mut reader = Reader { sheet, header, marks, diagnostics };
    let sheet_name: Option<Arc<str>> = sheet.name.as_deref().map(Arc::from);
    let mut entries = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        let found = reader.key(row, index + 1 == rows.len()).and_then(|key| {
            let Some(key) = key else { return Ok(None) };
            reader.check_width(row, usual_width)?;
            let origin = Origin::Table { row: key.row, sheet: sheet_name.clone() };
            Ok(Some(Entry { key, origin, values: reader.values(row) }))
        });
        entries.extend(reader.diagnostics.keep(found).flatten());
        check_progress(index, reader.diagnostics)?;
    }
    Ok(entries)
}

/// Ends the reading, at every so many rows, if it has gone badly wrong.
pub(super) fn check_progress(row: usize, diagnostics: &mut Diagnostics) -> Result<()> {
    let is_hopeless = || diagnostics.iter().filter(|it| it.is_error()).nth(MOST_ERRORS).is_some();
    if row.is_power_of_two() && is_hopeless() { diagnostics.take_errors() } else { Ok(()) }
}

/// The text after a leading or before a trailing `MTBF`, and whether there was one.
fn without_mtbf(text: &str) -> (&str, bool) {
    let is_word = |word: Option<&str>| {
        word.is_some_and(|it| it.eq_ignore_ascii_case("mtbf") || it.eq_ignore_ascii_case("mttf"))
    };
    let last = text.len().saturating_sub(4);
    match (is_word(text.get(..4)), is_word(text.get(last..))) {
        (true, _) => (text[4..].trim_start_matches([' ', ':', '=']), true),
        (_, true) => (&text[..last], true),
        _ => (text, false),
    }
}

fn is_rule(text: &str) -> bool {
    text.chars().all(|c| "-–—=:".contains(c))
}

impl<'a> Reader<'a, '_> {
    /// The cell that names the part, unless the row is only there for the human reader.
    fn key(&mut self, row: &'a Row, is_last: bool) -> Result<Option<&'a Cell>> {
        let heading = self.sheet.rows[self.header.row].cell(self.header.part);
        let mut values = self.header.columns.iter().filter_map(|column| row.cell(column.index));
        match (row.cell(self.header.part), values.find(|cell| !is_rule(&cell.text))) {
            _ if row.cells[0].column == 0 && row.cells[0].text.starts_with("# ") => Ok(None),
            (Some(key), None) if is_rule(&key.text) || key.text.starts_with('#') => Ok(None),
            (Some(key), Some(value))
                if heading.is_some_and(|it| it.text == key.text) && self.is_heading(value) =>
            {
                Ok(None)
            }
            (Some(key), _) => Ok(Some(key)),
            (None, None) => Ok(None),
            (None, Some(value)) if is_last => {
                self.diagnostics.push(value.warning("the last row names no part, and is taken for a total"));
                Ok(None)
            }
            (None, Some(value)) => {
                let error = value.error(format!("`{}` is in a row that names no part", value.text));
                Err(error.with_hint("name the part, or delete the row").of_kind("row without a part").into())
            }
        }
    }

    fn is_heading(&self, cell: &Cell) -> bool {
        self.sheet.rows[self.header.row].cell(cell.column).is_some_and(|heading| heading.text == cell.text)
    }

    /// Between commas, a comma in a number cuts it in two and moves the rest of the row along.
    fn check_width(&self, row: &Row, usual_width: usize) -> Result<()> {
        let Some(last) = row.cells.last().filter(|_| self.sheet.separator == Some(b',')) else {
            return Ok(());
        };
        let is_cut = |column: &&Column| {
            let (whole, rest) = (row.cell(column.index), row.cell(column.index + 1));
            whole.is_some_and(|cell| cell.text.ends_with(|c: char| c.is_ascii_digit()))
                && rest.is_some_and(|cell| cell.span.text().starts_with(|c: char| c.is_ascii_digit()))
        };
        let cut = self.header.columns.iter().find(is_cut).filter(|_| row.width > usual_width);
        let beyond = Some(last).filter(|last| last.column >= self.sheet.rows[self.header.row].width);
        match cut.and_then(|column| row.cell(column.index)).or(beyond) {
            None => Ok(()),
            Some(cell) => Err(cell
                .error("the row has more cells than the header, so a comma may have cut a value in two")
                .with_hint("write numbers like 1234.5, and put quotes around a cell with a comma")
                .of_kind("row too long")
                .into()),
        }
    }

    fn values(&mut self, row: &'a Row) -> Vec<Filled<'a>> {
        let mut values: Vec<Filled<'a>> = Vec::new();
        // A rate goes before an MTBF, which is likely to be rounded from it.
        let is_time = |column: &&Column| {
            column.attribute.kind == ValueKind::Rate && matches!(column.unit, Some(Unit::Time(_)))
        };
        let columns = &self.header.columns;
        for column in columns.iter().filter(|it| !is_time(it)).chain(columns.iter().filter(is_time)) {
            let Some(cell) = row.cell(column.index) else { continue };
            let value = self.value(cell, column, row);
            let Some(value) = self.diagnostics.keep(value).flatten() else { continue };
            match values.iter().find(|first| first.attribute == column.attribute) {
                None => values.push(Filled { attribute: column.attribute, value, cell }),
                Some(first) if agree(&first.value, &value, if is_time(&column) { 100 } else { 1 << 40 }) => {}
                Some(Filled { cell: first, .. }) => self.diagnostics.push(
                    cell.error(format!("`{}` contradicts `{}` in {}", cell.text, first.text, first.place()))
                        .with_hint("correct one, or rename the column that is not to be read")
                        .of_kind("conflicting cells"),
                ),
            }
        }
        values
    }

    fn value(&mut self, cell: &Cell, column: &Column, row: &Row) -> Result<Option<Value>> {
        let attribute = column.attribute;
        let text = folded(&cell.text);
        if let Content::Unusable(what) = cell.content {
            let error = cell
                .error(format!("the cell holds {what}"))
                .with_hint("type the value into a cell of the format General");
            return Err(error.of_kind("unreadable value").into());
        }
        if is_rule(&text) || NO_VALUE.contains(&text.as_str()) {
            if attribute.kind == ValueKind::Rate {
                self.diagnostics.push(
                    cell.warning(format!("`{}` is read as a blank cell", cell.text)).of_kind("no value"),
                );
            }
            return Ok(None);
        }
        let checked = match attribute.kind {
            ValueKind::Name => attribute.name(&cell.text),
            _ if *attribute == *FREQUENCY && text.starts_with("analog") => attribute.number(Rational::new()),
            _ => attribute.number(self.quantity(cell, column, row)?),
        };
        let out_of_range = |cause| cell.error(cause).with_hint(attribute.fix).of_kind("value out of range");
        Ok(Some(checked.map_err(out_of_range)?))
    }

    /// The cell's number in the unit of its attribute's kind, or in seconds.
    fn quantity(&mut self, cell: &Cell, column: &Column, row: &Row) -> Result<Rational> {
        let unreadable = |cause: &str, fix: &str| -> Diagnostics {
            cell.error(format!("`{}` {cause}", cell.text)).with_hint(fix).of_kind("unreadable value").into()
        };
        let Spec { kind, column: heading, .. } = *column.attribute;
        let (text, says_mtbf) =
            if kind == ValueKind::Duration { (cell.text.as_str(), false) } else { without_mtbf(&cell.text) };
        let not_a_number = || unreadable("is not a number", "write it like 12, 0.5 or 1.5e-7");
        let typed = Typed::split(text).ok_or_else(not_a_number)?;
        let number = self.number(&typed, cell)?.ok_or_else(not_a_number)?;
        if kind == ValueKind::Rate && cell.content == Content::Number {
            self.doubt_stored_rate(cell, column, &number);
        }
        let unit = match typed.rest.as_str() {
            "" if says_mtbf => {
                column.unit.clone().filter(|it| matches!(it, Unit::Time(_))).or(Some(Unit::Time(1.into())))
            }
            "" => self.unit_beside(column, row)?.or_else(|| column.unit.clone()),
            rest => Some(
                Unit::parse_for(kind, &squashed(rest), text)
                    .ok_or_else(|| unreadable("is not a number with a known unit", known_units(kind)))?,
            ),
        };
        match (kind, unit) {
            (ValueKind::Rate | ValueKind::Duration, None) => {
                let fix = if *column.attribute == *FAILURE_RATE { RATE_HEADINGS } else { known_units(kind) };
                Err(unreadable("has no unit, and neither has its heading", fix))
            }
            (ValueKind::Rate, Some(unit)) => unit.fit(number).map_err(|cause| unreadable(cause, KNOWN_UNITS)),
            (_, None) => Ok(number),
            (ValueKind::Frequency, Some(Unit::Hertz(hertz))) => Ok(number * hertz),
            (ValueKind::Duration, Some(Unit::Time(hours))) => {
                Ok(Duration::from_hours(number * hours).seconds().clone())
            }
            // A workbook keeps 5 % as 0.05, and under this heading 0.05 may as well be meant as 0.05 %.
            (ValueKind::Share, Some(Unit::Percent))
                if cell.content == Content::Number && number > 0 && number < 1 =>
            {
                let fix = format!("head the column `{heading}`, and write 5 % as 0.05");
                Err(unreadable("could be a share or a percentage", &fix))
            }
            (ValueKind::Share, Some(Unit::Percent)) => Ok(number / 100),
            _ => Err(unreadable(&format!("has the wrong unit for {heading}"), known_units(kind))),
        }
    }

    /// A workbook's number may not be what its cell shows.
    fn doubt_stored_rate(&mut self, cell: &Cell, column: &Column, number: &Rational) {
        let heading = self.sheet.rows[self.header.row..self.header.first_data_row].iter();
        let in_percent = heading.filter_map(|row| row.cell(column.index)).any(|it| it.text.contains('%'));
        let (cause, fix) = if *number == 0 && *column.attribute == *FAILURE_RATE {
            (
                "is read as a part that never fails",
                "if the cell has a formula, let a spreadsheet calculate and save it",
            )
        } else if in_percent && *number != 0 && *number < 1 {
            (
                "is read as that many percent",
                "if the cell shows a percent sign, give it the format General, and type it again",
            )
        } else {
            return;
        };
        self.diagnostics
            .push(cell.warning(format!("`{}` {cause}", cell.text)).with_hint(fix).of_kind("doubtful number"));
    }

    /// The unit from the column of units. That column may hold something else if the heading has one.
    fn unit_beside(&mut self, column: &Column, row: &Row) -> Result<Option<Unit>> {
        let Some(cell) = self.header.units.and_then(|index| row.cell(index)) else { return Ok(None) };
        let text = without_mtbf(&cell.text).0;
        let own = Unit::parse_for(column.attribute.kind, &squashed(text), text);
        let has_rates = self.header.columns.iter().any(|it| *it.attribute == *FAILURE_RATE);
        let is_meant = match own {
            Some(Unit::Hertz(_)) => *column.attribute == *FREQUENCY,
            // Beside rates, a unit of time is that of an MTBF.
            Some(Unit::Time(_)) if !has_rates => column.attribute.kind == ValueKind::Duration,
            _ => *column.attribute == *FAILURE_RATE,
        };
        if !is_meant {
            return Ok(None);
        }
        let is_time = |unit: &Unit| matches!(unit, Unit::Time(_));
        match (own, &column.unit) {
            (Some(own), Some(headed))
                if is_time(&own) != is_time(headed)
                    && self.header.columns.iter().filter(|it| *it.attribute == *FAILURE_RATE).count() > 1 =>
            {
                Ok(None)
            }
            (Some(own), Some(headed)) if own != *headed && !(is_time(&own) && is_time(headed)) => {
                let error =
                    cell.error(format!("the unit `{}` contradicts the one in the heading", cell.text));
                Err(error
                    .with_hint("head that column `failure rate` or `frequency`, with no unit")
                    .of_kind("conflicting cells")
                    .into())
            }
            (None, None) => {
                Err(cell.error(format!("`{}` is not a known unit", cell.text)).with_hint(KNOWN_UNITS).into())
            }
            (None, _) if !is_rule(text) && !COUNTED.contains(&squashed(text).as_str()) => {
                let warning =
                    cell.warning(format!("`{}` is not a known unit, so the heading's holds", cell.text));
                self.diagnostics.push(warning.with_hint(KNOWN_UNITS).of_kind("unknown unit"));
                Ok(None)
            }
            (own, _) => Ok(own),
        }
    }

    /// `1,234` and `1.234` go by the table's other numbers. Failing those, only a point has a usual meaning.
    fn number(&mut self, typed: &Typed, cell: &Cell) -> Result<Option<Rational>> {
        let (point, comma) = match (typed.value('.'), typed.value(',')) {
            (Some(point), Some(comma)) if point != comma && cell.content == Content::Text => (point, comma),
            (point, comma) => return Ok(point.or(comma)),
        };
        let both = format!("`{}` could be {} or {}", cell.text, exact_text(&point), exact_text(&comma));
        let has_point = point < comma;
        let fix = "write it without a thousands separator, or with a fourth decimal: 1234 or 1.2340";
        let warning = |cause: String| -> Diagnostic {
            cell.warning(cause).with_hint(fix).of_kind("number read two ways")
        };
        match (self.marks.as_slice(), self.sheet.separator) {
            ([('.', _)], _) | ([], Some(b',')) if has_point => Ok(Some(point)),
            ([(',', _)], _) if !has_point => Ok(Some(comma)),
            (&[(mark, witness)], _) => {
                let value = if mark == '.' { point } else { comma };
                let (read, because) = (exact_text(&value), &witness.text);
                self.diagnostics.push(warning(format!(
                    "{both}; it is read as {read}, going by `{because}` in row {}",
                    witness.row
                )));
                Ok(Some(value))
            }
            ([], separator) if has_point && separator != Some(b';') => {
                self.diagnostics.push(warning(format!("{both}; it is read as the first")));
                Ok(Some(point))
            }
            _ => Err(cell.error(both).with_hint(fix).of_kind("number read two ways").into()),
        }
    }
}

/// Whether two numbers differ by at most one part in `parts`, or two other values not at all.
fn agree(a: &Value, b: &Value, parts: u64) -> bool {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) => (a.clone() - b).abs() * parts <= *a,
        _ => a == b,
    }
}

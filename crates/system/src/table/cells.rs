//! From one cell to a value, with its unit and its decimal mark.

use depm_num::{Duration, exact_text};
use depm_source::{Diagnostic, Diagnostics, Result};
use rug::Rational;

use super::header::{Column, Header};
use super::heading::RATE_HEADINGS;
use super::number::{Typed, without_mtbf};
use super::role::{RATE, Role};
use super::sheet::{Cell, Content, Format, Row, Sheet};
use super::unit::{KNOWN_UNITS, Unit, known_units, squashed};
use crate::attributes::{FAILURE_RATE, FREQUENCY};
use crate::names::folded;
use crate::schema::Spec;
use crate::value::{Value, ValueKind};

/// What a bill of materials has in its column of units.
const COUNTED: [&str; 8] = ["pc", "pcs", "piece", "pieces", "ea", "each", "stk", "stück"];

pub(super) struct Reader<'a> {
    header: &'a Header,
    separator: Option<u8>,
    /// The decimal marks that some number in the table cannot do without, each with one such cell.
    marks: Vec<(char, &'a Cell)>,
}

fn unreadable(cell: &Cell, cause: &str, fix: &str) -> Diagnostics {
    cell.error(format!("`{}` {cause}", cell.text)).with_hint(fix).of_kind("unreadable value").into()
}

fn not_a_number(cell: &Cell) -> Diagnostics {
    unreadable(cell, "is not a number", "write it like 12, 0.5 or 1.5e-7")
}

pub(super) fn check_usable(cell: &Cell, fix: &str) -> Result<()> {
    let Content::Unusable(what) = cell.content else { return Ok(()) };
    Err(cell.error(format!("the cell holds {what}")).with_hint(fix).of_kind("unreadable value").into())
}

pub(super) const RETYPE: &str = "type the value into a cell of the format General";

impl<'a> Reader<'a> {
    pub(super) fn new(sheet: &'a Sheet, header: &'a Header) -> Self {
        let is_numeric = |column: &&Column| match column.meaning.role {
            Role::Value(attribute) => attribute.kind != ValueKind::Name,
            role => role == Role::Ratio,
        };
        let numeric = || header.columns.iter().filter(is_numeric);
        let mut marks: Vec<(char, &Cell)> = Vec::new();
        let cells = sheet.rows[header.data.clone()]
            .iter()
            .flat_map(|row| numeric().filter_map(|it| row.cell(it.index())));
        for cell in cells
            .filter(|cell| cell.content == Content::Text && !cell.text.bytes().all(|it| it.is_ascii_digit()))
        {
            let mark = Typed::split(without_mtbf(&cell.text).0).and_then(|typed| typed.evident_mark());
            let is_new = |mark: &char| marks.iter().all(|(known, _)| known != mark);
            marks.extend(mark.filter(is_new).map(|mark| (mark, cell)));
        }
        Self { header, separator: sheet.separator, marks }
    }

    /// The value of an attribute that is a number. None for a cell that says that it has none.
    pub(super) fn value(
        &self,
        cell: &Cell,
        column: &Column,
        attribute: &Spec,
        row: &Row,
        doubts: &mut Diagnostics,
    ) -> Result<Option<Value>> {
        check_usable(cell, RETYPE)?;
        if cell.is_blank() {
            if attribute.kind == ValueKind::Rate {
                doubts.push(
                    cell.warning(format!("`{}` is read as a blank cell", cell.text)).of_kind("no value"),
                );
            }
            return Ok(None);
        }
        let is_analog = *attribute == *FREQUENCY && folded(&cell.text).starts_with("analog");
        let number =
            if is_analog { Rational::new() } else { self.measure(cell, column, attribute, row, doubts)? };
        let out_of_range = |cause| cell.error(cause).with_hint(attribute.fix).of_kind("value out of range");
        Ok(Some(attribute.number(number).map_err(out_of_range)?))
    }

    /// A number of pieces: `4`, `4 pcs`, `4x`.
    pub(super) fn count(&self, cell: &Cell, doubts: &mut Diagnostics) -> Result<usize> {
        check_usable(cell, RETYPE)?;
        let no_count = || unreadable(cell, "is not a number of parts", "write a whole number");
        let typed = Typed::split(cell.text.trim_start_matches(['x', 'X', '×', ' '])).ok_or_else(no_count)?;
        let word = squashed(&typed.rest);
        let is_counted =
            COUNTED.contains(&word.as_str()) || ["", "x", "off", "unit", "units"].contains(&word.as_str());
        let number =
            self.number(&typed, cell, doubts)?.filter(|it| is_counted && it.is_integer() && *it >= 0);
        Ok(number.ok_or_else(no_count)?.numer().to_usize().unwrap_or(usize::MAX))
    }

    /// A mode's share as it is written, and whether the cell settles that this is a fraction of one.
    pub(super) fn ratio(&self, cell: &Cell, doubts: &mut Diagnostics) -> Result<(Rational, bool)> {
        check_usable(cell, RETYPE)?;
        let no_ratio = || unreadable(cell, "is not the ratio of a mode", "write it like 0.7 or 70%");
        let typed = Typed::split(&cell.text).ok_or_else(no_ratio)?;
        let number = self.number(&typed, cell, doubts)?.filter(|it| *it >= 0).ok_or_else(no_ratio)?;
        match (typed.rest.as_str(), &cell.content) {
            ("", Content::Number(Format::Text(shown))) if &**shown == "%" => Ok((number / 100, true)),
            ("", content) => {
                Ok((number, matches!(content, Content::Number(Format::Percent | Format::Fraction))))
            }
            ("%", _) => Ok((number / 100, true)),
            _ => Err(no_ratio()),
        }
    }

    /// The cell's number in the unit of its attribute's kind, or in seconds.
    fn measure(
        &self,
        cell: &Cell,
        column: &Column,
        attribute: &Spec,
        row: &Row,
        doubts: &mut Diagnostics,
    ) -> Result<Rational> {
        let kind = attribute.kind;
        let (text, says_mtbf) =
            if kind == ValueKind::Duration { (cell.text.as_str(), false) } else { without_mtbf(&cell.text) };
        let typed = Typed::split(text).ok_or_else(|| not_a_number(cell))?;
        let mut number = self.number(&typed, cell, doubts)?.ok_or_else(|| not_a_number(cell))?;
        if *attribute == *FAILURE_RATE && cell.content != Content::Text && number == 0 {
            let warning = cell.warning(format!("`{}` is read as a part that never fails", cell.text));
            let fix = "if the cell has a formula, let a spreadsheet calculate and save it";
            doubts.push(warning.with_hint(fix).of_kind("doubtful number"));
        }
        let headed = &column.meaning.unit;
        let mut unit =
            match typed.rest.as_str() {
                "" if says_mtbf => {
                    headed.clone().filter(|it| matches!(it, Unit::Time(_))).or(Some(Unit::Time(1.into())))
                }
                "" => self.unit_beside(column, attribute, row, doubts)?,
                rest => Some(Unit::parse_for(kind, &squashed(rest), text).ok_or_else(|| {
                    unreadable(cell, "is not a number with a known unit", known_units(kind))
                })?),
            };
        match &cell.content {
            // A workbook keeps 5 % as 0.05.
            Content::Number(Format::Percent)
                if kind == ValueKind::Share || column.heading.text.contains('%') =>
            {
                number *= 100;
                unit = unit.or((kind == ValueKind::Share).then_some(Unit::Percent));
            }
            Content::Number(Format::Text(shown)) => {
                unit = shown_unit(shown, unit, cell, column, kind, doubts)
            }
            _ => {}
        }
        match (kind, unit.or_else(|| headed.clone())) {
            (ValueKind::Rate | ValueKind::Duration, None) => {
                let fix = if *attribute == *FAILURE_RATE { RATE_HEADINGS } else { known_units(kind) };
                Err(unreadable(
                    cell,
                    &format!("has no unit, and neither has its heading `{}`", column.heading.text),
                    fix,
                ))
            }
            (ValueKind::Rate, Some(unit)) => {
                unit.fit(number).map_err(|cause| unreadable(cell, cause, KNOWN_UNITS))
            }
            (_, None) => Ok(number),
            (ValueKind::Frequency, Some(Unit::Hertz(hertz))) => Ok(number * hertz),
            (ValueKind::Duration, Some(Unit::Time(hours))) => {
                Ok(Duration::from_hours(number * hours).seconds().clone())
            }
            (ValueKind::Share, Some(Unit::Percent)) => Ok(number / 100),
            _ => Err(unreadable(
                cell,
                &format!("has the wrong unit for {}", attribute.column),
                known_units(kind),
            )),
        }
    }

    /// The unit from the column of units. That column may hold something else if the heading has one.
    fn unit_beside(
        &self,
        column: &Column,
        attribute: &Spec,
        row: &Row,
        doubts: &mut Diagnostics,
    ) -> Result<Option<Unit>> {
        let Some(cell) = self.header.column(Role::Units).and_then(|units| row.cell(units.index())) else {
            return Ok(None);
        };
        let text = without_mtbf(&cell.text).0;
        let own = Unit::parse_for(attribute.kind, &squashed(text), text);
        let has_rates = self.header.column(RATE).is_some();
        let is_meant = match own {
            Some(Unit::Hertz(_)) => *attribute == *FREQUENCY,
            // Beside rates, a unit of time is that of an MTBF.
            Some(Unit::Time(_)) if !has_rates => attribute.kind == ValueKind::Duration,
            _ => *attribute == *FAILURE_RATE,
        };
        if !is_meant {
            return Ok(None);
        }
        let is_time = |unit: &Unit| matches!(unit, Unit::Time(_));
        match (own, &column.meaning.unit) {
            (Some(own), Some(headed))
                if is_time(&own) != is_time(headed) && self.header.rates().count() > 1 =>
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
            (None, _)
                if !text.is_empty() && !cell.is_rule() && !COUNTED.contains(&squashed(text).as_str()) =>
            {
                let warning =
                    cell.warning(format!("`{}` is not a known unit, so the heading's holds", cell.text));
                doubts.push(warning.with_hint(KNOWN_UNITS).of_kind("unknown unit"));
                Ok(None)
            }
            (own, _) => Ok(own),
        }
    }

    /// `1,234` and `1.234` go by the table's other numbers. Failing those, only a point has a usual meaning.
    fn number(&self, typed: &Typed, cell: &Cell, doubts: &mut Diagnostics) -> Result<Option<Rational>> {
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
        match (self.marks.as_slice(), self.separator) {
            ([('.', _)], _) | ([], Some(b',')) if has_point => Ok(Some(point)),
            ([(',', _)], _) if !has_point => Ok(Some(comma)),
            (&[(mark, witness)], _) => {
                let value = if mark == '.' { point } else { comma };
                let (read, because) = (exact_text(&value), &witness.text);
                doubts.push(warning(format!(
                    "{both}; it is read as {read}, going by `{because}` in row {}",
                    witness.row
                )));
                Ok(Some(value))
            }
            ([], separator) if has_point && separator != Some(b';') => {
                doubts.push(warning(format!("{both}; it is read as the first")));
                Ok(Some(point))
            }
            _ => Err(cell.error(both).with_hint(fix).of_kind("number read two ways").into()),
        }
    }
}

/// The unit of a number whose format shows a text. It holds where neither the row nor the heading states one.
fn shown_unit(
    shown: &str,
    beside: Option<Unit>,
    cell: &Cell,
    column: &Column,
    kind: ValueKind,
    doubts: &mut Diagnostics,
) -> Option<Unit> {
    let own = Unit::parse_for(kind, &squashed(without_mtbf(shown).0), shown);
    let headed = column.meaning.unit.as_ref();
    if own.is_some() && own.as_ref() == beside.as_ref().or(headed) {
        return beside;
    }
    // A bare `MTBF` is in hours only for want of a unit.
    let heading = squashed(&column.heading.text);
    let is_open =
        headed.is_none() || ["mtbf", "mttf", "failure", "failures"].iter().any(|it| heading.ends_with(it));
    let is_used = own.is_some() && beside.is_none() && is_open;
    let (cause, fix) = if is_used {
        ("is read in the unit", "write that unit into the heading too")
    } else {
        ("is read without the text", "make sure that the heading has the right unit")
    };
    let warning =
        cell.warning(format!("`{}` {cause} `{shown}`, which only its number format shows", cell.text));
    doubts.push(warning.with_hint(fix).of_kind("unit in a number format"));
    if is_used { own } else { beside }
}

//! Finding the header, and what its headings mean.

use depm_source::{Diagnostic, Diagnostics, Result};

use super::sheet::{Cell, Row, Sheet};
use super::unit::{Unit, known_units, squashed};
use crate::attributes::{self, FAILURE_RATE, FREQUENCY};
use crate::names::folded;
use crate::schema::Spec;
use crate::value::ValueKind;

/// How many rows that are not blank may stand above the header, and how many columns it may have.
pub(super) const SEARCHED_ROWS: usize = 200;
const SEARCHED_COLUMNS: usize = 1000;
const LONGEST_HEADING: usize = 200;

/// Of several of these columns, the earliest in this list names the part.
const PART: [&str; 20] = [
    "part",
    "path",
    "partpath",
    "instancepath",
    "instance",
    "parts",
    "partname",
    "component",
    "componentname",
    "name",
    "block",
    "blockname",
    "item",
    "itemname",
    "element",
    "equipment",
    "bauteil",
    "komponente",
    "composant",
    "componente",
];
const QUALIFIERS: [&str; 5] = ["predicted", "estimated", "calculated", "assumed", "specified"];
const UNITS: [&str; 9] =
    ["unit", "units", "rateunit", "failurerateunit", "mtbfunit", "mttfunit", "uom", "einheit", "unité"];
const MEAN_TIME: [&str; 4] = ["mtbf", "mttf", "meantimebetweenfailures", "meantimetofailure"];

pub(super) struct Column {
    pub index: usize,
    pub attribute: &'static Spec,
    pub unit: Option<Unit>,
}

pub(super) struct Header {
    /// Indices into the sheet's rows.
    pub row: usize,
    pub first_data_row: usize,
    pub part: usize,
    /// A column that gives the unit of each row's rate.
    pub units: Option<usize>,
    pub columns: Vec<Column>,
}

/// The attributes that go by their headings alone. The failure rate is also known by its units, and as a mean time.
fn besides_the_rate() -> impl Iterator<Item = &'static Spec> {
    attributes::in_parts_table().filter(|&attribute| *attribute != *FAILURE_RATE)
}

/// The attribute of a heading and its unit, if all of the heading is understood.
fn meaning(heading: &str) -> Option<(&'static Spec, Option<Unit>)> {
    let text = squashed(heading);
    let text = QUALIFIERS.iter().find_map(|word| text.strip_prefix(word)).unwrap_or(&text);
    let unit_after = |kind, stems: &[&str]| {
        stems.iter().find_map(|stem| match text.strip_prefix(stem)? {
            "" => Some(None),
            // `MTTFd` counts dangerous failures, not days, and `MTBFs` is a plural.
            "d" | "s" | "a" if folded(heading).contains(text) => None,
            unit => Unit::parse_for(kind, unit, heading).map(Some),
        })
    };
    let after = |stems: &[&str]| unit_after(ValueKind::Rate, stems);
    let rate = &FAILURE_RATE.spec;
    // The unit may also be said twice: `FIT (1e-9/h)`.
    let fit = after(&["fitrate", "fitvalue", "fit", "failureratefit"])
        .filter(|unit| unit.as_ref().is_none_or(|it| *it == Unit::Rate(1.into())));
    if fit.is_some() {
        return Some((rate, Some(Unit::Rate(1.into()))));
    }
    if let Some(unit @ (None | Some(Unit::Time(_)))) = after(&MEAN_TIME) {
        return Some((rate, unit.or(Some(Unit::Time(1.into())))));
    }
    match after(rate.headings).or_else(|| after(&["rate", "fr", "f", ""])) {
        Some(unit @ Some(Unit::Rate(_))) => return Some((rate, unit)),
        Some(unit @ Some(Unit::Hertz(_))) if after(rate.headings).is_none() => {
            return Some((&FREQUENCY, unit));
        }
        Some(None) if text.chars().count() > 2 || text == "λ" => return Some((rate, None)),
        _ => {}
    }
    besides_the_rate().find_map(|attribute| {
        match (attribute.kind, unit_after(attribute.kind, attribute.headings)?) {
            (_, unit @ None)
            | (ValueKind::Rate, unit @ Some(Unit::Rate(_)))
            | (ValueKind::Frequency, unit @ Some(Unit::Hertz(_)))
            | (ValueKind::Duration, unit @ Some(Unit::Time(_)))
            | (ValueKind::Share, unit @ Some(Unit::Percent)) => Some((attribute, unit)),
            _ => None,
        }
    })
}

fn part_rank(cell: &Cell) -> Option<usize> {
    let text = squashed(cell.text.trim_start_matches('#'));
    PART.iter().position(|known| *known == text)
}

fn headings(row: &Row) -> impl Iterator<Item = &Cell> {
    row.cells.iter().take(SEARCHED_COLUMNS).filter(|cell| cell.text.len() <= LONGEST_HEADING)
}

impl Header {
    /// The first row with a column of parts and a column of values.
    pub(super) fn find(sheet: &Sheet) -> Option<Self> {
        (0..sheet.rows.len().min(SEARCHED_ROWS)).find_map(|row| Self::at(sheet, row))
    }

    fn at(sheet: &Sheet, index: usize) -> Option<Self> {
        let row = &sheet.rows[index];
        let (_, part) = headings(row).filter_map(|cell| Some((part_rank(cell)?, cell.column))).min()?;
        // Units may stand in a row of their own.
        let is_unit = |cell: &Cell| Unit::parse(&squashed(&cell.text), &cell.text).is_some();
        let names_no_part = |next: &Row| {
            next.cell(part).is_none_or(|it| part_rank(it).is_some() || squashed(&it.text).is_empty())
        };
        let units =
            sheet.rows.get(index + 1).filter(|next| names_no_part(next) && headings(next).any(is_unit));
        let column = |cell: &Cell| {
            let plain = meaning(&cell.text);
            let kind = plain.as_ref().map_or(ValueKind::Rate, |(attribute, _)| attribute.kind);
            let unit = units.and_then(|units| units.cell(cell.column)).filter(|it| {
                it.text != cell.text && Unit::parse_for(kind, &squashed(&it.text), &it.text).is_some()
            });
            let joined = unit.and_then(|unit| meaning(&format!("{} {}", cell.text, unit.text)));
            let (attribute, unit) = joined.or(plain)?;
            Some(Column { index: cell.column, attribute, unit })
        };
        let columns: Vec<Column> = headings(row).filter_map(column).collect();
        let is_units = |cell: &&Cell| UNITS.contains(&squashed(&cell.text).as_str());
        (!columns.is_empty()).then(|| Self {
            row: index,
            first_data_row: index + 1 + usize::from(units.is_some()),
            part,
            units: headings(row).find(is_units).map(|cell| cell.column),
            columns,
        })
    }

    /// Reports the columns that are not read. One that seems to hold the only rates is an error.
    pub(super) fn checked(self, sheet: &Sheet, diagnostics: &mut Diagnostics) -> Result<Self> {
        let row = &sheet.rows[self.row];
        for units in &sheet.rows[self.row + 1..self.first_data_row] {
            self.check_units(row, units)?;
        }
        let has = |attribute: &Spec| self.columns.iter().any(|column| column.attribute == attribute);
        let is_read = |cell: &&Cell| {
            let index = cell.column;
            index == self.part || Some(index) == self.units || self.columns.iter().any(|it| it.index == index)
        };
        let mut unread = Vec::new();
        for cell in row.cells.iter().filter(|cell| !is_read(cell)) {
            let text = squashed(&cell.text);
            if text == "block" || text.starts_with("originof") {
                continue;
            }
            if part_rank(cell).is_some() && part_rank(cell) == row.cell(self.part).and_then(part_rank) {
                return Err(cell
                    .error(format!("a second column `{}`", cell.text))
                    .with_hint("rename one of them")
                    .into());
            }
            let resembles = |stems: &[&str]| {
                stems.iter().any(|stem| text.contains(stem)) || depm_source::closest(&text, stems).is_some()
            };
            if !has(&FAILURE_RATE)
                && (resembles(FAILURE_RATE.headings)
                    || resembles(&MEAN_TIME)
                    || resembles(&["failureratefit"]))
            {
                return Err(cell
                    .error(format!("the heading `{}` is not understood", cell.text))
                    .with_hint(RATE_HEADINGS)
                    .into());
            }
            match besides_the_rate().find(|attribute| !has(attribute) && resembles(attribute.headings)) {
                Some(attribute) => diagnostics.push(
                    cell.warning(format!("the column `{}` is not read", cell.text))
                        .with_hint(format!("did you mean `{}`?", attribute.column)),
                ),
                None => unread.push(format!("`{}`", cell.text)),
            }
        }
        if let Some(source) = row.cells[0].span.source().filter(|_| !unread.is_empty()) {
            diagnostics.push(Diagnostic::note(format!(
                "{}: columns not read: {}",
                source.name(),
                unread.join(", ")
            )));
        }
        Ok(self)
    }

    /// What stands under the heading of a rate, frequency or duration must be the unit that the column is read in.
    fn check_units(&self, headings: &Row, units: &Row) -> Result<()> {
        for column in &self.columns {
            let kind @ (ValueKind::Rate | ValueKind::Frequency | ValueKind::Duration) = column.attribute.kind
            else {
                continue;
            };
            let Some((heading, cell)) = headings.cell(column.index).zip(units.cell(column.index)) else {
                continue;
            };
            let text = squashed(&cell.text);
            if !text.is_empty()
                && cell.text != heading.text
                && Unit::parse_for(kind, &text, &cell.text).is_none_or(|it| Some(it) != column.unit)
            {
                let error = cell
                    .error(format!("`{}` is not understood as the unit of `{}`", cell.text, heading.text));
                return Err(error.with_hint(known_units(kind)).into());
            }
        }
        Ok(())
    }
}

pub(super) const RATE_HEADINGS: &str = "head the rates `failure_rate_fit`, `failure rate (1/h)`, `failure rate (per million hours)` or `MTBF (h)`";

pub(super) fn missing(name: &str, sheets: &[Sheet]) -> Diagnostic {
    let rows = || sheets.iter().flat_map(|sheet| sheet.rows.iter().take(SEARCHED_ROWS));
    let with_part = rows().find_map(|row| headings(row).find(|cell| part_rank(cell).is_some()));
    let with_values = rows().find(|row| headings(row).any(|cell| meaning(&cell.text).is_some()));
    match (with_part, with_values) {
        (Some(part), _) => {
            part.error(format!("no heading beside `{}` is understood", part.text)).with_hint(RATE_HEADINGS)
        }
        (None, Some(row)) => row.cells[0]
            .error("the header has no column `part`")
            .with_hint("head the names of the parts `part`"),
        (None, None) => Diagnostic::error(format!("{name} has no header of a parts table")).with_hint(
            "start it with the row `part,failure_rate_fit`; `depm convert --to parts` writes one to fill in",
        ),
    }
}

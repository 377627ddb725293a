//! Finding the header, and what its headings mean.

use depm_source::{Diagnostic, Diagnostics, Result};

use super::sheet::{Cell, Row, Sheet};
use super::unit::{KNOWN_UNITS, Unit, squashed};
use crate::names::folded;

/// How many rows that are not blank may stand above the header, and how many columns it may have.
pub(super) const SEARCHED_ROWS: usize = 200;
const SEARCHED_COLUMNS: usize = 1000;
const LONGEST_HEADING: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Field {
    Rate,
    Frequency,
    Class,
    Group,
    Beta,
    Required,
}

impl Field {
    pub(super) const ALL: [Self; 6] =
        [Self::Rate, Self::Frequency, Self::Class, Self::Group, Self::Beta, Self::Required];

    pub(super) fn heading(self) -> &'static str {
        ["failure_rate_fit", "frequency_hz", "class", "common_cause_group", "beta", "required"][self as usize]
    }
}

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
const RATE: [&str; 12] = [
    "failurerateλ",
    "failureratelambda",
    "failurerates",
    "failurerate",
    "failrate",
    "faultrate",
    "hazardrate",
    "ausfallrate",
    "tauxdedéfaillance",
    "lambda",
    "λ",
    "fitrate",
];
const QUALIFIERS: [&str; 5] = ["predicted", "estimated", "calculated", "assumed", "specified"];
const UNITS: [&str; 9] =
    ["unit", "units", "rateunit", "failurerateunit", "mtbfunit", "mttfunit", "uom", "einheit", "unité"];
const MEAN_TIME: [&str; 4] = ["mtbf", "mttf", "meantimebetweenfailures", "meantimetofailure"];
const OTHERS: [(Field, &[&str]); 5] = [
    (
        Field::Frequency,
        &[
            "updatefrequency",
            "frequency",
            "frequenz",
            "fréquence",
            "freq",
            "updaterate",
            "samplerate",
            "samplingrate",
        ],
    ),
    (Field::Class, &["class", "componentclass", "partclass"]),
    (Field::Group, &["commoncausegroup", "commoncause", "ccfgroup", "ccgroup", "ccg", "ccf"]),
    (Field::Beta, &["betafactor", "βfactor", "ccfbeta", "beta", "β"]),
    (Field::Required, &["required", "requiredchannels", "channelsrequired"]),
];

pub(super) struct Column {
    pub index: usize,
    pub field: Field,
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

/// The field of a heading and its unit, if all of the heading is understood.
fn meaning(heading: &str) -> Option<(Field, Option<Unit>)> {
    let text = squashed(heading);
    let text = QUALIFIERS.iter().find_map(|word| text.strip_prefix(word)).unwrap_or(&text);
    let after = |stems: &[&str]| {
        stems.iter().find_map(|stem| match text.strip_prefix(stem)? {
            "" => Some(None),
            // `MTTFd` counts dangerous failures, not days, and `MTBFs` is a plural.
            "d" | "s" | "a" if folded(heading).contains(text) => None,
            unit => Unit::parse(unit, heading).map(Some),
        })
    };
    // The unit may also be said twice: `FIT (1e-9/h)`.
    let fit = after(&["fitrate", "fitvalue", "fit", "failureratefit"])
        .filter(|unit| unit.as_ref().is_none_or(|it| *it == Unit::Rate(1.into())));
    if fit.is_some() {
        return Some((Field::Rate, Some(Unit::Rate(1.into()))));
    }
    if let Some(unit @ (None | Some(Unit::Time(_)))) = after(&MEAN_TIME) {
        return Some((Field::Rate, unit.or(Some(Unit::Time(1.into())))));
    }
    match after(&RATE).or_else(|| after(&["rate", "fr", "f", ""])) {
        Some(unit @ Some(Unit::Rate(_))) => return Some((Field::Rate, unit)),
        Some(unit @ Some(Unit::Hertz(_))) if after(&RATE).is_none() => return Some((Field::Frequency, unit)),
        Some(None) if text.chars().count() > 2 || text == "λ" => return Some((Field::Rate, None)),
        _ => {}
    }
    OTHERS.iter().find_map(|&(field, stems)| match (field, after(stems)?) {
        (_, unit @ None)
        | (Field::Frequency, unit @ Some(Unit::Hertz(_)))
        | (Field::Beta, unit @ Some(Unit::Percent)) => Some((field, unit)),
        _ => None,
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
            let unit = units
                .and_then(|units| units.cell(cell.column))
                .filter(|it| it.text != cell.text && is_unit(it));
            let joined = unit.and_then(|unit| meaning(&format!("{} {}", cell.text, unit.text)));
            let (field, unit) = joined.or_else(|| meaning(&cell.text))?;
            Some(Column { index: cell.column, field, unit })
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
        let has = |field| self.columns.iter().any(|column| column.field == field);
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
            if !has(Field::Rate)
                && (resembles(&RATE) || resembles(&MEAN_TIME) || resembles(&["failureratefit"]))
            {
                return Err(cell
                    .error(format!("the heading `{}` is not understood", cell.text))
                    .with_hint(RATE_HEADINGS)
                    .into());
            }
            match OTHERS.iter().find(|(field, stems)| !has(*field) && resembles(stems)) {
                Some((field, _)) => diagnostics.push(
                    cell.warning(format!("the column `{}` is not read", cell.text))
                        .with_hint(format!("did you mean `{}`?", field.heading())),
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

    /// What stands under the heading of a rate or a frequency must be the unit that the column is read in.
    fn check_units(&self, headings: &Row, units: &Row) -> Result<()> {
        for column in self.columns.iter().filter(|it| matches!(it.field, Field::Rate | Field::Frequency)) {
            let Some((heading, cell)) = headings.cell(column.index).zip(units.cell(column.index)) else {
                continue;
            };
            let text = squashed(&cell.text);
            if !text.is_empty()
                && cell.text != heading.text
                && Unit::parse(&text, &cell.text).is_none_or(|it| Some(it) != column.unit)
            {
                let error = cell
                    .error(format!("`{}` is not understood as the unit of `{}`", cell.text, heading.text));
                return Err(error.with_hint(KNOWN_UNITS).into());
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

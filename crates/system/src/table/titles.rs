//! The headings that one row gives, or two rows together.

use depm_source::Diagnostics;

use super::heading::{Heading, Known, Meaning};
use super::part_heading::{part_rank, possible_part_rank};
use super::rate_heading;
use super::role::{RATE, Role};
use super::sheet::{Cell, Row};
use super::unit::{Unit, is_among, known_units, squashed};
use crate::value::ValueKind;

const SEARCHED_COLUMNS: usize = 1000;
const NO_UNIT: &str =
    "1 0-1 01 fraction share ratio factor decimal abs absolute none n/a dimensionless unitless";

#[derive(Clone)]
pub(super) struct Title {
    /// With the text of both rows, if it takes two.
    pub cell: Cell,
    pub meaning: Option<Meaning>,
}

pub(super) struct Titles {
    pub all: Vec<Title>,
    /// In rows.
    pub height: usize,
    /// What is wrong with the row of units.
    pub faults: Diagnostics,
}

impl Title {
    pub(super) fn role(&self) -> Option<Role> {
        Some(self.meaning.as_ref()?.role)
    }

    pub(super) fn is_value(&self) -> bool {
        matches!(self.role(), Some(Role::Value(_)))
    }

    pub(super) fn was_read(&self) -> bool {
        self.meaning.as_ref().is_some_and(Meaning::was_read)
    }
}

fn cells(row: &Row) -> &[Cell] {
    &row.cells[..row.cells.len().min(SEARCHED_COLUMNS)]
}

impl Titles {
    pub(super) fn of(row: &Row, named: &[Heading]) -> Self {
        let title = |cell: &Cell| Title { cell: cell.clone(), meaning: Meaning::of(&cell.text, named) };
        Self { all: cells(row).iter().map(title).collect(), height: 1, faults: Diagnostics::new() }
    }

    pub(super) fn has(&self, role: Role) -> bool {
        self.all.iter().any(|title| title.role() == Some(role))
    }

    /// The headings of `row`, with those of `next` if that holds units or the lower halves of headings.
    pub(super) fn with_next(
        row: &Row,
        next: Option<&Row>,
        named: &[Heading],
        names_part: &dyn Fn(&str) -> bool,
    ) -> Self {
        let single = Self::of(row, named);
        let Some(next) = next else { return single };
        let part = cells(row).iter().filter_map(|cell| Some((part_rank(&cell.text)?, cell.column))).min();
        let is_wordy = !next.has_number() && !next.cells.iter().any(|cell| names_part(&cell.text));
        let below_part = part.and_then(|(_, column)| next.cell(column));
        let names_no_part = match part {
            Some(_) => {
                below_part.is_none_or(|it| part_rank(&it.text).is_some() || squashed(&it.text).is_empty())
            }
            None => {
                is_wordy
                    && cells(next).iter().all(|it| it.is_merged || possible_part_rank(&it.text).is_none())
            }
        };
        let is_unit = |cell: &Cell| Unit::parse(&squashed(&cell.text), &cell.text).is_some();
        let has_units = names_no_part && cells(next).iter().any(is_unit);
        let is_rate = |title: &&Title| title.role() == Some(RATE);
        let is_subdivided = |title: &Title| {
            next.cell(title.cell.column)
                .is_some_and(|it| !it.is_blank() && !it.starts_with_value() && !is_unit(it))
        };
        let joined = || Some(Self::joined(row, next, named)).filter(|it| it.has(RATE));
        if has_units {
            let with_units = single.with_units(next, named);
            let is_sound = !with_units.faults.has_errors() && with_units.has(RATE);
            return if is_sound || !is_wordy { with_units } else { joined().unwrap_or(with_units) };
        }
        let is_upper_half = if single.has(RATE) && (part.is_some() || names_no_part) {
            names_no_part
                && single
                    .all
                    .iter()
                    .filter(is_rate)
                    .any(|it| is_subdivided(it) || it.cell.text == next.text_at(it.cell.column))
        } else {
            let lower = Self::of(next, named);
            let has_unit = |title: &Title| title.meaning.as_ref().is_some_and(|it| it.unit.is_some());
            let stands_alone =
                lower.all.iter().filter(is_rate).any(has_unit) || lower.all.iter().any(Title::was_read);
            !stands_alone && !single.all.iter().any(|it| part.is_some() && it.was_read())
        };
        let is_title = row.cells.len() == 1 && row.cells[0].column <= next.cells[0].column;
        if is_wordy && is_upper_half && !is_title { joined().unwrap_or(single) } else { single }
    }

    fn with_units(mut self, units: &Row, named: &[Heading]) -> Self {
        self.height = 2;
        for Title { cell: heading, meaning } in &mut self.all {
            let Some(cell) = units.cell(heading.column).filter(|it| it.text != heading.text) else {
                continue;
            };
            let attribute = meaning.as_ref().and_then(|it| it.role.attribute());
            let (kind, text) = (attribute.map_or(ValueKind::Rate, |it| it.kind), squashed(&cell.text));
            let unit = Unit::parse_for(kind, &text, &cell.text);
            let whole = format!("{} {}", heading.text, cell.text);
            match meaning {
                Some(meaning) if meaning.known == Known::Named => {
                    meaning.unit = meaning.unit.take().or(unit.clone())
                }
                _ if unit.is_some() => *meaning = Meaning::of(&whole, named).or(meaning.take()),
                _ => {}
            }
            let Some(meaning) = meaning.as_ref().filter(|_| !text.is_empty()) else { continue };
            if unit.is_some() && unit == meaning.unit {
                // Messages and percentages go by the whole heading.
                heading.text = if meaning.known == Known::Named && !text.contains('%') {
                    heading.text.clone()
                } else {
                    whole
                };
                continue;
            }
            let cause = format!("`{}` is not understood as the unit of `{}`", cell.text, heading.text);
            match meaning.role.attribute().map(|it| it.kind) {
                Some(ValueKind::Rate | ValueKind::Frequency | ValueKind::Duration) if !meaning.is_loose() => {
                    self.faults.push(cell.error(cause).with_hint(known_units(kind)));
                }
                Some(ValueKind::Share) if !is_among(&text, NO_UNIT) => self.faults.push(
                    cell.warning(format!("{cause}, and is not applied"))
                        .with_hint("write a share as 0.05 or 5%"),
                ),
                _ => {}
            }
        }
        // A word under a loose heading of rates may change what they are.
        for title in self.all.iter_mut().filter(|it| it.role() == Some(RATE) && !it.was_read()) {
            if let Some(cell) =
                units.cell(title.cell.column).filter(|it| !title.cell.text.ends_with(&it.text))
            {
                title.cell.text = format!("{} {}", title.cell.text, cell.text);
                title.meaning = Meaning::of(&title.cell.text, named);
            }
        }
        self
    }

    /// An upper heading also holds for the lower ones to its right that have none of their own.
    fn joined(upper: &Row, lower: &Row, named: &[Heading]) -> Self {
        let mut columns: Vec<usize> = cells(upper).iter().chain(cells(lower)).map(|it| it.column).collect();
        columns.sort_unstable();
        columns.dedup();
        let (mut all, mut spanning) = (Vec::<Title>::new(), None);
        for column in columns {
            let (own, below) = (upper.cell(column), lower.cell(column));
            let is_adjacent = all.last().is_some_and(|last| last.cell.column + 1 == column);
            let above = own.or(spanning.filter(|_| is_adjacent));
            let below = below.filter(|it| above.is_none_or(|above| above.text != it.text));
            spanning = above.filter(|_| below.is_some());
            let title = |cell: &Cell| Title { cell: cell.clone(), meaning: Meaning::of(&cell.text, named) };
            let (Some(above), Some(below)) = (above, below) else {
                all.extend(own.or(below).map(title));
                continue;
            };
            let whole = title(&Cell { text: format!("{} {}", above.text, below.text), ..below.clone() });
            let speaks_of_rates = rate_heading::parse(&whole.cell.text).is_some();
            let is_known = |half: &Title| match &half.meaning {
                Some(meaning) if meaning.known == Known::Named => true,
                _ if speaks_of_rates => false,
                Some(meaning) => {
                    meaning.role.attribute().is_none_or(|it| it.kind == ValueKind::Name)
                        || half.cell.row == below.row
                }
                None => possible_part_rank(&half.cell.text).is_some(),
            };
            let mut halves = [Some(below), own].into_iter().flatten().map(title);
            let is_whole = whole.meaning.as_ref().is_some_and(|it| it.known == Known::Named)
                || (whole.meaning.is_some() && !named.iter().any(|line| line.is(&below.text)));
            all.push(if is_whole { whole } else { halves.find(is_known).unwrap_or(whole) });
        }
        Self { all, height: 2, faults: Diagnostics::new() }
    }
}

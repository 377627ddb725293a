//! The header of one table: which column holds what.

use std::cmp::Reverse;
use std::ops::Range;

use depm_source::{Diagnostic, Diagnostics};

use super::contents::Sample;
use super::heading::{Known, Meaning, is_unsupported};
use super::number::{Typed, without_mtbf};
use super::part_heading::part_rank;
use super::rate_heading;
use super::role::{RATE, Role};
use super::sheet::Cell;
use super::titles::Title;
use super::unit::{Unit, is_among, squashed};
use crate::attributes::{BETA, COMMON_CAUSE_GROUP, GROUP, REQUIRED};

/// The rank of a heading that has its meaning only from the cells below it or the headings beside it.
const GUESSED: usize = usize::MAX;

pub(super) struct Column {
    pub heading: Cell,
    pub meaning: Meaning,
}

pub(super) struct Header {
    /// Indices into the sheet's rows.
    pub rows: Range<usize>,
    pub data: Range<usize>,
    pub part: usize,
    pub columns: Vec<Column>,
    pub unread: Vec<Cell>,
    /// Whether release 0.1 took the row for a header, and whether it would read the same columns.
    pub was_header: bool,
    pub is_as_before: bool,
    /// What has to be said if the table is read.
    pub doubts: Diagnostics,
}

impl Column {
    pub(super) fn index(&self) -> usize {
        self.heading.column
    }
}

fn has_rate_unit(cell: &Cell) -> bool {
    let (text, says_mtbf) = without_mtbf(&cell.text);
    Typed::split(text).is_some_and(|typed| {
        says_mtbf || matches!(Unit::parse(&squashed(&typed.rest), text), Some(Unit::Rate(_)))
    })
}

/// The meaning that a title has among the others, and above these cells.
fn meaning_in_place(title: &Title, titles: &[Title], sample: &Sample<'_>) -> Option<Meaning> {
    let (text, column) = (squashed(&title.cell.text), title.cell.column);
    let has = |role| titles.iter().any(|other| other.role() == Some(role));
    let has_text = |list| titles.iter().any(|other| is_among(&squashed(&other.cell.text), list));
    let is_numeric = || sample.mostly(column, Cell::starts_with_value);
    // The numbers of items rise from row to row.
    let numbers = || sample.cells(column).map(|cell| cell.text.parse::<u32>().ok());
    let rises = || {
        sample.numbers_lines(column) || (numbers().nth(1).is_some() && numbers().is_sorted_by(|a, b| a < b))
    };
    let required = Role::Value(&REQUIRED.spec);
    let Some(meaning) = title.meaning.clone() else {
        let role = match text.as_str() {
            "n" if has(required) || has_text("k m") => Role::Quantity,
            "amount" | "nb" | "nbr" | "nbre" | "nombre"
                if sample.may_count(column) && !sample.numbers_lines(column) =>
            {
                Role::Quantity
            }
            "n" | "number" | "num" if sample.may_count(column) && !rises() => Role::Quantity,
            "#" if sample.model.is_some() && sample.may_count(column) && !rises() => Role::Quantity,
            "k" | "m" if has_text("n") => required,
            "qtyrequired" | "quantityrequired" | "requiredqty" | "requiredquantity" | "qtyreqd"
            | "qtyneeded" => {
                if has(Role::Quantity) {
                    required
                } else {
                    Role::Quantity
                }
            }
            _ if !has(RATE)
                && rate_heading::parse(&title.cell.text).is_none()
                && sample.mostly(column, has_rate_unit) =>
            {
                RATE
            }
            _ => return None,
        };
        return is_numeric().then(|| Meaning::loose(role, GUESSED));
    };
    match meaning.role {
        _ if meaning.known == Known::Named => Some(meaning),
        Role::Units if text == "units" && sample.mostly(column, Cell::is_number) => {
            Some(Meaning::loose(Role::Quantity, GUESSED))
        }
        Role::Mode if meaning.is_loose() && is_numeric() => None,
        Role::Ratio if !has(Role::Mode) || (meaning.is_loose() && !is_numeric()) => None,
        role if role == RATE
            && meaning.is_loose()
            && !is_numeric()
            && sample.cells(column).all(|it| !it.is_unusable()) =>
        {
            None
        }
        // In a criticality analysis after MIL-STD-1629, β is the probability of a mode's effect.
        Role::Value(_)
            if is_among(&text, "β beta")
                && has(Role::Mode)
                && !has(Role::Value(&COMMON_CAUSE_GROUP.spec))
                && (sample.model.is_none()
                    || has_text("α alpha moderatioα failuremoderatioα failuremoderatioalpha cm cr")) =>
        {
            None
        }
        // Beside a Weibull scale, β is the shape.
        Role::Value(attribute)
            if *attribute == *BETA
                && sample.model.is_none()
                && !has(Role::Value(&COMMON_CAUSE_GROUP.spec)) =>
        {
            Some(meaning).filter(|_| !titles.iter().any(|other| is_unsupported(&other.cell.text)))
        }
        _ => Some(meaning),
    }
}

impl Header {
    /// None unless there is a column of parts and a column of values.
    pub(super) fn new(titles: &[Title], rows: Range<usize>, sample: &Sample<'_>) -> Option<Self> {
        let placed = |title: &Title| Title {
            cell: title.cell.clone(),
            meaning: meaning_in_place(title, titles, sample),
        };
        let titles: Vec<Title> = titles.iter().map(placed).collect();
        let gives_values = |title: &Title| match &title.meaning {
            Some(meaning) if meaning.role == Role::Value(&GROUP.spec) => !meaning.is_loose(),
            _ => title.is_value() || (sample.model.is_none() && title.role() == Some(Role::Quantity)),
        };
        titles.iter().find(|title| gives_values(title))?;
        let mut doubts = Diagnostics::new();
        let part = sample.part_column(&titles, &mut doubts)?;
        let headed =
            titles.iter().filter_map(|title| Some((part_rank(&title.cell.text)?, title.cell.column))).min();
        let was_header = headed.is_some() && titles.iter().any(Title::was_read);
        let mut header = Self {
            data: rows.end..rows.end,
            rows,
            part,
            columns: Vec::new(),
            unread: Vec::new(),
            was_header,
            is_as_before: was_header && headed.is_some_and(|(_, column)| column == part),
            doubts,
        };
        for title in titles.iter().filter(|title| title.cell.column != part) {
            // Columns of one value check each other. Of any other kind, the best known is read.
            let gives_way = |meaning: &Meaning| {
                let rivals =
                    titles.iter().filter(|it| it.role() == Some(meaning.role) && it.cell.column != part);
                rivals.filter_map(|it| Some((it.meaning.as_ref()?.known, it.cell.column))).any(
                    |(known, column)| {
                        let checks_others = meaning.role == RATE
                            || (meaning.role.attribute().is_some() && !meaning.is_loose());
                        let is_better =
                            known > meaning.known || (known == meaning.known && column < title.cell.column);
                        is_better && (known == Known::Named || !checks_others)
                    },
                )
            };
            match title.meaning.clone().filter(|meaning| meaning.role != Role::Part && !gives_way(meaning)) {
                Some(meaning) => header.columns.push(Column { heading: title.cell.clone(), meaning }),
                None => header.unread.push(title.cell.clone()),
            }
        }
        let rank = titles
            .iter()
            .find(|title| title.cell.column == part && title.meaning.is_none())
            .and_then(|it| part_rank(&it.cell.text));
        if let Some(twin) = header.unread.iter().find(|cell| rank.is_some() && part_rank(&cell.text) == rank)
        {
            header
                .doubts
                .push(twin.error(format!("a second column `{}`", twin.text)).with_hint("rename one of them"));
        }
        if sample.model.is_none() {
            header.prefer_total_quantity(sample);
        }
        Some(header)
    }

    /// Where no row counts an assembly, only `Total Qty` counts all the parts.
    fn prefer_total_quantity(&mut self, sample: &Sample<'_>) {
        let is_total = |cell: &Cell| {
            squashed(&cell.text).contains("total")
                && Meaning::of(&cell.text, &[]).is_some_and(|it| it.role == Role::Quantity)
        };
        let own =
            self.columns.iter().position(|it| it.meaning.role == Role::Quantity && it.meaning.is_loose());
        let Some((own, total)) = own.zip(self.unread.iter().position(is_total)) else { return };
        let is_flat = sample.rows.iter().all(|row| {
            let count = |column| row.text_at(column).parse::<u32>().ok();
            count(self.columns[own].index()).is_none_or(|each| {
                count(self.unread[total].column) >= Some(each)
                    && self.rates().any(|it| row.cell(it.index()).is_some())
            })
        });
        if is_flat && self.column(Role::Value(&REQUIRED.spec)).is_none() {
            std::mem::swap(&mut self.columns[own].heading, &mut self.unread[total]);
        }
    }

    pub(super) fn column(&self, role: Role) -> Option<&Column> {
        self.columns.iter().find(|column| column.meaning.role == role)
    }

    pub(super) fn values(&self) -> impl Iterator<Item = &Column> {
        self.columns.iter().filter(|column| column.meaning.role.attribute().is_some())
    }

    pub(super) fn rates(&self) -> impl Iterator<Item = &Column> {
        self.columns.iter().filter(|column| column.meaning.role == RATE)
    }

    /// A word on each column that was guessed. A wrong `required` would lower the result, so that is a warning.
    pub(super) fn guesses(&self) -> impl Iterator<Item = Diagnostic> {
        let is_guessed =
            |it: &&Column| it.meaning.known == Known::Loosely(Reverse(GUESSED)) && it.meaning.role != RATE;
        self.columns.iter().filter(is_guessed).map(|Column { heading, meaning }| {
            let cause = format!("`{}` is taken for `{}`", heading.text, meaning.role.name());
            let fix = format!("head it `{}`, or rename it if it is something else", meaning.role.name());
            if meaning.role == Role::Quantity {
                heading.note(cause)
            } else {
                heading.warning(cause).with_hint(fix)
            }
            .of_kind("column found")
        })
    }

    /// Takes columns out of those that are read.
    pub(super) fn take(&mut self, is_taken: impl Fn(&Column) -> bool) -> Vec<Column> {
        self.columns.extract_if(.., |column| is_taken(column)).collect()
    }
}

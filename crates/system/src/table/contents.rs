//! Which column names the parts, going by the cells below the headings too.

use std::cmp::Reverse;

use depm_source::Diagnostics;
use rustc_hash::{FxHashMap, FxHashSet};

use super::keys::{self, Total};
use super::part_heading::{part_rank, possible_part_rank};
use super::role::{RATE, Role, how_to_choose};
use super::sheet::{Cell, Row};
use super::titles::Title;
use super::unit::{Unit, squashed};
use crate::names::folded;
use crate::targets::Targets;

const SAMPLED_ROWS: usize = 100;
const SAMPLED_COLUMNS: usize = 60;

/// The first rows below a header.
pub(super) struct Sample<'a> {
    pub rows: &'a [Row],
    /// None for a table alone.
    pub model: Option<&'a Targets<'a>>,
}

/// What a column of the sample holds.
struct Tally {
    column: usize,
    filled: usize,
    /// The cells that name parts, and how many different ones they are.
    names: usize,
    distinct: usize,
    rank: Option<usize>,
}

/// Whether the text names parts of the model, alone or in a list, or has the form of a pattern.
pub(super) fn names_parts(model: &Targets<'_>, text: &str) -> bool {
    let is_pattern = text.contains('*') || (text.contains('?') && text.contains(char::is_alphabetic));
    model.knows(text) || is_pattern || keys::first_listed(text).any(|name| model.knows(name))
}

impl<'a> Sample<'a> {
    pub(super) fn new(below: &'a [Row], model: Option<&'a Targets<'a>>) -> Self {
        let is_name = |cell: &Cell| model.is_some_and(|model| model.knows(&cell.text));
        let is_header = |row: &Row| {
            !row.has_number()
                && row.cells.len() > 1
                && row.cells.iter().take(SAMPLED_COLUMNS).any(|it| part_rank(&it.text).is_some())
                && !row.cells.iter().take(SAMPLED_COLUMNS).any(is_name)
        };
        let rows = &below[..below.len().min(SAMPLED_ROWS)];
        Self { rows: &rows[..rows.iter().position(is_header).unwrap_or(rows.len())], model }
    }

    pub(super) fn cells(&self, column: usize) -> impl Iterator<Item = &'a Cell> + use<'a> {
        self.rows.iter().filter_map(move |row| row.cell(column)).filter(|cell| !cell.is_blank())
    }

    /// Whether at least half of a column's cells pass the test, and there is one.
    pub(super) fn mostly(&self, column: usize, test: impl Fn(&Cell) -> bool) -> bool {
        let passed = self.cells(column).filter(|cell| test(cell)).count();
        passed > 0 && 2 * passed >= self.cells(column).count()
    }

    /// Whether a column counts the rows, perhaps anew in each section.
    pub(super) fn numbers_lines(&self, column: usize) -> bool {
        let numbers: Option<Vec<u64>> = self.cells(column).map(|cell| cell.text.parse().ok()).collect();
        numbers.is_some_and(|numbers| {
            let steps = || numbers.iter().zip(&numbers[1..]);
            numbers.starts_with(&[1, 2])
                && steps().all(|(above, next)| *next == 1 || next.checked_sub(*above) == Some(1))
        })
    }

    /// Whether a column has only whole numbers, and mostly such as a count of parts is.
    pub(super) fn may_count(&self, column: usize) -> bool {
        self.cells(column).all(|cell| cell.text.parse::<u32>().is_ok())
            && self.mostly(column, |cell| cell.text.len() < 4)
    }

    fn is_name(&self, cell: &Cell) -> bool {
        match self.model {
            Some(model) => names_parts(model, &cell.text),
            None => {
                !cell.is_number()
                    && Unit::parse(&squashed(&cell.text), &cell.text).is_none_or(|_| cell.text.len() == 1)
            }
        }
    }

    pub(super) fn names_parts(&self, column: usize) -> bool {
        self.mostly(column, |cell| self.is_name(cell))
    }

    fn tally(&self, column: usize, titles: &[Title]) -> Tally {
        let values: Vec<usize> =
            titles.iter().filter(|it| it.is_value()).map(|it| it.cell.column).take(SAMPLED_COLUMNS).collect();
        let is_valued = |row: &Row| values.iter().any(|&column| row.cell(column).is_some());
        let has_any = self.rows.iter().any(is_valued);
        let has_value =
            |row: &&Row| !row.is_comment() && if has_any { is_valued(row) } else { row.cells.len() > 1 };
        let cells = || {
            let full = self.rows.iter().filter(has_value).filter_map(|row| row.cell(column));
            full.filter(|cell| !cell.is_blank() && keys::total(&cell.text) < Total::Likely)
        };
        let names: Vec<&str> =
            cells().filter(|cell| self.is_name(cell)).map(|cell| cell.text.as_str()).collect();
        let title = titles.iter().find(|title| title.cell.column == column);
        Tally {
            column,
            filled: cells().count(),
            names: names.len(),
            distinct: names.iter().collect::<FxHashSet<_>>().len(),
            rank: title.and_then(|title| possible_part_rank(&title.cell.text)),
        }
    }

    /// Whether the column has one name with two rates.
    fn conflicts(&self, column: usize, titles: &[Title]) -> bool {
        let Some(rates) = titles.iter().find(|title| title.role() == Some(RATE)) else { return false };
        let mut seen = FxHashMap::default();
        let mut pairs = self.rows.iter().filter_map(|row| row.cell(column).zip(row.cell(rates.cell.column)));
        pairs.any(|(key, rate)| {
            rate.starts_with_value() && !seen.entry(&key.text).or_insert(rate).has_value_of(rate)
        })
    }

    /// The column of parts among `titles`. One to their left that has no heading counts too.
    pub(super) fn part_column(&self, titles: &[Title], doubts: &mut Diagnostics) -> Option<usize> {
        if let Some(named) = titles.iter().find(|title| title.role() == Some(Role::Part)) {
            return Some(named.cell.column);
        }
        let headed = titles.iter().filter_map(|title| Some((part_rank(&title.cell.text)?, title)));
        let headed = headed.min_by_key(|(rank, _)| *rank).map(|(_, title)| title);
        let own = headed.map(|title| self.tally(title.cell.column, titles));
        if let Some(own) = &own
            && own.names == own.filled
            && (own.distinct == own.names || (self.model.is_some() && !self.conflicts(own.column, titles)))
            && (own.filled > 0 || self.model.is_some() && self.rows.len() < 2)
        {
            return Some(own.column);
        }
        let is_free =
            |title: &&Title| matches!(title.role(), None | Some(Role::Units)) && !title.cell.is_number();
        let columns = titles.iter().filter(is_free).map(|title| title.cell.column).take(SAMPLED_COLUMNS);
        let columns = columns.chain(titles.first()?.cell.column.checked_sub(1));
        let mut tallies: Vec<Tally> =
            columns.map(|column| self.tally(column, titles)).filter(|it| it.names > 0).collect();
        // With no model to go by, any text could be a name, so the heading has the first word.
        let is_alone = self.model.is_none();
        tallies.sort_by_key(|it| {
            let is_unlikely = is_alone && it.rank.is_none();
            let distinct = if is_unlikely { 0 } else { it.distinct };
            (is_unlikely, Reverse(distinct), Reverse(it.names), it.rank.unwrap_or(usize::MAX), it.column)
        });
        let Some(best) = tallies.first() else { return own.map(|own| own.column) };
        if let Some(own) = own {
            let is_exact = headed.is_some_and(|title| title.cell.text == Role::Part.name());
            let is_finer = own.names == own.filled
                && best.names == best.filled
                && best.names >= own.names
                && best.distinct > own.distinct;
            let is_poor =
                own.names == 0 || (!is_exact && 2 * own.names <= own.filled && best.names > own.names);
            if best.column == own.column || !(is_poor || (is_finer && !is_exact)) {
                return Some(own.column);
            }
        }
        let Some(title) = titles.iter().find(|title| title.cell.column == best.column) else {
            return Some(best.column);
        };
        let heading = &title.cell.text;
        let differs = |other: &&Tally| {
            let scopes = |row: &Row, column| Some(self.model?.named(&row.cell(column)?.text)?.scopes);
            (other.distinct, other.names, other.rank) == (best.distinct, best.names, best.rank)
                && self.rows.iter().any(|row| scopes(row, best.column) != scopes(row, other.column))
        };
        let rival = tallies[1..]
            .iter()
            .find(differs)
            .and_then(|it| titles.iter().find(|title| title.cell.column == it.column));
        match rival {
            Some(Title { cell, .. }) => doubts.push(
                title
                    .cell
                    .warning(format!("`{heading}` is read as the parts, but `{}` names parts too", cell.text))
                    .with_hint(how_to_choose(Role::Part, &cell.text)),
            ),
            None => doubts.push(
                title
                    .cell
                    .note(format!("`{heading}` is read as the names of the parts"))
                    .of_kind("column found"),
            ),
        }
        Some(best.column)
    }

    pub(super) fn repeats(&self, column: usize) -> bool {
        let mut seen = FxHashSet::default();
        self.cells(column).any(|cell| !seen.insert(&cell.text))
    }

    /// Whether two columns of names speak of different parts in some row.
    pub(super) fn disagree(&self, left: usize, right: usize) -> bool {
        let differ = |a: &Cell, b: &Cell| match self.model {
            Some(model) => model.are_apart(&a.text, &b.text),
            None => folded(&a.text) != folded(&b.text),
        };
        self.rows.iter().any(|row| match (row.cell(left), row.cell(right)) {
            (Some(a), Some(b)) => differ(a, b),
            (None, Some(b)) => self.model.is_some() && self.is_name(b),
            _ => false,
        })
    }
}

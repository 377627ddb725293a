//! Finding the tables on a sheet: under a title, below each other and side by side.

use depm_source::{Diagnostic, Diagnostics, Result};

use super::contents::{Sample, names_parts};
use super::header::Header;
use super::heading::{Heading, Meaning};
use super::part_heading::{part_rank, possible_part_rank};
use super::role::{RATE, Role};
use super::sheet::{Cell, Row, Sheet};
use super::titles::{Title, Titles};
use super::unit::{is_among, squashed};
use crate::attributes::GROUP;
use crate::limits::TABLE_HEADERS;
use crate::targets::Targets;

/// How many rows that are not blank may stand above the first header.
pub(super) const SEARCHED_ROWS: usize = 200;
/// Past so many headings, a row is not searched for further tables.
const WIDEST_SPLIT: usize = 200;
/// With one of these in its heading, a column names other parts that have to do with the row's own.
const RELATIONS: &str = "to from for by of in on with feeds powers drives supplies next parent input output source \
    backup spare partner upstream downstream";

struct Finder<'a> {
    sheet: &'a Sheet,
    model: Option<&'a Targets<'a>>,
    named: &'a [Heading],
}

/// From top to bottom, and from left to right.
pub(super) fn tables(sheet: &Sheet, model: Option<&Targets<'_>>, named: &[Heading]) -> Result<Vec<Header>> {
    let finder = Finder { sheet, model, named };
    let (mut done, mut current) = (Vec::new(), Vec::<Header>::new());
    let (mut index, mut trials, mut has_plain) = (0, 0, false);
    while let Some(row) = sheet.rows.get(index).filter(|_| index < SEARCHED_ROWS || !current.is_empty()) {
        let mut found = Vec::new();
        let is_first_plain = !has_plain && index < SEARCHED_ROWS && is_plain_header(row);
        if current.is_empty() || is_first_plain || finder.may_start_another(index, &current) {
            trials += 1;
            TABLE_HEADERS.check(trials, || row.cells[0].span.clone())?;
            found = finder.headers_at(index, !current.is_empty());
        }
        let Some(first) = found.first() else {
            index += 1;
            current.iter_mut().for_each(|header| header.data.end = index);
            continue;
        };
        index = first.data.start;
        has_plain |= found.iter().any(|header| header.was_header);
        let above = std::mem::replace(&mut current, found);
        done.extend(above.into_iter().filter(|header| !finder.is_title_block(header)));
    }
    done.extend(current);
    Ok(done)
}

/// Such a row is a header even if it has numbers in it.
fn is_plain_header(row: &Row) -> bool {
    row.cells.iter().any(|cell| part_rank(&cell.text).is_some())
        && Titles::of(row, &[]).all.iter().any(Title::was_read)
}

/// How well a sheet's first rows make a header, for telling the separator of a text.
pub(super) fn merit(sheet: &Sheet, named: &[Heading]) -> (usize, usize) {
    let mut best = 0;
    for row in sheet.rows.iter().filter(|row| row.cells.len() > 1) {
        let has_part = row.cells.iter().any(|cell| part_rank(&cell.text).is_some());
        if !has_part && row.has_number() {
            continue;
        }
        let titles = Titles::of(row, named).all;
        match titles.iter().filter(|title| title.was_read()).count() {
            read if read > 0 && has_part => return (read, 0),
            _ => best = best.max(titles.iter().filter(|title| title.meaning.is_some()).count()),
        }
    }
    (0, best)
}

/// Whether a row only says again what stands in the header, as at the top of each printed page.
pub(super) fn repeats_header(row: &Row, header: &Header, sheet: &Sheet) -> bool {
    let repeats = |above: &Row| row.cells.iter().all(|cell| above.text_at(cell.column) == cell.text);
    let is_lower_row = header.rows.len() > 1 && row.cell(header.part).is_none();
    (row.cells.len() > 1 || is_lower_row) && sheet.rows[header.rows.clone()].iter().any(repeats)
}

impl Finder<'_> {
    fn is_name(&self, text: &str) -> bool {
        self.model.is_some_and(|model| names_parts(model, text))
    }

    fn may_start_another(&self, index: usize, current: &[Header]) -> bool {
        let row = &self.sheet.rows[index];
        let has_other_units = |header: &Header| {
            let next = self.sheet.rows.get(index + 1).filter(|next| next.cell(header.part).is_none());
            next.is_some_and(|next| !next.has_number() && !repeats_header(next, header, self.sheet))
        };
        let is_data = |header: &Header| {
            header.values().filter_map(|column| row.cell(column.index())).any(Cell::starts_with_value)
                || row.cell(header.part).is_some_and(|key| self.is_name(&key.text))
                || (repeats_header(row, header, self.sheet)
                    && !(header.rows.len() > 1 && has_other_units(header)))
        };
        let heads_values =
            |cell: &Cell| Meaning::of(&cell.text, self.named).is_some_and(|it| it.role.attribute().is_some());
        !row.has_number()
            && row.cells.len() > 1
            && !row.is_comment()
            && !current.iter().any(is_data)
            && row.cells.iter().any(heads_values)
    }

    /// `Name | Drone | MTBF | 5000` above the table is no table.
    fn is_title_block(&self, header: &Header) -> bool {
        let rows = &self.sheet.rows;
        let is_data = |row: &Row| match self.model {
            Some(_) => row.cell(header.part).is_some_and(|key| self.is_name(&key.text)),
            None => header.columns.iter().filter_map(|it| row.cell(it.index())).any(Cell::starts_with_value),
        };
        let has_rates =
            |row: &Row| header.rates().filter_map(|it| row.cell(it.index())).any(Cell::starts_with_value);
        let data = &rows[header.data.clone()];
        !data.iter().any(is_data)
            && (rows[header.rows.start].has_number() || (!header.was_header && !data.iter().any(has_rates)))
    }

    fn headers_at(&self, index: usize, is_further: bool) -> Vec<Header> {
        let rows = &self.sheet.rows;
        let titles =
            Titles::with_next(&rows[index], rows.get(index + 1), self.named, &|text| self.is_name(text));
        if titles.all.iter().all(|title| title.meaning.is_none() && part_rank(&title.cell.text).is_none()) {
            return Vec::new();
        }
        let own = index..index + titles.height;
        let sample = Sample::new(&rows[own.end..], self.model);
        let (mut headers, mut beside, mut doubts) = (Vec::new(), Vec::new(), titles.faults);
        let pieces = split(&titles.all, &sample, &mut doubts);
        for &piece in &pieces {
            let is_headed =
                piece.iter().any(|it| it.role() == Some(Role::Part) || part_rank(&it.cell.text).is_some());
            let has_rates = |header: &Header| {
                header
                    .rates()
                    .any(|it| sample.mostly(it.index(), |it| it.starts_with_value() || it.is_unusable()))
            };
            // Without a heading that says `part`, the cells have to show that this is a table.
            let is_borne_out = |header: &Header| {
                let starts_soon = sample
                    .cells(header.part)
                    .take(4)
                    .any(|it| self.model.is_none() || self.is_name(&it.text));
                let is_data = rows[index].cell(header.part).is_some_and(|key| {
                    self.model.is_some_and(|it| it.knows(&key.text))
                        && possible_part_rank(&key.text).is_none()
                });
                !is_data
                    && if has_rates(header) {
                        starts_soon || !rows[index].has_number()
                    } else {
                        starts_soon && !is_further && header.column(RATE).is_none()
                    }
            };
            match Header::new(piece, own.clone(), &sample).filter(|header| is_headed || is_borne_out(header))
            {
                Some(header) => headers.push(header),
                None => beside.extend(piece.iter().map(|title| title.cell.clone())),
            }
        }
        if let Some(first) = headers.first_mut() {
            first.unread.extend(beside);
            first.doubts.extend(doubts);
            for Title { cell, .. } in pieces[1..].iter().map(|piece| &piece[0]) {
                let cause = format!("`{}` starts another table, with its own names of parts", cell.text);
                let report = if is_relation(cell) {
                    cell.warning(cause).with_hint("if it is all one table, delete the empty column")
                } else {
                    cell.note(cause)
                };
                first.doubts.push(report.of_kind("further table"));
            }
        }
        headers
    }
}

/// Cuts a row of headings where a second column of parts starts a table of its own.
fn split<'a>(titles: &'a [Title], sample: &Sample<'_>, doubts: &mut Diagnostics) -> Vec<&'a [Title]> {
    let is_headed = |title: &Title| title.role() == Some(Role::Part) || part_rank(&title.cell.text).is_some();
    let is_key = |title: &Title| {
        let is_free = matches!(title.role(), None | Some(Role::Units));
        let is_likely = sample.model.is_some() || possible_part_rank(&title.cell.text).is_some();
        is_headed(title) || (is_free && is_likely && sample.names_parts(title.cell.column))
    };
    let keys: Vec<usize> =
        (0..titles.len().min(WIDEST_SPLIT)).filter(|&index| is_key(&titles[index])).collect();
    let is_settled = titles.iter().any(|title| title.role() == Some(Role::Part));
    let (mut pieces, mut start) = (Vec::new(), 0);
    let Some(mut left) = keys.first().copied() else { return vec![titles] };
    for (&before, &right) in keys.iter().zip(&keys[1..]) {
        let (first, second) = (&titles[left].cell, &titles[right].cell);
        // A group alone does nothing, so it makes no table.
        if !titles[right..].iter().any(|it| it.is_value() && it.role() != Some(Role::Value(&GROUP.spec))) {
            break;
        }
        let is_empty = |column: usize| sample.cells(column).next().is_none();
        let follows_gap = |&index: &usize| {
            titles[index - 1].cell.column + 1 < titles[index].cell.column
                && is_empty(titles[index - 1].cell.column + 1)
        };
        let gap = (before + 1..=right).rfind(follows_gap);
        let has_own_values = titles[left..right].iter().any(Title::is_value);
        let [own_rate, next_rate] = [&titles[left..right], &titles[right..]]
            .map(|it| it.iter().find(|title| title.role() == Some(RATE)));
        // One table may well have `FIT` and `Vendor MTBF`, with `Feeds` between them.
        let has_two_rates = own_rate.zip(next_rate).is_some_and(|(a, b)| {
            a.cell.text.eq_ignore_ascii_case(&b.cell.text)
                || (possible_part_rank(&second.text).is_some() && a.was_read() == b.was_read())
        });
        // A column such as `Subsystem` or `Spare for` names other parts too, and repeats them.
        let is_list =
            !sample.repeats(second.column) && (gap.is_some() || !second.text.eq_ignore_ascii_case("block"));
        let signs = [
            gap.is_some(),
            is_headed(&titles[right]),
            has_two_rates,
            is_list && (gap.is_some() || has_own_values),
        ];
        let is_apart = (gap.is_some() || has_two_rates || is_headed(&titles[left]))
            && signs.iter().filter(|&&sign| sign).count() >= 2;
        let names_others = sample.names_parts(second.column) && sample.disagree(first.column, second.column);
        let is_another = (has_own_values && first.text.eq_ignore_ascii_case(&second.text))
            || match sample.model {
                Some(_) => names_others && sample.names_parts(first.column) && is_apart,
                None => names_others && gap.is_some() && has_own_values,
            };
        let may_own_rates = sample.model.is_some()
            && !is_settled
            && names_others
            && own_rate.is_none()
            && next_rate.is_some()
            && sample.names_parts(first.column)
            && (is_headed(&titles[right]) || (is_list && !is_relation(second)));
        if is_another {
            let cut = gap.unwrap_or(right);
            pieces.push(&titles[start..cut]);
            (start, left) = (cut, right);
        } else if may_own_rates
            || (gap.is_some()
                && is_headed(&titles[right])
                && (names_others || !sample.names_parts(second.column)))
        {
            doubts.push(side_by_side(first, second));
        } else if !sample.names_parts(first.column) {
            left = right;
        }
    }
    pieces.push(&titles[start..]);
    doubts
        .extend(after_unheaded_names(&titles[left..], sample).map(|it| side_by_side(&titles[left].cell, it)));
    pieces
}

fn is_relation(heading: &Cell) -> bool {
    heading.text.split([' ', '_']).any(|word| is_among(&squashed(word), RELATIONS))
}

/// The heading that follows a column with no heading, which names other parts than the first of `titles` does.
fn after_unheaded_names<'a>(titles: &'a [Title], sample: &Sample<'_>) -> Option<&'a Cell> {
    let last =
        titles.iter().take(WIDEST_SPLIT).rposition(Title::is_value).filter(|_| sample.model.is_some())?;
    titles[..=last].windows(2).find_map(|pair| {
        let column = pair[1].cell.column - 1;
        (column > pair[0].cell.column
            && sample.names_parts(column)
            && sample.disagree(titles[0].cell.column, column))
        .then_some(&pair[1].cell)
    })
}

fn side_by_side(first: &Cell, second: &Cell) -> Diagnostic {
    let cause = format!(
        "`{}` and `{}` may head two tables side by side, but are read as one",
        first.text, second.text
    );
    second.warning(cause).with_hint(
        "put each table on a sheet of its own; if it is one table, move the values next to their parts",
    )
}

//! Which of several columns of rates is read. None is chosen by guessing.

use depm_source::{Diagnostics, Result};

use super::comparison::Numbers;
use super::header::{Column, Header};
use super::heading::Known;
use super::lines::{self, Line, LineKind};
use super::rate_heading::{self, Basis, Doubt};
use super::role::{RATE, Role, how_to_choose};
use super::sheet::{Row, Sheet};
use super::unit::{Unit, squashed};
use super::{factors, keys};
use crate::targets::Targets;

const MOST_COMPARED: usize = 12;

/// What comparing the columns of rates has shown.
#[derive(Default)]
struct Choice {
    /// Indices of the sheet's columns that are not read, and of those among them that have had a warning.
    unread: Vec<usize>,
    doubted: Vec<usize>,
    /// Whatever their headings say, the others are for all the parts of a row.
    is_of_line: bool,
    has_factors_applied: bool,
}

/// Leaves in the header the columns of rates that are to be read, all of which have to agree.
pub(super) fn choose(
    sheet: &Sheet,
    header: &mut Header,
    model: Option<&Targets<'_>>,
    is_strict: bool,
    diagnostics: &mut Diagnostics,
) -> Result<()> {
    let mut choice = Choice::default();
    if header.rates().nth(1).is_some() {
        let all = lines::read(sheet, header, model, &mut Diagnostics::new())?;
        let lines: Vec<&Line<'_>> = all.iter().filter(|line| line.kind == LineKind::Part).collect();
        choice = compare(sheet, header, &lines, model, is_strict, diagnostics)?;
        header.take(|column| choice.doubted.contains(&column.index()));
        let taken = header.take(|column| choice.unread.contains(&column.index()));
        header.unread.extend(taken.into_iter().map(|column| column.heading));
    }
    let rows = &sheet.rows[header.data.clone()];
    let has_units = header.column(Role::Units).is_some();
    let factors: Vec<String> =
        factors::columns(sheet, header).iter().map(|it| format!("`{}`", it.text)).collect();
    let is_settled =
        |it: &Column| it.meaning.known >= Known::Exactly || factors::are_applied_in(&it.heading.text);
    let mut lacks_factors =
        !factors.is_empty() && !choice.has_factors_applied && !header.rates().any(is_settled);
    for Column { heading, meaning } in header.columns.iter_mut().filter(|it| it.meaning.role == RATE) {
        let parsed = || rate_heading::parse(&heading.text);
        let first = || rows.iter().filter_map(|row| row.cell(heading.column)).find(|cell| cell.is_number());
        if meaning.known == Known::Named
            && meaning.unit.is_none()
            && !has_units
            && first().is_some()
            && parsed().is_none_or(|it| it.doubt != Some(Doubt::Unit))
            && !heading.text.contains(['/', '(', '['])
            && !heading.text.contains(" per ")
        {
            meaning.unit = Some(Unit::Rate(1.into()));
            let warning = heading.warning(format!("`{}` has no unit, and is read in FIT", heading.text));
            diagnostics.push(warning.with_hint("write the unit into the heading, or in a row under it"));
        }
        if choice.is_of_line {
            meaning.basis = Basis::Line;
        }
        let whose = match meaning.basis {
            Basis::Line => "all the parts of a row together",
            Basis::Mode => "one mode",
            _ => "one part",
        };
        let read = format!("`{}` is read as the failure rate of {whose}", heading.text);
        let is_in_unit = |word: &str| {
            ["/", "per"].iter().any(|it| squashed(&heading.text).contains(&format!("{word}{it}")))
        };
        let report = match parsed().and_then(|it| it.doubt) {
            _ if std::mem::take(&mut lacks_factors) => {
                let verb = if factors.len() == 1 { "is" } else { "are" };
                let warning =
                    heading.warning(format!("{read}, and {} {verb} not applied to it", factors.join(", ")));
                warning.with_hint("put the rate times its factors in a column `λp`, with its unit")
            }
            Some(Doubt::Word(word)) if meaning.is_loose() => heading
                .warning(format!("{read}, whatever `{word}` means"))
                .with_hint(how_to_choose(RATE, &heading.text)),
            Some(Doubt::Word(word)) if is_in_unit(&word) => heading
                .warning(format!("{read}, as if its unit had no `{word}`"))
                .with_hint("write the unit as FIT, 1/h or FPMH"),
            _ if meaning.is_loose() => heading.note(&read),
            _ => continue,
        };
        diagnostics.push(report.of_kind("column found"));
    }
    check_merged_totals(rows, header)
}

/// A total that is merged across several parts would count for each of them.
fn check_merged_totals(rows: &[Row], header: &Header) -> Result<()> {
    for column in header.rates().filter(|it| it.meaning.basis == Basis::Line) {
        let mut above = "";
        for row in rows {
            let Some(key) = row.cell(header.part).filter(|key| key.text.contains(char::is_alphanumeric))
            else {
                continue;
            };
            let is_another = std::mem::replace(&mut above, &key.text) != key.text;
            if let Some(cell) =
                row.cell(column.index()).filter(|it| is_another && it.is_merged && !it.is_blank())
            {
                let cause = format!(
                    "`{}` under `{}` is merged across several parts, so `{}` has no rate of its own",
                    cell.text, column.heading.text, key.text
                );
                return Err(cell
                    .error(cause)
                    .with_hint("give each row its own rate, or make the parts one row")
                    .into());
            }
        }
    }
    Ok(())
}

/// Whether `read`, which equals `total` for several pieces, is a total too. If that is open, it is not.
fn is_total_too(
    read: &Column,
    total: &Column,
    header: &Header,
    part: &str,
    diagnostics: &mut Diagnostics,
) -> bool {
    // Beside safe and dangerous rates, a total may be theirs.
    let has_shares = header
        .unread
        .iter()
        .any(|it| rate_heading::parse(&it.text).is_some_and(|it| it.doubt == Some(Doubt::OtherRate)));
    let is_total = read.meaning.basis == Basis::Unsaid
        && read.meaning.known < Known::Exactly
        && header.column(Role::Quantity).is_some()
        && !has_shares;
    let (own, other) = (&read.heading.text, &total.heading.text);
    let reading = if is_total { "both are divided among them" } else { "it is read as the rate of each" };
    let warning = read
        .heading
        .warning(format!("`{own}` agrees with `{other}` though `{part}` is several parts; {reading}"));
    let fix = format!("keep one column: the rate of one part, or `{other}` with the `quantity`");
    diagnostics.push(warning.with_hint(fix).of_kind("total or rate of one part"));
    is_total
}

fn compare(
    sheet: &Sheet,
    header: &Header,
    lines: &[&Line<'_>],
    model: Option<&Targets<'_>>,
    is_strict: bool,
    diagnostics: &mut Diagnostics,
) -> Result<Choice> {
    let mut columns: Vec<&Column> = header.rates().collect();
    columns.sort_by_key(|it| (std::cmp::Reverse(it.meaning.known), it.meaning.basis == Basis::Line));
    columns.truncate(MOST_COMPARED);
    let numbers = Numbers::new(sheet, header, &columns, lines);
    let (basis, is_loose) =
        (|index: usize| columns[index].meaning.basis, |index: usize| columns[index].meaning.is_loose());
    let (all, has_modes) = (0..columns.len(), header.column(Role::Mode).is_some());
    let is_filled = |index: usize| lines.iter().any(|line| line.row.cell(columns[index].index()).is_some());
    let is_base_of = |a: usize, b: usize| {
        (basis(a) == Basis::Base && squashed(&columns[b].heading.text).starts_with("λp"))
            || ((is_loose(a) || !is_strict)
                && numbers.differ(a, b).is_some()
                && numbers.is_factored(b, a, basis(b) == Basis::Line))
    };
    let is_derived = |a: usize| {
        let is_source =
            |b: usize| numbers.is_product(a, b) || (has_modes && is_loose(a) && numbers.is_sum(a, b, lines));
        let is_empty = !is_filled(a) && all.clone().any(is_filled);
        is_empty
            || (columns[a].meaning.known < Known::Exactly
                && all.clone().any(|b| b != a && is_filled(b) && (is_source(b) || is_base_of(a, b))))
    };
    let mut kept: Vec<usize> = all.clone().filter(|&index| !is_derived(index)).collect();
    let first = kept.first().copied().unwrap_or(0);
    kept.retain(|&index| index != first);
    let (mut read, mut doubted) = (vec![first], Vec::new());
    let is_several = |line: usize| match header.column(Role::Quantity) {
        Some(_) => numbers.counts_several(line),
        None => {
            let key = &lines[line].key.text;
            model
                .and_then(|it| it.named(key))
                .map_or_else(|| keys::first_listed(key).next().is_some(), |it| it.scopes.len() > 1)
        }
    };
    let equal_total = |&total: &usize| {
        let is_equal = basis(total) == Basis::Line
            && !matches!(basis(first), Basis::Line | Basis::Mode)
            && numbers.differ(first, total).is_none();
        let shows_it =
            |&line: &usize| numbers.has(first, line) && numbers.has(total, line) && is_several(line);
        Some((total, &lines[is_equal.then(|| (0..lines.len()).find(shows_it))??].key.text))
    };
    let total = kept
        .iter()
        .find_map(equal_total)
        .filter(|&(total, part)| is_total_too(columns[first], columns[total], header, part, diagnostics));
    read.extend(total.map(|(total, _)| total));
    kept.retain(|index| !read.contains(index));
    for other in kept {
        let [chosen, rival] = [first, other].map(|index| &columns[index].heading);
        let fills_in =
            |&line: &usize| numbers.has(other, line) && read.iter().all(|&it| !numbers.has(it, line));
        let (differs, further) =
            (read.iter().find_map(|&it| numbers.differ(it, other)), (0..lines.len()).find(fills_in));
        let may_fill_in =
            (is_loose(first) || !is_strict) && (basis(first) == Basis::Line) == (basis(other) == Basis::Line);
        match differs.or(further).map(|line| &lines[line].key.text) {
            _ if !is_loose(other) || (differs.is_none() && further.is_some() && may_fill_in) => {
                read.push(other)
            }
            None => {}
            Some(_)
                if differs.is_some()
                    && (columns[first].meaning.known >= Known::Exactly || basis(other) == Basis::Mode) => {}
            Some(part) if is_loose(first) || (!is_strict && differs.is_some()) => {
                let cause = format!(
                    "`{}` and `{}` give `{part}` different rates, and either may be meant",
                    chosen.text, rival.text
                );
                return Err(rival.error(cause).with_hint(how_to_choose(RATE, &rival.text)).into());
            }
            Some(part) => {
                let cause = format!(
                    "the rates are read from `{}`, but `{}` has another for `{part}`",
                    chosen.text, rival.text
                );
                diagnostics.push(
                    rival
                        .warning(cause)
                        .with_hint(how_to_choose(RATE, &rival.text))
                        .of_kind("column not read"),
                );
                doubted.push(rival.column);
            }
        }
    }
    let is_compared = |it: &Column| columns.iter().any(|other| other.index() == it.index());
    let is_unread = |it: &&Column| {
        !read.iter().any(|&index| columns[index].index() == it.index())
            && (is_compared(it) || it.meaning.is_loose())
    };
    Ok(Choice {
        unread: header.rates().filter(is_unread).map(Column::index).collect(),
        doubted,
        is_of_line: total.is_some(),
        has_factors_applied: all
            .clone()
            .any(|base| base != first && is_filled(base) && is_base_of(base, first)),
    })
}

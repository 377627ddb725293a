//! Which of several columns of rates is read. None is chosen by guessing.

use depm_source::{Diagnostics, Result};

use super::cells::Reader;
use super::header::{Column, Header};
use super::heading::Known;
use super::lines::{self, Line, LineKind};
use super::rate_heading::{self, Basis, Doubt};
use super::role::{RATE, Role, how_to_choose};
use super::sheet::{Cell, Sheet};
use super::unit::{Unit, squashed};
use crate::attributes::FAILURE_RATE;
use crate::targets::Targets;
use crate::value::Value;

const MOST_COMPARED: usize = 12;

/// A rate in FIT, and by what share of it the digits of its cell may be off.
#[derive(Clone, Copy)]
struct Rate {
    fit: f64,
    rounding: f64,
}

/// The rates of each column, and what each line's quantity and ratio are.
struct Numbers {
    rates: Vec<Vec<Option<Rate>>>,
    factors: Vec<(f64, f64)>,
}

fn rounding(cell: &Cell) -> f64 {
    let digits =
        cell.text.split(['e', 'E']).next().unwrap_or_default().chars().filter_map(|c| c.to_digit(10));
    let is_whole = cell.text.bytes().all(|it| it.is_ascii_digit());
    let leading = digits.take(15).fold(0.0, |number, digit| number * 10.0 + f64::from(digit));
    if is_whole && leading < 10.0 { 0.0 } else { 0.5 / leading.max(1.0) }
}

impl Numbers {
    fn new(sheet: &Sheet, header: &Header, columns: &[&Column], lines: &[&Line<'_>]) -> Self {
        let (reader, mut unsaid) = (Reader::new(sheet, header), Diagnostics::new());
        let mut numbers = Self { rates: vec![Vec::new(); columns.len()], factors: Vec::new() };
        let mut quantity = 1.0;
        for (index, line) in lines.iter().enumerate() {
            let continues = index > 0 && lines[index - 1].key.text == line.key.text;
            for (column, rates) in columns.iter().zip(&mut numbers.rates) {
                let rate = line.row.cell(column.index()).and_then(|cell| {
                    let Ok(Some(Value::Number(fit))) =
                        reader.value(cell, column, &FAILURE_RATE, line.row, &mut unsaid)
                    else {
                        return None;
                    };
                    Some(Rate { fit: fit.to_f64(), rounding: rounding(cell) })
                });
                rates.push(rate.or_else(|| *rates.last().filter(|_| continues && line.mode.is_some())?));
            }
            let cell = |role| line.row.cell(header.column(role)?.index());
            let count = cell(Role::Quantity).and_then(|cell| reader.count(cell, &mut unsaid).ok());
            quantity = count.map_or(if continues { quantity } else { 1.0 }, |count| count as f64);
            let ratio = cell(Role::Ratio).and_then(|cell| reader.ratio(cell, &mut unsaid).ok());
            numbers.factors.push((quantity, ratio.map_or(1.0, |(ratio, _)| ratio.to_f64())));
            unsaid = Diagnostics::new();
        }
        let scale = if numbers.factors.iter().any(|(_, ratio)| *ratio > 1.0) { 100.0 } else { 1.0 };
        numbers.factors.iter_mut().for_each(|(_, ratio)| *ratio /= scale);
        numbers
    }

    /// The first line in which column `a` is not column `b` times the factor.
    fn first_difference(&self, a: usize, b: usize, factor: fn(f64, f64) -> f64) -> Option<usize> {
        (0..self.factors.len()).find(|&line| {
            let (Some(a), Some(b), (quantity, ratio)) =
                (self.rates[a][line], self.rates[b][line], self.factors[line])
            else {
                return false;
            };
            let factor = factor(quantity, ratio);
            let slack = if factor == 1.0 { 0.01 } else { 0.01 + (a.rounding + b.rounding).min(0.2) };
            (a.fit - b.fit * factor).abs() > slack * a.fit.max(b.fit * factor)
        })
    }

    fn differ(&self, a: usize, b: usize) -> Option<usize> {
        self.first_difference(a, b, |_, _| 1.0)
    }

    /// Whether column `a` is only column `b` times the quantity, the ratio or both.
    fn is_product(&self, a: usize, b: usize) -> bool {
        let factors: [fn(f64, f64) -> f64; 3] = [|n, _| n, |_, ratio| ratio, |n, ratio| n * ratio];
        self.differ(a, b).is_some()
            && factors.iter().any(|&factor| self.first_difference(a, b, factor).is_none())
    }

    /// Whether column `a` has, in the lines of each part, the sum of column `b` over those lines.
    fn is_sum(&self, a: usize, b: usize, lines: &[&Line<'_>]) -> bool {
        let mut start = 0;
        self.differ(a, b).is_some()
            && lines.chunk_by(|x, y| x.key.text == y.key.text).all(|part| {
                let own = start..start + part.len();
                start = own.end;
                let sum: f64 = self.rates[b][own.clone()].iter().flatten().map(|rate| rate.fit).sum();
                let is_near = |total: f64, sum: f64| (total - sum).abs() <= 0.02 * total;
                own.into_iter().all(|line| {
                    self.rates[a][line]
                        .is_none_or(|it| is_near(it.fit, sum) || is_near(it.fit, sum * self.factors[line].0))
                })
            })
    }
}

/// Leaves in the header the columns of rates that are to be read, all of which have to agree.
pub(super) fn choose(
    sheet: &Sheet,
    header: &mut Header,
    model: Option<&Targets<'_>>,
    is_strict: bool,
    diagnostics: &mut Diagnostics,
) -> Result<()> {
    if header.rates().nth(1).is_some() {
        let all = lines::read(sheet, header, model, &mut Diagnostics::new())?;
        let lines: Vec<&Line<'_>> = all.iter().filter(|line| line.kind == LineKind::Part).collect();
        let (unread, doubted) = left_out(sheet, header, &lines, is_strict, diagnostics)?;
        header.take(|column| doubted.contains(&column.index()));
        let taken = header.take(|column| unread.contains(&column.index()));
        header.unread.extend(taken.into_iter().map(|column| column.heading));
    }
    let rows = &sheet.rows[header.data.clone()];
    let has_units = header.column(Role::Units).is_some();
    let is_factor = |cell: &&Cell| {
        let text = squashed(&cell.text);
        text.starts_with('π')
            || (text.starts_with("pi") && text.len() < 5 && text != "pin" && text != "pins")
            || text.contains("factor")
    };
    let factor = header.unread.iter().find(is_factor).map(|cell| cell.text.clone());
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
        if !meaning.is_loose() {
            continue;
        }
        let whose = match meaning.basis {
            Basis::Line => "all the parts of a row together",
            Basis::Mode => "one mode",
            _ => "one part",
        };
        let read = format!("`{}` is read as the failure rate of {whose}", heading.text);
        let doubted = |cause: String| {
            heading.warning(format!("{read}, {cause}")).with_hint(how_to_choose(RATE, &heading.text))
        };
        let report = match (parsed().and_then(|it| it.doubt), &factor) {
            (_, Some(factor)) if meaning.basis == Basis::Base => {
                doubted(format!("and `{factor}` is not applied to it"))
            }
            (Some(Doubt::Word(word)), _) => doubted(format!("whatever `{word}` means")),
            _ => heading.note(&read),
        };
        diagnostics.push(report.of_kind("column found"));
    }
    Ok(())
}

/// The columns that are not read: those that say nothing new, and those that have had a warning.
fn left_out(
    sheet: &Sheet,
    header: &Header,
    lines: &[&Line<'_>],
    is_strict: bool,
    diagnostics: &mut Diagnostics,
) -> Result<(Vec<usize>, Vec<usize>)> {
    let mut columns: Vec<&Column> = header.rates().collect();
    columns.sort_by_key(|it| (std::cmp::Reverse(it.meaning.known), it.meaning.basis == Basis::Line));
    columns.truncate(MOST_COMPARED);
    let numbers = Numbers::new(sheet, header, &columns, lines);
    let (basis, is_loose) =
        (|index: usize| columns[index].meaning.basis, |index: usize| columns[index].meaning.is_loose());
    let (all, has_modes) = (0..columns.len(), header.column(Role::Mode).is_some());
    let is_filled = |index: usize| lines.iter().any(|line| line.row.cell(columns[index].index()).is_some());
    let is_derived = |a: usize| {
        let is_source =
            |b: usize| numbers.is_product(a, b) || (has_modes && is_loose(a) && numbers.is_sum(a, b, lines));
        let is_factored =
            |b: usize| basis(a) == Basis::Base && squashed(&columns[b].heading.text).starts_with("λp");
        let is_empty = !is_filled(a) && all.clone().any(is_filled);
        is_empty
            || (columns[a].meaning.known < Known::Exactly
                && all.clone().any(|b| b != a && is_filled(b) && (is_source(b) || is_factored(b))))
    };
    let mut kept: Vec<usize> = all.clone().filter(|&index| !is_derived(index)).collect();
    let first = kept.first().copied().unwrap_or(0);
    kept.retain(|&index| index != first);
    let (mut read, mut doubted) = (vec![first], Vec::new());
    for other in kept {
        let [chosen, rival] = [first, other].map(|index| &columns[index].heading);
        let fills_in = |&line: &usize| {
            numbers.rates[other][line].is_some() && read.iter().all(|&it| numbers.rates[it][line].is_none())
        };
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
    Ok((header.rates().filter(is_unread).map(Column::index).collect(), doubted))
}

//! How the numbers in several columns of rates follow from each other.

use depm_source::Diagnostics;

use super::cells::Reader;
use super::factors;
use super::header::{Column, Header};
use super::lines::Line;
use super::role::Role;
use super::sheet::{Cell, Sheet};
use crate::attributes::FAILURE_RATE;
use crate::value::Value;

/// A rate in FIT, and by what share of it the digits of its cell may be off.
#[derive(Clone, Copy)]
struct Rate {
    fit: f64,
    rounding: f64,
}

/// What the rate of a line may have been multiplied by.
#[derive(Clone, Copy)]
struct Multipliers {
    quantity: f64,
    ratio: f64,
    /// The product of its π factors.
    factors: f64,
}

/// The rates of each column, and the multipliers of each line.
pub(super) struct Numbers {
    rates: Vec<Vec<Option<Rate>>>,
    lines: Vec<Multipliers>,
}

fn rounding(cell: &Cell) -> f64 {
    let digits =
        cell.text.split(['e', 'E']).next().unwrap_or_default().chars().filter_map(|c| c.to_digit(10));
    let is_whole = cell.text.bytes().all(|it| it.is_ascii_digit());
    let leading = digits.take(15).fold(0.0, |number, digit| number * 10.0 + f64::from(digit));
    if is_whole && leading < 10.0 { 0.0 } else { 0.5 / leading.max(1.0) }
}

impl Numbers {
    pub(super) fn new(sheet: &Sheet, header: &Header, columns: &[&Column], lines: &[&Line<'_>]) -> Self {
        let (reader, mut unsaid) = (Reader::new(sheet, header), Diagnostics::new());
        let mut numbers = Self { rates: vec![Vec::new(); columns.len()], lines: Vec::new() };
        let (mut quantity, factor_columns) = (1.0, factors::columns(sheet, header));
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
            let factors = factor_columns
                .iter()
                .filter_map(|heading| reader.ratio(line.row.cell(heading.column)?, &mut unsaid).ok())
                .map(|(factor, _)| factor.to_f64())
                .product();
            let ratio = ratio.map_or(1.0, |(ratio, _)| ratio.to_f64());
            numbers.lines.push(Multipliers { quantity, ratio, factors });
            unsaid = Diagnostics::new();
        }
        let scale = if numbers.lines.iter().any(|line| line.ratio > 1.0) { 100.0 } else { 1.0 };
        numbers.lines.iter_mut().for_each(|line| line.ratio /= scale);
        numbers
    }

    pub(super) fn has(&self, column: usize, line: usize) -> bool {
        self.rates[column][line].is_some()
    }

    pub(super) fn counts_several(&self, line: usize) -> bool {
        self.lines[line].quantity > 1.0
    }

    /// The first line in which column `a` is not column `b` times the factor.
    fn first_difference(&self, a: usize, b: usize, factor: fn(Multipliers) -> f64) -> Option<usize> {
        (0..self.lines.len()).find(|&line| {
            let (Some(a), Some(b)) = (self.rates[a][line], self.rates[b][line]) else { return false };
            let factor = factor(self.lines[line]);
            let slack = if factor == 1.0 { 0.01 } else { 0.01 + (a.rounding + b.rounding).min(0.2) };
            (a.fit - b.fit * factor).abs() > slack * a.fit.max(b.fit * factor)
        })
    }

    pub(super) fn differ(&self, a: usize, b: usize) -> Option<usize> {
        self.first_difference(a, b, |_| 1.0)
    }

    /// Whether column `a` is only column `b` times the quantity, the ratio or both.
    pub(super) fn is_product(&self, a: usize, b: usize) -> bool {
        let factors: [fn(Multipliers) -> f64; 3] =
            [|it| it.quantity, |it| it.ratio, |it| it.quantity * it.ratio];
        self.differ(a, b).is_some()
            && factors.iter().any(|&factor| self.first_difference(a, b, factor).is_none())
    }

    /// Whether column `a` has each rate of column `b` times its π factors, and times its quantity if `a` is a total.
    pub(super) fn is_factored(&self, a: usize, b: usize, is_total: bool) -> bool {
        let factor: fn(Multipliers) -> f64 =
            if is_total { |it| it.factors * it.quantity } else { |it| it.factors };
        let lines = || (0..self.lines.len()).filter(|&line| self.has(b, line));
        lines().all(|line| self.has(a, line))
            && lines().any(|line| self.lines[line].factors != 1.0)
            && self.first_difference(a, b, factor).is_none()
    }

    /// Whether column `a` has, in the lines of each part, the sum of column `b` over those lines.
    pub(super) fn is_sum(&self, a: usize, b: usize, lines: &[&Line<'_>]) -> bool {
        let mut start = 0;
        self.differ(a, b).is_some()
            && lines.chunk_by(|x, y| x.key.text == y.key.text).all(|part| {
                let own = start..start + part.len();
                start = own.end;
                let sum: f64 = self.rates[b][own.clone()].iter().flatten().map(|rate| rate.fit).sum();
                let is_near = |total: f64, sum: f64| (total - sum).abs() <= 0.02 * total;
                own.into_iter().all(|line| {
                    self.rates[a][line].is_none_or(|it| {
                        is_near(it.fit, sum) || is_near(it.fit, sum * self.lines[line].quantity)
                    })
                })
            })
    }
}

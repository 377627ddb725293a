//! Leaving out the rows that add up others.

use std::collections::BTreeSet;
use std::iter::successors;

use depm_source::Diagnostics;

use super::entry::Entry;
use super::header::Header;
use super::lines::LineKind;
use super::unit::squashed;

const LONGEST_SECTION: usize = 500;

/// The rates of some rows added up, as they stand and times their quantities.
#[derive(Clone, Copy, Default)]
struct Sum {
    rows: usize,
    rates: [f64; 2],
}

impl Sum {
    fn add(&mut self, entry: &Entry<'_>) {
        let Some((fit, _)) = entry.rate() else { return };
        self.rows += 1;
        self.rates[0] += fit.to_f64();
        self.rates[1] += fit.to_f64() * entry.quantity.map_or(1.0, |(count, _)| count as f64);
    }

    fn is(&self, entry: &Entry<'_>, least_rows: usize) -> bool {
        let is_sum = |fit: f64| self.rates.iter().any(|sum| (fit - sum).abs() <= 0.005 * fit);
        self.rows >= least_rows && entry.rate().is_some_and(|(fit, _)| is_sum(fit.to_f64()))
    }
}

/// For each entry, the sums of the rows before it: back to a heading or a total, to a total, and to the start.
fn sums<'a, 'b: 'a>(entries: impl Iterator<Item = &'a Entry<'b>>) -> Vec<[Sum; 3]> {
    let mut running = [Sum::default(); 3];
    let sums = entries.map(|entry| {
        let before = running;
        let is_total = match entry.line.kind {
            LineKind::Part => false,
            LineKind::PartOrTotal => before.iter().any(|sum| sum.is(entry, 2)),
            LineKind::Total | LineKind::Unnamed => true,
        };
        if is_total {
            running[..2].fill(Sum::default());
        } else if entry.line.row.cells.len() == 1 {
            running[0] = Sum::default();
        } else {
            running.iter_mut().for_each(|sum| sum.add(entry));
        }
        before
    });
    sums.collect()
}

/// What is left names parts.
pub(super) fn leave_out<'a>(
    entries: Vec<Entry<'a>>,
    header: &Header,
    is_alone: bool,
    diagnostics: &mut Diagnostics,
) -> Vec<Entry<'a>> {
    if entries.iter().all(|entry| entry.line.kind == LineKind::Part) {
        return entries;
    }
    let (above, below, count) = (sums(entries.iter()), sums(entries.iter().rev()), entries.len());
    let is_about_failures = |text: &str| {
        ["fail", "fault", "mode", "cause", "effect", "fehler", "ausfall"].iter().any(|it| text.contains(it))
    };
    let about_failures: BTreeSet<usize> = header
        .unread
        .iter()
        .filter(|it| is_about_failures(&squashed(&it.text)))
        .map(|it| it.column)
        .collect();
    let mut parts = Vec::new();
    for (index, entry) in entries.into_iter().enumerate() {
        let (key, row) = (entry.key(), entry.line.row);
        let is_sum_above = |least_rows| above[index].iter().any(|sum| sum.is(&entry, least_rows));
        let may_name_mode = || {
            row.cells.iter().any(|cell| about_failures.contains(&cell.column) && !cell.starts_with_value())
        };
        let report = match entry.line.kind {
            LineKind::Part => None,
            LineKind::Total => {
                Some(key.note(format!("`{}` is taken for a total, and the row is not read", key.text)))
            }
            LineKind::PartOrTotal
                if is_sum_above(2) || below[count - 1 - index].iter().any(|sum| sum.is(&entry, 2)) =>
            {
                Some(key.note(format!(
                    "`{}` has the sum of other rows, so it is taken for a total and not read",
                    key.text
                )))
            }
            LineKind::PartOrTotal
                if is_alone && entry.values.is_empty() && entry.quantity.is_none() && row.has_number() =>
            {
                Some(key.note(format!(
                    "`{}` has no rate of its own, so it is taken for a total and not read",
                    key.text
                )))
            }
            LineKind::PartOrTotal => {
                let warning = key.warning(format!(
                    "`{}` is read as a part, as it does not have the sum of other rows",
                    key.text
                ));
                let warning = warning.with_hint("if it is a total, call it `Total`").of_kind("part or total");
                diagnostics.extend((is_alone && entry.rate().is_some()).then_some(warning));
                None
            }
            LineKind::Unnamed if is_sum_above(2) && !may_name_mode() => Some(
                key.note("the row names no part and has the sum of those above, so it is taken for a total"),
            ),
            LineKind::Unnamed
                if entry.ratio.as_ref().is_some_and(|(ratio, cell)| {
                    cell.column == key.column && (*ratio == 1 || *ratio == 100)
                }) =>
            {
                continue;
            }
            LineKind::Unnamed if index + 1 == count && (is_sum_above(2) || !may_name_mode()) => {
                let fix = "it would continue the part above if it named a `failure_mode`";
                Some(key.warning("the last row names no part, and is taken for a total").with_hint(fix))
            }
            LineKind::Unnamed => {
                let error = key.error(format!("`{}` is in a row that names no part", key.text));
                let fix = "name the part, or delete the row; a row continues the part above only if it names a `failure_mode`";
                diagnostics.push(error.with_hint(fix).of_kind("row without a part"));
                continue;
            }
        };
        match report {
            Some(report) => diagnostics.push(report.of_kind("total")),
            None => parts.push(entry),
        }
    }
    parts
}

/// How many of the entries, from the first on, add up to `total`; if at least two do.
fn run_of<'a, 'b: 'a>(total: &Entry<'_>, entries: impl Iterator<Item = &'a &'a Entry<'b>>) -> Option<usize> {
    let (mut sum, most) = (Sum::default(), total.rate()?.0.to_f64() * 1.01);
    let mut sums = entries.map(|entry| {
        sum.add(entry);
        sum
    });
    sums.find(|sum| sum.is(total, 2) || sum.rates[0] >= most)
        .filter(|sum| sum.is(total, 2) && most > 0.0)
        .map(|sum| sum.rows)
}

/// With no model to say what is a part, a total may have any name. Warns of the rows that look like one.
pub(super) fn doubt_unnamed(entries: &[Entry<'_>], diagnostics: &mut Diagnostics) {
    let rated: Vec<&Entry<'_>> = entries.iter().filter(|entry| entry.rate().is_some()).collect();
    let below = |index: usize| run_of(rated[index], rated[index + 1..].iter().take(LONGEST_SECTION));
    let above = |index: usize| run_of(rated[index], rated[..index].iter().rev().take(LONGEST_SECTION));
    let Some(last) = rated.len().checked_sub(1) else { return };
    // One sum may be chance. It takes a row with fewer cells than the next, or sums that cover the whole table.
    let is_sparser = |index: usize, other: usize| {
        rated.get(other).is_some_and(|it| rated[index].line.row.cells.len() < it.line.row.cells.len())
    };
    let mut doubted: BTreeSet<usize> = (0..=last)
        .filter(|&it| {
            (is_sparser(it, it + 1) && below(it).is_some())
                || (it > 0 && is_sparser(it, it - 1) && above(it).is_some())
        })
        .collect();
    let heads: Vec<usize> =
        successors(Some(0), |&it| Some(it + 1 + below(Some(it).filter(|&it| it <= last)?)?)).collect();
    doubted.extend(heads.strip_suffix(&[last + 1]).unwrap_or_default());
    let feet: Vec<usize> =
        successors(Some(last + 1), |&end| above(end.checked_sub(1)?).map(|rows| end - 1 - rows)).collect();
    doubted.extend(feet.strip_suffix(&[0]).unwrap_or_default().iter().map(|end| end - 1));
    for (index, key) in doubted.into_iter().map(|index| (index, rated[index].key())) {
        let within = format!("{}.", key.text);
        if !rated[index.saturating_sub(1)..].iter().take(3).any(|entry| entry.key().text.starts_with(&within))
        {
            let warning = key.warning(format!(
                "`{}` is read as a part, though it has the sum of the rows next to it",
                key.text
            ));
            let fix = format!("if it is their total, call it `{} total`", key.text);
            diagnostics.push(warning.with_hint(fix).of_kind("part or total"));
        }
    }
}

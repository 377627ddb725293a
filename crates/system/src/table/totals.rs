//! Leaving out the rows that add up others.

use depm_source::Diagnostics;

use super::entry::Entry;
use super::lines::LineKind;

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

/// What is left names parts. `part` is the column of their names.
pub(super) fn leave_out<'a>(
    entries: Vec<Entry<'a>>,
    part: usize,
    is_alone: bool,
    diagnostics: &mut Diagnostics,
) -> Vec<Entry<'a>> {
    if entries.iter().all(|entry| entry.line.kind == LineKind::Part) {
        return entries;
    }
    let (above, below, count) = (sums(entries.iter()), sums(entries.iter().rev()), entries.len());
    let mut parts: Vec<Entry<'a>> = Vec::new();
    for (index, entry) in entries.into_iter().enumerate() {
        let (key, row) = (entry.key(), entry.line.row);
        let is_sum_above = |least_rows| above[index].iter().any(|sum| sum.is(&entry, least_rows));
        let has_words_like_above = || {
            let mut words = row
                .cells
                .iter()
                .filter(|cell| !cell.starts_with_value() && cell.column > part && cell.column != key.column);
            words.any(|cell| parts.last().is_some_and(|last| last.line.row.cell(cell.column).is_some()))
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
            LineKind::PartOrTotal => {
                let warning = key.warning(format!(
                    "`{}` is read as a part, as it does not have the sum of other rows",
                    key.text
                ));
                let warning = warning.with_hint("if it is a total, call it `Total`").of_kind("part or total");
                diagnostics.extend((is_alone && entry.rate().is_some()).then_some(warning));
                None
            }
            LineKind::Unnamed if is_sum_above(2) && !has_words_like_above() => Some(
                key.note("the row names no part and has the sum of those above, so it is taken for a total"),
            ),
            LineKind::Unnamed
                if entry.ratio.as_ref().is_some_and(|(ratio, cell)| {
                    cell.column == key.column && (*ratio == 1 || *ratio == 100)
                }) =>
            {
                continue;
            }
            LineKind::Unnamed if index + 1 == count && !has_words_like_above() => {
                Some(key.warning("the last row names no part, and is taken for a total"))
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

//! Leaving out the rows that add up others.

use std::collections::BTreeSet;
use std::iter::successors;

use depm_source::Diagnostics;

use super::balance;
use super::entry::Entry;
use super::header::Header;
use super::keys::{self, Total};
use super::lines::LineKind;
use super::sums::{self, LONGEST_SECTION, Sum};
use super::unit::squashed;
use crate::targets::Targets;

/// The sums of the rows so far: back to a heading or a total, to a total, and to the start.
#[derive(Clone, Copy, Default)]
struct Running([Sum; 3]);

impl Running {
    fn pass(&mut self, entry: &Entry<'_>, is_total: bool) {
        if is_total {
            self.0[..2].fill(Sum::default());
        } else if entry.line.row.cells.len() == 1 {
            self.0[0] = Sum::default();
        } else {
            self.0.iter_mut().for_each(|sum| sum.add(entry));
        }
    }

    fn has(&self, total: Option<f64>) -> bool {
        total.is_some_and(|total| self.0.iter().any(|sum| sum.is(total, 2)))
    }
}

/// For each entry, whether it has the sum of the rows below it.
fn heads(entries: &[Entry<'_>], header: &Header) -> Vec<bool> {
    let (mut below, mut heads) = (Running::default(), vec![false; entries.len()]);
    for (entry, is_head) in entries.iter().zip(&mut heads).rev() {
        let kind = entry.line.kind;
        *is_head = kind == LineKind::PartOrTotal && below.has(sums::stated(entry, header));
        below.pass(entry, *is_head || matches!(kind, LineKind::Total | LineKind::Unnamed));
    }
    heads
}

/// Whether `Power total` has the sum of the rows from `Power` on, however few they are.
fn sums_namesake(entry: &Entry<'_>, total: f64, above: &[Entry<'_>]) -> bool {
    let (name, mut sum) = (keys::without_total(&entry.key().text), Sum::default());
    above.iter().rev().take(LONGEST_SECTION).take_while(|it| it.line.kind == LineKind::Part).any(|other| {
        sum.add(other);
        sum.is(total, 1)
            && other.key().text.split('.').next().is_some_and(|it| keys::without_total(it) == name)
    })
}

/// What is left names parts.
pub(super) fn leave_out<'a>(
    mut entries: Vec<Entry<'a>>,
    header: &Header,
    model: Option<&Targets<'_>>,
    diagnostics: &mut Diagnostics,
) -> Vec<Entry<'a>> {
    let candidates = entries.iter().filter(|entry| entry.line.kind != LineKind::Part).count();
    if candidates == 0 {
        return entries;
    }
    let (heads, count, is_alone) = (heads(&entries, header), entries.len(), model.is_none());
    let is_about_failures = |text: &str| {
        ["fail", "fault", "mode", "cause", "effect", "fehler", "ausfall"].iter().any(|it| text.contains(it))
    };
    let about_failures: BTreeSet<usize> = header
        .unread
        .iter()
        .filter(|it| is_about_failures(&squashed(&it.text)))
        .map(|it| it.column)
        .collect();
    let mut above = Running::default();
    for index in 0..count {
        let entry = &entries[index];
        let (key, row, total) = (entry.key(), entry.line.row, sums::stated(entry, header));
        let has_sum = || {
            let [_, section, all] = above.0;
            let ends_section = |total| {
                keys::total(&key.text) == Total::Likely && section.rows < all.rows && section.is(total, 1)
            };
            above.has(total)
                || heads[index]
                || total.is_some_and(|it| ends_section(it) || sums_namesake(entry, it, &entries[..index]))
        };
        // The sum may be chance in a row that is one piece, or in the only such row, amid the parts.
        let is_like_part = || {
            let is_amid = candidates == 1 && index > 0 && index + 1 < count;
            is_alone
                && !keys::is_grand_total(&key.text)
                && (entry.quantity.is_some_and(|(count, _)| count == 1)
                    || (is_amid && keys::total(&key.text) == Total::Perhaps))
        };
        let may_name_mode = || {
            row.cells.iter().any(|cell| about_failures.contains(&cell.column) && !cell.starts_with_value())
        };
        let report = match entry.line.kind {
            LineKind::Part => None,
            LineKind::Total => {
                let what = if keys::is_result(&key.text) { "result" } else { "total" };
                Some(key.note(format!("`{}` is taken for a {what}, and the row is not read", key.text)))
            }
            LineKind::PartOrTotal if has_sum() && !is_like_part() => Some(key.note(format!(
                "`{}` has the sum of other rows, so it is taken for a total and not read",
                key.text
            ))),
            LineKind::PartOrTotal
                if is_alone && entry.values.is_empty() && entry.quantity.is_none() && row.has_number() =>
            {
                Some(key.note(format!(
                    "`{}` has no rate of its own, so it is taken for a total and not read",
                    key.text
                )))
            }
            LineKind::PartOrTotal => {
                let why = if has_sum() { "though it has" } else { "as it does not have" };
                let warning =
                    key.warning(format!("`{}` is read as a part, {why} the sum of other rows", key.text));
                let warning = warning
                    .with_hint("if it is a total, call it `Subtotal` or `Total`")
                    .of_kind("part or total");
                diagnostics.extend((is_alone && entry.rate().is_some()).then_some(warning));
                None
            }
            LineKind::Unnamed if above.has(total) && !may_name_mode() => Some(
                key.note("the row names no part and has the sum of those above, so it is taken for a total"),
            ),
            LineKind::Unnamed
                if entry.ratio.as_ref().is_some_and(|(ratio, cell)| {
                    cell.column == key.column && (*ratio == 1 || *ratio == 100)
                }) =>
            {
                above.pass(entry, true);
                continue;
            }
            LineKind::Unnamed if index + 1 == count && (above.has(total) || !may_name_mode()) => {
                let fix = "it would continue the part above if it named a `failure_mode`";
                let warning = key.warning("the last row names no part, and is taken for a total");
                diagnostics.push(warning.with_hint(fix).of_kind("total"));
                continue;
            }
            LineKind::Unnamed => {
                let error = key.error(format!("`{}` is in a row that names no part", key.text));
                let fix = "name the part, or delete the row; a row continues the part above only if it names a `failure_mode`";
                diagnostics.push(error.with_hint(fix).of_kind("row without a part"));
                continue;
            }
        };
        above.pass(entry, report.is_some());
        match report {
            Some(report) => {
                diagnostics.push(report.of_kind("total"));
                sums::make_total(&mut entries[index], header);
            }
            None => entries[index].line.kind = LineKind::Part,
        }
    }
    balance::check(&entries, header, model, diagnostics);
    entries.retain(|entry| entry.line.kind == LineKind::Part);
    entries
}

/// How many of the entries, from the first on, add up to `total`; if at least two do.
fn run_of<'a, 'b: 'a>(total: &Entry<'_>, entries: impl Iterator<Item = &'a &'a Entry<'b>>) -> Option<usize> {
    let total = total.rate()?.0.to_f64();
    let (mut sum, most) = (Sum::default(), total * 1.01);
    let mut sums = entries.map(|entry| {
        sum.add(entry);
        sum
    });
    sums.find(|sum| sum.is(total, 2) || sum.plain >= most)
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
            let fix = format!("if it is their total, call it `{} subtotal`", key.text);
            diagnostics.push(warning.with_hint(fix).of_kind("part or total"));
        }
    }
}

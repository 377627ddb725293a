//! Telling a total in the column of modes from a mode.

use depm_source::Diagnostics;

use super::entry::Entry;
use super::header::Header;
use super::keys::{self, Total};
use super::lines::LineKind;
use super::sums::{self, LONGEST_SECTION, Sum};
use crate::names::folded;

enum Verdict {
    Mode,
    /// Counted as a mode, which does not flatter.
    Doubtful,
    OfPart,
    /// Of its part, if the table's other parts have such a row too.
    OfOnlyMode,
    /// It gives no part its rate, and is only checked against the rows.
    OfRows,
}

fn is_part(entry: &&Entry<'_>) -> bool {
    matches!(entry.line.kind, LineKind::Part | LineKind::PartOrTotal)
}

fn continues(entry: &Entry<'_>) -> bool {
    entry.key().row != entry.line.row.cells[0].row || entry.key().is_merged
}

fn has_rated_modes(entries: &[Entry<'_>], index: usize) -> bool {
    let is_rated_mode = |other: &Entry<'_>| {
        other.line.mode.is_some() && other.rate().is_some() && other.key().text == entries[index].key().text
    };
    entries[index.saturating_sub(1)..].iter().take(3).any(is_rated_mode)
}

/// Whether a row has the sum of several parts above it, back to a total or to the start.
fn sums_parts(entries: &[Entry<'_>], index: usize, header: &Header) -> bool {
    let entry = &entries[index];
    let Some(total) = sums::stated(entry, header).filter(|&it| it > 0.0 && continues(entry)) else {
        return false;
    };
    let (mut sum, mut has_others) = (Sum::default(), false);
    let is_last = index + 1 == entries.len();
    let reach = if is_last { index } else { LONGEST_SECTION };
    for (position, above) in entries[..index].iter().enumerate().rev().take(reach) {
        if !is_part(&above) && has_others && sum.is(total, 2) {
            return true;
        }
        // The total of one part stands beside its modes.
        let repeats = above.line.mode.is_none() && has_rated_modes(entries, position);
        if is_part(&above) && above.rate().is_some() && !repeats {
            sum.add(above);
            has_others |= above.key().text != entry.key().text;
        }
    }
    has_others && sum.is(total, 2)
}

fn verdict(entries: &[Entry<'_>], index: usize, header: &Header) -> Verdict {
    let entry = &entries[index];
    let Some(mode) = entry.line.mode else { return Verdict::Mode };
    let level = keys::total_of_modes(&mode.text, &entry.key().text);
    if level == Total::No {
        // A last row with any name may be the total.
        let may_be_total = index + 1 == entries.len() && entry.ratio.is_none();
        return if !may_be_total || !sums_parts(entries, index, header) {
            Verdict::Mode
        } else if entries[..index].iter().filter(is_part).any(continues) || keys::names_failure(&mode.text) {
            Verdict::Doubtful
        } else {
            Verdict::OfRows
        };
    }
    let name = folded(&entry.key().text);
    let is_same = |other: &&Entry<'_>| folded(&other.key().text) == name;
    let above = entries[..index].iter().rev().take(LONGEST_SECTION).take_while(is_same);
    let below = entries[index + 1..].iter().take(LONGEST_SECTION).take_while(is_same);
    let has_whole = above.clone().any(|it| it.line.mode.is_none() && it.rate().is_some());
    let is_mode = |other: &&Entry<'_>| {
        other.line.mode.is_some_and(|it| keys::total_of_modes(&it.text, &name) < Total::Likely)
    };
    let others: Vec<&Entry<'_>> =
        above.filter(|it| it.line.mode.is_some()).chain(below.filter(is_mode)).collect();
    let is_share = entry.ratio.as_ref().is_some_and(|(ratio, _)| ratio.to_f64() < 0.99);
    let has_ratio_of_all = entry.ratio.is_some() && !is_share;
    if is_share || (others.is_empty() && !continues(entry)) {
        return Verdict::Mode;
    }
    let is_likely = level == Total::Likely;
    let Some((fit, _)) = entry.rate() else { return if is_likely { Verdict::OfPart } else { Verdict::Mode } };
    let mut own = Sum::default();
    others.iter().for_each(|other| own.add(other));
    let has_sum = own.is(fit.to_f64(), 1);
    let is_repeated = others.iter().filter_map(|other| other.rate()).all(|(other, _)| other == fit);
    let is_degree =
        others.iter().filter_map(|other| other.line.mode).any(|mode| folded(&mode.text).contains("partial"));
    match (is_likely, has_sum) {
        (_, false) if sums_parts(entries, index, header) => Verdict::OfRows,
        (true, _) if has_whole && continues(entry) => Verdict::OfRows,
        (true, _) if is_degree && !has_ratio_of_all => Verdict::Doubtful,
        (true, true) if own.rows == 1 && others.len() == 1 && !has_ratio_of_all => Verdict::OfOnlyMode,
        (true, true) => Verdict::OfPart,
        (true, false) if is_repeated => Verdict::OfPart,
        // Among modes with ratios it would have one too.
        (true, false) if continues(entry) && others.iter().all(|it| it.ratio.is_some()) => Verdict::OfRows,
        (true, false) => Verdict::Doubtful,
        (false, true) if own.rows > 1 => Verdict::Doubtful,
        (false, _) => Verdict::Mode,
    }
}

/// Takes the mode from each row that is its part's total, and makes a total of each that adds up several parts.
pub(super) fn settle(entries: &mut [Entry<'_>], header: &Header, diagnostics: &mut Diagnostics) {
    let (mut of_parts, mut doubtful, mut of_only_modes) = (0, Vec::new(), Vec::new());
    for index in 0..entries.len() {
        let Some(mode) = entries[index].line.mode.filter(|_| is_part(&&entries[index])) else { continue };
        let verdict = verdict(entries, index, header);
        let entry = &mut entries[index];
        match verdict {
            Verdict::Mode => {}
            Verdict::Doubtful => doubtful.push((index, mode)),
            Verdict::OfPart | Verdict::OfOnlyMode => {
                of_parts += 1;
                if matches!(verdict, Verdict::OfOnlyMode) && keys::is_bare_total(&mode.text) {
                    of_only_modes.push((index, mode));
                }
                (entry.line.mode, entry.ratio) = (None, None);
            }
            Verdict::OfRows => {
                sums::make_total(entry, header);
                (entry.line.key, entry.line.mode) = (mode, None);
            }
        }
    }
    doubtful.extend(of_only_modes.into_iter().filter(|_| of_parts == 1));
    for (index, mode) in doubtful {
        entries[index].line.mode = Some(mode);
        let part = &entries[index].key().text;
        let warning =
            mode.warning(format!("`{}` is added as a mode of `{part}`, though it may be a total", mode.text));
        let fix =
            "if it is a total, call it `Subtotal`; if it is a mode, give it a name such as `Total loss`";
        diagnostics.push(warning.with_hint(fix).of_kind("mode or total"));
    }
}

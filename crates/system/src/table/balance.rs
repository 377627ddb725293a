//! Checking a table's totals against what was read from it.

use depm_num::{exact_text, parse_decimal};
use depm_source::Diagnostics;
use rustc_hash::{FxHashMap, FxHashSet};

use super::entry::Entry;
use super::header::Header;
use super::keys;
use super::lines::LineKind;
use super::role::Role;
use super::sheet::Cell;
use super::sums::{self, LONGEST_SECTION, TOLERANCE};
use super::words::NONE;
use crate::attributes::{GROUP, IGNORE, OUT_OF, REQUIRED};
use crate::hierarchy::Kind;
use crate::names::folded;
use crate::targets::Targets;
use crate::value::ValueType;

/// Rounding explains no more than this share of a total.
const MOST_ROUNDING: f64 = 0.05;

/// What some rows add up to, in FIT.
#[derive(Clone, Copy, Default)]
struct Amount {
    plain: f64,
    /// With the quantity that each row gives.
    counted: f64,
    /// With the number of such parts in the whole system.
    in_system: f64,
    rounding: f64,
}

impl Amount {
    fn plus(self, other: &Self) -> Self {
        Self {
            plain: self.plain + other.plain,
            counted: self.counted + other.counted,
            in_system: self.in_system + other.in_system,
            rounding: self.rounding + other.rounding,
        }
    }
}

/// Half a unit of a cell's last digit, as a share of its number.
fn rounding(cell: &Cell) -> f64 {
    let mantissa = cell.text.split(['e', 'E', '×', 'x']).next().unwrap_or_default();
    let digits: String = mantissa.chars().filter(char::is_ascii_digit).collect();
    digits.parse().map_or(0.0, |number: f64| 0.5 / number.max(1.0))
}

fn is_part(entry: &Entry<'_>) -> bool {
    entry.line.kind == LineKind::Part
}

/// How many parts a row of a table alone stands for within its assembly.
fn pieces(entry: &Entry<'_>) -> f64 {
    let of_vote = || usize::of(&entry.filled(&OUT_OF).filter(|_| entry.filled(&GROUP).is_none())?.value);
    let listed = || keys::designators(&entry.key().text).filter(|it| it.is_list).map(|it| it.names.len());
    let count = entry.quantity.map(|(count, _)| count).or_else(listed).or_else(|| of_vote().copied());
    count.unwrap_or(1) as f64
}

fn assemblies(path: &str) -> impl Iterator<Item = &str> {
    path.match_indices('.').map(|(at, _)| &path[..at])
}

/// For each entry, what it adds. None if the rows do not tell the sum.
fn amounts(entries: &[Entry<'_>], model: Option<&Targets<'_>>) -> Option<Vec<Amount>> {
    let paths: Vec<String> = entries.iter().map(|entry| folded(&entry.key().text)).collect();
    let parts = || entries.iter().zip(&paths).filter(|(entry, _)| is_part(entry));
    let rated = parts().filter(|(entry, _)| entry.rate().is_some());
    let outer: FxHashSet<&str> = rated.flat_map(|(_, path)| assemblies(path)).collect();
    let copies: FxHashMap<&str, f64> = parts()
        .filter(|(_, path)| outer.contains(path.as_str()))
        .map(|(it, path)| (&**path, pieces(it)))
        .collect();
    let mut seen = FxHashSet::default();
    let amount = |(entry, path): (&Entry<'_>, &String)| {
        if is_part(entry) && entry.filled(&IGNORE).is_some_and(|it| it.value != NONE) {
            return None;
        }
        let rate = entry.rate().filter(|_| is_part(entry) && !outer.contains(path.as_str()));
        let Some((fit, cell)) = rate else { return Some(Amount::default()) };
        let (counted, in_system) = match model {
            // Beside a model, the rows of one name are not added.
            Some(model) if !seen.insert(model.identity(&entry.key().text)) => return Some(Amount::default()),
            Some(model) => {
                let found = model.named(&entry.key().text)?;
                let is_atomic = model.hierarchy()[found.scopes[0]].kind == Kind::Atomic;
                is_atomic.then(|| (sums::quantity(entry), found.scopes.len() as f64))?
            }
            None if path.contains(['*', '?', '[']) => return None,
            None => {
                let pieces = if entry.is_undivided { 1.0 } else { pieces(entry) };
                (pieces, pieces * assemblies(path).filter_map(|it| copies.get(it)).product::<f64>())
            }
        };
        let plain = fit.to_f64();
        let (counted, in_system) = (plain * counted, plain * in_system);
        Some(Amount { plain, counted, in_system, rounding: counted * rounding(cell) })
    };
    entries.iter().zip(&paths).map(amount).collect()
}

/// To six digits.
fn fit_text(fit: f64) -> String {
    parse_decimal(&format!("{fit:.5e}")).map_or_else(|_| fit.to_string(), |fit| exact_text(&fit))
}

fn running<'a>(amounts: impl Iterator<Item = &'a Amount>) -> impl Iterator<Item = Amount> {
    amounts.scan(Amount::default(), |sum, amount| {
        *sum = sum.plus(amount);
        Some(*sum)
    })
}

/// Warns of each total that is not the sum of its rows, and in a table alone of the rates below the last.
pub(super) fn check(
    entries: &[Entry<'_>],
    header: &Header,
    model: Option<&Targets<'_>>,
    diagnostics: &mut Diagnostics,
) {
    let is_total = |entry: &Entry<'_>| entry.line.kind == LineKind::Total;
    let totals: Vec<usize> = (0..entries.len())
        .filter(|&index| is_total(&entries[index]) && !keys::is_other_quantity(&entries[index].key().text))
        .collect();
    let Some(&last) = totals.last() else { return };
    let mut covers_all = false;
    if let Some(amounts) = amounts(entries, model) {
        let from_start: Vec<Amount> = running(amounts.iter()).collect();
        let all = from_start[entries.len() - 1];
        let is_redundant = entries.iter().any(|entry| entry.filled(&REQUIRED).is_some());
        for (position, &index) in totals.iter().enumerate().filter(|_| all.plain > 0.0) {
            let (entry, above) = (&entries[index], from_start[index]);
            let Some((fit, cell)) = entry.rate() else { continue };
            let (key, total) = (entry.key(), fit.to_f64());
            let is_near = |sum: f64, amount: &Amount| {
                let rounding = (amount.rounding + total * rounding(cell)).min(MOST_ROUNDING * total);
                (total - sum).abs() <= rounding.max(TOLERANCE * total)
            };
            // Beside a column with the totals of the lines, that of the pieces is often added up too.
            let quantities = header.column(Role::Quantity).map(|column| column.index());
            let is_further =
                |it: &Cell| it.column > cell.column && Some(it.column) != quantities && it.is_number();
            let has_further = entry.line.row.cells.iter().any(is_further);
            let agrees = |it: Amount| {
                is_near(it.counted, &it)
                    || is_near(it.in_system, &it)
                    || (has_further && is_near(it.plain, &it))
            };
            let is_grand = keys::is_grand_total(&key.text);
            let is_of_all = is_grand && totals.len() == 1;
            let mut sections = running(amounts[..index].iter().rev().take(LONGEST_SECTION))
                .chain(running(amounts[index..].iter().take(LONGEST_SECTION)));
            // A list of subtotals does not say which rows each is for.
            let is_listed = !is_grand
                && entries[index.saturating_sub(1)..=index]
                    .iter()
                    .chain(entries.get(index + 1))
                    .filter(|it| is_total(it))
                    .count()
                    > 1;
            covers_all = index == last && agrees(all) && !agrees(above);
            if agrees(all)
                || agrees(above)
                || (!is_of_all && sections.any(agrees))
                || is_listed
                || (is_redundant && folded(&key.text).contains("system"))
            {
                continue;
            }
            let before = position.checked_sub(1).map_or(0.0, |it| from_start[totals[it]].counted);
            let is_section = index != last || !is_grand;
            let sum = [if is_section { above.counted - before } else { 0.0 }, above.counted, all.counted];
            let sum = sum.into_iter().find(|&it| it > 0.0).unwrap_or(0.0);
            let warning = cell.warning(format!(
                "`{}` is {} FIT, but the rows that were read add up to {} FIT",
                key.text,
                fit_text(total),
                fit_text(sum)
            ));
            let fix = if is_near(above.plain, &above) || is_near(all.plain, &all) {
                "each rate counts once for each piece; if it is that of all the pieces, head its column like `Total FIT`"
            } else {
                "correct the total or the rows; if this row is a part, give it another name"
            };
            diagnostics.push(warning.with_hint(fix).of_kind("total that differs"));
        }
    }
    if model.is_none() && !covers_all {
        doubt_footers(entries, last, diagnostics);
    }
}

fn doubt_footers(entries: &[Entry<'_>], last_total: usize, diagnostics: &mut Diagnostics) {
    let is_rated = |entry: &&Entry<'_>| is_part(entry) && entry.rate().is_some();
    let (above, below) = entries.split_at(last_total);
    let total = below[0].key();
    if !keys::is_grand_total(&total.text) || !above.iter().any(|entry| is_rated(&entry)) {
        return;
    }
    for key in below.iter().filter(is_rated).map(Entry::key).filter(|key| !key.text.contains(['*', '?'])) {
        let warning =
            key.warning(format!("`{}` is read as a part, though it stands below `{}`", key.text, total.text));
        let fix = "if it is a part, move it above the total; a row that starts with `# ` is not read";
        diagnostics.push(warning.with_hint(fix).of_kind("row below the total"));
    }
}

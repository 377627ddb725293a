//! The rates of rows added up, to tell whether another row is their total.

use super::entry::Entry;
use super::header::Header;
use super::lines::LineKind;
use super::rate_heading::Basis;
use super::role::RATE;

/// So many rows next to a total are searched for those that it covers.
pub(super) const LONGEST_SECTION: usize = 500;

/// A total within this share of a sum has that sum.
pub(super) const TOLERANCE: f64 = 0.005;

#[derive(Clone, Copy, Default)]
pub(super) struct Sum {
    pub rows: usize,
    /// As they stand.
    pub plain: f64,
    pub with_quantities: f64,
}

impl Sum {
    pub(super) fn add(&mut self, entry: &Entry<'_>) {
        if let Some((fit, _)) = entry.rate() {
            self.add_rate(fit.to_f64(), entry);
        }
    }

    pub(super) fn add_rate(&mut self, fit: f64, entry: &Entry<'_>) {
        self.rows += 1;
        self.plain += fit;
        self.with_quantities += fit * quantity(entry);
    }

    pub(super) fn is(&self, total: f64, least_rows: usize) -> bool {
        let is_sum = |sum: f64| (total - sum).abs() <= TOLERANCE * total;
        self.rows >= least_rows && (is_sum(self.plain) || is_sum(self.with_quantities))
    }
}

pub(super) fn quantity(entry: &Entry<'_>) -> f64 {
    entry.quantity.map_or(1.0, |(count, _)| count as f64)
}

/// What a row's rate was divided by, if its column holds that of all the pieces.
fn divisor(entry: &Entry<'_>, header: &Header) -> usize {
    let is_divided = matches!(entry.line.kind, LineKind::Part | LineKind::PartOrTotal)
        && header.column(RATE).is_some_and(|column| column.meaning.basis == Basis::Line);
    entry.quantity.filter(|_| is_divided).map_or(1, |(count, _)| count)
}

/// The rate as its cell has it, in FIT.
pub(super) fn stated(entry: &Entry<'_>, header: &Header) -> Option<f64> {
    Some(entry.rate()?.0.to_f64() * divisor(entry, header) as f64)
}

pub(super) fn make_total(entry: &mut Entry<'_>, header: &Header) {
    let rate = entry.rate().map(|(fit, cell)| (fit.clone() * divisor(entry, header), cell));
    entry.set_rate(rate);
    entry.line.kind = LineKind::Total;
}

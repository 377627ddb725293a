//! The columns of a handbook's π factors, which are never applied.

use super::header::Header;
use super::heading::{Meaning, is_unsupported};
use super::sheet::{Cell, Sheet};
use super::unit::{is_among, squashed};

const MOST_FACTORS: usize = 20;
/// A rate with one of these in its heading has its factors in it.
const APPLIED: [&str; 7] = ["λp", "lambdap", "adjusted", "final", "effective", "derated", "predicted"];

pub(super) fn is_factor(heading: &str) -> bool {
    let text = squashed(heading);
    let has = |words: &[&str]| words.iter().any(|word| text.contains(word));
    let is_spelt_out = text.starts_with("pi") && text.len() < 5 && !is_among(&text, "pin pins pid");
    (text.starts_with('π') || is_spelt_out || has(&["factor", "faktor", "multiplier"]))
        && !has(&["formfactor", "powerfactor"])
        && !is_unsupported(heading)
        && Meaning::of(heading, &[]).is_none()
}

/// The headings of those that hold another number than 1.
pub(super) fn columns<'a>(sheet: &Sheet, header: &'a Header) -> Vec<&'a Cell> {
    let changes_a_rate = |heading: &&Cell| {
        let mut cells = sheet.rows[header.data.clone()].iter().filter_map(|row| row.cell(heading.column));
        cells.any(|cell| cell.starts_with_value() && cell.text.replace(',', ".").parse() != Ok(1.0))
    };
    header.unread.iter().filter(|it| is_factor(&it.text)).take(MOST_FACTORS).filter(changes_a_rate).collect()
}

pub(super) fn are_applied_in(heading: &str) -> bool {
    let text = squashed(heading);
    let is_denied = ["unadjusted", "nonderated", "underated"].iter().any(|word| text.contains(word));
    !is_denied && APPLIED.iter().any(|word| text.contains(word))
}

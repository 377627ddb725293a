//! Digits that only their format raises, so that `10⁶` would be read as 106.

use super::grid::Stored;
use crate::table::sheet::Content;

/// The cell with these runs of text, each raised or not; if a raised number follows a plain digit in it.
pub(super) fn cell(runs: &[(String, bool)]) -> Option<Stored> {
    let (mut plain, mut shown) = (String::new(), String::new());
    let (mut is_joined, mut is_power, mut was_raised) = (false, true, false);
    for (run, is_raised) in runs.iter().filter(|(run, _)| !run.is_empty()) {
        let is_number = *is_raised && run.starts_with(|c: char| c.is_ascii_digit() || "-−–".contains(c));
        if is_number && !was_raised && plain.ends_with(|c: char| c.is_ascii_digit()) {
            is_joined = true;
            // A footnote may follow a value, but hardly the 10 of `per 10` or `× 10`.
            let before = plain.strip_suffix("10").map(str::trim_end).unwrap_or_default();
            is_power &= before.ends_with(|c: char| !c.is_ascii_digit() && !".,".contains(c));
        }
        let raise = |c: char| match c.to_digit(10) {
            _ if !is_number => c,
            Some(digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize).unwrap_or(c),
            None if "-−–".contains(c) => '⁻',
            None => c,
        };
        shown.extend(run.chars().map(raise));
        plain += run;
        was_raised = *is_raised;
    }
    match (is_joined, is_power) {
        (false, _) => None,
        (true, true) => Stored::new(&shown, Content::Text),
        (true, false) => {
            Stored::new(&plain, Content::Unusable("raised digits, which may be a power or a footnote"))
        }
    }
}

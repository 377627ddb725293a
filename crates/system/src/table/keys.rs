//! The cell that names a row's parts, where it holds a list of them or the word for a total.

use super::unit::is_among;
use crate::names::folded;

/// A cell with more names is no list.
const LONGEST_LIST: usize = 10_000;

const TOTALS: &str = "total totals subtotal subtotals sum summe zwischensumme gesamt gesamtsumme totale σ ∑";
const BESIDE_TOTALS: &str = "grand sub overall system board all of the parts components failure rate rates fit fits fpmh mtbf mttf λ h hours";
const RESULTS: &str =
    "mtbf mttf mtbcf reliability unreliability availability unavailability probability pfh pfd";
const BESIDE_RESULTS: &str = "mission time duration life lifetime design survival success predicted calculated \
    target required equivalent series at after over for in per r t y yr yrs year years month months d day days hr hrs hour %";
const FAILURES: &str =
    "loss failure fail fault outage short open blockage leak leakage rupture ausfall verlust";

/// How sure it is that a row adds up others.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Total {
    No,
    /// `Total power` may be one, and `Total pressure probe` is not.
    Perhaps,
    /// `Power total` mostly is one, but `Connectors (total)` may be a part.
    Likely,
    Yes,
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split([' ', '-', '_', ':', '(', ')', '[', ']', ',', '=']).filter(|it| !it.is_empty())
}

fn is_general(word: &str) -> bool {
    is_among(word, TOTALS) || is_among(word, BESIDE_TOTALS)
}

pub(super) fn is_bare_total(text: &str) -> bool {
    words(&folded(text)).all(|word| is_among(word, "total totale"))
}

/// `Total` or `System failure rate`, but not `Power total` or `Subtotal`.
pub(super) fn is_grand_total(text: &str) -> bool {
    words(&folded(text))
        .all(|word| is_general(word) && !is_among(word, "sub subtotal subtotals zwischensumme"))
}

/// `power` for `Power total`.
pub(super) fn without_total(text: &str) -> String {
    words(&folded(text)).filter(|word| !is_among(word, TOTALS)).collect::<Vec<_>>().join(" ")
}

pub(super) fn names_failure(text: &str) -> bool {
    words(&folded(text)).any(|word| is_among(word, FAILURES))
}

/// `Reliability (1 y)`, `System MTBF` or `Mission time (h)`, but not `Mission computer`.
pub(super) fn is_result(text: &str) -> bool {
    let text = folded(text);
    let is_subject = |word| is_among(word, RESULTS);
    let is_beside = |word: &str| {
        let unit = word.trim_start_matches(|c: char| c.is_ascii_digit() || ".@".contains(c));
        unit.is_empty() || is_general(unit) || is_among(unit, BESIDE_RESULTS)
    };
    let has_subject = words(&text).any(is_subject)
        || ["mission time", "mission duration", "mission life", "design life", "lifetime", "r("]
            .iter()
            .any(|start| text.starts_with(start));
    has_subject && words(&text).all(|word| is_subject(word) || is_beside(word))
}

/// Whether the name of a total says that its number may not be a rate in the unit of its column.
pub(super) fn is_other_quantity(text: &str) -> bool {
    is_result(text)
        || words(&folded(text))
            .any(|word| is_among(word, RESULTS) || is_among(word, "fpmh per %") || word.contains("/h"))
}

/// How sure it is that a mode of `part` stands for all its modes. A bare `Total` may be the opposite of `Partial`.
pub(super) fn total_of_modes(text: &str, part: &str) -> Total {
    let text = folded(text);
    if !["tot", "sum", "gesamt", "σ", "∑", "all", "mode", "system", "rate", "fit", "mt"]
        .iter()
        .any(|it| text.contains(it))
    {
        return Total::No;
    }
    let has = |list| words(&text).any(|word| is_among(word, list));
    let is_plain = |word: &str| is_general(word) || is_among(word, "mode modes part component item for");
    let part = folded(part);
    if has("subtotal zwischensumme") || is_result(&text) {
        Total::Yes
    } else if is_bare_total(&text) {
        Total::Likely
    } else if words(&text).all(is_plain) && (!has("failure") || has("rate rates fit fits modes sum")) {
        if has(TOTALS) || has("all overall rate fit") { Total::Yes } else { Total::No }
    } else if !has(TOTALS) || (names_failure(&text) && !has("rate fit modes")) {
        Total::No
    } else if total(&text) >= Total::Likely
        || words(&text).all(|word| is_plain(word) || words(&part).any(|it| it == word))
    {
        Total::Likely
    } else {
        Total::Perhaps
    }
}

pub(super) fn total(text: &str) -> Total {
    let text = folded(text);
    let may_be_result = ["mt", "abilit", "pf", "mission", "life", "r("].iter().any(|it| text.contains(it));
    if may_be_result && is_result(&text) {
        return Total::Yes;
    }
    let stems = ["tot", "sum", "gesamt", "σ", "∑", "system", "overall", "rate", "fit"];
    if !stems.iter().any(|stem| text.contains(stem)) {
        return Total::No;
    }
    let words: Vec<&str> = words(&text).collect();
    let is_total = |word: &&str| is_among(word, TOTALS);
    let is_general = !words.is_empty() && words.iter().all(|word| is_general(word));
    let has_total = words.iter().any(is_total);
    match words[..] {
        _ if has_total && (is_general || text.ends_with(':')) => Total::Yes,
        ["subtotal" | "zwischensumme", ..]
        | ["sub" | "grand", "total", ..]
        | ["total" | "sum", "for" | "of", ..] => Total::Yes,
        [.., "subtotal"] | [.., "sub", "total"] => Total::Yes,
        [.., "total" | "totals" | "gesamt"] => Total::Likely,
        [_, _, ..] if is_general && words.iter().any(|word| is_among(word, "rate fit")) => Total::Yes,
        ["system" | "overall"] | ["overall" | "whole" | "complete", "system"] => Total::Perhaps,
        _ if has_total => Total::Perhaps,
        _ => Total::No,
    }
}

/// `R12` as `R` and `12`.
pub(super) fn numbered(name: &str) -> Option<(&str, &str)> {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    (stem.len() < name.len()).then(|| name.split_at(stem.len()))
}

/// `C1-C3`, `C1..3` or `C01 to C03`.
fn range(text: &str) -> Option<Vec<String>> {
    ["...", "..", "…", "-", "–", "—", "~", " to ", " thru "].iter().find_map(|dash| {
        let (first, last) = text.split_once(dash)?;
        let ((stem, from), (again, to)) = (numbered(first.trim())?, numbered(last.trim())?);
        let (width, from, to): (usize, usize, usize) = (from.len(), from.parse().ok()?, to.parse().ok()?);
        let is_range = !stem.is_empty()
            && (again.is_empty()
                || again == stem
                || stem.strip_suffix(again).is_some_and(|it| it.ends_with('.')))
            && from < to
            && to - from < LONGEST_LIST;
        is_range.then(|| (from..=to).map(|number| format!("{stem}{number:0width$}")).collect())
    })
}

/// The names in a list, if the text is one. What `is_name` is not taken apart any further.
pub(super) fn listed(text: &str, is_name: &dyn Fn(&str) -> bool) -> Option<Vec<String>> {
    let mut names = indexmap::IndexSet::new();
    for piece in text.split([',', ';']).map(str::trim).filter(|it| !it.is_empty()) {
        let words = || piece.split([' ', '/', '&', '+']).filter(|it| !["", "and"].contains(it));
        let of_word = |word: &str| if is_name(word) { None } else { range(word) };
        if let Some(range) = of_word(piece) {
            names.extend(range);
        } else if !is_name(piece)
            && words().all(|word| is_name(word) || numbered(word).is_some_and(|it| !it.0.is_empty()))
        {
            for word in words() {
                names.extend(of_word(word).unwrap_or_else(|| vec![word.to_owned()]));
                if names.len() > LONGEST_LIST {
                    return None;
                }
            }
        } else {
            names.insert(piece.to_owned());
        }
        if names.len() > LONGEST_LIST {
            return None;
        }
    }
    (names.len() > 1 || names.first().is_some_and(|it| it != text)).then(|| names.into_iter().collect())
}

pub(super) struct Designators {
    pub names: Vec<String>,
    /// They have one stem, and it is repeated.
    pub is_evident: bool,
    /// That, or commas part them, as they do not in `DC12-24` and `LM317 TO220`.
    pub is_list: bool,
}

/// The names in what may be a list of designators, such as `C1, C2` or `R1-R4`, but not `Valve, main`.
pub(super) fn designators(text: &str) -> Option<Designators> {
    let names = listed(text, &|_| false).filter(|names| names.len() > 1)?;
    let stems: Vec<&str> = names
        .iter()
        .map(|name| Some(numbered(name.trim_end_matches(char::is_alphabetic))?.0))
        .collect::<Option<_>>()?;
    if !stems.iter().all(|stem| (1..=4).contains(&stem.len()) && stem.chars().all(char::is_alphabetic)) {
        return None;
    }
    let is_evident = stems.iter().all(|stem| *stem == stems[0]) && text.matches(stems[0]).nth(1).is_some();
    Some(Designators { names, is_evident, is_list: is_evident || text.contains([',', ';']) })
}

/// The first name of what may be a list, which is far quicker to find than all of them.
pub(super) fn first_listed(text: &str) -> impl Iterator<Item = &str> {
    let marks: [&[char]; 2] = [&[',', ';'], &[',', ';', ' ', '/', '-', '–', '—', '~', '.', '…']];
    let [piece, word] = marks.map(|marks| text.split_once(marks).map(|(first, _)| first.trim()));
    piece.into_iter().chain(word.filter(|it| numbered(it).is_some()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_and_ranges() {
        let names = |text| listed(text, &|name| ["main pump", "J1-2"].contains(&name)).map(|it| it.join("|"));
        for text in [
            "C1, C2, C3",
            "C1 C2 C3",
            "C1-C3",
            "C1–3",
            "C1..C3",
            "C1 to C3",
            "C1;C2-C3,",
            "C1/C2 & C3",
            "C1 - C3",
        ] {
            assert_eq!(names(text).as_deref(), Some("C1|C2|C3"), "{text}");
        }
        assert_eq!(names("R08-R10").as_deref(), Some("R08|R09|R10"));
        assert_eq!(names("main pump, J1-2").as_deref(), Some("main pump|J1-2"));
        for text in ["C3-C1", "C1-R3", "spare pump 2", "RS-232", "C1-C99999999", "1-3"] {
            assert_eq!(names(text), None, "{text}");
        }
    }
}

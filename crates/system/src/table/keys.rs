//! The cell that names a row's parts, where it holds a list of them or the word for a total.

use super::unit::is_among;
use crate::names::folded;

/// A cell with more names is no list.
const LONGEST_LIST: usize = 10_000;

const TOTALS: &str = "total totals subtotal subtotals sum summe zwischensumme gesamt gesamtsumme totale σ ∑";
const BESIDE_TOTALS: &str = "grand sub overall system board all of the parts components failure rate rates fit fits fpmh mtbf mttf λ h hours";

/// How sure it is that a row adds up others.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Total {
    No,
    /// `Total power` may be one, and `Total pressure probe` is not.
    Perhaps,
    Yes,
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split([' ', '-', '_', ':', '(', ')', '[', ']', ',', '=']).filter(|it| !it.is_empty())
}

/// Whether a mode such as `All` or `Total` stands for all the modes, as `Total loss` does not.
pub(super) fn is_all_modes(text: &str) -> bool {
    words(&folded(text))
        .all(|word| is_among(word, TOTALS) || is_among(word, "all modes grand sub overall system fit rate"))
}

pub(super) fn total(text: &str) -> Total {
    let text = folded(text);
    let stems = ["tot", "sum", "gesamt", "σ", "∑", "system", "overall", "rate", "fit", "mt"];
    if !stems.iter().any(|stem| text.contains(stem)) {
        return Total::No;
    }
    let words: Vec<&str> = words(&text).collect();
    let is_total = |word: &&str| is_among(word, TOTALS);
    let is_general =
        !words.is_empty() && words.iter().all(|word| is_total(word) || is_among(word, BESIDE_TOTALS));
    let has_total = words.iter().any(is_total);
    match words[..] {
        _ if has_total && (is_general || text.ends_with(':')) => Total::Yes,
        ["subtotal" | "zwischensumme", ..]
        | ["sub" | "grand", "total", ..]
        | ["total" | "sum", "for" | "of", ..] => Total::Yes,
        [.., "total" | "totals" | "subtotal" | "gesamt"] => Total::Yes,
        [_, _, ..] if is_general && words.iter().any(|word| is_among(word, "rate fit mtbf mttf")) => {
            Total::Yes
        }
        ["mtbf" | "mttf"] => Total::Yes,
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

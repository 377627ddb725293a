//! `required`, written as a vote: `3 of 4`, `3oo4`, `3/4`.

use super::unit::is_among;
use crate::names::folded;

const BETWEEN: &str = "/ of oo outof from aus von sur de";

/// How many are needed, and of how many. `3+1` has one to spare.
pub(super) fn parse(text: &str) -> Option<(usize, usize)> {
    let text = folded(text).replace('⁄', "/");
    let is_digit = |c: char| c.is_ascii_digit();
    let (needed, rest) = text.split_at(text.find(|c| !is_digit(c))?);
    let (between, all) = rest.split_at(rest.find(is_digit)?);
    // `03/04` is what a spreadsheet made of it.
    let count =
        |digits: &str| digits.parse::<usize>().ok().filter(|_| digits == "0" || !digits.starts_with('0'));
    let (needed, all) = (count(needed)?, count(all)?);
    match between.replace([' ', '-', '_'], "").as_str() {
        "+" => Some((needed, needed.checked_add(all)?)),
        word => is_among(word, BETWEEN).then_some((needed, all)),
    }
}

pub(super) fn is_vote(text: &str) -> bool {
    text.contains(char::is_alphabetic) && parse(text).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings() {
        for text in [
            "3/4",
            "3 / 4",
            "3 of 4",
            "3oo4",
            "3OO4",
            "3 out of 4",
            "3-of-4",
            "3-out-of-4",
            "¾",
            "3+1",
            "3 aus 4",
        ] {
            assert_eq!(parse(text), Some((3, 4)), "{text}");
        }
        for text in ["3", "3-4", "3:4", "03/04", "3/4/2026", "4-Mar", "0.75", "1oo2D", "of 4", "3 of"] {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}

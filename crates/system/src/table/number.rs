//! Numbers as people type them: with decimal commas, groups of thousands and a unit.

use depm_num::parse_decimal;
use rug::Rational;

use crate::names::folded;

/// The digits of a number with their marks, its exponent, and the text after it.
pub(super) struct Typed {
    is_negative: bool,
    digits: String,
    exponent: String,
    pub rest: String,
}

impl Typed {
    pub(super) fn split(text: &str) -> Option<Self> {
        // Folding would lower a raised exponent into the digits before it.
        let raised = text.find(|c| "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".contains(c));
        let text = raised.map_or_else(|| text.to_owned(), |at| format!("{}^{}", &text[..at], &text[at..]));
        let text = folded(&text);
        let unsigned = text.strip_prefix(['-', '+']).unwrap_or(&text);
        let bytes = unsigned.as_bytes();
        let digits_from =
            |at: usize| bytes[at.min(bytes.len())..].iter().take_while(|it| it.is_ascii_digit()).count();
        let mut end = 0;
        while let Some(byte) = bytes.get(end) {
            match byte {
                b'0'..=b'9' | b'.' | b',' => end += 1,
                b' ' | b'\'' | b'_' if end > 0 && digits_from(end + 1) == 3 => end += 1,
                _ => break,
            }
        }
        let (digits, rest) = unsigned.split_at(end);
        let times_ten = rest
            .trim_start()
            .strip_prefix(['x', '×', '*', '·'])
            .and_then(|it| it.trim_start().strip_prefix("10^"));
        let (exponent, rest) = match times_ten.or_else(|| rest.strip_prefix('e')) {
            Some(power) => {
                let magnitude = power.strip_prefix(['-', '+']).unwrap_or(power);
                power.split_at(power.len() - magnitude.trim_start_matches(|c: char| c.is_ascii_digit()).len())
            }
            None => ("0", rest),
        };
        digits.contains(|c: char| c.is_ascii_digit()).then(|| Self {
            is_negative: text.starts_with('-'),
            digits: digits.to_owned(),
            exponent: exponent.to_owned(),
            rest: rest.trim().to_owned(),
        })
    }

    /// The value if `mark` is the decimal mark, and every other mark stands between groups of three.
    pub(super) fn value(&self, mark: char) -> Option<Rational> {
        let (whole, fraction) = self.digits.split_once(mark).unwrap_or((&self.digits, ""));
        let groups: Vec<&str> = whole.split(|c: char| !c.is_ascii_digit()).collect();
        if let [first, middle @ .., last] = groups.as_slice() {
            // In India the groups before the last have two digits.
            let is_regular = [2, 3]
                .iter()
                .any(|&length| first.len() <= length && middle.iter().all(|it| it.len() == length));
            if !is_regular
                || last.len() != 3
                || first.is_empty()
                || first.starts_with('0')
                || self.exponent != "0"
            {
                return None;
            }
        }
        let sign = if self.is_negative { "-" } else { "" };
        parse_decimal(&format!("{sign}{}.{}e{}", groups.concat(), fraction.replace(' ', ""), self.exponent))
            .ok()
    }

    /// The decimal mark, if the number can be read with only one.
    pub(super) fn evident_mark(&self) -> Option<char> {
        match (self.value('.'), self.value(',')) {
            (Some(_), None) => Some('.'),
            (None, Some(_)) => Some(','),
            _ => None,
        }
    }
}

/// The text after a leading or before a trailing `MTBF`, and whether there was one.
pub(super) fn without_mtbf(text: &str) -> (&str, bool) {
    let is_word = |word: Option<&str>| {
        word.is_some_and(|it| it.eq_ignore_ascii_case("mtbf") || it.eq_ignore_ascii_case("mttf"))
    };
    let last = text.len().saturating_sub(4);
    match (is_word(text.get(..4)), is_word(text.get(last..))) {
        (true, _) => (text[4..].trim_start_matches([' ', ':', '=']), true),
        (_, true) => (&text[..last], true),
        _ => (text, false),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With a decimal point, and with a decimal comma.
    fn readings(text: &str) -> [Option<String>; 2] {
        ['.', ','].map(|mark| Some(depm_num::exact_text(&Typed::split(text)?.value(mark)?)))
    }

    #[test]
    fn each_mark_gives_its_reading() {
        for (text, expected) in [
            ("12", [Some("12"), Some("12")]),
            ("1,5", [None, Some("1.5")]),
            ("0,125", [None, Some("0.125")]),
            ("1,234", [Some("1234"), Some("1.234")]),
            ("3,648.35", [Some("3648.35"), None]),
            ("3.648,35 FIT", [None, Some("3648.35")]),
            ("1\u{202F}000\u{A0}000", [Some("1000000"), Some("1000000")]),
            ("1’234.5", [Some("1234.5"), None]),
            ("12,34,567", [Some("1234567"), None]),
            ("1,234E-2", [None, Some("0.01234")]),
            ("1.5 × 10⁻³/h", [Some("0.0015"), None]),
            ("2e-3 1/h", [Some("0.002"), Some("0.002")]),
            ("−４", [Some("-4"), Some("-4")]),
            ("1.2.3", [None, None]),
            ("1e", [None, None]),
        ] {
            assert_eq!(readings(text).each_ref().map(Option::as_deref), expected, "{text}");
        }
    }
}

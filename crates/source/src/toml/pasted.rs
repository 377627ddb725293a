//! The characters that a word processor or a web page leaves in pasted text, and that TOML refuses.

use std::borrow::Cow;
use std::ops::Range;

use crate::decode::is_invisible;

/// Whether `c` shows as a space or not at all, and is not one of the spaces of ASCII.
fn is_odd_space(c: char) -> bool {
    is_invisible(c) || (c.is_whitespace() && !c.is_ascii() && !is_odd_line_end(c))
}

fn is_odd_line_end(c: char) -> bool {
    matches!(c, '\u{B}' | '\u{C}' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

fn is_curly_quote(c: char) -> bool {
    matches!(c, '\u{2018}'..='\u{201F}' | '«' | '»' | '′' | '″' | '´' | '＂')
}

/// What `c` is called and what to do about it, if it is easily taken for a character of ASCII.
fn describe(c: char) -> Option<(&'static str, &'static str)> {
    Some(match c {
        '\u{A0}' | '\u{2007}' | '\u{202F}' => ("a no-break space", "delete it"),
        _ if is_odd_line_end(c) => ("an unusual line break", "delete it, and press Enter there"),
        _ if is_odd_space(c) && c.is_whitespace() => ("an unusual space", "delete it"),
        _ if is_odd_space(c) => ("an invisible zero-width mark", "delete it"),
        _ if is_curly_quote(c) => ("a curly quote", "put text in straight quotes, as in \"text\""),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => ("a typographic dash", "type a plain - in its place"),
        '\u{FF01}'..='\u{FF5E}' => ("a full-width character", "type the plain one in its place"),
        _ => return None,
    })
}

/// The characters outside strings and comments, with their offsets.
fn bare_characters(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let rest = &text[at..];
            match rest.chars().next()? {
                '#' => at += rest.find('\n').unwrap_or(rest.len()),
                '"' | '\'' => at += string_length(rest.as_bytes()),
                c => {
                    at += c.len_utf8();
                    return Some((at - c.len_utf8(), c));
                }
            }
        }
    })
}

/// The length of the string that `text` starts with, quotes included.
fn string_length(text: &[u8]) -> usize {
    let quote = text[0];
    let quotes = if text.starts_with(&[quote; 3]) { 3 } else { 1 };
    let mut at = quotes;
    while let Some(&byte) = text.get(at) {
        if text[at..].starts_with(&text[..quotes]) {
            // A string of several lines may end in quotes of its own.
            let run = text[at..].iter().take_while(|&&it| it == quote).count();
            return at + if quotes == 3 { run } else { 1 };
        } else if byte == b'\n' && quotes == 1 {
            return at;
        }
        at += if byte == b'\\' && quote == b'"' { 2 } else { 1 };
    }
    text.len()
}

/// The text with plain spaces for the odd ones outside strings. Every offset stays as it was.
pub(super) fn with_plain_spaces(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let mut plain = String::with_capacity(text.len());
    for (at, c) in bare_characters(text).filter(|&(_, c)| is_odd_space(c)) {
        plain.push_str(&text[plain.len()..at]);
        plain.push_str(&"   "[..c.len_utf8()]);
    }
    plain.push_str(&text[plain.len()..]);
    plain.into()
}

pub(super) struct Culprit {
    pub range: Range<usize>,
    pub name: String,
    pub fix: &'static str,
}

/// The odd character, if any, that spoils the `line` on which the parser stopped.
pub(super) fn culprit(text: &str, line: Range<usize>) -> Option<Culprit> {
    // An odd space was read as a space, so it harms only where it splits a word or a pair of brackets.
    let splits = |at: usize| {
        let before = text[..at].trim_end_matches(is_odd_space).chars().next_back();
        let after = text[at..].trim_start_matches(is_odd_space).chars().next();
        let is_word = |c: char| c.is_alphanumeric() || "._-+".contains(c);
        before.zip(after).is_some_and(|(a, b)| (is_word(a) && is_word(b)) || (a == b && "[]".contains(a)))
    };
    let starts_run = |at: usize| !text[..at].ends_with(is_odd_space);
    let bare = bare_characters(&text[..line.end]).filter(|(at, _)| line.contains(at));
    let bare = bare.filter(|&(at, c)| !is_odd_space(c) || (starts_run(at) && splits(at)));
    // A string that a curly quote was meant to close runs on to the end of its line.
    let words = &text[line.clone()];
    let is_open = words.matches('"').count() % 2 == 1;
    let closing = words.char_indices().rfind(|&(_, c)| is_open && is_curly_quote(c));
    bare.chain(closing.map(|(at, c)| (line.start + at, c))).find_map(|(at, c)| {
        let (name, fix) = describe(c)?;
        Some(Culprit { range: at..at + c.len_utf8(), name: format!("{name} (U+{:04X})", u32::from(c)), fix })
    })
}

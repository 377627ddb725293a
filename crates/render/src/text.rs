//! Making users' text safe to show, and measuring it.

use std::borrow::Cow;

use unicode_width::UnicodeWidthStr;

/// Spells out the characters that would move a terminal's cursor, reorder a line or break an XML file.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    let hidden = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    if !text.contains(hidden) {
        return Cow::Borrowed(text);
    }
    let spelled = |c: char| if hidden(c) { c.escape_default().to_string() } else { c.to_string() };
    Cow::Owned(text.chars().map(spelled).collect())
}

/// The width in a terminal.
pub(crate) fn columns_wide(text: &str) -> usize {
    text.width()
}

/// The size of a figure's text, as `figure.css` sets it.
const FONT_SIZE: f64 = 12.0;

/// The width in a figure. The reader's font is unknown, so this allows for a wide one (DejaVu Sans).
pub(crate) fn pixels_wide(text: &str) -> f64 {
    let ems = |c: char| match c {
        'i' | 'j' | 'l' | 'I' | 'J' | '.' | ',' | '\'' | ' ' => 0.32,
        'f' | 'r' | 't' | '-' | '(' | ')' | '[' | ']' | '/' | ':' | ';' | '|' => 0.41,
        'c' | 's' | 'z' | '_' | '*' => 0.55,
        'm' | 'M' | 'W' | '@' | '%' => 1.0,
        'a'..='v' | 'x' | 'y' | '0'..='9' => 0.64,
        'A'..='Z' => 0.76,
        _ if c.is_ascii() || matches!(c, '×' | '−' | 'à'..='ž') => 0.84,
        _ => 1.1,
    };
    printable(text).chars().map(ems).sum::<f64>() * FONT_SIZE
}

/// Cuts the middle out of a text that is wider than `pixels`: paths differ at either end.
pub(crate) fn shortened(text: &str, pixels: f64) -> String {
    if pixels_wide(text) <= pixels {
        return text.to_owned();
    }
    let characters: Vec<char> = text.chars().collect();
    let keeping = |count: usize| -> String {
        characters[..count / 2]
            .iter()
            .chain(&['…'])
            .chain(&characters[characters.len() - count.div_ceil(2)..])
            .collect()
    };
    let count = (1..characters.len()).take_while(|&count| pixels_wide(&keeping(count)) <= pixels).last();
    keeping(count.unwrap_or(0))
}

/// Breaks a text into lines of at most `pixels`, after a space or a dot. The last line takes the rest.
pub(crate) fn wrapped(text: &str, pixels: f64, most_lines: usize) -> Vec<String> {
    let mut lines = vec![String::new()];
    for word in text.split_inclusive([' ', '.']) {
        let full = lines.len() >= most_lines;
        let line = lines.last_mut().expect("there is a first line");
        let within_number = line.ends_with('.') && word.starts_with(|c: char| c.is_ascii_digit());
        if full
            || within_number
            || line.is_empty()
            || pixels_wide(line) + pixels_wide(word.trim_end()) <= pixels
        {
            *line += word;
        } else {
            lines.push(word.to_owned());
        }
    }
    lines.iter().map(|line| shortened(line.trim_end(), pixels)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_text_is_cut_to_fit() {
        let path = "platform.avionics.flightComputer.memory[12]";
        let short = shortened(path, 120.0);
        assert!(short.starts_with("platf") && short.ends_with("[12]") && pixels_wide(&short) <= 120.0);
        assert_eq!(wrapped(path, 180.0, 2), ["platform.avionics.", "flightComputer.memory[12]"]);
    }
}

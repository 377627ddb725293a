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

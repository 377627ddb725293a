//! From a file's bytes to UTF-8 text. Spans always index the decoded text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::{Diagnostic, Diagnostics, Result, Source};

pub const MAX_FILE_BYTES: u64 = 256 << 20;
/// How comments start and end in the languages that are read, and in those that their users come from.
const COMMENTS: [(&str, &str); 7] =
    [("//", "\n"), ("#", "\n"), ("%", "\n"), ("--", "\n"), ("/*", "*/"), ("(*", "*)"), ("<!--", "-->")];

/// A file's bytes, unless there are more than [`MAX_FILE_BYTES`].
pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |error: std::io::Error| {
        Diagnostic::error(format!("cannot read {}: {error}", path.display()))
            .with_hint("check that the path names a file that you may read")
    };
    let too_large = || {
        Diagnostic::limit(format!(
            "{} is larger than the limit of {} MB",
            path.display(),
            MAX_FILE_BYTES >> 20
        ))
        .with_hint("export only the part of the model that you want to analyse")
    };
    let file = File::open(path).map_err(unreadable)?;
    let stated_size = file.metadata().map_err(unreadable)?.len();
    if stated_size > MAX_FILE_BYTES {
        return Err(too_large().into());
    }
    // A pipe or a device states no size, so the read is capped as well.
    let mut bytes = Vec::with_capacity(stated_size as usize);
    file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > MAX_FILE_BYTES { Err(too_large().into()) } else { Ok(bytes) }
}

impl Source {
    pub fn read(path: &Path, warnings: &mut Diagnostics) -> Result<Self> {
        Self::decode(&path.display().to_string(), &read_bytes(path)?, warnings)
    }

    /// Goes by the byte-order mark, else UTF-8, else the XML declaration, else a guess with a warning.
    pub fn decode(name: &str, bytes: &[u8], warnings: &mut Diagnostics) -> Result<Self> {
        let (marked, mark_length) = Encoding::for_bom(bytes).unzip();
        let bytes = &bytes[mark_length.unwrap_or(0)..];
        // Legacy text is hardly ever valid UTF-8 by chance: an editor saved it again and left the declaration.
        let declared = || declared_legacy_encoding(bytes).filter(|_| str::from_utf8(bytes).is_err());
        let stated = marked.or_else(|| unmarked_utf16(bytes)).or_else(declared);
        let text = match stated.unwrap_or(UTF_8).decode_without_bom_handling_and_without_replacement(bytes) {
            Some(text) => Some(text),
            None if marked.is_some() => None,
            None => {
                let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
                detector.feed(bytes, true);
                let guess = detector.guess(None, Utf8Detection::Allow);
                warnings.push(
                    Diagnostic::warning(format!("{name} is not UTF-8; it is read as {}", guess.name()))
                        .with_hint("if names look wrong, save the file as UTF-8"),
                );
                guess.decode_without_bom_handling_and_without_replacement(bytes)
            }
        };
        match text.filter(|text| !text.contains('\0')) {
            // Old Macs, and Excel's "Macintosh CSV", end a line with a carriage return alone.
            Some(text) if !text.contains('\n') => Ok(Self::new(name, text.replace('\r', "\n"))),
            Some(text) => Ok(Self::new(name, text)),
            None => Err(Diagnostic::error(format!("{name} is not a text file, or it is damaged"))
                .with_hint("save it again as UTF-8 text")
                .into()),
        }
    }

    /// Refuses a text of only white space and comments, of which no reader can tell the language.
    pub fn require_content(&self) -> Result<()> {
        let is_blank = |c: char| c.is_whitespace() || c.is_control() || is_invisible(c);
        let all = self.text().trim_start_matches(is_blank);
        let mut rest = all;
        while let Some((start, end)) = COMMENTS.iter().find(|(start, _)| rest.starts_with(start)) {
            rest = match rest[start.len()..].split_once(end) {
                Some((_, after)) => after.trim_start_matches(is_blank),
                None if *end == "\n" => "",
                None => break,
            };
        }
        if !rest.is_empty() {
            return Ok(());
        }
        let cause = if all.is_empty() { "is empty" } else { "is empty: it has nothing but comments" };
        let error = Diagnostic::error(format!("{} {cause}", self.name()));
        Err(error.with_hint("check that this is the file you mean, and that it was saved or exported").into())
    }
}

/// Whether `c` is a mark of no width, such as a soft hyphen or a change of direction.
pub(crate) fn is_invisible(c: char) -> bool {
    matches!(c, '\u{AD}' | '\u{180E}' | '\u{200B}'..='\u{200F}' | '\u{202A}'..='\u{202E}')
        || matches!(c, '\u{2060}'..='\u{2069}' | '\u{FEFF}')
}

fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// A declaration that can be read as ASCII is not in UTF-16, whatever it says: an editor saved it again.
fn declared_legacy_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let (declaration, _) = head.trim_start().strip_prefix("<?xml")?.split_once("?>")?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label_no_replacement(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(bytes: &[u8]) -> (String, usize) {
        let mut warnings = Diagnostics::new();
        (Source::decode("file", bytes, &mut warnings).unwrap().text().to_owned(), warnings.len())
    }

    #[test]
    fn marks_and_declarations_decide_without_a_warning() {
        assert_eq!(decode(b"\xEF\xBB\xBFab"), ("ab".to_owned(), 0));
        assert_eq!(decode(b"\xFF\xFEa\0\xE9\0"), ("aé".to_owned(), 0));
        assert_eq!(decode(b"\0a\0b"), ("ab".to_owned(), 0));
        let (text, warnings) = decode(b"<?xml version='1.0' encoding='windows-1252'?>\xE9");
        assert!(text.ends_with('é') && warnings == 0);
    }

    #[test]
    fn a_file_that_was_saved_again_reads_the_same() {
        assert!(decode("<?xml version='1.0' encoding='windows-1252'?>é".as_bytes()).0.ends_with(">é"));
        assert_eq!(decode(b"a\rb\r").0, "a\nb\n");
    }

    #[test]
    fn a_guess_is_reported() {
        assert_eq!(decode(b"R\xE9gulateur de d\xE9bit"), ("Régulateur de débit".to_owned(), 1));
    }
}

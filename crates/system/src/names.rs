//! Telling names apart.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

/// For each name that is taken, the last number given to a repeat of it.
#[derive(Default)]
pub struct UniqueNames(FxHashMap<Arc<str>, usize>);

impl UniqueNames {
    /// `x`, then `x#2`, `x#3` and so on.
    pub fn claim(&mut self, wanted: &str) -> Arc<str> {
        let mut name: Arc<str> = wanted.into();
        if let Some(mut number) = self.0.get(wanted).copied() {
            while self.0.contains_key(&name) {
                number += 1;
                name = format!("{wanted}#{number}").into();
            }
            self.0.insert(wanted.into(), number);
        }
        self.0.insert(Arc::clone(&name), 1);
        name
    }

    /// A name as it stands in a path: in quotes only where the path could be read another way.
    pub(crate) fn in_path(&self, name: &Arc<str>) -> Arc<str> {
        let runs_into_sibling = name.match_indices('.').any(|(at, _)| self.0.contains_key(&name[..at]));
        if runs_into_sibling || name.starts_with(['"', '*', '#']) {
            depm_lang::quoted_path(&[name]).into()
        } else {
            Arc::clone(name)
        }
    }
}

/// The same for texts that differ only in letter case or in how Unicode spells them.
pub(crate) fn folded(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    let plain = |c| match c {
        '\u{2010}'..='\u{2015}' | '\u{2212}' => '-',
        '\u{2018}' | '\u{2019}' => '\'',
        '\u{201C}' | '\u{201D}' => '"',
        other => other,
    };
    text.nfkc().flat_map(char::to_lowercase).map(plain).collect()
}

/// The first few names, in quotes, and how many more there are.
pub(crate) fn listed(names: impl IntoIterator<Item = String>) -> String {
    const MOST: usize = 5;
    let mut names = names.into_iter();
    let first: Vec<String> = names.by_ref().take(MOST).map(|name| format!("`{name}`")).collect();
    match names.count() {
        0 => first.join(", "),
        more => format!("{} and {more} more", first.join(", ")),
    }
}

/// The words of `cpu_2`, `leftWing` or `OBCPrime`, in lower case.
pub(crate) fn words(name: &str) -> Vec<String> {
    let letters: Vec<char> = name.chars().collect();
    let mut text = String::new();
    for (at, &letter) in letters.iter().enumerate() {
        let (before, after) = (letters[at.saturating_sub(1)], letters.get(at + 1));
        let starts_word = letter.is_numeric() != before.is_numeric()
            || (letter.is_uppercase()
                && (before.is_lowercase() || after.is_some_and(|it| it.is_lowercase())));
        text.extend(starts_word.then_some(' '));
        text.push(if letter.is_alphanumeric() { letter } else { ' ' });
    }
    text.split_whitespace().map(str::to_lowercase).collect()
}

/// A name without control characters, and with single spaces between its words.
pub fn tidy(name: &str) -> String {
    let words = name.split(|c: char| c.is_whitespace() || c.is_control()).filter(|word| !word.is_empty());
    words.fold(String::with_capacity(name.len()), |text, word| {
        if text.is_empty() { text + word } else { text + " " + word }
    })
}

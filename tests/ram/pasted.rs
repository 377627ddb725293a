//! Studies with the characters that pasting leaves.

use super::{PAIR, run_text};

#[test]
fn odd_spaces_between_words_change_nothing() {
    let expected = run_text(PAIR, &["--brief"]).ok().to_owned();
    for odd in ['\u{A0}', '\u{202F}', '\u{2009}', '\u{3000}', '\u{200B}', '\u{200E}', '\u{2060}', '\u{FEFF}']
    {
        let lines = PAIR
            .lines()
            .map(|line| format!("{odd}{}{odd}# it's \"so\n", line.replace(' ', &odd.to_string())));
        assert_eq!(run_text(&lines.collect::<String>(), &["--brief"]).ok(), expected, "{odd:?}");
    }
}

#[test]
fn a_string_keeps_its_odd_spaces() {
    for quotes in ["\"", "'", "\"\"\"", "'''"] {
        let study = format!("title =\u{A0}{quotes}A\u{A0}#\u{A0}“B”{quotes}\u{A0}\n{PAIR}");
        assert_eq!(run_text(&study, &["--brief", "--format", "json"]).json()["title"], "A\u{A0}#\u{A0}“B”");
    }
}

#[test]
fn a_character_that_spoils_a_line_is_named_at_its_place() {
    for (line, name, column) in [
        ("slots = 1\u{202F}000", "a no-break space (U+202F)", 10),
        ("slo\u{200B}ts = 2", "an invisible zero-width mark (U+200B)", 4),
        ("slots =\u{A0}“2”", "a curly quote (U+201C)", 9),
        ("slots = \"2”", "a curly quote (U+201D)", 11),
        ("slots = ‘2’", "a curly quote (U+2018)", 9),
        ("slots = 2e−0", "a typographic dash (U+2212)", 11),
        ("slots ＝ 2", "a full-width character (U+FF1D)", 7),
        ("slots = 2\u{2028}", "an unusual line break (U+2028)", 10),
    ] {
        let run = run_text(&PAIR.replace("slots = 2", line), &[]);
        let is_named = run.stderr.contains(name) && run.stderr.contains(&format!("study.toml:4:{column}\n"));
        assert!(run.status == 2 && is_named, "{line}: {}", run.stderr);
    }
}

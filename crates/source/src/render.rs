//! Diagnostics in a compiler's style, cut down to one screen where there are many.

use std::cmp::Reverse;
use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::{Diagnostic, Diagnostics, Severity};

/// How much of a line is shown around a place. Some tools write a whole model on one line.
const CONTEXT_BYTES: usize = 400;
const SHOWN_PER_KIND: usize = 3;
const SHOWN_WITHOUT_KIND: usize = 20;
/// So few warnings and notes are not cut down, however long they are.
const ALWAYS_IN_FULL: usize = 2;
/// The screen is not measured, so that a run gives the same text wherever it goes.
const SCREEN_ROWS: usize = 30;
const SCREEN_COLUMNS: usize = 120;

impl Diagnostic {
    fn title(&self, text: &str) -> Group<'static> {
        let level = match self.severity {
            Severity::Note => Level::NOTE,
            Severity::Warning => Level::WARNING,
            Severity::Limit | Severity::Error => Level::ERROR,
        };
        Group::with_title(level.primary_title(text.to_owned()))
    }

    fn in_full(&self, renderer: &Renderer) -> String {
        let mut group = self.title(&self.message);
        if let Some(source) = self.span.source() {
            let (text, range) = (source.text(), self.span.range());
            let (line, start) = source.line_at(range.start);
            if range.start - start > CONTEXT_BYTES {
                let column = self.span.line_and_column().map_or(1, |(_, column)| column);
                group = group.element(Origin::path(source.name()).line(line).char_column(column));
            } else {
                let rest = &text[range.start..text.floor_char_boundary(range.start + CONTEXT_BYTES)];
                let end = range.start + rest.find(['\r', '\n']).unwrap_or(rest.len());
                let marked = AnnotationKind::Primary.span(range.start - start..range.end.min(end) - start);
                let snippet = Snippet::source(&text[start..end]).line_start(line).path(source.name());
                group = group.element(snippet.annotation(marked));
            }
        }
        let hints: Vec<String> = self.hints.iter().map(|hint| without_controls(hint)).collect();
        renderer.render(&[group.elements(hints.iter().map(|hint| Level::HELP.message(hint)))]) + "\n"
    }

    fn place_line(&self) -> String {
        self.span.place().map(|place| format!(" --> {}\n", without_controls(&place))).unwrap_or_default()
    }

    fn hint_lines(&self) -> String {
        let line =
            |hint: &String| format!(" = help: {}\n", without_controls(hint).replace('\n', "\n         "));
        self.hints.iter().map(line).collect()
    }
}

/// Keeps a name in a file from sending escape sequences to the terminal.
fn without_controls(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', " ")
}

fn rows(text: &str) -> usize {
    text.lines().map(|line| line.chars().count().div_ceil(SCREEN_COLUMNS).max(1)).sum()
}

/// Diagnostics of one kind, without their excerpts.
#[derive(Clone, Copy)]
struct Brief<'a> {
    all: &'a [&'a Diagnostic],
    shown: usize,
    /// Whether the places and hints are shown.
    is_explained: bool,
}

impl Brief<'_> {
    fn render(&self, renderer: &Renderer) -> String {
        let mut text = String::new();
        for (index, diagnostic) in self.all[..self.shown].iter().enumerate() {
            let mut message = diagnostic.message.clone();
            if index + 1 == self.shown && self.all.len() > self.shown {
                let kind = diagnostic.kind.map(|kind| format!(": {kind}")).unwrap_or_default();
                message += &format!(" (and {} more{kind})", self.all.len() - self.shown);
            }
            text += &(renderer.render(&[diagnostic.title(&message)]) + "\n");
            if self.is_explained {
                text += &diagnostic.place_line();
                if index == 0 || diagnostic.hints != self.all[index - 1].hints {
                    text += &diagnostic.hint_lines();
                }
            }
        }
        text
    }

    fn rows(&self) -> usize {
        rows(&self.render(&Renderer::plain()))
    }
}

/// The first line of each kind, and then as much more as fits in `room` rows, the earlier kinds first.
fn briefs<'a>(groups: &'a [Vec<&'a Diagnostic>], room: usize) -> Vec<Brief<'a>> {
    let mut briefs = Vec::new();
    for group in groups {
        let alone = if group[0].kind.is_some() { 0 } else { SHOWN_WITHOUT_KIND.min(group.len()) - 1 };
        let kinds = group[..alone].chunks(1).chain([&group[alone..]]);
        briefs.extend(kinds.map(|all| Brief { all, shown: 1, is_explained: false }));
    }
    let mut used: usize = briefs.iter().map(Brief::rows).sum();
    let steps = (1..=SHOWN_PER_KIND).map(|shown| (Severity::Warning, shown)).chain([(Severity::Note, 1)]);
    for (severity, shown) in steps {
        for (index, brief) in briefs.iter_mut().enumerate().filter(|(_, it)| it.all[0].severity == severity) {
            // Of several notes of a kind, the count says enough.
            let is_wanted =
                shown <= brief.all.len() && (severity == Severity::Warning || brief.all.len() == 1);
            if is_wanted {
                let longer = Brief { shown, is_explained: true, ..*brief };
                let needed = used - brief.rows() + longer.rows();
                if needed <= room || (shown == 1 && (index == 0 || brief.all[0].is_urgent)) {
                    (*brief, used) = (longer, needed);
                }
            }
        }
    }
    briefs
}

/// The first few of each kind in full, and a count of the rest.
fn first_few(groups: &[Vec<&Diagnostic>], renderer: &Renderer) -> String {
    let mut text = String::new();
    for group in groups {
        let shown = if group[0].kind.is_some() { SHOWN_PER_KIND } else { SHOWN_WITHOUT_KIND };
        text.extend(group.iter().take(shown).map(|diagnostic| diagnostic.in_full(renderer)));
        if group.len() > shown {
            let kind = group[0].kind.map(|kind| format!(" of this kind ({kind})")).unwrap_or_default();
            let message = format!("{} more{kind}; --verbose shows them all", group.len() - shown);
            text += &Diagnostic::note(message).in_full(renderer);
        }
    }
    text
}

impl Diagnostics {
    /// The diagnostics by kind, without repeats: errors, urgent warnings, other warnings, notes; each in order of
    /// first appearance. Those with no kind are one group.
    pub fn grouped(&self) -> Vec<Vec<&Diagnostic>> {
        let mut seen = std::collections::HashSet::new();
        let mut groups: Vec<Vec<&Diagnostic>> = Vec::new();
        for diagnostic in self.iter().filter(|it| seen.insert((&it.message, it.span.range()))) {
            let key = |it: &Diagnostic| (it.kind, it.severity, it.is_urgent);
            match groups.iter_mut().find(|group| key(group[0]) == key(diagnostic)) {
                Some(group) => group.push(diagnostic),
                None => groups.push(vec![diagnostic]),
            }
        }
        let rank = |it: &Diagnostic| (it.severity.min(Severity::Limit), it.is_urgent && !it.is_error());
        groups.sort_by_key(|group| Reverse(rank(group[0])));
        groups
    }

    /// Text with ANSI colours: `all` in full, or else about one screen.
    pub fn render_styled(&self, all: bool) -> String {
        let renderer = Renderer::styled();
        if all {
            self.grouped().iter().flatten().map(|diagnostic| diagnostic.in_full(&renderer)).collect()
        } else {
            self.screen(&renderer)
        }
    }

    fn screen(&self, renderer: &Renderer) -> String {
        let groups = self.grouped();
        let (errors, others) = groups.split_at(groups.partition_point(|group| group[0].is_error()));
        let mut text = first_few(errors, renderer);
        let room = SCREEN_ROWS.saturating_sub(rows(&first_few(errors, &Renderer::plain())));
        let count: usize = others.iter().map(Vec::len).sum();
        let in_full = |renderer| others.iter().flatten().map(|it| it.in_full(renderer)).collect::<String>();
        let plain = Renderer::plain();
        if count <= ALWAYS_IN_FULL || (count <= room && rows(&in_full(&plain)) <= room) {
            return text + &in_full(renderer);
        }
        text.extend(briefs(others, room.saturating_sub(1)).iter().map(|brief| brief.render(renderer)));
        text + &Diagnostic::note(format!("--verbose shows all {count} warnings and notes in full"))
            .in_full(renderer)
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.screen(&Renderer::plain()))
    }
}

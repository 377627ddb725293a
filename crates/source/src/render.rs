//! Diagnostics in a compiler's style.

use std::fmt;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::{Diagnostic, Diagnostics, Severity};

/// How much of a line is shown around a place. Some tools write a whole model on one line.
const CONTEXT_BYTES: usize = 400;
const SHOWN_PER_KIND: usize = 3;
const SHOWN_WITHOUT_KIND: usize = 20;

impl Diagnostic {
    fn render(&self, renderer: &Renderer) -> String {
        let level = match self.severity {
            Severity::Note => Level::NOTE,
            Severity::Warning => Level::WARNING,
            Severity::Limit | Severity::Error => Level::ERROR,
        };
        let mut group = Group::with_title(level.primary_title(&self.message));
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
        renderer.render(&[group.elements(hints.iter().map(|hint| Level::HELP.message(hint)))])
    }
}

/// Keeps a name in a file from sending escape sequences to the terminal.
fn without_controls(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', " ")
}

impl Diagnostics {
    /// The diagnostics by kind, in order of first appearance, without repeats. Those with no kind are one group.
    pub fn grouped(&self) -> Vec<Vec<&Diagnostic>> {
        let mut seen = std::collections::HashSet::new();
        let mut groups: Vec<Vec<&Diagnostic>> = Vec::new();
        for diagnostic in self.iter().filter(|it| seen.insert((&it.message, it.span.range()))) {
            let key = |it: &Diagnostic| (it.kind, it.severity);
            match groups.iter_mut().find(|group| key(group[0]) == key(diagnostic)) {
                Some(group) => group.push(diagnostic),
                None => groups.push(vec![diagnostic]),
            }
        }
        groups
    }

    /// Text with ANSI colours. Unless `all` is set, each kind shows its first few and counts the rest.
    pub fn render_styled(&self, all: bool) -> String {
        self.render(&Renderer::styled(), all)
    }

    fn render(&self, renderer: &Renderer, all: bool) -> String {
        let mut blocks = Vec::new();
        for group in self.grouped() {
            let first = group[0];
            let few = if first.kind.is_some() { SHOWN_PER_KIND } else { SHOWN_WITHOUT_KIND };
            let shown = if all { group.len() } else { few };
            blocks.extend(group.iter().take(shown).map(|diagnostic| diagnostic.render(renderer)));
            if group.len() > shown {
                let kind = first.kind.map(|kind| format!(" of this kind ({kind})")).unwrap_or_default();
                let message = format!("{} more{kind}; --verbose shows them all", group.len() - shown);
                blocks.push(Diagnostic::note(message).render(renderer));
            }
        }
        blocks.iter().map(|block| format!("{block}\n")).collect()
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(&Renderer::plain(), false))
    }
}

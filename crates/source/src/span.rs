//! Texts, and places in them.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// A named UTF-8 text: a decoded file or a command-line argument. Clones share it.
#[derive(Clone)]
pub struct Source(Arc<Content>);

struct Content {
    name: String,
    text: String,
    line_starts: OnceLock<Vec<usize>>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self(Arc::new(Content { name: name.into(), text: text.into(), line_starts: OnceLock::new() }))
    }

    pub fn name(&self) -> &str {
        &self.0.name
    }

    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// A range that is past the end, or that splits a character, is moved to the nearest that is not.
    pub fn span(&self, range: Range<usize>) -> Span {
        let start = self.text().floor_char_boundary(range.start);
        let end = self.text().ceil_char_boundary(range.end.max(start));
        Span { source: Some(self.clone()), start: start as u32, end: end as u32 }
    }

    /// The number, from 1, and the start of the line that holds `offset`.
    pub(crate) fn line_at(&self, offset: usize) -> (usize, usize) {
        let starts = self.0.line_starts.get_or_init(|| {
            std::iter::once(0).chain(self.text().match_indices('\n').map(|(at, _)| at + 1)).collect()
        });
        let line = starts.partition_point(|&start| start <= offset);
        (line, starts[line - 1])
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A place in a source. The default is no place, for what was generated.
#[derive(Clone, Default)]
pub struct Span {
    source: Option<Source>,
    start: u32,
    end: u32,
}

impl Span {
    pub fn source(&self) -> Option<&Source> {
        self.source.as_ref()
    }

    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn text(&self) -> &str {
        self.source().map_or("", |source| &source.text()[self.range()])
    }

    /// From the start of this span to the end of `last`, if that follows in the same source.
    pub fn to(&self, last: &Span) -> Span {
        match (&self.source, &last.source) {
            (Some(a), Some(b)) if Arc::ptr_eq(&a.0, &b.0) => {
                Span { end: self.end.max(last.end), ..self.clone() }
            }
            _ => self.clone(),
        }
    }

    /// Both count from 1; the column counts characters.
    pub fn line_and_column(&self) -> Option<(usize, usize)> {
        let source = self.source()?;
        let (line, start) = source.line_at(self.start as usize);
        Some((line, source.text()[start..self.start as usize].chars().count() + 1))
    }

    /// `file:line:column`.
    pub fn place(&self) -> Option<String> {
        let (line, column) = self.line_and_column()?;
        Some(format!("{}:{line}:{column}", self.source()?.name()))
    }
}

impl fmt::Debug for Span {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.place().as_deref().unwrap_or("generated"))
    }
}

/// Text taken from a source with its escapes resolved, which still knows where each character stood.
#[derive(Clone, Debug)]
pub struct Excerpt {
    source: Source,
    text: String,
    /// Where each run starts, in `text` and in the source.
    runs: Vec<(usize, usize)>,
}

impl Excerpt {
    pub fn whole(source: &Source) -> Self {
        Self::of(source, 0..source.text().len())
    }

    pub fn of(source: &Source, range: Range<usize>) -> Self {
        Self {
            source: source.clone(),
            text: source.text()[range.clone()].to_owned(),
            runs: vec![(0, range.start)],
        }
    }

    /// Appends `text`, which stands for the source's `range`.
    pub(crate) fn push(&mut self, text: &str, range: Range<usize>) {
        self.runs.push((self.text.len(), range.start));
        self.text.push_str(text);
        self.runs.push((self.text.len(), range.end));
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The place in the source of a range of this text.
    pub fn span(&self, range: Range<usize>) -> Span {
        let in_source = |offset: usize| {
            let (in_text, in_source) = self.runs[self.runs.partition_point(|run| run.0 <= offset) - 1];
            in_source + offset - in_text
        };
        self.source.span(in_source(range.start)..in_source(range.end))
    }

    /// The place of the whole text, without the white space around it.
    pub fn whole_span(&self) -> Span {
        self.span(self.text.len() - self.text.trim_start().len()..self.text.trim_end().len())
    }
}

//! TOML as a tree that knows its places, and keeps numbers as they were typed.

mod pasted;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::{Diagnostic, Diagnostics, Excerpt, Result, Source, Span};

const MAX_BYTES: usize = 8 << 20;

/// Refuses a file too large to parse. `what` is its kind, such as "study".
pub fn check_size(source: &Source, what: &str) -> Result<()> {
    if source.text().len() <= MAX_BYTES {
        return Ok(());
    }
    let message =
        format!("{} is too large: {} has at most {} MB", source.name(), with_article(what), MAX_BYTES >> 20);
    Err(Diagnostic::limit(message).into())
}

#[derive(Clone, Debug)]
pub struct Node {
    pub content: Content,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Content {
    /// A string, a number or a Boolean. What it must be depends on its key.
    Scalar(String),
    List(Vec<Node>),
    Table(Vec<Entry>),
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub key: String,
    pub key_span: Span,
    pub node: Node,
}

impl Node {
    /// `example` is a line with a quoted value, for the hint on a value that lacks its quotes.
    pub fn parse(source: &Source, example: &str) -> Result<Self> {
        source.require_content()?;
        let text = pasted::with_plain_spaces(source.text());
        match DeTable::parse(&text) {
            Ok(table) => Ok(Self::of(source, 0, &Spanned::new(0..0, DeValue::Table(table.into_inner())))),
            Err(error) => Err(syntax_error(source, &error, example).into()),
        }
    }

    fn of(source: &Source, offset: usize, value: &Spanned<DeValue>) -> Self {
        let place = |range: std::ops::Range<usize>| source.span(range.start + offset..range.end + offset);
        let span = place(value.span());
        let content = match value.get_ref() {
            DeValue::String(text) => Content::Scalar(text.to_string()),
            DeValue::Array(items) => {
                Content::List(items.iter().map(|item| Self::of(source, offset, item)).collect())
            }
            DeValue::Table(table) => {
                let entry = |(key, value): (&Spanned<toml::de::DeString>, _)| Entry {
                    key: key.get_ref().to_string(),
                    key_span: place(key.span()),
                    node: Self::of(source, offset, value),
                };
                let mut entries: Vec<_> = table.iter().map(entry).collect();
                entries.sort_by_key(|entry| entry.key_span.range().start);
                Content::Table(entries)
            }
            _ => Content::Scalar(span.text().replace('_', "")),
        };
        Self { content, span }
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(&self.span)
    }

    pub fn text(&self, key: &str) -> Result<&str> {
        match &self.content {
            Content::Scalar(text) => Ok(text),
            _ => Err(self.error(format!("`{key}` takes one value, not a list or a table")).into()),
        }
    }

    /// The text with its place. After an escape in a string, places are a few columns early.
    pub fn excerpt(&self, key: &str) -> Result<Excerpt> {
        let text = self.text(key)?;
        let Some(source) = self.span.source() else { return Ok(Excerpt::whole(&Source::new(key, text))) };
        let (raw, range) = (self.span.text(), self.span.range());
        let quotes = raw.len() - raw.trim_start_matches(['"', '\'']).len();
        let start = range.start + raw.find(text).unwrap_or(quotes);
        let mut excerpt = Excerpt::of(source, start..start);
        excerpt.push(text, start..range.end.min(start + text.len()));
        Ok(excerpt)
    }

    pub fn boolean(&self, key: &str) -> Result<bool> {
        self.text(key)?.parse().map_err(|_| {
            let error = self.error(format!("`{key}` is either true or false"));
            error.with_hint(format!("write {key} = true or {key} = false")).into()
        })
    }

    /// The value of a table's `key`, whatever other keys the table has.
    pub fn get(&self, key: &str) -> Option<&Self> {
        let Content::Table(entries) = &self.content else { return None };
        entries.iter().find(|entry| entry.key == key).map(|entry| &entry.node)
    }

    /// The items of a list. Anything else is a list of one.
    pub fn items(&self) -> &[Self] {
        match &self.content {
            Content::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn entries(&self, key: &str) -> Result<&[Entry]> {
        match &self.content {
            Content::Table(entries) => Ok(entries),
            _ => Err(self.error(format!("`{key}` must be a table of `name = value` pairs")).into()),
        }
    }

    /// The values of a table and of the tables in it, under dotted names.
    pub fn leaves(&self, key: &str) -> Result<Vec<Entry>> {
        Ok(self.entries(key)?.iter().cloned().flat_map(Entry::leaves).collect())
    }
}

fn syntax_error(source: &Source, error: &toml::de::Error, example: &str) -> Diagnostic {
    let (text, span) = (source.text(), source.span(error.span().unwrap_or_default()));
    let at = span.range().start;
    let (_, start) = source.line_at(at);
    let end = text[at..].find('\n').map_or(text.len(), |length| at + length);
    if let Some(pasted::Culprit { range, name, fix }) = pasted::culprit(text, start..end) {
        let error = Diagnostic::error(format!("this is not TOML: here is {name}"));
        return error.at(&source.span(range)).with_hint(fix);
    }
    let diagnostic = Diagnostic::error(format!("this is not TOML: {}", error.message())).at(&span);
    if text.trim_start().starts_with('<') {
        diagnostic.with_hint("this file is XML; `depm analyze` takes a SysML model")
    } else if text[start..at].contains('=') && text[start..at].contains('\\') {
        diagnostic.with_hint("write a path with / between its folders, or put it in 'single quotes'")
    } else if text[start..at].contains('=') {
        diagnostic.with_hint(format!(
            "put text, and any value with a unit, in straight quotes, as in {example}; write a number like 0.8"
        ))
    } else {
        diagnostic
    }
}

impl Entry {
    /// Reads the `name=value` of a command-line `option`, where text needs no quotes.
    pub fn from_argument(option: &str, argument: &str) -> Result<Self> {
        let source = Source::new(option, argument);
        let Some((name, text)) = argument.split_once('=') else {
            let error = Diagnostic::error(format!("`{option}` takes name=value, and this has no `=`"));
            return Err(error.at(&source.span(0..argument.len())).into());
        };
        let start = argument.len() - text.trim_start().len();
        let text = text.trim();
        let node = match DeValue::parse(text) {
            Ok(value) => Node::of(&source, start, &value),
            Err(_) => {
                Node { content: Content::Scalar(text.into()), span: source.span(start..argument.len()) }
            }
        };
        Ok(Self { key: name.trim().into(), key_span: source.span(0..name.len()), node })
    }

    pub fn leaves(self) -> Vec<Self> {
        match self.node.content {
            Content::Table(entries) if !entries.is_empty() => {
                let prefixed = |entry: Self| Self { key: format!("{}.{}", self.key, entry.key), ..entry };
                entries.into_iter().map(prefixed).flat_map(Self::leaves).collect()
            }
            _ => vec![self],
        }
    }
}

/// A table whose keys are all known.
pub struct Fields<'a> {
    node: &'a Node,
    what: &'a str,
}

impl<'a> Fields<'a> {
    pub fn of(node: &'a Node, what: &'a str, keys: &[&str]) -> Result<Self> {
        let entries = node.entries(what)?;
        let unknown = entries.iter().filter(|entry| !keys.contains(&entry.key.as_str()));
        let errors: Diagnostics = unknown
            .map(|entry| {
                unknown_name(&format!("key of {}", with_article(what)), &entry.key, &entry.key_span, keys)
            })
            .collect();
        if errors.is_empty() { Ok(Self { node, what }) } else { Err(errors) }
    }

    pub fn get(&self, key: &str) -> Option<&'a Node> {
        self.node.get(key)
    }

    pub fn text(&self, key: &str) -> Result<Option<&'a str>> {
        self.get(key).map(|node| node.text(key)).transpose()
    }

    pub fn boolean(&self, key: &str) -> Result<Option<bool>> {
        self.get(key).map(|node| node.boolean(key)).transpose()
    }

    pub fn require(&self, key: &str, example: &str) -> Result<&'a Node> {
        self.get(key).ok_or_else(|| {
            let error = self.node.error(format!("this {} has no `{key}`", self.what));
            error.with_hint(format!("add a line like {key} = {example}")).into()
        })
    }

    /// The one of two keys that is given, and whether it is the first.
    pub fn either(&self, first: &str, second: &str) -> Result<(&'a Node, bool)> {
        match (self.get(first), self.get(second)) {
            (Some(node), None) => Ok((node, true)),
            (None, Some(node)) => Ok((node, false)),
            _ => Err(self
                .node
                .error(format!("{} takes exactly one of `{first}` and `{second}`", with_article(self.what)))
                .into()),
        }
    }
}

/// `text` as a TOML string on one line.
pub fn quoted(text: &str) -> String {
    if text.contains(['"', '\\']) && !text.contains(|c: char| c == '\'' || c.is_control()) {
        return format!("'{text}'");
    }
    let escaped = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c.is_control() => format!("\\u{:04X}", u32::from(c)),
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}

fn with_article(noun: &str) -> String {
    format!("{} {noun}", if noun.starts_with(['a', 'e', 'i', 'o']) { "an" } else { "a" })
}

/// Suggests the nearest of the `known` names, or lists them.
pub fn unknown_name(what: &str, name: &str, span: &Span, known: &[impl AsRef<str>]) -> Diagnostic {
    let error =
        Diagnostic::error(format!("`{name}` is not {}", with_article(what))).at(span).of_kind("unknown name");
    let error = error.suggesting(name, known);
    if !error.hints.is_empty() {
        return error;
    }
    let known: Vec<&str> = known.iter().map(AsRef::as_ref).collect();
    error.with_hint(format!("choose from: {}", known.join(", ")))
}

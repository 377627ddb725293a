//! TOML as a tree that knows its places, and keeps numbers as they were typed.

use depm_source::{Diagnostic, Result, Source, Span};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub content: Content,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum Content {
    /// A string, a number or a Boolean. What it must be depends on its key.
    Scalar(String),
    List(Vec<Node>),
    Table(Vec<Entry>),
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub key: String,
    pub key_span: Span,
    pub node: Node,
}

impl Node {
    pub(crate) fn parse(source: &Source) -> Result<Self> {
        match DeTable::parse(source.text()) {
            Ok(table) => Ok(Self::of(source, 0, &Spanned::new(0..0, DeValue::Table(table.into_inner())))),
            Err(error) => {
                let span = source.span(error.span().unwrap_or_default());
                let mut diagnostic =
                    Diagnostic::error(format!("this is not TOML: {}", error.message())).at(&span);
                let line = source.text()[..span.range().start].rsplit('\n').next().unwrap_or_default();
                if source.text().trim_start().starts_with('<') {
                    diagnostic =
                        diagnostic.with_hint("a study is a TOML file; `depm analyze` takes a SysML model");
                } else if line.contains('=') {
                    diagnostic = diagnostic.with_hint(
                        "put text, and any value with a unit, in straight quotes, as in design_life = \"15y\"; \
                         write a number like 0.8",
                    );
                }
                Err(diagnostic.into())
            }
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

    pub(crate) fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(&self.span)
    }

    pub(crate) fn text(&self, key: &str) -> Result<&str> {
        match &self.content {
            Content::Scalar(text) => Ok(text),
            _ => Err(self.error(format!("`{key}` takes one value, not a list or a table")).into()),
        }
    }

    /// The items of a list. Anything else is a list of one.
    pub(crate) fn items(&self) -> &[Self] {
        match &self.content {
            Content::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    pub(crate) fn entries(&self, key: &str) -> Result<&[Entry]> {
        match &self.content {
            Content::Table(entries) => Ok(entries),
            _ => Err(self.error(format!("`{key}` must be a table of `name = value` pairs")).into()),
        }
    }

    /// The values of a table and of the tables in it, under dotted names.
    pub(crate) fn leaves(&self, key: &str) -> Result<Vec<Entry>> {
        Ok(self.entries(key)?.iter().cloned().flat_map(Entry::leaves).collect())
    }
}

impl Entry {
    /// Reads the `name=value` of a command-line `option`, where text needs no quotes.
    pub(crate) fn from_argument(option: &str, argument: &str) -> Result<Self> {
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

    pub(crate) fn leaves(self) -> Vec<Self> {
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
pub(crate) struct Fields<'a> {
    node: &'a Node,
    entries: &'a [Entry],
    what: &'a str,
}

impl<'a> Fields<'a> {
    pub(crate) fn of(node: &'a Node, what: &'a str, keys: &[&str]) -> Result<Self> {
        let entries = node.entries(what)?;
        let unknown = entries.iter().filter(|entry| !keys.contains(&entry.key.as_str()));
        let errors: depm_source::Diagnostics = unknown
            .map(|entry| unknown_name(&format!("key of a {what}"), &entry.key, &entry.key_span, keys))
            .collect();
        if errors.is_empty() { Ok(Self { node, entries, what }) } else { Err(errors) }
    }

    pub(crate) fn get(&self, key: &str) -> Option<&'a Node> {
        self.entries.iter().find(|entry| entry.key == key).map(|entry| &entry.node)
    }

    pub(crate) fn text(&self, key: &str) -> Result<Option<&'a str>> {
        self.get(key).map(|node| node.text(key)).transpose()
    }

    pub(crate) fn require(&self, key: &str, example: &str) -> Result<&'a Node> {
        self.get(key).ok_or_else(|| {
            let error = self.node.error(format!("this {} has no `{key}`", self.what));
            error.with_hint(format!("add a line like {key} = {example}")).into()
        })
    }

    /// The one of two keys that is given, and whether it is the first.
    pub(crate) fn either(&self, first: &str, second: &str) -> Result<(&'a Node, bool)> {
        match (self.get(first), self.get(second)) {
            (Some(node), None) => Ok((node, true)),
            (None, Some(node)) => Ok((node, false)),
            _ => Err(self
                .node
                .error(format!("a {} takes exactly one of `{first}` and `{second}`", self.what))
                .into()),
        }
    }
}

pub(crate) fn unknown_name(what: &str, name: &str, span: &Span, known: &[impl AsRef<str>]) -> Diagnostic {
    let error = Diagnostic::error(format!("`{name}` is not a {what}")).at(span).of_kind("unknown name");
    let error = error.suggesting(name, known);
    if !error.hints.is_empty() {
        return error;
    }
    let known: Vec<&str> = known.iter().map(AsRef::as_ref).collect();
    error.with_hint(format!("choose from: {}", known.join(", ")))
}

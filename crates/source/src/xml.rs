//! An XML file as a tree with spans. No entity but the five built in is expanded, and nothing is fetched.

use std::borrow::Cow;
use std::ops::Range;

use quick_xml::escape::unescape;
use quick_xml::events::attributes::AttrError;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use crate::{Diagnostic, Excerpt, Result, Source, Span};

pub const MAX_DEPTH: usize = 500;
/// Elements, attributes and pieces of text together. It bounds the memory that a file can take.
pub const MAX_ITEMS: usize = 10_000_000;
const MAX_ATTRIBUTES: usize = 1000;

/// Offsets into the source's text, which is shorter than 4 GB.
#[derive(Clone, Copy)]
struct Extent(u32, u32);

impl Extent {
    fn of(range: Range<usize>) -> Self {
        Self(range.start as u32, range.end as u32)
    }

    fn range(self) -> Range<usize> {
        self.0 as usize..self.1 as usize
    }
}

/// Nodes are stored in document order, so a subtree is a run of them.
struct Node {
    name: Extent,
    start_tag: Extent,
    attributes: Extent,
    parent: Option<u32>,
    /// The index after the last descendant.
    end: u32,
    /// The index in `Document::texts` of the first piece of text that may belong to this element.
    first_text: u32,
}

struct StoredAttribute {
    name: Extent,
    raw: Extent,
    /// Only where it differs from the raw text.
    resolved: Option<Box<str>>,
}

struct Text {
    owner: u32,
    raw: Extent,
    is_reference: bool,
}

pub struct Document {
    source: Source,
    nodes: Vec<Node>,
    attributes: Vec<StoredAttribute>,
    texts: Vec<Text>,
}

impl Document {
    pub fn parse(source: &Source) -> Result<Self> {
        let mut document =
            Self { source: source.clone(), nodes: Vec::new(), attributes: Vec::new(), texts: Vec::new() };
        if looks_too_large(source.text()) {
            return Err(document.too_many_items(0..0).into());
        }
        let mut reader = Reader::from_str(source.text());
        let mut open: Vec<usize> = Vec::new();
        loop {
            let start = reader.buffer_position() as usize;
            let event = reader.read_event().map_err(|error| {
                let at = reader.error_position() as usize;
                document.malformed(at..at + 1, &error.to_string(), "repair the tag, or export the file again")
            })?;
            let range = start..reader.buffer_position() as usize;
            if document.items() > MAX_ITEMS {
                return Err(document.too_many_items(range).into());
            }
            match event {
                Event::Start(tag) => {
                    document.start_element(&tag, range, &open)?;
                    open.push(document.nodes.len() - 1);
                }
                Event::Empty(tag) => document.start_element(&tag, range, &open)?,
                Event::End(_) => {
                    if let Some(index) = open.pop() {
                        document.nodes[index].end = document.nodes.len() as u32;
                    }
                }
                Event::Text(_) => document.add_text(open.last(), range, false)?,
                Event::GeneralRef(_) => document.add_text(open.last(), range, true)?,
                Event::CData(_) => {
                    let content = range.start + "<![CDATA[".len()..range.end - "]]>".len();
                    document.add_text(open.last(), content, false)?;
                }
                Event::Eof => break,
                Event::Comment(_) | Event::Decl(_) | Event::PI(_) | Event::DocType(_) => {}
            }
        }
        if let Some(&index) = open.last() {
            let name = document.nodes[index].name;
            let cause = format!("the file ends before `<{}>` is closed", document.slice(name));
            return Err(document
                .malformed(name.range(), &cause, "it may be cut short; export it again")
                .into());
        }
        if document.nodes.is_empty() {
            return Err(document.malformed(0..0, "the file has no element", "export the model again").into());
        }
        Ok(document)
    }

    fn start_element(&mut self, tag: &BytesStart<'_>, range: Range<usize>, open: &[usize]) -> Result<()> {
        if open.len() >= MAX_DEPTH {
            return Err(Diagnostic::limit(format!("XML elements are nested more than {MAX_DEPTH} deep"))
                .at(&self.source.span(range))
                .with_hint("flatten the model's packages")
                .into());
        }
        if open.is_empty() && !self.nodes.is_empty() {
            return Err(self.malformed(range, "a second root element", "keep one model in each file").into());
        }
        let first_attribute = self.attributes.len();
        for (position, attribute) in tag.attributes().enumerate() {
            if position == MAX_ATTRIBUTES {
                let message = format!("an XML element has more than {MAX_ATTRIBUTES} attributes");
                return Err(self.too_large(range, message).into());
            }
            let attribute = attribute.map_err(|error| {
                let (offset, cause) = attribute_fault(&error);
                let at = range.start + 1 + offset;
                self.malformed(at..at + 1, cause, "write each attribute once, as name=\"value\"")
            })?;
            let raw = self.extent_of(&attribute.value);
            let value = attribute.normalized_value(XmlVersion::Implicit1_0);
            let value = value.map_err(|_| self.unknown_reference(raw.range()))?;
            let resolved = matches!(value, Cow::Owned(_)).then(|| value.into());
            self.attributes.push(StoredAttribute { name: self.extent_of(attribute.key.0), raw, resolved });
        }
        self.nodes.push(Node {
            name: self.extent_of(tag.name().0),
            start_tag: Extent::of(range),
            attributes: Extent::of(first_attribute..self.attributes.len()),
            parent: open.last().map(|&index| index as u32),
            end: self.nodes.len() as u32 + 1,
            first_text: self.texts.len() as u32,
        });
        Ok(())
    }

    fn add_text(&mut self, owner: Option<&usize>, range: Range<usize>, is_reference: bool) -> Result<()> {
        let text = &self.source.text()[range.clone()];
        if is_reference && unescape(text).is_err() {
            return Err(self.unknown_reference(range).into());
        }
        // Old Windows editors end a file with Ctrl-Z.
        let is_blank = text.bytes().all(|byte| byte.is_ascii_whitespace() || byte == 0x1A);
        let Some(&owner) = owner else {
            let stray = || self.malformed(range, "text outside the root element", "delete it").into();
            return if is_blank { Ok(()) } else { Err(stray()) };
        };
        let owner = owner as u32;
        let continues = self.texts.last().is_some_and(|last| last.owner == owner);
        if continues || !is_blank {
            self.texts.push(Text { owner, raw: Extent::of(range), is_reference });
        }
        Ok(())
    }

    /// quick-xml hands out slices of the text that it reads, so their addresses give their offsets.
    fn extent_of(&self, slice: &str) -> Extent {
        let start = slice.as_ptr().addr() - self.source.text().as_ptr().addr();
        Extent::of(start..start + slice.len())
    }

    fn slice(&self, extent: Extent) -> &str {
        &self.source.text()[extent.range()]
    }

    fn malformed(&self, range: Range<usize>, cause: &str, hint: &str) -> Diagnostic {
        let cause = cause.trim_start_matches("ill-formed document: ").trim_start_matches("syntax error: ");
        let hint = if cause.contains("reference") { "write `&` as `&amp;`" } else { hint };
        Diagnostic::error(format!("malformed XML: {cause}")).at(&self.source.span(range)).with_hint(hint)
    }

    fn too_many_items(&self, range: Range<usize>) -> Diagnostic {
        self.too_large(
            range,
            format!("the file has more than {MAX_ITEMS} XML elements, attributes and texts"),
        )
    }

    fn too_large(&self, range: Range<usize>, message: String) -> Diagnostic {
        Diagnostic::limit(message)
            .at(&self.source.span(range))
            .with_hint("export only the part of the model that you want to analyse")
    }

    /// What counts towards [`MAX_ITEMS`].
    pub fn items(&self) -> usize {
        self.nodes.len() + self.attributes.len() + self.texts.len()
    }

    /// The elements in document order, without those that are `skipped` and what they hold.
    pub fn elements_except(
        &self,
        skipped: impl Fn(Element<'_>) -> bool,
    ) -> impl Iterator<Item = Element<'_>> {
        let mut next = 0;
        std::iter::from_fn(move || {
            while skipped(self.nodes.get(next as usize).map(|_| self.element(next))?) {
                next = self.nodes[next as usize].end;
            }
            next += 1;
            Some(self.element(next - 1))
        })
    }

    fn unknown_reference(&self, range: Range<usize>) -> Diagnostic {
        let hint = "write `&` as `&amp;`; entities that a document defines are not expanded";
        self.malformed(range, "an `&` that starts no built-in entity", hint)
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    pub fn root(&self) -> Element<'_> {
        self.element(0)
    }

    /// The element whose [`Element::index`] is `index`.
    pub fn element(&self, index: u32) -> Element<'_> {
        Element { document: self, index }
    }
}

/// Counting the starts of tags and of values is far quicker than parsing up to the limit.
fn looks_too_large(text: &str) -> bool {
    let bytes = text.as_bytes();
    let starts_item = |(&a, &b): (&u8, &u8)| (a == b'<') & (b != b'/') | (a == b'=') & (b == b'"');
    bytes.len() > 4 * MAX_ITEMS
        && bytes.iter().zip(&bytes[1..]).filter(|&it| starts_item(it)).count() > MAX_ITEMS
}

fn attribute_fault(error: &AttrError) -> (usize, &'static str) {
    match *error {
        AttrError::ExpectedEq(at) => (at, "an attribute's name is not followed by `=`"),
        AttrError::ExpectedValue(at) => (at, "an attribute has no value"),
        AttrError::UnquotedValue(at) => (at, "an attribute's value is not in quotes"),
        AttrError::ExpectedQuote(at, _) => (at, "an attribute's value has no closing quote"),
        AttrError::Duplicated(at, _) => (at, "an attribute is given twice"),
    }
}

/// A name without its namespace prefix.
pub fn local_name(name: &str) -> &str {
    name.bytes().position(|byte| byte == b':').map_or(name, |colon| &name[colon + 1..])
}

#[derive(Clone, Copy)]
pub struct Element<'a> {
    document: &'a Document,
    index: u32,
}

impl<'a> Element<'a> {
    fn node(self) -> &'a Node {
        &self.document.nodes[self.index as usize]
    }

    /// The position in document order.
    pub fn index(self) -> u32 {
        self.index
    }

    /// The name as written, with its prefix.
    pub fn name(self) -> &'a str {
        self.document.slice(self.node().name)
    }

    pub fn local_name(self) -> &'a str {
        local_name(self.name())
    }

    /// The start tag.
    pub fn span(self) -> Span {
        self.document.source.span(self.node().start_tag.range())
    }

    pub fn attributes(self) -> impl Iterator<Item = Attribute<'a>> {
        let document = self.document;
        document.attributes[self.node().attributes.range()]
            .iter()
            .map(move |stored| Attribute { document, stored })
    }

    /// The attribute whose name, prefix included, is `name`.
    pub fn attribute(self, name: &str) -> Option<Attribute<'a>> {
        let has_length = |extent: Extent| extent.range().len() == name.len();
        self.attributes().find(|attribute| has_length(attribute.stored.name) && attribute.name() == name)
    }

    pub fn parent(self) -> Option<Element<'a>> {
        self.node().parent.map(|index| self.document.element(index))
    }

    pub fn children(self) -> impl Iterator<Item = Element<'a>> {
        let within = move |index: u32| (index < self.node().end).then(|| self.document.element(index));
        std::iter::successors(within(self.index + 1), move |child| within(child.node().end))
    }

    /// The text directly inside the element, up to its first child that has text of its own.
    pub fn text(self) -> Excerpt {
        let (document, start) = (self.document, self.node().start_tag.range().end);
        let mut excerpt = Excerpt::of(&document.source, start..start);
        let following = &document.texts[self.node().first_text as usize..];
        for piece in following.iter().take_while(|piece| piece.owner == self.index) {
            let raw = document.slice(piece.raw);
            let resolved = piece.is_reference.then(|| unescape(raw).ok()).flatten();
            excerpt.push(resolved.as_deref().unwrap_or(raw), piece.raw.range());
        }
        excerpt
    }
}

#[derive(Clone, Copy)]
pub struct Attribute<'a> {
    document: &'a Document,
    stored: &'a StoredAttribute,
}

impl<'a> Attribute<'a> {
    /// The name as written, with its prefix.
    pub fn name(self) -> &'a str {
        self.document.slice(self.stored.name)
    }

    pub fn value(self) -> &'a str {
        self.stored.resolved.as_deref().unwrap_or_else(|| self.document.slice(self.stored.raw))
    }

    /// The value, between its quotes.
    pub fn span(self) -> Span {
        self.document.source.span(self.stored.raw.range())
    }

    /// The value, for a parser to read.
    pub fn excerpt(self) -> Excerpt {
        let (source, raw) = (&self.document.source, self.stored.raw.range());
        let mut excerpt = Excerpt::of(source, raw.start..raw.start);
        let mut at = raw.start;
        for piece in source.text()[raw].split_inclusive(';') {
            let (plain, reference) = piece.split_at(piece.find('&').unwrap_or(piece.len()));
            excerpt.push(plain, at..at + plain.len());
            excerpt.push(&unescape(reference).unwrap_or_default(), at + plain.len()..at + piece.len());
            at += piece.len();
        }
        excerpt
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Result<Document> {
        Document::parse(&Source::new("file.xml", text))
    }

    #[test]
    fn children_attributes_and_text() {
        let document =
            parse("<a><b x='1 &lt; 2'><c/></b>\n<n:d>p &amp; &#113;<![CDATA[ <r]]></n:d></a>").unwrap();
        let children: Vec<_> = document.root().children().collect();
        assert_eq!(children.iter().map(|child| child.local_name()).collect::<Vec<_>>(), ["b", "d"]);
        let attribute = children[0].attribute("x").unwrap();
        assert_eq!(attribute.value(), "1 < 2");
        assert_eq!(attribute.excerpt().span(4..5).text(), "2");
        assert_eq!(children[0].text().text(), "");
        let text = children[1].text();
        assert_eq!(text.text(), "p & q <r");
        assert_eq!(text.span(2..3).text(), "&amp;");
        assert_eq!(text.span(7..8).place().unwrap(), "file.xml:2:31");
    }

    #[test]
    fn malformed_files_are_refused() {
        let entity = "<!DOCTYPE a [<!ENTITY e SYSTEM 'other.xml'>]><a>&e;</a>";
        for text in ["", "<a>", "<a></b>", "<a x=1/>", "<a/><b/>", "<a>p & q</a>", "x<a/>", entity] {
            let message = parse(text).err().unwrap().to_string();
            assert!(
                message.starts_with("error: malformed XML") && message.contains("file.xml:1"),
                "{message}"
            );
        }
        assert!(parse(&"<a>".repeat(MAX_DEPTH + 1)).err().unwrap().reached_limit());
    }
}

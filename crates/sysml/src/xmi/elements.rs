//! Elements of a model, their values, and the three spellings of a reference between them.

use std::cell::RefCell;
use std::collections::BTreeSet;

use depm_source::xml::{Attribute, Element, local_name};
use depm_source::{Diagnostic, Diagnostics, Excerpt, Span};
use depm_system::tidy;

use super::dangling;
use super::files::{Files, is_library};
use super::index::{Id, Index, is_strict, metaclass, prefixed};

#[derive(Clone, Copy)]
pub(crate) enum Target<'a> {
    Found(Id),
    /// The whole `href` of an element of one of the tool's libraries, or behind a URL.
    Library(&'a str),
    /// The whole `href` of an element of another file, which or whose file is not there.
    Absent(&'a str),
    /// An id that the file does not have.
    Dangling(&'a str),
}

impl<'a> Target<'a> {
    pub(crate) fn found(self) -> Option<Id> {
        match self {
            Self::Found(id) => Some(id),
            _ => None,
        }
    }

    /// The reference as it is written, if its element is not at hand.
    pub(crate) fn missing(self) -> Option<&'a str> {
        match self {
            Self::Found(_) => None,
            Self::Library(reference) | Self::Absent(reference) | Self::Dangling(reference) => Some(reference),
        }
    }
}

pub(crate) struct Xmi<'a> {
    files: &'a Files,
    index: Index<'a>,
    /// The elements that a reference has led to although another has the same id.
    ambiguous: RefCell<BTreeSet<Id>>,
}

impl<'a> Xmi<'a> {
    pub(crate) fn new(files: &'a Files, diagnostics: &mut Diagnostics) -> Self {
        let index = Index::new(files);
        dangling::report_all(files, &index, diagnostics);
        Self { files, index, ambiguous: RefCell::default() }
    }

    /// A repeated id matters only once a reference to it has been followed.
    pub(crate) fn report_repeated_ids(&self, diagnostics: &mut Diagnostics) {
        for first in self.ambiguous.take() {
            let Some(id) = prefixed(self.element(self.index.repeated[&first]), ":id") else { continue };
            let message = format!("two elements have the id `{}`", id.value());
            let diagnostic = if is_strict(self.element(Id { index: 0, ..first })) {
                Diagnostic::error(message)
            } else {
                Diagnostic::warning(message + "; what refers to it means the first")
            };
            let diagnostic = diagnostic.at(&id.span()).with_hint("give the copy an id of its own");
            diagnostics.push(diagnostic.of_kind("repeated id"));
        }
    }

    pub(crate) fn roots(&self) -> impl Iterator<Item = Id> + use<> {
        (0..self.files.documents.len() as u32).map(|document| Id { document, index: 0 })
    }

    pub(crate) fn element(&self, id: Id) -> Element<'a> {
        self.files.documents[id.document as usize].0.element(id.index)
    }

    pub(crate) fn all(&self, metaclass: &str) -> impl Iterator<Item = Id> + use<'_> {
        self.index.by_metaclass.get(metaclass).into_iter().flatten().copied()
    }

    /// Whether it redefines or subsets another element.
    pub(crate) fn refines(&self, id: Id) -> bool {
        self.index.refining.contains(&id)
    }

    pub(crate) fn span(&self, id: Id) -> Span {
        self.element(id).span()
    }

    pub(crate) fn warning(&self, id: Id, kind: &'static str, message: String, fix: &str) -> Diagnostic {
        Diagnostic::warning(message).at(&self.span(id)).with_hint(fix).of_kind(kind)
    }

    pub(crate) fn note(&self, id: Id, kind: &'static str, message: String) -> Diagnostic {
        Diagnostic::note(message).at(&self.span(id)).of_kind(kind)
    }

    pub(crate) fn metaclass(&self, id: Id) -> &'a str {
        metaclass(self.element(id))
    }

    /// An attribute, or the text of a child element of that name.
    pub(crate) fn value(&self, id: Id, name: &'static str) -> Option<&str> {
        let text = || self.index.texts.get(&(id, name)).map(Excerpt::text);
        self.element(id).attribute(name).map(Attribute::value).or_else(text).map(str::trim)
    }

    /// As [`Self::value`], for a parser to read.
    pub(crate) fn excerpt(&self, id: Id, name: &'static str) -> Option<Excerpt> {
        let text = || self.index.texts.get(&(id, name)).cloned();
        self.element(id).attribute(name).map(Attribute::excerpt).or_else(text)
    }

    pub(crate) fn is_true(&self, id: Id, name: &'static str) -> bool {
        self.value(id, name).is_some_and(|value| value == "1" || value.eq_ignore_ascii_case("true"))
    }

    /// With its white space trimmed and collapsed.
    pub(crate) fn name(&self, id: Id) -> Option<String> {
        Some(tidy(self.value(id, "name")?)).filter(|name| !name.is_empty())
    }

    /// What messages call an element: its name, else that of its type, else `unnamed`.
    pub(crate) fn label(&self, id: Id) -> String {
        let is_typed = || matches!(self.metaclass(id), "Property" | "Port" | "Connector");
        let of_type = || self.name(self.targets(is_typed().then_some(id)?, "type").next()?);
        self.name(id).or_else(of_type).unwrap_or_else(|| "unnamed".to_owned())
    }

    /// `Owner.feature`.
    pub(crate) fn full_label(&self, id: Id) -> String {
        match self.parent(id) {
            Some(owner) => format!("{}.{}", self.label(owner), self.label(id)),
            None => self.label(id),
        }
    }

    pub(crate) fn parent(&self, id: Id) -> Option<Id> {
        self.element(id).parent().map(|parent| id.beside(parent))
    }

    pub(crate) fn children(&self, id: Id) -> impl Iterator<Item = Id> + use<'a> {
        self.element(id).children().map(move |child| id.beside(child))
    }

    pub(crate) fn children_named(&self, id: Id, name: &str) -> impl Iterator<Item = Id> {
        self.children(id).filter(move |&child| self.element(child).name() == name)
    }

    fn words(&self, id: Id, feature: &str) -> std::str::SplitAsciiWhitespace<'a> {
        self.element(id).attribute(feature).map_or("", Attribute::value).split_ascii_whitespace()
    }

    pub(crate) fn references(&self, id: Id, feature: &str) -> impl Iterator<Item = Target<'a>> {
        // In an attribute, a word such as `uml:Class` may stand before the reference that it describes.
        let inline = self.words(id, feature).filter(|word| !word.starts_with("uml:"));
        let nested = self.children_named(id, feature).filter_map(|child| {
            let child = self.element(child);
            child.attribute("href").or_else(|| prefixed(child, ":idref")).map(Attribute::value)
        });
        inline.chain(nested).map(move |reference| self.resolve(id.document, reference))
    }

    pub(crate) fn reference(&self, id: Id, feature: &str) -> Option<Target<'a>> {
        self.references(id, feature).next()
    }

    pub(crate) fn targets(&self, id: Id, feature: &str) -> impl Iterator<Item = Id> {
        self.references(id, feature).filter_map(Target::found)
    }

    /// What Cameo notes beside a reference to another file.
    fn noted(&self, id: Id, feature: &str, name: &str) -> Option<&'a str> {
        let reference = self.element(self.children_named(id, feature).next()?);
        let mut notes = reference.children().flat_map(Element::children);
        notes.find_map(|note| note.attribute(name)).map(Attribute::value)
    }

    /// The metaclass of an element that is not at hand, if the reference to it tells.
    pub(crate) fn referred_metaclass(&self, id: Id, feature: &str) -> Option<&'a str> {
        let inline = self.words(id, feature).find_map(|word| word.strip_prefix("uml:"));
        let nested = || prefixed(self.element(self.children_named(id, feature).next()?), ":type");
        let stated = inline.or_else(|| nested().map(|it| local_name(it.value())));
        stated.or_else(|| self.noted(id, feature, "referentType"))
    }

    /// The name of an element that is not at hand, if the reference to it tells.
    pub(crate) fn referred_name(&self, id: Id, feature: &str) -> Option<String> {
        let of_cameo = self.noted(id, feature, "referentPath").and_then(|path| path.rsplit("::").next());
        let of_papyrus =
            || self.reference(id, feature)?.missing()?.strip_suffix('?')?.rsplit(['/', '?']).next();
        of_cameo.or_else(of_papyrus).map(tidy).filter(|name| !name.is_empty())
    }

    fn resolve(&self, document: u32, reference: &'a str) -> Target<'a> {
        let in_document = |document: usize, id: &str| {
            let found = Id { document: document as u32, index: *self.index.ids[document].get(id)? };
            if self.index.repeated.contains_key(&found) {
                self.ambiguous.borrow_mut().insert(found);
            }
            Some(Target::Found(found))
        };
        if let Some(found) = in_document(document as usize, reference) {
            return found;
        }
        let own = self.files.documents[document as usize].1;
        let in_file =
            |file: usize, id| self.files.files[file].documents.clone().find_map(|it| in_document(it, id));
        match reference.split_once('#') {
            None if reference.contains("://") => Target::Library(reference),
            None => in_file(own, reference).unwrap_or(Target::Dangling(reference)),
            Some(("", id)) => in_file(own, id).unwrap_or(Target::Dangling(id)),
            // Cameo refers so to its own shared packages, and to the projects that it uses.
            Some((location, id)) if location.starts_with("local:") => {
                in_file(own, id).unwrap_or(Target::Absent(reference))
            }
            Some((location, _)) if is_library(location) => Target::Library(reference),
            Some((location, id)) => {
                // Papyrus may add `?Model/Name?` to an id.
                let id = id.split('?').next().unwrap_or(id);
                let file = self.files.files[own].links.get(location);
                file.and_then(|&file| in_file(file, id)).unwrap_or(Target::Absent(reference))
            }
        }
    }
}

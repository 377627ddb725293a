//! Elements of a model, and the three spellings of a reference between them.

use depm_source::xml::{Attribute, Element, local_name};
use depm_source::{Diagnostic, Diagnostics, Span};
use depm_system::tidy;
use rustc_hash::FxHashMap;

use super::files::{Files, is_library, model_elements};

/// What can be the type of a part.
pub(crate) const BLOCK_METACLASSES: [&str; 5] = ["Class", "Component", "Actor", "Node", "Device"];

/// The references on which the structure rests, besides a stereotype's `base_…`.
const STRUCTURAL: [&str; 11] = [
    "type",
    "role",
    "partWithPort",
    "general",
    "propertyPath",
    "redefinedProperty",
    "redefinedPort",
    "redefinedConnector",
    "informationSource",
    "informationTarget",
    "realizingConnector",
];
/// A suggestion compares with every id, so only the errors that are shown by default get one.
const SUGGESTED: usize = 3;

/// An element. Those of the main file come first, each file's in their order there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id {
    pub document: u32,
    index: u32,
}

impl Id {
    /// Another element of the same document.
    pub(crate) fn beside(self, element: Element<'_>) -> Self {
        Self { index: element.index(), ..self }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Target<'a> {
    Found(Id),
    /// The fragment of a name in one of the tool's libraries.
    Library(&'a str),
    /// The whole `href` of an element of another file, which or whose file is not there.
    Absent(&'a str),
    /// An id that the file does not have.
    Dangling(&'a str),
}

impl Target<'_> {
    pub(crate) fn found(self) -> Option<Id> {
        match self {
            Self::Found(id) => Some(id),
            _ => None,
        }
    }
}

pub(crate) struct Xmi<'a> {
    files: &'a Files,
    ids: Vec<FxHashMap<&'a str, u32>>,
    /// The packaged elements and constraints by metaclass, which may stand at any depth.
    by_metaclass: FxHashMap<&'a str, Vec<Id>>,
}

/// `xmi:id` and its like, under any prefix.
fn prefixed<'a>(element: Element<'a>, ending: &str) -> Option<Attribute<'a>> {
    element.attributes().find(|attribute| attribute.name().ends_with(ending))
}

fn metaclass(element: Element<'_>) -> &str {
    match (prefixed(element, ":type"), element.local_name()) {
        (Some(stated), _) => local_name(stated.value()),
        (None, "ownedAttribute" | "qualifier" | "ownedEnd") => "Property",
        (None, "ownedPort") => "Port",
        (None, "ownedConnector") => "Connector",
        (None, "ownedRule") => "Constraint",
        (None, name) if element.name().starts_with("uml:") || element.parent().is_none() => name,
        (None, _) => "",
    }
}

impl<'a> Xmi<'a> {
    pub(crate) fn new(files: &'a Files, diagnostics: &mut Diagnostics) -> Self {
        let mut xmi = Self { files, ids: Vec::new(), by_metaclass: FxHashMap::default() };
        for (document, number) in files.documents.iter().map(|(document, _)| document).zip(0..) {
            let mut ids = FxHashMap::default();
            let is_strict = xmi.is_strict(number);
            for element in model_elements(document) {
                let Some(id) = prefixed(element, ":id") else { continue };
                if *ids.entry(id.value()).or_insert(element.index()) == element.index() {
                    if !matches!(element.name(), "ownedAttribute" | "end" | "ownedConnector") {
                        let id = Id { document: number, index: element.index() };
                        xmi.by_metaclass.entry(metaclass(element)).or_default().push(id);
                    }
                } else if is_strict {
                    diagnostics.push(
                        Diagnostic::error(format!("two elements have the id `{}`", id.value()))
                            .at(&id.span())
                            .with_hint("give the copy an id of its own")
                            .of_kind("repeated id"),
                    );
                }
            }
            xmi.ids.push(ids);
        }
        xmi.report_dangling(diagnostics);
        xmi
    }

    /// Cameo and Enterprise Architect, which sign their exports, refer to what they did not export.
    fn is_strict(&self, document: u32) -> bool {
        let root = self.element(Id { document, index: 0 });
        !root.children().any(|child| matches!(child.local_name(), "Documentation" | "Extension"))
    }

    fn report_dangling(&self, diagnostics: &mut Diagnostics) {
        let is_structural = |name: &str| STRUCTURAL.contains(&name) || name.starts_with("base_");
        let mut reported = 0;
        for root in self.roots().filter(|root| self.is_strict(root.document)) {
            let ids = &self.ids[root.document as usize];
            for element in model_elements(&self.files.documents[root.document as usize].0) {
                // A stereotype's tag may have any name, `type` and `role` among them.
                let is_application = element.name().contains(':');
                let counts = |name: &str| is_structural(name) && !(is_application && name.len() == 4);
                let inline = element.attributes().filter(|attribute| counts(attribute.name()));
                let nested = counts(element.name()).then(|| prefixed(element, ":idref")).flatten();
                for attribute in inline.chain(nested) {
                    for word in attribute.value().split_ascii_whitespace() {
                        if !word.contains(['#', ':']) && !ids.contains_key(word) {
                            let error = dangling(word, &attribute.span());
                            reported += 1;
                            let known = ids.keys().take(if reported <= SUGGESTED { usize::MAX } else { 0 });
                            diagnostics.push(error.suggesting(word, known));
                        }
                    }
                }
            }
        }
    }

    pub(crate) fn roots(&self) -> impl Iterator<Item = Id> + use<> {
        (0..self.files.documents.len() as u32).map(|document| Id { document, index: 0 })
    }

    pub(crate) fn element(&self, id: Id) -> Element<'a> {
        self.files.documents[id.document as usize].0.element(id.index)
    }

    pub(crate) fn all(&self, metaclass: &str) -> impl Iterator<Item = Id> + use<'_> {
        self.by_metaclass.get(metaclass).into_iter().flatten().copied()
    }

    pub(crate) fn span(&self, id: Id) -> Span {
        self.element(id).span()
    }

    pub(crate) fn metaclass(&self, id: Id) -> &'a str {
        metaclass(self.element(id))
    }

    pub(crate) fn value(&self, id: Id, attribute: &str) -> Option<&'a str> {
        self.element(id).attribute(attribute).map(Attribute::value)
    }

    /// With its white space trimmed and collapsed.
    pub(crate) fn name(&self, id: Id) -> Option<String> {
        Some(tidy(self.value(id, "name")?)).filter(|name| !name.is_empty())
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

    pub(crate) fn references(&self, id: Id, feature: &str) -> impl Iterator<Item = Target<'a>> {
        // In an attribute, a word such as `uml:Class` may stand before the reference that it describes.
        let words = self.value(id, feature).unwrap_or_default().split_ascii_whitespace();
        let inline = words.filter(|word| !word.starts_with("uml:"));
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

    fn resolve(&self, document: u32, reference: &'a str) -> Target<'a> {
        let in_document = |document: usize, id: &str| {
            self.ids[document].get(id).map(|&index| Target::Found(Id { document: document as u32, index }))
        };
        if let Some(found) = in_document(document as usize, reference) {
            return found;
        }
        let own = self.files.documents[document as usize].1;
        let in_file =
            |file: usize, id| self.files.files[file].documents.clone().find_map(|it| in_document(it, id));
        match reference.split_once('#') {
            None => in_file(own, reference).unwrap_or(Target::Dangling(reference)),
            Some(("", id)) => in_file(own, id).unwrap_or(Target::Dangling(id)),
            // Cameo refers so to its own shared packages, and to the projects that it uses.
            Some((location, id)) if location.starts_with("local:") => {
                in_file(own, id).unwrap_or(Target::Absent(reference))
            }
            Some((location, id)) if is_library(location) => Target::Library(id),
            Some((location, id)) => {
                // Papyrus may add `?Model/Name?` to an id.
                let id = id.split('?').next().unwrap_or(id);
                let file = self.files.files[own].links.get(location);
                file.and_then(|&file| in_file(file, id)).unwrap_or(Target::Absent(reference))
            }
        }
    }
}

pub(crate) fn dangling(id: &str, span: &Span) -> Diagnostic {
    Diagnostic::error(format!("dangling reference: no element has the id `{id}`"))
        .at(span)
        .with_hint("restore the element, or delete what refers to it")
        .of_kind("dangling reference")
}

//! One pass over the documents that finds each element by its id and by its metaclass.

use depm_source::Excerpt;
use depm_source::xml::{Attribute, Element, local_name};
use rustc_hash::{FxHashMap, FxHashSet};

use super::files::{Files, model_elements};

/// The values that are read from a child element too, as canonical XMI writes them.
const TEXTS: [&str; 10] = [
    "name",
    "aggregation",
    "value",
    "direction",
    "isAbstract",
    "isComposite",
    "isConjugated",
    "isDerivedUnion",
    "lower",
    "upper",
];

/// The elements that the structure can refer to. Any other may share its id without harm.
const REFERABLE: [&str; 12] = [
    "packagedElement",
    "nestedClassifier",
    "ownedMember",
    "ownedType",
    "ownedStereotype",
    "ownedAttribute",
    "ownedPort",
    "ownedEnd",
    "qualifier",
    "ownedConnector",
    "end",
    "ownedRule",
];

/// An element. Those of the main file come first, each file's in their order there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id {
    pub document: u32,
    pub index: u32,
}

impl Id {
    /// Another element of the same document.
    pub(crate) fn beside(self, element: Element<'_>) -> Self {
        Self { index: element.index(), ..self }
    }
}

#[derive(Default)]
pub(crate) struct Index<'a> {
    /// For each document.
    pub ids: Vec<FxHashMap<&'a str, u32>>,
    /// At any depth, but without the properties and the ends of connectors.
    pub by_metaclass: FxHashMap<&'a str, Vec<Id>>,
    pub texts: FxHashMap<(Id, &'a str), Excerpt>,
    /// The few elements that redefine or subset another.
    pub refining: FxHashSet<Id>,
    /// For an element, a later one with the same id.
    pub repeated: FxHashMap<Id, Id>,
}

/// `xmi:id` and its like, under any prefix.
pub(crate) fn prefixed<'a>(element: Element<'a>, ending: &str) -> Option<Attribute<'a>> {
    element.attributes().find(|attribute| attribute.name().ends_with(ending))
}

pub(crate) fn metaclass(element: Element<'_>) -> &str {
    match (prefixed(element, ":type"), element.local_name()) {
        (Some(stated), _) => local_name(stated.value()),
        (None, "ownedAttribute" | "qualifier" | "ownedEnd") => "Property",
        (None, "ownedPort") => "Port",
        (None, "ownedConnector") => "Connector",
        (None, "ownedRule") => "Constraint",
        (None, "generalization") => "Generalization",
        (None, name) if element.name().starts_with("uml:") || element.parent().is_none() => name,
        (None, _) => "",
    }
}

/// Cameo and Enterprise Architect, which sign their exports, refer to what they did not export.
pub(crate) fn is_strict(root: Element<'_>) -> bool {
    !root.children().any(|child| matches!(child.local_name(), "Documentation" | "Extension"))
}

/// A profile holds no structure, so no flaw in it stops the reading.
pub(crate) fn is_profile(root: Element<'_>) -> bool {
    let mut contents = [root].into_iter().chain(root.children()).map(Element::local_name);
    contents.find(|name| matches!(*name, "Profile" | "Model" | "Package")) == Some("Profile")
        && !root.children().any(|child| child.local_name() == "Model")
}

impl<'a> Index<'a> {
    pub(crate) fn new(files: &'a Files) -> Self {
        let mut index = Self::default();
        for (document, number) in files.documents.iter().map(|(document, _)| document).zip(0..) {
            let mut ids = FxHashMap::default();
            let (is_strict, is_profile) = (is_strict(document.root()), is_profile(document.root()));
            for element in model_elements(document) {
                let (id, name) = (Id { document: number, index: element.index() }, element.name());
                let refines = |name: &str| name.starts_with("redefined") || name == "subsettedProperty";
                if element.attributes().any(|attribute| refines(attribute.name())) {
                    index.refining.insert(id);
                } else if refines(name) {
                    index.refining.extend(element.parent().map(|owner| id.beside(owner)));
                }
                if let Some(own) = prefixed(element, ":id") {
                    let first = ids.entry(own.value()).or_insert(id.index);
                    let other = document.element(*first);
                    if *first != id.index && REFERABLE.contains(&name) {
                        if !REFERABLE.contains(&other.name()) {
                            *first = id.index;
                        } else if !is_strict && other.span().text() == element.span().text() {
                            // The tool has written one element twice.
                            continue;
                        } else if !is_profile {
                            index.repeated.entry(id.beside(other)).or_insert(id);
                        }
                    }
                } else if let Some(owner) = element.parent().filter(|_| TEXTS.contains(&name)) {
                    index.texts.entry((id.beside(owner), name)).or_insert_with(|| element.text());
                    continue;
                } else if !matches!(name, "packagedElement" | "ownedConnector" | "generalization")
                    || element.attribute("href").or(prefixed(element, ":idref")).is_some()
                {
                    continue;
                }
                if !matches!(name, "ownedAttribute" | "end") {
                    index.by_metaclass.entry(metaclass(element)).or_default().push(id);
                }
            }
            index.ids.push(ids);
        }
        index
    }
}

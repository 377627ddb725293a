//! Stereotype applications and their tagged values. Stereotypes are known by name, never by namespace.

use std::rc::Rc;

use depm_source::{Diagnostic, Diagnostics, Excerpt, closest};
use rustc_hash::FxHashMap;

use crate::xmi::{Id, Target, Xmi, dangling};

/// What an application says about its element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    Component,
    Flow,
    Redundancy,
    Failure,
    FlowPort,
    FlowProperty,
    NestedEnd,
    InterfaceBlock,
    /// A type or a property that stands for a value or an equation.
    Value,
}

const KNOWN: [(&str, Meaning); 19] = [
    ("Component", Meaning::Component),
    ("Sensor", Meaning::Component),
    ("MCU", Meaning::Component),
    ("PowerSystem", Meaning::Component),
    ("GPS", Meaning::Component),
    ("Actuator", Meaning::Component),
    ("Memory", Meaning::Component),
    ("Communication", Meaning::Component),
    ("Flow", Meaning::Flow),
    ("Redundancy", Meaning::Redundancy),
    ("Failure", Meaning::Failure),
    ("FlowPort", Meaning::FlowPort),
    ("FlowProperty", Meaning::FlowProperty),
    ("NestedConnectorEnd", Meaning::NestedEnd),
    ("InterfaceBlock", Meaning::InterfaceBlock),
    ("ConstraintBlock", Meaning::Value),
    ("ValueType", Meaning::Value),
    ("ConstraintProperty", Meaning::Value),
    ("ValueProperty", Meaning::Value),
];

impl Meaning {
    fn of(name: &str) -> Option<Self> {
        KNOWN.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, meaning)| meaning)
    }

    /// The tags of a stereotype of UDP; none for one of SysML.
    fn tags(self) -> &'static [&'static str] {
        match self {
            Self::Component => {
                &["failureRate", "updateFrequency", "componentClass", "commonCauseGroup", "beta"]
            }
            Self::Flow => &["updateFrequency"],
            Self::Redundancy => &["required"],
            Self::Failure => &["maxProbability", "missionTime"],
            _ => &[],
        }
    }

    fn extends(self, metaclass: &str) -> bool {
        match self {
            Self::Component => metaclass == "Property" || crate::block::METACLASSES.contains(&metaclass),
            Self::Flow => matches!(metaclass, "InformationFlow" | "Connector"),
            Self::Redundancy => metaclass == "Port",
            Self::Failure => metaclass == "Constraint",
            _ => true,
        }
    }
}

struct Stereotype {
    meaning: Option<Meaning>,
    /// Its properties, own before inherited, if its profile is at hand.
    properties: Vec<Id>,
    /// Whether its namespace is called UDP, so that whatever is unknown in it is a slip.
    is_ours: bool,
}

#[derive(Clone)]
pub(crate) struct Application {
    pub id: Id,
    stereotype: Rc<Stereotype>,
}

impl Application {
    /// The value as written, else the default of a user's own stereotype.
    pub(crate) fn tag(&self, xmi: &Xmi<'_>, name: &str) -> Option<Excerpt> {
        let element = xmi.element(self.id);
        let child = || element.children().find(|child| child.name() == name).map(|child| child.text());
        let default = || {
            let properties =
                self.stereotype.properties.iter().filter(|&&it| xmi.value(it, "name") == Some(name));
            let mut defaults = properties.flat_map(|&property| xmi.children_named(property, "defaultValue"));
            Some(xmi.element(defaults.next()?).attribute("value")?.excerpt())
        };
        let value = element.attribute(name).map(|it| it.excerpt()).or_else(child).or_else(default);
        value.filter(|value| !value.text().trim().is_empty())
    }
}

pub(crate) struct Stereotypes(FxHashMap<Id, Vec<Application>>);

impl Stereotypes {
    pub(crate) fn new(xmi: &Xmi<'_>, diagnostics: &mut Diagnostics) -> Self {
        let mut definitions: FxHashMap<&str, Vec<Id>> = FxHashMap::default();
        for id in xmi.all("Stereotype") {
            definitions.entry(xmi.value(id, "name").unwrap_or_default()).or_default().push(id);
        }
        let mut stereotypes = FxHashMap::default();
        let mut applied: FxHashMap<Id, Vec<Application>> = FxHashMap::default();
        let top = xmi.roots().flat_map(|root| xmi.children(root));
        // Enterprise Architect puts applications inside the model.
        let is_model = |id: &Id| xmi.element(*id).local_name() == "Model";
        let top_or_inside = top
            .flat_map(|id| Some(id).filter(is_model).into_iter().flat_map(|id| xmi.children(id)).chain([id]));
        for id in top_or_inside {
            let bases: Vec<Target<'_>> = feature_names(xmi, id)
                .filter(|name| name.starts_with("base_"))
                .filter_map(|name| xmi.reference(id, name))
                .collect();
            if bases.is_empty() {
                continue;
            }
            let stereotype = stereotypes
                .entry((id.document, xmi.element(id).name()))
                .or_insert_with(|| Rc::new(Stereotype::new(xmi, id, &definitions)));
            let application = Application { id, stereotype: Rc::clone(stereotype) };
            check(xmi, &application, &bases, diagnostics);
            for base in bases.into_iter().filter_map(Target::found) {
                applied.entry(base).or_default().push(application.clone());
            }
        }
        Self(applied)
    }

    pub(crate) fn on(&self, id: Id, meaning: Meaning) -> impl Iterator<Item = &Application> {
        self.0.get(&id).into_iter().flatten().filter(move |it| it.stereotype.meaning == Some(meaning))
    }

    pub(crate) fn has(&self, id: Id, meaning: Meaning) -> bool {
        self.on(id, meaning).next().is_some()
    }
}

impl Stereotype {
    fn new(xmi: &Xmi<'_>, application: Id, definitions: &FxHashMap<&str, Vec<Id>>) -> Self {
        let element = xmi.element(application);
        let (prefix, name) = element.name().split_once(':').unwrap_or(("", element.name()));
        let namespace = element.parent().and_then(|root| root.attribute(&format!("xmlns:{prefix}")));
        let is_ours = prefix == "UDP" || namespace.is_some_and(|uri| uri.value().contains("/UDP/"));
        let namesakes = definitions.get(name).map_or(&[][..], Vec::as_slice);
        let in_profile = |id: &&Id| xmi.parent(**id).and_then(|it| xmi.value(it, "name")) == Some(prefix);
        let definition = namesakes.iter().find(in_profile).or(namesakes.first());

        let mut meaning = Meaning::of(name);
        let mut lineage: indexmap::IndexSet<Id> = definition.copied().into_iter().collect();
        let mut properties = Vec::new();
        let mut next = 0;
        while let Some(&stereotype) = lineage.get_index(next) {
            next += 1;
            properties.extend(xmi.children_named(stereotype, "ownedAttribute"));
            for generalization in xmi.children_named(stereotype, "generalization") {
                let general = xmi.reference(generalization, "general");
                lineage.extend(general.and_then(Target::found));
                let general_name = match general {
                    Some(Target::Found(id)) => xmi.value(id, "name"),
                    // The ids of UDP and of SysML end in the stereotype's name.
                    Some(Target::Absent(id) | Target::Library(id)) => id.rsplit(['-', '_', '.', '#']).next(),
                    _ => None,
                };
                meaning = meaning.or(general_name.and_then(Meaning::of));
            }
        }
        Self { meaning, properties, is_ours }
    }
}

fn feature_names<'a>(xmi: &Xmi<'a>, id: Id) -> impl Iterator<Item = &'a str> + use<'a> {
    let element = xmi.element(id);
    let names = element.attributes().map(|it| it.name()).chain(element.children().map(|it| it.name()));
    names.filter(|name| !name.contains(':') && *name != "xmlns")
}

/// A slip in a stereotype or tag loads in the modelling tools, and would lose a value without a word.
fn check(xmi: &Xmi<'_>, application: &Application, bases: &[Target<'_>], diagnostics: &mut Diagnostics) {
    let (element, stereotype) = (xmi.element(application.id), &application.stereotype);
    let name = element.local_name();
    let Some(meaning) = stereotype.meaning.filter(|meaning| !meaning.tags().is_empty()) else {
        if stereotype.is_ours && stereotype.meaning.is_none() && stereotype.properties.is_empty() {
            let known = KNOWN.iter().filter(|(_, meaning)| !meaning.tags().is_empty()).map(|(name, _)| name);
            let error = Diagnostic::error(format!("UDP has no stereotype `{name}`")).at(&element.span());
            diagnostics.push(error.suggesting(name, known).of_kind("unknown stereotype"));
        } else if let Some(rate) = element.attribute("failureRate") {
            diagnostics.push(
                Diagnostic::warning(format!(
                    "the rate is not used: `{name}` is not known as a kind of Component"
                ))
                .at(&rate.span())
                .with_hint(
                    "let it specialise UDP's Component and keep its profile file at hand, or use --parts",
                )
                .of_kind("unknown stereotype"),
            );
        }
        return;
    };
    let is_declared = |tag: &str| stereotype.properties.iter().any(|&it| xmi.value(it, "name") == Some(tag));
    let tags = feature_names(xmi, application.id).filter(|tag| !tag.starts_with("base_"));
    for tag in tags.filter(|tag| !meaning.tags().contains(tag) && !is_declared(tag)) {
        if stereotype.is_ours || closest(tag, meaning.tags()).is_some() {
            let report = if stereotype.is_ours { Diagnostic::error } else { Diagnostic::warning };
            diagnostics.push(
                report(format!("`{name}` has no tag `{tag}`"))
                    .at(&element.attribute(tag).map_or_else(|| element.span(), |it| it.span()))
                    .suggesting(tag, meaning.tags())
                    .with_hint(format!("its tags are {}", meaning.tags().join(", ")))
                    .of_kind("unknown tag"),
            );
        }
    }
    for base in bases.iter().filter(|_| stereotype.is_ours) {
        match *base {
            Target::Dangling(id) => diagnostics.push(dangling(id, &element.span())),
            Target::Found(id) if !meaning.extends(xmi.metaclass(id)) => diagnostics.push(
                Diagnostic::error(format!("`{name}` cannot be applied to a {}", xmi.metaclass(id)))
                    .at(&element.span())
                    .with_hint("Component goes on a block or part, Redundancy on a port, Flow on a connector or item flow, Failure on a constraint")
                    .of_kind("misplaced stereotype"),
            ),
            _ => {}
        }
    }
}

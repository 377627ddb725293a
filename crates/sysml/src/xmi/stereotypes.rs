//! Stereotype applications and their tagged values.

use std::rc::Rc;

use depm_source::{Diagnostic, Diagnostics, Excerpt, Span, closest};
use depm_system::Owner;
use depm_system::attributes::{self, FAILURE_RATE, STEREOTYPES};
use rustc_hash::FxHashMap;

use super::elements::{Target, Xmi};
use super::index::Id;
use super::meaning::{Meaning, of_udp};
use super::{dangling, metaclasses};

/// What messages call an owner.
fn called(owner: Owner) -> &'static str {
    match owner {
        Owner::Block => "block",
        Owner::Part => "part",
        Owner::Port => "port",
        Owner::Flow => "connector or item flow",
        Owner::Failure => "constraint",
    }
}

/// `Component goes on a block or part, Redundancy on a port`, and so on.
fn where_each_goes() -> String {
    let each = STEREOTYPES.iter().enumerate().map(|(index, stereotype)| {
        let owners: Vec<&str> = stereotype.owners.iter().map(|&owner| called(owner)).collect();
        format!("{} {}on a {}", stereotype.name, if index == 0 { "goes " } else { "" }, owners.join(" or "))
    });
    each.collect::<Vec<_>>().join(", ")
}

struct Stereotype {
    /// Its own, and those of its generals.
    meanings: Vec<Meaning>,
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
            xmi.excerpt(defaults.next()?, "value")
        };
        let value = element.attribute(name).map(|it| it.excerpt()).or_else(child).or_else(default);
        value.filter(|value| !value.text().trim().is_empty())
    }
}

pub(crate) struct Stereotypes {
    applied: FxHashMap<Id, Vec<Application>>,
    /// The applications of the profile whose element is not at hand, each with the reference to that.
    pub on_absent: Vec<(String, Id)>,
}

impl Stereotypes {
    pub(crate) fn new(xmi: &Xmi<'_>, diagnostics: &mut Diagnostics) -> Self {
        let mut definitions: FxHashMap<&str, Vec<Id>> = FxHashMap::default();
        for id in xmi.all("Stereotype") {
            definitions.entry(xmi.value(id, "name").unwrap_or_default()).or_default().push(id);
        }
        let mut stereotypes = FxHashMap::default();
        let (mut this, mut all) = (Self { applied: FxHashMap::default(), on_absent: Vec::new() }, Vec::new());
        // Enterprise Architect puts applications inside the model.
        let packages = xmi.all("Package").flat_map(|id| xmi.children(id));
        let top = xmi.roots().flat_map(|root| xmi.children(root));
        let is_model = |id: &Id| xmi.element(*id).local_name() == "Model";
        let top_or_inside = top
            .flat_map(|id| Some(id).filter(is_model).into_iter().flat_map(|id| xmi.children(id)).chain([id]));
        let is_deeper =
            |&id: &Id| xmi.element(id).name().contains(':') && xmi.parent(id).is_some_and(|it| it.index > 0);
        for id in top_or_inside.chain(packages.filter(is_deeper)) {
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
            for base in &bases {
                if let Target::Found(base) = *base {
                    this.applied.entry(base).or_default().push(application.clone());
                } else if stereotype.of_udp().is_some() {
                    this.on_absent.extend(base.missing().map(|reference| (reference.to_owned(), id)));
                }
            }
            if stereotype.is_ours || stereotype.of_udp().is_some() || rate_in(xmi, id).is_some() {
                all.push((application, bases));
            }
        }
        all.iter().for_each(|(application, bases)| this.check(xmi, application, bases, diagnostics));
        this
    }

    pub(crate) fn on(&self, id: Id, meaning: Meaning) -> impl Iterator<Item = &Application> {
        self.applied
            .get(&id)
            .into_iter()
            .flatten()
            .filter(move |it| it.stereotype.meanings.contains(&meaning))
    }

    /// The applications of the profile, each with the stereotype that it is or specialises.
    pub(crate) fn of_udp_on(
        &self,
        id: Id,
    ) -> impl Iterator<Item = (&'static depm_system::Stereotype, &Application)> {
        self.applied.get(&id).into_iter().flatten().filter_map(|it| Some((it.stereotype.of_udp()?, it)))
    }

    pub(crate) fn has(&self, id: Id, meaning: Meaning) -> bool {
        self.on(id, meaning).next().is_some()
    }

    fn is_owner(&self, xmi: &Xmi<'_>, id: Id, owner: Owner) -> bool {
        let metaclass = xmi.metaclass(id);
        match owner {
            Owner::Block => metaclasses::is_class(metaclass) || self.has(id, Meaning::Block),
            Owner::Part => metaclass == "Property" || self.has(id, Meaning::FullPort),
            Owner::Port => metaclass == "Port",
            Owner::Flow => matches!(metaclass, "InformationFlow" | "Connector"),
            Owner::Failure => metaclass == "Constraint",
        }
    }

    /// A slip in a stereotype or tag loads in the modelling tools, and would lose a value without a word.
    fn check(
        &self,
        xmi: &Xmi<'_>,
        application: &Application,
        bases: &[Target<'_>],
        diagnostics: &mut Diagnostics,
    ) {
        let (element, stereotype) = (xmi.element(application.id), &application.stereotype);
        let name = element.local_name();
        let Some(ours) = stereotype.of_udp() else {
            if stereotype.is_ours && stereotype.meanings.is_empty() && stereotype.properties.is_empty() {
                let known = of_udp().map(|(name, _)| name);
                let error = Diagnostic::error(format!("UDP has no stereotype `{name}`")).at(&element.span());
                diagnostics.push(error.suggesting(name, known).of_kind("unknown stereotype"));
            } else if let Some(rate) = rate_in(xmi, application.id) {
                diagnostics.push(
                    Diagnostic::warning(format!(
                        "the rate is not used: `{name}` is not known as a kind of Component"
                    ))
                    .at(&rate)
                    .with_hint(
                        "let it specialise UDP's Component and keep its profile file at hand, or use --parts",
                    )
                    .of_kind("unknown stereotype")
                    .urgent(),
                );
            }
            return;
        };
        let carried = attributes::ALL.iter().filter(|attribute| attribute.stereotypes.contains(&ours));
        let known: Vec<&str> = carried.map(|attribute| attribute.tag).collect();
        let is_declared =
            |tag: &str| stereotype.properties.iter().any(|&it| xmi.value(it, "name") == Some(tag));
        let tags = feature_names(xmi, application.id).filter(|tag| !tag.starts_with("base_"));
        for tag in tags.filter(|tag| !known.contains(tag) && !is_declared(tag)) {
            if stereotype.is_ours || closest(tag, &known).is_some() {
                let report = if stereotype.is_ours { Diagnostic::error } else { Diagnostic::warning };
                diagnostics.push(
                    report(format!("`{name}` has no tag `{tag}`"))
                        .at(&element.attribute(tag).map_or_else(|| element.span(), |it| it.span()))
                        .suggesting(tag, &known)
                        .with_hint(format!("its tags are {}", known.join(", ")))
                        .of_kind("unknown tag"),
                );
            }
        }
        let extends = |id| ours.owners.iter().any(|&owner| self.is_owner(xmi, id, owner));
        for base in bases.iter().filter(|_| stereotype.is_ours) {
            match *base {
                Target::Dangling(id) => diagnostics.push(dangling::error(id, &element.span())),
                Target::Found(id) if !extends(id) => diagnostics.push(
                    Diagnostic::error(format!("`{name}` cannot be applied to a {}", xmi.metaclass(id)))
                        .at(&element.span())
                        .with_hint(where_each_goes())
                        .of_kind("misplaced stereotype"),
                ),
                _ => {}
            }
        }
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

        let mut meanings = Vec::from_iter(Meaning::of(name));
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
                meanings.extend(general_name.and_then(Meaning::of).filter(|it| !meanings.contains(it)));
            }
        }
        Self { meanings, properties, is_ours }
    }

    fn of_udp(&self) -> Option<&'static depm_system::Stereotype> {
        self.meanings
            .iter()
            .find_map(|meaning| if let Meaning::Udp(ours) = *meaning { Some(ours) } else { None })
    }
}

fn feature_names<'a>(xmi: &Xmi<'a>, id: Id) -> impl Iterator<Item = &'a str> + use<'a> {
    let element = xmi.element(id);
    let names = element.attributes().map(|it| it.name()).chain(element.children().map(|it| it.name()));
    names.filter(|name| !name.contains(':') && *name != "xmlns")
}

/// The place of a failure rate in an application of any stereotype.
fn rate_in(xmi: &Xmi<'_>, application: Id) -> Option<Span> {
    let child = || Some(xmi.span(xmi.children_named(application, FAILURE_RATE.tag).next()?));
    xmi.element(application).attribute(FAILURE_RATE.tag).map(|it| it.span()).or_else(child)
}

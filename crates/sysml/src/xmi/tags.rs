//! The tagged values of the UDP profile, and which of several holds. The attribute table says what they are.

use std::sync::Arc;

use depm_source::{Diagnostic, Diagnostics, Excerpt, Result, Source};
use depm_system::definitions::Stated;
use depm_system::{Given, Origin, Owner, Spec, Values, attributes};
use rustc_hash::FxHashSet;

use super::classifier::Classifier;
use super::classifiers::Classifiers;
use super::index::Id;
use super::ledger::{Ledger, Use};
use super::meaning::Meaning;
use super::members::Feature;
use super::model::{Model, REDEFINED, REDEFINED_OR_SUBSETTED};

/// The values on one element.
pub(crate) fn of_element(model: &Model<'_>, id: Id, owner: Owner, origin: &Origin) -> Stated {
    Tags::stated(model, owner, |tags, attribute| tags.read(id, attribute, &|| origin.clone()))
}

/// Each value of the block, else of the generals that no other one with a value specialises.
pub(crate) fn of_block(classifiers: &Classifiers<'_>, block: &Classifier, ledger: &mut Ledger) -> Stated {
    let model = classifiers.model;
    for &id in &block.lineage {
        ledger.mark(id, Use::Block);
    }
    Tags::stated(model, Owner::Block, |tags, attribute| {
        let mut overridden = FxHashSet::default();
        let mut found = Vec::new();
        for &id in &block.lineage {
            let origin = || Origin::Block(model.xmi.label(id));
            if !overridden.contains(&id)
                && let Some(given) = tags.read(id, attribute, &origin)
            {
                overridden.extend(tags.errors.keep(classifiers.get(id))?.lineage.iter().skip(1).copied());
                found.push((id, given));
            }
        }
        let nearest = found.into_iter().filter(|(id, _)| !overridden.contains(id)).map(|(_, given)| given);
        tags.agreed(nearest.collect(), &|| {
            format!("`{}` inherits both; give it a value of its own", block.name)
        })
    })
}

/// The values on a part property and on those that it redefines or subsets: without a change of type, and with one.
pub(crate) fn of_part(model: &Model<'_>, part: &Feature, ledger: &mut Ledger) -> Result<(Stated, Values)> {
    let (mut stated, mut for_another_type) = (Stated::default(), Values::default());
    for id in [part.id].into_iter().chain(model.related(part.id, &REDEFINED_OR_SUBSETTED)?) {
        ledger.mark(id, Use::Part);
        let own = of_element(model, id, Owner::Part, &Origin::Part);
        stated.errors.extend(own.errors);
        if id == part.id || model.xmi.targets(id, "type").next().is_none_or(|kind| Some(kind) == part.kind) {
            stated.values = stated.values.or(&own.values);
        } else {
            for_another_type = for_another_type.or(&own.values);
        }
    }
    Ok((stated, for_another_type))
}

/// Each value of the port, else of the nearest one that it redefines.
pub(crate) fn of_port(model: &Model<'_>, port: &Feature, ledger: &mut Ledger) -> Result<Stated> {
    let redefined = model.related(port.id, &REDEFINED)?;
    let ports = || [port.id].into_iter().chain(redefined.iter().copied());
    for id in ports() {
        ledger.mark(id, Use::Port);
    }
    Ok(Tags::stated(model, Owner::Port, |tags, attribute| {
        ports().find_map(|id| tags.read(id, attribute, &|| Origin::Port))
    }))
}

struct Tags<'a> {
    model: &'a Model<'a>,
    owner: Owner,
    errors: Diagnostics,
}

impl<'a> Tags<'a> {
    /// Gathers what `find` gives for each attribute of the `owner`.
    fn stated(
        model: &'a Model<'a>,
        owner: Owner,
        find: impl Fn(&mut Self, &'static Spec) -> Option<Arc<Given>>,
    ) -> Stated {
        let mut tags = Self { model, owner, errors: Diagnostics::new() };
        let values = attributes::on(owner).filter_map(|attribute| find(&mut tags, attribute)).collect();
        Stated { values, errors: tags.errors }
    }

    /// A tag of one element, which may have several stereotypes that carry it.
    fn read(&mut self, id: Id, attribute: &'static Spec, origin: &dyn Fn() -> Origin) -> Option<Arc<Given>> {
        let (model, owner) = (self.model, self.owner);
        let stereotypes =
            attribute.stereotypes.iter().filter(|stereotype| stereotype.owners.contains(&owner));
        let mut applications =
            stereotypes.flat_map(|stereotype| model.stereotypes.on(id, Meaning::Udp(stereotype))).peekable();
        let first = applications.peek()?.id;
        let given = applications.filter_map(|it| it.tag(&model.xmi, attribute.tag)).filter_map(|text| {
            let value = self.errors.keep(attribute.parse(&text))?;
            Some(Arc::new(Given { attribute, value, origin: origin(), span: text.whole_span() }))
        });
        let given = given.collect();
        let written = self.agreed(given, &|| "keep it on one of the element's stereotypes".to_owned());
        let Some(implied) = attribute.implied else { return written };
        // The stereotype says something with or without the tag, so messages point at the stereotype.
        let value = match written {
            Some(given) => given.value.clone(),
            None => {
                self.errors.keep(attribute.parse(&Excerpt::whole(&Source::new(attribute.tag, implied))))?
            }
        };
        Some(Arc::new(Given { attribute, value, origin: origin(), span: model.xmi.span(first) }))
    }

    fn agreed(&mut self, given: Vec<Arc<Given>>, fix: &dyn Fn() -> String) -> Option<Arc<Given>> {
        let first = given.iter().min_by_key(|given| given.origin.to_string())?;
        if let Some(other) = given.iter().find(|other| other.value != first.value) {
            let tag = first.attribute.tag;
            let message = format!("`{tag}` is given as both {} and {}", first.span.text(), other.span.text());
            let place = format!("the other is at {}", first.span.place().unwrap_or_default());
            self.errors.push(Diagnostic::error(message).at(&other.span).with_hint(place).with_hint(fix()));
        }
        Some(Arc::clone(first))
    }
}

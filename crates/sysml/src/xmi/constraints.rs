//! The constraints that are failures, and the blocks that they belong to.

use depm_source::{Diagnostic, Excerpt};
use depm_system::attributes::FAILURE;
use depm_system::definitions::{Definitions, Failure, FailureId};
use depm_system::{Origin, Owner};
use rustc_hash::FxHashMap;

use super::classifier::Classifier;
use super::index::Id;
use super::meaning::Meaning;
use super::model::Model;
use super::tags;
use super::types::can_be_block;

pub(crate) struct Constraints<'a> {
    model: &'a Model<'a>,
    /// For a block, the failures that constrain it and that a package owns.
    adopted: FxHashMap<Id, Vec<Id>>,
    defined: FxHashMap<Id, FailureId>,
}

impl<'a> Constraints<'a> {
    /// Defines the failures that belong to no block.
    pub(crate) fn new(model: &'a Model<'a>, definitions: &mut Definitions) -> Self {
        let xmi = &model.xmi;
        let mut this = Self { model, adopted: FxHashMap::default(), defined: FxHashMap::default() };
        let is_block = |&owner: &Id| can_be_block(model, owner);
        for id in xmi.all("Constraint") {
            if !model.stereotypes.has(id, Meaning::Udp(&FAILURE)) {
                definitions.unread_failures.extend(unapplied(model, id));
            } else if !xmi.parent(id).is_some_and(|owner| is_block(&owner)) {
                match xmi.targets(id, "context").chain(xmi.targets(id, "constrainedElement")).find(is_block) {
                    Some(owner) => this.adopted.entry(owner).or_default().push(id),
                    None => {
                        let failure = this.define(id, definitions);
                        definitions.failures_of_root.push(failure);
                    }
                }
            }
        }
        this
    }

    /// Defines the failures of a block: its own, inherited and adopted ones.
    pub(crate) fn of_block(&mut self, block: &Classifier, definitions: &mut Definitions) -> Vec<FailureId> {
        let adopted = block.lineage.iter().filter_map(|owner| self.adopted.get(owner)).flatten();
        let all: Vec<Id> = block.failures.iter().chain(adopted).copied().collect();
        all.into_iter().map(|id| self.define(id, definitions)).collect()
    }

    fn define(&mut self, id: Id, definitions: &mut Definitions) -> FailureId {
        *self.defined.entry(id).or_insert_with(|| {
            definitions.failures.push(failure(self.model, id));
            FailureId(definitions.failures.len() - 1)
        })
    }
}

fn failure(model: &Model<'_>, id: Id) -> Failure {
    let (name, span) = (model.xmi.name(id).unwrap_or_else(|| "Failure".to_owned()), model.xmi.span(id));
    let text = specification(model, id).ok_or_else(|| {
        Diagnostic::error(format!("the failure `{name}` has no expression"))
            .at(&span)
            .with_hint("give the constraint an opaque expression such as `motor1 = error & motor2 = error`")
            .into()
    });
    Failure { name, text, stated: tags::of_element(model, id, Owner::Failure, &Origin::Failure), span }
}

fn unapplied(model: &Model<'_>, constraint: Id) -> Option<Diagnostic> {
    our_language(model, constraint)?;
    let name = model.xmi.name(constraint);
    let what = name.map_or("an unnamed constraint".to_owned(), |name| format!("the constraint `{name}`"));
    let warning = Diagnostic::warning(format!("{what} is in the language UDP, but is no `Failure`"));
    Some(
        warning
            .at(&model.xmi.span(constraint))
            .with_hint("apply that stereotype to it")
            .of_kind("constraint not read"),
    )
}

/// The values of one property of a constraint's specification.
fn specified(model: &Model<'_>, constraint: Id, name: &str) -> Vec<Excerpt> {
    let Some(id) = model.xmi.children_named(constraint, "specification").next() else { return Vec::new() };
    let specification = model.xmi.element(id);
    let inline = specification.attribute(name).map(|attribute| attribute.excerpt());
    inline
        .into_iter()
        .chain(specification.children().filter(|it| it.name() == name).map(|it| it.text()))
        .collect()
}

fn our_language(model: &Model<'_>, constraint: Id) -> Option<usize> {
    specified(model, constraint, "language")
        .iter()
        .position(|it| it.text().trim().eq_ignore_ascii_case("UDP"))
}

/// An opaque expression has a body for each language: the one for UDP counts, else the first.
fn specification(model: &Model<'_>, constraint: Id) -> Option<Excerpt> {
    let bodies =
        specified(model, constraint, "body").into_iter().skip(our_language(model, constraint).unwrap_or(0));
    bodies.chain(specified(model, constraint, "value")).find(|body| !body.text().trim().is_empty())
}

//! A model as UML has it: its elements, their stereotypes, and what each specialises, redefines or subsets.

use std::cell::Cell;

use depm_source::{Diagnostics, Result};
use depm_system::attributes::{COMPONENT, FAILURE_RATE};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::elements::Xmi;
use super::files::Files;
use super::index::Id;
use super::limits::STEPS;
use super::meaning::Meaning;
use super::stereotypes::Stereotypes;

/// A classifier, then its generals, depth first.
pub(crate) type Lineage = IndexSet<Id, FxBuildHasher>;

pub(crate) const REDEFINED: [&str; 2] = ["redefinedProperty", "redefinedPort"];
pub(crate) const REDEFINED_OR_SUBSETTED: [&str; 3] =
    ["redefinedProperty", "redefinedPort", "subsettedProperty"];

/// A composite or shared end that its association owns.
#[derive(Clone, Copy)]
pub(crate) struct OwnedEnd {
    pub id: Id,
    /// The end whose type is the whole.
    pub opposite: Id,
}

pub(crate) struct Model<'a> {
    pub xmi: Xmi<'a>,
    pub stereotypes: Stereotypes,
    /// By the whole.
    owned_ends: FxHashMap<Id, Vec<OwnedEnd>>,
    generals: FxHashMap<Id, Vec<Id>>,
    steps: Cell<usize>,
}

impl<'a> Model<'a> {
    pub(crate) fn new(files: &'a Files, diagnostics: &mut Diagnostics) -> Result<Self> {
        let xmi = Xmi::new(files, diagnostics);
        diagnostics.take_errors()?;
        let stereotypes = Stereotypes::new(&xmi, diagnostics);
        let mut generals: FxHashMap<Id, Vec<Id>> = FxHashMap::default();
        for id in xmi.all("Generalization") {
            if let Some(owner) = xmi.parent(id).filter(|&owner| xmi.metaclass(owner) != "Stereotype") {
                generals.entry(owner).or_default().extend(xmi.targets(id, "general"));
            }
        }
        Ok(Self { owned_ends: owned_ends(&xmi), xmi, stereotypes, generals, steps: Cell::new(0) })
    }

    /// Counts work that can outgrow the file, which was done for the element `id`.
    pub(crate) fn spend(&self, steps: usize, id: Id) -> Result<()> {
        self.steps.set(self.steps.get().saturating_add(steps));
        STEPS.check(self.steps.get(), || self.xmi.span(id))
    }

    pub(crate) fn lineage(&self, id: Id) -> Lineage {
        let mut lineage = Lineage::default();
        let mut pending = vec![id];
        while let Some(next) = pending.pop() {
            if lineage.insert(next) {
                pending.extend(self.generals(next).iter().rev());
            }
        }
        lineage
    }

    pub(crate) fn generals(&self, id: Id) -> &[Id] {
        self.generals.get(&id).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn owned_ends(&self, whole: Id) -> &[OwnedEnd] {
        self.owned_ends.get(&whole).map_or(&[], Vec::as_slice)
    }

    /// All that a feature redefines or subsets by the `relations`, directly or not. The nearest come first.
    pub(crate) fn related(&self, id: Id, relations: &[&str]) -> Result<Vec<Id>> {
        if !self.xmi.refines(id) {
            return Ok(Vec::new());
        }
        let direct = |id| relations.iter().flat_map(move |relation| self.xmi.targets(id, relation));
        let mut all = Lineage::default();
        let (mut from, mut next) = (id, 0);
        loop {
            for other in direct(from).filter(|&other| other != id) {
                self.spend(1, id)?;
                all.insert(other);
            }
            let Some(&other) = all.get_index(next) else { return Ok(all.into_iter().collect()) };
            (from, next) = (other, next + 1);
        }
    }

    pub(crate) fn is_composite(&self, id: Id) -> bool {
        match self.xmi.value(id, "aggregation") {
            Some("composite") => true,
            Some("shared") => false,
            _ => self.xmi.is_true(id, "isComposite") || self.stereotypes.has(id, Meaning::PartProperty),
        }
    }

    /// Whether the element itself is given a failure rate.
    pub(crate) fn has_rate(&self, id: Id) -> bool {
        let mut applications = self.stereotypes.on(id, Meaning::Udp(&COMPONENT));
        applications.any(|application| application.tag(&self.xmi, FAILURE_RATE.tag).is_some())
    }

    /// A connector can use a flow property as a port.
    pub(crate) fn is_port(&self, id: Id) -> bool {
        self.xmi.metaclass(id) == "Port" || self.stereotypes.has(id, Meaning::FlowProperty)
    }
}

fn owned_ends(xmi: &Xmi<'_>) -> FxHashMap<Id, Vec<OwnedEnd>> {
    let mut by_whole: FxHashMap<Id, Vec<OwnedEnd>> = FxHashMap::default();
    for association in xmi.all("Association").chain(xmi.all("AssociationClass")) {
        let owned = || xmi.children_named(association, "ownedEnd");
        let is_held = |&end: &Id| {
            matches!(xmi.value(end, "aggregation"), Some("composite" | "shared"))
                || xmi.is_true(end, "isComposite")
        };
        for id in owned().filter(is_held).take(2) {
            let opposite = xmi.targets(association, "memberEnd").chain(owned()).find(|&other| other != id);
            if let Some((opposite, whole)) =
                opposite.and_then(|it| Some((it, xmi.targets(it, "type").next()?)))
            {
                by_whole.entry(whole).or_default().push(OwnedEnd { id, opposite });
            }
        }
    }
    by_whole
}

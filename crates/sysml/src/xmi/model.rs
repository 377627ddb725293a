//! A model as UML has it: its elements, their stereotypes, and the generals of each classifier.

use depm_source::{Diagnostics, Result};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::elements::{BLOCK_METACLASSES, Id, Xmi};
use super::files::Files;
use super::stereotypes::Stereotypes;

/// A classifier, then its generals, depth first.
pub(crate) type Lineage = IndexSet<Id, FxBuildHasher>;

pub(crate) struct Model<'a> {
    pub xmi: Xmi<'a>,
    pub stereotypes: Stereotypes,
    /// For a block, the composite association ends that would be its parts if it owned them.
    pub unowned_parts: FxHashMap<Id, Vec<Id>>,
    generals: FxHashMap<Id, Vec<Id>>,
}

impl<'a> Model<'a> {
    pub(crate) fn new(files: &'a Files, diagnostics: &mut Diagnostics) -> Result<Self> {
        let xmi = Xmi::new(files, diagnostics);
        diagnostics.take_errors()?;
        let stereotypes = Stereotypes::new(&xmi, diagnostics);
        let mut generals: FxHashMap<Id, Vec<Id>> = FxHashMap::default();
        let classifiers = BLOCK_METACLASSES.iter().chain(&["Interface"]).flat_map(|it| xmi.all(it));
        for id in classifiers {
            for generalization in xmi.children_named(id, "generalization") {
                generals.entry(id).or_default().extend(xmi.targets(generalization, "general"));
            }
        }
        let unowned_parts = unowned_parts(&xmi);
        Ok(Self { unowned_parts, xmi, stereotypes, generals })
    }

    pub(crate) fn lineage(&self, id: Id) -> Lineage {
        let mut lineage = Lineage::default();
        let mut pending = vec![id];
        while let Some(next) = pending.pop() {
            if lineage.insert(next) {
                pending.extend(self.generals.get(&next).into_iter().flatten().rev());
            }
        }
        lineage
    }
}

fn unowned_parts(xmi: &Xmi<'_>) -> FxHashMap<Id, Vec<Id>> {
    let mut by_whole: FxHashMap<Id, Vec<Id>> = FxHashMap::default();
    for association in xmi.all("Association") {
        let is_composite = |&end: &Id| xmi.value(end, "aggregation") == Some("composite");
        let Some(end) = xmi.children_named(association, "ownedEnd").find(is_composite) else { continue };
        let other = xmi.targets(association, "memberEnd").find(|&other| other != end);
        if let Some(whole) = other.and_then(|other| xmi.targets(other, "type").next()) {
            by_whole.entry(whole).or_default().push(end);
        }
    }
    by_whole
}

//! The classifiers of a model, each gathered once and counted against the limit on inheritance.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use depm_source::Result;
use rustc_hash::FxHashMap;

use super::classifier::Classifier;
use super::index::Id;
use super::limits::INHERITED;
use super::model::Model;

pub(crate) struct Classifiers<'a> {
    pub model: &'a Model<'a>,
    gathered: RefCell<FxHashMap<Id, Rc<Classifier>>>,
    inherited: Cell<usize>,
}

impl<'a> Classifiers<'a> {
    pub(crate) fn new(model: &'a Model<'a>) -> Self {
        Self { model, gathered: RefCell::default(), inherited: Cell::new(0) }
    }

    /// A classifier with all that it inherits.
    pub(crate) fn get(&self, id: Id) -> Result<Rc<Classifier>> {
        if let Some(classifier) = self.gathered.borrow().get(&id) {
            return Ok(Rc::clone(classifier));
        }
        let (xmi, lineage) = (&self.model.xmi, self.model.lineage(id));
        let features = lineage
            .iter()
            .skip(1)
            .map(|&general| 1 + xmi.children(general).count() + self.model.owned_ends(general).len());
        self.inherited.set(self.inherited.get() + features.sum::<usize>());
        INHERITED.check(self.inherited.get(), || xmi.span(id))?;
        let classifier = Rc::new(Classifier::new(self.model, lineage)?);
        self.gathered.borrow_mut().insert(id, Rc::clone(&classifier));
        Ok(classifier)
    }
}

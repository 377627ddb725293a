//! What the reading has made of each element, for the audit to check.

use super::index::Id;

#[derive(Clone, Copy)]
pub(crate) enum Use {
    /// As a block of the system, or a general of one.
    Block,
    /// Also for a port or connector that has become a part.
    Part,
    Port,
    Connector,
    /// Nothing is lost by leaving it out, or a message says so.
    Explained,
    /// The audit has come to it from the root.
    Visited,
    /// It is a feature of a block of the system, or lies within one.
    Reached,
}

/// A set of uses for each element of each document.
#[derive(Default)]
pub(crate) struct Ledger(Vec<Vec<u8>>);

impl Ledger {
    /// Whether it is new.
    pub(crate) fn mark(&mut self, id: Id, what: Use) -> bool {
        let (document, index) = (id.document as usize, id.index as usize);
        self.0.resize_with(self.0.len().max(document + 1), Vec::new);
        let marks = &mut self.0[document];
        marks.resize(marks.len().max(index + 1), 0);
        let is_new = marks[index] & 1 << what as u8 == 0;
        marks[index] |= 1 << what as u8;
        is_new
    }

    pub(crate) fn has(&self, id: Id, what: Use) -> bool {
        let marks = self.0.get(id.document as usize).and_then(|marks| marks.get(id.index as usize));
        marks.is_some_and(|marks| marks & 1 << what as u8 != 0)
    }
}

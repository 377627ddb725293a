//! What a compound or repeated element does, worked out once for each input that it meets.

use std::rc::Rc;

use depm_markov::StateStore;
use depm_num::Interval;
use rustc_hash::FxHashMap;

use super::program::NodeId;
use super::term::SlotId;

/// A distribution over a summary's states.
pub(super) type Row = Rc<[(u32, Interval)]>;

pub(super) struct Summary {
    pub node: NodeId,
    /// The slots that are wanted after the element.
    pub roots: Vec<SlotId>,
    /// States before, between and after the repetitions, cut down to what the element touches.
    pub states: StateStore,
    /// For a state and `k`, where `2^k` repetitions lead.
    pub powers: FxHashMap<(u32, u32), Row>,
    pub results: FxHashMap<u32, Row>,
}

impl Summary {
    pub(super) fn new(node: NodeId, roots: Vec<SlotId>, width: usize) -> Self {
        let (powers, results) = Default::default();
        Self { node, roots, states: StateStore::new(width), powers, results }
    }
}

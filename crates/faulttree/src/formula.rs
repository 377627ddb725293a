//! Threshold gates over events, with equal terms stored once. An operand's id is below its gate's.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// The constants have these ids in formulas, diagrams and circuits alike.
pub const FALSE: u32 = 0;
pub const TRUE: u32 = 1;

/// A basic event. The caller numbers them from 0, and gives their probabilities in that order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct EventId(u32);

impl EventId {
    pub fn new(index: usize) -> Self {
        Self(u32::try_from(index).expect("the limit on nodes keeps events within 32 bits"))
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The top event is the term `top` of the formula.
pub struct FaultTree {
    pub formula: Formula,
    pub top: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Term {
    Constant(bool),
    Event(EventId),
    /// One operand makes an "or", all make an "and". In between, an operand may count several times.
    AtLeast(usize, Box<[u32]>),
}

pub struct Formula {
    terms: IndexSet<Term, FxBuildHasher>,
}

impl Default for Formula {
    fn default() -> Self {
        Self { terms: [Term::Constant(false), Term::Constant(true)].into_iter().collect() }
    }
}

impl Formula {
    pub(crate) fn len(&self) -> usize {
        self.terms.len()
    }

    pub(crate) fn term(&self, id: u32) -> &Term {
        &self.terms[id as usize]
    }

    pub(crate) fn operands(&self, id: u32) -> &[u32] {
        match self.term(id) {
            Term::AtLeast(_, operands) => operands,
            _ => &[],
        }
    }

    pub fn event(&mut self, event: EventId) -> u32 {
        self.terms.insert_full(Term::Event(event)).0 as u32
    }

    pub fn any(&mut self, operands: Vec<u32>) -> u32 {
        self.at_least(1, operands)
    }

    pub fn at_least(&mut self, count: usize, mut operands: Vec<u32>) -> u32 {
        let mut count = count.saturating_sub(operands.iter().filter(|&&operand| operand == TRUE).count());
        operands.retain(|&operand| operand > TRUE);
        if count == 0 || count > operands.len() {
            return if count == 0 { TRUE } else { FALSE };
        }
        operands.sort_unstable();
        if count == 1 || count == operands.len() {
            operands.dedup();
            count = count.min(operands.len());
        }
        if operands.first() == operands.last() {
            return operands[0];
        }
        self.terms.insert_full(Term::AtLeast(count, operands.into())).0 as u32
    }

    /// For each term, how often the terms under `root` use it. The root counts once.
    pub(crate) fn uses(&self, root: u32) -> Vec<u32> {
        let mut uses = vec![0; self.len()];
        uses[root as usize] = 1;
        for id in (0..=root).rev() {
            if uses[id as usize] > 0 {
                self.operands(id).iter().for_each(|&operand| uses[operand as usize] += 1);
            }
        }
        uses
    }

    /// Copies `root` into `target`, with each event replaced by a term of `target`.
    pub fn copy_into(&self, root: u32, target: &mut Self, events: &[u32]) -> u32 {
        let mut copies: Vec<u32> = Vec::with_capacity(self.len());
        for (term, uses) in self.terms.iter().zip(self.uses(root)) {
            copies.push(match term {
                Term::Constant(value) => u32::from(*value),
                _ if uses == 0 => FALSE,
                Term::Event(event) => events[event.index()],
                Term::AtLeast(count, operands) => {
                    target.at_least(*count, operands.iter().map(|&it| copies[it as usize]).collect())
                }
            });
        }
        copies[root as usize]
    }

    /// The same function, with an "or" that only one "or" uses merged into it, and likewise for "and".
    pub(crate) fn flattened(&self, root: u32) -> (Self, u32) {
        let uses = self.uses(root);
        let is_or = |id: u32| match self.term(id) {
            Term::AtLeast(count, operands) if *count == 1 || *count == operands.len() => Some(*count == 1),
            _ => None,
        };
        let mut merged = vec![false; self.len()];
        for id in (0..=root).filter(|&id| uses[id as usize] > 0 && is_or(id).is_some()) {
            for &operand in self.operands(id) {
                merged[operand as usize] = uses[operand as usize] == 1 && is_or(operand) == is_or(id);
            }
        }
        let mut flat = Self::default();
        let mut copies = vec![FALSE; self.len()];
        for id in (0..=root).filter(|&id| uses[id as usize] > 0 && !merged[id as usize]) {
            copies[id as usize] = match self.term(id) {
                Term::Constant(value) => u32::from(*value),
                Term::Event(event) => flat.event(*event),
                Term::AtLeast(count, operands) => {
                    let (mut pending, mut gathered) = (operands.to_vec(), Vec::new());
                    while let Some(operand) = pending.pop() {
                        if merged[operand as usize] {
                            pending.extend(self.operands(operand));
                        } else {
                            gathered.push(copies[operand as usize]);
                        }
                    }
                    flat.at_least(if is_or(id) == Some(false) { gathered.len() } else { *count }, gathered)
                }
            };
        }
        (flat, copies[root as usize])
    }
}

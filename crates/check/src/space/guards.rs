//! Testing many guards at once.
//!
//! Most conjuncts of a guard read one variable. For each value of each variable a table holds, as bits, the
//! guards that those conjuncts allow; a few `and`s then leave the candidates, and only their other
//! conjuncts are run.

use depm_lang::prism::Type;
use depm_lang::{ChainOp, Expr, ExprKind};
use depm_source::Result;

use super::code::{Compiled, Scope};
use super::layout::Field;

/// The most values times guards for which a variable gets a table.
const MAX_TABLE_BITS: usize = 1 << 22;
/// The most values of a variable that gets a table.
const MAX_TABLE_VALUES: usize = 1 << 12;

pub(super) struct Guards<'a> {
    /// The guards that are not constantly false.
    possible: Vec<u64>,
    tables: Vec<(Field, Vec<u64>)>,
    other_conjuncts: Vec<Vec<Compiled<'a>>>,
    candidates: Vec<u64>,
}

fn conjuncts<'a>(expr: &'a Expr, all: &mut Vec<&'a Expr>) {
    match &expr.kind {
        ExprKind::Chain(ChainOp::And, operands) => operands.iter().for_each(|it| conjuncts(it, all)),
        _ => all.push(expr),
    }
}

impl<'a> Guards<'a> {
    pub(super) fn new(guards: &[&'a Expr], scope: Scope<'a>) -> Result<Self> {
        let (slots, words) = (&scope.layout.slots, guards.len().div_ceil(64));
        let (mut possible, mut tables) = (vec![0; words], vec![Vec::new(); slots.len()]);
        let (mut other_conjuncts, mut state) = (Vec::new(), vec![0; scope.layout.width()]);
        for (index, guard) in guards.iter().enumerate() {
            let (word, bit) = (index / 64, 1u64 << (index % 64));
            possible[word] |= bit;
            let (mut all, mut others) = (Vec::new(), Vec::new());
            conjuncts(guard, &mut all);
            for conjunct in all {
                let compiled = scope.compile(conjunct, Type::Bool)?;
                let mut tabulate = |number: usize| {
                    let field = slots[number].field;
                    let count = (field.high - field.low) as usize + 1;
                    if count > MAX_TABLE_VALUES || count * guards.len() > MAX_TABLE_BITS {
                        return None;
                    }
                    let truth = |value| {
                        field.set(&mut state, value);
                        compiled.attempt(&state)
                    };
                    let truths: Vec<i64> = (field.low..=field.high).map(truth).collect::<Option<_>>()?;
                    tables[number].resize(count * words, u64::MAX);
                    let rows = tables[number].chunks_mut(words).zip(truths);
                    rows.filter(|(_, truth)| *truth == 0).for_each(|(row, _)| row[word] &= !bit);
                    Some(())
                };
                match (compiled.as_constant(), &scope.layout.variables_in(conjunct)[..]) {
                    (Some(0), _) => possible[word] &= !bit,
                    (Some(_), _) => {}
                    (None, &[number]) if tabulate(number).is_some() => {}
                    _ => others.push(compiled),
                }
            }
            other_conjuncts.push(others);
        }
        let tables = slots.iter().map(|slot| slot.field).zip(tables).filter(|it| !it.1.is_empty()).collect();
        Ok(Self { candidates: possible.clone(), possible, tables, other_conjuncts })
    }

    /// Finds the candidates in a state.
    #[inline]
    pub(super) fn select(&mut self, state: &[u64]) {
        match self.possible.len() {
            1 => self.select_in_registers::<1>(state),
            2 => self.select_in_registers::<2>(state),
            3 => self.select_in_registers::<3>(state),
            4 => self.select_in_registers::<4>(state),
            words => {
                self.candidates.copy_from_slice(&self.possible);
                for (field, table) in &self.tables {
                    let row = &table[field.offset(state) as usize * words..][..words];
                    self.candidates.iter_mut().zip(row).for_each(|(bits, allowed)| *bits &= allowed);
                }
            }
        }
    }

    #[inline]
    fn select_in_registers<const WORDS: usize>(&mut self, state: &[u64]) {
        let mut bits = self.possible.as_chunks::<WORDS>().0[0];
        for (field, table) in &self.tables {
            let row = table.as_chunks::<WORDS>().0[field.offset(state) as usize];
            bits = std::array::from_fn(|word| bits[word] & row[word]);
        }
        self.candidates[..WORDS].copy_from_slice(&bits);
    }

    /// A bit for each guard.
    pub(super) fn candidates(&self) -> &[u64] {
        &self.candidates
    }

    /// The first candidate from `start` on.
    #[inline]
    pub(super) fn next_candidate(&self, start: usize) -> Option<usize> {
        let mut word = start / 64;
        let mut bits = self.candidates.get(word)? & u64::MAX << (start % 64);
        while bits == 0 {
            word += 1;
            bits = *self.candidates.get(word)?;
        }
        Some(word * 64 + bits.trailing_zeros() as usize)
    }

    /// Whether a candidate's guard holds.
    #[inline]
    pub(super) fn confirms(&self, candidate: usize, state: &[u64]) -> Result<bool> {
        for conjunct in &self.other_conjuncts[candidate] {
            if !conjunct.holds(state)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

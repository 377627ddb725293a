//! Conditions over two-valued data, as trees of threshold gates.

use depm_faulttree::{Bdd, FALSE, TRUE, TooLarge};
use rustc_hash::FxHashMap;

/// For comparing conditions that are spelled differently.
const COMPARISON_NODES: usize = 1 << 20;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Gate {
    /// The input is in error, or it is not.
    Input(u32, bool),
    AtLeast(usize, Vec<Gate>),
}

impl Gate {
    pub(super) fn constant(value: bool) -> Self {
        Self::AtLeast(usize::from(!value), Vec::new())
    }

    pub(super) fn as_constant(&self) -> Option<bool> {
        match self {
            Self::AtLeast(count, operands) if operands.is_empty() => Some(*count == 0),
            _ => None,
        }
    }

    pub(super) fn any(operands: Vec<Self>) -> Self {
        Self::at_least(1, operands)
    }

    pub(super) fn all(operands: Vec<Self>) -> Self {
        Self::at_least(operands.len(), operands)
    }

    pub(super) fn at_least(count: usize, mut operands: Vec<Self>) -> Self {
        let count = count.saturating_sub(operands.iter().filter(|it| it.as_constant() == Some(true)).count());
        operands.retain(|operand| operand.as_constant().is_none());
        match operands.len() {
            length if count == 0 || count > length => Self::constant(count == 0),
            1 => operands.remove(0),
            _ => Self::AtLeast(count, operands),
        }
    }

    /// The operands of nested "or"s.
    pub(super) fn alternatives(self, into: &mut Vec<Self>) {
        match self {
            Self::AtLeast(1, operands) => operands.into_iter().for_each(|operand| operand.alternatives(into)),
            other => into.push(other),
        }
    }

    pub(super) fn negated(self) -> Self {
        match self {
            Self::Input(input, in_error) => Self::Input(input, !in_error),
            Self::AtLeast(count, operands) => {
                Self::AtLeast(operands.len() + 1 - count, operands.into_iter().map(Self::negated).collect())
            }
        }
    }

    pub(super) fn for_each_input(&self, visit: &mut impl FnMut(u32)) {
        match self {
            Self::Input(input, _) => visit(*input),
            Self::AtLeast(_, operands) => operands.iter().for_each(|operand| operand.for_each_input(visit)),
        }
    }

    pub(super) fn replaced<E>(&self, with: &mut impl FnMut(u32, bool) -> Result<Self, E>) -> Result<Self, E> {
        match self {
            Self::Input(input, in_error) => with(*input, *in_error),
            Self::AtLeast(count, operands) => Ok(Self::at_least(
                *count,
                operands.iter().map(|it| it.replaced(with)).collect::<Result<_, E>>()?,
            )),
        }
    }

    pub(super) fn holds(&self, in_error: &impl Fn(u32) -> bool) -> bool {
        match self {
            Self::Input(input, wanted) => in_error(*input) == *wanted,
            Self::AtLeast(count, operands) => {
                operands.iter().filter(|it| it.holds(in_error)).count() >= *count
            }
        }
    }

    /// The same condition with no input negated, if a further error never makes it false.
    pub(super) fn into_monotone(self) -> Option<Self> {
        let mut has_negation = false;
        let Ok(positive) = self.replaced::<std::convert::Infallible>(&mut |input, in_error| {
            has_negation |= !in_error;
            Ok(if in_error { Self::Input(input, true) } else { Self::constant(true) })
        });
        (!has_negation || positive.means_the_same_as(&self)).then_some(positive)
    }

    /// False also where the two are too large to compare.
    pub(super) fn means_the_same_as(&self, other: &Self) -> bool {
        self == other || {
            let (mut bdd, mut levels) = (Bdd::new(COMPARISON_NODES), FxHashMap::default());
            matches!([self, other].map(|gate| gate.diagram(&mut bdd, &mut levels)), [Ok(a), Ok(b)] if a == b)
        }
    }

    fn diagram(&self, bdd: &mut Bdd, levels: &mut FxHashMap<u32, u32>) -> Result<u32, TooLarge> {
        match self {
            Self::Input(input, in_error) => {
                // Later inputs go on top, where adding them is cheap.
                let next_level = u32::MAX - 1 - levels.len() as u32;
                bdd.literal(*levels.entry(*input).or_insert(next_level), *in_error)
            }
            Self::AtLeast(count, operands) if operands.is_empty() => {
                Ok(if *count == 0 { TRUE } else { FALSE })
            }
            Self::AtLeast(count, operands) => {
                let operands =
                    operands.iter().map(|it| it.diagram(bdd, levels)).collect::<Result<Vec<_>, _>>()?;
                bdd.at_least(*count, &operands)
            }
        }
    }
}

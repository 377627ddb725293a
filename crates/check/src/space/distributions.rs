//! The weights of a command's branches in each state.

use depm_lang::{BinaryOp, Command, Value};
use depm_markov::numbers::{Fraction, WeightId, Weights};
use depm_source::{Diagnostic, Diagnostics, Result};
use rug::Rational;

use super::amount::Amount;
use super::code::{Memo, Scope};

/// As in PRISM, probabilities may miss 1 by one part in this many. They are then scaled.
const SLACK: u64 = 100_000;
/// A sum that is closer than this was typed from machine floats, and earns no warning.
const UNREMARKABLE_SLACK: u64 = 1_000_000_000_000_000;

/// An index into the branches of a command, and that branch's weight, which is positive.
pub(super) type Weighted = (u32, WeightId);

pub(super) struct Distributions<'a> {
    branches: Branches<'a>,
    /// The start and the end of a distribution in `pool`.
    extents: Memo<[u32; 2]>,
    pool: Vec<Weighted>,
}

struct Branches<'a> {
    command: &'a Command,
    /// Nothing where the weight is left out, and so is 1.
    amounts: Vec<Option<Amount<'a>>>,
    scope: Scope<'a>,
    has_rates: bool,
}

impl<'a> Distributions<'a> {
    pub(super) fn new(command: &'a Command, scope: Scope<'a>, has_rates: bool) -> Result<Self> {
        let weights = command.branches.iter().map(|branch| branch.weight.as_ref());
        let amounts = weights.clone().map(|weight| weight.map(|it| Amount::new(it, scope)).transpose());
        Ok(Self {
            branches: Branches { command, amounts: amounts.collect::<Result<_>>()?, scope, has_rates },
            extents: Memo::new(scope.layout, weights.flatten()),
            pool: Vec::new(),
        })
    }

    #[inline]
    pub(super) fn get(
        &mut self,
        state: &[u64],
        weights: &mut Weights,
        warnings: &mut Diagnostics,
    ) -> Result<&[Weighted]> {
        let Self { branches, extents, pool } = self;
        let &[start, end] = extents.get(state, || {
            let start = pool.len() as u32;
            pool.extend(
                (0..).zip(branches.weigh(state, weights, warnings)?).filter(|it| it.1 != WeightId::ZERO),
            );
            Ok([start, pool.len() as u32])
        })?;
        Ok(&pool[start as usize..end as usize])
    }
}

impl Branches<'_> {
    #[cold]
    fn weigh(
        &self,
        state: &[u64],
        weights: &mut Weights,
        warnings: &mut Diagnostics,
    ) -> Result<Vec<WeightId>> {
        Ok(match self.fractions(state) {
            Some(fractions) => fractions.into_iter().map(|it| weights.intern_fraction(it)).collect(),
            None => self.values(state, warnings)?.into_iter().map(|it| weights.intern(it)).collect(),
        })
    }

    /// The weights, if all are small fractions and nothing is amiss with them.
    fn fractions(&self, state: &[u64]) -> Option<Vec<Fraction>> {
        let fraction = |it: &Option<Amount>| it.as_ref().map_or(Some(Fraction::ONE), |it| it.fraction(state));
        let fractions: Vec<Fraction> = self.amounts.iter().map(fraction).collect::<Option<_>>()?;
        let sum = || fractions.iter().try_fold(Fraction::ZERO, |sum, &it| sum.plus(it));
        (self.has_rates || sum()? == Fraction::ONE).then_some(fractions)
    }

    fn values(&self, state: &[u64], warnings: &mut Diagnostics) -> Result<Vec<Value>> {
        let Self { command, amounts, scope, has_rates } = self;
        let (one, what) = (Value::Int(1), if *has_rates { "rate" } else { "probability" });
        let weight = |it: &Option<Amount>| it.as_ref().map_or(Ok(one.clone()), |it| it.value(what, state));
        let values = amounts.iter().map(weight).collect::<Result<Vec<_>>>()?;
        if *has_rates {
            return Ok(values);
        }
        let sum = values.iter().fold(Value::Int(0), |sum, it| sum.plus(it));
        if sum.relates(BinaryOp::Equal, &one) == Some(true) {
            return Ok(values);
        }
        let miss = sum.minus(&one).max(&one.minus(&sum));
        let within =
            |slack| miss.relates(BinaryOp::LessEqual, &Value::Real(Rational::from((1, slack)))) == Some(true);
        let message = format!("the probabilities of this command sum to {sum}, not 1");
        if !within(SLACK) {
            let error = Diagnostic::error(message).at(&command.span);
            let error = error.with_hint("make them sum to 1; only the rates of a PRISM `ctmc` need not");
            return Err(scope.layout.in_state(error, state));
        }
        if !within(UNREMARKABLE_SLACK) && warnings.iter().all(|it| it.span.range() != command.span.range()) {
            let warning = Diagnostic::warning(message).at(&command.span).of_kind("inexact sum");
            warnings.push(warning.with_hint("they are scaled to sum to 1; a fraction such as 1/3 is exact"));
        }
        Ok(values.iter().map(|it| it.over(&sum).expect("the sum is near 1")).collect())
    }
}

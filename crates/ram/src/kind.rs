//! What a kind of study provides. Reading, sweeps, design questions and output are common to all kinds.

use std::path::Path;

use depm_markov::{Budget, Progress};
use depm_num::{Interval, precision_for};
use depm_source::Result;

use crate::document::{Node, unknown_name};
use crate::findings::Details;
use crate::memory::{Allowance, OutputCost};
use crate::parameter::{Parameter, Values};
use crate::quantity::Quantity;
use crate::reliability::Platforms;

pub(crate) trait Kind: Sync {
    fn parameters(&self) -> Vec<&'static Parameter>;

    /// The main ones come first.
    fn measures(&self) -> &'static [Measure];

    /// Refuses values that are each in range but do not fit together. It must be quick.
    fn check(&self, _: &Values) -> Result<()> {
        Ok(())
    }

    /// The memory that solving surely takes, so that a study which cannot fit is refused before any work.
    /// It must be quick.
    fn least_bytes(&self, _: &Values, _wanted: &[&str], _digits: u32) -> usize {
        0
    }

    /// How many points the map in the details has.
    fn map_points(&self, _: &Values) -> usize {
        0
    }

    /// The memory that stays taken after one point of a sweep, for so many results.
    fn remembered_bytes(&self, _results: usize, _digits: u32) -> usize {
        0
    }

    /// The memory that stays taken after the study's own values are solved.
    fn cached_bytes(&self) -> usize {
        0
    }

    /// One value for each of the `wanted` measures, in that order.
    fn solve(&self, case: &Case, wanted: &[&str]) -> Result<Vec<Interval>>;

    /// Tables, pictures and notes on the study's own values. Sweeps do not ask for them.
    fn details(&self, _: &Case) -> Result<Details> {
        Ok(Details::default())
    }

    fn prism(&self, _: &Case) -> Result<Option<String>> {
        Ok(None)
    }

    /// The measure by which the part classes of a linked SysML model are ranked. More of it is worse.
    fn loss(&self) -> &'static str {
        "unavailability"
    }
}

/// A result that a kind of study gives.
#[derive(Debug)]
pub struct Measure {
    pub name: &'static str,
    pub quantity: Quantity,
    pub about: &'static str,
}

impl Measure {
    pub(crate) const fn new(name: &'static str, quantity: Quantity, about: &'static str) -> Self {
        Self { name, quantity, about }
    }

    pub(crate) fn named(kind: &dyn Kind, key: &str, node: &Node) -> Result<&'static Self> {
        let name = node.text(key)?;
        kind.measures().iter().find(|measure| measure.name == name).ok_or_else(|| {
            let known: Vec<_> = kind.measures().iter().map(|measure| measure.name).collect();
            unknown_name("result of this kind of study", name, &node.span, &known).into()
        })
    }
}

/// What a run needs from its caller.
#[derive(Clone, Copy)]
pub struct Environment<'a> {
    pub digits: u32,
    pub budget: Budget,
    pub output: OutputCost,
    pub progress: &'a dyn Progress,
    pub platforms: &'a dyn Platforms,
    /// The paths in a study start here.
    pub folder: &'a Path,
}

/// One set of values to solve.
pub(crate) struct Case<'a> {
    pub values: &'a Values,
    pub environment: Environment<'a>,
    /// Stands in for a satellite's probability of failing within its design life.
    pub unreliability: Option<&'a Interval>,
    /// Whether the budget is a share. An answer that falls short must then fail, to be solved again with more.
    pub has_share: bool,
}

impl<'a> Case<'a> {
    pub(crate) fn new(values: &'a Values, environment: Environment<'a>) -> Self {
        Self { values, environment, unreliability: None, has_share: false }
    }

    pub(crate) fn within(self, Allowance { budget, is_share }: Allowance) -> Self {
        Self { environment: Environment { budget, ..self.environment }, has_share: is_share, ..self }
    }

    pub(crate) fn precision(&self) -> u32 {
        precision_for(self.environment.digits)
    }

    pub(crate) fn number(&self, name: &str) -> Interval {
        Interval::from_rational(&self.values.number(name), self.precision())
    }

    pub(crate) fn whole(&self, number: usize) -> Interval {
        Interval::from_integer(number, self.precision())
    }

    /// Refuses a case that surely does not fit into its memory.
    pub(crate) fn admit(&self, kind: &dyn Kind, wanted: &[&str]) -> Result<()> {
        let Environment { budget, digits, .. } = self.environment;
        budget.allow_bytes(kind.least_bytes(self.values, wanted, digits), "the study")
    }

    pub(crate) fn solve(&self, kind: &dyn Kind, wanted: &[&str]) -> Result<Vec<Interval>> {
        self.admit(kind, wanted)?;
        kind.solve(self, wanted)
    }

    pub(crate) fn solve_one(&self, kind: &dyn Kind, measure: &str) -> Result<Interval> {
        Ok(self.solve(kind, &[measure])?.remove(0))
    }
}

/// Ends the `match` in which a kind computes its measures.
pub(crate) fn undeclared(measure: &str) -> ! {
    unreachable!("a kind is asked only for the measures that it declares, and `{measure}` is none")
}

//! What a kind of study provides. Reading, sweeps, design questions and output are common to all kinds.

use depm_num::Interval;
use depm_source::Result;

use crate::case::{Case, Environment};
use crate::details::Details;
use crate::measure::Measure;
use crate::parameter::{Parameter, Values};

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

pub(crate) fn check(kind: &dyn Kind, values: &Values) -> Result<()> {
    values.check_complete()?;
    kind.check(values)
}

impl Case<'_> {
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

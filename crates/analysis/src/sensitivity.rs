//! The paper's sensitivity analysis: each class of parts in turn has its rate multiplied.

use std::collections::BTreeMap;

use depm_num::Interval;
use depm_solve::{Engine, Horizon, Scenario, Settings};
use depm_source::{Diagnostic, Result};
use depm_transform::with_faults;
use rug::Rational;

use crate::analyst::Analyst;
use crate::case::{ByCase, Horizons};
use crate::failure::Failure;
use crate::memory::{Rows, allow_changes, widest};
use crate::model::Design;
use crate::ranking::rank;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grouping {
    Class,
    Part,
}

pub struct Sensitivity {
    pub grouping: Grouping,
    /// With the rates as they are.
    pub base: Interval,
    /// The most harmful first.
    pub changes: Vec<Change>,
    pub engine: Engine,
}

pub struct Change {
    /// A component class, or a part's path.
    pub name: String,
    pub parts: usize,
    pub factor: Rational,
    pub probability: Interval,
    /// To the base; 1 if both are zero.
    pub ratio: Interval,
}

impl<'a> Analyst<'a> {
    pub fn sensitivity(
        &self,
        horizons: &Horizons,
        grouping: Grouping,
        factors: &[Rational],
    ) -> Result<ByCase<'a, Sensitivity>> {
        let groups = self.groups(grouping)?;
        // A decimal digit takes more than three bits.
        let digits = factors
            .iter()
            .map(|it| (it.numer().significant_bits() + it.denom().significant_bits()) as usize / 3);
        let letters = widest(groups.keys()) + digits.max().unwrap_or(0);
        let rows = Rows { count: groups.len() * factors.len(), letters };
        self.by_case(
            horizons,
            rows,
            |_| rows,
            |case, _| self.sensitivity_of(case.failure, &case.horizon, grouping, factors),
        )
    }

    fn design(&self) -> Result<&Design> {
        self.model.design().ok_or_else(|| {
            Diagnostic::error("sensitivity changes failure rates, and a DEPM file has none")
                .with_hint("give the SysML model, or use `depm importance`")
                .into()
        })
    }

    /// The parts whose rates change together, as indices into the fault sources.
    pub(crate) fn groups(&self, grouping: Grouping) -> Result<BTreeMap<&str, Vec<usize>>> {
        let Design { system, mapping } = self.design()?;
        let mut groups: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for (index, part) in mapping.sources.iter().map_while(|source| source.part(system)).enumerate() {
            groups
                .entry(if grouping == Grouping::Class { part.class_name() } else { &part.path })
                .or_default()
                .push(index);
        }
        Ok(groups)
    }

    pub(crate) fn sensitivity_of(
        &self,
        failure: &Failure,
        horizon: &Horizon,
        grouping: Grouping,
        factors: &[Rational],
    ) -> Result<Sensitivity> {
        let (Design { system, mapping }, groups) = (self.design()?, self.groups(grouping)?);
        allow_changes(
            &[mapping.sources.iter().filter(|source| source.rate > 0).count(), factors.len()],
            self.settings,
        )?;
        let cases = || groups.iter().flat_map(|group| factors.iter().map(move |factor| (group, factor)));
        let (mut scenarios, mut changed) = (vec![Scenario::new()], 0);
        for ((_, parts), factor) in cases() {
            // Through a common cause, one part's rate can change those of many.
            let scenario = mapping.scaled(system, parts, factor)?;
            changed += scenario.len();
            allow_changes(&[changed], self.settings)?;
            scenarios.push(scenario);
        }
        // A ratio has the errors of two values.
        let settings = Settings { digits: self.settings.digits + 1, ..self.settings };
        let variant = |scenario: &Scenario| with_faults(self.model.depm(), scenario);
        let mut answer =
            self.solver.scenarios(self.model.in_depm(failure), horizon, &scenarios, variant, settings)?;
        let base = answer.values.remove(0);
        let change =
            |(((name, parts), factor), probability): (((&&str, &Vec<usize>), &Rational), Interval)| Change {
                name: (*name).to_owned(),
                parts: parts.len(),
                factor: factor.clone(),
                ratio: if base.is_zero() && probability.is_zero() {
                    Interval::one(64)
                } else {
                    &probability / &base
                },
                probability,
            };
        let mut changes: Vec<Change> = cases().zip(answer.values).map(change).collect();
        changes.sort_by_cached_key(|change| rank(&change.probability, settings.digits));
        Ok(Sensitivity { grouping, base, changes, engine: answer.engine })
    }
}

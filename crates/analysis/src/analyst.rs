//! A model with the settings to solve it by. Each analysis adds its methods in a file of its own.

use std::sync::OnceLock;

use depm_solve::{Answer, Horizon, Metric, Settings, Solver};
use depm_source::{Diagnostics, Result};

use crate::case::{ByCase, Case, Horizons};
use crate::failure::Failure;
use crate::memory::{Rows, allow_rows, widest};
use crate::model::Model;
use crate::names::Names;

pub struct Analyst<'a> {
    pub(crate) model: &'a Model,
    pub(crate) settings: Settings<'a>,
    pub(crate) solver: Solver<'a>,
    names: OnceLock<Names<'a>>,
}

impl<'a> Analyst<'a> {
    pub fn new(model: &'a Model, settings: Settings<'a>) -> Self {
        Self { model, settings, solver: Solver::new(model.depm()), names: OnceLock::new() }
    }

    pub(crate) fn names(&self) -> &Names<'a> {
        self.names.get_or_init(|| Names::of(self.model))
    }

    /// One value for each horizon, or a single one for a metric that needs none.
    pub fn measure(&self, failure: &Failure, metric: Metric, horizons: &[Horizon]) -> Result<Answer> {
        self.measure_with(self.settings, failure, metric, horizons)
    }

    pub(crate) fn measure_with(
        &self,
        settings: Settings<'_>,
        failure: &Failure,
        metric: Metric,
        horizons: &[Horizon],
    ) -> Result<Answer> {
        self.solver.solve(self.model.in_depm(failure), metric, horizons, settings)
    }

    /// The chosen failures as a DTMC in the PRISM language.
    pub fn to_prism(&self, warnings: &mut Diagnostics) -> Result<String> {
        let failures = self.model.chosen_failures().unwrap_or_default();
        let failures: Vec<_> = failures.into_iter().map(|failure| self.model.in_depm(failure)).collect();
        depm_solve::to_prism(
            self.model.depm(),
            &failures,
            &self.settings.budget,
            self.settings.progress,
            warnings,
        )
    }

    /// Solves each chosen failure at each horizon, if memory holds the results. A case has at least the `fewest` rows,
    /// and one failure has as many `rows` at any horizon.
    pub(crate) fn by_case<T>(
        &self,
        horizons: &Horizons,
        fewest: Rows,
        rows: impl Fn(&T) -> Rows,
        solve: impl Fn(&Case<'a>, &mut Diagnostics) -> Result<T>,
    ) -> Result<ByCase<'a, T>> {
        let failures = self.model.chosen_failures()?;
        let of_failure = widest(failures.iter().map(|failure| &failure.name));
        allow_rows(
            &[failures.len(), horizons.count(), fewest.count],
            of_failure + fewest.letters,
            self.settings,
        )?;
        let (mut all, mut of_a_horizon) =
            (ByCase { results: Vec::new(), notes: Diagnostics::new() }, Rows::default());
        for failure in failures {
            let (own, origin) = horizons.of(Some(failure));
            for (index, horizon) in own.iter().enumerate() {
                let case = Case { failure, horizon: horizon.clone(), origin };
                let found = solve(&case, &mut all.notes)?;
                if index == 0 {
                    let Rows { count, letters } = rows(&found);
                    of_a_horizon = Rows {
                        count: of_a_horizon.count + count,
                        letters: of_a_horizon.letters.max(letters),
                    };
                    allow_rows(
                        &[of_a_horizon.count, own.len()],
                        of_failure + of_a_horizon.letters,
                        self.settings,
                    )?;
                }
                all.results.push((case, found));
            }
        }
        Ok(all)
    }
}

//! The metrics of one failure, each from a diagram that is refined as far as its digits need.

use std::collections::BTreeMap;

use depm_model::ElementRef;
use depm_num::{Interval, precision_for};
use depm_source::Result;
use rug::Integer;
use rustc_hash::FxHashMap;

use super::problem::Problem;
use super::refinement::Diagram;
use super::scenarios::Changes;
use super::stretches::Events;
use super::{mttf, scenarios};
use crate::question::{Horizon, Metric, Scenario, Settings};

impl Problem<'_> {
    /// One value for each horizon, or a single one for a metric that needs none.
    pub(crate) fn solve(&self, metric: Metric, horizons: &[Horizon]) -> Result<Vec<Interval>> {
        let precision = precision_for(self.settings.digits);
        match metric {
            Metric::Probability => self.probabilities(horizons),
            Metric::Mttf => Ok(vec![self.mttf()?]),
            Metric::Eventually => {
                let can_fail = !self.circuit()?.0.is_never_true();
                Ok(vec![Interval::from_integer(u8::from(can_fail), precision)])
            }
            _ => {
                let elapsed = |horizon| Ok(self.schedule.elapsed(&self.schedule.moment(horizon)?));
                horizons
                    .iter()
                    .map(|it| elapsed(it).map(|time| Interval::from_rational(&time, precision)))
                    .collect()
            }
        }
    }

    pub(crate) fn offers(metric: Metric) -> bool {
        matches!(metric, Metric::Probability | Metric::Mttf | Metric::Eventually | Metric::ExecutionTime)
    }

    fn probabilities(&self, horizons: &[Horizon]) -> Result<Vec<Interval>> {
        let chances = self.chances(precision_for(self.settings.digits));
        let mut by_phase: BTreeMap<usize, Vec<(usize, Integer)>> = BTreeMap::new();
        for (index, horizon) in horizons.iter().enumerate() {
            let moment = self.schedule.moment(horizon)?;
            by_phase.entry(moment.phase).or_default().push((index, moment.cycles));
        }
        let mut results = vec![Interval::zero(chances.precision); horizons.len()];
        for (phase, asked) in by_phase {
            let of_events =
                |events: &Events, at: usize| chances.of(events, &asked[at].1, &Changes::default());
            let probability = |diagram: &Diagram<'_>, at: usize| {
                self.settings.progress.report("evaluating horizons", at as u64, Some(asked.len() as u64));
                diagram.circuit.probability(true, &of_events(&diagram.events, at), chances.precision)
            };
            let values = Diagram::coarse(self, phase)?.sharpen(
                |diagram| (0..asked.len()).map(|at| probability(diagram, at)).collect(),
                |events, at, _| of_events(events, at),
            );
            asked.iter().zip(values).for_each(|((index, _), value)| results[*index] = value);
        }
        Ok(results)
    }

    /// The probability in each scenario. The elements that they change must be watched.
    pub(crate) fn scenarios(&self, horizon: &Horizon, scenarios: &[Scenario]) -> Result<Vec<Interval>> {
        let moment = self.schedule.moment(horizon)?;
        let chances = self.chances(precision_for(self.settings.digits) + 64);
        let nodes: FxHashMap<ElementRef, u32> =
            self.network.nodes.iter().map(|node| node.element).zip(0..).collect();
        let changes =
            scenarios.iter().map(|it| it.iter().filter_map(|(at, fault)| Some((*nodes.get(at)?, fault))));
        let changes: Vec<Changes<'_>> = changes.map(Iterator::collect).collect();
        let report = |done: usize| {
            self.settings.progress.report("changing rates", done as u64, Some(changes.len() as u64))
        };
        let mut diagram = Diagram::coarse(self, moment.phase)?;
        let of_events = |events: &Events, changes: &Changes<'_>| chances.of(events, &moment.cycles, changes);
        // Most of the refining is the same for all scenarios, and far cheaper to find on one.
        let unchanged = Changes::default();
        diagram.sharpen(
            |diagram| {
                vec![diagram.circuit.probability(
                    true,
                    &of_events(&diagram.events, &unchanged),
                    chances.precision,
                )]
            },
            |events, _, _| of_events(events, &unchanged),
        );
        Ok(diagram.sharpen(
            |diagram| scenarios::probabilities(diagram, &chances, &moment.cycles, &changes, &report),
            |events, at, _| of_events(events, &changes[at]),
        ))
    }

    /// Each step that takes time adds that time for every cycle in which the failure has not held before it.
    fn mttf(&self) -> Result<Interval> {
        let Settings { digits, progress, .. } = self.settings;
        let chances = self.chances(precision_for(digits.min(mttf::MAX_DIGITS)) + 64);
        if self.circuit()?.0.is_never_true() {
            return Ok(Interval::infinity(chances.precision));
        }
        let mut total = Interval::zero(chances.precision);
        for (phase, time) in self.schedule.step_times.iter().enumerate().filter(|(_, time)| **time > 0) {
            let cycles = Diagram::coarse(self, phase)?.sharpen(
                |diagram| vec![mttf::cycles_survived(diagram, &chances, digits, progress)],
                |events, _, cycles| {
                    let typical = cycles.upper().to_integer().unwrap_or_default();
                    chances.of(events, &typical, &Changes::default())
                },
            );
            total += &(&cycles[0] * &Interval::from_rational(time, chances.precision));
        }
        Ok(total)
    }
}

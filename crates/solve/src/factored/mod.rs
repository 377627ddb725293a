//! The factored engine: permanent faults under a fixed schedule, solved without a state space.

mod gate;
mod latches;
mod meaning;
mod mttf;
mod network;
mod refinement;
mod scenarios;
mod schedule;
mod stretches;
mod structure;
mod unroll;

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use depm_model::{Depm, Failure, Place};
use depm_num::{Interval, precision_for};
use depm_source::{Diagnostic, Diagnostics, Result};
use rug::{Integer, Rational};
use rustc_hash::FxHashMap;

use self::latches::Latches;
pub(crate) use self::network::Faults;
use self::network::Network;
use self::refinement::Diagram;
use self::scenarios::Changes;
use self::stretches::{Chances, Events};
pub use self::structure::{CutSet, CutSets, FaultTree, Importance, Structure, TreeGate, TreeInput};
use crate::diagram::{Circuit, Layout, Rare, TooLarge, compile};
use crate::{Horizon, Metric, Scenario, Settings};

/// A generous figure for one node, in the tables that build it and in a gradient's numbers.
const BYTES_PER_NODE: usize = 200;

/// What the engine knows of a model before any failure is named.
pub(crate) struct Factored<'a> {
    latches: Latches<'a>,
}

impl<'a> Factored<'a> {
    /// Fails with the reason why the engine does not apply.
    pub(crate) fn of(depm: &'a Depm) -> Result<Self> {
        Latches::of(depm).map(|latches| Self { latches })
    }

    /// Fails with the reason why the engine does not apply.
    pub(crate) fn problem<'s>(
        &'s self,
        failure: &'s Failure,
        faults: Faults<'_>,
        settings: Settings<'s>,
    ) -> Result<Problem<'s>> {
        let network = Network::of(&self.latches, failure, faults)?;
        let faults = self.latches.faults.iter().collect();
        Ok(Problem {
            schedule: &self.latches.schedule,
            failure,
            network,
            faults,
            settings,
            compact: OnceCell::new(),
        })
    }
}

/// One failure of a model that suits the engine.
pub(crate) struct Problem<'a> {
    schedule: &'a schedule::Schedule<'a>,
    failure: &'a Failure,
    network: Network,
    faults: Vec<&'a Rational>,
    settings: Settings<'a>,
    compact: OnceCell<(Rc<Circuit>, Vec<u32>)>,
}

impl Problem<'_> {
    /// One value for each horizon, or a single one for a metric that needs none.
    pub(crate) fn solve(&self, metric: Metric, horizons: &[Horizon]) -> Result<Vec<Interval>> {
        let precision = precision_for(self.settings.digits);
        match metric {
            Metric::Probability => self.probabilities(horizons),
            Metric::Mttf => Ok(vec![self.mttf()?]),
            Metric::Eventually => {
                let can_fail = !self.structure(Layout::Compact)?.0.is_never_true();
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

    fn node_limit(&self) -> usize {
        let budget = self.settings.budget;
        let digit_bytes = precision_for(self.settings.digits).saturating_sub(256) as usize / 4;
        budget.states.min(budget.memory_bytes / (BYTES_PER_NODE + digit_bytes))
    }

    fn too_large(&self, _: TooLarge) -> Diagnostics {
        let (name, limit) = (&self.failure.name, self.node_limit());
        let parts = self.network.nodes.iter().filter(|node| node.fault.is_some()).count();
        Diagnostic::limit(format!(
            "the decision diagram of `{name}`, over {parts} parts, needs more than {limit} nodes"
        ))
        .at(&self.failure.span)
        .with_hint("raise --max-states and --max-memory, or ask about a smaller part of the system")
        .into()
    }

    fn chances(&self, precision: u32) -> Chances<'_> {
        Chances { network: &self.network, faults: &self.faults, precision }
    }

    /// The failure with one event for each node and no waits, and the node behind each event.
    fn structure(&self, layout: Layout) -> Result<(Rc<Circuit>, Vec<u32>)> {
        if let (Layout::Compact, Some(known)) = (layout, self.compact.get()) {
            return Ok(known.clone());
        }
        let limit = self.node_limit();
        let built = unroll::unroll(&self.network, None, limit).and_then(|unrolled| {
            let circuit = compile(
                &unrolled.formula,
                unrolled.root,
                layout,
                Rare::default(),
                &[],
                limit,
                self.settings.progress,
            )?;
            Ok((Rc::new(circuit), unrolled.events.iter().map(|(node, _)| *node).collect()))
        });
        let built = built.map_err(|error| self.too_large(error))?;
        Ok(if layout == Layout::Compact { self.compact.get_or_init(|| built).clone() } else { built })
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
        let nodes: FxHashMap<Place, u32> =
            self.network.nodes.iter().map(|node| node.place).zip(0..).collect();
        let changes = scenarios
            .iter()
            .map(|it| it.iter().filter_map(|(place, fault)| Some((*nodes.get(place)?, fault))));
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
        if self.structure(Layout::Compact)?.0.is_never_true() {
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

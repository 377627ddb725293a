//! Slots, idle spares and repairs, after Peng et al. A state is the number of failed satellites.

use depm_num::Interval;
use depm_source::Result;

use crate::case::Case;
use crate::chain::{self, Ctmc, Query};
use crate::details::{Details, State, StateDiagram};
use crate::kind::{Kind, undeclared};
use crate::measure::Measure;
use crate::memory::value_bytes;
use crate::parameter::Fallback::{Default, Required, SameAs};
use crate::parameter::{Parameter, Values};
use crate::quantity::Quantity::{Count, Number, PositiveTime, Probability, Time};
use crate::reliability;

const MOST: u32 = 50_000;

static PARAMETERS: [Parameter; 5] = [
    Parameter::number("slots", Count(1, MOST), Required, "satellites at work in a full constellation"),
    Parameter::number("spares", Count(0, MOST), Required, "idle spares, which do not fail"),
    Parameter::number(
        "required",
        Count(1, MOST),
        SameAs("slots"),
        "working satellites that the service needs",
    ),
    Parameter::number("repair_time", PositiveTime, Required, "mean time to repair or replace a satellite"),
    Parameter::number("parallel_repairs", Count(0, 2 * MOST), Default("1"), "repairs that may run at once"),
];

static MEASURES: [Measure; 10] = [
    Measure::new("availability", Probability, "mean share of the mission with enough satellites"),
    Measure::new(
        "shortfall_probability",
        Probability,
        "fewer than required work at some time in the mission",
    ),
    Measure::new("mean_time_to_shortfall", Time, "mean time until fewer than required work"),
    Measure::new("shortfalls", Number, "expected falls below the required number"),
    Measure::new("repairs", Number, "expected repairs completed"),
    Measure::new("spare_exhaustion_probability", Probability, "no spare is left at some time in the mission"),
    Measure::new("spare_exhaustions", Number, "expected times that the last spare is used"),
    Measure::new("uptime", Time, "expected time with enough satellites"),
    Measure::new("unavailability", Probability, "mean share of the mission with too few"),
    Measure::new("long_run_availability", Probability, "share of an endless mission with enough satellites"),
];

struct Fleet {
    slots: usize,
    spares: usize,
    /// The first state with too few satellites.
    short: usize,
    parallel_repairs: usize,
    failure_rate: Interval,
    repair_rate: Interval,
}

fn times(rate: &Interval, count: usize) -> Interval {
    rate * &Interval::from_integer(count, rate.precision())
}

impl Fleet {
    fn of(case: &Case) -> Result<Self> {
        let [slots, spares, required, parallel_repairs] =
            ["slots", "spares", "required", "parallel_repairs"].map(|name| case.values.count(name));
        Ok(Self {
            slots,
            spares,
            short: slots + spares - required + 1,
            parallel_repairs,
            failure_rate: reliability::failure_rate(case)?,
            repair_rate: &case.whole(1) / &case.number("repair_time"),
        })
    }

    fn last(&self) -> usize {
        self.slots + self.spares
    }

    fn working(&self, state: usize) -> usize {
        self.slots.min(self.last() - state)
    }

    /// The rate from `state` to the next.
    fn failure(&self, state: usize) -> Interval {
        times(&self.failure_rate, self.working(state))
    }

    /// The rate from the next state back to `state`.
    fn repair(&self, state: usize) -> Interval {
        times(&self.repair_rate, self.parallel_repairs.min(state + 1))
    }

    fn rates(&self, state: usize) -> [Interval; 2] {
        [self.failure(state), self.repair(state)]
    }

    fn row(&self, state: usize) -> impl Iterator<Item = (usize, Interval)> {
        let repair = state.checked_sub(1).map(|before| (before, self.repair(before)));
        repair.into_iter().chain((state < self.last()).then(|| (state + 1, self.failure(state))))
    }

    /// A state so much rarer than a shortfall that a mission may be taken to end there. With many
    /// repairs at once, the states beyond it would make the chain far stiffer. This only guesses where;
    /// the results' bounds account for the runs that get there.
    fn far_state(&self, case: &Case) -> Option<usize> {
        let stiffness = case.values.number("mission_time").to_f64()
            * self.repair_rate.upper().to_f64()
            * self.last() as f64;
        let mut rarity = f64::from(case.environment.digits + 8) + stiffness.max(1.0).log10();
        (self.short..self.last())
            .find(|&state| {
                let [failure, repair] = self.rates(state).map(|rate| rate.upper().to_f64());
                rarity += (failure / repair).log10();
                rarity < 0.0
            })
            .map(|state| state + 1)
    }

    fn diagram(&self) -> StateDiagram {
        // The start, the last spare, the shortfall and the end, with each gap between them as one box.
        let near = |state: usize, mark: usize| state.abs_diff(mark) <= 1;
        let is_shown = |state| {
            state <= 1
                || near(state, self.spares)
                || state + 1 == self.short
                || state == self.short
                || state == self.last()
        };
        let is_shown = |state| is_shown(state) || (is_shown(state - 1) && is_shown(state + 1));
        let firsts: Vec<usize> =
            (0..=self.last()).filter(|&state| is_shown(state) || is_shown(state - 1)).collect();
        let (mut states, mut transitions) = (Vec::new(), Vec::new());
        for (node, &first) in firsts.iter().enumerate() {
            let end = firsts.get(node + 1).map_or(self.last(), |next| next - 1);
            let name =
                if first == end { format!("{first} failed") } else { format!("{first} to {end} failed") };
            states.push(State { name, in_service: first < self.short });
            if end < self.last() {
                let [failure, repair] = self.rates(end);
                transitions.extend([(node, node + 1, failure), (node + 1, node, repair)]);
            }
        }
        chain::diagram(states, &transitions)
    }
}

pub(super) struct Constellation;

impl Kind for Constellation {
    fn parameters(&self) -> Vec<&'static Parameter> {
        PARAMETERS.iter().chain(&reliability::PARAMETERS).chain([&reliability::MISSION_TIME]).collect()
    }

    fn measures(&self) -> &'static [Measure] {
        &MEASURES
    }

    fn check(&self, values: &Values) -> Result<()> {
        values.at_most("required", "slots")
    }

    /// For each state: two transitions, a value for each measure that is a mean, and the long run's elimination.
    fn least_bytes(&self, values: &Values, wanted: &[&str], digits: u32) -> usize {
        let value = value_bytes(digits);
        let bytes = |name: &&str| match *name {
            "shortfall_probability" | "mean_time_to_shortfall" | "spare_exhaustion_probability" => 0,
            "long_run_availability" if values.count("parallel_repairs") > 0 => 8 * value + 700,
            _ => value,
        };
        (values.count("slots") + values.count("spares") + 1)
            * (2 * value + wanted.iter().map(bytes).sum::<usize>())
    }

    fn solve(&self, case: &Case, wanted: &[&str]) -> Result<Vec<Interval>> {
        let fleet = Fleet::of(case)?;
        let mut chain = Ctmc::of_rows(case, fleet.last() + 1, |state| fleet.row(state))?;
        chain.far_state = fleet.far_state(case);
        let entries = |state: usize| Query::Total(chain.frequency(|from, to| to == state && from < to));
        let serving = || chain.indicator(|state| state < fleet.short);
        let query = |name: &&str| match *name {
            "shortfall_probability" => Query::Reaches(fleet.short),
            "mean_time_to_shortfall" => Query::TimeUntil(fleet.short),
            "shortfalls" => entries(fleet.short),
            "repairs" => Query::Total(chain.frequency(|from, to| to < from)),
            "spare_exhaustion_probability" => Query::Reaches(fleet.spares),
            "spare_exhaustions" => entries(fleet.spares),
            "uptime" => Query::Total(serving()),
            "availability" => Query::Share(serving()),
            "unavailability" => Query::Share(chain.indicator(|state| state >= fleet.short)),
            "long_run_availability" => Query::LongRun(serving()),
            other => undeclared(other),
        };
        chain.solve(&wanted.iter().map(query).collect::<Vec<_>>())
    }

    fn details(&self, case: &Case) -> Result<Details> {
        Ok(Details { diagram: Some(Fleet::of(case)?.diagram()), ..Details::default() })
    }

    fn prism(&self, case: &Case) -> Result<Option<String>> {
        let constants: Vec<_> =
            PARAMETERS.iter().map(|parameter| parameter.name).chain(["mission_time"]).collect();
        chain::prism(case, &constants, &[], include_str!("constellation.prism")).map(Some)
    }
}

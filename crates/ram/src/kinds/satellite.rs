//! One satellite in its slot: interruptions, failure, repair on orbit and replacement, after Peng et al.

use depm_num::Interval;
use depm_source::Result;

use crate::case::Case;
use crate::chain::{self, Ctmc, Query};
use crate::details::{Details, State};
use crate::kind::{Kind, undeclared};
use crate::measure::Measure;
use crate::parameter::Fallback::Required;
use crate::parameter::Parameter;
use crate::quantity::Quantity::{Number, PositiveTime, Probability, Time};
use crate::reliability;

const fn time(name: &'static str, about: &'static str) -> Parameter {
    Parameter::number(name, PositiveTime, Required, about)
}

const fn chance(name: &'static str, about: &'static str) -> Parameter {
    Parameter::number(name, Probability, Required, about)
}

static PARAMETERS: [Parameter; 14] = [
    time("planned_interval", "mean service between planned interruptions"),
    time("planned_duration", "mean length of a planned interruption"),
    time("unplanned_interval", "mean service between unplanned interruptions"),
    time("unplanned_duration", "mean length of an unplanned interruption"),
    time("diagnosis_time", "mean time to diagnose a failure"),
    chance("repairable", "probability that a repair on orbit is tried"),
    time("repair_time", "mean length of a repair on orbit"),
    chance("repair_success", "probability that the repair succeeds"),
    time("decision_time", "mean time to decide on a replacement"),
    chance("ground_spare", "probability that a spare is on the ground"),
    time("build_time", "mean time to build a satellite if none is"),
    time("launch_time", "mean time to prepare a launch"),
    chance("launch_success", "probability that a launch succeeds"),
    time("positioning_time", "mean time to move into the slot"),
];

static MEASURES: [Measure; 10] = [
    Measure::new("availability", Probability, "mean share of the mission in service"),
    Measure::new("replacement_probability", Probability, "a replacement is needed within the mission"),
    Measure::new("replacements", Number, "expected replacements"),
    Measure::new("repairs", Number, "expected repairs tried on orbit"),
    Measure::new("failed_repairs", Number, "expected repairs that fail"),
    Measure::new("planned_interruptions", Number, "expected planned interruptions"),
    Measure::new("unplanned_interruptions", Number, "expected unplanned interruptions"),
    Measure::new("uptime", Time, "expected time in service"),
    Measure::new("unavailability", Probability, "mean share of the mission out of service"),
    Measure::new("long_run_availability", Probability, "share of an endless mission in service"),
];

const STATES: [&str; 9] = [
    "in service",
    "planned interruption",
    "unplanned interruption",
    "diagnosis",
    "repair on orbit",
    "replacement needed",
    "building",
    "launch",
    "positioning",
];
const SERVICE: usize = 0;
const PLANNED: usize = 1;
const UNPLANNED: usize = 2;
const DIAGNOSIS: usize = 3;
const REPAIR: usize = 4;
const NEEDED: usize = 5;
const BUILDING: usize = 6;
const LAUNCH: usize = 7;
const POSITIONING: usize = 8;

fn transitions(case: &Case) -> Result<Vec<(usize, usize, Interval)>> {
    let mut transitions = vec![(SERVICE, DIAGNOSIS, reliability::failure_rate(case)?)];
    let mut add =
        |from, to, rate| transitions.push((from, to, Interval::from_rational(&rate, case.precision())));
    for (from, to, time) in [
        (SERVICE, PLANNED, "planned_interval"),
        (SERVICE, UNPLANNED, "unplanned_interval"),
        (PLANNED, SERVICE, "planned_duration"),
        (UNPLANNED, SERVICE, "unplanned_duration"),
        (BUILDING, LAUNCH, "build_time"),
        (POSITIONING, SERVICE, "positioning_time"),
    ] {
        add(from, to, case.values.number(time).recip());
    }
    for (from, time, chance, then, otherwise) in [
        (DIAGNOSIS, "diagnosis_time", "repairable", REPAIR, NEEDED),
        (REPAIR, "repair_time", "repair_success", SERVICE, NEEDED),
        (NEEDED, "decision_time", "ground_spare", LAUNCH, BUILDING),
        (LAUNCH, "launch_time", "launch_success", POSITIONING, NEEDED),
    ] {
        let (time, chance) = (case.values.number(time), case.values.number(chance));
        add(from, then, chance.clone() / &time);
        add(from, otherwise, (1u32 - chance) / time);
    }
    Ok(transitions)
}

pub(super) struct Satellite;

impl Kind for Satellite {
    fn parameters(&self) -> Vec<&'static Parameter> {
        reliability::PARAMETERS.iter().chain([&reliability::MISSION_TIME]).chain(&PARAMETERS).collect()
    }

    fn measures(&self) -> &'static [Measure] {
        &MEASURES
    }

    fn solve(&self, case: &Case, wanted: &[&str]) -> Result<Vec<Interval>> {
        let chain = Ctmc::new(case, STATES.len(), &transitions(case)?)?;
        let count =
            |steps: &[(usize, usize)]| Query::Total(chain.frequency(|from, to| steps.contains(&(from, to))));
        let serving = || chain.indicator(|state| state == SERVICE);
        let query = |name: &&str| match *name {
            "replacement_probability" => Query::Reaches(NEEDED),
            "replacements" => count(&[(DIAGNOSIS, NEEDED), (REPAIR, NEEDED)]),
            "repairs" => count(&[(DIAGNOSIS, REPAIR)]),
            "failed_repairs" => count(&[(REPAIR, NEEDED)]),
            "planned_interruptions" => count(&[(SERVICE, PLANNED)]),
            "unplanned_interruptions" => count(&[(SERVICE, UNPLANNED)]),
            "uptime" => Query::Total(serving()),
            "availability" => Query::Share(serving()),
            "unavailability" => Query::Share(chain.indicator(|state| state != SERVICE)),
            "long_run_availability" => Query::LongRun(serving()),
            other => undeclared(other),
        };
        chain.solve(&wanted.iter().map(query).collect::<Vec<_>>())
    }

    fn details(&self, case: &Case) -> Result<Details> {
        let states = STATES.map(|name| State { name: name.into(), in_service: name == STATES[SERVICE] });
        Ok(Details {
            diagram: Some(chain::diagram(states.into(), &transitions(case)?)),
            ..Details::default()
        })
    }

    fn prism(&self, case: &Case) -> Result<Option<String>> {
        let constants: Vec<_> =
            PARAMETERS.iter().map(|parameter| parameter.name).chain(["mission_time"]).collect();
        chain::prism(case, &constants, &[], include_str!("satellite.prism")).map(Some)
    }
}

//! One satellite's short and long outages, and how spares shorten the long ones.

use depm_num::Interval;
use depm_source::Result;
use rug::Rational;

use crate::case::Case;
use crate::chain::{self, Ctmc, Query};
use crate::details::{State, StateDiagram};
use crate::parameter::Fallback::{Default, Optional, Required, SameAs};
use crate::parameter::{Parameter, Values};
use crate::quantity::Quantity::{Count, Number, PositiveTime};
use crate::reliability;

pub(super) const HOURS_PER_YEAR: u32 = 8760;

pub(super) static PARAMETERS: [Parameter; 8] = [
    Parameter::number(
        "outage.*.per_year",
        Number,
        Required,
        "short outages of this kind in a year of service",
    ),
    Parameter::number("outage.*.duration", PositiveTime, Required, "mean length of such an outage"),
    Parameter::number(
        "replacement_time",
        PositiveTime,
        Required,
        "mean time to replace a satellite without a spare",
    ),
    Parameter::number(
        "orbit_spares",
        Count(0, 1000),
        Default("0"),
        "idle spares in each plane, for that plane",
    ),
    Parameter::number(
        "orbit_spare_time",
        PositiveTime,
        Optional,
        "mean time to replace from a spare on orbit",
    ),
    Parameter::number("ground_spares", Count(0, 1000), Default("0"), "spares on the ground, for any plane"),
    Parameter::number(
        "ground_spare_time",
        PositiveTime,
        Optional,
        "mean time to replace from a spare on the ground",
    ),
    Parameter::number(
        "restock_time",
        PositiveTime,
        SameAs("replacement_time"),
        "mean time to make good a used spare",
    ),
];

const STATES: [&str; 3] = ["up", "short outage", "long outage"];
const UP: usize = 0;
const SHORT: usize = 1;
const LONG: usize = 2;

pub(super) fn check(values: &Values) -> Result<()> {
    for (spares, time) in [("orbit_spares", "orbit_spare_time"), ("ground_spares", "ground_spare_time")] {
        if values.count(spares) > 0 && !values.is_given(time) {
            let error = values.error(
                spares,
                format!("`{spares}` needs `{time}`, the time to replace a satellite from one"),
            );
            return Err(error.with_hint(format!("add it, as in {time} = \"7d\"")).into());
        }
    }
    Ok(())
}

/// Rates are per hour, and times in hours.
pub(super) struct Outages {
    short_rate: Interval,
    short_time: Interval,
    long_rate: Interval,
    pub long_time: Interval,
    pub up: Interval,
    pub short: Interval,
    pub long: Interval,
}

impl Outages {
    pub(super) fn of(case: &Case) -> Result<Self> {
        let (mut count, mut hours) = (Rational::new(), Rational::new());
        for name in case.values.members("outage") {
            let per_year = case.values.number(&format!("outage.{name}.per_year"));
            hours += case.values.number(&format!("outage.{name}.duration")) * &per_year;
            count += per_year;
        }
        // With no short outages, their length does not matter.
        let short_time = if count == 0 { 1.into() } else { hours / &count };
        let [short_rate, short_time] =
            [count / HOURS_PER_YEAR, short_time].map(|it| Interval::from_rational(&it, case.precision()));
        let long_rate = reliability::failure_rate(case)?;
        let long_time = replacement_time(case, &long_rate);
        let chain = Ctmc::new(
            case,
            STATES.len(),
            &transitions([&short_rate, &long_rate], [&short_time, &long_time]),
        )?;
        let shares =
            chain.solve(&[UP, SHORT, LONG].map(|state| Query::LongRun(chain.indicator(|it| it == state))))?;
        let [up, short, long] = [UP, SHORT, LONG].map(|state| shares[state].clone());
        Ok(Self { short_rate, short_time, long_rate, long_time, up, short, long })
    }

    pub(super) fn down(&self) -> Interval {
        (&self.short + &self.long).clamped_to_unit()
    }

    /// Of the two-state chain that takes both kinds of outage for one.
    pub(super) fn merged_rate(&self) -> Interval {
        &self.short_rate + &self.long_rate
    }

    pub(super) fn merged_recovery_rate(&self) -> Interval {
        &(&self.merged_rate() * &self.up) / &self.down()
    }

    fn transitions(&self) -> Vec<(usize, usize, Interval)> {
        transitions([&self.short_rate, &self.long_rate], [&self.short_time, &self.long_time])
    }

    pub(super) fn diagram(&self) -> StateDiagram {
        let states = STATES.map(|name| State { name: name.into(), in_service: name == STATES[UP] });
        StateDiagram {
            caption: "One satellite's Markov chain, with rates per hour".into(),
            ..chain::diagram(states.into(), &self.transitions())
        }
    }

    pub(super) fn constants(&self) -> [(&'static str, &Interval); 3] {
        [
            ("short_outage_rate", &self.short_rate),
            ("short_outage_time", &self.short_time),
            ("mean_replacement_time", &self.long_time),
        ]
    }
}

fn transitions(rates: [&Interval; 2], times: [&Interval; 2]) -> Vec<(usize, usize, Interval)> {
    let both_ways = |((state, rate), time): ((usize, &Interval), &Interval)| {
        [(UP, state, rate.clone()), (state, UP, &Interval::one(time.precision()) / time)]
    };
    let outages = [SHORT, LONG].into_iter().zip(rates).zip(times);
    outages.filter(|((_, rate), _)| !rate.is_zero()).flat_map(both_ways).collect()
}

/// A failure takes a spare from its own plane, else one from the ground, else waits for a new satellite.
fn replacement_time(case: &Case, failure_rate: &Interval) -> Interval {
    let values = case.values;
    let load = &(failure_rate * &case.number("restock_time")) * &case.whole(values.count("satellites"));
    let none_in_plane =
        out_of_stock(values.count("orbit_spares"), &(&load / &case.whole(values.count("planes"))));
    let none_on_ground = out_of_stock(values.count("ground_spares"), &(&load * &none_in_plane));
    let mixed = |none: &Interval, with_spare: &str, without: Interval| match values.is_given(with_spare) {
        true => &(&none.complement() * &case.number(with_spare)) + &(none * &without),
        false => without,
    };
    mixed(
        &none_in_plane,
        "orbit_spare_time",
        mixed(&none_on_ground, "ground_spare_time", case.number("replacement_time")),
    )
}

/// Erlang's loss formula. The `load` is the number of demands expected while one spare is made good.
fn out_of_stock(spares: usize, load: &Interval) -> Interval {
    let one = Interval::one(load.precision());
    let step = |inverse: Interval, count| {
        &one + &(&(&inverse * &Interval::from_integer(count, load.precision())) / load)
    };
    (&one / &(1..=spares).fold(one.clone(), step)).clamped_to_unit()
}

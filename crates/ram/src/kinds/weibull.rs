//! Satellites that age: k of n without repair, and slots that are refilled at once.

use depm_num::{Interval, precision_for};
use depm_source::Result;

use crate::case::Case;
use crate::details::Details;
use crate::kind::{Kind, undeclared};
use crate::lifetime::{
    binomial, binomial_bytes, mean_life_bytes, mean_life_factor, power, renewal_bytes, renewals,
};
use crate::measure::Measure;
use crate::parameter::Fallback::{Required, SameAs};
use crate::parameter::{Parameter, Values};
use crate::quantity::Quantity::{Count, Number, Positive, Probability, Time};
use crate::reliability;

static PARAMETERS: [Parameter; 3] = [
    Parameter::number("satellites", Count(1, 5000), Required, "satellites that all age from the start"),
    Parameter::number("required", Count(1, 5000), SameAs("satellites"), "satellites that must work"),
    Parameter::number("shape", Positive, Required, "Weibull shape: below 1 early failures, above 1 wear-out"),
];

static MEASURES: [Measure; 8] = [
    Measure::new(
        "constellation_reliability",
        Probability,
        "enough satellites last the mission, with no repair",
    ),
    Measure::new("failure_probability", Probability, "too few last the mission, with no repair"),
    Measure::new("mean_life", Time, "mean time until too few work, with no repair"),
    Measure::new("satellite_reliability", Probability, "one satellite lasts the mission"),
    Measure::new("satellite_mean_life", Time, "mean life of one satellite"),
    Measure::new("scale", Time, "Weibull scale, or characteristic life"),
    Measure::new(
        "replacements_per_slot",
        Number,
        "expected replacements in one slot that is refilled at once",
    ),
    Measure::new("replacements", Number, "expected replacements of all satellites, each refilled at once"),
];

pub(super) struct Weibull;

impl Kind for Weibull {
    fn parameters(&self) -> Vec<&'static Parameter> {
        PARAMETERS.iter().chain(&reliability::PARAMETERS).chain([&reliability::MISSION_TIME]).collect()
    }

    fn measures(&self) -> &'static [Measure] {
        &MEASURES
    }

    fn check(&self, values: &Values) -> Result<()> {
        let shape = values.number("shape");
        if shape.clone() * 20u32 < 1 || shape > 50 {
            return Err(values.error("shape", "`shape` must be from 0.05 to 50").into());
        }
        values.at_most("required", "satellites")
    }

    fn least_bytes(&self, values: &Values, wanted: &[&str], digits: u32) -> usize {
        let (satellites, precision) = (values.count("satellites"), precision_for(digits));
        let measure = |name: &&str| match *name {
            "mean_life" => mean_life_bytes(values.count("required"), satellites, precision),
            "replacements_per_slot" | "replacements" => renewal_bytes(precision),
            _ => 0,
        };
        binomial_bytes(satellites, precision) + wanted.iter().map(measure).max().unwrap_or(0)
    }

    fn solve(&self, case: &Case, wanted: &[&str]) -> Result<Vec<Interval>> {
        let (satellites, required) = (case.values.count("satellites"), case.values.count("required"));
        let (shape, precision) = (case.values.number("shape"), case.precision());
        let (at_design_life, life) = (reliability::hazard(case)?, case.number("design_life"));
        let hazard = &at_design_life * &power(&(&case.number("mission_time") / &life), &shape);
        let scale = &life / &power(&at_design_life, &shape.clone().recip());
        let (survival, failure) = ((-&hazard).exp(), -&(-&hazard).exp_m1());
        let down = binomial(satellites, &failure, &survival);
        let (enough, too_few) = down.split_at(satellites - required + 1);
        let total =
            |terms: &[Interval]| terms.iter().fold(case.whole(0), |sum, term| &sum + term).clamped_to_unit();
        let per_slot = std::cell::LazyCell::new(|| renewals(&hazard, &shape, case.environment.digits));
        let measure = |name: &&str| match *name {
            "constellation_reliability" => total(enough),
            "failure_probability" => total(too_few),
            "mean_life" => &scale * &mean_life_factor(required, satellites, &shape, precision),
            "satellite_reliability" => survival.clone(),
            "satellite_mean_life" => &scale * &mean_life_factor(1, 1, &shape, precision),
            "scale" => scale.clone(),
            "replacements_per_slot" => per_slot.clone(),
            "replacements" => &*per_slot * &case.whole(satellites),
            other => undeclared(other),
        };
        Ok(wanted.iter().map(measure).collect())
    }

    fn details(&self, _: &Case) -> Result<Details> {
        let note = "All satellites, spares included, age from the start and fail independently.";
        Ok(Details { notes: vec![note.into()], ..Details::default() })
    }

    fn loss(&self) -> &'static str {
        "failure_probability"
    }
}

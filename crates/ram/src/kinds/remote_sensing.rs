//! The availability of a remote-sensing constellation over a target, after Zhang et al.

mod outages;
mod scene;
mod service;

use std::cell::LazyCell;
use std::sync::{Arc, OnceLock};

use depm_num::{Interval, precision_for};
use depm_source::Result;

use self::outages::{HOURS_PER_YEAR, Outages};
use self::service::Service;
use crate::case::{Case, Environment};
use crate::coverage::{Census, Scene};
use crate::details::{Details, GroundMap, GroundPoint, Listing};
use crate::kind::{Kind, undeclared};
use crate::lifetime::binomial_bytes;
use crate::measure::Measure;
use crate::memory::{RATIONAL_BYTES, value_bytes};
use crate::parameter::Fallback::Default;
use crate::parameter::{Parameter, Values};
use crate::quantity::Quantity::{Angle, Count, Number, Probability, Time};
use crate::{chain, reliability};

static FAILURES_COUNTED: Parameter = Parameter::number(
    "failures_counted",
    Count(0, 20_000),
    Default("4"),
    "most satellites down in the truncated sum",
);

/// So many of the first measures depend on the coverage.
const COVERAGE_MEASURES: usize = 11;

static MEASURES: [Measure; 19] = [
    Measure::new("availability", Probability, "a point has a working satellite in view"),
    Measure::new("unavailability", Probability, "a point has no working satellite in view"),
    Measure::new("truncated_availability", Probability, "the truncated sum, a lower bound"),
    Measure::new("truncated_upper_bound", Probability, "truncated sum plus the probability of more failures"),
    Measure::new(
        "availability_first_failure_free",
        Probability,
        "availability if one satellite down cost no coverage",
    ),
    Measure::new("coverage", Probability, "share of samples covered, with no satellite down"),
    Measure::new("covered_samples", Number, "samples covered; each is one point at one instant"),
    Measure::new("worst_point_coverage", Probability, "share of instants covered at the worst point"),
    Measure::new("full_coverage", Probability, "share of instants with every point covered"),
    Measure::new("worst_failure_coverage", Probability, "coverage with the worst one satellite down"),
    Measure::new("worst_pair_coverage", Probability, "coverage with the worst two down"),
    Measure::new("satellite_availability", Probability, "one satellite is up"),
    Measure::new("short_outage_probability", Probability, "one satellite is in a short outage"),
    Measure::new("long_outage_probability", Probability, "one satellite awaits replacement"),
    Measure::new("outages_per_year", Number, "one satellite's outages in a year up"),
    Measure::new("recoveries_per_year", Number, "one satellite's recoveries in a year down"),
    Measure::new("mean_replacement_time", Time, "mean long outage, with the spares"),
    Measure::new(
        "footprint_half_angle",
        Angle(0, 90),
        "the footprint's radius, seen from the Earth's centre",
    ),
    Measure::new("orbital_period", Time, "time of one orbit"),
];

static BY_FAILURES: [Measure; 6] = [
    Measure::new("failures", Number, "satellites down"),
    Measure::new("probability", Probability, "so many are down"),
    Measure::new("cumulative", Probability, "at most so many are down"),
    Measure::new("coverage", Probability, "mean coverage with so many down"),
    Measure::new("truncated_availability", Probability, "the sum truncated here"),
    Measure::new("truncated_upper_bound", Probability, "truncated sum plus the probability of more failures"),
];

static IN_VIEW: [Measure; 3] = [
    Measure::new("in_view", Number, "satellites in view"),
    Measure::new("samples", Number, "samples with so many in view"),
    Measure::new("share", Probability, "their share of all samples"),
];

#[derive(Default)]
pub(super) struct RemoteSensing {
    /// The census of the study's own geometry, which most sweeps leave as it is.
    first: OnceLock<(Scene, Arc<Census>)>,
}

impl RemoteSensing {
    fn census(&self, scene: &Scene, case: &Case) -> Result<Arc<Census>> {
        if let Some((_, census)) = self.first.get().filter(|(known, _)| known == scene) {
            return Ok(census.clone());
        }
        let Environment { budget, digits, progress, .. } = case.environment;
        let budget = budget.holding(self.least_bytes(case.values, &[], digits), "the study")?;
        let census = Arc::new(Census::take(scene, &budget, progress)?);
        self.first.get_or_init(|| (scene.clone(), census.clone()));
        Ok(census)
    }
}

impl Kind for RemoteSensing {
    fn parameters(&self) -> Vec<&'static Parameter> {
        scene::PARAMETERS
            .iter()
            .chain(&reliability::PARAMETERS)
            .chain(&outages::PARAMETERS)
            .chain([&FAILURES_COUNTED])
            .collect()
    }

    fn measures(&self) -> &'static [Measure] {
        &MEASURES
    }

    fn check(&self, values: &Values) -> Result<()> {
        scene::check(values)?;
        outages::check(values)
    }

    /// The ground points, the probabilities of each number of satellites down, and the table by failures.
    fn least_bytes(&self, values: &Values, _: &[&str], digits: u32) -> usize {
        let satellites = values.count("satellites");
        let table =
            BY_FAILURES.len() * values.count("failures_counted").min(satellites) * value_bytes(digits);
        scene::point_count(values) * 2 * RATIONAL_BYTES
            + binomial_bytes(satellites, precision_for(digits))
            + table
    }

    fn map_points(&self, values: &Values) -> usize {
        scene::point_count(values)
    }

    fn cached_bytes(&self) -> usize {
        self.first.get().map_or(0, |(scene, census)| scene.points.len() * 2 * RATIONAL_BYTES + census.bytes())
    }

    fn solve(&self, case: &Case, wanted: &[&str]) -> Result<Vec<Interval>> {
        let (scene, outages) = (scene::of(case.values), Outages::of(case)?);
        let needs_census =
            wanted.iter().any(|name| MEASURES[..COVERAGE_MEASURES].iter().any(|it| it.name == *name));
        let census = if needs_census { self.census(&scene, case)? } else { Arc::default() };
        let service = LazyCell::new(|| Service::new(&scene, &census, &outages.up, &outages.down()));
        let truncated = |column: usize| {
            let rows = service.by_failures(case.values.count("failures_counted"));
            rows[rows.len() - 1][column].clone()
        };
        let year = case.whole(HOURS_PER_YEAR as usize);
        let measure = |name: &&str| match *name {
            "availability" => service.availability(),
            "unavailability" => service.unavailability(),
            "truncated_availability" => truncated(3),
            "truncated_upper_bound" => truncated(4),
            "availability_first_failure_free" => {
                let gain = service
                    .states
                    .get(1)
                    .map(|one_down| one_down * &(&service.coverage(0) - &service.coverage(1)));
                (&service.availability() + &gain.unwrap_or_else(|| case.whole(0))).clamped_to_unit()
            }
            "coverage" => service.share(service.covered()),
            "covered_samples" => service.counted(service.covered()),
            "worst_point_coverage" => service.worst_point(),
            "full_coverage" => service.share_of_instants(census.full_instants),
            "worst_failure_coverage" => service.share(service.covered() - census.worst_losses()[0]),
            "worst_pair_coverage" => service.share(service.covered() - census.worst_losses()[1]),
            "satellite_availability" => outages.up.clone(),
            "short_outage_probability" => outages.short.clone(),
            "long_outage_probability" => outages.long.clone(),
            "outages_per_year" => &outages.merged_rate() * &year,
            "recoveries_per_year" => &outages.merged_recovery_rate() * &year,
            "mean_replacement_time" => outages.long_time.clone(),
            "footprint_half_angle" => scene.footprint(case.precision()),
            "orbital_period" => &scene.period(case.precision()) / &case.whole(3600),
            other => undeclared(other),
        };
        Ok(wanted.iter().map(measure).collect())
    }

    fn details(&self, case: &Case) -> Result<Details> {
        let (scene, outages) = (scene::of(case.values), Outages::of(case)?);
        let census = self.census(&scene, case)?;
        let service = Service::new(&scene, &census, &outages.up, &outages.down());
        let by_failures = (0u32..).zip(service.by_failures(case.values.count("failures_counted")));
        let in_view = (0u32..).zip(&service.histogram).filter(|(seen, samples)| *seen == 0 || **samples > 0);
        let listing = |name, title: &str, measures: &'static [Measure], rows| Listing {
            name,
            title: title.into(),
            key: &measures[0],
            columns: &measures[1..],
            rows,
        };
        let point = |(number, place): (usize, &[rug::Rational; 2])| {
            let [coverage, unavailability] = service.at_point(number);
            GroundPoint {
                latitude: place[0].to_f64(),
                longitude: place[1].to_f64(),
                coverage,
                unavailability,
            }
        };
        let mut notes = vec![format!(
            "Coverage is sampled at {} points of equal weight and {} instants; the digits are those of these samples.",
            scene.points.len(),
            scene.instants
        )];
        if case.values.count("orbit_spares") + case.values.count("ground_spares") > 0 {
            notes.push("Spares enter through the mean replacement time alone, by Erlang's loss formula for each stock.".into());
        }
        Ok(Details {
            notes,
            listings: vec![
                listing(
                    "by_failures",
                    "Coverage by the number of satellites down",
                    &BY_FAILURES,
                    by_failures.map(|(k, row)| (k.into(), row.into())).collect(),
                ),
                listing(
                    "in_view",
                    "Samples by the number of satellites in view",
                    &IN_VIEW,
                    in_view
                        .map(|(seen, &samples)| {
                            (seen.into(), vec![service.counted(samples), service.share(samples)])
                        })
                        .collect(),
                ),
            ],
            diagram: Some(outages.diagram()),
            map: Some(GroundMap {
                cell: scene::cell(case.values).map(|cell| cell.map(|degrees| degrees.to_f64())),
                points: scene.points.iter().enumerate().map(point).collect(),
            }),
            ..Details::default()
        })
    }

    fn prism(&self, case: &Case) -> Result<Option<String>> {
        chain::prism(case, &[], &Outages::of(case)?.constants(), include_str!("remote_sensing/outages.prism"))
            .map(Some)
    }
}

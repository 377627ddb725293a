//! The orbits, the sensor and the target, as a study gives them.

use std::sync::Arc;

use depm_source::{Diagnostic, Result};
use rug::Rational;

use crate::coverage::Scene;
use crate::parameter::Fallback::{Default, Optional, Required};
use crate::parameter::{LATITUDE, LONGITUDE, Parameter, Shape, Value, Values};
use crate::quantity::Quantity::{Angle, Count, Length, PositiveTime};

const MAX_SATELLITES: u32 = 20_000;
const MAX_POINTS: usize = 100_000;
const MAX_INSTANTS: usize = 1_000_000;
/// Satellites times points times instants.
const MAX_WORK: f64 = 1e11;

pub(super) static PARAMETERS: [Parameter; 17] = [
    Parameter::number("satellites", Count(1, MAX_SATELLITES), Required, "observing satellites in all planes"),
    Parameter::number("planes", Count(1, MAX_SATELLITES), Required, "orbital planes"),
    Parameter::number(
        "phasing",
        Count(0, MAX_SATELLITES),
        Required,
        "Walker phasing, below the number of planes",
    ),
    Parameter::new(
        "pattern",
        Shape::Choice(&["delta", "star"]),
        Default("delta"),
        "nodes over a whole circle or half of one",
    ),
    Parameter::number("altitude", Length, Required, "height of the circular orbits"),
    Parameter::number("inclination", Angle(0, 180), Required, "inclination of the orbits"),
    Parameter::number(
        "sensor_half_angle",
        Angle(0, 90),
        Required,
        "half angle of the sensor's cone about the nadir",
    ),
    Parameter::new(
        "failed_satellites",
        Shape::Numbers(Count(0, MAX_SATELLITES)),
        Optional,
        "satellites that are lost for good",
    ),
    Parameter::number("target.south", LATITUDE, Required, "southern edge of the target box"),
    Parameter::number("target.north", LATITUDE, Required, "northern edge"),
    Parameter::number("target.west", LONGITUDE, Required, "western edge"),
    Parameter::number("target.east", LONGITUDE, Required, "eastern edge"),
    Parameter::number("target.rows", Count(1, MAX_POINTS as u32), Required, "cells from south to north"),
    Parameter::number("target.columns", Count(1, MAX_POINTS as u32), Required, "cells from west to east"),
    Parameter::new("target", Shape::Points, Required, "a box, or a list of [latitude, longitude] points"),
    Parameter::number("coverage_time", PositiveTime, Default("24h"), "time over which coverage is sampled"),
    Parameter::number("time_step", PositiveTime, Default("60s"), "time from one instant to the next"),
];

fn failed(values: &Values) -> Vec<usize> {
    let Some(Value::Numbers(numbers)) = values.get("failed_satellites") else { return Vec::new() };
    let numbers: std::collections::BTreeSet<_> =
        numbers.iter().filter_map(|number| number.numer().to_usize()).collect();
    numbers.into_iter().collect()
}

fn instants(values: &Values) -> usize {
    (values.number("coverage_time") / values.number("time_step"))
        .ceil()
        .numer()
        .to_usize()
        .unwrap_or(usize::MAX)
}

/// A box whose eastern edge is the smaller number crosses the 180th meridian.
fn box_width(values: &Values) -> Rational {
    let width = values.number("target.east") - values.number("target.west");
    if width < 0 { width + 360u32 } else { width }
}

/// The height and width of a cell, if the target is a box.
pub(super) fn cell(values: &Values) -> Option<[Rational; 2]> {
    let height = values.optional_number("target.north")? - values.number("target.south");
    Some([height / values.number("target.rows"), box_width(values) / values.number("target.columns")])
}

pub(super) fn point_count(values: &Values) -> usize {
    match values.get("target") {
        Some(Value::Points(points)) => points.len(),
        _ => values.count("target.rows").saturating_mul(values.count("target.columns")),
    }
}

pub(super) fn check(values: &Values) -> Result<()> {
    let refuse = |name, message: String| Err(values.error(name, message).into());
    let [satellites, planes, phasing] = ["satellites", "planes", "phasing"].map(|name| values.count(name));
    if !satellites.is_multiple_of(planes) {
        return refuse(
            "satellites",
            format!(
                "{satellites} satellites do not fill {planes} planes evenly; give a multiple of `planes`"
            ),
        );
    }
    if phasing >= planes {
        return refuse("phasing", format!("`phasing` must be below `planes`: from 0 to {}", planes - 1));
    }
    if let Some(number) = failed(values).last().filter(|&&number| number >= satellites) {
        return refuse(
            "failed_satellites",
            format!("there is no satellite {number}; they are numbered from 0 to {}", satellites - 1),
        );
    }
    if values.number("altitude") < 1 || values.number("altitude") > 1_000_000 {
        return refuse("altitude", "`altitude` must be from 1 km to 1000000 km".into());
    }
    if values.number("coverage_time") > 1_000_000 {
        return refuse("coverage_time", "`coverage_time` must be at most 1000000 h".into());
    }
    match values.get("target") {
        Some(Value::Points(points)) if points.is_empty() => {
            return refuse("target", "the target has no points; give one or more".into());
        }
        Some(Value::Points(_)) => {}
        _ if values.number("target.south") >= values.number("target.north") => {
            return refuse(
                "target.south",
                "`target.south` must be below `target.north`; southern latitudes are negative".into(),
            );
        }
        _ if box_width(values) <= 0 || box_width(values) > 360 => {
            return refuse(
                "target.east",
                "the target box must be more than 0 and at most 360 degrees wide".into(),
            );
        }
        _ => {}
    }
    let points = point_count(values);
    let limit = |name, message: String, hint| {
        Err(Diagnostic::limit(message).at(values.span(name)).with_hint(hint).into())
    };
    if points > MAX_POINTS {
        return limit("target", format!("the target has more than {MAX_POINTS} points"), "take fewer");
    }
    if instants(values) > MAX_INSTANTS
        || satellites as f64 * points as f64 * instants(values) as f64 > MAX_WORK
    {
        let message = format!(
            "coverage takes at most {MAX_INSTANTS} instants, and {MAX_WORK:e} satellites × points × instants"
        );
        return limit(
            "time_step",
            message,
            "take a longer `time_step`, a shorter `coverage_time` or fewer points",
        );
    }
    Ok(())
}

fn points(values: &Values) -> Arc<[[Rational; 2]]> {
    if let Some(Value::Points(points)) = values.get("target") {
        return points;
    }
    let [height, width] = cell(values).expect("a checked target is a list or a box");
    let centres = |edge, size: Rational, count| -> Vec<Rational> {
        (0..values.count(count))
            .map(|index| Rational::from((2 * index + 1, 2)) * &size + values.number(edge))
            .collect()
    };
    let (latitudes, longitudes) =
        (centres("target.south", height, "target.rows"), centres("target.west", width, "target.columns"));
    latitudes
        .iter()
        .flat_map(|latitude| longitudes.iter().map(|longitude| [latitude.clone(), longitude.clone()]))
        .collect()
}

pub(super) fn of(values: &Values) -> Scene {
    Scene {
        satellites: values.count("satellites"),
        planes: values.count("planes"),
        phasing: values.count("phasing"),
        is_star: values.text("pattern").as_deref() == Some("star"),
        failed: failed(values),
        altitude: values.number("altitude"),
        inclination: values.number("inclination"),
        half_angle: values.number("sensor_half_angle"),
        points: points(values),
        step_seconds: values.number("time_step") * 3600u32,
        instants: instants(values),
    }
}

//! A satellite's reliability: a number, or a failure of a SysML model solved at the design life.

use depm_num::{Duration, Interval};
use depm_source::Result;

use crate::case::Case;
use crate::parameter::Fallback::{Optional, Required, SameAs};
use crate::parameter::{Parameter, Shape};
use crate::platforms::{Link, Request};
use crate::quantity::Quantity;

/// A class's cost is a difference, which loses digits if it is small.
const SPARE_DIGITS: u32 = 8;

pub(crate) static PARAMETERS: [Parameter; 6] = [
    Parameter::number(
        "reliability",
        Quantity::Reliability,
        Required,
        "probability that a satellite lasts its design life",
    ),
    Parameter::new("reliability.model", Shape::Text, Required, "SysML model of the satellite"),
    Parameter::new(
        "reliability.failure",
        Shape::Text,
        Required,
        "the model's failure that ends the satellite",
    ),
    Parameter::new("reliability.root", Shape::Text, Optional, "the model's root block"),
    Parameter::new("reliability.parts", Shape::Text, Optional, "parts table for the model"),
    Parameter::number(
        "design_life",
        Quantity::PositiveTime,
        Required,
        "time for which the reliability is stated",
    ),
];

pub(crate) static MISSION_TIME: Parameter = Parameter::number(
    "mission_time",
    Quantity::Time,
    SameAs("design_life"),
    "time over which results are taken",
);

pub(crate) fn request(case: &Case) -> Option<Request> {
    let values = case.values;
    let model = values.is_given("reliability.model").then(|| values.text("reliability.model"))??;
    let link = Link {
        model,
        failure: values.text("reliability.failure")?,
        root: values.text("reliability.root"),
        parts: values.text("reliability.parts"),
    };
    Some(Request {
        budget: case.environment.budget,
        has_share: case.has_share,
        link,
        life: Duration::from_hours(values.number("design_life")),
        digits: case.environment.digits + SPARE_DIGITS,
        model_span: values.span("reliability.model").clone(),
        failure_span: values.span("reliability.failure").clone(),
    })
}

/// `-ln r`, the hazard that a satellite gathers over its design life.
pub(crate) fn hazard(case: &Case) -> Result<Interval> {
    let unreliability = match (case.unreliability, request(case)) {
        (Some(unreliability), _) => unreliability.clone(),
        (None, Some(request)) => case.environment.platforms.unreliability(&request)?,
        (None, None) => {
            let reliability = case.values.number("reliability");
            // ln(1 + x) keeps the digits of a reliability near 0 and of one near 1.
            return Ok(Interval::from_rational(&(reliability.recip() - 1u32), case.precision()).ln_1p());
        }
    };
    if *unreliability.upper() >= 1 {
        let message = "this model is certain, or all but certain, to fail within the design life";
        let error = case.values.error("reliability", message);
        return Err(error.with_hint("check the model's failure rates and `design_life`").into());
    }
    Ok(-&(&case.whole(0) - &unreliability).ln_1p())
}

/// Per hour: the constant rate that gives the reliability at the design life.
pub(crate) fn failure_rate(case: &Case) -> Result<Interval> {
    Ok(&hazard(case)? / &case.number("design_life"))
}

pub(crate) fn note(case: &Case) -> Result<Option<String>> {
    let Some(Request { link, life, .. }) = request(case) else { return Ok(None) };
    let reliability = (-&hazard(case)?).exp().print(case.environment.digits);
    Ok(Some(format!(
        "The reliability is {reliability}, the probability that {} has no {} within {life}. \
         Only that one value is taken from the model, not its course over time.",
        link.model, link.failure
    )))
}

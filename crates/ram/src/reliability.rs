//! A satellite's reliability: a number, or a failure of a SysML model solved at the design life.

use depm_markov::Budget;
use depm_num::{Duration, Interval};
use depm_source::{Result, Span};
use rug::Rational;

use crate::kind::{Case, Environment, Kind, Measure};
use crate::memory::{Allowance, side_by_side};
use crate::parameter::Fallback::{Optional, Required, SameAs};
use crate::parameter::{Parameter, Shape};
use crate::quantity::Quantity;

/// The factor on a class's failure rates that shows how much a worse part would harm.
pub const WORSENING: u32 = 10;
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

/// A failure of a SysML model, as a study names it. The paths start at the study's folder.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Link {
    pub model: String,
    pub failure: String,
    pub root: Option<String>,
    pub parts: Option<String>,
}

/// What a study asks of a linked model.
pub struct Request {
    pub link: Link,
    pub life: Duration,
    pub digits: u32,
    pub budget: Budget,
    /// Whether the budget is a share. An answer that lacks digits must then be refused at a limit, and forgotten.
    pub has_share: bool,
    pub model_span: Span,
    pub failure_span: Span,
}

/// Solves SysML models. A sweep repeats its request, so an implementation should remember answers.
pub trait Platforms: Sync {
    /// The probability of the failure within the life.
    fn unreliability(&self, request: &Request) -> Result<Interval>;

    /// The same for each part class, with the failure rates of that class alone times `factor`.
    fn by_class(&self, request: &Request, factor: &Rational) -> Result<Vec<(String, Interval)>>;
}

fn request(case: &Case) -> Option<Request> {
    let values = case.values;
    let model = values.is_given("reliability.model").then(|| values.text("reliability.model"))??;
    let link = Link {
        model,
        failure: values.text("reliability.failure")?,
        root: values.text("reliability.root"),
        parts: values.text("reliability.parts"),
    };
    // A model's engines size their tables by all the memory that a budget names.
    let budget = case.environment.budget;
    Some(Request {
        budget: Budget { memory_bytes: budget.free_bytes(), held_bytes: 0, ..budget },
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

/// The part classes of a linked model, the costliest first.
pub struct Ranking {
    pub measure: &'static Measure,
    pub classes: Vec<ClassCost>,
}

pub struct ClassCost {
    pub name: String,
    /// How much lower the measure would be if the class never failed.
    pub cost: Interval,
    /// The measure if the class failed [`WORSENING`] times as often.
    pub worsened: Interval,
}

impl Ranking {
    pub(crate) fn of(kind: &dyn Kind, case: &Case) -> Result<Option<Self>> {
        let Some(request) = request(case) else { return Ok(None) };
        let measure = kind.measures().iter().find(|measure| measure.name == kind.loss());
        let measure = measure.expect("a kind that takes a reliability declares its loss");
        let Environment { platforms, budget, .. } = case.environment;
        let loss = |unreliability: &Interval, allowance| {
            let environment = Environment { digits: request.digits, ..case.environment };
            Case { unreliability: Some(unreliability), ..Case::new(case.values, environment) }
                .within(allowance)
                .solve_one(kind, measure.name)
        };
        let own = loss(&platforms.unreliability(&request)?, Allowance { budget, is_share: false })?;
        let [mut perfect, mut worse] =
            [platforms.by_class(&request, &0.into())?, platforms.by_class(&request, &WORSENING.into())?];
        for classes in [&mut perfect, &mut worse] {
            classes.sort_by(|a, b| a.0.cmp(&b.0));
        }
        let classes: Vec<_> = perfect.into_iter().zip(worse).collect();
        let mut classes = side_by_side(budget, &classes, |((name, perfect), (_, worse)), allowance| {
            // A worsened satellite may be too sure to fail for a rate to be found; nothing is known then.
            let worsened =
                if *worse.upper() < 1 { loss(worse, allowance)? } else { case.whole(0).hull(&case.whole(1)) };
            Ok(ClassCost { name: name.clone(), cost: &own - &loss(perfect, allowance)?, worsened })
        })?;
        classes.sort_by(|a, b| b.cost.midpoint().total_cmp(&a.cost.midpoint()));
        Ok((!classes.is_empty()).then_some(Self { measure, classes }))
    }
}

//! Results over a range of one parameter, with one curve for each value of another.

use std::sync::atomic::{AtomicU64, Ordering};

use depm_num::Interval;
use depm_source::toml::{Entry, Fields, Node};
use depm_source::{Diagnostic, Diagnostics, Result, Silent, Span};
use rug::Rational;

use crate::case::{Case, Environment};
use crate::kind::{Kind, check};
use crate::measure::Measure;
use crate::memory::{RATIONAL_BYTES, side_by_side, value_bytes};
use crate::parameter::{ParameterValue, Values};
use crate::variable::{Variable, with_local_settings};

const MAX_POINTS: usize = 20_000;
/// A point's value, and its entries in the lists that plan it and gather it.
const POINT_BYTES: usize = RATIONAL_BYTES + 160;

pub struct Swept {
    pub title: String,
    pub variable: Variable,
    pub for_each: Option<Variable>,
    /// What differs from the study's own values throughout.
    pub settings: Vec<ParameterValue>,
    pub measures: Vec<&'static Measure>,
    pub curves: Vec<Curve>,
}

pub struct Curve {
    /// The value of the sweep's `for_each` parameter.
    pub at: Option<Rational>,
    pub points: Vec<(Rational, Vec<Interval>)>,
}

pub(crate) struct Sweep {
    title: Option<String>,
    values: Values,
    settings: Vec<ParameterValue>,
    axis: Axis,
    for_each: Option<Axis>,
    measures: Vec<&'static Measure>,
}

struct Axis {
    variable: Variable,
    numbers: Vec<Rational>,
}

impl Axis {
    fn read(values: &Values, name: &str, name_span: &Span, node: &Node) -> Result<Self> {
        let variable = Variable { span: node.span.clone(), ..Variable::new(values, name, name_span)? };
        let numbers = variable.quantity.read_all(name, node, MAX_POINTS)?;
        if numbers.is_empty() {
            return Err(node
                .error(format!("the list of values for `{name}` is empty; give one or more"))
                .into());
        }
        Ok(Self { variable, numbers })
    }
}

impl Sweep {
    pub(crate) fn read(node: &Node, kind: &dyn Kind, values: &Values) -> Result<Self> {
        let fields =
            Fields::of(node, "sweep", &["title", "parameter", "values", "results", "for_each", "set"])?;
        let (values, settings) = with_local_settings(values, &fields)?;
        let name = fields.require("parameter", "\"reliability\"")?;
        let numbers = fields.require("values", "\"0.5:0.05:0.95\"")?;
        let axis = Axis::read(&values, name.text("parameter")?, &name.span, numbers)?;
        let for_each = fields.get("for_each").map(|node| match &node.leaves("for_each")?[..] {
            [entry] if entry.key != axis.variable.name => {
                Axis::read(&values, &entry.key, &entry.key_span, &entry.node)
            }
            _ => {
                let error = node.error("`for_each` takes one parameter, other than the sweep's own");
                Err(error.with_hint("write it like for_each = { spares = [0, 1, 2] }").into())
            }
        });
        let for_each = for_each.transpose()?;
        for varied in [Some(&axis), for_each.as_ref()].into_iter().flatten() {
            if settings.iter().any(|setting| setting.name == varied.variable.name) {
                let name = &varied.variable.name;
                return Err(values
                    .error(name, format!("this sweep varies `{name}`; take it out of `set`"))
                    .into());
            }
        }
        if axis.numbers.len() * for_each.as_ref().map_or(1, |other| other.numbers.len()) > MAX_POINTS {
            let error =
                Diagnostic::limit(format!("this sweep has more than {MAX_POINTS} points")).at(&node.span);
            return Err(error.with_hint("take a longer step").into());
        }
        let measures = match fields.get("results").map(Node::items) {
            None | Some([]) => kind.measures().iter().collect(),
            Some(names) => names
                .iter()
                .map(|name| Measure::named(kind.measures(), "results", name))
                .collect::<Result<_>>()?,
        };
        Ok(Self {
            title: fields.text("title")?.map(str::to_owned),
            values,
            settings,
            axis,
            for_each,
            measures,
        })
    }

    pub(crate) fn from_argument(entry: &Entry, kind: &dyn Kind, values: &Values) -> Result<Self> {
        Ok(Self {
            title: None,
            values: values.clone(),
            settings: Vec::new(),
            axis: Axis::read(values, &entry.key, &entry.key_span, &entry.node)?,
            for_each: None,
            measures: kind.measures().iter().collect(),
        })
    }

    /// The memory of the values that it takes.
    pub(crate) fn bytes(&self) -> usize {
        (self.axis.numbers.len() + self.for_each.as_ref().map_or(0, |axis| axis.numbers.len()))
            * RATIONAL_BYTES
    }

    /// The memory that its results take, and the memory that writing them out takes besides.
    pub(crate) fn result_bytes(&self, kind: &dyn Kind, environment: Environment) -> [usize; 2] {
        let (Environment { digits, output, .. }, results) = (environment, self.measures.len());
        let points = self.axis.numbers.len() * self.for_each.as_ref().map_or(1, |axis| axis.numbers.len());
        let kept = POINT_BYTES + results * value_bytes(digits) + kind.remembered_bytes(results, digits);
        let title = self.title.as_ref().map_or(0, String::len);
        [points * kept, points * results * (output.number_bytes + output.title_copies * title)]
    }

    /// Finds the points at which the values fit together. An override may leave some that do not.
    pub(crate) fn plan(&self, kind: &dyn Kind, warnings: &mut Diagnostics) -> Option<Plan<'_>> {
        let curves =
            self.for_each.as_ref().map_or(vec![None], |axis| axis.numbers.iter().map(Some).collect());
        let (mut points, mut first_refusal) = (Vec::new(), None);
        for (curve, at) in curves.iter().enumerate() {
            for number in &self.axis.numbers {
                match check(kind, &self.values_at(*at, number)) {
                    Ok(()) => points.push((curve, number)),
                    Err(errors) => first_refusal = first_refusal.or(errors.into_iter().next()),
                }
            }
        }
        if let Some(first) = first_refusal {
            let all = curves.len() * self.axis.numbers.len();
            let message = format!("this sweep leaves out {} of its {all} points", all - points.len());
            let warning = Diagnostic::warning(message).at(&self.axis.variable.span);
            warnings.push(warning.with_hint(format!("at the first of them, {}", first.message)));
        }
        (!points.is_empty()).then_some(Plan { sweep: self, curves, points })
    }

    fn values_at(&self, curve: Option<&Rational>, number: &Rational) -> Values {
        let values = self.axis.variable.set(&self.values, number);
        match (&self.for_each, curve) {
            (Some(axis), Some(at)) => axis.variable.set(&values, at),
            _ => values,
        }
    }
}

pub(crate) struct Plan<'a> {
    sweep: &'a Sweep,
    curves: Vec<Option<&'a Rational>>,
    /// Each point's curve and value.
    points: Vec<(usize, &'a Rational)>,
}

impl Plan<'_> {
    fn wanted(&self) -> Vec<&'static str> {
        self.sweep.measures.iter().map(|measure| measure.name).collect()
    }

    /// Refuses a sweep with a point that surely does not fit into the memory.
    pub(crate) fn admit(&self, kind: &dyn Kind, environment: Environment) -> Result<()> {
        let (sweep, wanted) = (self.sweep, self.wanted());
        self.points.iter().try_for_each(|&(curve, number)| {
            let admitted =
                Case::new(&sweep.values_at(self.curves[curve], number), environment).admit(kind, &wanted);
            admitted.map_err(|errors| sweep.axis.variable.blame(number, errors))
        })
    }

    pub(crate) fn run(self, kind: &dyn Kind, environment: Environment) -> Result<Swept> {
        let (wanted, Self { sweep, curves, points }) = (self.wanted(), self);
        let variable = sweep.axis.variable.clone();
        let (stage, done) = (format!("sweeping {}", variable.name), AtomicU64::new(0));
        let solve = |&(curve, number): &(usize, &Rational), allowance| {
            let values = sweep.values_at(curves[curve], number);
            let case = Case::new(&values, Environment { progress: &Silent, ..environment }).within(allowance);
            let results = case.solve(kind, &wanted).map_err(|errors| variable.blame(number, errors))?;
            environment.progress.report(
                &stage,
                done.fetch_add(1, Ordering::Relaxed) + 1,
                Some(points.len() as u64),
            );
            Ok(results)
        };
        let solved = side_by_side(environment.budget, &points, solve)?;
        let mut curves: Vec<_> =
            curves.iter().map(|at| Curve { at: at.cloned(), points: Vec::new() }).collect();
        for ((curve, number), results) in points.into_iter().zip(solved) {
            curves[curve].points.push((number.clone(), results));
        }
        Ok(Swept {
            title: sweep.title.clone().unwrap_or_else(|| format!("Sweep over {}", variable.name)),
            variable,
            for_each: sweep.for_each.as_ref().map(|axis| axis.variable.clone()),
            settings: sweep.settings.clone(),
            measures: sweep.measures.clone(),
            curves,
        })
    }
}

//! Design questions: the least or greatest value of a parameter at which a result meets a target.

use depm_num::{Interval, parse_decimal, precision_for};
use depm_source::toml::{Fields, Node};
use depm_source::{Diagnostic, Diagnostics, Result, Silent};
use rug::Rational;
use rug::ops::Pow;

use crate::case::{Case, Environment};
use crate::kind::{Kind, check};
use crate::measure::Measure;
use crate::memory::RATIONAL_BYTES;
use crate::parameter::{ParameterValue, Values};
use crate::quantity::Quantity;
use crate::variable::{Variable, with_local_settings};

/// How many steps the first pass takes through a range that the user gave.
const STEPS: u32 = 16;
/// Each digit of an answer takes three more solves, each finer than the last.
const MAX_DIGITS: u32 = 40;
/// The most that pairs of doubles give, far quicker than MPFR.
const QUICK_DIGITS: u32 = 18;

#[derive(Clone, Debug)]
pub struct Goal {
    pub variable: Variable,
    /// Whether the least value is sought, not the greatest.
    pub least: bool,
    pub measure: &'static Measure,
    /// Whether the result must be at least the target, not at most.
    pub at_least: bool,
    pub target: Rational,
}

pub struct Answer {
    pub title: String,
    pub goal: Goal,
    pub settings: Vec<ParameterValue>,
    /// The lowest and highest value of the range that was searched.
    pub range: [Rational; 2],
    /// Absent if no value that was tried meets the target.
    pub solution: Option<Solution>,
}

pub struct Solution {
    /// Encloses the value at which the result crosses the target.
    pub threshold: Interval,
    /// Whether the very end of the range meets the target, so that a better value may lie beyond it.
    pub at_range_end: bool,
    /// The threshold, rounded towards the side that meets the target.
    pub sufficient: Rational,
    /// The result at the sufficient value.
    pub achieved: Interval,
}

pub(crate) struct Question {
    title: Option<String>,
    goal: Goal,
    values: Values,
    settings: Vec<ParameterValue>,
    between: Option<[Rational; 2]>,
}

impl Question {
    pub(crate) fn read(node: &Node, kind: &dyn Kind, values: &Values) -> Result<Self> {
        let keys = ["title", "least", "greatest", "result", "at_least", "at_most", "between", "set"];
        let fields = Fields::of(node, "question", &keys)?;
        let (values, settings) = with_local_settings(values, &fields)?;
        let (name, least) = fields.either("least", "greatest")?;
        let variable =
            Variable::new(&values, name.text(if least { "least" } else { "greatest" })?, &name.span)?;
        let measure =
            Measure::named(kind.measures(), "result", fields.require("result", "\"availability\"")?)?;
        let (target, at_least) = fields.either("at_least", "at_most")?;
        let target = measure.quantity.read(measure.name, target)?;
        let between = fields.get("between").map(|node| {
            let ends = node.items().iter().map(|end| variable.quantity.read(&variable.name, end));
            match <[Rational; 2]>::try_from(ends.collect::<Result<Vec<_>>>()?) {
                Ok(ends) if ends[0] < ends[1] => Ok(ends),
                _ => Err(Diagnostics::from(
                    node.error("`between` takes a list of two values, the lower first"),
                )),
            }
        });
        Ok(Self {
            title: fields.text("title")?.map(str::to_owned),
            between: between.transpose()?,
            goal: Goal { variable, least, measure, at_least, target },
            values,
            settings,
        })
    }

    pub(crate) fn answer(&self, kind: &dyn Kind, mut environment: Environment) -> Result<Answer> {
        let Goal { variable, least, measure, at_least, target } = &self.goal;
        if let (Quantity::Count(..), Some([low, high])) = (variable.quantity, &self.between) {
            // The list of candidates, and its copy.
            let bytes = (high.to_f64() - low.to_f64()) as usize * (RATIONAL_BYTES + size_of::<Rational>());
            environment.budget = environment.budget.holding(bytes, "this question's range")?;
        }
        let refusal = |number: &Rational| check(kind, &variable.set(&self.values, number)).err();
        let (mut candidates, refused): (Vec<_>, Vec<_>) =
            self.candidates().into_iter().partition(|number| refusal(number).is_none());
        // With one value left there is nothing to search, and the reason is the better answer.
        if let Some(number) = refused.first().filter(|_| candidates.len() < 2) {
            return Err(variable.blame(number, refusal(number).unwrap_or_default()));
        }
        let (lowest, highest) = (&candidates[0], &candidates[candidates.len() - 1]);
        let range = [lowest.clone(), highest.clone()];
        if !least {
            candidates.reverse();
        }
        let environment = Environment { digits: environment.digits.min(MAX_DIGITS), ..environment };
        let search = Search { question: self, kind, environment };
        let solution = if variable.quantity.is_whole() {
            search.among(&candidates)
        } else {
            search.between(&candidates)
        };
        let title = self.title.clone().unwrap_or_else(|| {
            let (extreme, side) =
                (if *least { "Least" } else { "Greatest" }, if *at_least { "least" } else { "most" });
            format!(
                "{extreme} {} for {} of at {side} {}",
                variable.name,
                measure.name,
                measure.quantity.text(target)
            )
        });
        Ok(Answer {
            title,
            goal: self.goal.clone(),
            settings: self.settings.clone(),
            range,
            solution: solution?,
        })
    }

    /// Rising values: every whole number of the range, or the steps of the first pass through it.
    fn candidates(&self) -> Vec<Rational> {
        let Variable { name, quantity, .. } = &self.goal.variable;
        let own = self.values.optional_number(name).filter(|number| *number > 0).unwrap_or_else(|| 1.into());
        let evenly = |low: Rational, high: Rational| -> Vec<Rational> {
            (0..=STEPS).map(|step| (high.clone() - &low) * step / STEPS + &low).collect()
        };
        let whole = |number: &Rational| number.numer().to_u32().unwrap_or(u32::MAX);
        let mut numbers = match (*quantity, self.between.clone()) {
            (Quantity::Count(..), Some([low, high])) => {
                (whole(&low)..=whole(&high)).map(Rational::from).collect()
            }
            (Quantity::Count(least, most), None) => {
                (least..=most.min(whole(&own).saturating_mul(4).max(256))).map(Rational::from).collect()
            }
            (_, Some([low, high])) => evenly(low, high),
            (Quantity::Angle(low, high), None) => evenly(low.into(), high.into()),
            (Quantity::Probability, None) => evenly(0.into(), 1.into()),
            (Quantity::Reliability, None) => {
                [vec![(1, 1_000_000).into()], evenly(0.into(), 1.into())].concat()
            }
            (_, None) => (-10..=10).map(|power| Rational::from(2).pow(power) * &own).collect(),
        };
        numbers.retain(|number| quantity.admits(number));
        numbers
    }
}

struct Search<'a> {
    question: &'a Question,
    kind: &'a dyn Kind,
    environment: Environment<'a>,
}

impl Search<'_> {
    fn result(&self, number: &Rational, digits: u32) -> Result<Interval> {
        let Goal { variable, measure, .. } = &self.question.goal;
        self.environment.progress.report(&format!("seeking {}", variable.name), 0, None);
        let values = variable.set(&self.question.values, number);
        let case = Case::new(&values, Environment { digits, progress: &Silent, ..self.environment });
        let result = check(self.kind, &values).and_then(|()| case.solve_one(self.kind, measure.name));
        result.map_err(|errors| variable.blame(number, errors))
    }

    /// Nothing if even a much finer solve leaves the target within the bounds.
    fn meets(&self, number: &Rational) -> Result<Option<bool>> {
        let Goal { at_least, target, .. } = &self.question.goal;
        for digits in
            [1, QUICK_DIGITS, self.environment.digits + QUICK_DIGITS, 2 * self.environment.digits + 40]
        {
            let result = self.result(number, digits)?;
            let verdict =
                if *at_least { (-&result).at_most(&-target.clone()) } else { result.at_most(target) };
            if verdict.is_some() {
                return Ok(verdict);
            }
        }
        Ok(None)
    }

    fn undecided(&self, number: &Rational) -> Diagnostics {
        let Goal { variable, measure, .. } = &self.question.goal;
        let message = format!(
            "at {}, the bounds of `{}` lie on both sides of the target",
            variable.at(number),
            measure.name
        );
        Diagnostic::limit(message).at(&variable.span).with_hint("move the target a little").into()
    }

    /// The first of some whole numbers that meets the target: one by one, then by doubling and halving.
    fn among(&self, candidates: &[Rational]) -> Result<Option<Solution>> {
        let meets =
            |index: usize| self.meets(&candidates[index])?.ok_or_else(|| self.undecided(&candidates[index]));
        let (mut untried, mut meeting) = (0, 0);
        while !meets(meeting)? {
            untried = meeting + 1;
            if untried == candidates.len() {
                return Ok(None);
            }
            meeting =
                if meeting < STEPS as usize { untried } else { (2 * meeting).min(candidates.len() - 1) };
        }
        while untried < meeting {
            let middle = (untried + meeting) / 2;
            if meets(middle)? { meeting = middle } else { untried = middle + 1 }
        }
        self.exactly(&candidates[meeting], meeting == 0).map(Some)
    }

    fn exactly(&self, number: &Rational, at_range_end: bool) -> Result<Solution> {
        Ok(Solution {
            threshold: Interval::from_rational(number, precision_for(self.environment.digits)),
            at_range_end,
            sufficient: number.clone(),
            achieved: self.result(number, self.environment.digits)?,
        })
    }

    /// Walks the steps to the first that meets the target, then narrows the gap before it.
    fn between(&self, steps: &[Rational]) -> Result<Option<Solution>> {
        let (mut failing, mut doubtful) = (&steps[0], None);
        for (index, step) in steps.iter().enumerate() {
            match self.meets(step)? {
                Some(true) if index == 0 => return self.exactly(step, true).map(Some),
                Some(true) => return self.narrow(failing.clone(), step.clone()).map(Some),
                Some(false) => failing = step,
                None => doubtful = Some(step),
            }
        }
        doubtful.map_or(Ok(None), |step| Err(self.undecided(step)))
    }

    fn narrow(&self, mut failing: Rational, mut meeting: Rational) -> Result<Solution> {
        let digits = self.environment.digits;
        let tolerance = Rational::from(10).pow(-(digits as i32) - 2);
        // A threshold at zero never has a small relative gap, so the halvings are counted.
        for _ in 0..4 * digits + 100 {
            let gap = meeting.clone() - &failing;
            if gap.clone().abs() <= meeting.clone().abs() * &tolerance {
                break;
            }
            // The middle may be the threshold itself, where no precision decides.
            let mut tries = [2, 1, 3].into_iter().map(|quarters| gap.clone() * quarters / 4 + &failing);
            match tries
                .find_map(|number| self.meets(&number).map(|it| Some((it?, number))).transpose())
                .transpose()?
            {
                Some((true, number)) => meeting = number,
                Some((false, number)) => failing = number,
                None => break,
            }
        }
        let enclose = |number| Interval::from_rational(number, precision_for(digits));
        let threshold = enclose(&failing).hull(&enclose(&meeting));
        let printed = threshold.print(digits);
        let rounded =
            parse_decimal(if self.question.goal.least { &printed.upper } else { &printed.lower }).ok();
        let Variable { quantity, .. } = self.question.goal.variable;
        let rounded =
            rounded.filter(|number| quantity.admits(number) && matches!(self.meets(number), Ok(Some(true))));
        Ok(Solution { threshold, ..self.exactly(&rounded.unwrap_or(meeting), false)? })
    }
}

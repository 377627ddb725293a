//! Every analysis at once, for a design review. One that does not apply, or passes the budget, leaves its reason.

use std::collections::BTreeSet;
use std::mem::discriminant;
use std::slice::from_ref;

use depm_faulttree::Importance;
use depm_num::Interval;
use depm_solve::{Answer, Horizon, Metric, Settings};
use depm_source::{Diagnostics, Result};
use rug::Rational;

use crate::analyst::Analyst;
use crate::case::{Case, Horizons};
use crate::cut_sets::CutSets;
use crate::measures::{Standing, Verdict};
use crate::memory::allow_rows;
use crate::model::Model;
use crate::sensitivity::{Grouping, Sensitivity};
use crate::timeline::Timeline;

/// More failures than this get a probability and a verdict, but no details.
pub const MOST_STUDIED: usize = 8;
/// A hand-written DEPM may recover from a failure, so its probability does not tell all.
pub const FURTHER_METRICS: [Metric; 4] =
    [Metric::Eventually, Metric::Mttf, Metric::FailureSteps, Metric::Downtime];
/// Those are an extra, and may not hold the review up.
const MOST_FURTHER_STATES: usize = 5_000;
const DRAWN_DIGITS: u32 = 3;

pub struct Review<'a> {
    pub model: &'a Model,
    pub digits: u32,
    /// What the sensitivity analysis multiplies a rate by.
    pub factor: Rational,
    /// The failures whose requirement is not met come first, then the other requirements.
    pub findings: Vec<Finding<'a>>,
    pub timeline: Timeline,
    pub notes: Diagnostics,
}

/// What is known about one failure at the longest of its horizons.
pub struct Finding<'a> {
    pub case: Case<'a>,
    /// An error here, or in the verdict, is a limit that was reached.
    pub answer: Result<Answer>,
    pub verdict: Result<Option<Verdict<'a>>>,
    pub single_points: Result<Vec<String>>,
    pub details: Option<Details>,
}

pub struct Details {
    pub curve: Result<Curve>,
    /// For a DEPM file, each of [`FURTHER_METRICS`] that was cheap enough.
    pub further: Vec<Option<Interval>>,
    pub sensitivity: Result<Sensitivity>,
    pub importance: Result<Vec<(String, Importance)>>,
    pub cut_sets: Result<CutSets>,
}

/// The probability at each horizon of the [`Timeline`].
pub struct Curve {
    pub drawn: Vec<Interval>,
    pub listed: Vec<Interval>,
}

impl<'a> Review<'a> {
    pub fn studied(&self) -> impl Iterator<Item = (&Finding<'a>, &Details)> {
        self.findings.iter().filter_map(|finding| Some((finding, finding.details.as_ref()?)))
    }

    pub fn meets_requirements(&self) -> bool {
        self.findings.iter().all(Finding::passes)
    }
}

impl<'a> Finding<'a> {
    pub fn name(&self) -> &'a str {
        &self.case.failure.name
    }

    /// Nothing if there is no requirement.
    pub fn standing(&self) -> Option<Standing> {
        self.case.failure.max_probability.as_ref()?;
        Some(self.verdict.iter().flatten().next().map_or(Standing::Undecided, |verdict| verdict.standing))
    }

    fn passes(&self) -> bool {
        self.standing().is_none_or(|standing| standing == Standing::Met)
    }

    /// A requirement in hours has no place on an axis of steps.
    pub fn verdict_on_timeline(&self) -> Option<&Verdict<'a>> {
        self.verdict
            .iter()
            .flatten()
            .find(|it| discriminant(&it.case.horizon) == discriminant(&self.case.horizon))
    }
}

impl<'a> Analyst<'a> {
    /// It lists the `top` likeliest cut sets of each failure.
    pub fn review(&self, horizons: &Horizons, factor: &Rational, top: usize) -> Result<Review<'a>> {
        let failures = self.model.chosen_failures()?;
        allow_rows(&[failures.len().min(MOST_STUDIED), horizons.count()], 0, self.settings)?;
        let findings = failures.into_iter().map(|failure| self.finding(horizons.longest(failure)));
        let mut findings = findings.collect::<Result<Vec<_>>>()?;
        findings.sort_by_key(|finding| (finding.passes(), finding.standing().is_none()));
        let mut notes = Diagnostics::new();
        for finding in &findings {
            finding.answer.iter().for_each(|answer| notes.merge(&answer.notes));
            finding.verdict.iter().flatten().for_each(|verdict| notes.merge(&verdict.notes));
        }
        notes.extend(findings.iter().filter_map(|finding| self.rounding_note(&finding.case.horizon)));

        let studied: Vec<&mut Finding> =
            findings.iter_mut().filter(|it| it.answer.is_ok()).take(MOST_STUDIED).collect();
        let mut asked: BTreeSet<Horizon> = horizons.0.iter().cloned().collect();
        let is_one_each = asked.len() <= 1;
        for finding in &studied {
            asked.insert(finding.case.horizon.clone());
            asked.extend(finding.verdict_on_timeline().map(|verdict| verdict.case.horizon.clone()));
        }
        let (timeline, lists) = (Timeline::through(asked, is_one_each), studied.len());
        for Finding { case, details, .. } in studied {
            *details = Some(Details {
                curve: self.curve(case, &timeline),
                further: if self.model.design().is_none() { self.further(case) } else { Vec::new() },
                sensitivity: self.sensitivity_of(
                    case.failure,
                    &case.horizon,
                    Grouping::Class,
                    from_ref(factor),
                ),
                importance: self.importance_in(case, &mut notes),
                cut_sets: self.cut_sets_in(case, top, None, lists, &mut notes),
            });
        }
        Ok(Review {
            model: self.model,
            digits: self.settings.digits,
            factor: factor.clone(),
            findings,
            timeline,
            notes,
        })
    }

    fn finding(&self, case: Case<'a>) -> Result<Finding<'a>> {
        Ok(Finding {
            answer: tolerating_limits(self.measure(
                case.failure,
                Metric::Probability,
                from_ref(&case.horizon),
            ))?,
            verdict: tolerating_limits(self.verdict(&case))?,
            single_points: self.single_points(case.failure),
            details: None,
            case,
        })
    }

    fn curve(&self, case: &Case<'_>, timeline: &Timeline) -> Result<Curve> {
        let rough = Settings { digits: DRAWN_DIGITS, ..self.settings };
        Ok(Curve {
            drawn: self.measure_with(rough, case.failure, Metric::Probability, &timeline.drawn)?.values,
            listed: self.measure(case.failure, Metric::Probability, &timeline.listed)?.values,
        })
    }

    fn further(&self, case: &Case<'_>) -> Vec<Option<Interval>> {
        let mut settings = self.settings;
        settings.budget.states = settings.budget.states.min(MOST_FURTHER_STATES);
        let value = |metric| {
            self.measure_with(settings, case.failure, metric, from_ref(&case.horizon)).ok()?.values.pop()
        };
        FURTHER_METRICS.map(value).into()
    }
}

/// A limit leaves a gap in the review. Any other error is a fault of the model, and ends the run.
fn tolerating_limits<T>(result: Result<T>) -> Result<Result<T>> {
    match result {
        Err(errors) if !errors.reached_limit() => Err(errors),
        other => Ok(other),
    }
}

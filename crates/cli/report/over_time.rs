//! Each failure's probability as the mission goes on.

use std::collections::BTreeSet;

use depm_analysis::Analyst;
use depm_num::Duration;
use depm_render::{Axis, Column, LineChart, Table, Value};
use depm_solve::{Horizon, Metric, Settings};
use rug::Rational;

use super::verdict::Finding;
use super::{Writer, or_explain};

const DRAWN_POINTS: u32 = 20;
const DRAWN_DIGITS: u32 = 3;
const LISTED_POINTS: u32 = 5;

/// `count` horizons that rise evenly to `end`.
fn spread(end: &Horizon, count: u32) -> impl Iterator<Item = Horizon> {
    (1..=count).map(move |point| {
        let length = length(end) * Rational::from((point, count));
        match end {
            Horizon::Time(_) => Horizon::Time(Duration::from_seconds(length)),
            Horizon::Steps(steps) => Horizon::Steps(length.ceil().numer().to_u128().unwrap_or(*steps)),
        }
    })
}

/// In seconds or in steps.
fn length(horizon: &Horizon) -> Rational {
    match horizon {
        Horizon::Time(time) => time.seconds().clone(),
        Horizon::Steps(steps) => Rational::from(*steps),
    }
}

/// The title of an axis that ends at `end`, and the length of its unit.
fn unit(end: &Horizon) -> (&'static str, u32) {
    const UNITS: [(&str, u32); 3] =
        [("Time (years of 8760 h)", 8760 * 3600), ("Time (h)", 3600), ("Time (min)", 60)];
    match end {
        Horizon::Steps(_) => ("Steps of the top level", 1),
        Horizon::Time(time) => {
            UNITS.into_iter().find(|unit| *time.seconds() >= unit.1).unwrap_or(("Time (s)", 1))
        }
    }
}

impl Writer<'_> {
    pub(super) fn over_time(&mut self, studied: &[&Finding]) {
        let section = self.page.section("Probability over time");
        let Some(longest) = studied.iter().map(|it| &it.case.horizon).max() else {
            section.paragraph(super::NOTHING_STUDIED);
            return;
        };
        // A requirement in hours has no place on an axis of steps.
        let requirement = |finding: &Finding| {
            let verdict = finding.verdict.clone().ok().flatten();
            verdict.filter(|it| std::mem::discriminant(&it.horizon) == std::mem::discriminant(longest))
        };
        let asked = studied.iter().flat_map(|it| it.horizons.iter().cloned());
        let mut listed: BTreeSet<Horizon> =
            asked.chain(studied.iter().filter_map(|it| Some(requirement(it)?.horizon))).collect();
        let end = listed.last().unwrap_or(longest).clone();
        if studied.iter().all(|it| it.horizons.len() == 1) {
            listed.extend(spread(&end, LISTED_POINTS));
        }
        let drawn =
            Vec::from_iter(spread(&end, DRAWN_POINTS).chain(listed.iter().cloned()).collect::<BTreeSet<_>>());
        let listed = Vec::from_iter(listed);

        let (title, unit) = unit(&end);
        let across = |horizon: &Horizon| Value::from(&(length(horizon) / unit));
        let mut chart = LineChart::new(Axis::linear(title), Axis::auto("Probability of the failure so far"));
        let mut columns = Vec::new();
        let sketcher =
            Analyst::new(self.analyst.model, Settings { digits: DRAWN_DIGITS, ..self.analyst.settings });
        for finding in studied {
            let solve = |analyst: &Analyst, horizons: &[Horizon]| {
                analyst.measure(finding.case.failure, Metric::Probability, horizons)
            };
            let answers =
                solve(&sketcher, &drawn).and_then(|curve| Ok((curve, solve(self.analyst, &listed)?)));
            let what = format!("the curve of `{}`", finding.name());
            let Some((curve, answer)) = or_explain(answers, &what, section, &mut self.notes) else {
                continue;
            };
            let points =
                drawn.iter().zip(&curve.values).map(|(horizon, value)| (across(horizon), value.into()));
            chart.series(finding.name(), points);
            if let Some(verdict) = requirement(finding) {
                let name = format!("{}: at most {}", finding.name(), depm_num::exact_text(&verdict.limit));
                chart.limit(name, Some(across(&verdict.horizon)), Value::from(&verdict.limit));
            }
            columns.push((finding.name(), answer.values));
        }
        if columns.is_empty() {
            return;
        }
        let caption =
            "The probability that each failure has occurred. Every point is solved, not extrapolated.";
        section.figure(caption, chart.draw());
        let names = columns.iter().map(|(name, _)| Column::number(*name));
        let mut table = Table::new([Column::text("Within")].into_iter().chain(names));
        for (row, horizon) in listed.iter().enumerate() {
            let values = columns.iter().map(|(_, values)| self.printer.print(&values[row]).to_string());
            table.push([horizon.to_string()].into_iter().chain(values));
        }
        section.table("Probability of each failure.", table);
        if self.analyst.model.design.is_none() {
            let caption = "Further measures; the last two are expected values within the horizon. \
                For one that is too costly here, use depm analyze --metric.";
            section.table(caption, further_measures(self.analyst, studied));
        }
    }
}

/// A hand-written DEPM may recover from a failure, so its probability does not tell all.
fn further_measures(analyst: &Analyst, studied: &[&Finding]) -> Table {
    const MOST_STATES: usize = 5_000;
    const MEASURES: [(Metric, &str); 4] = [
        (Metric::Eventually, "Probability ever"),
        (Metric::Mttf, "Mean time to failure (s)"),
        (Metric::FailureSteps, "Steps in failure"),
        (Metric::Downtime, "Downtime (s)"),
    ];
    let mut settings = analyst.settings;
    settings.budget.states = settings.budget.states.min(MOST_STATES);
    let analyst = Analyst::new(analyst.model, settings);
    let numbers = MEASURES.map(|(_, heading)| Column::number(heading));
    let mut table = Table::new(["Failure", "Horizon"].map(Column::text).into_iter().chain(numbers));
    for Finding { case, .. } in studied {
        let values = MEASURES.map(|(metric, _)| {
            let answer = analyst.measure(case.failure, metric, std::slice::from_ref(&case.horizon));
            answer.map_or("not computed".to_owned(), |answer| {
                answer.values[0].print(settings.digits).to_string()
            })
        });
        table.push([case.failure.name.clone(), case.horizon.to_string()].into_iter().chain(values));
    }
    table
}

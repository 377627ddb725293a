//! Each failure's probability as the mission goes on.

use depm_analysis::{FURTHER_METRICS, Finding, Horizon, Metric, Review, Timeline};
use depm_num::exact_text;
use depm_render::{Axis, Column, LineChart, Table, Value};

use super::writer::{NOTHING_STUDIED, Writer, or_explain};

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
    pub(super) fn over_time(&mut self) {
        let (section, Timeline { drawn, listed }) =
            (self.page.section("Probability over time"), &self.review.timeline);
        let Some(end) = listed.last().filter(|_| self.review.studied().next().is_some()) else {
            section.paragraph(NOTHING_STUDIED);
            return;
        };
        let (title, unit) = unit(end);
        let across = |horizon: &Horizon| Value::from(&(horizon.length() / unit));
        let mut chart = LineChart::new(Axis::linear(title), Axis::auto("Probability of the failure so far"));
        let mut columns = Vec::new();
        for (finding, details) in self.review.studied() {
            let what = format!("the curve of `{}`", finding.name());
            let Some(curve) = or_explain(&details.curve, &what, section, &mut self.notes) else { continue };
            let points =
                drawn.iter().zip(&curve.drawn).map(|(horizon, value)| (across(horizon), value.into()));
            chart.series(finding.name(), points);
            if let Some(verdict) = finding.verdict_on_timeline() {
                let name = format!("{}: at most {}", finding.name(), exact_text(verdict.limit));
                chart.limit(name, Some(across(&verdict.case.horizon)), Value::from(verdict.limit));
            }
            columns.push((finding.name(), &curve.listed));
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
        if self.review.model.design().is_none() {
            let caption = "Further measures; the last two are expected values within the horizon. \
                For one that is too costly here, use depm analyze --metric.";
            section.table(caption, further_measures(self.review));
        }
    }
}

fn further_measures(review: &Review<'_>) -> Table {
    let numbers = FURTHER_METRICS.map(|metric| {
        Column::number(match metric {
            Metric::Eventually => "Probability ever",
            Metric::Mttf => "Mean time to failure (s)",
            Metric::FailureSteps => "Steps in failure",
            Metric::Downtime => "Downtime (s)",
            other => other.name(),
        })
    });
    let mut table = Table::new(["Failure", "Horizon"].map(Column::text).into_iter().chain(numbers));
    for (Finding { case, .. }, details) in review.studied() {
        let values = details.further.iter().map(|value| {
            value.as_ref().map_or("not computed".to_owned(), |value| value.print(review.digits).to_string())
        });
        table.push([case.failure.name.clone(), case.horizon.to_string()].into_iter().chain(values));
    }
    table
}

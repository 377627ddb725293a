//! A study's findings as tables, for the terminal and for the report.

use std::collections::{BTreeMap, BTreeSet};

use depm_num::Interval;
use depm_ram::{
    Answer, Findings, Listing, Measure, ParameterValue, Quantity, Ranking, Swept, WORSENING, input_text,
};
use depm_render::{Column, Table};
use rug::Rational;

use crate::words::without_controls;

/// The terminal shows a longer sweep in part.
const MAX_ROWS: usize = 25;
const ABRIDGED_STEPS: usize = 10;
/// In characters. A sweep's further columns go into further tables.
const MAX_WIDTH: usize = 90;

pub(super) fn text(findings: &Findings, digits: u32) -> String {
    let mut blocks = vec![format!("{}\n", without_controls(&findings.title))];
    blocks.extend([parameters(findings), results(findings, digits)].map(|table| table.to_text()));
    blocks.extend(findings.details.notes.iter().map(|note| format!("{}\n", without_controls(note))));
    let mut add = |title: &str, table: Table| {
        blocks.push(format!("{}\n\n{}", without_controls(title), table.to_text()))
    };
    for it in &findings.details.listings {
        add(&it.title, listing(it, digits));
    }
    if let Some(it) = &findings.ranking {
        add(&ranking_title(it), ranking(it, digits));
    }
    if !findings.answers.is_empty() {
        add("Design questions", answers(&findings.answers, digits));
    }
    for it in &findings.sweeps {
        let mut numbers = swept_values(it);
        let mut title = titled(&it.title, &it.settings);
        if numbers.len() > MAX_ROWS {
            title +=
                &format!(" ({} of {} values; --format csv gives all)", ABRIDGED_STEPS + 1, numbers.len());
            numbers = (0..=ABRIDGED_STEPS)
                .map(|step| numbers[step * (numbers.len() - 1) / ABRIDGED_STEPS])
                .collect();
        }
        for (caption, table) in sweep(it, &numbers, digits) {
            add(&format!("{title}{caption}"), table);
        }
    }
    blocks.join("\n")
}

pub(super) fn heading(name: &str, quantity: Quantity) -> String {
    if quantity.unit().is_empty() { name.into() } else { format!("{name} ({})", quantity.unit()) }
}

fn column(measure: &Measure) -> Column {
    Column::number(heading(measure.name, measure.quantity))
}

pub(super) fn with_unit(value: &str, unit: &str) -> String {
    format!("{value} {unit}").trim_end().to_owned()
}

/// A title, with what the sweep or question changes.
pub(super) fn titled(title: &str, settings: &[ParameterValue]) -> String {
    let setting = |it: &ParameterValue| format!(", {} = {}", it.name, with_unit(&it.value, it.unit));
    settings.iter().map(setting).fold(title.into(), |title, setting| title + &setting)
}

pub(super) fn parameters(findings: &Findings) -> Table {
    let mut table = Table::new([Column::text("Parameter"), Column::number("Value"), Column::text("Meaning")]);
    for ParameterValue { name, value, unit, about, is_default } in &findings.parameters {
        table.push([
            name.clone(),
            with_unit(value, unit),
            format!("{about}{}", if *is_default { " (default)" } else { "" }),
        ]);
    }
    table
}

pub(super) fn results(findings: &Findings, digits: u32) -> Table {
    let mut table = Table::new([Column::text("Result"), Column::number("Value"), Column::text("Meaning")]);
    for (measure, value) in &findings.results {
        table.push([
            measure.name,
            &with_unit(&value.print(digits).to_string(), measure.quantity.unit()),
            measure.about,
        ]);
    }
    table
}

fn row<'a>(key: &Rational, values: impl Iterator<Item = Option<&'a Interval>>, digits: u32) -> Vec<String> {
    let cells = values.map(|value| value.map(|value| value.print(digits).to_string()).unwrap_or_default());
    std::iter::once(input_text(key)).chain(cells).collect()
}

pub(super) fn listing(listing: &Listing, digits: u32) -> Table {
    let mut table = Table::new(std::iter::once(listing.key).chain(listing.columns).map(column));
    for (key, values) in &listing.rows {
        table.push(row(key, values.iter().map(Some), digits));
    }
    table
}

pub(super) fn ranking_title(ranking: &Ranking) -> String {
    format!(
        "What each part class adds to {}: how much would go if the class never failed",
        ranking.measure.name
    )
}

pub(super) fn ranking(ranking: &Ranking, digits: u32) -> Table {
    let worsened = format!("{} at {WORSENING} times its failure rates", ranking.measure.name);
    let mut table = Table::new([Column::text("Class"), Column::number("Cost"), Column::number(worsened)]);
    for class in &ranking.classes {
        table.push([
            class.name.clone(),
            class.cost.print(digits).to_string(),
            class.worsened.print(digits).to_string(),
        ]);
    }
    table
}

pub(super) fn answers(answers: &[Answer], digits: u32) -> Table {
    let mut table = Table::new(["Question", "Answer", "Safe value", "Result there"].map(Column::text));
    for Answer { title, goal, settings, range, solution } in answers {
        let (variable, title) = (&goal.variable, titled(title, settings));
        let Some(solution) = solution else {
            let [low, high] = range.each_ref().map(|end| variable.quantity.text(end));
            table.push([
                title,
                format!("no {} that was tried, from {low} to {high}, meets the target", variable.name),
            ]);
            continue;
        };
        let answer = if solution.at_range_end {
            format!("{}, the end of the range searched", variable.at(&solution.sufficient))
        } else {
            with_unit(
                &format!("{} = {}", variable.name, solution.threshold.print(digits)),
                variable.quantity.unit(),
            )
        };
        let achieved = format!("{} = {}", goal.measure.name, solution.achieved.print(digits));
        table.push([
            title,
            answer,
            variable.quantity.text(&solution.sufficient),
            with_unit(&achieved, goal.measure.quantity.unit()),
        ]);
    }
    table
}

/// The values at which any curve of a sweep has a point, in the sweep's order.
pub(super) fn swept_values(sweep: &Swept) -> Vec<&Rational> {
    let mut seen = BTreeSet::new();
    let numbers = sweep.curves.iter().flat_map(|curve| &curve.points).map(|(number, _)| number);
    numbers.filter(|number| seen.insert(*number)).collect()
}

/// Tables with a column for each result, or, with several curves, for each result a column for each
/// curve. Each comes with an ending for the sweep's title.
pub(super) fn sweep(sweep: &Swept, numbers: &[&Rational], digits: u32) -> Vec<(String, Table)> {
    let curves: Vec<BTreeMap<_, _>> = sweep
        .curves
        .iter()
        .map(|curve| curve.points.iter().map(|(number, values)| (number, values)).collect())
        .collect();
    // A column is its heading, its curve and its result.
    let table = |columns: &[(String, usize, usize)]| {
        let first = heading(&sweep.variable.name, sweep.variable.quantity);
        let mut table =
            Table::new(std::iter::once(&first).chain(columns.iter().map(|it| &it.0)).map(Column::number));
        for number in numbers {
            let cells = columns
                .iter()
                .map(|(_, curve, result)| curves[*curve].get(number).map(|values| &values[*result]));
            table.push(row(number, cells, digits));
        }
        table
    };
    let side_by_side = |caption: String, columns: Vec<(String, usize, usize)>| -> Vec<_> {
        let width: usize = columns.iter().map(|column| column.0.len().max(digits as usize + 4) + 3).sum();
        let parts = columns.chunks(columns.len().div_ceil(width.div_ceil(MAX_WIDTH)));
        parts
            .enumerate()
            .map(|(part, columns)| {
                (format!("{caption}{}", if part > 0 { ", continued" } else { "" }), table(columns))
            })
            .collect()
    };
    let measures = sweep.measures.iter().map(|measure| heading(measure.name, measure.quantity)).enumerate();
    let Some(other) = &sweep.for_each else {
        return side_by_side(String::new(), measures.map(|(result, name)| (name, 0, result)).collect());
    };
    let by_curve = |(result, name)| {
        let values = sweep.curves.iter().filter_map(|curve| curve.at.as_ref()).enumerate();
        let columns = values.map(|(curve, at)| (other.quantity.text(at), curve, result));
        side_by_side(format!(": {name} for each {}", other.name), columns.collect())
    };
    measures.flat_map(by_curve).collect()
}

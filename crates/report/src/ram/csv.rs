//! A study's findings as one CSV table, with a row for each number.

use depm_num::Interval;
use depm_ram::{Findings, WORSENING, input_text};
use depm_render::{Column, Table};

use super::json::status;
use super::tables::{heading, titled};

pub(super) fn of(findings: &Findings, digits: u32) -> String {
    let texts = ["section", "title", "parameter", "for_each", "name", "unit"];
    let headings = [
        "section",
        "title",
        "parameter",
        "at",
        "for_each",
        "for_each_at",
        "name",
        "unit",
        "value",
        "lower",
        "upper",
    ];
    let mut table = Table::new(
        headings.map(|it| if texts.contains(&it) { Column::text(it) } else { Column::number(it) }),
    );
    let mut push = |place: [&str; 6], name: &str, unit: &str, value: Option<&Interval>| {
        // Where the bounds support no digit, they stand alone.
        let numbers = value
            .map(|value| value.print(digits))
            .map(|it| [if it.digits > 0 { it.value } else { String::new() }, it.lower, it.upper]);
        table.push(
            place.into_iter().chain([name, unit]).map(str::to_owned).chain(numbers.unwrap_or_default()),
        );
    };
    for (measure, value) in &findings.results {
        push(["result", &findings.title, "", "", "", ""], measure.name, measure.quantity.unit(), Some(value));
    }
    for listing in &findings.details.listings {
        for (key, values) in &listing.rows {
            for (measure, value) in listing.columns.iter().zip(values) {
                let place = ["table", listing.name, listing.key.name, &input_text(key), "", ""];
                push(place, measure.name, measure.quantity.unit(), Some(value));
            }
        }
    }
    if let Some(ranking) = &findings.ranking {
        let name = ranking.measure.name;
        for class in &ranking.classes {
            push(
                ["sensitivity", &class.name, "", "", "", ""],
                &format!("{name}_cost"),
                "",
                Some(&class.cost),
            );
            push(
                ["sensitivity", &class.name, "factor", &WORSENING.to_string(), "", ""],
                name,
                "",
                Some(&class.worsened),
            );
        }
    }
    for answer in &findings.answers {
        let (variable, title) = (&answer.goal.variable, titled(&answer.title, &answer.settings));
        let threshold = answer.solution.as_ref().map(|solution| &solution.threshold);
        push(
            [&format!("question_{}", status(answer)), &title, "", "", "", ""],
            &variable.name,
            variable.quantity.unit(),
            threshold,
        );
    }
    for sweep in &findings.sweeps {
        let (title, parameter) =
            (titled(&sweep.title, &sweep.settings), heading(&sweep.variable.name, sweep.variable.quantity));
        let other = sweep.for_each.as_ref().map(|it| heading(&it.name, it.quantity)).unwrap_or_default();
        for curve in &sweep.curves {
            let other_at = curve.at.as_ref().map(input_text).unwrap_or_default();
            for (at, values) in &curve.points {
                for (measure, value) in sweep.measures.iter().zip(values) {
                    let place = ["sweep", &title, &parameter, &input_text(at), &other, &other_at];
                    push(place, measure.name, measure.quantity.unit(), Some(value));
                }
            }
        }
    }
    table.to_csv()
}

//! A study's findings as JSON.

use depm_num::Interval;
use depm_ram::{Answer, Findings, Listing, Measure, ParameterValue, Swept, Variable, WORSENING, input_text};
use serde_json::{Value, json};

pub(super) fn of(findings: &Findings, digits: u32) -> Value {
    let classes = findings.ranking.iter().flat_map(|ranking| {
        ranking.classes.iter().map(|class| {
            let mut entry =
                number(json!({ "name": class.name, "result": ranking.measure.name }), &class.cost, digits);
            entry["worsened"] = number(json!({ "factor": WORSENING.to_string() }), &class.worsened, digits);
            entry
        })
    });
    json!({
        "kind": findings.kind,
        "title": findings.title,
        "parameters": settings(&findings.parameters),
        "results": results(findings.results.iter().map(|(measure, value)| (*measure, value)), digits),
        "notes": findings.details.notes,
        "tables": findings.details.listings.iter().map(|it| listing(it, digits)).collect::<Value>(),
        "sensitivity": classes.collect::<Value>(),
        "questions": findings.answers.iter().map(|it| answer(it, digits)).collect::<Value>(),
        "sweeps": findings.sweeps.iter().map(|it| sweep(it, digits)).collect::<Value>(),
    })
}

/// Adds a number to an object. `digits` says how many digits of the value the bounds support.
fn number(mut object: Value, value: &Interval, digits: u32) -> Value {
    let printed = value.print(digits);
    object["value"] = printed.value.into();
    object["lower"] = printed.lower.into();
    object["upper"] = printed.upper.into();
    object["digits"] = printed.digits.into();
    object
}

fn result(measure: &Measure, value: &Interval, digits: u32) -> Value {
    number(json!({ "name": measure.name, "unit": measure.quantity.unit() }), value, digits)
}

fn results<'a>(values: impl Iterator<Item = (&'a Measure, &'a Interval)>, digits: u32) -> Value {
    values.map(|(measure, value)| result(measure, value, digits)).collect()
}

fn settings(settings: &[ParameterValue]) -> Value {
    settings.iter().map(|it| json!({ "name": it.name, "unit": it.unit, "value": it.value })).collect()
}

fn variable(variable: &Variable) -> Value {
    json!({ "name": variable.name, "unit": variable.quantity.unit() })
}

fn listing(listing: &Listing, digits: u32) -> Value {
    let rows = listing.rows.iter().map(|(key, values)| {
        json!({ "at": input_text(key), "results": results(listing.columns.iter().zip(values), digits) })
    });
    json!({ "name": listing.name, "title": listing.title, "key": listing.key.name, "rows": rows.collect::<Value>() })
}

fn answer(answer: &Answer, digits: u32) -> Value {
    let Answer { title, goal, range, solution, .. } = answer;
    let entry = json!({
        "title": title,
        "seek": if goal.least { "least" } else { "greatest" },
        "parameter": variable(&goal.variable),
        "result": goal.measure.name,
        if goal.at_least { "at_least" } else { "at_most" }: input_text(&goal.target),
        "set": settings(&answer.settings),
        "range": range.each_ref().map(input_text),
        "status": status(answer),
    });
    let Some(solution) = solution else { return entry };
    let mut entry = number(entry, &solution.threshold, digits);
    entry["safe_value"] = input_text(&solution.sufficient).into();
    entry["achieved"] = result(goal.measure, &solution.achieved, digits);
    entry
}

pub(super) fn status(answer: &Answer) -> &'static str {
    match &answer.solution {
        None => "not_met",
        Some(solution) if solution.at_range_end => "met_at_range_end",
        Some(_) => "met",
    }
}

fn sweep(sweep: &Swept, digits: u32) -> Value {
    let points = sweep.curves.iter().flat_map(|curve| {
        curve.points.iter().map(|(at, values)| {
            let results = results(sweep.measures.iter().copied().zip(values), digits);
            json!({ "at": input_text(at), "for_each": curve.at.as_ref().map(input_text), "results": results })
        })
    });
    json!({
        "title": sweep.title,
        "parameter": variable(&sweep.variable),
        "for_each": sweep.for_each.as_ref().map(variable),
        "set": settings(&sweep.settings),
        "points": points.collect::<Value>(),
    })
}

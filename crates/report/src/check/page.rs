//! The answers as an HTML page, with a plot for each property of a sweep.

use std::path::Path;

use depm_analysis::Checked;
use depm_check::{Answer, Outcome};
use depm_render::{Axis, Figure, LineChart, Page, Provenance, Tone, Value};
use depm_source::Diagnostics;

use super::table::{by_property, size, swept, table};

/// The warnings that a page repeats.
const MOST_NOTES: usize = 20;

/// `warnings` are those of the run, which the page repeats.
pub fn page(checked: &Checked, model: &Path, warnings: &Diagnostics, provenance: Provenance) -> String {
    let name = model.file_name().unwrap_or_default().to_string_lossy();
    let mut page = Page::new(format!("Properties of {name}"), provenance).with_subtitle(size(checked));
    let (section, settings) = (page.section("Results"), &checked.options.constants);
    section.paragraph("Each number is right to one unit in its last place.");
    if !settings.is_empty() {
        section.facts(settings.iter().map(|setting| {
            let values = match &setting.values[..] {
                [first, .., last] => format!("{} values from {first} to {last}", setting.values.len()),
                values => values.iter().map(ToString::to_string).collect(),
            };
            (setting.name.to_string(), values)
        }));
    }
    for warning in warnings.iter().take(MOST_NOTES) {
        let place = warning.span.place().map_or(String::new(), |place| format!("{place}: "));
        section.note(Tone::Caution, format!("{place}{}", warning.message));
    }
    if warnings.len() > MOST_NOTES {
        section.note(Tone::Caution, format!("{} more warnings are left out", warnings.len() - MOST_NOTES));
    }
    if swept(checked).is_empty() {
        section.table("Properties", table(checked, &checked.report.results, true));
        return page.to_html();
    }
    for outcomes in by_property(checked) {
        let Outcome { name, property, .. } = outcomes[0];
        section.subheading(name.as_ref().map_or(property.clone(), |name| format!("{name}: {property}")));
        if let Some((constant, figure)) = plot(checked, &outcomes) {
            section.figure(format!("The value against {constant}"), figure);
        }
        section.table("Values", table(checked, outcomes, false));
    }
    page.to_html()
}

/// Against the numeric constant with the most values, with a curve for each combination of the others.
fn plot(checked: &Checked, outcomes: &[&Outcome]) -> Option<(String, Figure)> {
    let (settings, swept) = (&checked.options.constants, swept(checked));
    let across = swept.iter().copied().max_by_key(|&index| settings[index].values.len())?;
    let mut curves: Vec<(String, Vec<(Value, Value)>)> = Vec::new();
    for Outcome { constants, answer, .. } in outcomes {
        let others = swept.iter().filter(|&&index| index != across).map(|&index| &constants[index]);
        let others: Vec<String> = others.map(|(name, value)| format!("{name}={value}")).collect();
        let points = match answer {
            Answer::Range(least, greatest) => {
                vec![(Some("least"), least.clone()), (Some("greatest"), greatest.clone())]
            }
            _ => answer.number().map(|it| (None, it)).into_iter().collect(),
        };
        for (end, y) in points {
            let name = others.iter().map(String::as_str).chain(end).collect::<Vec<_>>().join(", ");
            let index = curves.iter().rposition(|curve| curve.0 == name).unwrap_or(curves.len());
            curves.extend((index == curves.len()).then(|| (name, Vec::new())));
            curves[index].1.push((Value::from(&constants[across].1.exact()?), Value::from(&y)));
        }
    }
    let (constant, title) =
        (settings[across].name.to_string(), outcomes[0].name.as_deref().unwrap_or("Value"));
    let mut chart = LineChart::new(Axis::linear(&constant), Axis::auto(title));
    let is_empty = curves.is_empty();
    for (name, points) in curves {
        chart.series(if name.is_empty() { title.to_owned() } else { name }, points);
    }
    (!is_empty).then(|| (constant, chart.draw()))
}

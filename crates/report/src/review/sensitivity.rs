//! Which classes of parts matter, and which could be cheaper.

use depm_analysis::{Change, Sensitivity};
use depm_num::exact_text;
use depm_render::{Axis, BarChart, Figure, RadarChart, Tone, Value};

use super::writer::{NOTHING_STUDIED, Writer, or_explain};
use crate::words::{heading, listed};

const MOST_BARS: usize = 20;
const AS_GIVEN: &str = "With the rates as given";

impl Writer<'_> {
    pub(super) fn sensitivity(&mut self) {
        let section = self.page.section("Sensitivity");
        if self.review.model.design().is_none() {
            section.note(
                Tone::Plain,
                "This does not apply: sensitivity changes failure rates, and a DEPM file has none.",
            );
            return;
        }
        let times = format!("×\u{a0}{}", exact_text(&self.review.factor));
        section.paragraph(if self.review.studied().next().is_none() {
            NOTHING_STUDIED.to_owned()
        } else {
            format!("The model is solved again for each component class, with the rates of its parts {times} and all others as given.")
        });
        for (finding, details) in self.review.studied() {
            let (case, name) = (&finding.case, finding.name());
            section.subheading(heading(case));
            let found = &details.sensitivity;
            let Some(found) =
                or_explain(found, &format!("the sensitivity of `{name}`"), section, &mut self.notes)
            else {
                continue;
            };
            section.paragraph(reading(found));
            let title = format!("Probability within {}", case.horizon);
            section.figure(
                format!("{name} with one class's rates {times}, the highest first."),
                bars(found, &title),
            );
            if found.changes.len() >= 3 {
                section
                    .figure(format!("The same for {name}, as a radar chart."), radar(found, &title, &times));
            }
            let table = crate::sensitivity::table(found, &mut self.printer);
            section.table(
                format!("Sensitivity of {name}. The ratio is to {}.", self.printer.print(&found.base)),
                table,
            );
        }
    }
}

fn reading(found: &Sensitivity) -> String {
    let is_slight = |change: &&Change| *change.ratio.lower() > 0.99 && *change.ratio.upper() < 1.01;
    let (slight, mut marked): (Vec<&Change>, Vec<&Change>) = found.changes.iter().partition(is_slight);
    if found.changes.iter().any(|change| change.factor < 1) {
        marked.reverse();
    }
    let marked: Vec<String> =
        marked.iter().take(3).map(|it| format!("{} (×\u{a0}{})", it.name, it.ratio.print(3))).collect();
    let slight: Vec<&str> = slight.iter().map(|change| change.name.as_str()).collect();
    let sentences = [
        (!marked.is_empty()).then(|| format!("The probability moves most with {}.", marked.join(", "))),
        (!slight.is_empty())
            .then(|| format!("It moves by less than 1\u{a0}% with any one of {}.", listed(&slight, 12))),
    ];
    sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

fn bars(found: &Sensitivity, title: &str) -> Figure {
    let mut chart = BarChart::new(Axis::auto(title));
    chart.baseline(format!("{AS_GIVEN}: {}", found.base.print(3)), Value::from(&found.base));
    for change in found.changes.iter().take(MOST_BARS) {
        chart.bar(&change.name, Value::from(&change.probability), change.probability.print(3).to_string());
    }
    with_count(chart.draw(), MOST_BARS, found)
}

/// As in Steurer et al. (2019), the first spoke is the model with no class changed.
fn radar(found: &Sensitivity, title: &str, times: &str) -> Figure {
    let most = RadarChart::MOST_SPOKES - 1;
    let mut changes: Vec<&Change> = found.changes.iter().take(most).collect();
    changes.sort_by_key(|change| &change.name);
    let spokes = [("None", &found.base)]
        .into_iter()
        .chain(changes.iter().map(|it| (it.name.as_str(), &it.probability)));
    let mut chart = RadarChart::new(Axis::auto(title), spokes.clone().map(|(name, _)| name));
    chart.series(
        format!("With the class's rates {times}"),
        spokes.clone().map(|(_, value)| Value::from(value)),
    );
    chart.series(AS_GIVEN, spokes.map(|_| Value::from(&found.base)));
    with_count(chart.draw(), most, found)
}

fn with_count(figure: Figure, drawn: usize, found: &Sensitivity) -> Figure {
    match found.changes.len() {
        all if all > drawn => figure.with_remark(format!("The highest {drawn} of {all} classes are drawn.")),
        _ => figure,
    }
}

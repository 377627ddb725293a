//! A study's findings as an HTML page.

use depm_ram::{Answer, Findings, GroundMap, GroundPoint, Ranking, StateDiagram, Swept};
use depm_render::{
    Axis, BarChart, Card, CoverageMap, Diagram, EdgeKind, Figure, LineChart, NodeKind, Page, Provenance,
    Section, Tone, Value,
};

use super::tables::{self, heading, titled, with_unit};

/// A kind declares its main results first.
const HEADLINES: usize = 2;

pub fn page(findings: &Findings, digits: u32, provenance: Provenance) -> String {
    let subtitle = format!("Reliability, availability and maintainability: {} study", findings.kind);
    let mut page = Page::new(&findings.title, provenance).with_subtitle(subtitle);
    let section = page.section("Results");
    for (measure, value) in findings.results.iter().take(HEADLINES) {
        let value = with_unit(&value.print(digits).to_string(), measure.quantity.unit());
        section.card(Card {
            title: measure.name.into(),
            value,
            meaning: measure.about.into(),
            badge: None,
            facts: Vec::new(),
        });
    }
    section.table("All results", tables::results(findings, digits));
    for note in &findings.details.notes {
        section.note(Tone::Plain, note);
    }
    for listing in &findings.details.listings {
        section.table(&listing.title, tables::listing(listing, digits));
    }
    if !findings.answers.is_empty() {
        let section = page.section("Design questions");
        if findings.answers.iter().any(|answer| answer.solution.is_none()) {
            section.note(Tone::Bad, "A target is not met by any value that was tried.");
        }
        let caption = "The safe value is the answer rounded towards the side that meets the target";
        section.table(caption, tables::answers(&findings.answers, digits));
    }
    if let Some(it) = &findings.ranking {
        ranking(page.section("Part classes"), it, digits);
    }
    if let Some(it) = &findings.details.map {
        let section = page.section("Coverage");
        section.figure(
            "Probability that no working satellite is in view",
            map(it, "unavailability", |point| &point.unavailability),
        );
        if it.points.iter().any(|point| *point.coverage.lower() < 1) {
            section.figure(
                "Share of instants covered, with no satellite down",
                map(it, "coverage", |point| &point.coverage),
            );
        }
    }
    let section = page.section("Model");
    if let Some(it) = &findings.details.diagram {
        section.figure(format!("{}. The red states are out of service.", it.caption), diagram(it));
    }
    section.table("Parameters", tables::parameters(findings));
    if !findings.sweeps.is_empty() {
        let section = page.section("Sweeps");
        findings.sweeps.iter().for_each(|it| sweep(section, it, &findings.answers, digits));
    }
    page.to_html()
}

fn ranking(section: &mut Section, ranking: &Ranking, digits: u32) {
    let mut chart = BarChart::new(Axis::auto(format!("Cost in {}", ranking.measure.name)));
    for class in &ranking.classes {
        chart.bar(&class.name, Value::from(&class.cost), class.cost.print(3).to_string());
    }
    section.figure(tables::ranking_title(ranking), chart.draw());
    section.table("The part classes, the costliest first", tables::ranking(ranking, digits));
}

fn map(map: &GroundMap, title: &str, value: fn(&GroundPoint) -> &depm_num::Interval) -> Figure {
    let mut chart = match map.cell {
        Some([height, width]) => CoverageMap::of_cells(Axis::auto(title), width, height),
        None => CoverageMap::of_points(Axis::auto(title)),
    };
    for point in &map.points {
        chart.add(point.longitude, point.latitude, Value::from(value(point)));
    }
    chart.draw()
}

fn diagram(chain: &StateDiagram) -> Figure {
    let mut diagram = Diagram::new();
    let node = |(number, state): (usize, &depm_ram::State)| {
        let serving = if number == 0 { NodeKind::Initial } else { NodeKind::Element };
        diagram.node(if state.in_service { serving } else { NodeKind::Failure }, &state.name, "")
    };
    let nodes: Vec<_> = chain.states.iter().enumerate().map(node).collect();
    for (from, to, label) in &chain.transitions {
        diagram.edge(nodes[*from], nodes[*to], EdgeKind::Plain, label);
    }
    diagram.draw()
}

fn sweep(section: &mut Section, sweep: &Swept, answers: &[Answer], digits: u32) {
    let variable = &sweep.variable;
    section.subheading(titled(&sweep.title, &sweep.settings));
    for (result, measure) in sweep.measures.iter().enumerate() {
        let axes = (heading(&variable.name, variable.quantity), heading(measure.name, measure.quantity));
        let mut chart = LineChart::new(Axis::linear(axes.0), Axis::auto(axes.1));
        for curve in &sweep.curves {
            let name = sweep
                .for_each
                .as_ref()
                .zip(curve.at.as_ref())
                .map_or(measure.name.into(), |(other, at)| other.at(at));
            chart.series(
                name,
                curve.points.iter().map(|(at, values)| (Value::from(at), Value::from(&values[result]))),
            );
        }
        let goals = answers.iter().map(|answer| &answer.goal);
        for goal in
            goals.filter(|goal| goal.measure.name == measure.name && goal.variable.name == variable.name)
        {
            chart.limit(
                format!("target {}", measure.quantity.text(&goal.target)),
                None,
                Value::from(&goal.target),
            );
        }
        section.figure(format!("{} by {}: {}", measure.name, variable.name, measure.about), chart.draw());
    }
    for (caption, table) in tables::sweep(sweep, &tables::swept_values(sweep), digits) {
        section.table(format!("{}{caption}", sweep.title), table);
    }
}

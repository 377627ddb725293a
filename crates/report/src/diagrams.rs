//! A model's system graph and DEPM levels as diagrams.

use std::collections::{BTreeMap, BTreeSet};

use depm_analysis::Model;
use depm_model::{Datum, Depm, Level};
use depm_num::Duration;
use depm_render::{Diagram, EdgeKind, Figure, NodeId, NodeKind, Section, Tone, svg_sheet};
use depm_system::System;

use crate::system_graph::system_graph;
use crate::words::listed;

const SYSTEM_KEY: &str = "Rectangles are parts, and an error follows the arrows. An amber box is a redundant port or a group, \
    which is ok while so many of its channels are; a white rounded one needs them all. Failures are red.";
const DEPM_KEY: &str = "Rounded boxes are elements, shaded where they have a sub-model, and black arrows are \
    control flow. Data and data flow are blue, failures red.";

/// A report draws no more than these; the SVG file has all.
const MOST_GRAPHS: usize = 12;
const MOST_PIECES: usize = 4;

struct Graph {
    title: String,
    key: &'static str,
    diagram: Diagram,
}

fn graphs(system: Option<&System>, depm: Option<&Depm>) -> impl Iterator<Item = Graph> {
    let of_system = system.map(|system| Graph {
        title: format!("The system graph of {}", system.root),
        key: SYSTEM_KEY,
        diagram: system_graph(system),
    });
    let levels = depm.into_iter().flat_map(|depm| depm.levels.iter().zip(level_titles(depm)));
    of_system.into_iter().chain(levels.map(|(level, title)| Graph {
        title,
        key: DEPM_KEY,
        diagram: level_diagram(level),
    }))
}

impl Graph {
    fn figures(self) -> impl Iterator<Item = (String, Figure)> {
        let mut pieces = (1..).zip(self.diagram.draw_in_pieces()).peekable();
        std::iter::from_fn(move || {
            let (number, figure) = pieces.next()?;
            let piece = if number > 1 || pieces.peek().is_some() {
                format!(", piece {number}")
            } else {
                String::new()
            };
            Some((format!("{}{piece}.", self.title), figure.with_remark(self.key)))
        })
    }
}

/// Every diagram of a model, in one file.
pub(crate) fn svg(system: Option<&System>, depm: Option<&Depm>) -> String {
    let figures: Vec<_> = graphs(system, depm).flat_map(Graph::figures).collect();
    svg_sheet(system.map_or("DEPM", |system| &system.root), &figures)
}

pub(crate) fn write(section: &mut Section, model: &Model) {
    let mut graphs = graphs(model.design().map(|design| &design.system), Some(model.depm()));
    let mut is_whole = true;
    for mut figures in graphs.by_ref().take(MOST_GRAPHS).map(Graph::figures) {
        for (caption, figure) in figures.by_ref().take(MOST_PIECES) {
            section.figure(caption, figure);
        }
        is_whole &= figures.next().is_none();
    }
    if !is_whole || graphs.next().is_some() {
        section.note(
            Tone::Plain,
            "There are more diagrams than fit a report. All of them are drawn by depm convert --to svg.",
        );
    }
}

pub(crate) fn level_titles(depm: &Depm) -> impl Iterator<Item = String> {
    depm.levels.iter().zip(depm.hosts()).map(|(level, host)| {
        let place =
            host.map_or("The DEPM's top level".to_owned(), |host| format!("The sub-model of {}", host.name));
        level.title.as_ref().map_or(place.clone(), |title| format!("{place} ({title})"))
    })
}

fn level_diagram(level: &Level) -> Diagram {
    let mut diagram = Diagram::new();
    let mut named: BTreeMap<&str, NodeId> = BTreeMap::new();
    // The initial element comes first, because the picture starts from the first node.
    let (initial, count) = (level.initial.index(), level.elements.len());
    let mut elements = BTreeMap::new();
    for index in (initial..count).chain(0..initial) {
        let element = &level.elements[index];
        let kind = match element.sub_model {
            Some(_) => NodeKind::Compound,
            None if index == initial => NodeKind::Initial,
            None => NodeKind::Element,
        };
        let takes_time = element.sub_model.is_none() && element.time > 0;
        let details = [
            (index == initial).then(|| "start".to_owned()),
            takes_time.then(|| Duration::from_seconds(element.time.clone()).to_string()),
            (element.repetitions != 1).then(|| format!("repeated {} times", element.repetitions)),
        ];
        let node =
            diagram.node(kind, &*element.name, details.into_iter().flatten().collect::<Vec<_>>().join(", "));
        elements.insert(index, node);
        named.insert(&element.name, node);
    }
    let data = data_nodes(level, &mut diagram);
    named.extend(level.data.iter().map(|datum| &*datum.name).zip(data.iter().copied()));

    for (element, &node) in level.elements.iter().zip(elements.values()) {
        element
            .successors
            .iter()
            .for_each(|next| diagram.edge(node, elements[&next.index()], EdgeKind::Plain, ""));
        element.outputs.iter().for_each(|datum| diagram.edge(node, data[datum.index()], EdgeKind::Data, ""));
        element.inputs.iter().for_each(|datum| diagram.edge(data[datum.index()], node, EdgeKind::Data, ""));
        if let [only] = element.outputs[..] {
            diagram.keep_beside(node, data[only.index()]);
        }
    }
    for failure in &level.failures {
        let target = diagram.node(NodeKind::Failure, &failure.name, "");
        failure.condition.for_each_name(&mut |name, _| {
            if let Some(&source) = named.get(&**name) {
                diagram.edge(source, target, EdgeKind::Failure, "");
            }
        });
    }
    diagram
}

/// The node of each datum. A level holds all the data of its sub-models, so those that it only hands
/// on, between the same compound elements, share a node.
fn data_nodes(level: &Level, diagram: &mut Diagram) -> Vec<NodeId> {
    const FEWEST_SHARING: usize = 3;
    let mut arcs = vec![Vec::new(); level.data.len()];
    let mut stands_alone = vec![false; level.data.len()];
    for (index, element) in level.elements.iter().enumerate() {
        for (data, is_output) in [(&element.inputs, false), (&element.outputs, true)] {
            for datum in data {
                arcs[datum.index()].push((index, is_output));
                stands_alone[datum.index()] |= element.sub_model.is_none();
            }
        }
    }
    let mut in_failures = BTreeSet::new();
    for failure in &level.failures {
        failure.condition.for_each_name(&mut |name, _| _ = in_failures.insert(name));
    }
    let mut groups: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (index, datum) in level.data.iter().enumerate() {
        if !stands_alone[index] && !arcs[index].is_empty() && !in_failures.contains(&datum.name) {
            groups.entry(&arcs[index]).or_default().push(index);
        }
    }

    let mut nodes = vec![None; level.data.len()];
    for group in groups.values().filter(|group| group.len() >= FEWEST_SHARING) {
        let names: Vec<_> = group.iter().map(|&index| &level.data[index].name).collect();
        let node = diagram.node(NodeKind::Data, format!("{} data", group.len()), listed(&names, 2));
        group.iter().for_each(|&index| nodes[index] = Some(node));
    }
    let own_node = |(datum, node): (&Datum, Option<NodeId>)| {
        let values = datum.values.iter().filter(|_| !datum.has_default_values()).map(ToString::to_string);
        node.unwrap_or_else(|| {
            diagram.node(NodeKind::Data, &*datum.name, values.collect::<Vec<_>>().join(", "))
        })
    };
    level.data.iter().zip(nodes).map(own_node).collect()
}

//! What can be decided only once the model and the table have both had their say.

use std::collections::BTreeMap;
use std::sync::Arc;

use depm_source::{Diagnostic, Diagnostics};
use petgraph::Direction::Incoming;
use petgraph::graph::NodeIndex;
use rug::Rational;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::attributes::{BETA, COMMON_CAUSE_GROUP, FREQUENCY, OUT_OF, REQUIRED};
use crate::given::Given;
use crate::hierarchy::{Kind, Scope};
use crate::names::folded;
use crate::system::{Node, Part, System};
use crate::value::ValueType;

/// Gives each part without a frequency the highest of the flows that leave it, through any ports.
pub(crate) fn frequencies(system: &mut System) {
    let graph = &mut system.graph;
    for node in graph.node_weights_mut() {
        if let Node::Part(part) = node
            && part.values.get(&FREQUENCY).is_some_and(|frequency| frequency.is_zero())
        {
            part.values.remove(&FREQUENCY);
        }
    }
    let edges = graph.raw_edges().iter();
    let timed =
        edges.filter(|edge| edge.weight.values.get(&FREQUENCY).is_some_and(|frequency| *frequency > 0));
    let mut flows: Vec<_> = timed
        .filter_map(|edge| Some((Arc::clone(edge.weight.values.given(&FREQUENCY)?), edge.source())))
        .collect();
    flows.sort_by(|a, b| b.0.value.cmp(&a.0.value));
    let mut seen = vec![false; graph.node_count()];
    for (frequency, source) in flows {
        let mut pending = vec![source];
        while let Some(node) = pending.pop() {
            match &mut graph[node] {
                _ if std::mem::replace(&mut seen[node.index()], true) => {}
                Node::Part(part) => part.values.fill(&frequency),
                Node::Port(_) => pending.extend(graph.neighbors_directed(node, Incoming)),
            }
        }
    }
}

/// Keeps `required` on the ways across a port at which enough connectors arrive. There must be one.
pub(crate) fn redundancy(system: &mut System, arrivals: &[usize], diagnostics: &mut Diagnostics) {
    let mut reported = FxHashSet::default();
    for entry in system.hierarchy.0.iter().filter(|entry| entry.kind == Kind::Port) {
        let channels = entry.nodes().map(|node| arrivals[node.index()]).max().unwrap_or(0);
        let is_starved = entry.nodes().any(|node| system.starved.contains(&node));
        for node in entry.nodes() {
            let is_root_input =
                entry.parent == Scope::ROOT && system.graph.edges_directed(node, Incoming).next().is_none();
            let Node::Port(port) = &mut system.graph[node] else { continue };
            if let Some(total) =
                port.values.given(&OUT_OF).filter(|it| usize::of(&it.value) != Some(&channels))
                && reported.insert(Arc::as_ptr(total))
            {
                let path = system.hierarchy.path(port.scope);
                let error = Diagnostic::error(format!(
                    "the channels of the port `{path}` are {channels}, not {}",
                    total.value
                ));
                let fix = "each connector that arrives is one channel; correct the number";
                diagnostics.push(error.at(&total.span).with_hint(fix).of_kind("too few channels"));
            }
            let too_many =
                port.values.get(&REQUIRED).copied().filter(|&count| count > arrivals[node.index()]);
            let Some((count, required)) =
                too_many.and_then(|count| Some((count, port.values.remove(&REQUIRED)?)))
            else {
                continue;
            };
            if is_starved && count > channels {
                let left = arrivals[node.index()];
                port.values = (left > 0)
                    .then(|| required.with_count(left))
                    .into_iter()
                    .chain(port.values.iter().cloned())
                    .collect();
                if reported.insert(Arc::as_ptr(&required)) {
                    diagnostics.push(too_few_left(&system.hierarchy.path(port.scope), &required, channels));
                }
            } else if count > channels && !is_root_input && reported.insert(Arc::as_ptr(&required)) {
                let (has, fix) = match channels {
                    0 => (
                        "no channel".to_owned(),
                        "Redundancy belongs on the port at which the channels arrive",
                    ),
                    1 => ("1 channel".to_owned(), LOWER_REQUIRED),
                    _ => (format!("{channels} channels"), LOWER_REQUIRED),
                };
                let path = system.hierarchy.path(port.scope);
                let message = format!("the port `{path}` requires {count}, but has {has}");
                let error = Diagnostic::error(message).at(&required.span);
                diagnostics.push(error.with_hint(fix).of_kind("too few channels"));
            }
        }
    }
}

pub(crate) fn too_few_left(path: &str, required: &Given, left: usize) -> Diagnostic {
    let has = if left == 0 {
        "no channel, so it does not vote".to_owned()
    } else {
        format!("{left}, all of which it needs")
    };
    let warning =
        Diagnostic::warning(format!("the port `{path}` requires {}, but is left with {has}", required.value));
    warning
        .at(&required.span)
        .with_hint("if the vote is to count, keep its channels")
        .of_kind("doubtful redundancy")
}

/// Warns of redundancy that is unlikely to be what was meant.
pub(crate) fn doubtful_redundancy(system: &System, arrivals: &[usize], diagnostics: &mut Diagnostics) {
    let mut reported = FxHashSet::default();
    for (node, port) in system.ports() {
        let Some(required) = port.values.given(&REQUIRED) else { continue };
        let mut sources: Vec<NodeIndex> = system.graph.neighbors_directed(node, Incoming).collect();
        sources.sort_unstable();
        let (cause, fix) = if arrivals[node.index()] == 1 && !system.starved.contains(&node) {
            (
                "has one channel, so it has no redundancy",
                "put Redundancy on the port at which the channels meet",
            )
        } else if sources.windows(2).any(|pair| pair[0] == pair[1]) {
            ("gets two channels from one source, and counts both", "delete a connector that is drawn twice")
        } else {
            continue;
        };
        if reported.insert(Arc::as_ptr(required)) {
            let warning = Diagnostic::warning(format!("the port `{}` {cause}", system.path(port.scope)));
            diagnostics.push(warning.at(&required.span).with_hint(fix).of_kind("doubtful redundancy"));
        }
    }
}

const LOWER_REQUIRED: &str = "each connector that arrives is one channel; lower `required`, or connect more";

/// Gives every part of a common-cause group the group's one beta.
pub(crate) fn common_causes(system: &mut System, diagnostics: &mut Diagnostics) {
    let mut groups: BTreeMap<String, Vec<(NodeIndex, Part)>> = BTreeMap::new();
    let mut warned = FxHashSet::default();
    for node in system.graph.node_indices() {
        let Node::Part(part) = &mut system.graph[node] else { continue };
        if let Some(group) = part.values.get(&COMMON_CAUSE_GROUP) {
            groups.entry(group.clone()).or_default().push((node, part.clone()));
        } else if let Some(beta) = part.values.remove(&BETA)
            && Rational::of(&beta.value).is_some_and(|beta| *beta > 0)
            && warned.insert(Arc::as_ptr(&beta))
        {
            let message =
                format!("`{}` has a beta but no common-cause group, so the beta is not used", part.path);
            let warning = Diagnostic::warning(message).at(&beta.span);
            diagnostics.push(warning.with_hint("name the group too").of_kind("beta without a group"));
        }
    }
    let mut spellings = FxHashMap::default();
    for (name, members) in &groups {
        let mut betas = members.iter().filter_map(|(_, part)| Some((part, part.values.given(&BETA)?)));
        let Some(group) = members[0].1.values.given(&COMMON_CAUSE_GROUP) else { continue };
        let letters: String = folded(name).chars().filter(|c| c.is_alphanumeric()).collect();
        if let Some(other) = spellings.insert(letters, name) {
            let warning = Diagnostic::warning(format!("`{name}` and `{other}` are two common-cause groups"));
            diagnostics.push(
                warning
                    .at(&group.span)
                    .with_hint("spell them alike if they are one")
                    .of_kind("groups with like names"),
            );
        }
        let Some((first, beta)) = betas.next() else {
            let error =
                Diagnostic::error(format!("the common-cause group `{name}` has no beta")).at(&group.span);
            diagnostics
                .push(error.with_hint("give the share of the rate that strikes all at once, such as 0.05"));
            continue;
        };
        if let Some((part, other)) = betas.find(|(_, other)| other.value != beta.value) {
            let [here, there] = [other, beta].map(|beta| &beta.value);
            let message = format!(
                "in the group `{name}`, `{}` has beta {here} and `{}` has {there}",
                part.path, first.path
            );
            diagnostics.push(
                Diagnostic::error(message).at(&other.span).with_hint("a common-cause group has one beta"),
            );
        }
        if members.len() == 1 {
            let message = format!("the common-cause group `{name}` has only `{}` in it", first.path);
            let warning = Diagnostic::warning(message).at(&group.span);
            let others = groups.keys().filter(|other| *other != name).take(COMPARED_GROUPS);
            diagnostics.push(warning.suggesting(name, others).of_kind("group of one"));
        }
        for (node, _) in members {
            if let Node::Part(part) = &mut system.graph[*node] {
                part.values.fill(beta);
            }
        }
    }
}

const COMPARED_GROUPS: usize = 100;

//! The failures to assume where none is defined.

use depm_lang::{ExprKind, quoted_path};
use depm_source::Span;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::NodeIndex;
use rustc_hash::FxHashSet;

use crate::given::Values;
use crate::hierarchy::Scope;
use crate::membership::Memberships;
use crate::names::UniqueNames;
use crate::spread::can_fail;
use crate::system::{Failure, System};
use crate::wiring::Output;

/// One for each output of the root, else for each part or loop that feeds nothing; then one for the whole system.
pub(crate) fn assumed(system: &System, outputs: &[Output]) -> Vec<Failure> {
    let mut failures: Vec<Failure> =
        true_outputs(system, outputs).map(|port| of_instance(system, port)).collect();
    if failures.is_empty() {
        let (memberships, mut named) = (Memberships::new(system), FxHashSet::default());
        for scope in last_parts(system) {
            match memberships.of(scope).first().map(|outermost| outermost.group) {
                None => failures.push(of_instance(system, scope)),
                Some(index) if named.insert(index) => {
                    let group = &system.groups()[index];
                    failures.push(failure(
                        system.group_path(group),
                        system.group_names(group),
                        &group.given.span,
                    ));
                }
                Some(_) => {}
            }
        }
    }
    let mut whole = failure(system.root.clone(), vec![system.root.clone()], &Span::default());
    // With no names the expression means the root, even if a part is called as the root is.
    whole.expression = ExprKind::Path(Vec::new()).into();
    if system.hierarchy.child(Scope::ROOT, &system.root).is_some() {
        whole.text = "any part or group is in error".to_owned();
    }
    failures.push(whole);
    let mut names = UniqueNames::default();
    failures.iter_mut().for_each(|failure| failure.name = names.claim(&failure.name).to_string());
    failures
}

/// A port with no direction is no output if no error can leave by it.
fn true_outputs(system: &System, outputs: &[Output]) -> impl Iterator<Item = Scope> {
    outputs
        .iter()
        .filter(|it| it.is_declared || can_fail(system, &system.nodes_of(it.port)))
        .map(|it| it.port)
}

fn of_instance(system: &System, scope: Scope) -> Failure {
    let span = system.hierarchy[scope].nodes().next().map(|node| system.graph[node].span().clone());
    failure(system.path(scope), system.names(scope), &span.unwrap_or_default())
}

fn failure(name: String, names: Vec<String>, span: &Span) -> Failure {
    Failure {
        name,
        scope: Scope::ROOT,
        text: format!("{} = error", quoted_path(&names)),
        expression: ExprKind::Path(names).into(),
        values: Values::default(),
        is_default: true,
        span: span.clone(),
    }
}

/// The parts that feed no other, then the first part of each loop that feeds no part outside it.
fn last_parts(system: &System) -> Vec<Scope> {
    let graph = &system.graph;
    let mut leads_to_part = vec![false; graph.node_count()];
    let mut last: Vec<(bool, NodeIndex)> = Vec::new();
    // Each component comes after those that it feeds.
    for component in kosaraju_scc(graph) {
        let feeds =
            component.iter().flat_map(|&node| graph.neighbors(node)).any(|it| leads_to_part[it.index()]);
        let parts: Vec<NodeIndex> =
            component.iter().copied().filter(|&it| graph[it].as_part().is_some()).collect();
        component.iter().for_each(|node| leads_to_part[node.index()] = feeds || !parts.is_empty());
        last.extend(parts.iter().min().filter(|_| !feeds).map(|&first| (parts.len() > 1, first)));
    }
    last.sort_unstable();
    last.into_iter().map(|(_, node)| graph[node].scope()).collect()
}

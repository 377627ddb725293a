//! The failures of a model, one for each instance of their owner, or the ones to assume.

use depm_lang::{Dialect, Expr, ExprKind};
use depm_source::{Diagnostic, Diagnostics, Result};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use crate::definitions::{self, Definitions, FailureId};
use crate::given::Values;
use crate::hierarchy::{Scope, by_name};
use crate::instances::Instances;
use crate::limits::FAILURE_BYTES;
use crate::names::{UniqueNames, tidy};
use crate::system::{Failure, System};

pub(crate) fn defined(
    definitions: &Definitions,
    instances: &Instances<'_>,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Failure>> {
    diagnostics.extend(definitions.unread_failures.iter().cloned());
    let mut parsed: FxHashMap<FailureId, Option<Failure>> = FxHashMap::default();
    let (mut failures, mut bytes) = (Vec::new(), 0);
    for (scope, layout) in instances.scopes().filter_map(|scope| Some((scope, instances.layout(scope)?))) {
        let adopted = if scope == Scope::ROOT { &definitions.failures_of_root[..] } else { &[] };
        for &id in layout.block.failures.iter().chain(adopted) {
            let Some(failure) =
                parsed.entry(id).or_insert_with(|| parse(&definitions.failures[id.0], diagnostics))
            else {
                continue;
            };
            let name = match scope {
                Scope::ROOT => failure.name.clone(),
                _ => format!("{}.{}", instances.hierarchy.path(scope), failure.name),
            };
            bytes += failure.text.len().max(failure.name.len());
            FAILURE_BYTES.check(bytes, || failure.span.clone())?;
            failures.push(Failure { name, scope, ..failure.clone() });
        }
    }
    failures.sort_by(|a, b| {
        by_name(&a.name, &b.name).then_with(|| a.text.cmp(&b.text)).then_with(|| a.values.compare(&b.values))
    });
    let mut names = UniqueNames::default();
    for failure in &mut failures {
        let name = names.claim(&failure.name);
        if *name != failure.name {
            let message = format!("there is more than one failure `{}`; this one is `{name}`", failure.name);
            let warning =
                Diagnostic::warning(message).at(&failure.span).with_hint("give each a name of its own");
            diagnostics.push(warning.of_kind("repeated name"));
            failure.name = name.to_string();
        }
    }
    Ok(failures)
}

fn parse(failure: &definitions::Failure, diagnostics: &mut Diagnostics) -> Option<Failure> {
    diagnostics.extend(failure.stated.errors.iter().cloned());
    let text = diagnostics.keep(failure.text.clone())?;
    Some(Failure {
        name: failure.name.clone(),
        scope: Scope::ROOT,
        expression: diagnostics.keep(Expr::parse(&text, Dialect::Failure))?,
        text: tidy(text.text()),
        values: failure.stated.values.clone(),
        is_default: false,
        span: failure.span.clone(),
    })
}

/// One failure for each output of the root, else for each part that feeds nothing.
pub(crate) fn assumed(system: &System, outputs: Vec<Scope>) -> Vec<Failure> {
    let scopes = if outputs.is_empty() { last_parts(system) } else { outputs };
    let failure = |scope: Scope| {
        let node = &system.graph[system.hierarchy[scope].nodes().next()?];
        let names = system.names(scope);
        Some(Failure {
            name: system.path(scope),
            scope: Scope::ROOT,
            text: format!("{} = error", depm_lang::quoted_path(&names)),
            expression: ExprKind::Path(names).into(),
            values: Values::default(),
            is_default: true,
            span: node.span().clone(),
        })
    };
    scopes.into_iter().filter_map(failure).collect()
}

/// The parts that feed no other. If all do, the first part of each loop that feeds no part outside it.
fn last_parts(system: &System) -> Vec<Scope> {
    let graph = &system.graph;
    let mut leads_to_part = vec![false; graph.node_count()];
    let mut last: Vec<(NodeIndex, bool)> = Vec::new();
    // Each component comes after those that it feeds.
    for component in kosaraju_scc(graph) {
        let feeds =
            component.iter().flat_map(|&node| graph.neighbors(node)).any(|it| leads_to_part[it.index()]);
        let parts: Vec<NodeIndex> =
            component.iter().copied().filter(|&it| graph[it].as_part().is_some()).collect();
        component.iter().for_each(|node| leads_to_part[node.index()] = feeds || !parts.is_empty());
        last.extend(parts.iter().min().filter(|_| !feeds).map(|&first| (first, parts.len() == 1)));
    }
    if last.iter().any(|&(_, is_alone)| is_alone) {
        last.retain(|&(_, is_alone)| is_alone);
    }
    last.sort_unstable();
    last.into_iter().filter_map(|(node, _)| Some(graph[node].as_part()?.scope)).collect()
}

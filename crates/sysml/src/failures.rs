//! The failures of a model, one for each instance of their owner, or the ones to assume.

use depm_lang::{Dialect, Expr, ExprKind};
use depm_num::Duration;
use depm_source::{Diagnostic, Diagnostics, Excerpt, Result};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::NodeIndex;
use rustc_hash::FxHashMap;

use crate::block::can_be_block;
use crate::hierarchy::{Scope, by_name};
use crate::instances::Instances;
use crate::limits::FAILURE_BYTES;
use crate::model::Model;
use crate::names::UniqueNames;
use crate::stereotypes::Meaning;
use crate::values::{Quantity, Tags};
use crate::xmi::{Id, tidy};
use crate::{Failure, Origin, System};

pub(crate) fn defined(
    model: &Model<'_>,
    instances: &Instances,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Failure>> {
    let xmi = &model.xmi;
    // One that a package owns belongs to the block that it constrains, else to the root.
    let mut adopted: FxHashMap<Option<Id>, Vec<Id>> = FxHashMap::default();
    for id in xmi.all("Constraint") {
        if !model.stereotypes.has(id, Meaning::Failure) {
            diagnostics.extend(unapplied(model, id));
            continue;
        }
        let is_block = |&owner: &Id| can_be_block(model, owner);
        if !xmi.parent(id).is_some_and(|owner| is_block(&owner)) {
            let owner =
                xmi.targets(id, "context").chain(xmi.targets(id, "constrainedElement")).find(is_block);
            adopted.entry(owner).or_default().push(id);
        }
    }
    let mut parsed: FxHashMap<Id, Option<Failure>> = FxHashMap::default();
    let (mut failures, mut bytes) = (Vec::new(), 0);
    for (scope, layout) in instances.scopes().filter_map(|scope| Some((scope, instances.layout(scope)?))) {
        let owners =
            layout.block.lineage.iter().copied().map(Some).chain((scope == Scope::ROOT).then_some(None));
        for &id in layout.block.failures.iter().chain(owners.filter_map(|it| adopted.get(&it)).flatten()) {
            let Some(failure) = parsed.entry(id).or_insert_with(|| read(model, id, diagnostics)) else {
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
    let details = |it: &Failure| (it.text.clone(), it.max_probability.clone(), it.mission_time.clone());
    failures.sort_by(|a, b| by_name(&a.name, &b.name).then_with(|| details(a).cmp(&details(b))));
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

fn read(model: &Model<'_>, id: Id, diagnostics: &mut Diagnostics) -> Option<Failure> {
    let (name, span) = (model.xmi.name(id).unwrap_or_else(|| "Failure".to_owned()), model.xmi.span(id));
    let mut tags = Tags { model, diagnostics };
    let (on, origin) = ((id, Meaning::Failure), || Origin::Part);
    let max_probability = tags.read(on, "maxProbability", &origin, &|text| Quantity::Probability.parse(text));
    let mission_time = tags.read(on, "missionTime", &origin, &|text| {
        let time = text.text().parse::<Duration>();
        Ok(time.map_err(|cause| Diagnostic::error(cause.to_string()).at(&text.whole_span()))?)
    });
    let text = specification(model, id).ok_or_else(|| {
        Diagnostic::error(format!("the failure `{name}` has no expression"))
            .at(&span)
            .with_hint("give the constraint an opaque expression such as `motor1 = error & motor2 = error`")
            .into()
    });
    let text = diagnostics.keep(text)?;
    Some(Failure {
        expression: diagnostics.keep(Expr::parse(&text, Dialect::Failure))?,
        text: tidy(text.text()),
        max_probability: max_probability.map(|given| given.value.clone()),
        mission_time: mission_time.map(|given| given.value.clone()),
        name,
        scope: Scope::ROOT,
        is_default: false,
        span,
    })
}

fn unapplied(model: &Model<'_>, constraint: Id) -> Option<Diagnostic> {
    our_language(model, constraint)?;
    let name = model.xmi.name(constraint).unwrap_or_default();
    let warning =
        Diagnostic::warning(format!("the constraint `{name}` is in the language UDP, but is no `Failure`"));
    Some(
        warning
            .at(&model.xmi.span(constraint))
            .with_hint("apply that stereotype to it")
            .of_kind("constraint not read"),
    )
}

/// The values of one property of a constraint's specification.
fn specified(model: &Model<'_>, constraint: Id, name: &str) -> Vec<Excerpt> {
    let Some(id) = model.xmi.children_named(constraint, "specification").next() else { return Vec::new() };
    let specification = model.xmi.element(id);
    let inline = specification.attribute(name).map(|attribute| attribute.excerpt());
    inline
        .into_iter()
        .chain(specification.children().filter(|it| it.name() == name).map(|it| it.text()))
        .collect()
}

fn our_language(model: &Model<'_>, constraint: Id) -> Option<usize> {
    specified(model, constraint, "language")
        .iter()
        .position(|it| it.text().trim().eq_ignore_ascii_case("UDP"))
}

/// An opaque expression has a body for each language: the one for UDP counts, else the first.
fn specification(model: &Model<'_>, constraint: Id) -> Option<Excerpt> {
    let bodies =
        specified(model, constraint, "body").into_iter().skip(our_language(model, constraint).unwrap_or(0));
    bodies.chain(specified(model, constraint, "value")).find(|body| !body.text().trim().is_empty())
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
            max_probability: None,
            mission_time: None,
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

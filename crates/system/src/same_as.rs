//! Parts that stand for one physical item: by a table's `same_as`, or because the model only refers to it.

use std::sync::Arc;

use depm_source::{Diagnostic, Diagnostics, Result, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::attributes::{self, SAME_AS};
use crate::definitions::BlockId;
use crate::given::Given;
use crate::hierarchy::{Fate, Hierarchy, Kind, Scope};
use crate::instances::Instances;
use crate::names::{folded, listed};
use crate::schema::Owner;
use crate::targets::Targets;

/// Under `same_as`, it keeps a reference a part of its own.
const ITSELF: &str = "itself";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Type<'a> {
    Block(BlockId),
    Absent(&'a str),
}

struct StandIn {
    scope: Scope,
    item: Scope,
    span: Span,
}

/// Gives each stand-in, and all within it, the fate of being the same as something that is kept.
pub(crate) fn merge(instances: &mut Instances<'_>, diagnostics: &mut Diagnostics) -> Result<()> {
    let mut stand_ins = stated(&instances.hierarchy, diagnostics)?;
    stand_ins.extend(references(instances, diagnostics));
    // An inner part's own word goes before what follows from its assembly's.
    stand_ins.sort_by_key(|stand_in| stand_in.scope);
    let hierarchy = &mut instances.hierarchy;
    let mut spans = FxHashMap::default();
    for StandIn { scope, item, span } in &stand_ins {
        for (inner, counterpart) in counterparts(hierarchy, *scope, *item) {
            hierarchy[inner].fate = counterpart.map_or(Fate::LeftOut, Fate::SameAs);
            spans.insert(inner, span);
        }
    }
    let mut scopes: Vec<Scope> = spans.keys().copied().collect();
    scopes.sort_unstable();
    for scope in scopes {
        follow(hierarchy, scope).map_err(|cycle| {
            let paths = listed(cycle.into_iter().map(|it| hierarchy.path(it)));
            let error =
                Diagnostic::error(format!("`same_as` goes round in a cycle: {paths}")).at(spans[&scope]);
            error.with_hint("leave `same_as` blank for the one that is the physical item")
        })?;
        lend_values(hierarchy, scope);
    }
    Ok(())
}

fn stated(hierarchy: &Hierarchy, diagnostics: &mut Diagnostics) -> Result<Vec<StandIn>> {
    let mut rows: indexmap::IndexMap<*const Given, (&Given, Vec<Scope>)> = indexmap::IndexMap::new();
    for scope in hierarchy.scopes().filter(|&it| hierarchy[it].fate == Fate::Kept) {
        if let Some(given) = hierarchy[scope].values.given(&SAME_AS) {
            rows.entry(Arc::as_ptr(given)).or_insert((given, Vec::new())).1.push(scope);
        }
    }
    let mut stand_ins = Vec::new();
    let mut targets = None;
    for (Given { value, span, .. }, scopes) in rows.into_values() {
        let targets = targets.get_or_insert_with(|| Targets::new(hierarchy));
        let item = match item_named(&value.to_string(), span, hierarchy, targets) {
            Err(errors) if errors.reached_limit() => return Err(errors),
            found => diagnostics.keep(found).flatten(),
        };
        let Some(item) = item else { continue };
        // A row for a block or a pattern may take in the item itself.
        for &scope in scopes.iter().filter(|&&scope| scope != item || scopes.len() == 1) {
            if scope != item && (hierarchy.is_within(scope, item) || hierarchy.is_within(item, scope)) {
                let [path, other] = [scope, item].map(|it| hierarchy.path(it));
                let error = Diagnostic::error(format!(
                    "`{path}` cannot be the same as `{other}`: one lies within the other"
                ));
                diagnostics
                    .push(error.at(span).with_hint("name another part").of_kind("same as its assembly"));
            } else {
                stand_ins.push(StandIn { scope, item, span: span.clone() });
            }
        }
    }
    Ok(stand_ins)
}

fn item_named(
    text: &str,
    span: &Span,
    hierarchy: &Hierarchy,
    targets: &mut Targets<'_>,
) -> Result<Option<Scope>> {
    let error = |cause: &str| {
        Diagnostic::error(format!("`{text}` under `same_as` {cause}")).at(span).of_kind("unclear same_as")
    };
    let found = targets.find(text, span)?;
    let scopes = found.first().into_iter().flat_map(|found| found.scopes.iter().copied());
    let parts: Vec<Scope> = scopes.filter(|&it| hierarchy[it].kind != Kind::Port).collect();
    match parts[..] {
        [] if folded(text) == ITSELF => Ok(None),
        [] => Err(targets
            .suggest(error("matches no part"), text)
            .with_hint("`depm inspect` lists the parts")
            .into()),
        [item] if hierarchy[item].fate == Fate::LeftOut => {
            Err(error("is left out").with_hint("leave this part out too, or keep that one").into())
        }
        [item] => Ok(Some(item)),
        _ => {
            let paths = listed(parts.iter().map(|&it| hierarchy.path(it)));
            Err(error(&format!("could be any of {paths}")).with_hint("give the path of one part").into())
        }
    }
}

/// A reference is taken for the system's only part of its block. Where that is unclear, it stays a part of its own.
fn references(instances: &Instances<'_>, diagnostics: &mut Diagnostics) -> Vec<StandIn> {
    let hierarchy = &instances.hierarchy;
    let is_open = |scope: &Scope| {
        let entry = &hierarchy[*scope];
        entry.fate == Fate::Kept && !entry.values.has(&SAME_AS)
    };
    let typed = || {
        let parts = hierarchy
            .within(Scope::ROOT)
            .filter(is_open)
            .filter_map(|scope| Some((scope, instances.part(scope)?)));
        parts.filter_map(|(scope, part)| {
            Some((
                scope,
                part,
                part.block.map(Type::Block).or(part.absent_block.as_deref().map(Type::Absent))?,
            ))
        })
    };
    let is_borrowed = |scope: Scope| {
        hierarchy
            .upwards(scope)
            .any(|it| !is_open(&it) || instances.part(it).is_some_and(|part| part.is_reference))
    };
    let mut referring: indexmap::IndexMap<Type<'_>, Vec<Scope>> = indexmap::IndexMap::new();
    for (scope, _, block) in
        typed().filter(|(scope, part, _)| part.is_reference && !is_borrowed(hierarchy[*scope].parent))
    {
        referring.entry(block).or_default().push(scope);
    }
    if referring.is_empty() {
        return Vec::new();
    }
    let mut owned: FxHashMap<Type<'_>, Vec<Scope>> = FxHashMap::default();
    for (scope, _, block) in typed().filter(|(scope, ..)| !is_borrowed(*scope)) {
        let generals = instances.layout(scope).into_iter().flat_map(|layout| &layout.block.generals);
        for kind in
            generals.copied().map(Type::Block).chain([block]).filter(|kind| referring.contains_key(kind))
        {
            owned.entry(kind).or_default().push(scope);
        }
    }
    let mut stand_ins = Vec::new();
    for (block, scopes) in referring {
        let items = owned.get(&block).map_or(&[][..], Vec::as_slice);
        let mut per_owner: FxHashMap<Scope, usize> = FxHashMap::default();
        scopes.iter().chain(items).for_each(|&it| *per_owner.entry(hierarchy[it].parent).or_default() += 1);
        // Two properties of one block are two things, whatever their aggregation.
        let is_clear = |&scope: &Scope| {
            matches!(items, &[item] if !hierarchy.is_within(scope, item))
                && per_owner[&hierarchy[scope].parent] == 1
        };
        let (clear, unclear): (Vec<Scope>, Vec<Scope>) = scopes.iter().copied().partition(is_clear);
        let paths = |scopes: &[Scope]| listed(scopes.iter().map(|&it| hierarchy.path(it)));
        if let Some(&first) = clear.first() {
            let message = format!(
                "a reference is taken for the same physical part as {}: {}",
                paths(items),
                paths(&clear)
            );
            let warning = Diagnostic::warning(message).at(&instances.span(first));
            let fix =
                format!("if it is a part of its own, write `{ITSELF}` under `same_as` in the parts table");
            diagnostics.push(warning.with_hint(fix).of_kind("reference to a part").urgent());
        }
        if let Some(&first) = unclear.first().filter(|_| per_owner.len() > 1) {
            let message =
                format!("references count as separate parts that fail independently: {}", paths(&unclear));
            let warning = Diagnostic::warning(message).at(&instances.span(first));
            let fix = format!(
                "under `same_as` in the parts table, name the physical part that each is, or write `{ITSELF}`"
            );
            diagnostics.push(warning.with_hint(fix).of_kind("reference as a part"));
        }
        stand_ins.extend(clear.into_iter().map(|scope| StandIn {
            scope,
            item: items[0],
            span: instances.span(scope),
        }));
    }
    stand_ins
}

/// For `scope` and all within it: what has the same name within `item`, else what its owner is. None if that is left out.
fn counterparts(hierarchy: &Hierarchy, scope: Scope, item: Scope) -> Vec<(Scope, Option<Scope>)> {
    let mut pairs = vec![(scope, Some(item))];
    let mut next = 0;
    while let Some(&(owner, counterpart)) = pairs.get(next) {
        for child in
            hierarchy[owner].children.clone().map(Scope).filter(|&it| hierarchy[it].fate != Fate::LeftOut)
        {
            let is_alike =
                |it: &Scope| (hierarchy[*it].kind == Kind::Port) == (hierarchy[child].kind == Kind::Port);
            let namesake = |owner: Scope| {
                hierarchy.child(owner, &hierarchy[child].name).filter(is_alike).unwrap_or(owner)
            };
            pairs.push((child, counterpart.map(namesake).filter(|&it| hierarchy[it].fate != Fate::LeftOut)));
        }
        next += 1;
    }
    pairs
}

/// Points `start`, and each stand-in on its way, at the item that is kept. The error has the cycle.
fn follow(hierarchy: &mut Hierarchy, start: Scope) -> std::result::Result<(), Vec<Scope>> {
    let (mut chain, mut seen, mut last) = (Vec::new(), FxHashSet::default(), start);
    while let Fate::SameAs(next) = hierarchy[last].fate {
        if !seen.insert(last) {
            return Err(chain.into_iter().skip_while(|&it| it != last).collect());
        }
        chain.push(last);
        last = next;
    }
    let fate = if hierarchy[last].fate == Fate::Kept { Fate::SameAs(last) } else { Fate::LeftOut };
    chain.into_iter().for_each(|scope| hierarchy[scope].fate = fate);
    Ok(())
}

/// The item takes those of a stand-in's values that it lacks.
fn lend_values(hierarchy: &mut Hierarchy, scope: Scope) {
    if let Fate::SameAs(item) = hierarchy[scope].fate
        && hierarchy[scope].kind == hierarchy[item].kind
    {
        let values = hierarchy[scope].values.clone();
        for given in attributes::on(Owner::Part).filter_map(|attribute| values.given(attribute)) {
            hierarchy[item].values.fill(given);
        }
    }
}

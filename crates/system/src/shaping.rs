//! What a table does to the hierarchy: it leaves parts out, makes an assembly one part, or two parts one.

use std::sync::Arc;

use depm_source::{Diagnostic, Diagnostics, Result};
use rustc_hash::FxHashSet;

use crate::attributes::{self, COMMON_CAUSE_GROUP, FAILURE_RATE, IGNORE, REQUIRED};
use crate::given::{Given, Origin};
use crate::hierarchy::{Fate, Hierarchy, Kind, Scope};
use crate::instances::Instances;
use crate::names::listed;
use crate::same_as;
use crate::schema::Owner;

pub(crate) fn shape(instances: &mut Instances<'_>, diagnostics: &mut Diagnostics) -> Result<()> {
    leave_out(&mut instances.hierarchy, diagnostics)?;
    same_as::merge(instances, diagnostics)?;
    close_boxes(&mut instances.hierarchy, diagnostics);
    warn_of_unused(&instances.hierarchy, diagnostics);
    Ok(())
}

fn leave_out(hierarchy: &mut Hierarchy, diagnostics: &mut Diagnostics) -> Result<()> {
    let mut named = Vec::new();
    for scope in hierarchy.within(Scope::ROOT).collect::<Vec<_>>() {
        let entry = &hierarchy[scope];
        if hierarchy[entry.parent].fate == Fate::LeftOut {
            hierarchy[scope].fate = Fate::LeftOut;
        } else if let Some((_, span)) = entry.values.with_span(&IGNORE).filter(|(word, _)| *word == "yes") {
            named.push((scope, span.clone()));
            hierarchy[scope].fate = Fate::LeftOut;
        }
    }
    let Some((_, span)) = named.first() else { return Ok(()) };
    // An empty assembly could never fail, and would stand in for any other.
    for scope in hierarchy.scopes().rev() {
        if hierarchy[scope].kind == Kind::Composite
            && hierarchy.parts_of(scope).all(|part| hierarchy[part].fate == Fate::LeftOut)
        {
            hierarchy[scope].fate = Fate::LeftOut;
            hierarchy[scope].children.clone().for_each(|child| hierarchy[Scope(child)].fate = Fate::LeftOut);
        }
    }
    if hierarchy[Scope::ROOT].fate == Fate::LeftOut {
        let error = Diagnostic::error(format!("every part of `{}` is left out", hierarchy[Scope::ROOT].name));
        return Err(error.at(span).with_hint("write `no` under `ignore` for those that count").into());
    }
    let paths = listed(named.iter().map(|(scope, _)| hierarchy.path(*scope)));
    let note = Diagnostic::note(format!("left out, with every flow through them: {paths}"));
    diagnostics.push(
        note.with_hint("a part that never fails but passes errors on takes the rate 0")
            .of_kind("part left out"),
    );
    Ok(())
}

/// An assembly with a rate becomes an atomic part. It keeps its own ports, and what stands for an item outside it.
fn close_boxes(hierarchy: &mut Hierarchy, diagnostics: &mut Diagnostics) {
    let mut reported = FxHashSet::default();
    let mut boxes = Vec::new();
    for scope in hierarchy.within(Scope::ROOT).collect::<Vec<_>>() {
        let entry = &hierarchy[scope];
        if entry.kind != Kind::Composite || entry.fate != Fate::Kept {
            continue;
        }
        if entry.values.has(&FAILURE_RATE) {
            let inner = hierarchy.within(scope).filter(|&it| hierarchy[it].fate == Fate::Kept);
            let is_own_port =
                |it: &Scope| hierarchy[*it].kind == Kind::Port && hierarchy[*it].parent == scope;
            for inner in inner.filter(|it| !is_own_port(it)).collect::<Vec<_>>() {
                hierarchy[inner].fate = Fate::InBox(scope);
            }
            hierarchy[scope].kind = Kind::Atomic;
            boxes.push(scope);
        } else if let Some(given) = attributes::on(Owner::Part).find_map(|it| entry.values.given(it))
            && reported.insert(Arc::as_ptr(given))
        {
            let path = hierarchy.path(scope);
            let message =
                format!("`{path}` is an assembly with no rate, so it takes no {}", given.attribute.column);
            let fix = format!("to give the value to each part within, write `{path}.*`");
            diagnostics
                .push(Diagnostic::error(message).at(&given.span).with_hint(fix).of_kind("misplaced value"));
        }
    }
    if !boxes.is_empty() {
        for scope in hierarchy.scopes() {
            if let Fate::SameAs(item) = hierarchy[scope].fate
                && let Fate::InBox(whole) = hierarchy[item].fate
            {
                hierarchy[scope].fate = Fate::SameAs(whole);
            }
        }
        let paths = listed(boxes.iter().map(|&scope| hierarchy.path(scope)));
        let message = format!(
            "an assembly with a datasheet rate counts as one part, and nothing within it counts: {paths}"
        );
        diagnostics.push(Diagnostic::note(message).of_kind("assembly as one part"));
    }
}

/// Warns of a value that is only on what a box or another part has taken the place of.
fn warn_of_unused(hierarchy: &Hierarchy, diagnostics: &mut Diagnostics) {
    let replaced = |scope: Scope| match hierarchy[scope].fate {
        Fate::InBox(by) | Fate::SameAs(by) => Some((scope, by)),
        Fate::Kept | Fate::LeftOut => None,
    };
    let replaced: Vec<(Scope, Scope)> = hierarchy.within(Scope::ROOT).filter_map(replaced).collect();
    if replaced.is_empty() {
        return;
    }
    let kept = hierarchy.0.iter().filter(|entry| entry.fate == Fate::Kept);
    let mut seen: FxHashSet<*const Given> =
        kept.flat_map(|entry| entry.values.iter().map(Arc::as_ptr)).collect();
    for (scope, by) in replaced {
        let entry = &hierarchy[scope];
        let is_boxed = entry.fate == Fate::InBox(by);
        let is_lost = |given: &&Arc<Given>| match given.attribute {
            // A box is meant to replace the rates that the model has for its inside.
            it if *it == *FAILURE_RATE && is_boxed => matches!(given.origin, Origin::Table { .. }),
            it if is_boxed => *it == *REQUIRED || *it == *COMMON_CAUSE_GROUP,
            // A stand-in may be a member of a group.
            it if *it == *REQUIRED
                && entry.kind != Kind::Port
                && hierarchy[entry.parent].fate == Fate::Kept =>
            {
                false
            }
            it => {
                attributes::ALL.contains(&it)
                    && hierarchy[by].values.given(it).is_none_or(|own| own.value != given.value)
            }
        };
        for given in entry.values.iter().filter(is_lost).filter(|given| seen.insert(Arc::as_ptr(given))) {
            let [path, other] = [scope, by].map(|it| hierarchy.path(it));
            let (cause, fix) = if is_boxed {
                (
                    format!("`{other}` has a rate as a whole"),
                    "give a rate to the assembly or to its parts, not to both",
                )
            } else {
                (format!("it is the same as `{other}`"), "give the value to that one")
            };
            let message = format!("the {} of `{path}` is not used, because {cause}", given.attribute.column);
            diagnostics.push(
                Diagnostic::warning(message)
                    .at(&given.span)
                    .with_hint(fix)
                    .of_kind("value not used")
                    .urgent(),
            );
        }
    }
}

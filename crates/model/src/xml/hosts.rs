//! Joining each `<model host="...">` to its compound element.

use depm_source::{Diagnostic, Diagnostics, Span};
use rustc_hash::FxHashMap;

use super::level::Draft;
use crate::suggestion::with_suggestion;
use crate::{Depm, ElementId, Level, LevelId};

/// The solvers recurse once for each level of nesting.
const MAX_NESTING: usize = 100;

type Host = (usize, ElementId);

pub(super) fn join(mut drafts: Vec<Draft<'_>>, root: &Span, problems: &mut Diagnostics) -> Depm {
    let Some(top) = drafts.iter().position(|draft| draft.host.is_none()) else {
        let error = Diagnostic::error("the file has no top-level model").at(root);
        problems.push(error.with_hint("add a <model initial_element=\"...\"> that has no `host`"));
        return Depm { levels: vec![Level::default()] };
    };
    drafts[..=top].rotate_right(1);
    let hosts = find_hosts(&drafts, problems);
    let parent = |level: &usize| hosts[*level].map(|(parent, _)| parent);
    let ancestors = |level: usize| std::iter::successors(parent(&level), parent).take(MAX_NESTING + 1);
    for (level, host) in hosts.iter().enumerate() {
        let Some((parent, element)) = *host else { continue };
        let name = drafts[parent].level.element(element).name.clone();
        let depth = ancestors(level).count();
        if ancestors(level).any(|ancestor| ancestor == level) {
            problems.push(cyclic(&name).at(&drafts[level].level.span));
        } else if depth <= MAX_NESTING {
            drafts[parent].level.elements[element.index()].sub_model = Some(LevelId::new(level));
        } else {
            let limit = Diagnostic::limit(format!("sub-models are nested more than {MAX_NESTING} deep"));
            problems.push(limit.at(root).with_hint("move the elements of some sub-models up a level"));
        }
    }
    let mut joined: Vec<Host> = hosts.iter().flatten().copied().collect();
    joined.sort_unstable();
    for (level, draft) in drafts.iter().enumerate() {
        for &id in draft.compound.iter().filter(|&&id| joined.binary_search(&(level, id)).is_err()) {
            let name = &*draft.level.element(id).name;
            let mut enclosing =
                std::iter::once(level).chain(ancestors(level)).filter_map(|it| drafts[it].host);
            let error = if enclosing.any(|host| host.value() == name) { cyclic(name) } else { missing(name) };
            problems.push(error.at(&draft.level.element(id).span));
        }
    }
    Depm { levels: drafts.into_iter().map(Draft::into_level).collect() }
}

/// Names are local, so several compound elements may share one. A sub-model then belongs to the
/// nearest before it that has none yet, which is right for a file written depth first.
fn find_hosts(drafts: &[Draft<'_>], problems: &mut Diagnostics) -> Vec<Option<Host>> {
    let mut waiting: FxHashMap<&str, Vec<Host>> = FxHashMap::default();
    for (level, draft) in drafts.iter().enumerate() {
        for &id in &draft.compound {
            waiting.entry(&draft.level.element(id).name).or_default().push((level, id));
        }
    }
    let host_of = |(level, draft): (usize, &Draft<'_>)| {
        let Some(host) = draft.host else {
            let second = Diagnostic::error("a second top-level model").at(&draft.level.span);
            problems
                .extend((level > 0).then(|| second.with_hint("name its compound element with host=\"...\"")));
            return None;
        };
        let name = host.value();
        let error = |fault: &str| Diagnostic::error(format!("`{name}` {fault}")).at(&host.span());
        let elements = || drafts.iter().flat_map(|draft| &draft.level.elements).map(|element| &*element.name);
        let error = match waiting.get_mut(name) {
            Some(hosts) if hosts.is_empty() => {
                error("has a sub-model already").with_hint("keep one of the two")
            }
            Some(hosts) => return Some(hosts.remove(hosts.partition_point(|it| it.0 < level).max(1) - 1)),
            None if elements().any(|element| element == name) => {
                error("is not a compound element").with_hint("give that element compound=\"True\"")
            }
            None => with_suggestion(error("is no element of any model"), name, elements(), problems),
        };
        problems.push(error);
        None
    };
    drafts.iter().enumerate().map(host_of).collect()
}

fn cyclic(name: &str) -> Diagnostic {
    Diagnostic::error(format!("the sub-model of `{name}` contains `{name}` itself"))
        .with_hint("sub-models cannot be cyclic; write the recursion as a loop of control flow")
}

fn missing(name: &str) -> Diagnostic {
    Diagnostic::error(format!("the compound element `{name}` has no sub-model")).with_hint(format!(
        "add a <model host=\"{name}\" initial_element=\"...\">, or drop compound=\"True\""
    ))
}

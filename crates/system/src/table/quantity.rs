//! How many of the model's parts a row is for.

use depm_source::Diagnostic;
use rustc_hash::FxHashMap;

use super::entry::Entry;
use super::keys;
use super::matching::Matched;
use crate::hierarchy::{Hierarchy, Scope};
use crate::targets::Targets;

/// A list of single parts says among how many a total is divided. A table alone has no model.
pub(super) fn divide_among_listed(entry: &mut Entry<'_>, model: Option<&Targets<'_>>) {
    let Some((fit, cell)) = entry.rate().filter(|_| entry.is_undivided) else { return };
    let key = &entry.key().text;
    let names = match model {
        Some(model) => {
            let is_one = |name: &String| model.named(name).is_some_and(|it| it.scopes.len() == 1);
            keys::listed(key, &|name| model.knows(name))
                .filter(|it| !model.knows(key) && it.iter().all(is_one))
        }
        None => keys::designators(key).filter(|it| it.is_evident || it.is_list).map(|it| it.names),
    };
    if let Some(names) = names.filter(|names| !names.is_empty()) {
        entry.set_rate(Some((fit.clone() / names.len(), cell)));
        entry.is_undivided = false;
    }
}

/// Whether at some level each assembly that has any of the `parts` has `count` of them.
fn is_in_each(count: usize, mut parts: Vec<Scope>, hierarchy: &Hierarchy) -> bool {
    while parts.iter().any(|&scope| scope != Scope::ROOT) {
        let mut counts: FxHashMap<Scope, usize> = FxHashMap::default();
        for scope in &mut parts {
            *scope = hierarchy[*scope].parent;
            *counts.entry(*scope).or_default() += 1;
        }
        if parts.iter().all(|scope| counts[scope] == count) {
            return true;
        }
    }
    false
}

/// A quantity may count the parts of the whole system, or those of one assembly.
pub(super) fn difference(row: &Matched<'_>, hierarchy: &Hierarchy) -> Option<Diagnostic> {
    let (key, (count, cell)) = (row.entry.key(), row.entry.quantity?);
    // The further modes of a part share its quantity.
    if key.text == "*" || cell.is_merged || row.entry.line.row.cell(cell.column).is_none() {
        return None;
    }
    let parts = row.parts(hierarchy);
    let found = parts.len();
    if found == 0
        || found == count
        || (count > 0 && found.is_multiple_of(count) && is_in_each(count, parts, hierarchy))
    {
        return None;
    }
    let warning =
        cell.warning(format!("the table counts {count} of `{}`, and the model has {found}", key.text));
    let fix = if count == 0 { "`ignore` leaves a part out" } else { "correct whichever is wrong" };
    Some(warning.with_hint(format!("the model's number holds; {fix}")).of_kind("quantity that differs"))
}

//! Checking a row's quantity against the model.

use depm_source::Diagnostic;
use rustc_hash::FxHashMap;

use super::matching::Matched;
use crate::hierarchy::{Hierarchy, Scope};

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

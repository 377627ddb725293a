//! Deciding which row holds for each value of each part and port.

use std::cmp::Reverse;
use std::sync::Arc;

use depm_source::{Diagnostic, Diagnostics, Result};
use rustc_hash::FxHashSet;

use super::rows::{Entry, Filled, check_progress};
use super::sheet::Cell;
use crate::attributes;
use crate::given::Given;
use crate::hierarchy::{Hierarchy, Kind, Scope};
use crate::limits::PATTERN_TRIALS;
use crate::names::folded;
use crate::schema::{Owner, Spec};
use crate::targets::{Match, Naming, Targets, fits};
use crate::value::{Value, ValueKind};

/// A suggestion compares with every name, so only the first few rows that match nothing get one.
const SUGGESTED: usize = 10;

/// One value of one row, with the parts or ports that it is for.
struct Claim<'a> {
    entry: &'a Entry<'a>,
    value: &'a Value,
    cell: &'a Cell,
    naming: Naming,
    scopes: Vec<Scope>,
}

pub(super) fn apply(
    entries: &[Entry<'_>],
    hierarchy: &mut Hierarchy,
    diagnostics: &mut Diagnostics,
) -> Result<()> {
    let matched = match_rows(entries, hierarchy, diagnostics)?;
    for attribute in attributes::in_parts_table() {
        let takes_it = |&scope: &Scope| match hierarchy[scope].kind {
            Kind::Atomic => attribute.is_on(Owner::Part),
            Kind::Port => attribute.is_on(Owner::Port),
            Kind::Composite => false,
        };
        let mut claims = Vec::new();
        for (entry, found) in &matched {
            let Some(Filled { value, cell, .. }) = entry.values.iter().find(|it| it.attribute == attribute)
            else {
                continue;
            };
            let scopes: Vec<Scope> = found.scopes.iter().copied().filter(takes_it).collect();
            if scopes.is_empty() {
                diagnostics.push(misplaced(entry.key, cell, attribute, hierarchy[found.scopes[0]].kind));
            }
            claims.push(Claim { entry, value, cell, naming: found.naming, scopes });
        }
        for (claim, scopes) in decide(claims, attribute, hierarchy, diagnostics) {
            assign(&claim, attribute, &scopes, hierarchy);
        }
    }
    Ok(())
}

fn match_rows<'a>(
    entries: &'a [Entry<'a>],
    hierarchy: &Hierarchy,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<(&'a Entry<'a>, Match)>> {
    let mut targets = Targets::new(hierarchy);
    let (mut matched, mut shadowed) = (Vec::new(), Vec::new());
    let (mut unmatched, mut reached) = (0, 0);
    for (index, entry) in entries.iter().enumerate() {
        check_progress(index, diagnostics)?;
        let key = entry.key;
        let found = match targets.find(&key.text, &key.span) {
            Err(errors) if errors.reached_limit() => return Err(errors),
            Err(errors) => {
                let placed =
                    |error: Diagnostic| Diagnostic { message: key.error(&error.message).message, ..error };
                diagnostics.extend(errors.into_iter().map(placed));
                None
            }
            Ok(found) => Some(found),
        };
        let Some(mut found) = found.map(Vec::into_iter) else { continue };
        if let Some(strongest) = found.next() {
            reached += strongest.scopes.len();
            PATTERN_TRIALS.check(reached, || key.span.clone())?;
            shadowed.extend(found.map(|block| (key, block)));
            matched.push((entry, strongest));
            continue;
        }
        let is_total = ["total", "sum", "subtotal", "grand total", "summe", "gesamt"]
            .contains(&folded(&key.text).trim_end_matches(':'));
        let cause =
            format!("`{}` matches no part, port or block in `{}`", key.text, hierarchy[Scope::ROOT].name);
        let report = if is_total || entry.values.is_empty() {
            key.warning(format!("{cause}; the row is not read"))
        } else {
            key.error(cause)
                .with_hint("`depm inspect` lists the parts; a row that starts with `# ` is not read")
        };
        unmatched += 1;
        let report =
            if unmatched <= SUGGESTED && !is_total { targets.suggest(report, &key.text) } else { report };
        diagnostics.push(report.of_kind("row that matches nothing"));
    }
    let rows = matched.iter().filter(|(_, found)| found.naming > Naming::Block);
    let with_own_row: FxHashSet<Scope> = rows.flat_map(|(_, found)| found.scopes.iter().copied()).collect();
    for (key, block) in shadowed {
        if let Some(&other) = block.scopes.iter().find(|scope| !with_own_row.contains(scope)) {
            let cause = format!(
                "`{}` is read as a path, so the row is not for `{}`, whose block has that name",
                key.text,
                hierarchy.path(other)
            );
            diagnostics
                .push(key.warning(cause).with_hint("give that part a row too").of_kind("path or block"));
        }
    }
    Ok(matched)
}

fn misplaced(key: &Cell, cell: &Cell, attribute: &Spec, found: Kind) -> Diagnostic {
    let (is, fix) = match found {
        _ if !attribute.is_on(Owner::Part) => {
            ("no port", format!("name the port at which the channels arrive, as `{}.port`", key.text))
        }
        Kind::Composite => {
            ("an assembly", format!("to give the value to each part within, write `{}.*`", key.text))
        }
        Kind::Port | Kind::Atomic => {
            let columns: Vec<&str> = attributes::on(Owner::Port).map(|it| it.column).collect();
            ("a port", format!("a port takes only `{}`; name the part", columns.join("`, `")))
        }
    };
    let error = cell.error(format!("`{}` is {is}, so it takes no {}", key.text, attribute.column));
    error.with_hint(fix).of_kind("misplaced value")
}

/// Each claim with the scopes for which it holds.
fn decide<'a>(
    mut claims: Vec<Claim<'a>>,
    attribute: &Spec,
    hierarchy: &Hierarchy,
    diagnostics: &mut Diagnostics,
) -> Vec<(Claim<'a>, Vec<Scope>)> {
    let literal =
        |claim: &Claim<'_>| claim.entry.key.text.chars().filter(|c| !['*', '?'].contains(c)).count();
    claims.sort_by_cached_key(|claim| (Reverse(claim.naming), claim.scopes.len(), Reverse(literal(claim))));
    let mut holder = vec![usize::MAX; hierarchy.0.len()];
    let mut won = Vec::new();
    for (index, claim) in claims.iter().enumerate() {
        let (mut own, mut compared) = (Vec::new(), FxHashSet::default());
        for &scope in &claim.scopes {
            let held_by = holder[scope.0 as usize];
            let Some(first) = claims.get(held_by) else {
                holder[scope.0 as usize] = index;
                own.push(scope);
                continue;
            };
            if first.naming != claim.naming || !compared.insert(held_by) {
                continue;
            }
            if first.value == claim.value {
                let key = claim.entry.key;
                if attribute.kind == ValueKind::Rate && folded(&first.entry.key.text) == folded(&key.text) {
                    let cause = format!(
                        "`{}` has this rate in {} too; the two are not added",
                        key.text, first.entry.origin
                    );
                    let warning =
                        claim.cell.warning(cause).with_hint("give each part one row, with its whole rate");
                    diagnostics.push(warning.of_kind("repeated row"));
                }
            } else if !is_narrower(first, claim) {
                let (path, other) = (hierarchy.path(scope), &first.entry.origin);
                let cause = format!(
                    "`{}` for `{path}` conflicts with `{}` in {other}",
                    claim.cell.text, first.cell.text
                );
                let error = claim
                    .cell
                    .error(cause)
                    .with_hint("keep one of the rows; where patterns overlap, add a row with the path");
                diagnostics.push(error.of_kind("conflicting rows"));
            }
        }
        won.push(own);
    }
    claims.into_iter().zip(won).collect()
}

/// Whether the pattern `a` is an exception to the pattern `b`.
fn is_narrower(a: &Claim<'_>, b: &Claim<'_>) -> bool {
    let [a_text, b_text] = [a, b].map(|claim| folded(&claim.entry.key.text));
    a.naming == Naming::Pattern
        && a.scopes.iter().all(|scope| b.scopes.binary_search(scope).is_ok())
        && (a.scopes.len() < b.scopes.len() || (fits(&b_text, &a_text) && !fits(&a_text, &b_text)))
}

fn assign(claim: &Claim<'_>, attribute: &'static Spec, scopes: &[Scope], hierarchy: &mut Hierarchy) {
    let (origin, span) = (claim.entry.origin.clone(), claim.cell.span.clone());
    let given = Arc::new(Given { attribute, value: claim.value.clone(), origin, span });
    scopes.iter().for_each(|&scope| hierarchy[scope].values.set(Arc::clone(&given)));
}

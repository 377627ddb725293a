//! Deciding which row holds for each value of each part and port.

use std::cmp::Reverse;
use std::sync::Arc;

use depm_source::{Diagnostic, Diagnostics};
use rug::Rational;
use rustc_hash::FxHashSet;

use super::entry::{Entry, Filled, is_near};
use super::matching::Matched;
use super::role::given_attributes;
use super::sheet::Cell;
use super::words::NONE;
use crate::attributes::{self, FAILURE_RATE, GROUP, OUT_OF, REQUIRED};
use crate::given::Given;
use crate::hierarchy::{Hierarchy, Kind, Scope};
use crate::names::folded;
use crate::schema::{Owner, Spec};
use crate::targets::{Match, Naming, fits};
use crate::value::{Value, ValueKind};

/// One value of one row, with the parts or ports that it is for.
struct Claim<'a> {
    entry: &'a Entry<'a>,
    value: &'a Value,
    cell: &'a Cell,
    naming: Naming,
    scopes: Vec<Scope>,
}

pub(super) fn apply(
    rows: &[Matched<'_>],
    is_strict: bool,
    hierarchy: &mut Hierarchy,
    diagnostics: &mut Diagnostics,
) {
    let mut subtotals = Vec::new();
    for attribute in given_attributes() {
        let mut claims = Vec::new();
        for row in rows {
            let Some(Filled { value, cell, .. }) = row.entry.filled(attribute) else { continue };
            for found in &row.found {
                let scopes = takers(attribute, row.entry, found, is_strict, hierarchy, diagnostics);
                if scopes.is_empty() && *value != NONE {
                    diagnostics.push(misplaced(
                        row.entry.key(),
                        cell,
                        attribute,
                        hierarchy[found.scopes[0]].kind,
                    ));
                }
                claims.push(Claim { entry: row.entry, value, cell, naming: found.naming, scopes });
            }
            if *attribute == *FAILURE_RATE && row.entry.is_undivided && row.parts(hierarchy).len() > 1 {
                let cause =
                    format!("`{}` is a total, and `{}` names several parts", cell.text, row.entry.key().text);
                let error = cell.error(cause).with_hint("give the row's `quantity`, or the rate of one part");
                diagnostics.push(error.of_kind("total without a quantity"));
            }
        }
        let decided = decide(claims, attribute, hierarchy, diagnostics);
        if *attribute == *FAILURE_RATE {
            subtotals = find_subtotals(&decided, hierarchy, diagnostics);
        }
        for (claim, scopes) in &decided {
            assign(claim, attribute, scopes, hierarchy);
        }
        if *attribute == *REQUIRED {
            for (claim, scopes) in &decided {
                let all = claim.entry.filled(&OUT_OF).map_or(&NONE, |filled| &filled.value);
                assign(&Claim { value: all, scopes: Vec::new(), ..*claim }, &OUT_OF, scopes, hierarchy);
            }
        }
    }
    for scope in subtotals {
        hierarchy[scope].values.remove(&FAILURE_RATE);
    }
}

/// Of what a row names, those that get its value.
fn takers(
    attribute: &Spec,
    entry: &Entry<'_>,
    found: &Match,
    is_strict: bool,
    hierarchy: &Hierarchy,
    diagnostics: &mut Diagnostics,
) -> Vec<Scope> {
    let meant = |&scope: &Scope| match hierarchy[scope].twin.port {
        Some(port)
            if *attribute == *REQUIRED
                && found.naming != Naming::Pattern
                && entry.filled(&GROUP).is_none() =>
        {
            port
        }
        _ if attribute.is_on(Owner::Part) => hierarchy.body(scope),
        _ => scope,
    };
    let such = |test: &dyn Fn(Scope) -> bool| -> Vec<Scope> {
        let mut scopes: Vec<Scope> = found.scopes.iter().map(meant).filter(|&it| test(it)).collect();
        scopes.sort_unstable();
        scopes.dedup();
        scopes
    };
    let kind = |scope: Scope| hierarchy[scope].kind;
    if attribute.stereotypes.is_empty() {
        return such(&|it| kind(it) != Kind::Port);
    }
    if *attribute == *REQUIRED {
        let (ports, parts) = (such(&|it| kind(it) == Kind::Port), such(&|it| kind(it) != Kind::Port));
        if ports.is_empty() || (!parts.is_empty() && (!is_strict || entry.filled(&GROUP).is_some())) {
            return parts;
        }
        let key = entry.key();
        let warning =
            key.warning(format!("`{}` fits parts and ports, and its `required` is for the ports", key.text));
        let warning =
            warning.with_hint("to make a group of the parts, name a `group` too").of_kind("parts or ports");
        diagnostics.extend((!parts.is_empty()).then_some(warning));
        return ports;
    }
    let leaves = such(&|it| match kind(it) {
        Kind::Atomic => attribute.is_on(Owner::Part),
        Kind::Port => attribute.is_on(Owner::Port),
        Kind::Composite => false,
    });
    if !leaves.is_empty() || !attribute.is_on(Owner::Part) {
        return leaves;
    }
    // An assembly with a rate becomes one part, and takes what a part takes.
    such(&|it| {
        kind(it) == Kind::Composite
            && (*attribute == *FAILURE_RATE || hierarchy[it].values.has(&FAILURE_RATE))
    })
}

fn misplaced(key: &Cell, cell: &Cell, attribute: &Spec, found: Kind) -> Diagnostic {
    let (is, fix) = match found {
        Kind::Port => {
            let columns: Vec<&str> = attributes::on(Owner::Port).map(|it| it.column).collect();
            ("a port", format!("a port takes only `{}`; name the part", columns.join("`, `")))
        }
        _ if !attribute.is_on(Owner::Part) => {
            ("no port", format!("name the port at which the channels arrive, as `{}.port`", key.text))
        }
        _ => ("an assembly", format!("to give the value to each part within, write `{}.*`", key.text)),
    };
    let error = cell.error(format!("`{}` is {is}, so it takes no {}", key.text, attribute.column));
    error.with_hint(fix).of_kind("misplaced value")
}

/// The assemblies whose rate only adds up what other rows give to all the parts within.
fn find_subtotals(
    decided: &[(Claim<'_>, Vec<Scope>)],
    hierarchy: &Hierarchy,
    diagnostics: &mut Diagnostics,
) -> Vec<Scope> {
    if decided.iter().flat_map(|(_, scopes)| scopes).all(|&scope| hierarchy[scope].kind != Kind::Composite) {
        return Vec::new();
    }
    let mut holders = vec![None; hierarchy.0.len()];
    for (claim, scopes) in decided.iter().filter(|(claim, _)| claim.naming != Naming::Pattern) {
        scopes.iter().for_each(|scope| holders[scope.0 as usize] = Some(claim));
    }
    // The sum of the rates within each entry, unless a part has none.
    let mut sums = vec![Some(Rational::new()); hierarchy.0.len()];
    let (mut subtotals, mut reported) = (Vec::new(), FxHashSet::default());
    for scope in (1..hierarchy.0.len() as u32).rev().map(Scope).filter(|&it| hierarchy[it].kind != Kind::Port)
    {
        let within = sums[scope.0 as usize].take().filter(|_| hierarchy[scope].kind == Kind::Composite);
        let own = holders[scope.0 as usize]
            .and_then(|claim| claim.entry.rate().map(|rate| (claim.entry.key(), rate)));
        if let Some(((key, (rate, cell)), sum)) = own.zip(within.as_ref())
            && is_near(rate, sum, 200)
        {
            subtotals.push(scope);
            let note = cell.note(format!(
                "`{}` has the sum of the rates within it, so that is taken for a subtotal",
                key.text
            ));
            diagnostics.extend(reported.insert(std::ptr::from_ref(cell)).then(|| note.of_kind("total")));
        }
        let outer = &mut sums[hierarchy[scope].parent.0 as usize];
        *outer = outer.take().zip(own.map(|(_, (rate, _))| rate.clone()).or(within)).map(|(a, b)| a + b);
    }
    subtotals
}

/// Each claim with the scopes for which it holds.
fn decide<'a>(
    mut claims: Vec<Claim<'a>>,
    attribute: &Spec,
    hierarchy: &Hierarchy,
    diagnostics: &mut Diagnostics,
) -> Vec<(Claim<'a>, Vec<Scope>)> {
    let literal =
        |claim: &Claim<'_>| claim.entry.key().text.chars().filter(|c| !['*', '?'].contains(c)).count();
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
                let key = claim.entry.key();
                let is_repeated = folded(&first.entry.key().text) == folded(&key.text)
                    && !std::ptr::eq(first.entry, claim.entry);
                if attribute.kind == ValueKind::Rate && is_repeated {
                    let cause = format!(
                        "`{}` has this rate in {} too; the two are not added",
                        key.text, first.entry.origin
                    );
                    let warning =
                        claim.cell.warning(cause).with_hint("give each part one row with its whole rate, or name each row's mode under `failure_mode`");
                    diagnostics.push(warning.of_kind("repeated row"));
                }
            } else if !is_narrower(first, claim) {
                let (path, other) = (hierarchy.path(scope), &first.entry.origin);
                let cause = format!(
                    "`{}` for `{path}` conflicts with `{}` in {other}",
                    claim.cell.text, first.cell.text
                );
                let fix = match claim.naming {
                    Naming::Pattern => {
                        "keep one of the rows; where patterns overlap, add a row with the path"
                    }
                    _ if attribute.kind == ValueKind::Rate => {
                        "keep one of the rows; to have them added up, name each row's mode under `failure_mode`"
                    }
                    _ => "keep one of the rows",
                };
                let error = claim.cell.error(cause).with_hint(fix);
                diagnostics.push(error.of_kind("conflicting rows"));
            }
        }
        won.push(own);
    }
    claims.into_iter().zip(won).collect()
}

/// Whether the pattern `a` is an exception to the pattern `b`.
fn is_narrower(a: &Claim<'_>, b: &Claim<'_>) -> bool {
    let [a_text, b_text] = [a, b].map(|claim| folded(&claim.entry.key().text));
    a.naming == Naming::Pattern
        && a.scopes.iter().all(|scope| b.scopes.binary_search(scope).is_ok())
        && (a.scopes.len() < b.scopes.len() || (fits(&b_text, &a_text) && !fits(&a_text, &b_text)))
}

fn assign(claim: &Claim<'_>, attribute: &'static Spec, scopes: &[Scope], hierarchy: &mut Hierarchy) {
    if *claim.value == NONE {
        return scopes.iter().for_each(|&scope| drop(hierarchy[scope].values.remove(attribute)));
    }
    let (origin, span) = (claim.entry.origin.clone(), claim.cell.span.clone());
    let given = Arc::new(Given { attribute, value: claim.value.clone(), origin, span });
    scopes.iter().for_each(|&scope| hierarchy[scope].values.set(Arc::clone(&given)));
}

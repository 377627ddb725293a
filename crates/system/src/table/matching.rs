//! The parts and ports of the model that each row is for.

use depm_source::{Diagnostic, Diagnostics, Result};
use rustc_hash::FxHashSet;

use super::entry::Entry;
use super::keys;
use super::lines::check_progress;
use super::sheet::Cell;
use crate::hierarchy::{Hierarchy, Kind, Scope};
use crate::limits::PATTERN_TRIALS;
use crate::targets::{Match, Naming, Targets};

/// A suggestion compares with every name, so only the first few rows that match nothing get one.
const SUGGESTED: usize = 10;

pub(super) struct Matched<'a> {
    pub entry: &'a Entry<'a>,
    /// One for each name, if the row lists several. There is at least one.
    pub found: Vec<Match>,
}

impl Matched<'_> {
    /// Its parts and assemblies, each once.
    pub(super) fn parts(&self, hierarchy: &Hierarchy) -> Vec<Scope> {
        let scopes = self.found.iter().flat_map(|found| found.scopes.iter().copied());
        let mut parts: Vec<Scope> = scopes.filter(|&scope| hierarchy[scope].kind != Kind::Port).collect();
        parts.sort_unstable();
        parts.dedup();
        parts
    }
}

/// The ways in which a name in `key` names something. None after an error.
fn find(
    name: &str,
    key: &Cell,
    targets: &mut Targets<'_>,
    diagnostics: &mut Diagnostics,
) -> Result<Option<Vec<Match>>> {
    match targets.find(name, &key.span) {
        Ok(found) => Ok(Some(found)),
        Err(errors) if errors.reached_limit() => Err(errors),
        Err(errors) => {
            let placed =
                |error: Diagnostic| Diagnostic { message: key.error(&error.message).message, ..error };
            diagnostics.extend(errors.into_iter().map(placed));
            Ok(None)
        }
    }
}

/// Whether a row's first cell lists several parts or assemblies.
pub(super) fn lists_parts(text: &str, targets: &Targets<'_>) -> bool {
    let is_part = |name: &str| {
        targets.named(name).is_some_and(|it| targets.hierarchy()[it.scopes[0]].kind != Kind::Port)
    };
    !targets.knows(text) && keys::first_listed(text).any(is_part)
}

pub(super) fn match_rows<'a>(
    entries: &'a [Entry<'a>],
    targets: &mut Targets<'_>,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<Matched<'a>>> {
    let hierarchy = targets.hierarchy();
    let (mut matched, mut shadowed) = (Vec::<Matched<'a>>::new(), Vec::new());
    let (mut unmatched, mut reached) = (0, 0);
    for (index, entry) in entries.iter().enumerate() {
        check_progress(index, diagnostics)?;
        let key = entry.key();
        let is_further_mode =
            entry.line.mode.is_some() && index > 0 && entries[index - 1].key().text == key.text;
        if is_further_mode && entry.values.is_empty() {
            continue;
        }
        let Some(whole) = find(&key.text, key, targets, diagnostics)? else { continue };
        let (mut each, mut missing) = (Vec::new(), None);
        if !whole.is_empty() {
            each.push(whole);
        } else if let Some(names) = keys::listed(&key.text, &|name| targets.knows(name)) {
            reached += names.len();
            for name in names {
                match find(&name, key, targets, diagnostics)? {
                    Some(found) if found.is_empty() => drop(missing.get_or_insert(name)),
                    found => each.extend(found),
                }
            }
        }
        reached += each.iter().map(|ways| ways[0].scopes.len()).sum::<usize>();
        PATTERN_TRIALS.check(reached, || key.span.clone())?;
        if missing.is_none() && !each.is_empty() {
            shadowed.extend(each.iter().flat_map(|ways| &ways[1..]).map(|block| (key, block.clone())));
            matched.push(Matched {
                entry,
                found: each.into_iter().map(|mut ways| ways.swap_remove(0)).collect(),
            });
            continue;
        }
        let name = missing.as_ref().filter(|_| !each.is_empty()).unwrap_or(&key.text);
        let cause = format!("`{name}` matches no part, port or block in `{}`", hierarchy[Scope::ROOT].name);
        let report = if entry.values.is_empty() {
            key.warning(format!("{cause}; the row is not read"))
        } else {
            key.error(cause)
                .with_hint("`depm inspect` lists the parts; a row that starts with `# ` is not read")
        };
        unmatched += 1;
        let report = if unmatched <= SUGGESTED {
            targets.suggest(report, missing.as_ref().unwrap_or(name))
        } else {
            report
        };
        diagnostics.push(report.of_kind("row that matches nothing"));
    }
    let rows = matched.iter().flat_map(|row| &row.found).filter(|found| found.naming > Naming::Block);
    let with_own_row: FxHashSet<Scope> = rows.flat_map(|found| found.scopes.iter().copied()).collect();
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

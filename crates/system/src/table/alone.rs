//! A table that stands alone: each row is a part of a system with no flows.

use depm_source::{Diagnostic, Diagnostics, Result};
use rustc_hash::FxHashSet;

use super::apply;
use super::entry::Entry;
use super::keys::{self, Designators};
use super::lines::check_progress;
use super::matching::{self, Matched};
use super::outline::{NodeId, Outline};
use super::sheet::Cell;
use crate::attributes::{GROUP, OUT_OF};
use crate::definitions::Definitions;
use crate::hierarchy::Hierarchy;
use crate::limits::PATTERN_TRIALS;
use crate::names::folded;
use crate::targets::{Match, Naming, Targets, fits};
use crate::value::ValueType;

pub(crate) struct Alone<'a> {
    /// The first block is the root.
    pub definitions: Definitions,
    outline: Outline<'a>,
    /// The rows that make parts, with those parts.
    defining: Vec<(Entry<'a>, Vec<NodeId>)>,
    /// The rows that give values to the parts of other rows: patterns, and `wheel[2]` beside `wheel`.
    referring: Vec<Entry<'a>>,
}

fn has_wildcard(entry: &Entry<'_>) -> bool {
    entry.key().text.contains(['*', '?'])
}

fn is_bare(entry: &Entry<'_>) -> bool {
    entry.values.is_empty() && entry.quantity.is_none()
}

/// The parts of a row that lists designators.
fn designators(entry: &Entry<'_>, diagnostics: &mut Diagnostics) -> Option<Vec<String>> {
    let key = entry.key();
    let Designators { names, is_evident, is_list } = keys::designators(&key.text)?;
    match entry.quantity {
        Some((count, _)) if count == names.len() => Some(names),
        Some((count, cell)) if is_evident => {
            let warning = cell.warning(format!(
                "`{}` lists {} parts, but the quantity {count} holds",
                key.text,
                names.len()
            ));
            diagnostics
                .push(warning.with_hint("correct whichever is wrong").of_kind("quantity that differs"));
            None
        }
        None if is_evident => Some(names),
        None => {
            let read = if is_list { format!("{} parts", names.len()) } else { "one part".to_owned() };
            let warning = key.warning(format!("`{}` is read as {read}", key.text));
            diagnostics.push(warning.with_hint("give the row's `quantity`").of_kind("part or list"));
            is_list.then_some(names)
        }
        _ => None,
    }
}

/// For each entry, whether it only refers to the parts of others.
fn references(entries: &[Entry<'_>], diagnostics: &mut Diagnostics) -> Result<Vec<bool>> {
    let names: Vec<String> = entries.iter().map(|entry| folded(&entry.key().text)).collect();
    let all = || entries.iter().zip(&names);
    let is_several = |entry: &Entry<'_>| count(entry).is_some_and(|(count, _)| count > 1);
    let repeated: FxHashSet<&str> =
        all().filter(|(entry, _)| is_several(entry)).map(|(_, name)| name.as_str()).collect();
    let stem = |name| str::split_once(name, '[').map(|(stem, _)| stem);
    let indexed: FxHashSet<&str> = names.iter().filter_map(|name| stem(name)).collect();
    let (mut found, mut trials) = (Vec::new(), 0);
    for (entry, name) in all() {
        let key = entry.key();
        let mut is_reference = stem(name).is_some_and(|stem| repeated.contains(stem))
            || (indexed.contains(name.as_str()) && entry.rate().is_none() && entry.quantity.is_none());
        // A star may also mark a footnote.
        if name == "*" || name.contains(".*") {
            is_reference = true;
        } else if has_wildcard(entry) && entry.quantity.is_none() {
            trials += names.len();
            PATTERN_TRIALS.check(trials, || key.span.clone())?;
            let fitting = || all().filter(|(other, path)| !has_wildcard(other) && fits(name, path));
            is_reference |= fitting().next().is_some();
            if is_reference && entry.rate().is_some() && fitting().all(|(other, _)| other.rate().is_some()) {
                let warning = key.warning(format!(
                    "`{}` is read as a pattern, and all that it fits have their own rates",
                    key.text
                ));
                diagnostics.push(
                    warning
                        .with_hint("if it is a part, give it a name without `*` or `?`")
                        .of_kind("part or pattern"),
                );
            }
        }
        found.push(is_reference);
    }
    Ok(found)
}

/// A row's quantity. Failing that, `3 of 4` says that there are four, unless a group has them.
fn count<'a>(entry: &Entry<'a>) -> Option<(usize, &'a Cell)> {
    let of_vote = entry.filled(&OUT_OF).filter(|_| entry.filled(&GROUP).is_none());
    entry.quantity.or_else(|| of_vote.and_then(|filled| Some((*usize::of(&filled.value)?, filled.cell))))
}

impl<'a> Alone<'a> {
    pub(super) fn new(
        file: &str,
        system: &str,
        entries: Vec<Entry<'a>>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self> {
        let mut alone = Self {
            definitions: Definitions::default(),
            outline: Outline::new(system),
            defining: Vec::new(),
            referring: Vec::new(),
        };
        let has_rates = entries.iter().any(|entry| entry.rate().is_some());
        let (references, mut lone) = (references(&entries, diagnostics)?, Vec::new());
        for (index, (mut entry, is_reference)) in entries.into_iter().zip(references).enumerate() {
            check_progress(index, diagnostics)?;
            let (key, has_rate) = (entry.key(), entry.rate().is_some());
            if is_reference {
                alone.referring.push(entry);
                continue;
            }
            if has_rates && is_bare(&entry) && entry.line.row.cells.len() == 1 {
                lone.push(key);
                continue;
            }
            if let Some((0, cell)) = entry.quantity {
                diagnostics.push(
                    cell.note(format!("`{}` is left out, as there is none of it", key.text))
                        .of_kind("quantity of none"),
                );
            }
            // The further modes of a part may leave its quantity blank.
            let above = alone
                .defining
                .last()
                .filter(|(above, _)| entry.line.mode.is_some() && above.key().text == key.text);
            let nodes = match above
                .filter(|_| !has_rate)
                .map(|(above, nodes)| (above.quantity.map(|it| it.0), nodes))
            {
                Some((quantity, nodes)) if quantity == entry.quantity.map(|it| it.0) => nodes.clone(),
                _ => match designators(&entry, diagnostics) {
                    Some(names) => {
                        entry.make_group();
                        names
                            .iter()
                            .map(|name| alone.outline.add(name, key, has_rate, None, diagnostics))
                            .collect::<Result<_>>()?
                    }
                    None => vec![alone.outline.add(&key.text, key, has_rate, count(&entry), diagnostics)?],
                },
            };
            alone.defining.push((entry, nodes));
        }
        let patterns: Vec<String> = alone
            .referring
            .iter()
            .filter(|it| it.rate().is_some())
            .map(|it| folded(&it.key().text))
            .collect();
        PATTERN_TRIALS.check(patterns.len().saturating_mul(lone.len()), Default::default)?;
        for key in lone {
            if patterns.iter().any(|pattern| fits(pattern, &folded(&key.text))) {
                alone.outline.add(&key.text, key, false, None, diagnostics)?;
            } else if alone.outline.find(&key.text).is_none() {
                let warning = key.warning(format!(
                    "`{}` stands alone in its row, and is taken for a heading or a remark",
                    key.text
                ));
                let fix = "if it is a part, give it a rate; a row that starts with `# ` is not read";
                diagnostics.push(warning.with_hint(fix).of_kind("row with only a name"));
            }
        }
        alone.definitions = Definitions { name: file.to_owned(), ..alone.outline.definitions() };
        if alone.definitions.blocks[0].parts.is_empty() {
            diagnostics.take_errors()?;
            let error = Diagnostic::error(format!("{file} names no part"));
            return Err(error
                .with_hint("give each part a row; a table of patterns goes with a model, after --parts")
                .into());
        }
        Ok(alone)
    }

    /// Gives the values of the rows to the expansion of the definitions.
    pub(crate) fn apply(&self, hierarchy: &mut Hierarchy, diagnostics: &mut Diagnostics) -> Result<()> {
        let mut rows = Vec::new();
        if !self.referring.is_empty() {
            rows = matching::match_rows(&self.referring, &mut Targets::new(hierarchy), diagnostics)?;
        }
        let instances = self.outline.instances(hierarchy);
        let mut reached = 0;
        for (entry, nodes) in self.defining.iter().filter(|(entry, _)| !entry.values.is_empty()) {
            let found =
                nodes.iter().map(|&node| Match { naming: Naming::Copies, scopes: instances.of(node) });
            let found: Vec<Match> = found.filter(|it| !it.scopes.is_empty()).collect();
            reached += found.iter().map(|it| it.scopes.len()).sum::<usize>();
            PATTERN_TRIALS.check(reached, || entry.key().span.clone())?;
            rows.extend((!found.is_empty()).then_some(Matched { entry, found }));
        }
        apply::apply(&rows, false, hierarchy, diagnostics);
        Ok(())
    }
}

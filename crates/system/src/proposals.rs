//! The rows of a first parts table, as few as will do, with the groups that the model suggests.

mod siblings;

use std::sync::Arc;

use depm_source::Span;
use indexmap::IndexMap;

use crate::hierarchy::{Fate, Hierarchy, Kind, Scope};
use crate::names::{UniqueNames, words};
use crate::system::System;
use crate::targets::{Targets, without_indices};
use siblings::Siblings;

pub struct ProposedTable {
    pub rows: Vec<ProposedRow>,
    pub groups: Vec<ProposedGroup>,
}

pub struct ProposedRow {
    /// Its first cell.
    pub key: String,
    /// What the key names.
    pub parts: Vec<Scope>,
    pub is_assembly: bool,
    /// An index into [`ProposedTable::groups`].
    pub group: Option<usize>,
}

pub struct ProposedGroup {
    /// The instances of one part need none.
    pub name: Option<Arc<str>>,
    /// Those of the first owner, where a block that has them is used several times.
    pub members: Vec<Scope>,
    /// The keys of the rows that would make it.
    pub keys: Vec<String>,
}

struct Proposer<'a> {
    hierarchy: &'a Hierarchy,
    targets: Targets<'a>,
    rows: IndexMap<String, ProposedRow>,
}

/// A row for each block of an atomic part, and for whatever could be a member of a group.
pub fn propose_table(system: &System) -> ProposedTable {
    let hierarchy = &system.hierarchy;
    let mut proposer = Proposer { hierarchy, targets: Targets::new(hierarchy), rows: IndexMap::new() };
    let is_part = |&scope: &Scope| hierarchy[scope].kind != Kind::Port && hierarchy[scope].fate == Fate::Kept;
    let parts = || hierarchy.within(Scope::ROOT).filter(is_part);
    let block = |scope: Scope| (hierarchy[scope].kind == Kind::Composite, hierarchy[scope].block.clone());
    for instances in partition(parts(), block) {
        if instances.len() > 1 || hierarchy[instances[0]].kind == Kind::Atomic {
            proposer.add_rows(instances);
        }
    }

    let sets = [Scope::ROOT].into_iter().chain(parts()).flat_map(|owner| siblings::alike(hierarchy, owner));
    let mut repeated: IndexMap<_, Vec<Siblings>> = IndexMap::new();
    for set in sets {
        let first = &hierarchy[set.members[0]];
        repeated.entry((&hierarchy[first.parent].block, &first.name, &first.block)).or_default().push(set);
    }
    let (mut groups, mut names) = (Vec::new(), UniqueNames::default());
    for sets in repeated.values() {
        let Siblings { members, are_copies } = &sets[0];
        let keys = proposer.add_rows(sets.iter().flat_map(|set| set.members.iter().copied()).collect());
        keys.iter().for_each(|key| proposer.rows[key].group = Some(groups.len()));
        let name = (!are_copies).then(|| names.claim(&group_name(hierarchy, members[0])));
        groups.push(ProposedGroup { name, members: members.clone(), keys });
    }
    let mut rows: Vec<ProposedRow> = proposer.rows.into_values().collect();
    // The rows that call for a decision come first, those of one group together.
    rows.sort_by_key(|row| (row.group.unwrap_or(usize::MAX), row.is_assembly));
    ProposedTable { rows, groups }
}

fn partition<K: Eq + std::hash::Hash>(
    scopes: impl IntoIterator<Item = Scope>,
    key: impl Fn(Scope) -> K,
) -> impl Iterator<Item = Vec<Scope>> {
    let mut sets: IndexMap<K, Vec<Scope>> = IndexMap::new();
    scopes.into_iter().for_each(|scope| sets.entry(key(scope)).or_default().push(scope));
    sets.into_values()
}

/// The block's name in the plural, unless a sibling has that name.
fn group_name(hierarchy: &Hierarchy, member: Scope) -> String {
    let block = words(hierarchy[member].block.as_deref().unwrap_or_default()).join("_");
    let plural = [format!("{block}s")];
    let is_free = hierarchy.find(hierarchy[member].parent, &plural).is_none();
    if is_free && !block.is_empty() && !block.ends_with(['s', 'x', 'y', 'h']) {
        plural.concat()
    } else {
        format!("{block}_group")
    }
}

impl Proposer<'_> {
    /// Adds the rows that name just these parts of one block, and gives their keys.
    fn add_rows(&mut self, parts: Vec<Scope>) -> Vec<String> {
        let hierarchy = self.hierarchy;
        let block = hierarchy[parts[0]].block.as_deref().unwrap_or_default().to_owned();
        let mut rows = Vec::new();
        if self.names_just(&block, &parts) {
            rows.push((block, parts));
        } else {
            for copies in partition(parts, |part| without_indices(&hierarchy.path(part))) {
                let key = without_indices(&hierarchy.path(copies[0]));
                if self.names_just(&key, &copies) {
                    rows.push((key, copies));
                } else {
                    rows.extend(copies.into_iter().map(|part| (hierarchy.path(part), vec![part])));
                }
            }
        }
        let add = |(key, parts): (String, Vec<Scope>)| {
            let is_assembly = hierarchy[parts[0]].kind == Kind::Composite;
            let row = ProposedRow { key: key.clone(), parts, is_assembly, group: None };
            self.rows.entry(key.clone()).or_insert(row);
            key
        };
        rows.into_iter().map(add).collect()
    }

    fn names_just(&mut self, key: &str, parts: &[Scope]) -> bool {
        let mut parts = parts.to_vec();
        parts.sort_unstable();
        let found = self.targets.find(key, &Span::default()).unwrap_or_default();
        // A row that starts with `#` is a comment, and one that means two things gets a warning.
        !key.starts_with('#') && !found.is_empty() && found.iter().all(|it| *it.scopes == *parts)
    }
}

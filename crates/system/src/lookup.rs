//! What a name in a failure stands for.

use petgraph::graph::NodeIndex;
use rustc_hash::FxHashSet;

use crate::groups::Group;
use crate::hierarchy::{Fate, Kind, Scope};
use crate::system::System;

#[derive(Clone, Copy)]
pub(crate) enum Subject<'a> {
    /// A part, an assembly, a port or the root.
    Instance(Scope),
    Group(&'a Group),
}

impl System {
    /// What `names` lead to from `scope` is in error when any of these nodes is. No names lead to `scope` itself.
    pub fn lookup(&self, scope: Scope, names: &[String]) -> Option<Vec<NodeIndex>> {
        Some(match self.subject(scope, names)? {
            Subject::Instance(found) => self.nodes_of(found),
            Subject::Group(group) => vec![group.node],
        })
    }

    /// A part or port goes before a group, and a group before the root.
    pub(crate) fn subject(&self, scope: Scope, names: &[String]) -> Option<Subject<'_>> {
        // A whole path in one pair of quotes is how the results print it.
        let split = || names.iter().flat_map(|name| name.split('.')).map(String::from).collect::<Vec<_>>();
        let instance = |names: &[String]| self.hierarchy.find(scope, names).map(Subject::Instance);
        let group = |names: &[String]| {
            let (name, owner) = names.split_last()?;
            let owner = self.hierarchy.stand_in(self.hierarchy.find(scope, owner)?)?;
            self.groups.named(owner, name).map(Subject::Group)
        };
        let by_name_alone = || {
            let [name] = names else { return None };
            if scope == Scope::ROOT && *name == self.root {
                return Some(Subject::Instance(scope));
            }
            let mut namesakes = self
                .groups()
                .iter()
                .filter(|it| it.name == *name && self.hierarchy.is_within(it.owner, scope));
            namesakes.next().filter(|_| namesakes.next().is_none()).map(Subject::Group)
        };
        instance(names)
            .or_else(|| instance(&split()))
            .or_else(|| group(names))
            .or_else(|| group(&split()))
            .or_else(by_name_alone)
    }

    /// Members count toward an assembly only through their group.
    pub(crate) fn nodes_of(&self, scope: Scope) -> Vec<NodeIndex> {
        let hierarchy = &self.hierarchy;
        let Some(scope) = hierarchy.stand_in(scope) else { return Vec::new() };
        if hierarchy[scope].kind == Kind::Port {
            return hierarchy[scope].nodes().collect();
        }
        let (mut nodes, mut pending, mut borrowed) = (Vec::new(), vec![scope], FxHashSet::default());
        while let Some(next) = pending.pop() {
            if hierarchy[next].kind == Kind::Atomic && hierarchy[next].fate == Fate::Kept {
                nodes.extend(hierarchy[next].nodes().next());
            }
            for part in hierarchy.parts_of(next) {
                match (self.groups.index_of(part), hierarchy[part].fate) {
                    (Some(group), _) => nodes.push(self.groups.all[group].node),
                    (None, Fate::Kept | Fate::InBox(_)) => pending.push(part),
                    (None, Fate::SameAs(item)) if borrowed.insert(item) => pending.push(item),
                    _ => {}
                }
            }
        }
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }

    /// Every part, port and group within `scope`, as a failure would spell it.
    pub fn paths(&self, scope: Scope) -> impl Iterator<Item = String> {
        let depth = self.names(scope).len();
        let groups = self.groups().iter().filter(move |group| self.hierarchy.is_within(group.owner, scope));
        let instances = self.hierarchy.within(scope).map(|inner| self.names(inner));
        let names = instances.chain(groups.map(|group| self.group_names(group)));
        names.map(move |names| depm_lang::quoted_path(&names[depth..]))
    }

    /// The names from the root down to a group.
    pub(crate) fn group_names(&self, group: &Group) -> Vec<String> {
        [self.names(group.owner), vec![group.name.clone()]].concat()
    }

    /// The path of its owner, and its name.
    pub fn group_path(&self, group: &Group) -> String {
        match group.owner {
            Scope::ROOT => group.name.clone(),
            owner => format!("{}.{}", self.path(owner), group.name),
        }
    }
}

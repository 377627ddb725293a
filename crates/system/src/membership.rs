//! In which members of which groups a part or port lies, as its flows see it.

use rustc_hash::FxHashSet;

use crate::hierarchy::{Fate, Scope};
use crate::system::System;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Membership {
    /// An index into the system's groups.
    pub group: usize,
    pub member: Scope,
}

pub(crate) struct Memberships<'a> {
    system: &'a System,
    /// Items that two members of a group both have, each with that group. Such an item belongs to neither.
    shared: FxHashSet<(Scope, usize)>,
}

impl<'a> Memberships<'a> {
    pub(crate) fn new(system: &'a System) -> Self {
        let unshared = Self { system, shared: FxHashSet::default() };
        let mut shared = FxHashSet::default();
        for scope in system.hierarchy.scopes() {
            if let Fate::SameAs(item) = system.hierarchy[scope].fate {
                let pairs = unshared.of(scope).into_iter().zip(unshared.of(item));
                let rivals =
                    pairs.filter(|(own, other)| own.group == other.group && own.member != other.member);
                shared.extend(rivals.map(|(own, _)| (item, own.group)));
            }
        }
        Self { system, shared }
    }

    /// The outermost first.
    pub(crate) fn of(&self, scope: Scope) -> Vec<Membership> {
        let System { hierarchy, groups, .. } = self.system;
        if groups.all.is_empty() {
            return Vec::new();
        }
        let all = hierarchy
            .upwards(scope)
            .filter_map(|member| Some(Membership { group: groups.index_of(member)?, member }));
        let is_shared = |group| {
            !self.shared.is_empty() && hierarchy.upwards(scope).any(|it| self.shared.contains(&(it, group)))
        };
        let mut own: Vec<Membership> = all.filter(|membership| !is_shared(membership.group)).collect();
        own.reverse();
        own
    }
}

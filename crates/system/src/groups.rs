//! Parts that stand in for each other.

use std::sync::Arc;

use depm_source::{Diagnostic, Diagnostics};
use indexmap::IndexMap;
use petgraph::graph::NodeIndex;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::attributes::{FAILURE_RATE, GROUP, OUT_OF, REQUIRED};
use crate::given::Given;
use crate::hierarchy::{Fate, Hierarchy, Kind, Scope};
use crate::instances::Instances;
use crate::names::listed;
use crate::targets::without_indices;
use crate::value::ValueType;

/// It is in error when fewer than `required` of its members are ok.
#[derive(Clone, Debug)]
pub struct Group {
    /// The assembly that has its members, or the root.
    pub owner: Scope,
    /// No part or port of the owner has it, unless that part is the only member.
    pub name: String,
    pub members: Vec<Scope>,
    pub required: usize,
    /// Where `required` came from.
    pub given: Arc<Given>,
    /// The vote on its members.
    pub node: NodeIndex,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Groups {
    pub all: Vec<Group>,
    /// Indices into `all`, by member.
    of_member: FxHashMap<Scope, usize>,
    /// Indices into `all`, by owner and name. A part with a multiplicity names the group that its instances are in.
    by_name: FxHashMap<(Scope, String), usize>,
}

/// What makes siblings one group.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Bond<'a> {
    Name(&'a str),
    /// Being instances of the part with this name.
    Part(&'a str),
}

impl Groups {
    /// Each group's node is yet to be set.
    pub(crate) fn of(instances: &Instances<'_>, diagnostics: &mut Diagnostics) -> Self {
        let hierarchy = &instances.hierarchy;
        let mut groups = Self::default();
        let says_any =
            |scope: Scope| hierarchy[scope].values.has(&GROUP) || hierarchy[scope].values.has(&REQUIRED);
        if !hierarchy.scopes().any(|scope| hierarchy[scope].kind != Kind::Port && says_any(scope)) {
            return groups;
        }
        let mut bonded: IndexMap<(Scope, Bond<'_>), Vec<Scope>> = IndexMap::new();
        for scope in hierarchy.within(Scope::ROOT).filter(|&it| can_be_member(hierarchy, it)) {
            let Some(part) = instances.part(scope) else { continue };
            let bond =
                hierarchy[scope].values.get(&GROUP).map_or(Bond::Part(&part.name), |name| Bond::Name(name));
            bonded.entry((hierarchy[scope].parent, bond)).or_default().push(scope);
        }
        let mut checker = Checker { hierarchy, reported: FxHashSet::default(), diagnostics };
        checker.check_owners(&bonded);
        for ((owner, bond), members) in bonded {
            let Some((required, given)) = checker.required(bond, &members) else { continue };
            let name = groups.free_name(owner, bond, &members, &mut checker);
            groups.add(instances, Group { owner, name, members, required, given, node: NodeIndex::end() });
        }
        checker.check_rows(&groups.all);
        groups
    }

    fn free_name(
        &self,
        owner: Scope,
        bond: Bond<'_>,
        members: &[Scope],
        checker: &mut Checker<'_>,
    ) -> String {
        let (Bond::Name(wanted) | Bond::Part(wanted)) = bond;
        let hierarchy = checker.hierarchy;
        let is_free = |name: &String| {
            **name != *hierarchy[Scope::ROOT].name
                && hierarchy.child(owner, name).is_none_or(|child| members == [child])
                && self.named(owner, name).is_none_or(|other| other.name != *name)
        };
        let numbered = (2..).map(|number| format!("{wanted}#{number}"));
        let name = [wanted.to_owned()].into_iter().chain(numbered).find(is_free).unwrap_or_default();
        if let Some(given) = hierarchy[members[0]].values.given(&GROUP).filter(|_| name != wanted) {
            let warning = Diagnostic::warning(format!(
                "something else is called `{wanted}` too, so the group is `{name}`"
            ));
            checker.report(
                given,
                warning.with_hint("give the group a name of its own").of_kind("repeated name"),
            );
        }
        name
    }

    fn add(&mut self, instances: &Instances<'_>, group: Group) {
        let index = self.all.len();
        let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
        for (member, part) in group.members.iter().filter_map(|&it| Some((it, instances.part(it)?))) {
            self.of_member.insert(member, index);
            let count = counts.entry(&part.name).or_default();
            *count += 1;
            if *count == part.count && part.count > 1 {
                self.by_name.entry((group.owner, part.name.to_string())).or_insert(index);
            }
        }
        self.by_name.insert((group.owner, group.name.clone()), index);
        self.all.push(group);
    }

    pub(crate) fn index_of(&self, member: Scope) -> Option<usize> {
        self.of_member.get(&member).copied()
    }

    pub(crate) fn named(&self, owner: Scope, name: &str) -> Option<&Group> {
        self.by_name.get(&(owner, name.to_owned())).map(|&index| &self.all[index])
    }
}

fn can_be_member(hierarchy: &Hierarchy, scope: Scope) -> bool {
    let entry = &hierarchy[scope];
    matches!(entry.fate, Fate::Kept | Fate::SameAs(_)) && hierarchy[entry.parent].fate == Fate::Kept
}

struct Checker<'a> {
    hierarchy: &'a Hierarchy,
    /// The cells that have had their message. One row may make many groups.
    reported: FxHashSet<*const Given>,
    diagnostics: &'a mut Diagnostics,
}

impl Checker<'_> {
    fn report(&mut self, given: &Arc<Given>, diagnostic: Diagnostic) {
        if self.reported.insert(Arc::as_ptr(given)) {
            self.diagnostics.push(diagnostic.at(&given.span));
        }
    }

    fn paths(&self, scopes: impl IntoIterator<Item = Scope>) -> String {
        listed(scopes.into_iter().map(|scope| self.hierarchy.path(scope)))
    }

    /// None if the parts are no group.
    fn required(&mut self, bond: Bond<'_>, members: &[Scope]) -> Option<(usize, Arc<Given>)> {
        let hierarchy = self.hierarchy;
        let stated = |attribute| {
            members.iter().filter_map(move |&it| Some((it, hierarchy[it].values.given(attribute)?)))
        };
        let (first, given) = stated(&REQUIRED).next()?;
        let required = *usize::of(&given.value)?;
        let (Bond::Name(name) | Bond::Part(name)) = bond;
        let has = format!("{} ({})", members.len(), self.paths(members.iter().copied()));
        let error =
            |message: String, fix: &str| Diagnostic::error(message).with_hint(fix).of_kind("unsound group");
        let to_join =
            "a group is the instances of one part, or the parts of one assembly that name one `group`";
        let silent = members.iter().copied().find(|&it| !hierarchy[it].values.has(&REQUIRED));
        if let Some((member, other)) = stated(&REQUIRED).find(|(_, other)| other.value != given.value) {
            let [here, there] = [member, first].map(|it| hierarchy.path(it));
            let message = format!(
                "in the group `{name}`, `{here}` requires {} and `{there}` requires {required}",
                other.value
            );
            self.report(other, error(message, "a group has one `required`"));
        } else if let Some((_, total)) =
            stated(&OUT_OF).find(|(_, it)| usize::of(&it.value) != Some(&members.len()))
        {
            let message =
                format!("`{name}` requires {required} of {}, but its members are {has}", total.value);
            self.report(total, error(message, "correct the number, or the group").with_hint(to_join));
        } else if required > members.len() {
            let message = format!("`{name}` requires {required}, but its members are only {has}");
            self.report(given, error(message, "lower `required`, or add members").with_hint(to_join));
        } else if let Some(silent) = silent.filter(|_| matches!(bond, Bond::Part(_))) {
            let message = format!(
                "`{}` has a `required`, and `{}` has none",
                hierarchy.path(first),
                hierarchy.path(silent)
            );
            self.report(
                given,
                error(message, &format!("name `{name}` without an index, or give the members a `group`")),
            );
        } else {
            self.doubt(bond, members, first, given);
            return Some((required, Arc::clone(given)));
        }
        None
    }

    /// Warns of a named group that is sound, but may not be meant. `given` is the `required` of its member `first`.
    fn doubt(&mut self, bond: Bond<'_>, members: &[Scope], first: Scope, given: &Arc<Given>) {
        let (Bond::Name(name), hierarchy) = (bond, self.hierarchy) else { return };
        // The column may only say which subsystem a part is in.
        let is_unlike = |other: &Scope| {
            let (own, other) = (&hierarchy[first], &hierarchy[*other]);
            let rates = [own, other].map(|it| it.values.get(&FAILURE_RATE));
            let is_vote = other.values.has(&OUT_OF) || (other.values.has(&REQUIRED) && rates[0] == rates[1]);
            other.block != own.block && !is_vote
        };
        let path = hierarchy.path(first);
        let (message, fix) = match members.iter().copied().find(is_unlike) {
            Some(other) => (
                format!(
                    "`{}` is taken to stand in for `{path}`, as both are in the group `{name}`",
                    hierarchy.path(other)
                ),
                "if it can, write `required` like `1 of 2` for each; if not, take it out of the group",
            ),
            None if members.len() == 1 && *hierarchy[first].name != *name => (
                format!("the group `{name}` has only `{path}` in it"),
                "give its other members the same `group`",
            ),
            None => return,
        };
        self.report(given, Diagnostic::warning(message).with_hint(fix).of_kind("doubtful group").urgent());
    }

    /// A name makes a group in each assembly, which may not be what was meant.
    fn check_owners(&mut self, bonded: &IndexMap<(Scope, Bond<'_>), Vec<Scope>>) {
        let hierarchy = self.hierarchy;
        let mut by_name: IndexMap<&str, Vec<&[Scope]>> = IndexMap::new();
        for ((_, bond), members) in bonded {
            if let Bond::Name(name) = bond {
                by_name.entry(name).or_default().push(members);
            }
        }
        let mut idle = Vec::new();
        for (name, sets) in by_name {
            let is_voted = |members: &&[Scope]| members.iter().any(|&it| hierarchy[it].values.has(&REQUIRED));
            let Some(given) = hierarchy[sets[0][0]].values.given(&GROUP) else { continue };
            let owner_block = |members: &&[Scope]| &hierarchy[hierarchy[members[0]].parent].block;
            let message = format!(
                "the group `{name}` has members in different assemblies: {}",
                self.paths(sets.iter().map(|it| it[0]))
            );
            let fix = "a group's members lie side by side in one assembly; make the assemblies the members, or use another name in each";
            if !sets.iter().any(is_voted) {
                idle.push(name.to_owned());
            } else if sets.len() > 1 && sets.iter().any(|members| members.len() == 1) {
                self.report(given, Diagnostic::error(message).with_hint(fix).of_kind("unsound group"));
            } else if sets.iter().any(|it| owner_block(it) != owner_block(&sets[0]) || !is_voted(it)) {
                let warning = Diagnostic::warning(format!("{message}; each assembly has a group of its own"));
                self.report(given, warning.with_hint(fix).of_kind("doubtful group").urgent());
            }
        }
        if !idle.is_empty() {
            let note = Diagnostic::note(format!("a group with no `required` does nothing: {}", listed(idle)));
            self.diagnostics.push(note.of_kind("group without required"));
        }
    }

    /// Warns of a row that names several parts, and leaves each alone in its group.
    fn check_rows(&mut self, groups: &[Group]) {
        let mut firsts = FxHashMap::default();
        let is_unnamed = |group: &&Group| !self.hierarchy[group.members[0]].values.has(&GROUP);
        for group in groups.iter().filter(is_unnamed).collect::<Vec<_>>() {
            let first = *firsts
                .entry((Some(group.owner).filter(|_| group.members.len() > 1), Arc::as_ptr(&group.given)))
                .or_insert(group.members[0]);
            let [one, other] = [first, group.members[0]].map(|it| self.hierarchy.path(it));
            if without_indices(&one) != without_indices(&other) {
                let warning = Diagnostic::warning(format!(
                    "`{one}` and `{other}` are different parts, so neither stands in for the other"
                ));
                let fix = "to make parts of one assembly a group, give them a name under `group`";
                self.report(&group.given, warning.with_hint(fix).of_kind("doubtful group").urgent());
            }
        }
    }
}

//! The tree of instances: which parts and ports lie in which part, and under what names.

use std::cmp::Ordering;
use std::ops::{Index, IndexMut, Range};
use std::sync::Arc;

use petgraph::graph::NodeIndex;

use crate::given::Values;

/// The root, or one instance of a part or port.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Scope(pub(crate) u32);

impl Scope {
    pub const ROOT: Self = Self(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Atomic,
    Composite,
    Port,
}

/// What becomes of an instance. Only those that are kept have nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    Kept,
    LeftOut,
    /// It lies within this assembly, which counts as one part.
    InBox(Scope),
    /// It stands for this part or port, which is kept.
    SameAs(Scope),
}

/// Where a full port has made two of what the model shows as one: the halves that take some of a row's values.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Twin {
    /// Of a part that is an assembly only for its full ports: the rest of it.
    pub body: Option<Scope>,
    /// Of the hardware of a full port: that port.
    pub port: Option<Scope>,
}

#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub name: Arc<str>,
    /// The name as it stands in a path.
    pub label: Arc<str>,
    pub kind: Kind,
    pub fate: Fate,
    pub twin: Twin,
    /// The name of a part's block, or its own if it has no type. A port has none.
    pub block: Option<Arc<str>>,
    /// An assembly has only those that a table gives it.
    pub values: Values,
    pub parent: Scope,
    /// In the order of [`by_name`].
    pub children: Range<u32>,
    /// The graph's nodes for the entry and for all within it.
    pub nodes: Range<u32>,
}

impl Entry {
    pub(crate) fn nodes(&self) -> impl Iterator<Item = NodeIndex> + use<> {
        self.nodes.clone().map(NodeIndex::from)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Hierarchy(pub Vec<Entry>);

impl Hierarchy {
    /// Every entry, each after its owner.
    pub(crate) fn scopes(&self) -> impl DoubleEndedIterator<Item = Scope> + use<> {
        (0..self.0.len() as u32).map(Scope)
    }

    pub(crate) fn find(&self, scope: Scope, names: &[String]) -> Option<Scope> {
        names.iter().try_fold(scope, |scope, name| self.child(scope, name))
    }

    pub(crate) fn child(&self, scope: Scope, name: &str) -> Option<Scope> {
        let Range { start, end } = self[scope].children;
        let children = &self.0[start as usize..end as usize];
        let position = children.binary_search_by(|child| by_name(&child.name, name)).ok()?;
        Some(Scope(start + position as u32))
    }

    /// The children that are no ports.
    pub(crate) fn parts_of(&self, scope: Scope) -> impl Iterator<Item = Scope> {
        self[scope].children.clone().map(Scope).filter(|&child| self[child].kind != Kind::Port)
    }

    /// The atomic part that a row for `scope` means, if `scope` is an assembly only for its full ports; else itself.
    pub(crate) fn body(&self, scope: Scope) -> Scope {
        self[scope].twin.body.unwrap_or(scope)
    }

    /// The owner of a port. An assembly that is connected as a whole has nodes like a port's, and is its own.
    pub(crate) fn owner_of_port(&self, scope: Scope) -> Scope {
        if self[scope].kind == Kind::Port { self[scope].parent } else { scope }
    }

    /// What is kept in the place of `scope`: itself, if it is kept.
    pub(crate) fn stand_in(&self, scope: Scope) -> Option<Scope> {
        match self[scope].fate {
            Fate::Kept => Some(scope),
            Fate::LeftOut => None,
            Fate::InBox(other) | Fate::SameAs(other) => Some(other),
        }
    }

    /// From `scope` up to a child of the root.
    pub(crate) fn upwards(&self, scope: Scope) -> impl Iterator<Item = Scope> {
        std::iter::successors(Some(scope), |&scope| Some(self[scope].parent))
            .take_while(|&it| it != Scope::ROOT)
    }

    /// Whether `scope` is `outer`, or lies anywhere in it.
    pub(crate) fn is_within(&self, scope: Scope, outer: Scope) -> bool {
        outer == Scope::ROOT || self.upwards(scope).any(|it| it == outer)
    }

    /// Everything below `scope`, each entry before its children.
    pub(crate) fn within(&self, scope: Scope) -> impl Iterator<Item = Scope> {
        let mut pending = vec![self[scope].children.clone()];
        std::iter::from_fn(move || {
            loop {
                if let Some(next) = pending.last_mut()?.next().map(Scope) {
                    pending.push(self[next].children.clone());
                    return Some(next);
                }
                pending.pop();
            }
        })
    }

    /// The entries from below the root down to `scope`.
    fn down_to(&self, scope: Scope) -> impl Iterator<Item = &Entry> {
        let entries: Vec<&Entry> = self.upwards(scope).map(|it| &self[it]).collect();
        entries.into_iter().rev()
    }

    pub(crate) fn names(&self, scope: Scope) -> Vec<String> {
        self.down_to(scope).map(|entry| entry.name.to_string()).collect()
    }

    pub(crate) fn path(&self, scope: Scope) -> String {
        self.down_to(scope).fold(String::new(), |path, entry| {
            if path.is_empty() { path + &entry.label } else { path + "." + &entry.label }
        })
    }
}

impl Index<Scope> for Hierarchy {
    type Output = Entry;

    fn index(&self, scope: Scope) -> &Entry {
        &self.0[scope.0 as usize]
    }
}

impl IndexMut<Scope> for Hierarchy {
    fn index_mut(&mut self, scope: Scope) -> &mut Entry {
        &mut self.0[scope.0 as usize]
    }
}

/// Alphabetical, but a shorter run of digits comes first: `m[2]` before `m[10]`.
pub(crate) fn by_name(a: &str, b: &str) -> Ordering {
    let (a, b) = (a.as_bytes(), b.as_bytes());
    let common = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let digits = |text: &[u8]| text[common..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let in_number = common > 0 && a[common - 1].is_ascii_digit();
    let (a_digits, b_digits) = (digits(a), digits(b));
    let by_length =
        if in_number || (a_digits > 0 && b_digits > 0) { a_digits.cmp(&b_digits) } else { Ordering::Equal };
    by_length.then_with(|| a[common..].cmp(&b[common..]))
}

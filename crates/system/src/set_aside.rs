//! What the tables say of the parts and assemblies that are no nodes of the graph.

use std::sync::Arc;

use depm_source::Span;

use crate::attributes::{GROUP, IGNORE, REQUIRED, SAME_AS};
use crate::given::{Given, Origin, Values};
use crate::hierarchy::{Fate, Kind, Scope};
use crate::system::System;

/// A part or assembly that is left out, or stands for another.
pub struct SetAside<'a> {
    pub scope: Scope,
    /// None if it is left out.
    pub same_as: Option<Scope>,
    /// The cell that says so. A reference needs none, nor does an assembly whose parts are all left out.
    pub given: Option<&'a Arc<Given>>,
}

impl System {
    /// The parts and assemblies that lie in nothing that is set aside.
    fn outermost(&self) -> impl Iterator<Item = Scope> {
        let hierarchy = &self.hierarchy;
        hierarchy.within(Scope::ROOT).filter(|&scope| {
            let entry = &hierarchy[scope];
            entry.kind != Kind::Port && matches!(hierarchy[entry.parent].fate, Fate::Kept | Fate::InBox(_))
        })
    }

    pub fn set_aside(&self) -> impl Iterator<Item = SetAside<'_>> {
        self.outermost().filter_map(|scope| {
            let entry = &self.hierarchy[scope];
            match entry.fate {
                Fate::LeftOut => Some(SetAside { scope, same_as: None, given: entry.values.given(&IGNORE) }),
                Fate::SameAs(item) => {
                    Some(SetAside { scope, same_as: Some(item), given: entry.values.given(&SAME_AS) })
                }
                Fate::Kept | Fate::InBox(_) => None,
            }
        })
    }

    /// The rows that a table needs, besides those of the parts and ports, to give this system again.
    pub fn rows_besides_parts(&self) -> Vec<(Scope, Values)> {
        let left_out: Values =
            [Given::new(&IGNORE, "yes".to_owned(), Origin::Part, Span::default())].into_iter().collect();
        let values_of = |scope: Scope| {
            let entry = &self.hierarchy[scope];
            let said = [&*GROUP, &REQUIRED, &SAME_AS].into_iter().filter_map(|it| entry.values.given(it));
            match (entry.kind, entry.fate) {
                (Kind::Atomic, Fate::Kept) | (_, Fate::InBox(_)) => Values::default(),
                (_, Fate::LeftOut) => left_out.clone(),
                _ => said.cloned().collect(),
            }
        };
        self.outermost()
            .map(|scope| (scope, values_of(scope)))
            .filter(|(_, values)| !values.is_empty())
            .collect()
    }
}

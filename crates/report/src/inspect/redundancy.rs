//! What stands in for what in a system: ports with Redundancy, groups, and parts that are one.

use depm_render::{Column, Table};
use depm_system::System;
use depm_system::attributes::REQUIRED;
use serde::Serialize;

use super::values::origin;
use crate::words::listed;

const MEMBERS_LISTED: usize = 8;

#[derive(Serialize)]
pub(crate) struct Redundancy<'a> {
    redundancy: Vec<Vote<'a>>,
    groups: Vec<Group>,
    set_aside: Vec<SetAside>,
}

#[derive(Serialize)]
struct Vote<'a> {
    port: &'a str,
    required: usize,
    channels: usize,
    origin: String,
}

#[derive(Serialize)]
struct Group {
    name: String,
    required: usize,
    members: Vec<String>,
    origin: String,
}

#[derive(Serialize)]
struct SetAside {
    path: String,
    /// None if it is left out.
    same_as: Option<String>,
    origin: String,
}

impl<'a> Redundancy<'a> {
    pub(crate) fn of(system: &'a System) -> Self {
        let votes = system.votes().map(|(port, required, channels)| Vote {
            port: &port.path,
            required,
            channels,
            origin: origin(&port.values, &REQUIRED).unwrap_or_default(),
        });
        let groups = system.groups().iter().map(|group| Group {
            name: system.group_path(group),
            required: group.required,
            members: group.members.iter().map(|&member| system.path(member)).collect(),
            origin: group.given.origin.to_string(),
        });
        let set_aside = system.set_aside().map(|part| SetAside {
            path: system.path(part.scope),
            same_as: part.same_as.map(|item| system.path(item)),
            origin: match (part.given, part.same_as) {
                (Some(given), _) => given.origin.to_string(),
                (None, Some(_)) => "reference".to_owned(),
                (None, None) => "its parts".to_owned(),
            },
        });
        Self { redundancy: votes.collect(), groups: groups.collect(), set_aside: set_aside.collect() }
    }

    pub(super) fn votes_table(&self) -> Table {
        let mut table = Table::new(["Port", REQUIRED.label, "Value from"].map(Column::text));
        for vote in &self.redundancy {
            table.push([vote.port, &format!("{} of {}", vote.required, vote.channels), &vote.origin]);
        }
        table
    }

    pub(crate) fn groups_table(&self) -> Table {
        let mut table = Table::new(["Group", REQUIRED.label, "Members", "Value from"].map(Column::text));
        for Group { name, required, members, origin } in &self.groups {
            table.push([
                name,
                &format!("{required} of {}", members.len()),
                &listed(members, MEMBERS_LISTED),
                origin,
            ]);
        }
        table
    }

    pub(crate) fn set_aside_table(&self) -> Table {
        let mut table = Table::new(["Part", "Is", "Said by"].map(Column::text));
        for SetAside { path, same_as, origin } in &self.set_aside {
            let fate = same_as.as_ref().map_or("left out".to_owned(), |item| format!("the same as {item}"));
            table.push([path, &fate, origin]);
        }
        table
    }
}

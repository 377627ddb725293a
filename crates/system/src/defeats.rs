//! Groups that the flows defeat.

use depm_source::toml::quoted;
use depm_source::{Diagnostic, Diagnostics};
use petgraph::graph::NodeIndex;

use crate::groups::Group;
use crate::hierarchy::Scope;
use crate::spread::{InError, Spreader};
use crate::system::System;

/// The search for groups that one member brings down ends after so many channels.
const MOST_STEPS: usize = 2_000_000;

impl System {
    /// Warns of each group in which the errors of one member put another in error.
    pub(crate) fn defeated_groups(&self, diagnostics: &mut Diagnostics) {
        let mut spared = self.groups().iter().filter(|group| group.required < group.members.len()).peekable();
        if spared.peek().is_none() {
            return;
        }
        let (spreader, mut steps) = (Spreader::new(self), 0);
        for group in spared {
            for &member in &group.members {
                let parts = self.hierarchy[member].nodes().filter(|&it| self.graph[it].as_part().is_some());
                let (in_error, taken) = spreader.spread(parts);
                steps += taken;
                if let Some(warning) = self.defeat(group, member, &in_error) {
                    diagnostics.push(warning);
                    break;
                } else if steps > MOST_STEPS {
                    return;
                }
            }
        }
    }

    fn defeat(&self, group: &Group, member: Scope, in_error: &InError) -> Option<Diagnostic> {
        if !in_error.contains_key(&group.node) {
            return None;
        }
        let holder = |node: NodeIndex| {
            let mut around = self.hierarchy.upwards(self.graph[node].as_part()?.scope);
            around.find(|&it| self.hierarchy[it].parent == group.owner && group.members.contains(&it))
        };
        let back = std::iter::successors(Some(group.node), |node| {
            in_error.get(node).copied().filter(|it| it != node)
        });
        let parts: Vec<NodeIndex> = back.filter(|&it| self.graph[it].as_part().is_some()).collect();
        let (other, through) = parts.windows(2).rev().find_map(|pair| {
            let other = holder(pair[0]).filter(|&it| it != member && holder(pair[1]).is_none())?;
            Some((self.path(other), self.graph[pair[1]].path()))
        })?;
        let message = format!(
            "one member brings down the group `{}`: an error in `{}` reaches `{other}` through `{through}`",
            self.group_path(group),
            self.path(member),
        );
        let fix = format!(
            "if it does not, add a [[flow]] with from = {}, to = {} and passes = false",
            quoted(through),
            quoted(&other)
        );
        Some(
            Diagnostic::warning(message)
                .at(&group.given.span)
                .with_hint(fix)
                .of_kind("group defeated by flows")
                .urgent(),
        )
    }
}

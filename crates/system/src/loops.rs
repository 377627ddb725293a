//! The warning that the flows join most parts into one loop, which makes each a single point of failure for all.

mod cuts;
mod ways;

use depm_source::Diagnostic;

use crate::names::listed;
use crate::system::System;
pub use cuts::ProposedCut;
use cuts::Search;
use ways::{Ways, loops_of};

/// A few parts that feed each other are a control loop, and meant.
const FEWEST_WARNED_OF: usize = 5;
const FEWEST_PROPOSED_FOR: usize = 3;
const RULES_IN_WARNING: usize = 3;
const RULES_PROPOSED: usize = 8;

fn is_most(size: usize, parts: usize) -> bool {
    size >= FEWEST_WARNED_OF && 2 * size > parts
}

pub(crate) fn warning(system: &System) -> Option<Diagnostic> {
    let parts = system.parts().count();
    let members = loops_of(system).into_iter().find(|members| is_most(members.len(), parts))?;
    let message = format!(
        "the flows join {} of the {parts} parts into one loop, so an error in any reaches all",
        members.len()
    );
    let (mut cuts, mut is_cut) = (Vec::new(), false);
    if let Some(ways) = Ways::among(system, &members) {
        let mut search = Search::new(system, ways);
        while !is_cut && cuts.len() < RULES_IN_WARNING {
            let Some(cut) = search.next_cut() else { break };
            cuts.push(cut);
            is_cut = !is_most(search.loop_size(), parts);
        }
    }
    let names = cuts.iter().flat_map(|cut| if cut.via.is_empty() { &cut.to } else { &cut.via });
    let names: indexmap::IndexSet<String> = names.cloned().collect();
    let through =
        if names.is_empty() { String::new() } else { format!("; it runs through {}", listed(names)) };
    let rules: String = cuts.iter().map(ProposedCut::rule).collect();
    let hint = if is_cut {
        format!("if no error takes these ways, cut them in an analysis file:\n{}", rules.trim_end())
    } else {
        "no few rules cut it; this one, like --ignore-flows, cuts every flow:\n[[flow]]\nfrom = \"*\"\npasses = false"
            .to_owned()
    };
    Some(Diagnostic::warning(message + &through).with_hint(hint).of_kind("loop").urgent())
}

/// Rules for the flows that spread errors furthest, the likeliest to be wanted first.
pub fn propose_cuts(system: &System) -> Vec<ProposedCut> {
    let parts = system.parts().count();
    let members = loops_of(system).concat();
    let Some(ways) = Ways::among(system, &members) else { return Vec::new() };
    let mut search = Search::new(system, ways);
    let next = || {
        let size = search.loop_size();
        let matters = is_most(size, parts) || (size >= FEWEST_PROPOSED_FOR && search.has_two_way());
        matters.then(|| search.next_cut()).flatten()
    };
    std::iter::from_fn(next).take(RULES_PROPOSED).collect()
}

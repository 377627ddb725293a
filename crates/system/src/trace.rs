//! Following the flows back from a part or port to what feeds it, with the rules applied on the way.

use std::rc::Rc;
use std::sync::Arc;

use depm_source::{Result, Span};
use petgraph::Direction::Incoming;
use petgraph::graph::NodeIndex;
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashSet;

use crate::hierarchy::Scope;
use crate::limits::TRACE_STEPS;
use crate::route::{Carrier, Route};
use crate::rules::{Cut, Mark, Rules};
use crate::system::System;

/// In steps. A route is only shown, so that of a very long way need not be whole.
const LONGEST_ROUTE: usize = 32;

/// All that decides which flows are cut, at some place on the way back. By default none is.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct View {
    /// Indices of the cuts that may apply, each with whether its `to` holds the observer.
    cuts: Rc<[(usize, bool)]>,
    /// The owner of an observer that is a port. What leaves the owner there is not yet a flow to anything.
    owner: Option<Scope>,
    /// In ascending order.
    passed: Rc<[Mark]>,
    /// The rule that added the flow. Only later rules cut it.
    added_by: Option<usize>,
}

/// A part, or a port with Redundancy, that feeds the observer through plain ports.
#[derive(Clone)]
pub(crate) struct Arrival {
    pub node: NodeIndex,
    pub route: Route,
    pub view: View,
}

#[derive(Default)]
pub(crate) struct Traced {
    pub arrivals: Vec<Arrival>,
    /// By a rule, or because its source is left out.
    pub is_any_cut: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    ToVotes,
    ToParts,
}

pub(crate) struct Tracer<'a> {
    system: &'a System,
    rules: &'a Rules,
    /// The numbers of the rules that have met a flow.
    pub used: FxHashSet<usize>,
    steps: usize,
}

/// A node on the way back, with the way on from it.
struct Step<'a> {
    node: NodeIndex,
    view: View,
    carriers: &'a [Arc<Carrier>],
    /// An index into the steps.
    next: Option<usize>,
}

impl<'a> Tracer<'a> {
    pub(crate) fn new(system: &'a System, rules: &'a Rules) -> Self {
        Self { system, rules, used: FxHashSet::default(), steps: 0 }
    }

    pub(crate) fn view_from(&self, observer: NodeIndex) -> View {
        let cuts = self.rules.cuts.iter().enumerate().map(|(index, cut)| (index, cut.to.holds(observer)));
        let cuts = cuts.filter(|&(index, holds)| holds || self.rules.cuts[index].to.mark.is_some()).collect();
        let port = self.system.graph[observer].as_port();
        let owner = port.map(|port| self.system.hierarchy.owner_of_port(port.scope));
        self.passing(&View { cuts, owner, ..View::default() }, observer, &[])
    }

    /// The parts behind a vote, through any further votes. They are not looked for where none can be cut.
    pub(crate) fn behind(&mut self, vote: NodeIndex, view: &View) -> Result<Traced> {
        if view.cuts.is_empty() && self.system.starved.is_empty() {
            return Ok(Traced::default());
        }
        self.follow(self.steps_back(vote, view, None).collect(), vote, Reach::ToParts)
    }

    /// What arrives at `node` by all its channels together.
    pub(crate) fn inputs(&mut self, node: NodeIndex, view: &View) -> Result<Traced> {
        self.follow(self.steps_back(node, view, None).collect(), node, Reach::ToVotes)
    }

    /// What arrives at `node` by each channel.
    pub(crate) fn channels(&mut self, node: NodeIndex, view: &View) -> Result<Vec<Traced>> {
        let steps: Vec<Step<'a>> = self.steps_back(node, view, None).collect();
        steps.into_iter().map(|step| self.follow(vec![step], node, Reach::ToVotes)).collect()
    }

    fn follow(&mut self, mut steps: Vec<Step<'a>>, observer: NodeIndex, reach: Reach) -> Result<Traced> {
        let (mut traced, mut seen) = (Traced::default(), FxHashSet::default());
        let mut index = 0;
        while let Some(Step { node, view, .. }) = steps.get(index) {
            let (node, view) = (*node, view.clone());
            let found = &self.system.graph[node];
            let is_part = found.as_part().is_some();
            self.used.extend(view.added_by.filter(|_| node != observer));
            if is_part && node == observer {
                // A part is no input of its own.
            } else if is_part && self.is_cut(node, &view) {
                traced.is_any_cut = true;
            } else if is_part || (reach == Reach::ToVotes && found.required().is_some()) {
                let way = std::iter::successors(Some(&steps[index]), |step| Some(&steps[step.next?]));
                let route = way.take(LONGEST_ROUTE).flat_map(|step| step.carriers.iter().cloned()).collect();
                traced.arrivals.push(Arrival { node, route, view });
            } else if seen.insert((node, Rc::clone(&view.passed), view.added_by)) {
                traced.is_any_cut |= self.system.starved.contains(&node);
                steps.extend(self.steps_back(node, &view, Some(index)));
            }
            index += 1;
            TRACE_STEPS.check(self.steps + steps.len(), Span::default)?;
        }
        self.steps += steps.len();
        Ok(traced)
    }

    fn steps_back(
        &self,
        node: NodeIndex,
        view: &View,
        next: Option<usize>,
    ) -> impl Iterator<Item = Step<'a>> {
        let (graph, rules) = (&self.system.graph, self.rules);
        let drawn = graph.edges_directed(node, Incoming).map(move |edge| {
            let carriers = edge.weight().route.carriers();
            Step { node: edge.source(), view: self.passing(view, edge.source(), carriers), carriers, next }
        });
        let additions = rules.added_to.get(&node).into_iter().flatten().map(|&index| &rules.additions[index]);
        drawn.chain(additions.flat_map(move |addition| {
            addition.sources.iter().map(move |&node| Step {
                node,
                view: View {
                    added_by: view.added_by.max(Some(addition.number)),
                    ..self.passing(view, node, &[])
                },
                carriers: std::slice::from_ref(&addition.carrier),
                next,
            })
        }))
    }

    fn passing(&self, view: &View, node: NodeIndex, carriers: &[Arc<Carrier>]) -> View {
        let names = carriers.iter().flat_map(|carrier| &carrier.names);
        let by_name = names.filter_map(|name| self.rules.marks_of_name.get(name));
        let mut marks: Vec<Mark> =
            by_name.chain(self.rules.marks_of_port.get(&node)).flatten().copied().collect();
        if marks.is_empty() {
            return view.clone();
        }
        marks.extend(view.passed.iter());
        marks.sort_unstable();
        marks.dedup();
        View { passed: marks.into(), ..view.clone() }
    }

    fn is_cut(&mut self, source: NodeIndex, view: &View) -> bool {
        let has_passed =
            |mark: Option<Mark>| mark.is_some_and(|mark| view.passed.binary_search(&mark).is_ok());
        let is_leaving = view
            .owner
            .is_some_and(|owner| self.system.hierarchy[owner].nodes.contains(&(source.index() as u32)));
        let mut is_cut = false;
        for &(index, holds_observer) in view.cuts.iter() {
            let Cut { number, from, to, via } = &self.rules.cuts[index];
            if (from.holds(source) || has_passed(from.mark))
                && ((holds_observer && !is_leaving) || has_passed(to.mark))
                && (via.is_none() || has_passed(*via))
                && view.added_by.is_none_or(|added_by| added_by < *number)
            {
                // An input port with no part behind it would keep a stale rule alive.
                if view.owner.is_none() || has_passed(to.mark) {
                    self.used.insert(*number);
                }
                is_cut = true;
            }
        }
        is_cut
    }
}

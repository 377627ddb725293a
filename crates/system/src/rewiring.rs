//! The graph as groups and flow rules leave it.
//!
//! A rule speaks of a flow from end to end, and flows share ports on their way. So each part and port gets
//! channels of its own, straight from what feeds it, and the votes of groups become further nodes.

use std::collections::BTreeMap;
use std::sync::Arc;

use depm_source::{Diagnostic, Diagnostics, Result, Span};
use petgraph::graph::NodeIndex;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::attributes::REQUIRED;
use crate::given::{Given, Values};
use crate::hierarchy::Scope;
use crate::limits::CHANNELS;
use crate::membership::{Membership, Memberships};
use crate::overlay::{FlowRule, Options};
use crate::route::Route;
use crate::rules::{Rules, unmatched};
use crate::settle::too_few_left;
use crate::system::{Channel, Node, Port, System};
use crate::trace::{Traced, Tracer, View};

/// A node that feeds another, and the way that it takes.
type Input = (NodeIndex, Route);

struct Rewirer<'a> {
    system: &'a System,
    tracer: Tracer<'a>,
    memberships: Memberships<'a>,
    /// They follow the graph's own nodes.
    nodes: Vec<Port>,
    channels: Vec<(NodeIndex, NodeIndex, Route)>,
    /// The node for a port with Redundancy, as it is in a view.
    votes: FxHashMap<(NodeIndex, View), NodeIndex>,
    /// Those of `votes` that have no channels yet.
    pending: Vec<(NodeIndex, View, NodeIndex)>,
    /// The votes that have lost channels, each with what it now requires and the port that it stands for.
    thinned: Vec<(NodeIndex, usize, NodeIndex)>,
}

/// Where the inputs that are being gathered arrive.
struct Observer<'a> {
    node: NodeIndex,
    memberships: &'a [Membership],
    /// A channel of a port with Redundancy stands as it is, even between members.
    is_channel: bool,
}

pub(crate) fn rewire(system: &mut System, options: &Options, diagnostics: &mut Diagnostics) -> Result<()> {
    let rules = Rules::resolve(system, options)?;
    let may_lose_channels = !system.starved.is_empty() && system.votes().next().is_some();
    if rules.is_empty() && system.groups.all.is_empty() && !may_lose_channels {
        return Ok(());
    }
    let drawn = system.graph.node_count();
    system.groups.all.iter_mut().zip(drawn..).for_each(|(group, node)| group.node = NodeIndex::new(node));
    let mut rewirer = Rewirer {
        system,
        tracer: Tracer::new(system, &rules),
        memberships: Memberships::new(system),
        nodes: Vec::new(),
        channels: Vec::new(),
        votes: FxHashMap::default(),
        pending: Vec::new(),
        thinned: Vec::new(),
    };
    rewirer.add_groups()?;
    rewirer.add_inputs()?;
    let Rewirer { tracer, nodes, mut channels, thinned, .. } = rewirer;
    let unused = options.overlay.rules.iter().zip(1..).filter(|(_, number)| !tracer.used.contains(number));
    diagnostics.extend(unused.map(|(rule, _)| stale(rule)));

    system.graph.clear_edges();
    nodes.into_iter().for_each(|port| _ = system.graph.add_node(Node::Port(port)));
    channels.sort_by(|a, b| (a.0, a.1).cmp(&(b.0, b.1)).then_with(|| a.2.compare(&b.2)));
    for (from, to, route) in channels {
        system.graph.add_edge(from, to, Channel { values: Values::default(), route });
    }
    lower_votes(system, &thinned, diagnostics);
    Ok(())
}

fn stale(rule: &FlowRule) -> Diagnostic {
    if rule.passes {
        return unmatched("this rule adds no flow".to_owned(), &rule.span)
            .with_hint("name two different parts");
    }
    unmatched("this rule matches no flow".to_owned(), &rule.span)
        .with_hint("`depm inspect` lists the flows; one runs from a part to the next part only")
        .with_hint("if the model no longer has that flow, delete the rule")
}

/// A vote needs all the channels that it has left, if those are fewer than it requires.
fn lower_votes(
    system: &mut System,
    thinned: &[(NodeIndex, usize, NodeIndex)],
    diagnostics: &mut Diagnostics,
) {
    let mut reported = FxHashSet::default();
    for &(node, left, port) in thinned {
        let path = system.graph[port].path().to_owned();
        let Node::Port(vote) = &mut system.graph[node] else { continue };
        let Some(given) = vote.values.remove(&REQUIRED).filter(|_| left > 0) else { continue };
        vote.values.set(given.with_count(left));
        if reported.insert(given.span.range()) {
            diagnostics.push(too_few_left(&path, &given, left));
        }
    }
}

impl Rewirer<'_> {
    fn add_node(&mut self, path: String, scope: Scope, required: Option<Arc<Given>>) -> NodeIndex {
        let span = required.as_ref().map(|given| given.span.clone()).unwrap_or_default();
        self.nodes.push(Port { path, values: required.into_iter().collect(), scope, span });
        NodeIndex::new(self.system.graph.node_count() + self.nodes.len() - 1)
    }

    fn connect(&mut self, inputs: Vec<Input>, to: NodeIndex) -> Result<()> {
        self.channels.extend(inputs.into_iter().map(|(from, route)| (from, to, route)));
        CHANNELS.check(self.channels.len(), Span::default)
    }

    /// Makes `inputs` one channel of `vote`, which is in error when any of them is.
    fn add_channel(&mut self, inputs: Vec<Input>, vote: NodeIndex, scope: Scope) -> Result<()> {
        if inputs.len() == 1 {
            return self.connect(inputs, vote);
        }
        let joint = self.add_node(self.system.path(scope), scope, None);
        self.connect(inputs, joint)?;
        self.connect(vec![(joint, Route::default())], vote)
    }

    fn add_groups(&mut self) -> Result<()> {
        let system = self.system;
        for group in system.groups() {
            self.add_node(system.group_path(group), group.owner, Some(Arc::clone(&group.given)));
        }
        for group in system.groups() {
            for &member in &group.members {
                let inputs = system.nodes_of(member).into_iter().map(|node| (node, Route::default()));
                self.add_channel(inputs.collect(), group.node, member)?;
            }
        }
        Ok(())
    }

    fn add_inputs(&mut self) -> Result<()> {
        let graph = &self.system.graph;
        let (votes, others): (Vec<_>, Vec<_>) =
            graph.node_indices().partition(|&it| graph[it].required().is_some());
        for node in votes {
            let view = self.tracer.view_from(node);
            let view = if self.tracer.behind(node, &view)?.is_any_cut { view } else { View::default() };
            self.votes.insert((node, view.clone()), node);
            self.pending.push((node, view, node));
        }
        for node in others {
            let view = self.tracer.view_from(node);
            let traced = self.tracer.inputs(node, &view)?;
            let (inputs, _) = self.gather(traced, node, false)?;
            self.connect(inputs, node)?;
        }
        while let Some((port, view, vote)) = self.pending.pop() {
            self.add_vote_channels(port, &view, vote)?;
        }
        Ok(())
    }

    /// A channel whose flows are all cut, or whose sources are all left out, is gone.
    /// To count it as always ok would flatter the vote.
    fn add_vote_channels(&mut self, port: NodeIndex, view: &View, vote: NodeIndex) -> Result<()> {
        let mut left = 0;
        for traced in self.tracer.channels(port, view)? {
            let (inputs, is_any_cut) = self.gather(traced, port, true)?;
            if !(inputs.is_empty() && is_any_cut) {
                self.add_channel(inputs, vote, self.system.graph[port].scope())?;
                left += 1;
            }
        }
        if self.system.graph[port].required().is_some_and(|required| required > left) {
            self.thinned.push((vote, left, port));
        }
        Ok(())
    }

    /// The node for a port with Redundancy as `view` has it; none if all that feeds it is cut.
    fn vote_in(&mut self, port: NodeIndex, mut view: View) -> Result<Option<NodeIndex>> {
        let behind = self.tracer.behind(port, &view)?;
        if !behind.is_any_cut {
            view = View::default();
        } else if behind.arrivals.is_empty() {
            return Ok(None);
        }
        if let Some(&known) = self.votes.get(&(port, view.clone())) {
            return Ok(Some(known));
        }
        let original = &self.system.graph[port];
        let given = original.as_port().and_then(|port| port.values.given(&REQUIRED)).cloned();
        let copy = self.add_node(original.path().to_owned(), original.scope(), given);
        self.votes.insert((port, view.clone()), copy);
        self.pending.push((port, view, copy));
        Ok(Some(copy))
    }

    /// The inputs of `node` from what arrives there, and whether a rule has cut any.
    fn gather(&mut self, traced: Traced, node: NodeIndex, is_channel: bool) -> Result<(Vec<Input>, bool)> {
        let graph = &self.system.graph;
        let (mut sources, mut is_any_cut) = (Vec::new(), traced.is_any_cut);
        for arrival in traced.arrivals {
            let source = match graph[arrival.node] {
                Node::Part(_) => Some(arrival.node),
                Node::Port(_) => self.vote_in(arrival.node, arrival.view)?,
            };
            is_any_cut |= source.is_none();
            let memberships = self.memberships.of(graph[arrival.node].scope());
            sources.extend(source.map(|source| (memberships, (source, arrival.route))));
        }
        let memberships =
            if sources.is_empty() { Vec::new() } else { self.memberships.of(graph[node].scope()) };
        Ok((
            self.by_group(sources, 0, &Observer { node, memberships: &memberships, is_channel })?,
            is_any_cut,
        ))
    }

    /// Puts a vote in place of the members that feed the observer. The `sources` agree in their first `depth` memberships.
    fn by_group(
        &mut self,
        sources: Vec<(Vec<Membership>, Input)>,
        depth: usize,
        observer: &Observer<'_>,
    ) -> Result<Vec<Input>> {
        let mut inputs = Vec::new();
        let mut groups: BTreeMap<usize, BTreeMap<Scope, Vec<_>>> = BTreeMap::new();
        for source in sources {
            match source.0.get(depth) {
                Some(it) => groups.entry(it.group).or_default().entry(it.member).or_default().push(source),
                None => inputs.push(source.1),
            }
        }
        for (index, mut members) in groups {
            let (system, own) = (self.system, observer.memberships.iter().find(|it| it.group == index));
            if let Some(own) = own.filter(|_| !observer.is_channel) {
                members.retain(|&member, _| member == own.member);
            }
            let group = &system.groups.all[index];
            let vote = (own.is_none() && group.required < members.len()).then(|| {
                let path = format!("{} to {}", system.group_path(group), system.graph[observer.node].path());
                self.add_node(path, group.owner, Some(Arc::clone(&group.given)))
            });
            for (member, sources) in members {
                let from_member = self.by_group(sources, depth + 1, observer)?;
                match vote {
                    Some(vote) => self.add_channel(from_member, vote, member)?,
                    None => inputs.extend(from_member),
                }
            }
            inputs.extend(vote.map(|vote| (vote, Route::default())));
        }
        Ok(inputs)
    }
}

//! Flow rules, with their names resolved to the nodes and carriers of a system.

use std::collections::BTreeSet;
use std::sync::Arc;

use depm_source::{Diagnostic, Diagnostics, Result, Span};
use petgraph::graph::NodeIndex;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::hierarchy::{Fate, Hierarchy, Kind, Scope};
use crate::limits::{CHANNELS, RULE_TRIALS};
use crate::lookup::Subject;
use crate::names::{folded, listed};
use crate::overlay::{FlowRule, Options, Selector};
use crate::route::{Carrier, FlowOrigin};
use crate::system::System;
use crate::targets::{Naming, Targets, fits};
use crate::wiring::Way;

/// That a flow has passed a port or carrier which a rule names. Each `from`, `to` and `via` has one.
pub(crate) type Mark = u32;

/// One end of the flows that a rule is for.
pub(crate) struct Side {
    /// By node: the parts that are named, with their ports. None stands for all.
    nodes: Option<Vec<bool>>,
    /// The flows through the ports that are named.
    pub mark: Option<Mark>,
}

impl Side {
    const ALL: Self = Self { nodes: None, mark: None };

    pub(crate) fn holds(&self, node: NodeIndex) -> bool {
        self.nodes.as_ref().is_none_or(|nodes| nodes[node.index()])
    }
}

pub(crate) struct Cut {
    /// Of the rule, from 1. `--ignore-flows` is 0.
    pub number: usize,
    pub from: Side,
    pub to: Side,
    pub via: Option<Mark>,
}

pub(crate) struct Addition {
    pub number: usize,
    pub sources: Vec<NodeIndex>,
    pub carrier: Arc<Carrier>,
}

#[derive(Default)]
pub(crate) struct Rules {
    pub cuts: Vec<Cut>,
    pub additions: Vec<Addition>,
    /// Indices into `additions`, by the node that they feed.
    pub added_to: FxHashMap<NodeIndex, Vec<usize>>,
    pub marks_of_port: FxHashMap<NodeIndex, Vec<Mark>>,
    /// By one of a carrier's names.
    pub marks_of_name: FxHashMap<Arc<str>, Vec<Mark>>,
}

struct Resolver<'a> {
    system: &'a System,
    targets: Targets<'a>,
    /// The names of all carriers, each with its folded form.
    names: Vec<(Arc<str>, String)>,
    marks: Mark,
    added: usize,
    rules: Rules,
}

impl Rules {
    pub(crate) fn resolve(system: &System, options: &Options) -> Result<Self> {
        let mut rules = Self::default();
        if options.ignores_flows {
            rules.cuts.push(Cut { number: 0, from: Side::ALL, to: Side::ALL, via: None });
        }
        let stated = &options.overlay.rules;
        let Some(last) = stated.last() else { return Ok(rules) };
        let carriers = system.graph.edge_weights().flat_map(|channel| channel.route.carriers());
        let names: FxHashSet<&Arc<str>> = carriers.flat_map(|carrier| &carrier.names).collect();
        let selectors: usize =
            stated.iter().map(|rule| 1 + rule.from.len() + rule.to.len() + rule.via.len()).sum();
        RULE_TRIALS
            .check(selectors.saturating_mul(system.hierarchy.0.len() + names.len()), || last.span.clone())?;
        let names = names.into_iter().map(|name| (Arc::clone(name), folded(name))).collect();
        let targets = Targets::new(&system.hierarchy);
        let mut resolver = Resolver { system, targets, names, marks: 0, added: 0, rules };
        let mut errors = Diagnostics::new();
        for (rule, number) in stated.iter().zip(1..) {
            match if rule.passes { resolver.add(rule, number) } else { resolver.cut(rule, number) } {
                Err(limit) if limit.reached_limit() => return Err(limit),
                other => drop(errors.keep(other)),
            }
        }
        errors.take_errors().map(|()| resolver.rules)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.cuts.is_empty() && self.additions.is_empty()
    }
}

impl Resolver<'_> {
    fn cut(&mut self, rule: &FlowRule, number: usize) -> Result<()> {
        let (from, to) = (self.side(&rule.from, Way::Out)?, self.side(&rule.to, Way::In)?);
        let via = if rule.via.is_empty() { None } else { Some(self.via(&rule.via)?) };
        self.rules.cuts.push(Cut { number, from, to, via });
        Ok(())
    }

    fn add(&mut self, rule: &FlowRule, number: usize) -> Result<()> {
        let (sources, targets) = (self.ends(&rule.from, Way::Out)?, self.ends(&rule.to, Way::In)?);
        let graph = &self.system.graph;
        let votes = |node: &&NodeIndex| graph[**node].required().is_some();
        if let Some(&port) = targets.iter().find(votes) {
            let error = Diagnostic::error(format!(
                "the port `{}` has Redundancy, and a rule adds only plain inputs",
                graph[port].path()
            ));
            return Err(error.at(&rule.span).with_hint("name the part, and make the sources a group").into());
        }
        self.added = self.added.saturating_add(sources.len().saturating_mul(targets.len()));
        CHANNELS.check(self.added, || rule.span.clone())?;
        for target in targets {
            self.rules.added_to.entry(target).or_default().push(self.rules.additions.len());
        }
        let carrier = Carrier {
            origin: FlowOrigin::Rule(number),
            names: Vec::new(),
            is_two_way: false,
            span: rule.span.clone(),
        };
        self.rules.additions.push(Addition { number, sources, carrier: Arc::new(carrier) });
        Ok(())
    }

    /// The atomic parts within what is named, and the named ports. `way` is how the new flow crosses those.
    fn ends(&mut self, selectors: &[Selector], way: Way) -> Result<Vec<NodeIndex>> {
        let (graph, hierarchy) = (&self.system.graph, &self.system.hierarchy);
        let mut nodes = Vec::new();
        for scope in self.scopes(selectors)? {
            let entry = &hierarchy[scope];
            if entry.kind == Kind::Port {
                nodes.extend(self.way_across(scope, way));
            } else {
                nodes.extend(entry.nodes().filter(|&node| graph[node].as_part().is_some()));
            }
        }
        nodes.sort_unstable();
        nodes.dedup();
        Ok(nodes)
    }

    /// The node for that way across a port, or its only one. A rule meets a port of the root from the inside.
    fn way_across(&self, port: Scope, way: Way) -> Option<NodeIndex> {
        let entry = &self.system.hierarchy[port];
        let is_inward = (way == Way::In) != (entry.parent == Scope::ROOT);
        if is_inward { entry.nodes().next() } else { entry.nodes().last() }
    }

    fn side(&mut self, selectors: &[Selector], way: Way) -> Result<Side> {
        if selectors.iter().any(|selector| selector.text == "*") {
            return Ok(Side::ALL);
        }
        let hierarchy = &self.system.hierarchy;
        let (ports, parts): (Vec<Scope>, Vec<Scope>) =
            self.scopes(selectors)?.into_iter().partition(|&it| hierarchy[it].kind == Kind::Port);
        let mut nodes = vec![false; self.system.graph.node_count()];
        for scope in with_whole_assemblies(hierarchy, parts) {
            hierarchy[scope].nodes().for_each(|node| nodes[node.index()] = true);
        }
        let ports: Vec<NodeIndex> = ports.into_iter().filter_map(|port| self.way_across(port, way)).collect();
        let mark = (!ports.is_empty()).then(|| self.next_mark());
        mark.into_iter().for_each(|mark| self.mark_ports(&ports, mark));
        Ok(Side { nodes: Some(nodes), mark })
    }

    fn via(&mut self, selectors: &[Selector]) -> Result<Mark> {
        let mark = self.next_mark();
        for Selector { text, span } in selectors {
            let pattern = folded(text);
            let mut is_found = false;
            for (name, _) in self.names.iter().filter(|(_, name)| fits(&pattern, name)) {
                self.rules.marks_of_name.entry(Arc::clone(name)).or_default().push(mark);
                is_found = true;
            }
            if is_found {
                continue;
            }
            let found = self.targets.find(text, span)?;
            let hierarchy = &self.system.hierarchy;
            let by_path = found.first().filter(|found| found.naming > Naming::Block);
            let scopes = by_path.into_iter().flat_map(|found| found.scopes.iter().copied());
            let ports = scopes.filter(|&it| hierarchy[it].kind == Kind::Port);
            let ports: Vec<NodeIndex> = ports.flat_map(|port| hierarchy[port].nodes()).collect();
            if ports.is_empty() {
                let error = unmatched(
                    format!("`{text}` matches no connector, port or port type that carries a flow"),
                    span,
                );
                let error = error.suggesting(text, self.names.iter().map(|(name, _)| name));
                return Err(error.with_hint("`depm inspect` lists what each flow goes through").into());
            }
            self.mark_ports(&ports, mark);
        }
        Ok(mark)
    }

    fn next_mark(&mut self) -> Mark {
        self.marks += 1;
        self.marks
    }

    fn mark_ports(&mut self, ports: &[NodeIndex], mark: Mark) {
        for &node in ports {
            self.rules.marks_of_port.entry(node).or_default().push(mark);
        }
    }

    /// The parts, assemblies and ports that are named and kept.
    fn scopes(&mut self, selectors: &[Selector]) -> Result<Vec<Scope>> {
        let mut scopes = Vec::new();
        for selector in selectors {
            scopes.extend(self.named_by(selector)?);
        }
        Ok(scopes)
    }

    fn named_by(&mut self, Selector { text, span }: &Selector) -> Result<Vec<Scope>> {
        let (system, hierarchy) = (self.system, &self.system.hierarchy);
        let found = self.targets.find(text, span)?.into_iter().next();
        let is_pattern = found.as_ref().is_some_and(|found| found.naming == Naming::Pattern);
        let named = match (found, system.subject(Scope::ROOT, std::slice::from_ref(text))) {
            (Some(found), _) => found.scopes.to_vec(),
            (None, Some(Subject::Group(group))) => group.members.clone(),
            (None, Some(Subject::Instance(scope))) => hierarchy.parts_of(scope).collect(),
            (None, None) => {
                let error = unmatched(
                    format!("`{text}` matches no part, port, block or group in `{}`", system.root),
                    span,
                );
                return Err(self
                    .targets
                    .suggest(error, text)
                    .with_hint("`depm inspect` lists the parts")
                    .into());
            }
        };
        let kept = |&scope: &Scope| match hierarchy[scope].fate {
            Fate::Kept => Some(scope),
            Fate::SameAs(item) => Some(item).filter(|_| !is_pattern),
            Fate::LeftOut | Fate::InBox(_) => None,
        };
        let mut scopes: Vec<Scope> = named.iter().filter_map(kept).collect();
        if is_pattern && scopes.iter().any(|&it| hierarchy[it].kind != Kind::Port) {
            scopes.retain(|&it| hierarchy[it].kind != Kind::Port);
        }
        if scopes.is_empty() {
            let paths = listed(named.iter().map(|&it| hierarchy.path(it)));
            let error = unmatched(
                format!("`{text}` matches only what the parts table leaves out or replaces: {paths}"),
                span,
            );
            return Err(error.with_hint("name the part that takes its place, or delete the rule").into());
        }
        Ok(scopes)
    }
}

/// `parts`, and each assembly whose parts are all among them, so that a pattern takes in its ports too.
fn with_whole_assemblies(hierarchy: &Hierarchy, parts: Vec<Scope>) -> BTreeSet<Scope> {
    let mut owners: BTreeSet<Scope> = parts.iter().map(|&part| hierarchy[part].parent).collect();
    let mut named: BTreeSet<Scope> = parts.into_iter().collect();
    // An assembly comes before those within it, so the last is the innermost.
    while let Some(owner) = owners.pop_last().filter(|&owner| owner != Scope::ROOT) {
        if hierarchy.parts_of(owner).all(|part| named.contains(&part) || hierarchy[part].fate != Fate::Kept) {
            named.insert(owner);
            owners.insert(hierarchy[owner].parent);
        }
    }
    named
}

pub(crate) fn unmatched(message: String, span: &Span) -> Diagnostic {
    Diagnostic::error(message).at(span).of_kind("rule that matches nothing")
}

//! A greedy search for the flow rules that break up the largest loop.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use depm_source::Span;
use depm_source::toml::quoted;
use petgraph::graph::{EdgeIndex, NodeIndex};
use petgraph::visit::EdgeRef;
use rustc_hash::FxHashMap;

use super::ways::Ways;
use crate::names::words;
use crate::system::{Part, System};
use crate::targets::{Naming, Targets};

/// How the words start that name a contact, which seldom carries an error.
const PASSIVE: [&str; 9] =
    ["attach", "bolt", "fasten", "heat", "mech", "mount", "physical", "struct", "thermal"];
/// How the words start that name something which does, one way at least.
const ACTIVE: [&str; 14] = [
    "bus",
    "cmd",
    "command",
    "control",
    "data",
    "elec",
    "heater",
    "mechanism",
    "power",
    "pwr",
    "signal",
    "supply",
    "tele",
    "volt",
];
/// For each rule, about this many ways are visited in trying candidates out.
const TRIAL_STEPS: usize = 200_000;
const LONGEST_LIST: usize = 6;

/// A rule that cuts flows. An empty list stands for all.
pub struct ProposedCut {
    pub via: Vec<String>,
    pub from: Vec<String>,
    pub to: Vec<String>,
    /// The number of parts in the loop that it is for.
    pub loop_size: usize,
}

impl ProposedCut {
    /// As an analysis file has it.
    pub fn rule(&self) -> String {
        let mut text = "[[flow]]\n".to_owned();
        for (key, names) in [("via", &self.via), ("from", &self.from), ("to", &self.to)] {
            let names: Vec<String> = names.iter().map(|name| quoted(name)).collect();
            match &names[..] {
                [] => {}
                [name] => text += &format!("{key} = {name}\n"),
                _ => text += &format!("{key} = [{}]\n", names.join(", ")),
            }
        }
        text + "passes = false\n"
    }
}

/// How a rule names a part.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Key<'a> {
    Block(&'a str),
    Path(&'a str),
}

impl Key<'_> {
    fn holds(self, part: &Part) -> bool {
        self == Key::Block(&part.block) || self == Key::Path(&part.path)
    }

    fn text(self) -> String {
        let (Self::Block(text) | Self::Path(text)) = self;
        text.to_owned()
    }
}

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate<'a> {
    /// Indices into [`Ways::names`].
    via: Vec<usize>,
    from: Vec<Key<'a>>,
    to: Option<Key<'a>>,
}

pub(super) struct Search<'a> {
    system: &'a System,
    ways: Ways,
    /// The blocks whose name a rule would not take for a path.
    is_nameable: FxHashMap<&'a str, bool>,
    /// By way.
    is_open: Vec<bool>,
    /// The parts of the largest loop that is left, and the open ways among them.
    members: Vec<NodeIndex>,
    inner: Vec<EdgeIndex>,
}

fn has_word(name: &str, starts: &[&str]) -> bool {
    words(name).iter().any(|word| starts.iter().any(|start| word.starts_with(start)))
}

impl<'a> Search<'a> {
    pub(super) fn new(system: &'a System, ways: Ways) -> Self {
        let (mut targets, mut is_nameable) = (Targets::new(&system.hierarchy), FxHashMap::default());
        for (_, part) in system.parts() {
            is_nameable.entry(&*part.block).or_insert_with(|| {
                let found = targets.find(&part.block, &Span::default()).unwrap_or_default();
                found.first().is_some_and(|it| it.naming == Naming::Block) && &*part.block != "*"
            });
        }
        let is_open = vec![true; ways.graph.edge_count()];
        let mut search = Self { system, ways, is_nameable, is_open, members: Vec::new(), inner: Vec::new() };
        search.find_loop();
        search
    }

    pub(super) fn loop_size(&self) -> usize {
        self.members.len()
    }

    pub(super) fn has_two_way(&self) -> bool {
        self.inner.iter().any(|&way| self.ways.graph[way].is_two_way)
    }

    pub(super) fn next_cut(&mut self) -> Option<ProposedCut> {
        let best = self.passive().or_else(|| self.best())?;
        let cut = ProposedCut {
            via: best.via.iter().map(|&name| self.ways.names[name].to_string()).collect(),
            from: best.from.iter().map(|key| key.text()).collect(),
            to: best.to.iter().map(|key| key.text()).collect(),
            loop_size: self.loop_size(),
        };
        self.is_open = self.ways.graph.edge_indices().map(|way| self.stays_open(way, &best)).collect();
        self.find_loop();
        Some(cut)
    }

    fn find_loop(&mut self) {
        self.members = self.ways.largest_loop(|way| self.is_open[way.index()]);
        self.members.sort_unstable();
        let is_member = |node| self.members.binary_search(&node).is_ok();
        let open = self.ways.graph.edge_references().filter(|way| self.is_open[way.id().index()]);
        self.inner =
            open.filter(|way| is_member(way.source()) && is_member(way.target())).map(|it| it.id()).collect();
    }

    fn part(&self, node: NodeIndex) -> &'a Part {
        self.system.graph[self.ways.graph[node]].as_part().expect("a way joins parts")
    }

    fn ends(&self, way: EdgeIndex) -> [&'a Part; 2] {
        let way = &self.ways.graph.raw_edges()[way.index()];
        [way.source(), way.target()].map(|node| self.part(node))
    }

    fn stays_open(&self, way: EdgeIndex, Candidate { via, from, to }: &Candidate<'_>) -> bool {
        let [source, target] = self.ends(way);
        let is_cut = (via.is_empty() || via.iter().any(|name| self.ways.graph[way].names.contains(name)))
            && to.is_none_or(|key| key.holds(target))
            && (from.is_empty() || from.iter().any(|key| key.holds(source)));
        self.is_open[way.index()] && !is_cut
    }

    /// Of two names that do the same, a type's is better than a port's, and a long one than a short one.
    fn preference(&self, name: usize) -> impl Ord + '_ {
        let name = &self.ways.names[name];
        (name.starts_with(char::is_uppercase), name.len(), Reverse(name))
    }

    /// One rule for the two-way contacts, such as thermal and structural ones.
    fn passive(&self) -> Option<Candidate<'a>> {
        let is_passive: Vec<bool> = self
            .ways
            .names
            .values()
            .map(|name| has_word(name, &PASSIVE) && !has_word(name, &ACTIVE))
            .collect();
        let mut left: Vec<_> =
            self.inner.iter().map(|&way| &self.ways.graph[way]).filter(|it| it.is_two_way).collect();
        let (mut via, two_way) = (Vec::new(), left.len());
        while via.len() < LONGEST_LIST {
            let mut counts: BTreeMap<usize, usize> = BTreeMap::new();
            for &name in left.iter().flat_map(|way| &way.names).filter(|&&name| is_passive[name]) {
                *counts.entry(name).or_default() += 1;
            }
            let best = counts.into_iter().max_by_key(|&(name, count)| (count, self.preference(name)));
            let Some((name, _)) = best else { break };
            left.retain(|way| !way.names.contains(&name));
            via.push(name);
        }
        // A lone connector with such a name is as likely to be a sensor's.
        (two_way - left.len() > 2).then(|| Candidate { via, ..Candidate::default() })
    }

    /// The rule that gains most, by the share of two-way flows that it cuts and of parts that it frees.
    /// A flow with a direction, or within an assembly, is more likely meant, so to cut it counts against a rule.
    fn best(&self) -> Option<Candidate<'a>> {
        let mut candidates = self.candidates();
        candidates.sort_by_key(|(_, weight, ways)| Reverse(weight * ways.len()));
        candidates.truncate((TRIAL_STEPS / (1 + self.is_open.len())).max(4));
        let scored = candidates.into_iter().map(|(candidate, weight, ways)| {
            let candidate = self.sparing_inner_sources(candidate, &ways);
            let cut = ways.iter().filter(|&&way| !self.stays_open(way, &candidate));
            let is_doubtful =
                |&&way: &&EdgeIndex| self.ways.graph[way].is_two_way && !self.is_within_assembly(way);
            let (doubtful, trusted): (Vec<EdgeIndex>, _) = cut.partition(is_doubtful);
            let is_left =
                |way: EdgeIndex| self.inner.binary_search(&way).is_ok() && self.stays_open(way, &candidate);
            let freed = self.loop_size() - self.ways.largest_loop(is_left).len();
            let (parts, all) = (self.loop_size(), self.inner.len());
            let gain = doubtful.len() * parts + freed.min(parts.div_ceil(2)) * all + trusted.len();
            ((weight * gain) as u128 * (1 + all - trusted.len()) as u128, candidate)
        });
        let best = scored.max_by_key(|(gain, it)| {
            (*gain, it.via.first().map(|&name| self.preference(name)), Reverse(it.to))
        });
        best.map(|(_, candidate)| candidate)
    }

    /// Each with how welcome it is, and the loop's ways that it is for. To give a connector a direction is
    /// milder than to cut it, and a rule with a name says more than one without. A link between assemblies
    /// is more in doubt than the wiring within one.
    fn candidates(&self) -> Vec<(Candidate<'a>, usize, Vec<EdgeIndex>)> {
        // For each block, its parts in any loop and in this one.
        let mut copies: FxHashMap<&str, [usize; 2]> = FxHashMap::default();
        self.ways
            .graph
            .node_indices()
            .for_each(|node| copies.entry(&self.part(node).block).or_default()[0] += 1);
        self.members.iter().for_each(|&node| copies.entry(&self.part(node).block).or_default()[1] += 1);
        let mut found: BTreeMap<(Option<usize>, Option<Key<'a>>), Vec<EdgeIndex>> = BTreeMap::new();
        for &way in &self.inner {
            let [_, target] = self.ends(way);
            // A block that most of the parts have is no hub.
            let [anywhere, here] = copies[&*target.block];
            let is_kind_of_hub = anywhere > 1 && here <= (self.loop_size() / 4).max(2);
            let hub = Some(if is_kind_of_hub { self.widest_key(target) } else { Key::Path(&target.path) });
            let named =
                self.ways.graph[way].names.iter().flat_map(|&name| [(Some(name), hub), (Some(name), None)]);
            named.chain([(None, hub)]).for_each(|key| found.entry(key).or_default().push(way));
        }
        let weighed = found.into_iter().map(|((name, to), ways)| {
            let is_two_way = ways.iter().all(|&way| self.ways.graph[way].is_two_way);
            let weight = match (name, to) {
                (Some(_), Some(_)) if is_two_way => 10,
                (Some(name), None) if has_word(&self.ways.names[name], &ACTIVE) => 2,
                (Some(_), None) if is_two_way => 6,
                (Some(_), None) => 3,
                (Some(_), Some(_)) => 4,
                (None, _) => 5,
            };
            // A rule for a block treats twins alike.
            let weight = weight + usize::from(matches!(to, Some(Key::Block(_))));
            let is_between = !ways.iter().all(|&way| self.is_within_assembly(way));
            let candidate = Candidate { via: name.into_iter().collect(), from: Vec::new(), to };
            (candidate, if is_between { 5 * weight } else { weight }, ways)
        });
        weighed.collect()
    }

    /// Whether a way starts in the assembly that has its target, and the loop reaches beyond that.
    fn is_within_assembly(&self, way: EdgeIndex) -> bool {
        let ([source, target], hierarchy) = (self.ends(way), &self.system.hierarchy);
        let owner = hierarchy[target.scope].parent;
        // The members are in the order of their paths.
        let outermost = [self.members[0], self.members[self.loop_size() - 1]].map(|node| self.part(node));
        let is_within = |part: &Part| hierarchy.is_within(part.scope, owner);
        is_within(source) && !outermost.into_iter().all(is_within)
    }

    fn widest_key(&self, part: &'a Part) -> Key<'a> {
        if self.is_nameable[&*part.block] { Key::Block(&part.block) } else { Key::Path(&part.path) }
    }

    /// A hub within an assembly keeps what feeds it from within, as a regulator keeps its battery.
    fn sparing_inner_sources(&self, candidate: Candidate<'a>, ways: &[EdgeIndex]) -> Candidate<'a> {
        let (inside, outside): (Vec<EdgeIndex>, _) =
            ways.iter().partition(|&&way| self.is_within_assembly(way));
        let from: BTreeSet<Key<'a>> = outside.iter().map(|&way| self.widest_key(self.ends(way)[0])).collect();
        if candidate.to.is_none() || inside.is_empty() || from.len() > LONGEST_LIST {
            return candidate;
        }
        Candidate { from: from.into_iter().collect(), ..candidate }
    }
}

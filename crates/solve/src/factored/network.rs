//! The latches that one failure depends on, with the waits between them.

use depm_model::{ElementRef, Failure};
use depm_source::{Diagnostics, Result};
use indexmap::{IndexMap, IndexSet};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::gate::Gate;
use super::latches::Latches;
use super::schedule::{Wait, unsuited};

/// What a question takes the probabilities of the faults to be.
#[derive(Clone, Copy)]
pub(crate) enum Faults<'a> {
    /// Then a fault that never comes is no event, and one that is certain hides the element's inputs.
    AsGiven,
    /// Any may be changed or supposed away. These elements get an event even if they never fail.
    Open(&'a FxHashSet<ElementRef>),
}

pub(super) struct Node {
    pub element: ElementRef,
    /// An index into [`Latches::faults`], if the node's own fault is an event.
    pub fault: Option<usize>,
    /// The node that stands for this one's fault: itself, unless one fault of the element spoils several data.
    pub event: u32,
    pub executions_per_cycle: i128,
    top_position: usize,
    pub sources: Vec<(u32, Wait)>,
    /// Any of them puts the node in error. Their inputs are indices into `sources`.
    pub causes: Vec<Gate>,
    /// An index into [`Network::components`].
    pub component: usize,
}

impl Node {
    /// How often it has run in the current cycle, after `phase` steps of that.
    pub(super) fn count_at(&self, phase: usize) -> i128 {
        if self.top_position < phase { self.executions_per_cycle } else { 0 }
    }
}

pub(super) struct Network {
    pub nodes: Vec<Node>,
    /// Its inputs are nodes.
    pub failure: Gate,
    /// The sets of nodes that lie on common loops; consumers before their sources.
    pub components: Vec<Vec<u32>>,
}

/// The fewest and the most executions after which a node is asked about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Counts {
    pub least: i128,
    pub most: i128,
}

/// A larger loop is not searched: each of its nodes is taken to wait a whole cycle.
const LARGEST_SEARCHED_LOOP: usize = 200;
const DEPENDENT_FAULTS: &str = "has faults in several data, which are not independent";

impl Network {
    pub(super) fn of(latches: &Latches<'_>, failure: &Failure, faults: Faults<'_>) -> Result<Self> {
        let mut found: IndexSet<u32, FxBuildHasher> = IndexSet::default();
        let failure = latches.failure(failure)?;
        let sufficient = sufficient_latches(failure.clone());
        let failure = failure.replaced(&mut |latch, _| {
            Ok::<_, Diagnostics>(Gate::Input(found.insert_full(latch).0 as u32, true))
        })?;
        let (mut nodes, mut random) = (Vec::new(), FxHashSet::default());
        while let Some(&id) = found.get_index(nodes.len()) {
            let latch = latches.latches[id as usize].as_ref().map_err(Clone::clone)?;
            let at = latches.outputs[id as usize].0;
            let chance = &latches.faults[latch.fault];
            let (gate, is_watched) = match faults {
                Faults::AsGiven if *chance == 1 => (&Gate::constant(false), false),
                Faults::AsGiven => (latch.gate.as_ref().map_err(Clone::clone)?, false),
                Faults::Open(watched) => (latch.gate.as_ref().map_err(Clone::clone)?, watched.contains(&at)),
            };
            if matches!(faults, Faults::AsGiven) && *chance > 0 && *chance < 1 && !random.insert(at) {
                return Err(unsuited(latches.element(id), DEPENDENT_FAULTS));
            }
            // First, since a source that no cause reads would close a loop that is none.
            let gate = gate.replaced(&mut |source, in_error| {
                let is_moot = sufficient.contains(&source);
                Ok::<_, Diagnostics>(if is_moot {
                    Gate::constant(false)
                } else {
                    Gate::Input(source, in_error)
                })
            })?;
            let (mut sources, mut causes) = (Vec::new(), Vec::new());
            let gate = gate.replaced(&mut |source, _| {
                let wait = latches.schedule.wait(at, latches.outputs[source as usize].0);
                sources.push((found.insert_full(source).0 as u32, wait));
                Ok::<_, Diagnostics>(Gate::Input(sources.len() as u32 - 1, true))
            });
            gate?.alternatives(&mut causes);
            nodes.push(Node {
                element: at,
                fault: (*chance > 0 || is_watched).then_some(latch.fault),
                event: nodes.len() as u32,
                executions_per_cycle: latches.schedule.executions_per_cycle(at),
                top_position: latches.schedule.top_position(at),
                sources,
                causes,
                component: 0,
            });
        }
        if let Faults::Open(_) = faults {
            join_faults(&mut nodes, &found, latches)?;
        }
        let mut graph = DiGraph::<(), ()>::new();
        nodes.iter().for_each(|_| _ = graph.add_node(()));
        for (consumer, node) in (0..).zip(&nodes) {
            graph.extend_with_edges(node.sources.iter().map(|&(source, _)| (source, consumer)));
        }
        let components = kosaraju_scc(&graph).into_iter();
        let components: Vec<Vec<u32>> =
            components.map(|it| it.iter().map(|node| node.index() as u32).collect()).collect();
        for (index, members) in components.iter().enumerate() {
            members.iter().for_each(|&member| nodes[member as usize].component = index);
        }
        Ok(Self { nodes, failure, components })
    }

    /// Covers every path from the failure that meets no node twice; an error never needs itself as its cause.
    pub(super) fn counts(&self, phase: usize) -> Vec<Counts> {
        let mut counts: Vec<Option<Counts>> = vec![None; self.nodes.len()];
        self.failure.for_each_input(&mut |input| {
            let count = self.nodes[input as usize].count_at(phase);
            counts[input as usize] = Some(Counts { least: count, most: count });
        });
        for (index, members) in self.components.iter().enumerate() {
            if members.len() <= LARGEST_SEARCHED_LOOP {
                (1..members.len())
                    .for_each(|_| self.pass_on(members, &mut counts, |node| node.component == index));
            } else {
                let cycle = |&id: &u32| {
                    Some(counts[id as usize]?.least.div_euclid(self.nodes[id as usize].executions_per_cycle))
                };
                let earliest = members.iter().filter_map(cycle).min().unwrap_or(0) - members.len() as i128;
                for &id in members {
                    let node = &self.nodes[id as usize];
                    counts[id as usize] = Some(Counts {
                        least: earliest * node.executions_per_cycle,
                        most: node.count_at(phase),
                    });
                }
            }
            self.pass_on(members, &mut counts, |node| node.component != index);
        }
        counts.into_iter().map(|it| it.expect("every node is reached from the failure")).collect()
    }

    /// Takes what is known of `consumers` exactly one flow further back.
    fn pass_on(&self, consumers: &[u32], counts: &mut [Option<Counts>], to: impl Fn(&Node) -> bool) {
        let known: Vec<(u32, Counts)> =
            consumers.iter().filter_map(|&id| Some((id, counts[id as usize]?))).collect();
        for (consumer, asked) in known {
            let sources = self.nodes[consumer as usize].sources.iter();
            for &(source, wait) in sources.filter(|(source, _)| to(&self.nodes[*source as usize])) {
                let (least, most) = (wait.source_count(asked.least), wait.source_count(asked.most));
                let entry = counts[source as usize].get_or_insert(Counts { least, most });
                *entry = Counts { least: entry.least.min(least), most: entry.most.max(most) };
            }
        }
    }
}

/// The latches whose error is the failure at once, so that what else it spoils cannot matter.
fn sufficient_latches(failure: Gate) -> FxHashSet<u32> {
    let mut alternatives = Vec::new();
    failure.alternatives(&mut alternatives);
    alternatives
        .into_iter()
        .filter_map(|it| if let Gate::Input(latch, true) = it { Some(latch) } else { None })
        .collect()
}

/// Gives the faulty nodes of each element one event. Waits can differ from datum to datum, so only a tree that
/// ignores them may do so.
fn join_faults(
    nodes: &mut [Node],
    latch_of: &IndexSet<u32, FxBuildHasher>,
    latches: &Latches<'_>,
) -> Result<()> {
    let mut by_element: IndexMap<ElementRef, Vec<(usize, usize)>, FxBuildHasher> = IndexMap::default();
    for (index, node) in nodes.iter().enumerate() {
        if let Some(fault) = node.fault {
            by_element.entry(node.element).or_default().push((index, fault));
        }
    }
    for members in by_element.values().filter(|members| members.len() > 1) {
        let (first, fault) = members[0];
        let ids: Vec<u32> = members.iter().map(|&(index, _)| latch_of[index]).collect();
        if members.iter().any(|it| it.1 != fault) || !latches.share_fault(&ids, &latches.faults[fault]) {
            return Err(unsuited(latches.element(ids[0]), DEPENDENT_FAULTS));
        }
        members.iter().for_each(|&(index, _)| nodes[index].event = first as u32);
    }
    Ok(())
}

//! A model after flattening: a graph of atomic parts and ports, and the failures to analyse.

use std::path::PathBuf;
use std::sync::Arc;

use depm_lang::Expr;
use depm_source::Span;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashSet;

use crate::attributes::{self, CLASS, REQUIRED, SEVERITY};
use crate::given::Values;
use crate::groups::{Group, Groups};
use crate::hierarchy::{Hierarchy, Scope};
use crate::overlay::FlowRule;
use crate::route::Route;
use crate::schema::{Owner, Shown, Spec};

#[derive(Clone, Debug)]
pub struct System {
    /// The name of the outermost block.
    pub root: String,
    /// A node is in error when the source of any of its channels is, except a port with `required`.
    /// Nodes are ordered by path and channels by their ends, whatever the order in the file.
    /// There may be loops, also of ports alone, and ports with no channel, which are always ok.
    pub graph: DiGraph<Node, Channel>,
    /// The model's by name, then an analysis file's. Names are unique.
    pub failures: Vec<Failure>,
    /// They are applied already.
    pub rules: Vec<FlowRule>,
    /// Every file that was read: the model first, then the parts tables and the analysis file.
    pub inputs: Vec<PathBuf>,
    pub(crate) hierarchy: Hierarchy,
    pub(crate) groups: Groups,
    /// The ports that have lost a channel, since its source is left out or lies in a box.
    pub(crate) starved: FxHashSet<NodeIndex>,
    /// How many nodes the model has. Those after them are the votes and joints that groups and rules add.
    pub(crate) drawn_nodes: usize,
}

#[derive(Clone, Debug)]
pub enum Node {
    Part(Part),
    Port(Port),
}

/// An instance of a block that has no parts.
#[derive(Clone, Debug)]
pub struct Part {
    pub path: String,
    pub block: Arc<str>,
    pub values: Values,
    pub scope: Scope,
    pub span: Span,
}

impl Part {
    /// The class as given, else the block's name.
    pub fn class_name(&self) -> &str {
        self.values.get(&CLASS).map_or(&self.block, String::as_str)
    }
}

/// One way across a port. A port that is crossed both ways is two nodes, `path.in` and `path.out`.
#[derive(Clone, Debug)]
pub struct Port {
    pub path: String,
    pub values: Values,
    pub scope: Scope,
    pub span: Span,
}

/// One connector, between one instance of each of its ends; or the way between a part and its port.
#[derive(Clone, Debug, Default)]
pub struct Channel {
    pub values: Values,
    pub route: Route,
}

#[derive(Clone, Debug)]
pub struct Failure {
    /// With the path of its owner in front, unless the root owns it.
    pub name: String,
    /// Where the names in the expression start.
    pub scope: Scope,
    pub expression: Expr,
    /// The expression as it was written, on one line.
    pub text: String,
    pub values: Values,
    /// Made up because the model defines no failure.
    pub is_default: bool,
    pub span: Span,
}

impl Node {
    pub fn path(&self) -> &str {
        match self {
            Self::Part(part) => &part.path,
            Self::Port(port) => &port.path,
        }
    }

    pub fn span(&self) -> &Span {
        match self {
            Self::Part(part) => &part.span,
            Self::Port(port) => &port.span,
        }
    }

    pub(crate) fn scope(&self) -> Scope {
        match self {
            Self::Part(part) => part.scope,
            Self::Port(port) => port.scope,
        }
    }

    /// How many of its channels must be ok, if it is a vote.
    pub fn required(&self) -> Option<usize> {
        self.as_port()?.values.get(&REQUIRED).copied()
    }

    pub fn as_part(&self) -> Option<&Part> {
        match self {
            Self::Part(part) => Some(part),
            Self::Port(_) => None,
        }
    }

    pub fn as_port(&self) -> Option<&Port> {
        match self {
            Self::Port(port) => Some(port),
            Self::Part(_) => None,
        }
    }
}

impl System {
    /// The atomic parts, by path.
    pub fn parts(&self) -> impl Iterator<Item = (NodeIndex, &Part)> {
        self.graph.node_indices().filter_map(|node| Some((node, self.graph[node].as_part()?)))
    }

    /// The model's own ports.
    pub fn ports(&self) -> impl Iterator<Item = (NodeIndex, &Port)> {
        let drawn = self.graph.node_indices().take(self.drawn_nodes);
        drawn.filter_map(|node| Some((node, self.graph[node].as_port()?)))
    }

    /// The ports with `required`, each with that number and its number of channels.
    pub fn votes(&self) -> impl Iterator<Item = (&Port, usize, usize)> {
        self.ports().filter_map(|(node, port)| {
            let required = *port.values.get(&REQUIRED)?;
            Some((port, required, self.graph.edges_directed(node, petgraph::Incoming).count()))
        })
    }

    /// How many of a node's channels it takes to put it in error.
    pub(crate) fn threshold(&self, node: NodeIndex) -> usize {
        let channels = || self.graph.neighbors_directed(node, petgraph::Incoming).count();
        self.graph[node].required().map_or(1, |required| (channels() + 1).saturating_sub(required))
    }

    /// The attributes of `owner` that get a column: those that always do, and those that are given here.
    pub fn shown(&self, owner: Owner) -> Vec<&'static Spec> {
        let is_given = |attribute: &Spec| match owner {
            Owner::Block | Owner::Part => self.parts().any(|(_, part)| part.values.has(attribute)),
            Owner::Port => self.ports().any(|(_, port)| port.values.has(attribute)),
            Owner::Flow => self.graph.edge_weights().any(|channel| channel.values.has(attribute)),
            Owner::Failure => self.failures.iter().any(|failure| failure.values.has(attribute)),
        };
        let beside_the_profile = (owner == Owner::Failure).then_some(&SEVERITY.spec);
        attributes::on(owner)
            .chain(beside_the_profile)
            .filter(|attribute| attribute.shown == Shown::Always || is_given(attribute))
            .collect()
    }

    /// Whether it is a vote or a joint that a group or a rule adds.
    pub fn is_added(&self, node: NodeIndex) -> bool {
        node.index() >= self.drawn_nodes
    }

    pub fn groups(&self) -> &[Group] {
        &self.groups.all
    }

    /// The name of the block of a part or assembly.
    pub fn block(&self, scope: Scope) -> &str {
        self.hierarchy[scope].block.as_deref().unwrap_or_default()
    }

    /// The path of a part or port, as tables spell it. The root's is empty.
    pub fn path(&self, scope: Scope) -> String {
        self.hierarchy.path(scope)
    }

    /// The names from the root down to a part or port.
    pub fn names(&self, scope: Scope) -> Vec<String> {
        self.hierarchy.names(scope)
    }
}

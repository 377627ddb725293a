//! A model after flattening: a graph of atomic parts and ports, and the failures to analyse.

use std::path::PathBuf;
use std::sync::Arc;

use depm_lang::Expr;
use depm_source::{Result, Span};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::attributes::{self, CLASS, REQUIRED};
use crate::given::Values;
use crate::hierarchy::{Hierarchy, Kind, Scope};
use crate::limits::FLOW_STEPS;
use crate::schema::{Owner, Shown, Spec};

#[derive(Clone, Debug)]
pub struct System {
    /// The name of the outermost block.
    pub root: String,
    /// A node is in error when the source of any of its channels is, except a port with `required`.
    /// Nodes are ordered by path and channels by their ends, whatever the order in the file.
    /// There may be loops, also of ports alone, and ports with no channel, which are always ok.
    pub graph: DiGraph<Node, Channel>,
    /// Ordered by name; names are unique.
    pub failures: Vec<Failure>,
    /// Every file that was read: the model first, the parts table last.
    pub inputs: Vec<PathBuf>,
    pub(crate) hierarchy: Hierarchy,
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

    pub fn ports(&self) -> impl Iterator<Item = (NodeIndex, &Port)> {
        self.graph.node_indices().filter_map(|node| Some((node, self.graph[node].as_port()?)))
    }

    /// The ports with `required`, each with that number and its number of channels.
    pub fn votes(&self) -> impl Iterator<Item = (&Port, usize, usize)> {
        self.ports().filter_map(|(node, port)| {
            let required = *port.values.get(&REQUIRED)?;
            Some((port, required, self.graph.edges_directed(node, petgraph::Incoming).count()))
        })
    }

    /// The attributes of `owner` that get a column: those that always do, and those that are given here.
    pub fn shown(&self, owner: Owner) -> Vec<&'static Spec> {
        let is_given = |attribute: &Spec| match owner {
            Owner::Block | Owner::Part => self.parts().any(|(_, part)| part.values.has(attribute)),
            Owner::Port => self.ports().any(|(_, port)| port.values.has(attribute)),
            Owner::Flow => self.graph.edge_weights().any(|channel| channel.values.has(attribute)),
            Owner::Failure => self.failures.iter().any(|failure| failure.values.has(attribute)),
        };
        attributes::on(owner)
            .filter(|attribute| attribute.shown == Shown::Always || is_given(attribute))
            .collect()
    }

    /// The part or port that `names` lead to from `scope` is in error when any of these nodes is.
    pub fn lookup(&self, scope: Scope, names: &[String]) -> Option<Vec<NodeIndex>> {
        let entry = &self.hierarchy[self.hierarchy.find(scope, names)?];
        let counts = |node: &NodeIndex| entry.kind == Kind::Port || self.graph[*node].as_part().is_some();
        Some(entry.nodes().filter(counts).collect())
    }

    /// Every part and port within `scope`, as a failure would spell it.
    pub fn paths(&self, scope: Scope) -> impl Iterator<Item = String> {
        let depth = self.names(scope).len();
        self.hierarchy.within(scope).map(move |inner| depm_lang::quoted_path(&self.names(inner)[depth..]))
    }

    /// The path of a part or port, as tables spell it. The root's is empty.
    pub fn path(&self, scope: Scope) -> String {
        self.hierarchy.path(scope)
    }

    /// The names from the root down to a part or port.
    pub fn names(&self, scope: Scope) -> Vec<String> {
        self.hierarchy.names(scope)
    }

    /// The pairs of different parts that channels join through ports alone, in order.
    pub fn flows(&self) -> Result<Vec<(NodeIndex, NodeIndex)>> {
        let mut steps = 0;
        let mut flows = Vec::new();
        let mut seen_from = vec![NodeIndex::end(); self.graph.node_count()];
        for (source, _) in self.parts() {
            let first = flows.len();
            seen_from[source.index()] = source;
            let mut pending = vec![source];
            while let Some(node) = pending.pop() {
                for next in self.graph.neighbors(node) {
                    steps += 1;
                    if std::mem::replace(&mut seen_from[next.index()], source) != source {
                        match self.graph[next] {
                            Node::Part(_) => flows.push((source, next)),
                            Node::Port(_) => pending.push(next),
                        }
                    }
                }
            }
            FLOW_STEPS.check(steps, Span::default)?;
            flows[first..].sort_unstable();
        }
        Ok(flows)
    }
}

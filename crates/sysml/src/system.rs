//! A model after flattening: a graph of atomic parts and ports, and the failures to analyse.

use std::path::PathBuf;
use std::sync::Arc;

use depm_lang::Expr;
use depm_num::Duration;
use depm_source::{Result, Span};
use petgraph::graph::{DiGraph, NodeIndex};
use rug::Rational;

use crate::hierarchy::{Hierarchy, Kind, Scope};
use crate::limits::FLOW_STEPS;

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

/// A value with where it came from. The instances of a block share it.
#[derive(Clone, Debug)]
pub struct Given<T> {
    pub value: T,
    pub origin: Origin,
    pub span: Span,
}

pub type Setting<T> = Option<Arc<Given<T>>>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    /// A stereotype on the named block: the part's type, or a general of it.
    Block(String),
    /// A stereotype on the part property.
    Part,
    Port,
    /// A `Flow` that leaves the part.
    Flow,
    /// A row of the parts table, counted from 1, with its sheet if there are several.
    Table {
        row: usize,
        sheet: Option<Arc<str>>,
    },
}

impl std::fmt::Display for Origin {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Block(name) => write!(f, "block {name}"),
            Self::Part => f.write_str("part"),
            Self::Port => f.write_str("port"),
            Self::Flow => f.write_str("flow"),
            Self::Table { row, sheet: None } => write!(f, "table row {row}"),
            Self::Table { row, sheet: Some(sheet) } => write!(f, "table row {row} of {sheet}"),
        }
    }
}

/// An instance of a block that has no parts.
#[derive(Clone, Debug)]
pub struct Part {
    pub path: String,
    pub block: Arc<str>,
    /// In FIT; not negative.
    pub failure_rate: Setting<Rational>,
    /// In Hz; positive. None is analog.
    pub frequency: Setting<Rational>,
    pub class: Setting<String>,
    pub common_cause_group: Setting<String>,
    /// From 0 to 1. Every part of a group has the same one, and no other part has any.
    pub beta: Setting<Rational>,
    pub scope: Scope,
    pub span: Span,
}

impl Part {
    /// The class as given, else the block's name.
    pub fn class_name(&self) -> &str {
        self.class.as_ref().map_or(&self.block, |class| &class.value)
    }
}

/// One way across a port. A port that is crossed both ways is two nodes, `path.in` and `path.out`.
#[derive(Clone, Debug)]
pub struct Port {
    pub path: String,
    /// The port is ok while this many of its channels are: from 1 to their number.
    pub required: Setting<usize>,
    pub scope: Scope,
    pub span: Span,
}

/// One connector, between one instance of each of its ends; or the way between a part and its port.
#[derive(Clone, Debug, Default)]
pub struct Channel {
    /// In Hz, from a `Flow`.
    pub frequency: Setting<Rational>,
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
    pub max_probability: Option<Rational>,
    pub mission_time: Option<Duration>,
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

    /// The ports with `required`, each with its number of channels.
    pub fn votes(&self) -> impl Iterator<Item = (&Port, &Given<usize>, usize)> {
        self.graph.node_indices().filter_map(|node| {
            let port = self.graph[node].as_port()?;
            Some((
                port,
                port.required.as_deref()?,
                self.graph.edges_directed(node, petgraph::Incoming).count(),
            ))
        })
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

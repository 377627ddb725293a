//! Diagrams of nodes and edges: system graphs, DEPM levels and state diagrams.

mod draw;
mod graph;
mod large;
mod layers;
mod layout;
mod paint;
mod rank;

pub use self::graph::{Diagram, EdgeKind, NodeId, NodeKind};

//! What a reader makes of a model, whatever its language: blocks with their parts, ports, connectors and failures.
//!
//! The reader resolves names, inheritance and redefinition, so a block lists all that it has. What the reader
//! has to say of a definition stays with it, and is shown only if the root uses that definition.
//!
//! Choosing the root takes only each block's name, place, generals and parts. A reader may leave the rest
//! until then, and fill it in for the blocks that the root reaches.

use std::ops::{Index, IndexMut};
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use depm_source::{Diagnostics, Excerpt, Result, Span};

use crate::given::Values;

/// An index into [`Definitions::blocks`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockId(pub usize);

/// An index into [`Definitions::namespaces`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NamespaceId(pub usize);

/// An index into [`Definitions::failures`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FailureId(pub usize);

/// An index into [`Block::parts`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PartId(pub usize);

/// An index into [`Block::ports`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PortId(pub usize);

/// An index into [`Connector::ends`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EndId(pub usize);

#[derive(Default)]
pub struct Definitions {
    /// What messages call the model: the name of its main file.
    pub name: String,
    /// Every file that was read, the main one first.
    pub inputs: Vec<PathBuf>,
    /// In the order of the files.
    pub blocks: Vec<Block>,
    pub namespaces: Vec<Namespace>,
    pub failures: Vec<Failure>,
    /// The failures that no block has. They belong to whichever is the root.
    pub failures_of_root: Vec<FailureId>,
    /// Warnings of what looks like a failure and is none.
    pub unread_failures: Diagnostics,
    pub hints: Hints,
}

/// The hints that have to speak of the model's own language.
#[derive(Clone, Copy, Default)]
pub struct Hints {
    /// What makes something a part.
    pub no_parts: &'static str,
    /// How to mend a connector with an end that leads nowhere.
    pub unresolved_end: &'static str,
    /// How to say that a connector carries a flow.
    pub unbound_flow: &'static str,
}

/// A package, or anything else whose name is part of a block's qualified name.
pub struct Namespace {
    pub name: String,
    pub outer: Option<NamespaceId>,
}

/// Where a block is declared. Of two namesakes, the one that is earlier here is the likelier root.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Declared {
    #[default]
    InMainFile,
    InOtherFile,
    /// Only as the type of a part, so it is never the root.
    InPart,
}

#[derive(Clone, Default)]
pub struct Block {
    pub name: Option<Arc<str>>,
    pub namespace: Option<NamespaceId>,
    pub declared: Declared,
    pub is_abstract: bool,
    /// Whether it is the root only if it is named, or if no other block can be.
    pub is_unlikely_root: bool,
    /// All that it specialises, directly or not.
    pub generals: Vec<BlockId>,
    /// A block with none is atomic. Its parts and ports have different names.
    pub parts: Vec<Part>,
    /// If the hardware of its ports is all that makes it an assembly: the part that is the rest of it.
    pub body: Option<PartId>,
    pub ports: Vec<Port>,
    pub connectors: Vec<Connector>,
    pub loose_flows: Vec<LooseFlow>,
    pub failures: Vec<FailureId>,
    /// For each part of this type.
    pub stated: Stated,
    pub warnings: Diagnostics,
    pub span: Span,
}

/// The values that a model states, and the errors in those that could not be read.
#[derive(Clone, Default)]
pub struct Stated {
    pub values: Values,
    pub errors: Diagnostics,
}

#[derive(Clone, Default)]
pub struct Part {
    pub name: Arc<str>,
    /// A part with no type is atomic.
    pub block: Option<BlockId>,
    /// Its multiplicity.
    pub count: usize,
    /// If its block is not at hand: what tells that block from others.
    pub absent_block: Option<Arc<str>>,
    /// Whether it only refers to something that its block does not own, and so may be a part found elsewhere.
    pub is_reference: bool,
    /// Whether it is the hardware of a port or a connector. Their flows pass all that is within it.
    pub is_in_path: bool,
    /// These values go before those of its block.
    pub stated: Stated,
    /// These go after: the values of a part of another type that it redefines.
    pub fallback: Values,
    pub span: Span,
}

#[derive(Clone, Default)]
pub struct Port {
    pub name: Arc<str>,
    /// The other names by which a flow rule finds it: those of its type and of that type's generals.
    pub also_named: Vec<Arc<str>>,
    pub direction: Direction,
    /// A part of the same block, which lies between the port and all that is connected to it inside.
    pub hardware: Option<PartId>,
    pub stated: Stated,
    pub span: Span,
}

/// Which ways something lets a flow pass, seen from outside it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Direction {
    In,
    Out,
    #[default]
    Both,
}

impl Direction {
    #[must_use]
    pub fn reversed(self) -> Self {
        match self {
            Self::In => Self::Out,
            Self::Out => Self::In,
            Self::Both => Self::Both,
        }
    }

    /// The direction of a port whose features have these.
    pub fn of_all(features: impl IntoIterator<Item = Self>) -> Self {
        features.into_iter().reduce(|a, b| if a == b { a } else { Self::Both }).unwrap_or_default()
    }
}

/// A part or a port, seen from the block that has the connector. With no parts, it is a port of that block.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct End {
    /// Each among the parts of the one before it.
    pub parts: Vec<PartId>,
    pub port: Option<PortId>,
}

/// Joins each of its ends with each other.
#[derive(Clone, Default)]
pub struct Connector {
    pub name: Option<String>,
    /// The other names by which a flow rule finds it: those of its type, and of the nested ports at which it ends
    /// and their types.
    pub also_named: Vec<Arc<str>>,
    /// None for an end that leads to no part or port, which leaves the connector out.
    pub ends: Vec<Option<End>>,
    /// For each end that lies at a port nested within its own, the direction of that port. It may be empty.
    pub nested: Vec<Option<Direction>>,
    /// A part of the same block that lies between the ends. If it has an instance for each pair of theirs, each
    /// pair passes its own.
    pub hardware: Option<PartId>,
    pub flows: Vec<Flow>,
    pub stated: Stated,
    pub warnings: Diagnostics,
    pub span: Span,
}

impl Connector {
    /// A connector with more ends is refused.
    pub const MOST_ENDS: usize = 100;
}

/// A flow along a connector, which gives it a direction.
#[derive(Clone)]
pub struct Flow {
    /// The ends that its source and its target may mean.
    pub from: Vec<EndId>,
    pub to: Vec<EndId>,
    /// Whether the model says that the connector carries it. If not, it merely fits the ends.
    pub is_bound: bool,
    pub values: Values,
    pub span: Span,
}

/// A flow that no connector carries. Each of `from` feeds each of `to`.
#[derive(Clone)]
pub struct LooseFlow {
    pub name: Option<String>,
    pub from: Rc<[End]>,
    pub to: Rc<[End]>,
    pub values: Values,
    pub span: Span,
}

pub struct Failure {
    pub name: String,
    /// Its expression, with paths from the block that has it; or why there is none.
    pub text: Result<Excerpt>,
    pub stated: Stated,
    pub span: Span,
}

impl Block {
    pub fn name(&self) -> &str {
        self.name.as_deref().unwrap_or("unnamed")
    }
}

impl Index<BlockId> for Definitions {
    type Output = Block;

    fn index(&self, id: BlockId) -> &Block {
        &self.blocks[id.0]
    }
}

impl IndexMut<BlockId> for Definitions {
    fn index_mut(&mut self, id: BlockId) -> &mut Block {
        &mut self.blocks[id.0]
    }
}

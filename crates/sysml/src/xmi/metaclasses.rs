//! What the metaclasses of UML mean for the structure.

/// What can be the root, and the type of a part.
pub(crate) const BLOCKS: [&str; 5] = ["Class", "Component", "Actor", "Node", "Device"];

/// What can be the type of a part too.
const OTHER_BLOCKS: [&str; 2] = ["AssociationClass", "ExecutionEnvironment"];

/// The kinds of class that are blocks only by their stereotype.
const BEHAVIOURS: [&str; 6] =
    ["Activity", "StateMachine", "ProtocolStateMachine", "Interaction", "OpaqueBehavior", "FunctionBehavior"];

pub(crate) fn is_block(metaclass: &str) -> bool {
    BLOCKS.contains(&metaclass) || OTHER_BLOCKS.contains(&metaclass)
}

/// Whether a stereotype that extends `Class` can be applied to it.
pub(crate) fn is_class(metaclass: &str) -> bool {
    is_block(metaclass) || BEHAVIOURS.contains(&metaclass)
}

pub(crate) fn is_data(metaclass: &str) -> bool {
    matches!(metaclass, "DataType" | "PrimitiveType" | "Enumeration")
}

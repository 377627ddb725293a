//! What an end of a connector leads to: how many instances, and which ways a flow can pass there.

use crate::definitions::{Block, Definitions, Direction, End, Port};

pub(crate) struct ResolvedEnd<'a> {
    pub end: &'a End,
    pub port: Option<&'a Port>,
    /// As the connector sees it.
    pub direction: Direction,
    pub instances: usize,
}

pub(crate) fn resolve<'a>(definitions: &'a Definitions, block: &'a Block, end: &'a End) -> ResolvedEnd<'a> {
    let (mut owner, mut instances) = (Some(block), 1usize);
    for part in &end.parts {
        // Nothing is known of the inside of a part without a type.
        let Some(part) = owner.map(|owner| &owner.parts[part.0]) else { break };
        instances = instances.saturating_mul(part.count);
        owner = part.block.map(|id| &definitions[id]);
    }
    let port = owner.zip(end.port).map(|(owner, port)| &owner.ports[port.0]);
    let outside = port.map_or(Direction::Both, |port| port.direction);
    // A connector meets its block's own port from the inside.
    let direction = if end.parts.is_empty() { outside.reversed() } else { outside };
    ResolvedEnd { end, port, direction, instances }
}

//! What an end of a connector leads to: how many instances, and which ways a flow can pass there.

use crate::definitions::{Block, Definitions, Direction, End, PartId, Port};

pub(crate) struct ResolvedEnd<'a> {
    pub end: &'a End,
    pub port: Option<&'a Port>,
    /// As the connector sees it.
    pub direction: Direction,
    pub instances: usize,
    /// The body of the part at which it ends, if that has one.
    body: Option<PartId>,
}

impl ResolvedEnd<'_> {
    /// Where a flow leaves or enters. Against the direction of a port it does so at the body, which is joined to that
    /// port one way only.
    pub(crate) fn for_flow(&self, way: Direction) -> End {
        let is_against = self.port.is_some_and(|port| port.direction == way.reversed());
        match self.body.filter(|_| is_against && !self.end.parts.is_empty()) {
            Some(body) => End { parts: [&self.end.parts[..], &[body]].concat(), port: None },
            None => self.end.clone(),
        }
    }
}

/// `nested` is the direction of a port within the end's own, if the connector ends there.
pub(crate) fn resolve<'a>(
    definitions: &'a Definitions,
    block: &'a Block,
    end: &'a End,
    nested: Option<Direction>,
) -> ResolvedEnd<'a> {
    let (mut owner, mut instances) = (Some(block), 1usize);
    for part in &end.parts {
        // Nothing is known of the inside of a part without a type.
        let Some(part) = owner.map(|owner| &owner.parts[part.0]) else { break };
        instances = instances.saturating_mul(part.count);
        owner = part.block.map(|id| &definitions[id]);
    }
    let port = owner.zip(end.port).map(|(owner, port)| &owner.ports[port.0]);
    let outside = nested.or(port.map(|port| port.direction)).unwrap_or_default();
    // A connector meets its block's own port from the inside.
    let direction = if end.parts.is_empty() { outside.reversed() } else { outside };
    ResolvedEnd { end, port, direction, instances, body: owner.and_then(|owner| owner.body) }
}

/// What messages call an end: its path from the block.
pub(crate) fn path(definitions: &Definitions, block: &Block, end: &End) -> String {
    let (mut owner, mut names) = (Some(block), Vec::new());
    for part in &end.parts {
        let Some(part) = owner.map(|owner| &owner.parts[part.0]) else { break };
        names.push(&*part.name);
        owner = part.block.map(|id| &definitions[id]);
    }
    names.extend(owner.zip(end.port).map(|(owner, port)| &*owner.ports[port.0].name));
    names.join(".")
}

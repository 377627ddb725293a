//! An atomic block whose full ports are parts has become an assembly. The rest of it, its body, is one more part.

use std::sync::Arc;

use depm_source::Result;
use depm_system::definitions::{Block, BlockId, Connector, Declared, Definitions, End, Part, PartId, PortId};
use rustc_hash::FxHashMap;

use super::limits::{ATTACHED, STEPS_PER_LINK};

/// Gives a body to each of the `blocks` that needs one, and moves the values of the whole to it.
pub(crate) fn add(definitions: &mut Definitions, blocks: &[BlockId]) -> Result<()> {
    let mut bodies = FxHashMap::default();
    for &id in blocks {
        let ports = definitions[id].ports.iter().filter(|port| port.hardware.is_some()).count();
        if ports > 0 && ports == definitions[id].parts.len() {
            bodies.insert(id, add_body(definitions, id));
        }
    }
    // A part with values of its own needs a block of its own, whose body has them.
    let (mut variants, count) = (Vec::new(), definitions.blocks.len());
    for &id in blocks.iter().filter(|_| !bodies.is_empty()) {
        for part in &mut definitions[id].parts {
            if let Some((&kind, &body)) = part.block.and_then(|kind| bodies.get_key_value(&kind))
                && !(part.stated.values.is_empty() && part.fallback.is_empty())
            {
                part.block = Some(BlockId(count + variants.len()));
                variants.push((
                    kind,
                    body,
                    std::mem::take(&mut part.stated.values),
                    std::mem::take(&mut part.fallback),
                ));
            }
        }
    }
    let mut copied = 0;
    for (kind, body, values, fallback) in variants {
        let mut block = Block { declared: Declared::InPart, ..definitions[kind].clone() };
        copied += STEPS_PER_LINK * block.ports.len() + block.failures.len();
        ATTACHED.check(copied, || block.span.clone())?;
        (block.parts[body.0].stated.values, block.parts[body.0].fallback) = (values, fallback);
        definitions.blocks.push(block);
    }
    Ok(())
}

fn add_body(definitions: &mut Definitions, id: BlockId) -> PartId {
    let kind = BlockId(definitions.blocks.len());
    let whole = &mut definitions[id];
    let (body, name, span) = (PartId(whole.parts.len()), Arc::<str>::from(whole.name()), whole.span.clone());
    whole.body = Some(body);
    // The body keeps the block's name, so that a table's row for that block gives the body its rate.
    whole.name = Some(format!("{name} with its ports").into());
    whole.parts.push(Part {
        name: Arc::clone(&name),
        block: Some(kind),
        count: 1,
        span: span.clone(),
        ..Part::default()
    });
    whole.connectors.extend((0..whole.ports.len()).map(|port| Connector {
        ends: vec![
            Some(End { parts: Vec::new(), port: Some(PortId(port)) }),
            Some(End { parts: vec![body], port: None }),
        ],
        span: span.clone(),
        ..Connector::default()
    }));
    let (stated, generals) = (std::mem::take(&mut whole.stated), whole.generals.clone());
    let declared = Declared::InPart;
    definitions.blocks.push(Block { name: Some(name), declared, generals, stated, span, ..Block::default() });
    body
}

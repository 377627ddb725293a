//! From the properties that a connector end names to a part or port of the block.

use std::rc::Rc;

use depm_source::{Diagnostic, Diagnostics, Result};
use rustc_hash::FxHashMap;

use crate::block::{Block, Member};
use crate::model::Model;
use crate::stereotypes::Meaning;
use crate::xmi::Id;

/// Which ways something lets a flow pass, seen from outside it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    In,
    Out,
    Both,
}

impl Direction {
    fn reversed(self) -> Self {
        match self {
            Self::In => Self::Out,
            Self::Out => Self::In,
            Self::Both => Self::Both,
        }
    }
}

/// With no parts, it is a port of the block itself.
#[derive(Clone, Default)]
pub(crate) struct End {
    /// Each among the parts of the one before it.
    pub parts: Vec<usize>,
    pub port: Option<usize>,
}

pub(crate) struct ResolvedEnd {
    pub end: End,
    pub direction: Direction,
    /// What an item flow may name to mean this end.
    pub aliases: Vec<Id>,
    pub instances: usize,
}

/// Resolves the ends of one block.
pub(crate) struct Ends<'a> {
    model: &'a Model<'a>,
    block: &'a Rc<Block>,
    /// The types of the parts, each with the parts that have it. Filled on first need.
    by_type: Option<Vec<(Rc<Block>, Vec<usize>)>>,
    /// For a classifier, the entries of `by_type` that are or specialise it.
    heirs: FxHashMap<Id, Vec<usize>>,
}

impl<'a> Ends<'a> {
    pub(crate) fn new(model: &'a Model<'a>, block: &'a Rc<Block>) -> Self {
        Self { model, block, by_type: None, heirs: FxHashMap::default() }
    }

    pub(crate) fn types(&mut self) -> Result<&[(Rc<Block>, Vec<usize>)]> {
        if self.by_type.is_none() {
            let mut parts: indexmap::IndexMap<Id, Vec<usize>> = indexmap::IndexMap::new();
            for (index, part) in self.block.parts.iter().enumerate() {
                part.kind.into_iter().for_each(|kind| parts.entry(kind).or_default().push(index));
            }
            let mut by_type = Vec::new();
            for (kind, parts) in parts {
                let kind = self.model.block(kind)?;
                kind.lineage.iter().for_each(|&id| self.heirs.entry(id).or_default().push(by_type.len()));
                by_type.push((kind, parts));
            }
            self.by_type = Some(by_type);
        }
        Ok(self.by_type.as_deref().unwrap_or_default())
    }

    fn only_part_with(&mut self, role: Id) -> Result<Option<Id>> {
        self.types()?;
        let heirs = self.model.xmi.parent(role).and_then(|owner| self.heirs.get(&owner));
        let types = heirs.into_iter().flatten().filter_map(|&index| self.by_type.as_ref()?.get(index));
        let mut parts = types.flat_map(|(_, parts)| parts);
        Ok(parts.next().filter(|_| parts.next().is_none()).map(|&part| self.block.parts[part].id))
    }

    pub(crate) fn resolve(
        &mut self,
        chain: &[Id],
        connector: Id,
        warnings: &mut Diagnostics,
    ) -> Result<Option<ResolvedEnd>> {
        let (model, xmi) = (self.model, &self.model.xmi);
        let name = |id| xmi.name(id).unwrap_or_default();
        let mut warn = |kind, message: String, fix: &str| {
            warnings.push(Diagnostic::warning(message).at(&xmi.span(connector)).with_hint(fix).of_kind(kind));
        };
        let mut aliases = chain.to_vec();
        if let [role] = *chain
            && self.block.member(role).is_none()
            && let Some(part) = self.only_part_with(role)?
        {
            let message =
                format!("a connector names `{}` but no part; only `{}` has it", name(role), name(part));
            warn("connector end without its part", message, "set the end's partWithPort");
            aliases.insert(0, part);
        }
        let (mut end, mut direction, mut instances) = (End::default(), Direction::Both, 1usize);
        let mut owner = Some(Rc::clone(self.block));
        for id in aliases.clone() {
            // Nothing is known of the inside of a part without a type.
            let Some(block) = owner.take() else { break };
            let mut member = block.member(id);
            if member.is_none() && xmi.element(id).name() == "qualifier" && !end.parts.is_empty() {
                member = block.ports.iter().position(|port| *port.name == name(id)).map(Member::Port);
                if member.is_some() {
                    let message =
                        format!("the copied port `{}` is matched to `{}` by name", name(id), block.name);
                    warn(
                        "port matched by name",
                        message,
                        "nothing is to be done if that is the port you mean",
                    );
                }
            }
            match member {
                None => return Ok(None),
                Some(Member::Part(index)) => {
                    let part = &block.parts[index];
                    end.parts.push(index);
                    instances = instances.saturating_mul(part.count);
                    owner = part.kind.map(|kind| model.block(kind)).transpose()?;
                    aliases.extend([part.id].iter().chain(owner.iter().flat_map(|kind| &kind.lineage)));
                }
                Some(Member::Port(index)) => {
                    end.port = Some(index);
                    aliases.push(block.ports[index].id);
                    direction = port_direction(model, &block.ports[index])?;
                    if end.parts.is_empty() {
                        direction = direction.reversed();
                        aliases.extend(&block.lineage);
                    }
                }
            }
        }
        aliases.sort_unstable();
        aliases.dedup();
        Ok(Some(ResolvedEnd { end, direction, aliases, instances }))
    }
}

fn stated_direction(model: &Model<'_>, id: Id, meaning: Meaning) -> Option<Direction> {
    let application = model.stereotypes.on(id, meaning).next()?;
    let direction = model.xmi.value(application.id, "direction").unwrap_or_default();
    let is = |word: &str| direction.trim().eq_ignore_ascii_case(word);
    Some(match (is("in"), is("out")) {
        (true, _) => Direction::In,
        (_, true) => Direction::Out,
        _ => Direction::Both,
    })
}

pub(crate) fn port_direction(model: &Model<'_>, port: &crate::block::Feature) -> Result<Direction> {
    let stated = stated_direction(model, port.id, Meaning::FlowPort).filter(|&it| it != Direction::Both);
    if let Some(direction) = stated.or_else(|| stated_direction(model, port.id, Meaning::FlowProperty)) {
        return Ok(direction);
    }
    let Some(kind) = port.kind.map(|kind| model.block(kind)).transpose()? else { return Ok(Direction::Both) };
    let flows = kind.ports.iter().filter_map(|flow| stated_direction(model, flow.id, Meaning::FlowProperty));
    let direction = flows.reduce(|a, b| if a == b { a } else { Direction::Both }).unwrap_or(Direction::Both);
    let applications = model.stereotypes.on(port.id, Meaning::FlowPort).map(|application| application.id);
    let is_conjugated =
        applications.chain([port.id]).any(|id| model.xmi.value(id, "isConjugated") == Some("true"));
    Ok(if is_conjugated { direction.reversed() } else { direction })
}

//! From the properties that a connector end names to the parts or ports of the block.

use std::collections::BTreeMap;
use std::rc::Rc;

use depm_source::{Diagnostics, Result};
use depm_system::definitions::{End, PartId, PortId};
use rustc_hash::FxHashMap;

use super::classifier::Classifier;
use super::classifiers::Classifiers;
use super::index::Id;
use super::members::Member;

#[derive(Clone, Default)]
pub(crate) struct Resolved {
    pub end: End,
    /// What an item flow may name to mean this end, in ascending order.
    pub aliases: Vec<Id>,
    /// If it ends within its port: that port, and each one on the way in.
    pub nested: Vec<Id>,
    pub instances: usize,
}

/// Resolves the ends of one block.
pub(crate) struct Ends<'a> {
    classifiers: &'a Classifiers<'a>,
    block: &'a Rc<Classifier>,
    /// The types of the parts, each with the parts that have it. Filled on first need.
    by_type: Option<Vec<(Rc<Classifier>, Vec<PartId>)>>,
    /// For a classifier, the entries of `by_type` that are or specialise it.
    heirs: FxHashMap<Id, Vec<usize>>,
}

impl<'a> Ends<'a> {
    pub(crate) fn new(classifiers: &'a Classifiers<'a>, block: &'a Rc<Classifier>) -> Self {
        Self { classifiers, block, by_type: None, heirs: FxHashMap::default() }
    }

    fn types(&mut self) -> Result<&[(Rc<Classifier>, Vec<PartId>)]> {
        if self.by_type.is_none() {
            let mut parts: indexmap::IndexMap<Id, Vec<PartId>> = indexmap::IndexMap::new();
            for (index, part) in self.block.members.parts.iter().enumerate() {
                part.kind.into_iter().for_each(|kind| parts.entry(kind).or_default().push(PartId(index)));
            }
            let mut by_type = Vec::new();
            for (kind, parts) in parts {
                let kind = self.classifiers.get(kind)?;
                kind.lineage.iter().for_each(|&id| self.heirs.entry(id).or_default().push(by_type.len()));
                by_type.push((kind, parts));
            }
            self.by_type = Some(by_type);
        }
        Ok(self.by_type.as_deref().unwrap_or_default())
    }

    /// The ends that each part, each port and each port of a part's type stands for.
    pub(crate) fn by_element(&mut self) -> Result<BTreeMap<Id, Rc<[End]>>> {
        let (members, mut named) = (&self.block.members, BTreeMap::<Id, Vec<End>>::new());
        let whole = |&part: &PartId| End { parts: vec![part], port: None };
        named.extend(
            members.parts.iter().zip(0..).map(|(part, index)| (part.id, vec![whole(&PartId(index))])),
        );
        named.extend(members.sets.iter().map(|(id, parts)| (*id, parts.iter().map(whole).collect())));
        for (index, port) in members.ports.iter().enumerate() {
            named.entry(port.id).or_default().push(End { parts: Vec::new(), port: Some(PortId(index)) });
        }
        for (kind, parts) in self.types()? {
            for (index, port) in kind.members.ports.iter().enumerate() {
                let ends = parts.iter().map(|&part| End { parts: vec![part], port: Some(PortId(index)) });
                named.entry(port.id).or_default().extend(ends);
            }
        }
        Ok(named.into_iter().map(|(id, ends)| (id, ends.into())).collect())
    }

    fn only_part_with(&mut self, role: Id) -> Result<Option<Id>> {
        self.types()?;
        let heirs = self.classifiers.model.xmi.parent(role).and_then(|owner| self.heirs.get(&owner));
        let types = heirs.into_iter().flatten().filter_map(|&index| self.by_type.as_ref()?.get(index));
        let mut parts = types.flat_map(|(_, parts)| parts);
        Ok(parts.next().filter(|_| parts.next().is_none()).map(|&part| self.block.members.parts[part.0].id))
    }

    /// The only port of `block` within which `nested` lies.
    fn only_port_with(&self, block: &Classifier, nested: Id) -> Result<Option<PortId>> {
        self.classifiers.model.spend(block.members.ports.len(), nested)?;
        let mut found = Vec::new();
        for (index, port) in block.members.ports.iter().enumerate() {
            let kind = port.kind.map(|kind| self.classifiers.get(kind)).transpose()?;
            if let Some(Member::Port(_)) = kind.as_ref().and_then(|kind| kind.member(nested)) {
                found.push(PortId(index));
            }
        }
        Ok(found.pop().filter(|_| found.is_empty()))
    }

    /// None if the end leads nowhere, and several if it passes a property that stands for several parts.
    pub(crate) fn resolve(
        &mut self,
        chain: &[Id],
        connector: Id,
        warnings: &mut Diagnostics,
    ) -> Result<Vec<Resolved>> {
        let model = self.classifiers.model;
        let (xmi, mut chain) = (&model.xmi, chain.to_vec());
        if self.block.member(chain[0]).is_none()
            && (chain.len() == 1 || model.is_port(chain[0]))
            && let Some(part) = self.only_part_with(chain[0])?
        {
            let named = match xmi.name(chain[0]) {
                Some(name) => format!("`{name}`"),
                None => format!("an unnamed {}", xmi.metaclass(chain[0]).to_lowercase()),
            };
            let message = format!("a connector names {named} but no part; only `{}` has it", xmi.label(part));
            let kind = "connector end without its part";
            warnings.push(xmi.warning(connector, kind, message, "set the end's partWithPort"));
            chain.insert(0, part);
        }
        let start = Resolved { aliases: chain.clone(), instances: 1, ..Resolved::default() };
        let (mut pending, mut all) = (vec![(start, Some(Rc::clone(self.block)))], Vec::new());
        while let Some((mut resolved, owner)) = pending.pop() {
            let rest = &chain[resolved.end.parts.len()..];
            // Nothing is known of the inside of a part without a type.
            if let (Some(&next), Some(block)) = (rest.first(), owner) {
                if let parts @ [_, ..] = block.member(next).map_or(&[][..], Member::parts) {
                    model.spend((parts.len() - 1) * resolved.aliases.len(), connector)?;
                    for (mut resolved, &index) in std::iter::repeat_n(resolved, parts.len()).zip(parts) {
                        let part = &block.members.parts[index.0];
                        let inner = part.kind.map(|kind| self.classifiers.get(kind)).transpose()?;
                        resolved.end.parts.push(index);
                        resolved.instances = resolved.instances.saturating_mul(part.count);
                        resolved.aliases.push(part.id);
                        resolved.aliases.extend(inner.iter().flat_map(|it| &it.lineage));
                        pending.push((resolved, inner));
                    }
                    continue;
                }
                if !self.enter_port(&block, rest, &mut resolved, connector, warnings)? {
                    return Ok(Vec::new());
                }
            }
            resolved.aliases.sort_unstable();
            resolved.aliases.dedup();
            all.push(resolved);
        }
        Ok(all)
    }

    /// Finishes an end whose `rest` starts at a port of `block`, if it does.
    fn enter_port(
        &self,
        block: &Classifier,
        rest: &[Id],
        resolved: &mut Resolved,
        connector: Id,
        warnings: &mut Diagnostics,
    ) -> Result<bool> {
        let (model, ports) = (self.classifiers.model, &block.members.ports);
        let xmi = &model.xmi;
        let (port, nested) = if let Some(&Member::Port(port)) = block.member(rest[0]) {
            (port, &rest[1..])
        } else if let Some(port) = self.original(block, rest[0]).filter(|_| !resolved.end.parts.is_empty()) {
            let message =
                format!("the copied port `{}` is matched to `{}` by name", ports[port.0].name, block.name);
            warnings.push(xmi.note(connector, "port matched by name", message));
            (port, &rest[1..])
        } else if let Some(port) = self.only_port_with(block, rest[0])? {
            (port, rest)
        } else {
            return Ok(false);
        };
        let outer = &ports[port.0];
        resolved.end.port = Some(port);
        resolved.aliases.push(outer.id);
        if resolved.end.parts.is_empty() {
            resolved.aliases.extend(&block.lineage);
        }
        let mut kind = outer.kind;
        resolved.nested.extend((!nested.is_empty()).then_some(outer.id));
        for mut id in nested.iter().copied() {
            if let Some(owner) = kind.map(|kind| self.classifiers.get(kind)).transpose()? {
                id = self.original(&owner, id).map_or(owner.current(id), |it| owner.members.ports[it.0].id);
            }
            kind = xmi.targets(id, "type").next();
            resolved.nested.push(id);
        }
        Ok(true)
    }

    /// The port of `block` of which Enterprise Architect has made this copy.
    fn original(&self, block: &Classifier, copy: Id) -> Option<PortId> {
        let xmi = &self.classifiers.model.xmi;
        let name = xmi.name(copy).filter(|_| xmi.element(copy).name() == "qualifier")?;
        block.members.ports.iter().position(|port| *port.name == name).map(PortId)
    }
}

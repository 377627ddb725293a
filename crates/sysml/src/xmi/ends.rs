//! From the properties that a connector end names to a part or port of the block.

use std::collections::BTreeMap;
use std::rc::Rc;

use depm_source::{Diagnostic, Diagnostics, Result};
use depm_system::definitions::{End, PartId, PortId};
use rustc_hash::FxHashMap;

use super::classifier::{Classifier, Member};
use super::classifiers::Classifiers;
use super::elements::Id;

/// What an item flow may name to mean an end, in ascending order.
pub(crate) type Aliases = Vec<Id>;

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
            for (index, part) in self.block.parts.iter().enumerate() {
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
        let mut named: BTreeMap<Id, Vec<End>> = BTreeMap::new();
        for (index, part) in self.block.parts.iter().enumerate() {
            named.entry(part.id).or_default().push(End { parts: vec![PartId(index)], port: None });
        }
        for (index, port) in self.block.ports.iter().enumerate() {
            named.entry(port.id).or_default().push(End { parts: Vec::new(), port: Some(PortId(index)) });
        }
        for (kind, parts) in self.types()? {
            for (index, port) in kind.ports.iter().enumerate() {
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
        Ok(parts.next().filter(|_| parts.next().is_none()).map(|&part| self.block.parts[part.0].id))
    }

    pub(crate) fn resolve(
        &mut self,
        chain: &[Id],
        connector: Id,
        warnings: &mut Diagnostics,
    ) -> Result<Option<(End, Aliases)>> {
        let xmi = &self.classifiers.model.xmi;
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
        let mut end = End::default();
        let mut owner = Some(Rc::clone(self.block));
        for id in aliases.clone() {
            // Nothing is known of the inside of a part without a type.
            let Some(block) = owner.take() else { break };
            let mut member = block.member(id);
            if member.is_none() && xmi.element(id).name() == "qualifier" && !end.parts.is_empty() {
                member =
                    block.ports.iter().position(|port| *port.name == name(id)).map(PortId).map(Member::Port);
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
                    let part = &block.parts[index.0];
                    end.parts.push(index);
                    owner = part.kind.map(|kind| self.classifiers.get(kind)).transpose()?;
                    aliases.extend([part.id].iter().chain(owner.iter().flat_map(|kind| &kind.lineage)));
                }
                Some(Member::Port(index)) => {
                    end.port = Some(index);
                    aliases.push(block.ports[index.0].id);
                    if end.parts.is_empty() {
                        aliases.extend(&block.lineage);
                    }
                }
            }
        }
        aliases.sort_unstable();
        aliases.dedup();
        Ok(Some((end, aliases)))
    }
}

//! Every block with its name and its parts: all that the choice of the root takes.

use std::sync::Arc;

use depm_source::Result;
use depm_system::definitions::{Block, BlockId, Declared, Definitions, Namespace, NamespaceId, Part};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::classifiers::Classifiers;
use super::elements::Xmi;
use super::index::Id;
use super::meaning::Meaning;
use super::metaclasses;
use super::types::can_be_block;

pub(crate) struct Outline<'a> {
    classifiers: &'a Classifiers<'a>,
    /// The element of each block, by [`BlockId`].
    elements: IndexSet<Id, FxBuildHasher>,
    /// The number of those that can be the root. The others are added when something has them as its type.
    listed: usize,
    /// For an element, the namespace of its children.
    namespaces: FxHashMap<Id, Option<NamespaceId>>,
}

impl<'a> Outline<'a> {
    pub(crate) fn new(classifiers: &'a Classifiers<'a>, definitions: &mut Definitions) -> Result<Self> {
        let all = metaclasses::BLOCKS.iter().flat_map(|metaclass| classifiers.model.xmi.all(metaclass));
        let mut elements: IndexSet<Id, _> = all.filter(|&id| can_be_block(classifiers.model, id)).collect();
        elements.sort_unstable();
        let mut outline =
            Self { classifiers, listed: elements.len(), elements, namespaces: FxHashMap::default() };
        outline.define_rest(definitions)?;
        outline.mark_unlikely_roots(definitions)?;
        Ok(outline)
    }

    pub(crate) fn element(&self, block: BlockId) -> Id {
        self.elements[block.0]
    }

    pub(crate) fn block(&mut self, element: Id, definitions: &mut Definitions) -> Result<BlockId> {
        let id = BlockId(self.elements.insert_full(element).0);
        self.define_rest(definitions).map(|()| id)
    }

    fn define_rest(&mut self, definitions: &mut Definitions) -> Result<()> {
        let (xmi, elements) = (&self.classifiers.model.xmi, &mut self.elements);
        while let Some(&id) = elements.get_index(definitions.blocks.len()) {
            let classifier = self.classifiers.get(id)?;
            let parts = classifier.members.parts.iter().map(|part| Part {
                name: Arc::clone(&part.name),
                block: part.kind.map(|kind| BlockId(elements.insert_full(kind).0)),
                count: part.count,
                is_reference: part.is_reference,
                absent_block: part.absent_kind.clone(),
                span: xmi.span(part.id),
                ..Part::default()
            });
            let parts = parts.collect();
            let generals = classifier.lineage.iter().skip(1).filter_map(|it| elements.get_index_of(it));
            definitions.blocks.push(Block {
                name: xmi.name(id).map(Arc::from),
                namespace: namespace(xmi, id, &mut self.namespaces, &mut definitions.namespaces),
                declared: match id.document {
                    _ if definitions.blocks.len() >= self.listed => Declared::InPart,
                    0 => Declared::InMainFile,
                    _ => Declared::InOtherFile,
                },
                is_abstract: xmi.is_true(id, "isAbstract"),
                generals: generals.map(BlockId).collect(),
                parts,
                span: xmi.span(id),
                ..Block::default()
            });
        }
        Ok(())
    }

    /// The types of full ports lie within a system. A breakdown by compositions alone, which holds no block with
    /// part properties, is likely a sketch beside it.
    fn mark_unlikely_roots(&self, definitions: &mut Definitions) -> Result<()> {
        let model = self.classifiers.model;
        let mut wholes: FxHashMap<BlockId, Vec<BlockId>> = FxHashMap::default();
        let (mut with_properties, mut inner) = (Vec::new(), Vec::new());
        for (&element, id) in self.elements.iter().zip((0..).map(BlockId)) {
            let members = &self.classifiers.get(element)?.members;
            let full = members.ports.iter().filter(|port| model.stereotypes.has(port.id, Meaning::FullPort));
            inner.extend(full.filter_map(|port| self.elements.get_index_of(&port.kind?)));
            if members.parts.iter().any(|part| model.xmi.element(part.id).name() != "ownedEnd") {
                with_properties.push(id);
            } else if !members.parts.is_empty() {
                definitions[id].is_unlikely_root = true;
                let types = definitions[id].parts.iter().filter_map(|part| part.block);
                types.for_each(|kind| wholes.entry(kind).or_default().push(id));
            }
        }
        if with_properties.is_empty() {
            definitions.blocks.iter_mut().for_each(|block| block.is_unlikely_root = false);
        }
        while let Some(id) = with_properties.pop() {
            definitions[id].is_unlikely_root = false;
            with_properties.extend(wholes.remove(&id).unwrap_or_default());
        }
        inner.into_iter().for_each(|index| definitions.blocks[index].is_unlikely_root = true);
        Ok(())
    }
}

/// The nearest element around `id` that has a name. `known` has the answer for the children of each element so far.
fn namespace(
    xmi: &Xmi<'_>,
    id: Id,
    known: &mut FxHashMap<Id, Option<NamespaceId>>,
    namespaces: &mut Vec<Namespace>,
) -> Option<NamespaceId> {
    let outwards = std::iter::successors(xmi.parent(id), |&owner| xmi.parent(owner));
    let unknown: Vec<Id> = outwards.take_while(|owner| !known.contains_key(owner)).collect();
    let mut outer = xmi.parent(*unknown.last().unwrap_or(&id)).and_then(|owner| known[&owner]);
    for owner in unknown.into_iter().rev() {
        if let Some(name) = xmi.name(owner) {
            namespaces.push(Namespace { name, outer });
            outer = Some(NamespaceId(namespaces.len() - 1));
        }
        known.insert(owner, outer);
    }
    outer
}

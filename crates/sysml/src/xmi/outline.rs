//! Every block with its name and its parts: all that the choice of the root takes.

use std::sync::Arc;

use depm_source::Result;
use depm_system::definitions::{Block, BlockId, Declared, Definitions, Namespace, NamespaceId, Part};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::classifier::can_be_block;
use super::classifiers::Classifiers;
use super::elements::{BLOCK_METACLASSES, Id, Xmi};

/// The element of each block, by [`BlockId`].
pub(crate) type BlockElements = IndexSet<Id, FxBuildHasher>;

pub(crate) fn define(classifiers: &Classifiers<'_>, definitions: &mut Definitions) -> Result<BlockElements> {
    let (model, xmi) = (classifiers.model, &classifiers.model.xmi);
    let all = BLOCK_METACLASSES.iter().flat_map(|metaclass| xmi.all(metaclass));
    let mut elements: BlockElements = all.filter(|&id| can_be_block(model, id)).collect();
    elements.sort_unstable();
    let listed = elements.len();
    let mut namespaces = FxHashMap::default();
    // The type of a part may be an element that stands where no block should. It is added at the end.
    while let Some(&id) = elements.get_index(definitions.blocks.len()) {
        let classifier = classifiers.get(id)?;
        let parts = classifier.parts.iter().map(|part| Part {
            name: Arc::clone(&part.name),
            block: part.kind.map(|kind| BlockId(elements.insert_full(kind).0)),
            count: part.count,
            is_reference: xmi.value(part.id, "aggregation") != Some("composite"),
            span: xmi.span(part.id),
            ..Part::default()
        });
        let parts = parts.collect();
        let generals = classifier.lineage.iter().skip(1).filter_map(|general| elements.get_index_of(general));
        definitions.blocks.push(Block {
            name: xmi.name(id).map(Arc::from),
            namespace: namespace(xmi, id, &mut namespaces, &mut definitions.namespaces),
            declared: match id.document {
                _ if definitions.blocks.len() >= listed => Declared::InPart,
                0 => Declared::InMainFile,
                _ => Declared::InOtherFile,
            },
            is_abstract: xmi.value(id, "isAbstract") == Some("true"),
            generals: generals.map(BlockId).collect(),
            parts,
            span: xmi.span(id),
            ..Block::default()
        });
    }
    Ok(elements)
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

//! Choosing the outermost block.

use std::cmp::Reverse;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use depm_source::{Diagnostic, Diagnostics, Result};
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::definitions::{BlockId, Declared, Definitions};
use crate::names::{UniqueNames, tidy};

const LISTED: usize = 30;

/// The block that is `wanted`, by its name or the end of its qualified name; else the only one that can be the root.
pub fn choose_root(
    definitions: &Definitions,
    wanted: Option<&str>,
    warnings: &mut Diagnostics,
) -> Result<BlockId> {
    let mut ranked: Vec<BlockId> =
        declared(definitions).filter(|&id| !definitions[id].parts.is_empty()).collect();
    ranked.sort_by_key(|&id| (definitions[id].declared, Reverse(definitions[id].parts.len()), id));
    let mut names = UniqueNames::default();
    let names = ranked.into_iter().map(|id| (id, names.claim(definitions[id].name()))).collect();
    let mut roots = Roots { definitions, names, sizes: FxHashMap::default() };
    match wanted {
        Some(name) => roots.named(&tidy(name), warnings),
        None => roots.only(),
    }
}

fn declared(definitions: &Definitions) -> impl Iterator<Item = BlockId> {
    (0..definitions.blocks.len()).map(BlockId).filter(|&id| definitions[id].declared != Declared::InPart)
}

struct Roots<'a> {
    definitions: &'a Definitions,
    /// The blocks that have parts, the likelier of two namesakes first and the other as `Name#2`.
    names: IndexMap<BlockId, Arc<str>>,
    sizes: FxHashMap<BlockId, usize>,
}

impl Roots<'_> {
    fn only(&mut self) -> Result<BlockId> {
        let Definitions { name: model, hints, .. } = self.definitions;
        match self.candidates().as_slice() {
            [only] => Ok(*only),
            [] => Err(Diagnostic::error(format!("{model} has no block with parts"))
                .with_hint(hints.no_parts)
                .with_hint("name the file that holds the system's structure, not a profile or a library")
                .into()),
            several => {
                let message = format!("{model} has {} possible roots", several.len());
                Err(Diagnostic::error(message).with_hint(self.listing(several)).into())
            }
        }
    }

    fn named(&mut self, name: &str, warnings: &mut Diagnostics) -> Result<BlockId> {
        let definitions = self.definitions;
        let is_named = |&(&id, unique): &(&BlockId, &Arc<str>)| {
            **unique == *name
                || definitions[id].name.as_deref() == Some(name)
                || (name.contains("::") && self.qualified(id).ends_with(&format!("::{name}")))
        };
        let mut namesakes = self.names.iter().filter(is_named);
        let Some((&id, _)) = namesakes.next() else {
            let error = match declared(definitions).find(|&id| definitions[id].name() == name) {
                Some(id) => {
                    Diagnostic::error(format!("the block `{name}` has no parts, so it cannot be the root"))
                        .at(&definitions[id].span)
                }
                None => Diagnostic::error(format!("{} has no block `{name}`", definitions.name))
                    .suggesting(name, self.names.values()),
            };
            let candidates = self.candidates();
            let error =
                if candidates.is_empty() { error } else { error.with_hint(self.listing(&candidates)) };
            return Err(error.into());
        };
        if let Some((_, next)) = namesakes.next() {
            let warning =
                Diagnostic::warning(format!("more than one block is called `{name}`; this one is the root"));
            let hint = format!("for the next, write --root '{next}'");
            warnings.push(warning.at(&definitions[id].span).with_hint(hint).of_kind("repeated name"));
        }
        Ok(id)
    }

    /// The blocks that have parts, are the type of none and are not abstract; failing those, all that have parts.
    fn candidates(&self) -> Vec<BlockId> {
        let definitions = self.definitions;
        let (mut types, mut generals) = (FxHashSet::default(), FxHashSet::default());
        for (block, id) in definitions.blocks.iter().zip((0..).map(BlockId)) {
            for kind in block.parts.iter().filter_map(|part| part.block) {
                if kind != id && types.insert(kind) {
                    generals.extend(definitions[kind].generals.iter().copied());
                }
            }
        }
        let is_inner =
            |id: &BlockId| types.contains(id) || generals.contains(id) || definitions[*id].is_abstract;
        let (inner, outer): (Vec<_>, Vec<_>) =
            declared(definitions).filter(|id| self.names.contains_key(id)).partition(is_inner);
        if outer.is_empty() { inner } else { outer }
    }

    fn listing(&mut self, candidates: &[BlockId]) -> String {
        let mut rows = Vec::new();
        for id in candidates {
            rows.push((Reverse(self.size(*id)), Arc::clone(&self.names[id])));
        }
        rows.sort();
        let mut text = "choose one of these:".to_owned();
        for (Reverse(size), name) in rows.iter().take(LISTED) {
            let plural = if *size == 1 { "" } else { "s" };
            text += &format!("\n--root '{}' ({size} part{plural})", name.replace('\'', r"'\''"));
        }
        if rows.len() > LISTED {
            text += &format!("\nand {} smaller ones", rows.len() - LISTED);
        }
        text
    }

    /// The number of atomic parts, without expanding them.
    fn size(&mut self, root: BlockId) -> usize {
        let mut pending = vec![(root, false)];
        while let Some((id, is_ready)) = pending.pop() {
            let parts = self.definitions[id].parts.iter();
            if is_ready {
                let each =
                    parts.map(|it| it.block.map_or(1, |kind| self.sizes[&kind]).saturating_mul(it.count));
                let size = each.fold(0, usize::saturating_add).max(1);
                self.sizes.insert(id, size);
            } else if let Entry::Vacant(size) = self.sizes.entry(id) {
                // Inside itself, a block is atomic.
                size.insert(1);
                pending.push((id, true));
                pending.extend(parts.filter_map(|part| Some((part.block?, false))));
            }
        }
        self.sizes[&root]
    }

    /// `::Model::Package::Block`.
    fn qualified(&self, id: BlockId) -> String {
        let (block, namespaces) = (&self.definitions[id], &self.definitions.namespaces);
        let outwards = std::iter::successors(block.namespace, |inner| namespaces[inner.0].outer);
        let names: Vec<&str> = block
            .name
            .as_deref()
            .into_iter()
            .chain(outwards.map(|it| namespaces[it.0].name.as_str()))
            .collect();
        names.iter().rev().flat_map(|name| ["::", name]).collect()
    }
}

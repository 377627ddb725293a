//! Choosing the outermost block.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::sync::Arc;

use depm_source::{Diagnostic, Diagnostics, Result};
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::definitions::{BlockId, Declared, Definitions};
use crate::names::{UniqueNames, tidy};

const LISTED: usize = 30;
const ASSEMBLIES_LISTED: usize = 8;
/// An assembly with this many parts is large, whatever lies around it.
const LARGE: usize = 10;
const CONTEXT_WORDS: [&str; 6] = ["context", "domain", "enterprise", "environment", "mission", "scenario"];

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
        None => roots.only().inspect(|&root| warnings.extend(roots.offer_within(root))),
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
        let is_inner = |id: &BlockId| {
            types.contains(id)
                || generals.contains(id)
                || definitions[*id].is_abstract
                || definitions[*id].is_unlikely_root
        };
        let (inner, outer): (Vec<_>, Vec<_>) =
            declared(definitions).filter(|id| self.names.contains_key(id)).partition(is_inner);
        if outer.is_empty() { inner } else { outer }
    }

    fn listing(&mut self, candidates: &[BlockId]) -> String {
        let mut rows: Vec<(BlockId, Option<BlockId>)> = candidates.iter().map(|&id| (id, None)).collect();
        for &id in candidates {
            self.size(id);
        }
        rows.sort_by_key(|(id, _)| self.rank(*id));
        rows.extend(self.large_assemblies(&rows));
        rows.sort_by_key(|&(id, outer)| (self.rank(id).0, outer.is_some(), self.rank(id).1));
        let mut text = "choose one of these:".to_owned();
        for (id, outer) in rows.iter().take(LISTED) {
            let plural = if self.sizes[id] == 1 { "" } else { "s" };
            let within =
                outer.map(|it| format!(", within `{}`", self.definitions[it].name())).unwrap_or_default();
            text += &format!("\n{} ({} part{plural}{within})", self.option(*id), self.sizes[id]);
        }
        if rows.len() > LISTED {
            text += &format!("\nand {} smaller ones", rows.len() - LISTED);
        }
        text
    }

    /// The larger first, and then by name. The block's size must have been asked for.
    fn rank(&self, id: BlockId) -> (Reverse<usize>, Arc<str>) {
        (Reverse(self.sizes[&id]), Arc::clone(&self.names[&id]))
    }

    fn option(&self, id: BlockId) -> String {
        format!("--root '{}'", self.names[&id].replace('\'', r"'\''"))
    }

    /// The largest blocks within the `outermost`, each with a block that has it as a part.
    /// The system of interest is often one of them, and the outermost only its mission context.
    fn large_assemblies(&self, outermost: &[(BlockId, Option<BlockId>)]) -> Vec<(BlockId, Option<BlockId>)> {
        let mut seen: FxHashSet<BlockId> = outermost.iter().map(|&(id, _)| id).collect();
        let mut large = Vec::new();
        for &(top, _) in outermost {
            let least = (self.sizes[&top] / 4).clamp(3, LARGE);
            let mut pending = VecDeque::from([top]);
            while let Some(outer) = pending.pop_front() {
                for id in self.definitions[outer].parts.iter().filter_map(|part| part.block) {
                    if self.sizes[&id] >= least && seen.insert(id) {
                        pending.push_back(id);
                        large.extend(self.names.contains_key(&id).then_some((id, Some(outer))));
                    }
                }
            }
        }
        large.sort_by_key(|(id, _)| self.rank(*id));
        large.truncate(ASSEMBLIES_LISTED);
        large
    }

    /// A note, if the `root` looks like a context around one large assembly.
    fn offer_within(&mut self, root: BlockId) -> Option<Diagnostic> {
        let (all, block) = (self.size(root), &self.definitions[root]);
        let inner = block.parts.iter().filter_map(|part| part.block);
        let inner =
            inner.filter(|id| *id != root && self.names.contains_key(id)).min_by_key(|&id| self.rank(id))?;
        let size = self.sizes[&inner];
        let name = block.name().to_lowercase();
        let is_context =
            CONTEXT_WORDS.iter().any(|word| name.contains(word)) && size >= (all / 4).clamp(3, LARGE);
        (is_context || (size >= LARGE && size >= all - all / 4)).then(|| {
            let message = format!(
                "the root is `{}`, and {size} of its {all} parts are within `{}`",
                block.name(),
                self.names[&inner]
            );
            Diagnostic::note(message)
                .with_hint(format!("if the rest is only its context, write {}", self.option(inner)))
        })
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

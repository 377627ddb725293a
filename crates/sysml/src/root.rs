//! Choosing the outermost block.

use std::cmp::Reverse;
use std::rc::Rc;
use std::sync::Arc;

use depm_source::{Diagnostic, Diagnostics, Result};
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::block::{Block, METACLASSES, can_be_block};
use crate::model::Model;
use crate::names::UniqueNames;
use crate::xmi::{Id, tidy};

const LISTED: usize = 30;

pub(crate) fn choose(
    model: &Model<'_>,
    wanted: Option<&str>,
    warnings: &mut Diagnostics,
) -> Result<Rc<Block>> {
    let mut ids: Vec<Id> = METACLASSES.iter().flat_map(|metaclass| model.xmi.all(metaclass)).collect();
    ids.retain(|&id| can_be_block(model, id));
    ids.sort_unstable();
    let blocks = ids.into_iter().map(|id| model.block(id)).collect::<Result<Vec<_>>>()?;
    let mut ranked: Vec<&Rc<Block>> = blocks.iter().filter(|block| !block.parts.is_empty()).collect();
    ranked.sort_by_key(|block| (block.id().document != 0, Reverse(block.parts.len()), block.id()));
    let mut names = UniqueNames::default();
    let names = ranked.iter().map(|block| (block.id(), names.claim(&block.name))).collect();
    let mut roots = Roots { model, names, sizes: FxHashMap::default() };
    match wanted {
        Some(name) => roots.named(&blocks, &tidy(name), warnings),
        None => roots.only(&blocks),
    }
}

struct Roots<'a> {
    model: &'a Model<'a>,
    /// The blocks that have parts, the likelier of two namesakes first and the other as `Name#2`.
    names: IndexMap<Id, Arc<str>>,
    sizes: FxHashMap<Id, usize>,
}

impl Roots<'_> {
    fn only(&mut self, blocks: &[Rc<Block>]) -> Result<Rc<Block>> {
        let candidates = self.candidates(blocks)?;
        match candidates.as_slice() {
            [only] => Ok(Rc::clone(only)),
            [] => Err(Diagnostic::error(format!("{} has no block with parts", self.file_name()))
                .with_hint("a part is a property whose type is a block and whose aggregation is composite")
                .with_hint("name the file that holds the system's structure, not a profile or a library")
                .into()),
            several => {
                let message = format!("{} has {} possible roots", self.file_name(), several.len());
                Err(Diagnostic::error(message).with_hint(self.listing(several)?).into())
            }
        }
    }

    fn named(&mut self, blocks: &[Rc<Block>], name: &str, warnings: &mut Diagnostics) -> Result<Rc<Block>> {
        let xmi = &self.model.xmi;
        let is_named = |&(&id, unique): &(&Id, &Arc<str>)| {
            **unique == *name
                || xmi.name(id).as_deref() == Some(name)
                || (name.contains("::") && self.qualified(id).ends_with(&format!("::{name}")))
        };
        let mut namesakes = self.names.iter().filter(is_named);
        let Some((&id, _)) = namesakes.next() else {
            let error = match blocks.iter().find(|block| *block.name == *name) {
                Some(block) => {
                    Diagnostic::error(format!("the block `{name}` has no parts, so it cannot be the root"))
                        .at(&xmi.span(block.id()))
                }
                None => Diagnostic::error(format!("{} has no block `{name}`", self.file_name()))
                    .suggesting(name, self.names.values()),
            };
            let candidates = self.candidates(blocks)?;
            return Err(if candidates.is_empty() {
                error
            } else {
                error.with_hint(self.listing(&candidates)?)
            }
            .into());
        };
        if let Some((_, next)) = namesakes.next() {
            let warning =
                Diagnostic::warning(format!("more than one block is called `{name}`; this one is the root"));
            let hint = format!("for the next, write --root '{next}'");
            warnings.push(warning.at(&xmi.span(id)).with_hint(hint).of_kind("repeated name"));
        }
        self.model.block(id)
    }

    /// The blocks that have parts, are the type of none and are not abstract; failing those, all that have parts.
    fn candidates(&self, blocks: &[Rc<Block>]) -> Result<Vec<Rc<Block>>> {
        let (mut types, mut used) = (FxHashSet::default(), FxHashSet::default());
        for block in blocks {
            for kind in block.parts.iter().filter_map(|part| part.kind) {
                if kind != block.id() && types.insert(kind) {
                    used.extend(self.model.block(kind)?.lineage.iter().copied());
                }
            }
        }
        let (inner, outer): (Vec<_>, Vec<_>) =
            blocks.iter().filter(|block| !block.parts.is_empty()).cloned().partition(|block| {
                used.contains(&block.id()) || self.model.xmi.value(block.id(), "isAbstract") == Some("true")
            });
        Ok(if outer.is_empty() { inner } else { outer })
    }

    fn listing(&mut self, candidates: &[Rc<Block>]) -> Result<String> {
        let mut rows = Vec::new();
        for block in candidates {
            rows.push((Reverse(self.size(block)?), Arc::clone(&self.names[&block.id()])));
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
        Ok(text)
    }

    /// The number of atomic parts, without expanding them.
    fn size(&mut self, root: &Rc<Block>) -> Result<usize> {
        let mut pending = vec![(Rc::clone(root), false)];
        while let Some((block, is_ready)) = pending.pop() {
            if is_ready {
                let each = block
                    .parts
                    .iter()
                    .map(|it| it.kind.map_or(1, |kind| self.sizes[&kind]).saturating_mul(it.count));
                let size = each.fold(0, usize::saturating_add).max(1);
                self.sizes.insert(block.id(), size);
            } else if let std::collections::hash_map::Entry::Vacant(size) = self.sizes.entry(block.id()) {
                // Inside itself, a block is atomic.
                size.insert(1);
                pending.push((Rc::clone(&block), true));
                for kind in block.parts.iter().filter_map(|part| part.kind) {
                    pending.push((self.model.block(kind)?, false));
                }
            }
        }
        Ok(self.sizes[&root.id()])
    }

    /// `::Model::Package::Block`.
    fn qualified(&self, id: Id) -> String {
        let owners = std::iter::successors(Some(id), |&id| self.model.xmi.parent(id));
        let names: Vec<String> = owners.filter_map(|id| self.model.xmi.name(id)).collect();
        names.iter().rev().flat_map(|name| ["::", name]).collect()
    }

    fn file_name(&self) -> String {
        let span = self.model.xmi.roots().next().map(|root| self.model.xmi.span(root)).unwrap_or_default();
        span.source().map_or("the model", |source| source.name()).to_owned()
    }
}

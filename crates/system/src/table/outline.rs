//! The parts and assemblies of a table that stands alone.

use std::rc::Rc;

use depm_source::{Diagnostics, Result, Span};
use rustc_hash::FxHashMap;

use super::sheet::Cell;
use crate::definitions::{Block, BlockId, Definitions, Part};
use crate::hierarchy::{Hierarchy, Scope};
use crate::limits::PARTS;
use crate::names::folded;

/// An index into [`Outline::nodes`], and into the blocks that it defines.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct NodeId(usize);

struct Node<'a> {
    name: String,
    parent: NodeId,
    count: Option<(usize, &'a Cell)>,
    has_rate: bool,
    /// How many rows have had its name for a part of their own.
    namesakes: usize,
    span: Span,
}

/// Each node stands after its assembly. The first is the system.
pub(super) struct Outline<'a> {
    nodes: Vec<Node<'a>>,
    by_name: FxHashMap<(NodeId, String), NodeId>,
}

/// The names in a dotted path. The dots of `3.3 V`, `No. 2` and `D.C. motor` part nothing, nor do those in quotes.
pub(super) fn segments(path: &str) -> Vec<&str> {
    let (mut names, mut start, mut is_quoted) = (Vec::new(), 0, false);
    for (at, letter) in path.char_indices() {
        match letter {
            '"' if is_quoted || at == start => is_quoted = !is_quoted,
            '.' if !is_quoted => {
                let (before, after) = (&path[start..at], &path[at + 1..]);
                let word = before.rsplit([' ', '.', '(']).next().unwrap_or_default();
                let is_digit = |c: char| c.is_ascii_digit();
                let is_number = after.starts_with(is_digit)
                    && (word.ends_with(is_digit)
                        || ["no", "nr", "rev", "ver", "v", "pos", "fig"]
                            .iter()
                            .any(|it| word.eq_ignore_ascii_case(it)));
                let rest = after.trim_start_matches(char::is_alphabetic);
                let is_initials = word.len() == 1
                    && after.len() == rest.len() + 1
                    && (rest == "." || rest.starts_with(". "));
                if !word.is_empty()
                    && after.starts_with(|c: char| c.is_alphanumeric() || "_\"".contains(c))
                    && !is_number
                    && !is_initials
                {
                    names.push(before);
                    start = at + 1;
                }
            }
            _ => {}
        }
    }
    names.push(&path[start..]);
    let unquoted = names.into_iter().map(|name| {
        name.strip_prefix('"')
            .and_then(|it| it.strip_suffix('"'))
            .filter(|it| !it.trim().is_empty())
            .unwrap_or(name)
    });
    unquoted.collect()
}

impl<'a> Outline<'a> {
    pub(super) fn new(name: &str) -> Self {
        let root = Node {
            name: name.to_owned(),
            parent: NodeId(0),
            count: None,
            has_rate: false,
            namesakes: 1,
            span: Span::default(),
        };
        Self { nodes: vec![root], by_name: FxHashMap::default() }
    }

    pub(super) fn find(&self, path: &str) -> Option<NodeId> {
        segments(path)
            .into_iter()
            .try_fold(NodeId(0), |parent, name| self.by_name.get(&(parent, folded(name))).copied())
    }

    fn child(&mut self, parent: NodeId, name: &str, key: &Cell) -> Result<NodeId> {
        let next = NodeId(self.nodes.len());
        let id = *self.by_name.entry((parent, folded(name))).or_insert(next);
        if id == next {
            PARTS.check(next.0, || key.span.clone())?;
            self.nodes.push(Node {
                name: name.to_owned(),
                parent,
                count: None,
                has_rate: false,
                namesakes: 1,
                span: key.span.clone(),
            });
        }
        Ok(id)
    }

    /// The part at `path`; or another of its name, if an earlier row has given that one its rate.
    pub(super) fn add(
        &mut self,
        path: &str,
        key: &'a Cell,
        has_rate: bool,
        count: Option<(usize, &'a Cell)>,
        diagnostics: &mut Diagnostics,
    ) -> Result<NodeId> {
        let mut id =
            segments(path).into_iter().try_fold(NodeId(0), |parent, name| self.child(parent, name, key))?;
        let first = id;
        while has_rate && self.nodes[id.0].has_rate {
            let node = &mut self.nodes[first.0];
            node.namesakes += 1;
            let (parent, name) = (node.parent, format!("{}#{}", node.name, node.namesakes));
            id = self.child(parent, &name, key)?;
        }
        let node = &mut self.nodes[id.0];
        if id != first {
            let warning = key.warning(format!(
                "`{path}` has a rate in an earlier row too, so this is another part, `{}`",
                node.name
            ));
            let fix = "give each part its own name; rows of one part each name a `failure_mode`";
            diagnostics.push(warning.with_hint(fix).of_kind("repeated name"));
        }
        node.has_rate |= has_rate;
        match (node.count, count) {
            (Some((known, other)), Some((count, cell))) if known != count => {
                let error = cell.error(format!(
                    "`{path}` has the quantity {count} here, and {known} in row {}",
                    other.row
                ));
                diagnostics.push(
                    error
                        .with_hint("keep one of them, or give two parts two names")
                        .of_kind("conflicting rows"),
                );
            }
            _ => node.count = node.count.or(count),
        }
        Ok(id)
    }

    /// A block for each node, with its name. The first is the root.
    pub(super) fn definitions(&self) -> Definitions {
        let mut definitions = Definitions::default();
        for (index, node) in self.nodes.iter().enumerate() {
            let name: std::sync::Arc<str> = node.name.as_str().into();
            definitions.blocks.push(Block {
                name: Some(name.clone()),
                span: node.span.clone(),
                ..Block::default()
            });
            let (count, span) = node.count.map_or((1, &node.span), |(count, cell)| (count, &cell.span));
            let part =
                Part { name, block: Some(BlockId(index)), count, span: span.clone(), ..Part::default() };
            definitions.blocks[node.parent.0].parts.extend((index > 0).then_some(part));
        }
        // What has none of its parts is not there either.
        for index in (0..self.nodes.len()).rev() {
            let parts = std::mem::take(&mut definitions.blocks[index].parts);
            let was_assembly = !parts.is_empty();
            let is_there =
                |part: &Part| part.count > 0 && part.block.is_some_and(|it| !definitions[it].is_abstract);
            let parts: Vec<Part> = parts.into_iter().filter(is_there).collect();
            definitions.blocks[index].is_abstract = was_assembly && parts.is_empty();
            definitions.blocks[index].parts = parts;
        }
        definitions
    }

    /// For each node, its instances in ascending order.
    pub(super) fn instances(&self, hierarchy: &Hierarchy) -> Instances {
        let mut all: Vec<Rc<[Scope]>> = vec![[Scope::ROOT].into()];
        for node in &self.nodes[1..] {
            let count = node.count.map_or(1, |(count, _)| count);
            let name = |copy| if count == 1 { node.name.clone() } else { format!("{}[{copy}]", node.name) };
            let within =
                |&owner: &Scope| (1..=count).map_while(move |copy| hierarchy.find(owner, &[name(copy)]));
            let mut scopes: Vec<Scope> = all[node.parent.0].iter().flat_map(within).collect();
            scopes.sort_unstable();
            all.push(scopes.into());
        }
        Instances(all)
    }
}

pub(super) struct Instances(Vec<Rc<[Scope]>>);

impl Instances {
    pub(super) fn of(&self, node: NodeId) -> Rc<[Scope]> {
        Rc::clone(&self.0[node.0])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_some_dots_make_assemblies() {
        for name in [
            "3.3 V regulator",
            "No. 2 pump",
            "No.2 pump",
            "D.C. motor",
            "Misc.",
            ".hidden",
            "LDO 1.8V",
            "a..b",
            "2.5\" disk",
        ] {
            assert_eq!(segments(name), [name]);
        }
        assert_eq!(segments("a.b.c"), ["a", "b", "c"]);
        assert_eq!(segments("power.3.3 V regulator"), ["power", "3.3 V regulator"]);
        assert_eq!(segments("bus1.\"main.c\""), ["bus1", "main.c"]);
    }
}

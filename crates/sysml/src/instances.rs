//! Expands the root into every instance of a part or port.

use std::rc::Rc;
use std::sync::Arc;

use depm_source::{Diagnostic, Diagnostics, Result, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Setting;
use crate::block::{Block, Member};
use crate::ends::{Direction, port_direction};
use crate::hierarchy::{Entry, Hierarchy, Kind, Scope, by_name};
use crate::limits::{NESTING, PARTS, PATH_MEGABYTES, PORTS, megabytes};
use crate::links::{ItemFlows, Link, links};
use crate::model::Model;
use crate::names::UniqueNames;
use crate::values::{PartValues, Tags};
use crate::xmi::Id;

/// One child of every instance of a block.
pub(crate) struct Slot {
    name: Arc<str>,
    /// The name as it stands in a path.
    label: Arc<str>,
    pub member: Member,
}

pub(crate) struct PartLayout {
    pub values: PartValues,
    pub slots: Vec<u32>,
}

pub(crate) struct PortLayout {
    pub direction: Direction,
    pub required: Setting<usize>,
    pub is_connected_inside: bool,
    pub slot: u32,
}

/// What all instances of a block have in common. Parts and ports are in the block's order.
pub(crate) struct Layout {
    pub block: Rc<Block>,
    pub slots: Vec<Slot>,
    pub parts: Vec<PartLayout>,
    pub ports: Vec<PortLayout>,
    pub links: Vec<Link>,
}

pub(crate) struct Instances {
    pub hierarchy: Hierarchy,
    /// For each entry of the hierarchy. Ports and parts without a type have none.
    layouts: Vec<Option<Rc<Layout>>>,
}

impl Instances {
    pub(crate) fn scopes(&self) -> impl Iterator<Item = Scope> + use<> {
        (0..self.layouts.len() as u32).map(Scope)
    }

    pub(crate) fn layout(&self, scope: Scope) -> Option<&Layout> {
        self.layouts[scope.0 as usize].as_deref()
    }

    /// The layout of the owner, and the slot in it. The root has none.
    pub(crate) fn slot(&self, scope: Scope) -> Option<(&Layout, &Slot)> {
        let parent = self.hierarchy[scope].parent;
        let position = scope.0.checked_sub(self.hierarchy[parent].children.start)?;
        let layout = self.layout(parent)?;
        Some((layout, &layout.slots[position as usize]))
    }

    pub(crate) fn port(&self, scope: Scope) -> Option<&PortLayout> {
        match self.slot(scope)? {
            (layout, Slot { member: Member::Port(index), .. }) => Some(&layout.ports[*index]),
            _ => None,
        }
    }

    /// The property or port of which this is an instance.
    pub(crate) fn feature(&self, scope: Scope) -> Option<Id> {
        self.slot(scope).map(|(layout, slot)| match slot.member {
            Member::Part(index) => layout.block.parts[index].id,
            Member::Port(index) => layout.block.ports[index].id,
        })
    }

    pub(crate) fn span(&self, model: &Model<'_>, scope: Scope) -> Span {
        let id = self.feature(scope).or_else(|| Some(self.layout(scope)?.block.id()));
        id.map(|id| model.xmi.span(id)).unwrap_or_default()
    }

    pub(crate) fn child(&self, scope: Scope, slot: u32) -> Scope {
        Scope(self.hierarchy[scope].children.start + slot)
    }
}

struct Expander<'a> {
    model: &'a Model<'a>,
    flows: ItemFlows,
    /// By block, and by whether its parts are expanded.
    layouts: FxHashMap<(Id, bool), Rc<Layout>>,
    block_values: FxHashMap<Id, PartValues>,
    parts: usize,
    ports: usize,
    path_bytes: usize,
    diagnostics: &'a mut Diagnostics,
}

enum Step {
    Enter { scope: Scope, block: Id, path_length: usize },
    Leave(Id),
}

pub(crate) fn expand(model: &Model<'_>, root: &Block, diagnostics: &mut Diagnostics) -> Result<Instances> {
    let flows = ItemFlows::new(model, diagnostics);
    let (layouts, block_values) = Default::default();
    Expander { model, flows, layouts, block_values, parts: 0, ports: 0, path_bytes: 0, diagnostics }
        .expand(root)
}

impl Expander<'_> {
    fn expand(&mut self, root: &Block) -> Result<Instances> {
        let entry = |name: &Arc<str>, label: &Arc<str>, kind, parent| Entry {
            name: Arc::clone(name),
            label: Arc::clone(label),
            kind,
            parent,
            children: 0..0,
            nodes: 0..0,
        };
        let mut hierarchy = Hierarchy(vec![entry(&root.name, &root.name, Kind::Composite, Scope::ROOT)]);
        let mut layouts = vec![None];
        let mut enclosing = FxHashSet::default();
        let mut steps = vec![Step::Enter { scope: Scope::ROOT, block: root.id(), path_length: 0 }];
        while let Some(step) = steps.pop() {
            let (scope, id, path_length) = match step {
                Step::Enter { scope, block, path_length } => (scope, block, path_length),
                Step::Leave(id) => {
                    enclosing.remove(&id);
                    continue;
                }
            };
            let layout = self.layout(id, !enclosing.contains(&id), path_length)?;
            if !layout.parts.is_empty() {
                hierarchy[scope].kind = Kind::Composite;
                enclosing.insert(id);
                steps.push(Step::Leave(id));
                NESTING.check(enclosing.len(), || self.model.xmi.span(id))?;
            }
            let first = hierarchy.0.len() as u32;
            hierarchy[scope].children = first..first + layout.slots.len() as u32;
            for (slot, child) in layout.slots.iter().zip(first..) {
                let (kind, block) = match slot.member {
                    Member::Part(index) => (Kind::Atomic, layout.block.parts[index].kind),
                    Member::Port(_) => (Kind::Port, None),
                };
                hierarchy.0.push(entry(&slot.name, &slot.label, kind, scope));
                layouts.push(None);
                let path_length = path_length + 1 + slot.label.len();
                steps.extend(block.map(|block| Step::Enter { scope: Scope(child), block, path_length }));
            }
            layouts[scope.0 as usize] = Some(layout);
        }
        Ok(Instances { hierarchy, layouts })
    }

    /// The layout for one more instance, which is first counted against the limits.
    fn layout(&mut self, id: Id, expands: bool, path_length: usize) -> Result<Rc<Layout>> {
        let (xmi, block) = (&self.model.xmi, self.model.block(id)?);
        let parts = if expands { &block.parts[..] } else { &[] };
        for part in parts {
            self.parts = self.parts.saturating_add(part.count);
            PARTS.check(self.parts, || xmi.span(part.id))?;
        }
        self.ports += block.ports.len();
        PORTS.check(self.ports, || xmi.span(id))?;
        let features = parts.iter().chain(&block.ports);
        self.path_bytes += features.map(|it| it.count * (path_length + it.name.len())).sum::<usize>();
        PATH_MEGABYTES.check(megabytes(self.path_bytes), || xmi.span(id))?;
        if let Some(layout) = self.layouts.get(&(id, expands)) {
            return Ok(Rc::clone(layout));
        }
        let layout = Rc::new(self.lay_out(block, expands)?);
        self.layouts.insert((id, expands), Rc::clone(&layout));
        Ok(layout)
    }

    fn lay_out(&mut self, block: Rc<Block>, expands: bool) -> Result<Layout> {
        let model = self.model;
        let mut layout = Layout {
            block: Rc::clone(&block),
            slots: Vec::new(),
            parts: Vec::new(),
            ports: Vec::new(),
            links: Vec::new(),
        };
        if expands {
            self.diagnostics.extend(block.warnings.iter().cloned());
        } else {
            let message = format!("`{}` is a part of itself; inside itself it counts as atomic", block.name);
            let warning = Diagnostic::warning(message).at(&model.xmi.span(block.id()));
            self.diagnostics
                .push(warning.with_hint("give that part another type").of_kind("block within itself"));
        }
        if expands && !block.parts.is_empty() {
            let values = self.values_of(Some(block.id()))?;
            self.warn_of_ignored(&values, &block.name);
            for part in &block.parts {
                let of_its_block = self.values_of(part.kind)?;
                let values = Tags { model, diagnostics: self.diagnostics }.of_part(part, &of_its_block);
                if let Some(kind) = part.kind
                    && !model.block(kind)?.parts.is_empty()
                {
                    self.warn_of_ignored(&values, &model.block(kind)?.name);
                }
                layout.parts.push(PartLayout { values, slots: Vec::new() });
            }
            layout.links = links(model, &block, &self.flows, self.diagnostics)?;
        }
        for port in &block.ports {
            let required = Tags { model, diagnostics: self.diagnostics }.required(port);
            let direction = port_direction(model, port)?;
            layout.ports.push(PortLayout { direction, required, is_connected_inside: false, slot: 0 });
        }
        let ends = layout.links.iter().flat_map(|link| link.from.iter().chain(&*link.to));
        for port in ends.filter(|end| end.parts.is_empty()).filter_map(|end| end.port) {
            layout.ports[port].is_connected_inside = true;
        }
        layout.assign_slots();
        Ok(layout)
    }

    fn values_of(&mut self, block: Option<Id>) -> Result<PartValues> {
        let Some(id) = block else { return Ok(PartValues::default()) };
        let block = self.model.block(id)?;
        let read = || Tags { model: self.model, diagnostics: self.diagnostics }.of_block(&block);
        Ok(self.block_values.entry(id).or_insert_with(read).clone())
    }

    fn warn_of_ignored(&mut self, values: &PartValues, block: &str) {
        self.diagnostics.extend(values.any_effective().map(|span| {
            Diagnostic::warning(format!("this value is not used, because `{block}` has parts"))
                .at(span)
                .with_hint("put it on the atomic parts within, or add a part for the assembly's own faults")
                .of_kind("value on a block with parts")
        }));
    }
}

impl Layout {
    fn assign_slots(&mut self) {
        let parts = self.block.parts[..self.parts.len()].iter().zip((0..).map(Member::Part));
        let members = parts.chain(self.block.ports.iter().zip((0..).map(Member::Port)));
        let (single, repeated): (Vec<_>, Vec<_>) = members.partition(|(feature, _)| feature.count == 1);
        let mut names = UniqueNames::default();
        let mut named: Vec<_> =
            single.into_iter().map(|(it, member)| (names.claim(&it.name), member)).collect();
        for (part, member) in repeated {
            named.extend(
                (1..=part.count).map(|copy| (names.claim(&format!("{}[{copy}]", part.name)), member)),
            );
        }
        named.sort_by(|a, b| by_name(&a.0, &b.0));
        for ((name, member), slot) in named.into_iter().zip(0..) {
            match member {
                Member::Part(index) => self.parts[index].slots.push(slot),
                Member::Port(index) => self.ports[index].slot = slot,
            }
            self.slots.push(Slot { label: names.in_path(&name), name, member });
        }
    }
}

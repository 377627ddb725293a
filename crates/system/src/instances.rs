//! Expands the root into every instance of a part or port.

use std::rc::Rc;
use std::sync::Arc;

use depm_source::{Diagnostic, Diagnostics, Result, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::attributes;
use crate::definitions::{Block, BlockId, Definitions, Direction, Part, PartId, PortId};
use crate::given::{Given, Values};
use crate::hierarchy::{Entry, Fate, Hierarchy, Kind, Scope, Twin, by_name};
use crate::limits::{NESTING, PARTS, PATH_MEGABYTES, PORTS, megabytes};
use crate::link::Link;
use crate::links::links;
use crate::names::UniqueNames;
use crate::schema::{Effect, Owner};
use crate::value::{Value, ValueKind};

#[derive(Clone, Copy)]
pub(crate) enum Member {
    Part(PartId),
    Port(PortId),
}

/// One child of every instance of a block.
pub(crate) struct Slot {
    name: Arc<str>,
    /// The name as it stands in a path.
    label: Arc<str>,
    pub member: Member,
}

pub(crate) struct PartLayout {
    pub values: Values,
    pub slots: Vec<u32>,
}

pub(crate) struct PortLayout {
    pub direction: Direction,
    pub values: Values,
    pub is_connected_inside: bool,
    pub slot: u32,
}

/// What all instances of a block have in common. Parts and ports are in the block's order.
pub(crate) struct Layout<'a> {
    pub block: &'a Block,
    /// The block's, for its instances to share.
    pub name: Arc<str>,
    pub slots: Vec<Slot>,
    pub parts: Vec<PartLayout>,
    pub ports: Vec<PortLayout>,
    pub links: Vec<Link<'a>>,
}

pub(crate) struct Instances<'a> {
    pub hierarchy: Hierarchy,
    /// For each entry of the hierarchy. Ports and parts without a type have none.
    layouts: Vec<Option<Rc<Layout<'a>>>>,
}

impl<'a> Instances<'a> {
    pub(crate) fn scopes(&self) -> impl Iterator<Item = Scope> + use<> {
        self.hierarchy.scopes()
    }

    pub(crate) fn layout(&self, scope: Scope) -> Option<&Layout<'a>> {
        self.layouts[scope.0 as usize].as_deref()
    }

    /// The layout of the owner, and the slot in it. The root has none.
    pub(crate) fn slot(&self, scope: Scope) -> Option<(&Layout<'a>, &Slot)> {
        let parent = self.hierarchy[scope].parent;
        let position = scope.0.checked_sub(self.hierarchy[parent].children.start)?;
        let layout = self.layout(parent)?;
        Some((layout, &layout.slots[position as usize]))
    }

    /// The definition of which `scope` is an instance, if it is a part.
    pub(crate) fn part(&self, scope: Scope) -> Option<&'a Part> {
        match self.slot(scope)? {
            (layout, Slot { member: Member::Part(part), .. }) => Some(&layout.block.parts[part.0]),
            _ => None,
        }
    }

    pub(crate) fn port(&self, scope: Scope) -> Option<&PortLayout> {
        match self.slot(scope)? {
            (layout, Slot { member: Member::Port(port), .. }) => Some(&layout.ports[port.0]),
            _ => None,
        }
    }

    /// Of the part or port of which this is an instance, or of the root's block.
    pub(crate) fn span(&self, scope: Scope) -> Span {
        match self.slot(scope).map(|(layout, slot)| (layout.block, slot.member)) {
            Some((block, Member::Part(part))) => block.parts[part.0].span.clone(),
            Some((block, Member::Port(port))) => block.ports[port.0].span.clone(),
            None => self.layout(scope).map(|layout| layout.block.span.clone()).unwrap_or_default(),
        }
    }

    pub(crate) fn child(&self, scope: Scope, slot: u32) -> Scope {
        Scope(self.hierarchy[scope].children.start + slot)
    }
}

struct Expander<'a, 'b> {
    definitions: &'a Definitions,
    /// By block, and by whether its parts are expanded.
    layouts: FxHashMap<(BlockId, bool), Rc<Layout<'a>>>,
    /// The blocks whose values were used, and so have had their errors reported.
    valued: FxHashSet<BlockId>,
    parts: usize,
    ports: usize,
    path_bytes: usize,
    diagnostics: &'b mut Diagnostics,
}

enum Step {
    Enter { scope: Scope, block: BlockId, path_length: usize },
    Leave(BlockId),
}

pub(crate) fn expand<'a>(
    definitions: &'a Definitions,
    root: BlockId,
    diagnostics: &mut Diagnostics,
) -> Result<Instances<'a>> {
    let (layouts, valued) = Default::default();
    Expander { definitions, layouts, valued, parts: 0, ports: 0, path_bytes: 0, diagnostics }.expand(root)
}

impl<'a> Expander<'a, '_> {
    fn expand(&mut self, root: BlockId) -> Result<Instances<'a>> {
        let name = self.definitions[root].name().into();
        let entry = |name: &Arc<str>, label: &Arc<str>, kind, values: &Values, parent| Entry {
            name: Arc::clone(name),
            label: Arc::clone(label),
            kind,
            fate: Fate::Kept,
            twin: Twin::default(),
            block: (kind != Kind::Port).then(|| Arc::clone(name)),
            values: values.clone(),
            parent,
            children: 0..0,
            nodes: 0..0,
        };
        let mut hierarchy =
            Hierarchy(vec![entry(&name, &name, Kind::Composite, &Values::default(), Scope::ROOT)]);
        let mut layouts = vec![None];
        let mut enclosing = FxHashSet::default();
        let mut steps = vec![Step::Enter { scope: Scope::ROOT, block: root, path_length: 0 }];
        while let Some(step) = steps.pop() {
            let (scope, id, path_length) = match step {
                Step::Enter { scope, block, path_length } => (scope, block, path_length),
                Step::Leave(id) => {
                    enclosing.remove(&id);
                    continue;
                }
            };
            let layout = self.layout(id, !enclosing.contains(&id), path_length)?;
            hierarchy[scope].block = Some(Arc::clone(&layout.name));
            if !layout.parts.is_empty() {
                hierarchy[scope].kind = Kind::Composite;
                hierarchy[scope].values = Values::default();
                enclosing.insert(id);
                steps.push(Step::Leave(id));
                NESTING.check(enclosing.len(), || layout.block.span.clone())?;
            }
            let first = hierarchy.0.len() as u32;
            hierarchy[scope].children = first..first + layout.slots.len() as u32;
            for (slot, child) in layout.slots.iter().zip(first..) {
                let (kind, block, values) = match slot.member {
                    Member::Part(part) => {
                        (Kind::Atomic, layout.block.parts[part.0].block, &layout.parts[part.0].values)
                    }
                    Member::Port(port) => (Kind::Port, None, &layout.ports[port.0].values),
                };
                hierarchy.0.push(entry(&slot.name, &slot.label, kind, values, scope));
                layouts.push(None);
                let path_length = path_length + 1 + slot.label.len();
                steps.extend(block.map(|block| Step::Enter { scope: Scope(child), block, path_length }));
            }
            layout.pair_twins(scope, &mut hierarchy);
            layouts[scope.0 as usize] = Some(layout);
        }
        Ok(Instances { hierarchy, layouts })
    }

    /// The layout for one more instance, which is first counted against the limits.
    fn layout(&mut self, id: BlockId, expands: bool, path_length: usize) -> Result<Rc<Layout<'a>>> {
        let block = &self.definitions[id];
        let parts = if expands { &block.parts[..] } else { &[] };
        for part in parts {
            self.parts = self.parts.saturating_add(part.count);
            PARTS.check(self.parts, || part.span.clone())?;
        }
        self.ports += block.ports.len();
        PORTS.check(self.ports, || block.span.clone())?;
        let ports = block.ports.iter().map(|port| (&port.name, 1));
        let members = parts.iter().map(|part| (&part.name, part.count)).chain(ports);
        self.path_bytes += members.map(|(name, count)| count * (path_length + name.len())).sum::<usize>();
        PATH_MEGABYTES.check(megabytes(self.path_bytes), || block.span.clone())?;
        if let Some(layout) = self.layouts.get(&(id, expands)) {
            return Ok(Rc::clone(layout));
        }
        let layout = Rc::new(self.lay_out(id, expands)?);
        self.layouts.insert((id, expands), Rc::clone(&layout));
        Ok(layout)
    }

    fn lay_out(&mut self, id: BlockId, expands: bool) -> Result<Layout<'a>> {
        let definitions = self.definitions;
        let block = &definitions[id];
        let mut layout = Layout {
            block,
            name: block.name().into(),
            slots: Vec::new(),
            parts: Vec::new(),
            ports: Vec::new(),
            links: Vec::new(),
        };
        if expands {
            self.diagnostics.extend(block.warnings.iter().cloned());
        } else {
            let message =
                format!("`{}` is a part of itself; inside itself it counts as atomic", block.name());
            let warning = Diagnostic::warning(message).at(&block.span);
            self.diagnostics
                .push(warning.with_hint("give that part another type").of_kind("block within itself"));
        }
        if expands && !block.parts.is_empty() {
            let values = self.values_of(id);
            self.warn_of_ignored(values, block);
            for part in &block.parts {
                let of_its_block = part.block.map(|kind| self.values_of(kind).clone()).unwrap_or_default();
                self.diagnostics.extend(part.stated.errors.iter().cloned());
                let values = part.stated.values.clone().or(&of_its_block).or(&part.fallback);
                if let Some(kind) =
                    part.block.map(|kind| &definitions[kind]).filter(|kind| !kind.parts.is_empty())
                {
                    self.warn_of_ignored(&values, kind);
                }
                layout.parts.push(PartLayout { values, slots: Vec::new() });
            }
            layout.links = links(definitions, block, self.diagnostics)?;
        }
        for port in &block.ports {
            self.diagnostics.extend(port.stated.errors.iter().cloned());
            // `settle` reports a shared value once. Inside itself a block has other channels, so it gets copies.
            let values = port.stated.values.iter().map(|given| Arc::new(Given::clone(given))).collect();
            layout.ports.push(PortLayout {
                direction: port.direction,
                values,
                is_connected_inside: false,
                slot: 0,
            });
        }
        let ends = layout.links.iter().flat_map(|link| link.from.iter().chain(&*link.to));
        for port in ends.filter(|end| end.parts.is_empty()).filter_map(|end| end.port) {
            layout.ports[port.0].is_connected_inside = true;
        }
        layout.assign_slots();
        Ok(layout)
    }

    fn values_of(&mut self, id: BlockId) -> &'a Values {
        let stated = &self.definitions[id].stated;
        if self.valued.insert(id) {
            self.diagnostics.extend(stated.errors.iter().cloned());
        }
        &stated.values
    }

    /// Warns of one value, a number rather than a name, that would change a result on an atomic part.
    fn warn_of_ignored(&mut self, values: &Values, block: &Block) {
        let given = attributes::on(Owner::Part).filter_map(|attribute| values.given(attribute));
        let effective = given.filter(|given| match given.attribute.effect {
            Effect::Always => true,
            Effect::UnlessZero => !matches!(&given.value, Value::Number(number) if number.is_zero()),
            Effect::Never => false,
        });
        self.diagnostics.extend(effective.min_by_key(|given| given.attribute.kind == ValueKind::Name).map(
            |given| {
                Diagnostic::warning(format!("this value is not used, because `{}` has parts", block.name()))
                    .at(&given.span)
                    .with_hint(
                        "put it on the atomic parts within, or add a part for the assembly's own faults",
                    )
                    .of_kind("value on a block with parts")
            },
        ));
    }
}

impl Layout<'_> {
    fn pair_twins(&self, scope: Scope, hierarchy: &mut Hierarchy) {
        let first = hierarchy[scope].children.start;
        let instances = |part: Option<PartId>| {
            part.and_then(|it| self.parts.get(it.0))
                .into_iter()
                .flat_map(|it| &it.slots)
                .map(|slot| Scope(first + slot))
        };
        hierarchy[scope].twin.body = instances(self.block.body).next();
        for (port, layout) in self.block.ports.iter().zip(&self.ports) {
            instances(port.hardware)
                .for_each(|part| hierarchy[part].twin.port = Some(Scope(first + layout.slot)));
        }
    }

    fn assign_slots(&mut self) {
        let parts = self.block.parts[..self.parts.len()].iter().enumerate();
        let parts = parts.map(|(index, part)| (&part.name, part.count, Member::Part(PartId(index))));
        let ports = self
            .block
            .ports
            .iter()
            .enumerate()
            .map(|(index, port)| (&port.name, 1, Member::Port(PortId(index))));
        let (single, repeated): (Vec<_>, Vec<_>) = parts.chain(ports).partition(|&(_, count, _)| count == 1);
        let mut names = UniqueNames::default();
        let mut named: Vec<_> =
            single.into_iter().map(|(name, _, member)| (names.claim(name), member)).collect();
        for (name, count, member) in repeated {
            named.extend((1..=count).map(|copy| (names.claim(&format!("{name}[{copy}]")), member)));
        }
        named.sort_by(|a, b| by_name(&a.0, &b.0));
        for ((name, member), slot) in named.into_iter().zip(0..) {
            match member {
                Member::Part(part) => self.parts[part.0].slots.push(slot),
                Member::Port(port) => self.ports[port.0].slot = slot,
            }
            self.slots.push(Slot { label: names.in_path(&name), name, member });
        }
    }
}

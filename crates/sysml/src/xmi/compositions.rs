//! Parts that a block has only by a composition, whose ends the association owns.

use depm_source::Result;
use rustc_hash::FxHashMap;

use super::index::Id;
use super::model::{Model, OwnedEnd};
use super::property::Property;

/// Adds the `ends` that are parts, or that repeat one of the `properties`. The audit names the others.
pub(crate) fn add<'a>(
    model: &Model<'a>,
    ends: &[OwnedEnd],
    is_connected: &dyn Fn(Id) -> bool,
    properties: &mut Vec<Property<'a>>,
) -> Result<()> {
    let xmi = &model.xmi;
    // Some tools write a composition and its part as two elements that do not refer to each other.
    let mut unassociated: FxHashMap<Id, Vec<usize>> = FxHashMap::default();
    for (index, property) in properties.iter().enumerate().filter(|(_, it)| it.count.is_some()) {
        if let Some(kind) =
            property.kind.block().filter(|_| xmi.reference(property.id, "association").is_none())
        {
            unassociated.entry(kind).or_default().push(index);
        }
    }
    for end in ends {
        let Some(mut part) = Property::new(model, end.id, is_connected(end.id))? else { continue };
        if part.count.is_none() {
            continue;
        }
        let kind = part.kind.block();
        if let Some(alike) = kind.and_then(|kind| unassociated.get(&kind)) {
            model.spend(alike.len(), end.id)?;
            let is_twin = |&index: &usize| part.is_unnamed || properties[index].name == part.name;
            part.stands_for = alike.iter().copied().filter(is_twin).collect();
            let present =
                part.stands_for.iter().filter_map(|&it| properties[it].count).fold(0, usize::saturating_add);
            part.is_settled = present >= part.multiplicity.least().max(1);
            part.count = None;
        } else if let Some(kind) = kind {
            let whole = xmi.targets(end.opposite, "type").next();
            part.is_settled = holds(model, kind, whole)?;
            // People and tools put the diamond on the wrong end. The true whole then owns the other end,
            // and this one is single and cannot be navigated.
            let is_navigable =
                |association| xmi.targets(association, "navigableOwnedEnd").any(|it| it == end.id);
            let may_be_whole = part.count == Some(1) && !xmi.parent(end.id).is_some_and(is_navigable);
            let is_doubtful = whole == Some(kind)
                || (may_be_whole && xmi.parent(end.opposite) == Some(kind))
                || model.is_composite(end.opposite);
            if part.is_settled || is_doubtful {
                part.count = None;
            }
        }
        properties.push(part);
    }
    Ok(())
}

/// Whether a block has a composite property of that type.
fn holds(model: &Model<'_>, block: Id, kind: Option<Id>) -> Result<bool> {
    let xmi = &model.xmi;
    model.spend(xmi.children(block).count(), block)?;
    let mut properties = xmi.children_named(block, "ownedAttribute");
    Ok(properties.any(|id| model.is_composite(id) && xmi.targets(id, "type").next() == kind))
}

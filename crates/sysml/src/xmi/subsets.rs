//! Properties that subset another: their instances are among that one's, and no further ones.

use depm_source::{Diagnostics, Result};
use depm_system::attributes::COMPONENT;
use rustc_hash::{FxHashMap, FxHashSet};

use super::index::Id;
use super::meaning::Meaning;
use super::model::{Model, REDEFINED_OR_SUBSETTED};
use super::property::Property;
use super::types::Type;

/// So many subsets are named in a message.
const LISTED: usize = 3;

/// Shares out the instances so that each is counted once. `current` gives what redefines a property, or itself.
pub(crate) fn settle(
    model: &Model<'_>,
    block: &str,
    properties: &mut [Property<'_>],
    current: &dyn Fn(Id) -> Id,
    diagnostics: &mut Diagnostics,
) -> Result<()> {
    let is_union = |property: &Property<'_>| model.xmi.is_true(property.id, "isDerivedUnion");
    let mut related = Vec::new();
    for (index, property) in properties.iter().enumerate() {
        related
            .extend(model.related(property.id, &REDEFINED_OR_SUBSETTED)?.into_iter().map(|id| (index, id)));
    }
    if related.is_empty() && !properties.iter().any(is_union) {
        return Ok(());
    }
    let position: FxHashMap<Id, usize> = properties.iter().map(|it| it.id).zip(0..).collect();
    let mut pairs: Vec<(usize, usize)> =
        related.into_iter().filter_map(|(subset, id)| Some((subset, *position.get(&current(id))?))).collect();
    pairs.sort_unstable();
    pairs.dedup();
    // Properties that subset each other are one set. The first counts as the subset of the later ones.
    let all: FxHashSet<(usize, usize)> = pairs.iter().copied().collect();
    pairs.retain(|&(subset, set)| subset < set || !all.contains(&(set, subset)));

    for sets in pairs.chunk_by(|a, b| a.0 == b.0) {
        let owners = || sets.iter().map(|&(_, set)| &properties[set]).filter(|set| set.is_composite);
        let (is_owned, is_counted_there) = (owners().next().is_some(), !owners().all(is_union));
        let subset = &mut properties[sets[0].0];
        subset.is_composite |= is_owned;
        subset.is_settled |= is_counted_there;
        if is_owned && !is_counted_there && !matches!(subset.kind, Type::Unknown(_)) {
            subset.count = Some(subset.multiplicity.count());
        }
    }
    let mut subsets = vec![Vec::new(); properties.len()];
    for (subset, set) in pairs.into_iter().filter(|&(subset, _)| properties[subset].count.is_some()) {
        subsets[set].push(subset);
    }
    let mut sets: Vec<usize> = (0..properties.len()).filter(|&set| properties[set].count.is_some()).collect();
    // A set has more subsets than any of these, so each comes after its own.
    sets.sort_by_key(|&set| subsets[set].len());
    for set in sets {
        let mut sharing = Sharing { model, block, properties, set, subsets: &subsets[set], diagnostics };
        if is_union(&sharing.properties[set]) {
            sharing.of_union();
        } else if !subsets[set].is_empty() {
            sharing.of_set();
        }
    }
    Ok(())
}

struct Sharing<'a, 'b> {
    model: &'a Model<'a>,
    block: &'a str,
    properties: &'a mut [Property<'b>],
    set: usize,
    subsets: &'a [usize],
    diagnostics: &'a mut Diagnostics,
}

impl Sharing<'_, '_> {
    fn counts(&self) -> impl Iterator<Item = usize> {
        self.subsets.iter().filter_map(|&subset| self.properties[subset].count)
    }

    fn taken(&self) -> usize {
        self.counts().fold(0, usize::saturating_add)
    }

    fn of_union(&mut self) {
        let (least, taken) = (self.properties[self.set].multiplicity.least(), self.taken());
        const FIX: &str = "add the parts that subset it, or let it be no derived union";
        if self.subsets.is_empty() && least > 0 {
            return self.warn("is a derived union that nothing subsets, so it counts as a part itself", FIX);
        }
        self.leave(0);
        if self.subsets.is_empty() {
            self.warn("is left out: it is a derived union that nothing subsets", FIX);
        } else if taken < least {
            self.warn(&format!("has at least {least} instances, but its subsets give only {taken}"), FIX);
        }
    }

    fn of_set(&mut self) {
        let (set, taken, subsets) = (&self.properties[self.set], self.taken(), self.listed());
        let is_open = set.multiplicity.is_open() || !set.multiplicity.is_stated();
        let size = if is_open { set.multiplicity.count().max(taken) } else { set.multiplicity.count() };
        let subset = |&index: &usize| &self.properties[index];
        let are_alike = self.subsets.iter().map(subset).all(|subset| {
            subset.kind.block() == set.kind.block()
                && !self.model.stereotypes.has(subset.id, Meaning::Udp(&COMPONENT))
        });
        let are_connected = self.subsets.iter().map(subset).any(|subset| subset.is_connected);
        const FIX: &str = "let the subsets share out all its instances, each of them once";
        if taken == size {
            self.leave(0);
            self.note(&format!("consists of its subsets ({subsets}), which are the parts"));
        } else if taken < size && are_alike && !are_connected {
            self.absorb();
            self.note(&format!("includes its subsets ({subsets}), which are no further parts"));
        } else if taken < size {
            self.leave(size - taken);
            let cause = format!(
                "gives {taken} of its {size} instances to its subsets ({subsets}), and keeps the rest"
            );
            self.warn(&cause, FIX);
        } else if are_alike && self.counts().all(|count| count <= size) {
            self.absorb();
            self.warn(
                &format!("has subsets that overlap ({subsets}), so each stands for all {size} instances"),
                FIX,
            );
        } else {
            self.leave(0);
            self.warn(
                &format!("has {size} instances, but its subsets ({subsets}) count as {taken} parts"),
                FIX,
            );
        }
    }

    /// The subsets are the parts, and the set keeps `rest` instances of its own.
    fn leave(&mut self, rest: usize) {
        let set = &mut self.properties[self.set];
        (set.count, set.is_settled) = ((rest > 0).then_some(rest), true);
        set.stands_for = self.subsets.to_vec();
    }

    /// The set is the part, and each subset stands for it.
    fn absorb(&mut self) {
        for &subset in self.subsets {
            let subset = &mut self.properties[subset];
            (subset.count, subset.is_settled) = (None, true);
            subset.stands_for.push(self.set);
        }
    }

    fn listed(&self) -> String {
        let names = self.subsets.iter().take(LISTED).map(|&it| format!("`{}`", self.properties[it].name));
        let more = (self.subsets.len() > LISTED).then(|| format!("{} more", self.subsets.len() - LISTED));
        names.chain(more).collect::<Vec<_>>().join(", ")
    }

    fn message(&self, cause: &str) -> (Id, String) {
        let set = &self.properties[self.set];
        (set.id, format!("`{}.{}` {cause}", self.block, set.name))
    }

    fn warn(&mut self, cause: &str, fix: &str) {
        let (id, message) = self.message(cause);
        self.diagnostics.push(self.model.xmi.warning(id, "subsets that do not add up", message, fix));
    }

    fn note(&mut self, cause: &str) {
        let (id, message) = self.message(cause);
        self.diagnostics.push(self.model.xmi.note(id, "part with subsets", message));
    }
}

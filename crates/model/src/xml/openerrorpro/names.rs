//! OpenErrorPro pastes every name into PRISM text, failures' too, and finds a sub-model by its host's name alone.

use std::collections::BTreeSet;

use depm_lang::{Identifiers, Name, is_identifier, is_keyword};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::{CONTROL, Depm, Level, STOP};

/// What OpenErrorPro itself declares in the PRISM text.
const GENERATED: [&str; 3] = [CONTROL, STOP, "step"];

fn is_allowed(name: &str) -> bool {
    is_identifier(name) && !is_keyword(name) && !GENERATED.contains(&name)
}

fn value_names(level: &Level) -> impl Iterator<Item = &str> {
    level.data.iter().flat_map(|datum| datum.values.iter()).filter_map(|value| value.name())
}

/// The model under names that OpenErrorPro accepts.
pub(in crate::xml) fn respelt(depm: &Depm) -> Depm {
    let failures = depm.levels.iter().flat_map(|level| &level.failures).map(|it| it.name.as_str());
    let names = depm.levels.iter().flat_map(|level| level.names().chain(value_names(level)));
    let mut identifiers = Identifiers::reserving(names.chain(failures).chain(GENERATED));
    let values = respell_values(depm, &mut identifiers);
    // Data pass between levels by their names, so a name is spelt alike in all of them.
    let (mut shared, mut hosts) = (FxHashMap::default(), FxHashSet::default());
    let mut respelt = depm.clone();
    for (level, respelt) in depm.levels.iter().zip(&mut respelt.levels) {
        let mut new_names: FxHashMap<Name, Name> =
            value_names(level).filter_map(|name| Some((name.into(), values.get(name)?.clone()))).collect();
        for name in level.names().filter(|name| !is_allowed(name)) {
            new_names
                .insert(name.into(), shared.entry(name).or_insert_with(|| identifiers.fresh(name)).clone());
        }
        for host in level.elements.iter().filter(|it| it.sub_model.is_some() && !hosts.insert(&it.name)) {
            new_names.insert(host.name.clone(), identifiers.fresh(&host.name));
        }
        respelt.rename(&new_names);
        let taken: FxHashSet<&str> = level.names().chain(value_names(level)).collect();
        for failure in
            respelt.failures.iter_mut().filter(|it| !is_allowed(&it.name) || taken.contains(&*it.name))
        {
            failure.name = identifiers.fresh(&failure.name).to_string();
        }
    }
    respelt
}

/// The order of the value names decides their integers, so the new names keep it.
fn respell_values<'a>(depm: &'a Depm, identifiers: &mut Identifiers) -> FxHashMap<&'a str, Name> {
    let sorted: BTreeSet<&str> = depm.levels.iter().flat_map(value_names).collect();
    let mut new_names: Vec<Name> = sorted
        .iter()
        .map(|&name| if is_allowed(name) { name.into() } else { identifiers.fresh(name) })
        .collect();
    if !new_names.is_sorted() {
        let width = sorted.len().to_string().len();
        let ranked = sorted.iter().enumerate().map(|(rank, name)| format!("v{rank:0width$}_{name}"));
        new_names = ranked.map(|name| identifiers.fresh(&name)).collect();
    }
    sorted.into_iter().zip(new_names).filter(|(old, new)| *old != &**new).collect()
}

//! OpenErrorPro wants each input of a compound element read in its sub-model, and each output written there.

use depm_lang::{Assignment, BinaryOp, Branch, Command, Expr, ExprKind, Identifiers, Name};
use depm_source::{Diagnostic, Diagnostics};
use rustc_hash::{FxHashMap, FxHashSet};

use super::arcs::data_read;
use crate::{Datum, DatumId, Depm, Element, ElementId, Level, Scope};

pub(super) fn match_hosts(depm: &mut Depm, notes: &mut Diagnostics) {
    let mut top_down = vec![0];
    for done in 0..depm.levels.len() {
        let Some(&level) = top_down.get(done) else { break };
        top_down.extend(depm.levels[level].elements.iter().filter_map(|it| Some(it.sub_model?.index())));
    }
    // A host may lose arcs, on which the level above it would otherwise count.
    for index in top_down.into_iter().rev() {
        let mut level = std::mem::take(&mut depm.levels[index]);
        let scope = Scope::new(&level);
        let hosts = level.elements.iter().enumerate().filter_map(|(id, it)| Some((id, it.sub_model?, it)));
        let hosts: Vec<_> =
            hosts.map(|(id, sub_model, it)| (id, sub_model, data_read(&it.control, &scope))).collect();
        for (id, sub_model, branched_on) in hosts {
            let (host, sub_model) = (&mut level.elements[id], &mut depm.levels[sub_model.index()]);
            drop_idle_arcs(host, &level.data, sub_model);
            let hidden = pass_in(host, &level.data, sub_model, &branched_on, notes);
            add_entry(host, &level.data, sub_model, &hidden);
        }
        depm.levels[index] = level;
    }
}

fn data_by_name(level: &Level) -> FxHashMap<Name, DatumId> {
    level.data.iter().enumerate().map(|(id, datum)| (datum.name.clone(), DatumId::new(id))).collect()
}

fn ends_of_arcs(level: &Level, arcs: fn(&Element) -> &Vec<DatumId>) -> FxHashSet<DatumId> {
    level.elements.iter().flat_map(arcs).copied().collect()
}

/// Drops the arcs of data that the sub-model lacks, and outputs that only hand an input back.
fn drop_idle_arcs(host: &mut Element, outer: &[Datum], sub_model: &Level) {
    let (by_name, written) = (data_by_name(sub_model), ends_of_arcs(sub_model, |it| &it.outputs));
    let inner = |id: &DatumId| by_name.get(&outer[id.index()].name);
    host.inputs.retain(|id| inner(id).is_some());
    let Element { inputs, outputs, .. } = host;
    outputs.retain(|id| inner(id).is_some_and(|it| written.contains(it) || !inputs.contains(id)));
}

/// Makes inputs of the data that the host's `cfc` reads. Gives the sub-model's data that must not see them.
fn pass_in(
    host: &mut Element,
    outer: &[Datum],
    sub_model: &mut Level,
    branched_on: &[DatumId],
    notes: &mut Diagnostics,
) -> Vec<DatumId> {
    let mut hidden = Vec::new();
    for &id in branched_on {
        if host.inputs.contains(&id) {
            continue;
        }
        let datum = &outer[id.index()];
        match sub_model.data.iter().position(|it| it.name == datum.name) {
            Some(inner) if datum.values.iter().all(|it| sub_model.data[inner].values.contains(it)) => {
                hidden.push(DatumId::new(inner));
            }
            None if can_add(sub_model, datum) => sub_model.data.push(datum.clone()),
            _ => {
                notes.push(cannot_pass_in(host, datum));
                continue;
            }
        }
        host.inputs.push(id);
    }
    hidden
}

/// Whether every name of the level would keep its meaning, and every value its integer.
fn can_add(level: &Level, datum: &Datum) -> bool {
    let extended =
        Level { data: [&level.data[..], std::slice::from_ref(datum)].concat(), ..Level::default() };
    let after = extended.value_numbers();
    level.value_numbers().iter().all(|(name, number)| after[name] == *number)
        && !after.contains_key(&*datum.name)
        && level.names().all(|name| name != &*datum.name && !after.contains_key(name))
}

fn cannot_pass_in(host: &Element, datum: &Datum) -> Diagnostic {
    let (host_name, name) = (&host.name, &datum.name);
    Diagnostic::warning(format!(
        "OpenErrorPro will object to `{host_name}`: it branches on `{name}`, which its sub-model does not get"
    ))
    .at(&host.span)
    .with_hint(format!(
        "give the sub-model a datum `{name}` with the same values; `depm` reads the file as it is"
    ))
    .of_kind("branch not portable")
}

/// Gives the arcs that the sub-model lacks to a new first element, which takes no time and resets the `hidden` data.
fn add_entry(host: &Element, outer: &[Datum], sub_model: &mut Level, hidden: &[DatumId]) {
    let by_name = data_by_name(sub_model);
    let lacking = |arcs: fn(&Element) -> &Vec<DatumId>| -> Vec<DatumId> {
        let present = ends_of_arcs(sub_model, arcs);
        arcs(host)
            .iter()
            .map(|id| by_name[&outer[id.index()].name])
            .filter(|it| !present.contains(it))
            .collect()
    };
    let (inputs, mut outputs) = (lacking(|it| &it.inputs), lacking(|it| &it.outputs));
    outputs.retain(|it| !hidden.contains(it));
    outputs.extend(hidden);
    if inputs.is_empty() && outputs.is_empty() {
        return;
    }
    let resets = hidden.iter().map(|&id| sub_model.datum(id));
    let assignments =
        resets.map(|it| Assignment::new(it.name.clone(), it.initial_value().to_expr())).collect();
    let command = Command::new(Expr::boolean(true), vec![Branch { weight: None, assignments }]);
    let name =
        Identifiers::reserving(sub_model.names().chain(sub_model.value_numbers().into_keys())).fresh("Entry");
    let entry = Element {
        propagation: if outputs.is_empty() { Vec::new() } else { vec![command] },
        inputs,
        outputs,
        successors: vec![sub_model.initial],
        ..Element::new(name)
    };
    renumber_stop(sub_model);
    sub_model.initial = ElementId::new(sub_model.elements.len());
    sub_model.elements.push(entry);
}

/// A further element takes the integer of `stop`, so a jump to that integer must go one higher.
fn renumber_stop(level: &mut Level) {
    let stop = level.elements.len() as i64;
    let branches = level.elements.iter_mut().flat_map(|it| &mut it.control).flat_map(|it| &mut it.branches);
    for Assignment { value, .. } in branches.flat_map(|it| &mut it.assignments) {
        *value = match &value.kind {
            ExprKind::Int(target) => Expr::int(target + i64::from(*target == stop)),
            ExprKind::Name(_) => continue,
            _ => {
                let stops = Expr::binary(BinaryOp::Equal, value.clone(), Expr::int(stop));
                Expr::conditional(stops, Expr::int(stop + 1), value.clone())
            }
        };
    }
}

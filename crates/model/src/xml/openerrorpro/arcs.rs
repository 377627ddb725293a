//! OpenErrorPro wants an arc for all that a command uses, and a way into every element.

use depm_lang::{Command, ExprKind};
use rustc_hash::FxHashSet;

use crate::{DatumId, Element, ElementId, Level, Meaning, Scope};

/// A compound element's data flow is left to [`super::sub_models`].
pub(super) fn match_commands(level: &mut Level) {
    let scope = Scope::new(level);
    let mut elements = level.elements.clone();
    let mut is_entered = vec![false; elements.len()];
    is_entered[level.initial.index()] = true;
    for (index, element) in elements.iter_mut().enumerate() {
        if element.sub_model.is_some() || element.outputs.is_empty() {
            // These commands are ignored, and reading the model has said so.
            element.propagation.clear();
        }
        if element.sub_model.is_none() {
            match_data_flow(element, level, &scope);
        }
        match_control_flow(element, ElementId::new(index), &scope);
        element.successors.iter().for_each(|next| is_entered[next.index()] = true);
    }
    for (index, element) in elements.iter_mut().enumerate().filter(|(index, _)| !is_entered[*index]) {
        // With its commands written out, the new arc is never taken.
        element.control = level.effective_control(element).into_owned();
        element.successors.push(ElementId::new(index));
    }
    level.elements = elements;
}

/// The data that `commands` read, in the order of their mention.
pub(super) fn data_read(commands: &[Command], scope: &Scope<'_>) -> Vec<DatumId> {
    let (mut data, mut seen) = (Vec::new(), FxHashSet::default());
    for expr in commands.iter().flat_map(Command::expressions) {
        expr.for_each_name(&mut |name, _| data.extend(datum(name, scope).filter(|&id| seen.insert(id))));
    }
    data
}

fn datum(name: &str, scope: &Scope<'_>) -> Option<DatumId> {
    if let Some(Meaning::Datum(id)) = scope.meaning(name) { Some(id) } else { None }
}

fn add_missing<T: Copy + Eq + std::hash::Hash>(arcs: &mut Vec<T>, wanted: impl IntoIterator<Item = T>) {
    let mut present: FxHashSet<T> = arcs.iter().copied().collect();
    arcs.extend(wanted.into_iter().filter(|&it| present.insert(it)));
}

fn match_data_flow(element: &mut Element, level: &Level, scope: &Scope<'_>) {
    let branched_on = data_read(&element.control, scope);
    if !element.outputs.is_empty() && branched_on.iter().any(|it| !element.inputs.contains(it)) {
        // A further input would change the default commands.
        element.propagation = level.effective_propagation(element).into_owned();
    }
    let Element { inputs, outputs, propagation, repetitions, .. } = element;
    add_missing(inputs, branched_on.into_iter().chain(data_read(propagation, scope)));
    let assignments = propagation.iter().flat_map(Command::assignments);
    add_missing(outputs, assignments.filter_map(|it| datum(&it.target, scope)));
    if *repetitions > 1 {
        // OpenErrorPro starts the repetitions from an output's last value only if that is an input too.
        let may_be_kept = |&id: &DatumId| {
            let mut branches = propagation.iter().flat_map(|command| &command.branches);
            branches.any(|branch| branch.assignments.iter().all(|it| it.target != level.datum(id).name))
        };
        add_missing(inputs, outputs.iter().copied().filter(may_be_kept));
    }
}

fn match_control_flow(element: &mut Element, own: ElementId, scope: &Scope<'_>) {
    let (mut targets, mut is_computed) = (Vec::new(), false);
    for branch in element.control.iter().flat_map(|command| &command.branches) {
        match branch.assignments.first().map(|jump| &jump.value.kind) {
            None => targets.push(own),
            Some(ExprKind::Name(name)) => match scope.meaning(name) {
                Some(Meaning::Element(next)) => targets.push(next),
                meaning => is_computed |= meaning != Some(Meaning::Stop),
            },
            Some(_) => is_computed = true,
        }
    }
    if !element.control.is_empty() && !is_computed {
        element.successors.retain(|next| targets.contains(next));
    }
    add_missing(&mut element.successors, targets);
}

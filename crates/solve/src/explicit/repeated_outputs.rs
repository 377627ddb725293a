//! Where a repeated element means something else to OpenErrorPro.
//!
//! That tool runs the repetitions apart from the model, on the element's inputs alone: an output that is no
//! input starts from its initial value. Here it starts from the value that it has.

use std::collections::{BTreeMap, BTreeSet};

use depm_model::Datum;
use depm_source::Diagnostic;
use rug::Rational;

use super::action::Weight;
use super::firing::Outcome;
use super::program::{Node, NodeId, Program};
use super::term::SlotId;

/// How many times an element's commands are run to compare the two meanings. Past that, they count as different.
const MOST_FIRINGS: usize = 20_000;

/// For each of [`Suspect::slots`], an index into its values.
type State = Vec<usize>;

/// A repeated element on whose outputs the two meanings may differ.
pub(super) struct Suspect<'a> {
    pub node: NodeId,
    /// The outputs that are no inputs, yet may be read or left unassigned.
    carried: Vec<(SlotId, &'a Datum)>,
    /// Those, and all that the element's commands read; sorted.
    pub slots: Vec<SlotId>,
}

impl<'a> Suspect<'a> {
    pub(super) fn of(program: &Program<'a>, id: NodeId) -> Option<Self> {
        let Node { element, stage, body, sub_stage, .. } = &program.nodes[id];
        if element.repetitions == 1 {
            return None;
        }
        // The commands, or the copying out of the sub-model.
        let (stage, last) = (&program.stages[*stage], &program.actions[body.end - 1]);
        let mut slots = BTreeSet::new();
        if sub_stage.is_none() {
            last.reads(&|_| None, |_| true, &mut |slot| _ = slots.insert(slot));
        }
        let inputs: BTreeSet<_> = element.inputs.iter().collect();
        let outputs = element.outputs.iter().filter(|it| !inputs.contains(it));
        let carried: Vec<_> = outputs
            .map(|&id| (stage.data[id.index()].slot, stage.level.datum(id)))
            .filter(|(slot, _)| {
                slots.contains(slot) || last.updates_of(*slot, &|_| None).any(|it| it.is_none())
            })
            .collect();
        slots.extend(carried.iter().map(|(slot, _)| slot));
        (!carried.is_empty()).then(|| Self { node: id, carried, slots: slots.into_iter().collect() })
    }

    /// `starts` are the states in which the element is reached; nothing if they are not known.
    pub(super) fn warning(
        &self,
        program: &Program<'_>,
        starts: Option<&BTreeSet<State>>,
    ) -> Option<Diagnostic> {
        let data = match starts {
            Some(starts) => self.differing(program, starts),
            None => self.carried.iter().map(|(_, datum)| *datum).collect(),
        };
        let (first, element) = (&data.first()?.name, program.nodes[self.node].element);
        let names: Vec<&str> = data.iter().map(|datum| &*datum.name).collect();
        let message = format!(
            "the repetitions of `{}` start from the last value of `{}`; OpenErrorPro would start from the initial one",
            element.name,
            names.join("`, `")
        );
        let hint = match element.sub_model {
            Some(_) => {
                format!("the results can differ; give the sub-model a datum `{first}`, or drop that output")
            }
            None => format!(
                "the results can differ; for both to keep the value, add <data_flow from=\"{first}\" to=\"{}\"/>",
                element.name
            ),
        };
        Some(Diagnostic::warning(message).at(&element.span).with_hint(hint).of_kind("repeated output"))
    }

    /// Resets the outputs one after the other, and gives those whose reset changes where the repetitions lead.
    fn differing(&self, program: &Program<'_>, starts: &BTreeSet<State>) -> Vec<&'a Datum> {
        let node = &program.nodes[self.node];
        let (mut differs, mut firings) = (vec![false; self.carried.len()], 0);
        for start in starts {
            let mut state: BTreeMap<SlotId, usize> =
                self.slots.iter().copied().zip(start.iter().copied()).collect();
            // The resets of several outputs may cancel out.
            let mut reset = state.clone();
            reset.extend(self.carried.iter().map(|(slot, datum)| (*slot, datum.initial)));
            if reset == state
                || node.sub_stage.is_none() && end_alike(program, node, [state.clone(), reset], &mut firings)
            {
                continue;
            }
            for ((slot, datum), differs) in self.carried.iter().zip(&mut differs) {
                let before = state.clone();
                state.insert(*slot, datum.initial);
                *differs = *differs
                    || before != state
                        && (node.sub_stage.is_some()
                            || !end_alike(program, node, [before, state.clone()], &mut firings));
            }
        }
        self.carried.iter().zip(differs).filter(|it| it.1).map(|((_, datum), _)| *datum).collect()
    }
}

/// Whether the repetitions lead from both `starts` to one distribution. It follows the exact difference of the two.
fn end_alike(
    program: &Program<'_>,
    node: &Node<'_>,
    starts: [BTreeMap<SlotId, usize>; 2],
    firings: &mut usize,
) -> bool {
    let mut difference: BTreeMap<_, Rational> = starts.into_iter().zip([1.into(), (-1).into()]).collect();
    let mut seen = BTreeSet::new();
    for done in 0..node.element.repetitions {
        seen.extend(difference.keys().cloned());
        *firings += difference.len();
        // The steps of a vector that ends in zero are linearly independent, so they cannot outnumber the states.
        if done >= seen.len() as u64 || *firings > MOST_FIRINGS {
            return false;
        }
        let mut next: BTreeMap<_, Rational> = BTreeMap::new();
        for (state, excess) in &difference {
            let add = |Outcome { weight, among, changes }: Outcome<'_>| {
                let weight = match &weight {
                    Weight::Fixed(index) => &program.constants[*index],
                    Weight::Varying(weight) => weight,
                };
                let mut after = state.clone();
                after.extend(changes.iter().copied());
                *next.entry(after).or_default() += excess.clone() * weight / among;
            };
            let known = |slot| state.get(&slot).copied();
            // Only OpenErrorPro's run can go wrong, as on a gap between the guards: ours is checked already.
            if program.fire(&program.actions[node.body.start], &known, |_| true, add).is_err() {
                return false;
            }
        }
        next.retain(|_, excess| *excess != 0);
        if next.is_empty() {
            return true;
        }
        difference = next;
    }
    false
}

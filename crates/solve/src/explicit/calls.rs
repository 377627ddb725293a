//! Working out a summary: running a sub-model to its end, and repeating an element.

use std::rc::Rc;

use depm_markov::{Chain, RowSum, Weight, WorkLimits, merge_entries};
use depm_num::Interval;
use depm_source::{Diagnostic, Result};
use rustc_hash::FxHashSet;

use super::action::StageId;
use super::machine::{Machine, Transitions};
use super::plan::{Footprint, Plan, Words, intersect};
use super::program::{Node, Stage};
use super::summary::Row;
use super::term::Known;

impl<'a> Machine<'a> {
    fn node_of(&self, summary: usize) -> (&'a Node<'a>, &'a Footprint) {
        let node = self.summaries[summary].node;
        (
            &self.plan.program.nodes[node],
            self.plan.footprints[node].as_ref().expect("a summarised node has one"),
        )
    }

    /// The slots that decide what the element does.
    pub(super) fn inputs_of(&self, summary: usize) -> Words {
        let (node, footprint) = self.node_of(summary);
        let mut mask = footprint.touched.clone();
        intersect(&mut mask, &self.plan.live[node.body.start][0]);
        mask
    }

    /// The states after all the element's repetitions.
    pub(super) fn call(&mut self, summary: usize, state: &[u64]) -> Result<Transitions> {
        let (node, Footprint { written, .. }) = self.node_of(summary);
        let mut input = state.to_vec();
        self.forget(Some(summary), &self.inputs_of(summary), &mut input);
        let input = self.summaries[summary].states.insert(&input);
        let row = match self.summaries[summary].results.get(&input) {
            Some(row) => Rc::clone(row),
            None => {
                let row = self.repeat(summary, input, node.element.repetitions);
                let row = row
                    .map_err(|errors| self.plan.naming_level(errors, node.sub_stage.unwrap_or(node.stage)))?;
                self.summaries[summary].results.insert(input, Rc::clone(&row));
                row
            }
        };
        let merged = |(output, weight): &(u32, Interval)| {
            let words = state.iter().zip(self.summaries[summary].states.get(*output)).zip(written);
            (words.map(|((old, new), written)| old & !written | new & written).collect(), weight.clone())
        };
        Ok(row.iter().map(merged).collect())
    }

    /// Squares are tried first, since later inputs share them, but only while stepping would cost more.
    fn repeat(&mut self, summary: usize, input: u32, repetitions: u64) -> Result<Row> {
        if repetitions == 1 {
            return self.once(summary, input);
        }
        let (states, entries) = self.closure(summary, input, repetitions)?;
        let stepping = entries as f64 * repetitions as f64;
        let deadline = self.work + stepping / 2.0;
        let mut row: Row = [(input, Interval::one(self.precision))].into();
        let mut left = repetitions;
        while left > 0
            && let Some(next) = self.advance(summary, &row, left.trailing_zeros(), deadline)?
        {
            row = next;
            left &= left - 1;
        }
        self.budget.allow_products(self.work + entries as f64 * left as f64, states)?;
        for done in 0..left {
            row = self.advance(summary, &row, 0, deadline)?.expect("a single repetition needs no square");
            self.progress.report("repeating an element", done, Some(left));
        }
        self.hold(&row)?;
        Ok(row)
    }

    /// The counts of the states from which a repetition may start, and of their transitions.
    fn closure(&mut self, summary: usize, input: u32, repetitions: u64) -> Result<(usize, usize)> {
        let (mut seen, mut front, mut entries) = (FxHashSet::from_iter([input]), vec![input], 0);
        for _ in 0..repetitions {
            for state in std::mem::take(&mut front) {
                let row = self.once(summary, state)?;
                entries += row.len();
                front.extend(row.iter().map(|entry| entry.0).filter(|&next| seen.insert(next)));
            }
            if front.is_empty() {
                break;
            }
        }
        Ok((seen.len(), entries))
    }

    /// The distribution `2^doublings` repetitions later, unless that needs new squares once the work is past `deadline`.
    fn advance(&mut self, summary: usize, from: &Row, doublings: u32, deadline: f64) -> Result<Option<Row>> {
        let mut sum = RowSum::default();
        for (state, weight) in from.iter() {
            let Some(row) = self.power(summary, *state, doublings, deadline)? else { return Ok(None) };
            sum.add_scaled(weight, row.iter().map(|(next, weight)| (*next, weight)));
            self.work += row.len() as f64;
        }
        self.budget.allow_products(self.work, self.summaries[summary].states.len())?;
        Ok(Some(sum.take().into()))
    }

    fn power(&mut self, summary: usize, state: u32, doublings: u32, deadline: f64) -> Result<Option<Row>> {
        if doublings == 0 {
            return self.once(summary, state).map(Some);
        }
        if let Some(row) = self.summaries[summary].powers.get(&(state, doublings)) {
            return Ok(Some(Rc::clone(row)));
        }
        if self.work > deadline || self.held_bytes > self.budget.free_bytes() / 2 {
            return Ok(None);
        }
        let Some(half) = self.power(summary, state, doublings - 1, deadline)? else { return Ok(None) };
        let Some(row) = self.advance(summary, &half, doublings - 1, deadline)? else { return Ok(None) };
        self.keep(summary, (state, doublings), row).map(Some)
    }

    fn once(&mut self, summary: usize, input: u32) -> Result<Row> {
        if let Some(row) = self.summaries[summary].powers.get(&(input, 0)) {
            return Ok(Rc::clone(row));
        }
        let (node, _) = self.node_of(summary);
        let state = self.summaries[summary].states.get(input).to_vec();
        let focus = self.focus(Some(summary), &state);
        let mut transitions = self.apply(&focus, node.body.start, &state)?;
        if let Some(stage) = node.sub_stage {
            let (start, _) = transitions.pop().expect("entering a sub-model has one outcome");
            transitions =
                stacker::maybe_grow(256 << 10, 4 << 20, || self.run_to_stop(summary, stage, start))?;
        }
        let mut entries = Vec::new();
        for (mut next, weight) in transitions {
            self.forget(Some(summary), &self.plan.live[node.body.end - 1][1], &mut next);
            entries.push((self.summaries[summary].states.insert(&next), weight));
        }
        merge_entries(&mut entries);
        if let [(_, certain)] = &mut entries[..] {
            *certain = Interval::one(self.precision);
        }
        self.budget.allow_states(self.summaries[summary].states.len())?;
        self.keep(summary, (input, 0), entries.into())
    }

    /// A run also ends once it can change nothing that is wanted, and so its `cf` is forgotten.
    fn run_to_stop(&mut self, summary: usize, stage: StageId, start: Words) -> Result<Transitions> {
        let (plan, context) = (self.plan, Some(summary));
        let Stage { control, exit, .. } = &plan.program.stages[stage];
        let is_settled =
            |machine: &mut Self, state: &[u64]| Ok(!machine.focus(context, state).keeps(plan, control.slot));
        let (states, rows) = self.chain(context, stage, start, is_settled)?;
        let chain =
            Chain { rows: &rows, precision: self.precision, budget: self.budget, progress: self.progress };
        let mut transitions = Vec::new();
        for (state, weight) in states.iter().zip(chain.long_run_distribution(0)?).filter(|it| !it.1.is_zero())
        {
            let focus = self.focus(context, state);
            if let Some(node) = plan.next_node(stage, state).filter(|_| focus.keeps(plan, control.slot)) {
                return Err(self
                    .endless_loop(summary, &plan.program.nodes[node], &focus.view(plan, state))
                    .into());
            }
            let left = self.apply(&focus, *exit, state)?;
            transitions.extend(left.into_iter().map(|(next, _)| (next, weight.clone())));
        }
        Ok(transitions)
    }

    fn endless_loop(&self, summary: usize, node: &Node<'_>, known: &impl Known) -> Diagnostic {
        let Plan { program, fields, live, .. } = self.plan;
        let data = program.stages[node.stage].data.iter().map(|datum| datum.slot);
        let state =
            program.describe_slots(data.filter(|&slot| fields[slot].is_in(&live[node.control][0])), known);
        let detail = format!(": it can come back to `{}` for ever {state}", node.element.name);
        never_stops(&self.node_of(summary).0.element.name, &detail).at(&node.element.span)
    }

    fn keep(&mut self, summary: usize, key: (u32, u32), row: Row) -> Result<Row> {
        self.hold(&row)?;
        let powers = &mut self.summaries[summary].powers;
        powers.insert(key, Rc::clone(&row));
        self.progress.report("summarising sub-models", powers.len() as u64, None);
        Ok(row)
    }

    fn hold(&mut self, row: &Row) -> Result<()> {
        self.held_bytes += 100 + row.iter().map(|entry| 8 + entry.1.bytes()).sum::<usize>();
        self.budget.allow_bytes(self.held_bytes, "summarising it")
    }
}

pub(super) fn never_stops(host: &str, detail: &str) -> Diagnostic {
    Diagnostic::error(format!("the sub-model of `{host}` may never stop{detail}"))
        .with_hint("a sub-model must come to an element that has no outgoing control flow")
        .of_kind("endless sub-model")
}

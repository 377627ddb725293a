//! The lumped chain of one level, with where a failure holds and how long each step takes.

use std::collections::hash_map::Entry;

use depm_lang::{BinaryOp, Expr};
use depm_markov::{Chain, Rows, lump};
use depm_model::{CONTROL, Depm, Element, Level, LevelId, STOP};
use depm_num::Interval;
use depm_source::{Budget, Diagnostic, Diagnostics, Progress, Result};
use rug::float::OrdFloat;
use rustc_hash::FxHashMap;

use super::machine::Machine;
use super::needs::Goal;
use super::plan::Plan;
use super::program::{OUTERMOST, Program};

/// A model, and how it is to be solved.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub depm: &'a Depm,
    pub precision: u32,
    pub budget: &'a Budget,
    pub progress: &'a dyn Progress,
}

/// What a chain has to tell apart.
#[derive(Clone, Copy)]
pub(super) struct Wanted<'a> {
    pub failure: &'a Expr,
    /// Whether all that follows the first failed state is left out.
    pub ends_at_failure: bool,
    pub times: bool,
}

/// State 0 is the initial one.
pub(super) struct LevelChain {
    pub rows: Rows<Interval>,
    pub failed: Vec<bool>,
    /// Zero throughout unless times were wanted.
    pub seconds: Vec<Interval>,
}

pub(super) fn has_no_time(element: &Element) -> Diagnostic {
    let name = &element.name;
    Diagnostic::error(format!(
        "the sub-model of `{name}` may never stop from its initial values, so it has no expected time"
    ))
    .at(&element.span)
    .with_hint("give its data initial values from which it stops, or count in --steps")
    .of_kind("endless sub-model")
}

impl<'a> Task<'a> {
    pub(super) fn on(self, rows: &'a Rows<Interval>) -> Chain<'a> {
        Chain { rows, precision: self.precision, budget: self.budget, progress: self.progress }
    }

    /// Builds the chain and lets `solve` use it, so that a limit that either meets names the level.
    pub(super) fn with_chain<T>(
        self,
        level: LevelId,
        wanted: Wanted<'_>,
        solve: impl FnOnce(LevelChain) -> Result<T>,
    ) -> Result<T> {
        let program = Program::new(self.depm, level);
        let goal = Goal { conditions: vec![program.condition(wanted.failure)], ..Goal::default() };
        let plan = Plan::new(&program, goal, self.budget)?;
        let mut machine = Machine::new(&plan, self.precision, self.budget, self.progress);
        let mut failed = Vec::new();
        let (states, rows) = machine.chain(None, OUTERMOST, plan.initial_state(), |machine, state| {
            let holds = plan.goal.conditions[0].value(&machine.focus(None, state).view(&plan, state))? != 0;
            failed.push(holds);
            Ok(holds && wanted.ends_at_failure)
        })?;
        let name_level = |errors: Diagnostics| plan.naming_level(errors, OUTERMOST);
        drop(machine);

        let (mut times, mut time_of_node) = (FxHashMap::default(), FxHashMap::default());
        let mut distinct = Vec::new();
        let mut labels = Vec::with_capacity(failed.len());
        for (state, &failed) in states.iter().zip(&failed) {
            let node = plan
                .next_node(OUTERMOST, state)
                .filter(|_| wanted.times && !(failed && wanted.ends_at_failure));
            if let Entry::Vacant(entry) = time_of_node.entry(node) {
                let time = node.map_or(Ok(Interval::zero(self.precision)), |it| {
                    self.time_of(program.nodes[it].element)
                })?;
                let key = [time.lower(), time.upper()].map(|bound| OrdFloat::from(bound.clone()));
                entry.insert(*times.entry(key).or_insert(distinct.len()));
                distinct.push(time);
            }
            labels.push((failed, time_of_node[&node]));
        }
        drop(states);
        self.budget.allow_bytes(2 * rows.bytes(), "lumping the chain").map_err(name_level)?;
        self.progress.report("lumping states", rows.len() as u64, None);
        let lumped = lump(&rows, |state| labels[state as usize]);
        drop(rows);
        let labels = lumped.representatives.iter().map(|&state| labels[state as usize]);
        let (failed, seconds) = labels.map(|(failed, time)| (failed, distinct[time].clone())).unzip();
        solve(LevelChain { rows: lumped.rows, failed, seconds }).map_err(name_level)
    }

    /// The seconds that one step of the element takes.
    pub(super) fn time_of(self, element: &Element) -> Result<Interval> {
        let once = match element.sub_model {
            None => Interval::from_rational(&element.time, self.precision),
            Some(level) => stacker::maybe_grow(256 << 10, 4 << 20, || self.time_until_stop(level))?,
        };
        if once.is_infinite() {
            return Err(has_no_time(element).into());
        }
        Ok(&once * &Interval::from_integer(element.repetitions, self.precision))
    }

    /// From the level's initial values. It is infinite if the level may never stop.
    pub(super) fn time_until_stop(self, level: LevelId) -> Result<Interval> {
        let stopped = Expr::binary(BinaryOp::Equal, Expr::name(CONTROL), Expr::name(STOP));
        self.with_chain(level, Wanted { failure: &stopped, ends_at_failure: true, times: true }, |chain| {
            Ok(self.on(&chain.rows).reward_until(&chain.failed, &chain.seconds)?.swap_remove(0))
        })
    }
}

/// About how many roundings go into one step of the level.
pub(super) fn executions(depm: &Depm, level: &Level) -> f64 {
    let inside =
        |sub_model| executions(depm, depm.level(sub_model)) * depm.level(sub_model).elements.len() as f64;
    let each = level.elements.iter().map(|it| it.repetitions as f64 * it.sub_model.map_or(1.0, inside));
    each.fold(1.0, f64::max).min(1e250)
}

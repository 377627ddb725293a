//! Why an expected reward is infinite, with a shortest path that shows it.

use std::collections::VecDeque;

use depm_lang::prism::{Accrual, Measure, Operator, Optimum};
use depm_lang::{Expr, Name, Value};
use depm_source::{Diagnostic, Diagnostics, Result};

use crate::evaluate::Evaluator;
use crate::game::{is_game, optimum};
use crate::strategy::as_operator;

pub(crate) const INFINITE: &str = "infinite reward";
/// A longer path is shown by its two ends.
const SHOWN_STEPS: usize = 200;

/// The operators `R=? [ F goal ]` and `T=? [ F goal ]` that the value of `expr` is worked out from.
fn rewards_until<'a>(expr: &'a Expr, found: &mut Vec<(&'a Expr, &'a Operator, &'a Expr)>) {
    match as_operator(expr) {
        Some(
            operator @ Operator {
                threshold: None,
                measure: Measure::Reward { accrual: Accrual::Until(goal), .. } | Measure::TimeUntil(goal),
                ..
            },
        ) => {
            found.push((expr, operator, goal));
        }
        _ => expr.operands().iter().for_each(|operand| rewards_until(operand, found)),
    }
}

/// Several properties are often infinite for one reason.
pub(crate) fn shorten_repeated_paths(messages: &mut [Diagnostic]) {
    let mut shown = Vec::new();
    for message in messages.iter_mut().filter(|it| it.kind == Some(INFINITE) && !it.hints.is_empty()) {
        if shown.contains(&message.hints) {
            message.hints = vec!["the path shown above explains this one too".into()];
        } else {
            shown.push(message.hints.clone());
        }
    }
}

impl Evaluator<'_> {
    pub(crate) fn explain_infinities(&self, property: &Expr, notes: &mut Diagnostics) -> Result<()> {
        let (mut found, all, model) = (Vec::new(), self.everywhere(), self.subject.model);
        rewards_until(property, &mut found);
        for (expr, operator, goal) in found {
            let column = self.column(expr, &all)?;
            let is_infinite = |state: u32| column.get(state).is_some_and(|it| it.enclosure(64).is_infinite());
            let Some(start) = self.subject.space.initial.clone().find(|&it| is_infinite(it)) else {
                continue;
            };
            let optimum = optimum(operator, model);
            let reason = match optimum {
                _ if is_game(model) => "the side that minimises cannot make sure of reaching the goal",
                _ if !model.kind.has_choices() => "the goal is not always reached",
                Optimum::Max => "some way of choosing may never reach the goal",
                Optimum::Min => "no way of choosing is sure to reach the goal",
            };
            let mut note = Diagnostic::note(format!("this is infinite, because {reason}"))
                .at(&expr.span)
                .of_kind(INFINITE);
            note.hints = self.witness(start, &self.truth(goal, &all)?.possibly, optimum, is_infinite)?;
            notes.push(note);
        }
        Ok(())
    }

    fn witness(
        &self,
        start: u32,
        goal: &[bool],
        optimum: Optimum,
        is_infinite: impl Fn(u32) -> bool,
    ) -> Result<Vec<String>> {
        let (space, all) = (self.subject.space, self.everywhere());
        let nearest = |is_end: &dyn Fn(u32) -> bool| self.shortest_path(start, &is_infinite, is_end);
        let missing = |optimum| {
            let may_reach = space.mdp.may_reach(&all, goal, optimum);
            nearest(&|state| !may_reach[state as usize])
        };
        let found = nearest(&|state| space.deadlocks.binary_search(&state).is_ok())
            .map(|path| (path, "a deadlock"))
            .or_else(|| Some((missing(Optimum::Max)?, "a state from which the goal cannot be reached")))
            .or_else(|| {
                let may_linger = optimum == Optimum::Max && !is_game(self.subject.model);
                Some((
                    may_linger.then(|| missing(Optimum::Min))??,
                    "a state from which the goal can be put off for ever",
                ))
            });
        let Some((path, place)) = found else { return Ok(Vec::new()) };
        let end = path.last().map_or(start, |step| step.to);
        let values: Vec<String> =
            space.layout.values(space.state(end)).map(|(name, it)| self.meaning(name, &it)).collect();
        let has_legend = self.subject.model.variables().any(|it| !it.legend.is_empty());
        let values = if has_legend {
            format!("\n  {}", values.join("\n  "))
        } else {
            format!(" {}", values.join(", "))
        };
        if path.is_empty() {
            return Ok(vec![format!("the model starts in {place}:{values}")]);
        }
        let mut lines = Vec::new();
        for (index, step) in path.iter().enumerate() {
            if index < SHOWN_STEPS / 2 || path.len() - index <= SHOWN_STEPS / 2 {
                lines.push(format!("{:>3}. {}", index + 1, self.step_text(step)?));
            } else if index == SHOWN_STEPS / 2 {
                lines.push("     ...".into());
            }
        }
        let steps = if path.len() == 1 { "1 step".into() } else { format!("{} steps", path.len()) };
        Ok(vec![
            format!("a shortest path into {place} has {steps}:\n{}", lines.join("\n")),
            format!("it ends in:{values}"),
        ])
    }

    fn shortest_path(
        &self,
        start: u32,
        allowed: impl Fn(u32) -> bool,
        is_end: &dyn Fn(u32) -> bool,
    ) -> Option<Vec<Step>> {
        let mdp = &self.subject.space.mdp;
        let (mut arrivals, mut seen) =
            (vec![None::<Step>; mdp.state_count()], vec![false; mdp.state_count()]);
        let mut queue = VecDeque::from([start]);
        seen[start as usize] = true;
        while let Some(from) = queue.pop_front() {
            if is_end(from) {
                let back =
                    std::iter::successors(arrivals[from as usize], |step| arrivals[step.from as usize]);
                return Some(back.collect::<Vec<_>>().into_iter().rev().collect());
            }
            for choice in mdp.choices(from) {
                for &to in mdp.rows().targets(choice) {
                    if !std::mem::replace(&mut seen[to as usize], true) && allowed(to) {
                        arrivals[to as usize] = Some(Step { from, choice, to });
                        queue.push_back(to);
                    }
                }
            }
        }
        None
    }

    /// The action, if a choice was made, and the variables that change.
    fn step_text(&self, step: &Step) -> Result<String> {
        let (model, space) = (self.subject.model, self.subject.space);
        let mut actions: Vec<Name> = Vec::new();
        if model.kind == depm_lang::prism::ModelKind::Csg {
            let players = self.subject.players()?;
            actions.extend((0..players.count()).filter_map(|it| players.action(step.choice, it).cloned()));
        } else {
            space.for_each_origin(model, self.subject.constants, [step.from], |_, origins| {
                let index = (step.choice - space.mdp.choices(step.from).start) as usize;
                let is_known = model.kind.has_choices() || origins.len() == 1;
                actions.extend(origins.get(index).filter(|_| is_known).and_then(|it| it.action.clone()));
                Ok(())
            })?;
        }
        let pairs =
            space.layout.values(space.state(step.from)).zip(space.layout.values(space.state(step.to)));
        let changes: Vec<String> =
            pairs.filter(|(old, new)| old != new).map(|(_, (name, it))| format!("{name}={it}")).collect();
        let action = if actions.is_empty() { String::new() } else { format!("[{}] ", actions.join(",")) };
        Ok(action + &changes.join(", "))
    }

    fn meaning(&self, name: &Name, value: &Value) -> String {
        let legend = self.subject.model.variables().filter(|it| it.name == *name).flat_map(|it| &it.legend);
        let meaning = legend.into_iter().find(|it| Value::Int(it.0) == *value);
        format!("{name}={value}{}", meaning.map_or(String::new(), |it| format!(": {}", it.1)))
    }
}

#[derive(Clone, Copy)]
struct Step {
    from: u32,
    choice: u32,
    to: u32,
}

//! The initial states.

use depm_lang::prism::{Domain, Model, Type};
use depm_lang::{ChainOp, Expr, ExprKind};
use depm_markov::StateStore;
use depm_source::{Budget, Diagnostic, Result};

use super::code::{Compiled, Scope};
use super::layout::constant;

/// The most partial valuations that are tried against an `init` block.
const MAX_TRIALS: usize = 200_000_000;

/// A condition that may be decided before all its variables have values.
enum Partial<'a> {
    /// `deciding` is true for "or".
    Junction {
        deciding: bool,
        operands: Vec<Self>,
    },
    Leaf {
        variables_needed: usize,
        condition: Compiled<'a>,
    },
}

impl<'a> Partial<'a> {
    fn new(expr: &'a Expr, scope: Scope<'a>) -> Result<Self> {
        if let ExprKind::Chain(op @ (ChainOp::And | ChainOp::Or), operands) = &expr.kind {
            let operands = operands.iter().map(|it| Self::new(it, scope)).collect::<Result<_>>()?;
            return Ok(Self::Junction { deciding: *op == ChainOp::Or, operands });
        }
        let variables_needed = scope.layout.variables_in(expr).last().map_or(0, |last| last + 1);
        Ok(Self::Leaf { variables_needed, condition: scope.compile(expr, Type::Bool)? })
    }

    /// The truth, if the first `assigned` variables settle it.
    fn decide(&self, state: &[u64], assigned: usize) -> Option<bool> {
        match self {
            Self::Leaf { variables_needed, condition } => {
                (*variables_needed <= assigned).then(|| condition.attempt(state))?.map(|value| value != 0)
            }
            Self::Junction { deciding, operands } => {
                let mut outcome = Some(!deciding);
                for operand in operands {
                    match operand.decide(state, assigned) {
                        Some(truth) if truth == *deciding => return Some(truth),
                        Some(_) => {}
                        None => outcome = None,
                    }
                }
                outcome
            }
        }
    }
}

pub(super) fn initial_states(model: &Model, scope: Scope<'_>, budget: &Budget) -> Result<StateStore> {
    if let Some(condition) = &model.initial_states {
        return satisfying(condition, model, scope, budget);
    }
    let mut state = vec![0; scope.layout.width()];
    for (variable, slot) in model.variables().zip(&scope.layout.slots) {
        let Some(initial) = &variable.initial else {
            slot.field
                .set(&mut state, if matches!(variable.domain, Domain::Int) { 0 } else { slot.field.low });
            continue;
        };
        let value = constant(initial, slot.ty, scope.constants)?;
        if !slot.field.admits(value) {
            let message = format!("`{}` starts at {value}, outside its range {}", slot.name, slot.range());
            return Err(Diagnostic::error(message)
                .at(&initial.span)
                .with_hint("change the value or the range")
                .into());
        }
        slot.field.set(&mut state, value);
    }
    let mut states = StateStore::new(state.len());
    states.insert(&state);
    Ok(states)
}

fn satisfying(condition: &Expr, model: &Model, scope: Scope<'_>, budget: &Budget) -> Result<StateStore> {
    if let Some(variable) = model.variables().find(|it| it.initial.is_some()) {
        let error = Diagnostic::error(format!(
            "`{}` has an initial value, but the model has an `init` block",
            variable.name
        ));
        return Err(error.at(&variable.span).with_hint("move the value into the block").into());
    }
    let (partial, whole) = (Partial::new(condition, scope)?, scope.compile(condition, Type::Bool)?);
    let (slots, mut state) = (&scope.layout.slots, vec![0; scope.layout.width()]);
    let (mut states, mut assigned) = (StateStore::new(state.len()), 0);
    for _ in 0..MAX_TRIALS {
        if assigned == slots.len() {
            if whole.holds(&state)? {
                states.insert(&state);
                budget.allow_states(states.len())?;
            }
        } else if partial.decide(&state, assigned) != Some(false) {
            slots[assigned].field.set(&mut state, slots[assigned].field.low);
            assigned += 1;
            continue;
        }
        match slots[..assigned].iter().rposition(|slot| slot.field.get(&state) < slot.field.high) {
            Some(last) => {
                let next = slots[last].field.get(&state) + 1;
                slots[last].field.set(&mut state, next);
                assigned = last + 1;
            }
            None if states.is_empty() => {
                return Err(Diagnostic::error("no state satisfies the `init` block")
                    .at(&condition.span)
                    .into());
            }
            None => return Ok(states),
        }
    }
    Err(Diagnostic::limit(format!("finding the initial states takes more than {MAX_TRIALS} trials"))
        .at(&condition.span)
        .with_hint("narrow the variables' ranges, or give each variable its own `init`")
        .into())
}

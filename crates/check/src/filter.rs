//! `filter(op, property, states)`.

use depm_lang::prism::{Filter, FilterOp, Type};
use depm_lang::{BinaryOp, Expr, Value};
use depm_source::{Diagnostic, Result};

use crate::column::{Column, Truth, combine, members};
use crate::evaluate::Evaluator;
use crate::validate::type_of;

/// The values in `states` folded into one; nothing if one is undecided, or if there are none.
pub(crate) fn fold(
    column: &Column,
    states: &[bool],
    operation: fn(&Value, &Value) -> Value,
) -> Option<Value> {
    let mut values = members(states).map(|state| column.get(state));
    let first = values.next()??;
    values.try_fold(first, |all, value| Some(operation(&all, &value?)))
}

impl Evaluator<'_> {
    pub(crate) fn filter(&self, filter: &Filter, expr: &Expr, wanted: &[bool]) -> Result<Column> {
        use FilterOp::*;
        let Filter { op, property, .. } = filter;
        if matches!(op, Print | PrintAll) {
            return self.column(property, wanted);
        }
        let states = self.truth(&filter.states, &self.everywhere())?;
        if matches!(op, ForAll | Exists | Count) {
            let truth = self.truth(property, &states.possibly)?;
            let truth = if *op == ForAll { truth.negated(&states.possibly) } else { truth };
            let least = members(&combine(&truth.surely, &states.surely, |a, b| a & b)).count() as i64;
            let counts = [least, members(&truth.possibly).count() as i64];
            let [a, b] = counts.map(|it| {
                if *op == Count { Value::Int(it) } else { Value::Bool((it > 0) == (*op == Exists)) }
            });
            return Ok(Column::Uniform((a == b).then_some(a)));
        }
        let Some(mut states) = self.filtered(filter, expr, states)? else { return Ok(Column::Uniform(None)) };
        let (space, count) = (self.subject.space, members(&states).count());
        if *op == First {
            let values = |&state: &u32| {
                space.layout.values(space.state(state)).map(|it| it.1.exact()).collect::<Vec<_>>()
            };
            let first = members(&states).min_by_key(values);
            states = space.mdp.states().map(|state| Some(state) == first).collect();
        }
        let column = self.column(property, &states)?;
        let sum = || if count == 0 { Some(Value::Int(0)) } else { fold(&column, &states, Value::plus) };
        Ok(Column::Uniform(match op {
            Max => fold(&column, &states, Value::max),
            Average => sum().and_then(|sum| sum.over(&Value::Int(count as i64))),
            Sum if type_of(property, self.subject.model, space.scope(self.subject.constants))?
                == Type::Int =>
            {
                sum().and_then(|sum| sum.exact()?.numer().to_i64()).map(Value::Int)
            }
            Sum => sum(),
            ArgMin => return Ok(optimal_states(&column, &states, wanted, Value::min, BinaryOp::LessEqual)),
            ArgMax => {
                return Ok(optimal_states(&column, &states, wanted, Value::max, BinaryOp::GreaterEqual));
            }
            _ => fold(&column, &states, Value::min),
        }))
    }

    /// The states of a filter, if they are decided.
    pub(crate) fn filtered(&self, filter: &Filter, expr: &Expr, states: Truth) -> Result<Option<Vec<bool>>> {
        let error = |message: String| Diagnostic::error(message).at(&expr.span);
        match (filter.op, members(&states.surely).count()) {
            _ if !states.is_decided() => Ok(None),
            (FilterOp::Sum | FilterOp::Print | FilterOp::PrintAll, _) | (_, 1) => Ok(Some(states.surely)),
            (_, 0) => Err(error("no reachable state satisfies this filter".to_owned()).into()),
            (FilterOp::State, count) => {
                let error = error(format!("this filter needs exactly one state, but {count} satisfy it"));
                Err(error.with_hint("narrow the condition, or use `min`, `max` or `avg`").into())
            }
            _ => Ok(Some(states.surely)),
        }
    }
}

fn optimal_states(
    column: &Column,
    states: &[bool],
    wanted: &[bool],
    best: fn(&Value, &Value) -> Value,
    attains: BinaryOp,
) -> Column {
    let Some(best) = fold(column, states, best) else { return Column::Uniform(None) };
    let truth = Truth::from_fn(states, |state| column.get(state)?.relates(attains, &best));
    // Some state is optimal, so a lone candidate is.
    let truth = if members(&truth.possibly).count() == 1 { Truth::decided(truth.possibly) } else { truth };
    Column::Truth(Truth::from_fn(wanted, |state| truth.get(state)))
}

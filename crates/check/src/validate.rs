//! What is wrong with a property whatever the states are. It is found before the model is built.

use depm_lang::prism::{
    Accrual, Constants, Filter, FilterOp, Measure, Model, Operator, Path, Query, Rewards, Type,
};
use depm_lang::{Expr, ExprKind, Value};
use depm_source::{Diagnostic, Result};

use crate::game::{self, is_game};
use crate::space::Scope;

#[derive(Clone, Copy)]
struct Validator<'a> {
    model: &'a Model,
    scope: Scope<'a>,
}

pub(crate) fn validate(property: &Expr, model: &Model, scope: Scope<'_>) -> Result<()> {
    let validator = Validator { model, scope };
    match as_filter(property) {
        Some(filter) => validator.filter(filter).map(drop),
        None => validator.type_of(property).map(drop),
    }
}

pub(crate) fn type_of(expr: &Expr, model: &Model, scope: Scope<'_>) -> Result<Type> {
    Validator { model, scope }.type_of(expr)
}

pub(crate) fn as_filter(expr: &Expr) -> Option<&Filter> {
    let ExprKind::Query(query) = &expr.kind else { return None };
    if let Query::Filter(filter) = &**query { Some(filter) } else { None }
}

pub(crate) fn asks_for_rewards(property: &Expr) -> bool {
    let mut found = false;
    property.walk(&mut |it| {
        let ExprKind::Query(query) = &it.kind else { return };
        found |= matches!(**query, Query::Operator(Operator { measure: Measure::Reward { .. }, .. }));
    });
    found
}

/// The reward structure that `R`, `R{2}` or `R{"name"}` in `operator` means.
pub(crate) fn rewards<'a>(
    structure: Option<&Expr>,
    operator: &Expr,
    model: &'a Model,
    constants: &Constants,
) -> Result<&'a Rewards> {
    let Some(structure) = structure else {
        let error = Diagnostic::error("the model has no rewards").at(&operator.span);
        return model
            .rewards
            .first()
            .ok_or_else(|| error.with_hint("add `rewards ... endrewards` to it").into());
    };
    let error = Diagnostic::error(format!("the model has no rewards {structure}")).at(&structure.span);
    if let ExprKind::Label(name) = &structure.kind {
        let found = model.rewards.iter().find(|it| it.name.as_ref() == Some(name));
        return found
            .ok_or_else(|| error.suggesting(name, model.rewards.iter().flat_map(|it| &it.name)).into());
    }
    let found = match constants.value_of(structure)? {
        Value::Int(number @ 1..) => model.rewards.get(number as usize - 1),
        _ => None,
    };
    found.ok_or_else(|| error.with_hint(format!("it has {}, counted from 1", model.rewards.len())).into())
}

impl Validator<'_> {
    fn type_of(self, expr: &Expr) -> Result<Type> {
        expr.type_of(&|leaf| self.leaf(leaf))
    }

    fn require(self, expr: &Expr, ty: Type) -> Result<()> {
        expr.require(ty, &|leaf| self.leaf(leaf))
    }

    fn leaf(self, leaf: &Expr) -> Result<Type> {
        match &leaf.kind {
            ExprKind::Label(name) if ["init", "deadlock"].contains(&&**name) => Ok(Type::Bool),
            ExprKind::Label(name) => {
                let known = self.model.labels.iter().map(|it| &*it.name).chain(["init", "deadlock"]);
                Err(Diagnostic::error(format!("there is no label {leaf}"))
                    .at(&leaf.span)
                    .suggesting(name, known)
                    .into())
            }
            ExprKind::Query(query) => match &**query {
                Query::Filter(Filter { op: FilterOp::Range, .. }) => {
                    let error =
                        Diagnostic::error("a range cannot be used inside another expression").at(&leaf.span);
                    Err(error.with_hint("use the filters `min` and `max`").into())
                }
                Query::Filter(filter) => self.filter(filter),
                Query::Operator(operator) => self.operator(operator, leaf),
            },
            _ => self.scope.type_of(leaf),
        }
    }

    fn filter(self, Filter { op, property, states }: &Filter) -> Result<Type> {
        use FilterOp::*;
        self.require(states, Type::Bool)?;
        let found = self.type_of(property)?;
        let (wanted, result) = match op {
            Min | Max | Sum | Range => (Type::Real, found),
            Average => (Type::Real, Type::Real),
            ArgMin | ArgMax => (Type::Real, Type::Bool),
            Count => (Type::Bool, Type::Int),
            ForAll | Exists => (Type::Bool, Type::Bool),
            First | State | Print | PrintAll => (found, found),
        };
        property.require_found(found, wanted).map(|_| result)
    }

    fn operator(self, operator: &Operator, expr: &Expr) -> Result<Type> {
        let (constants, kind) = (self.scope.constants, self.model.kind);
        let error =
            |message: &str, hint: &str| Err(Diagnostic::error(message).at(&expr.span).with_hint(hint).into());
        if is_game(self.model) {
            game::validate(operator, expr, self.model)?;
        } else if operator.coalition.is_some() {
            return error(
                &format!("a coalition needs a game, but this model is a {}", kind.keyword()),
                "drop the `<<...>>`",
            );
        }
        if kind.has_choices() && operator.optimum.is_none() && operator.threshold.is_none() {
            return error(
                "in a model with choices, the value depends on how they are made",
                "ask for the `min` or the `max`, as in `Pmax=?` or `R{\"cost\"}min=?`",
            );
        }
        let mut numbers: Vec<&Expr> = operator.threshold.iter().map(|(_, bound)| bound).collect();
        match &operator.measure {
            Measure::LongRun(states)
            | Measure::TimeUntil(states)
            | Measure::Probability { path: Path::Next(states), .. } => self.require(states, Type::Bool)?,
            Measure::Probability { path: Path::Until { hold, goal, window }, .. } => {
                [hold, goal].into_iter().try_for_each(|it| self.require(it, Type::Bool))?;
                numbers.extend(window.from.iter().chain(&window.to).map(|limit| &limit.time));
            }
            Measure::Reward { structure, accrual } => {
                rewards(structure.as_ref(), expr, self.model, constants)?;
                match accrual {
                    Accrual::UntilOrTotal(goal) if is_game(self.model) => self.require(goal, Type::Bool)?,
                    Accrual::Until(goal) => self.require(goal, Type::Bool)?,
                    Accrual::Cumulative(time) | Accrual::Instant(time) => numbers.push(time),
                    Accrual::Total | Accrual::LongRun => {}
                    Accrual::UntilOrTotal(_) | Accrual::UntilOrZero(_) => {
                        return error("`Fc` and `F0` are for games", "use `F` or `C`");
                    }
                }
            }
        }
        for number in numbers {
            self.require(number, Type::Real)?;
            number.require(Type::Real, &|leaf| constants.type_of(leaf))?;
        }
        Ok(if operator.threshold.is_some() { Type::Bool } else { Type::Real })
    }
}

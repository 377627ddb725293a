//! Probabilities, rates and rewards compiled against packed states.
//!
//! They run on fractions in machine words. What does not fit those is left to the exact evaluator, and so
//! is every error.

use depm_lang::prism::Type;
use depm_lang::{BinaryOp, ChainOp, Expr, ExprKind, Function, Value};
use depm_markov::numbers::Fraction;
use depm_source::{Diagnostic, Result};

use super::code::{Compiled, Scope};

pub(super) struct Amount<'a> {
    expr: &'a Expr,
    term: Term<'a>,
    scope: Scope<'a>,
}

enum Term<'a> {
    Constant(Fraction),
    Whole(Compiled<'a>),
    /// An operation, applied from the left.
    Fold(fn(Fraction, Fraction) -> Option<Fraction>, Vec<Self>),
    Conditional(Compiled<'a>, Box<[Self; 2]>),
    Unsupported,
}

impl<'a> Amount<'a> {
    pub(super) fn new(expr: &'a Expr, scope: Scope<'a>) -> Result<Self> {
        scope.require(expr, Type::Real)?;
        // A constant is worked out once in any case.
        let is_constant = scope.layout.variables_in(expr).is_empty();
        Ok(Self { expr, term: if is_constant { Term::Unsupported } else { Term::new(expr, scope) }, scope })
    }

    /// The quick way. Where it gives nothing, [`Self::value`] has the number or the error.
    pub(super) fn fraction(&self, state: &[u64]) -> Option<Fraction> {
        self.term.run(state).filter(|it| !it.is_negative())
    }

    /// Zero, or certainly positive. `what` names it in an error.
    pub(super) fn value(&self, what: &str, state: &[u64]) -> Result<Value> {
        let Self { expr, scope, .. } = self;
        let value = scope.evaluate(expr, state)?;
        let fault = match value.relates(BinaryOp::Greater, &Value::Int(0)) {
            Some(true) if value.enclosure(64).upper().is_finite() => return Ok(value),
            Some(true) => "is not finite".to_owned(),
            Some(false) if value.is_zero() => return Ok(value),
            Some(false) => format!("is negative, {value}"),
            None => "is too close to zero to tell its sign".to_owned(),
        };
        let error = Diagnostic::error(format!("the {what} `{expr}` {fault}")).at(&expr.span);
        Err(scope.layout.in_state(error, state))
    }
}

impl<'a> Term<'a> {
    fn new(expr: &'a Expr, scope: Scope<'a>) -> Self {
        if scope.layout.variables_in(expr).is_empty() {
            let value = scope.constants.value_of(expr).ok();
            return value.as_ref().and_then(Fraction::of).map_or(Self::Unsupported, Self::Constant);
        }
        if let Some(compiled) = scope.compile_unless_real(expr) {
            return Self::Whole(compiled);
        }
        let operands = || expr.operands().iter().map(|it| Self::new(it, scope)).collect();
        match &expr.kind {
            ExprKind::Negate(operand) => {
                Self::Fold(Fraction::minus, vec![Self::Constant(Fraction::ZERO), Self::new(operand, scope)])
            }
            ExprKind::Chain(ChainOp::Add, _) => Self::Fold(Fraction::plus, operands()),
            ExprKind::Binary(BinaryOp::Subtract, _) => Self::Fold(Fraction::minus, operands()),
            ExprKind::Binary(BinaryOp::Multiply, _) => Self::Fold(Fraction::times, operands()),
            ExprKind::Binary(BinaryOp::Divide, _) => Self::Fold(Fraction::over, operands()),
            ExprKind::Binary(BinaryOp::Power, _) | ExprKind::Call(Function::Pow, _) => {
                Self::Fold(|base, exponent| base.to_the(exponent.to_whole()?.try_into().ok()?), operands())
            }
            ExprKind::Call(Function::Min, _) => Self::Fold(|a, b| Some(a.min(b)), operands()),
            ExprKind::Call(Function::Max, _) => Self::Fold(|a, b| Some(a.max(b)), operands()),
            ExprKind::Conditional(parts) => {
                scope.compile_unless_real(&parts[0]).map_or(Self::Unsupported, |condition| {
                    Self::Conditional(condition, Box::new([1, 2].map(|it| Self::new(&parts[it], scope))))
                })
            }
            _ => Self::Unsupported,
        }
    }

    fn run(&self, state: &[u64]) -> Option<Fraction> {
        match self {
            Self::Constant(value) => Some(*value),
            Self::Whole(compiled) => Fraction::whole(compiled.attempt(state)?),
            Self::Fold(operation, operands) => {
                operands[1..].iter().try_fold(operands[0].run(state)?, |a, next| {
                    let b = next.run(state)?;
                    let result = operation(a, b)?;
                    // Only the evaluator knows whether these were integers, which then overflow.
                    let is_large = result.to_whole().is_some_and(|it| i32::try_from(it).is_err());
                    (!(is_large && a.to_whole().is_some() && b.to_whole().is_some())).then_some(result)
                })
            }
            Self::Conditional(condition, sides) => {
                sides[usize::from(condition.attempt(state)? == 0)].run(state)
            }
            Self::Unsupported => None,
        }
    }
}

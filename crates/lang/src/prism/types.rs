//! The types of expressions, known before any state is.

use depm_source::Result;

use super::Type;
use crate::{BinaryOp, ChainOp, Expr, ExprKind, Function};

/// Gives the type of a name, a label or a query.
type Leaves<'a> = &'a dyn Fn(&Expr) -> Result<Type>;

impl Expr {
    pub fn type_of(&self, leaves: Leaves<'_>) -> Result<Type> {
        let all = |wanted| self.operands().iter().try_for_each(|it| it.require(wanted, leaves));
        match &self.kind {
            ExprKind::Bool(_) => Ok(Type::Bool),
            ExprKind::Int(_) => Ok(Type::Int),
            ExprKind::Real(_) => Ok(Type::Real),
            ExprKind::Name(_) | ExprKind::Path(_) | ExprKind::Label(_) | ExprKind::Query(_) => leaves(self),
            ExprKind::Not(_)
            | ExprKind::Chain(ChainOp::And | ChainOp::Or, _)
            | ExprKind::Binary(BinaryOp::Implies | BinaryOp::Iff, _) => all(Type::Bool).map(|()| Type::Bool),
            ExprKind::Binary(BinaryOp::Equal | BinaryOp::NotEqual, operands) => {
                alike(&operands[0], &operands[1], leaves).map(|_| Type::Bool)
            }
            ExprKind::Binary(
                BinaryOp::Less | BinaryOp::LessEqual | BinaryOp::Greater | BinaryOp::GreaterEqual,
                _,
            ) => all(Type::Real).map(|()| Type::Bool),
            ExprKind::Conditional(operands) => {
                operands[0].require(Type::Bool, leaves)?;
                alike(&operands[1], &operands[2], leaves)
            }
            ExprKind::Binary(BinaryOp::Divide, _) | ExprKind::Call(Function::Log, _) => {
                all(Type::Real).map(|()| Type::Real)
            }
            ExprKind::Call(Function::Floor | Function::Ceil | Function::Round, _) => {
                all(Type::Real).map(|()| Type::Int)
            }
            ExprKind::Call(Function::Mod, _) => all(Type::Int).map(|()| Type::Int),
            _ => self.operands().iter().try_fold(Type::Int, |widest, operand| {
                let found = operand.require_found(operand.type_of(leaves)?, Type::Real)?;
                Ok(if found == Type::Real { found } else { widest })
            }),
        }
    }

    /// An integer will do where a real is wanted, but not the other way round.
    pub fn require(&self, wanted: Type, leaves: Leaves<'_>) -> Result<()> {
        self.require_found(self.type_of(leaves)?, wanted).map(drop)
    }

    /// The type `found` for this expression, if it will do.
    pub fn require_found(&self, found: Type, wanted: Type) -> Result<Type> {
        match (found, wanted) {
            (Type::Bool, Type::Bool) | (Type::Int, Type::Int) | (Type::Int | Type::Real, Type::Real) => {
                Ok(found)
            }
            (Type::Bool, _) => Err(self.fault("is a condition, but a number is needed here")),
            (_, Type::Bool) => Err(self.fault("is a number, but a condition is needed here")),
            (Type::Real, Type::Int) => {
                let errors = self.fault("is a real number, but an integer is needed here").into_iter();
                Err(errors
                    .map(|it| it.with_hint("floor(...), ceil(...) and round(...) give integers"))
                    .collect())
            }
        }
    }
}

/// Two conditions, or two numbers.
fn alike(first: &Expr, second: &Expr, leaves: Leaves<'_>) -> Result<Type> {
    let one = first.type_of(leaves)?;
    let other =
        second.require_found(second.type_of(leaves)?, if one == Type::Bool { one } else { Type::Real })?;
    Ok(if one == other { one } else { Type::Real })
}

//! Exact evaluation: reals are rationals, and nothing is rounded.

use std::cmp::Ordering;
use std::fmt;

use depm_num::exact_text;
use depm_source::{Diagnostic, Diagnostics, Result};
use rug::Rational;
use rug::ops::Pow;

use crate::{BinaryOp, ChainOp, Expr, ExprKind, Function};

/// The largest power that is worked out, in bits.
const MAX_POWER_BITS: u64 = 1 << 20;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Bool(bool),
    Int(i64),
    Real(Rational),
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(value) => value.fmt(f),
            Self::Int(value) => value.fmt(f),
            Self::Real(value) => f.write_str(&exact_text(value)),
        }
    }
}

type Lookup<'a> = &'a dyn Fn(&str) -> Option<Value>;

impl Expr {
    /// The value, with names taken from `lookup`. `&`, `|`, `=>` and `? :` skip the side they do not need.
    pub fn evaluate(&self, lookup: Lookup<'_>) -> Result<Value> {
        Ok(match &self.kind {
            ExprKind::Bool(value) => Value::Bool(*value),
            ExprKind::Int(value) => Value::Int(*value),
            ExprKind::Real(value) => Value::Real((**value).clone()),
            ExprKind::Name(name) => lookup(name).ok_or_else(|| self.fault("is an unknown name"))?,
            ExprKind::Label(_) | ExprKind::Query(_) => return Err(self.fault("is not a constant")),
            ExprKind::Path(_) => return Err(self.fault("is an unknown name")),
            ExprKind::Not(operand) => Value::Bool(!operand.truth(lookup)?),
            ExprKind::Negate(operand) => {
                self.arithmetic(Value::Int(0), operand.numeric(lookup)?, i64::checked_sub, |a, b| a - b)?
            }
            ExprKind::Chain(ChainOp::Add, terms) => terms.iter().try_fold(Value::Int(0), |sum, term| {
                self.arithmetic(sum, term.numeric(lookup)?, i64::checked_add, |a, b| a + b)
            })?,
            ExprKind::Chain(op, operands) => {
                let deciding = *op == ChainOp::Or;
                for operand in operands {
                    if operand.truth(lookup)? == deciding {
                        return Ok(Value::Bool(deciding));
                    }
                }
                Value::Bool(!deciding)
            }
            ExprKind::Binary(op, operands) => self.evaluate_binary(*op, operands, lookup)?,
            ExprKind::Conditional(operands) => {
                operands[if operands[0].truth(lookup)? { 1 } else { 2 }].evaluate(lookup)?
            }
            ExprKind::Call(function, arguments) => {
                let arguments = arguments.iter().map(|argument| argument.numeric(lookup));
                self.call(*function, arguments.collect::<Result<_>>()?)?
            }
        })
    }

    pub fn truth(&self, lookup: Lookup<'_>) -> Result<bool> {
        match self.evaluate(lookup)? {
            Value::Bool(value) => Ok(value),
            _ => Err(self.fault("is a number, but a condition is needed here")),
        }
    }

    pub fn number(&self, lookup: Lookup<'_>) -> Result<Rational> {
        self.numeric(lookup).map(into_rational)
    }

    fn numeric(&self, lookup: Lookup<'_>) -> Result<Value> {
        match self.evaluate(lookup)? {
            Value::Bool(_) => Err(self.fault("is a condition, but a number is needed here")),
            value => Ok(value),
        }
    }

    fn fault(&self, predicate: &str) -> Diagnostics {
        Diagnostic::error(format!("`{self}` {predicate}")).at(&self.span).into()
    }

    fn evaluate_binary(&self, op: BinaryOp, [left, right]: &[Self; 2], lookup: Lookup<'_>) -> Result<Value> {
        let numbers = || Ok::<_, Diagnostics>((left.numeric(lookup)?, right.numeric(lookup)?));
        let order = || numbers().map(|(a, b)| compare(&a, &b));
        Ok(match op {
            BinaryOp::Implies => Value::Bool(!left.truth(lookup)? || right.truth(lookup)?),
            BinaryOp::Iff => Value::Bool(left.truth(lookup)? == right.truth(lookup)?),
            BinaryOp::Equal | BinaryOp::NotEqual => {
                let equal = match left.evaluate(lookup)? {
                    Value::Bool(value) => value == right.truth(lookup)?,
                    value => compare(&value, &right.numeric(lookup)?).is_eq(),
                };
                Value::Bool(equal == (op == BinaryOp::Equal))
            }
            BinaryOp::Less => Value::Bool(order()?.is_lt()),
            BinaryOp::LessEqual => Value::Bool(order()?.is_le()),
            BinaryOp::Greater => Value::Bool(order()?.is_gt()),
            BinaryOp::GreaterEqual => Value::Bool(order()?.is_ge()),
            BinaryOp::Subtract => {
                numbers().and_then(|(a, b)| self.arithmetic(a, b, i64::checked_sub, |a, b| a - b))?
            }
            BinaryOp::Multiply => {
                numbers().and_then(|(a, b)| self.arithmetic(a, b, i64::checked_mul, |a, b| a * b))?
            }
            BinaryOp::Divide => match (left.number(lookup)?, right.number(lookup)?) {
                (_, divisor) if divisor == 0 => return Err(self.fault("divides by zero")),
                (dividend, divisor) => Value::Real(dividend / divisor),
            },
            BinaryOp::Power => numbers().and_then(|(base, exponent)| self.power(base, exponent))?,
        })
    }

    fn arithmetic(
        &self,
        left: Value,
        right: Value,
        on_ints: fn(i64, i64) -> Option<i64>,
        on_reals: fn(Rational, Rational) -> Rational,
    ) -> Result<Value> {
        match (left, right) {
            (Value::Int(a), Value::Int(b)) => self.fitting_int(on_ints(a, b)),
            (a, b) => Ok(Value::Real(on_reals(into_rational(a), into_rational(b)))),
        }
    }

    /// PRISM's integers have 32 bits, and it is an error to leave them.
    fn fitting_int(&self, value: Option<i64>) -> Result<Value> {
        let fitting = value.filter(|&value| i32::try_from(value).is_ok());
        fitting.map(Value::Int).ok_or_else(|| self.fault("overflows a 32-bit integer"))
    }

    fn power(&self, base: Value, exponent: Value) -> Result<Value> {
        if let (Value::Int(base), Value::Int(exponent)) = (&base, &exponent) {
            let exponent = u32::try_from(*exponent).map_err(|_| {
                self.fault("raises an integer to a negative power; make the base a real, as in 2.0")
            })?;
            return self.fitting_int(base.checked_pow(exponent));
        }
        let (base, exponent) = (into_rational(base), into_rational(exponent));
        if !exponent.is_integer() {
            return Err(self.fault("has no exact value; write it as a decimal"));
        }
        if base == 0 && exponent < 0 {
            return Err(self.fault("divides by zero"));
        }
        let bits = u64::from(base.numer().significant_bits().max(base.denom().significant_bits()));
        let exponent =
            exponent.numer().to_i32().filter(|n| u64::from(n.unsigned_abs()) * bits <= MAX_POWER_BITS);
        exponent
            .map(|n| Value::Real(base.pow(n)))
            .ok_or_else(|| self.fault("has too many digits to work out"))
    }

    fn call(&self, function: Function, mut arguments: Vec<Value>) -> Result<Value> {
        let all_ints = arguments.iter().all(|argument| matches!(argument, Value::Int(_)));
        let first = arguments.remove(0);
        let whole = |value: Rational| self.fitting_int(value.numer().to_i64());
        match function {
            Function::Min | Function::Max => {
                let better = if function == Function::Min { Ordering::Less } else { Ordering::Greater };
                let best =
                    arguments.into_iter().fold(first, |a, b| if compare(&b, &a) == better { b } else { a });
                Ok(if all_ints { best } else { Value::Real(into_rational(best)) })
            }
            Function::Floor => whole(into_rational(first).floor()),
            Function::Ceil => whole(into_rational(first).ceil()),
            Function::Round => whole((into_rational(first) + Rational::from((1, 2))).floor()),
            Function::Pow => self.power(first, arguments.remove(0)),
            Function::Mod => match (first, &arguments[0]) {
                (Value::Int(value), &Value::Int(modulus @ 1..)) => Ok(Value::Int(value.rem_euclid(modulus))),
                _ => Err(self.fault("needs two integers, the second above zero")),
            },
            Function::Log => Err(self.fault("has no exact value; write it as a decimal")),
        }
    }
}

fn into_rational(value: Value) -> Rational {
    match value {
        Value::Bool(value) => u8::from(value).into(),
        Value::Int(value) => value.into(),
        Value::Real(value) => value,
    }
}

fn compare(left: &Value, right: &Value) -> Ordering {
    match (left, right) {
        (Value::Int(a), Value::Int(b)) => a.cmp(b),
        _ => into_rational(left.clone()).cmp(&into_rational(right.clone())),
    }
}

#[cfg(test)]
mod tests {
    use crate::Dialect;
    use crate::parser::tests::parse;

    fn value(text: &str) -> Option<String> {
        parse(text, Dialect::Prism).unwrap().evaluate(&|_| None).ok().map(|value| value.to_string())
    }

    #[test]
    fn follows_prism() {
        for (text, expected) in [
            ("7/2", "3.5"),
            ("-2^2", "4"),
            ("round(-1.5)", "-1"),
            ("mod(-1,3)", "2"),
            ("pow(2,-1.0)", "0.5"),
            ("1-(1-5.5e-19)", "5.5e-19"),
            ("false & 1/0=1", "false"),
            ("max(1,2.5,2)", "2.5"),
        ] {
            assert_eq!(value(text).as_deref(), Some(expected), "{text}");
        }
        for text in ["1/0", "2^-1", "2147483647+1", "1&true", "mod(1,0)", "x", "2.0^999999999"] {
            assert_eq!(value(text), None, "{text}");
        }
    }
}

//! Evaluation: reals are rationals, and nothing is rounded. What is not rational is enclosed, on request.

use depm_num::Interval;
use depm_source::{Diagnostic, Diagnostics, Result};
use rug::ops::Pow;
use rug::{Float, Integer, Rational};

use crate::{BinaryOp, ChainOp, Expr, ExprKind, Function, Value};

/// The largest power that is worked out exactly, in bits.
const MAX_POWER_BITS: u64 = 1 << 20;

/// The kind of the error for a comparison or a rounding that the bounds leave open.
pub const UNDECIDED: &str = "undecided";

type Lookup<'a> = &'a dyn Fn(&str) -> Option<Value>;

#[derive(Clone, Copy)]
struct Evaluator<'a> {
    lookup: Lookup<'a>,
    /// Without one, a value that is not rational is an error.
    precision: Option<u32>,
}

impl Expr {
    /// The value, with names taken from `lookup`. `&`, `|`, `=>` and `? :` skip the side they do not need.
    pub fn evaluate(&self, lookup: Lookup<'_>) -> Result<Value> {
        Evaluator { lookup, precision: None }.value(self)
    }

    /// Like [`Self::evaluate`], but roots and logarithms are enclosed in `precision` bits.
    pub fn enclose(&self, lookup: Lookup<'_>, precision: u32) -> Result<Value> {
        Evaluator { lookup, precision: Some(precision) }.value(self)
    }

    pub fn truth(&self, lookup: Lookup<'_>) -> Result<bool> {
        Evaluator { lookup, precision: None }.truth(self)
    }

    pub fn number(&self, lookup: Lookup<'_>) -> Result<Rational> {
        Evaluator { lookup, precision: None }.numeric(self)?.exact().ok_or_else(|| self.inexact())
    }

    pub(crate) fn fault(&self, predicate: &str) -> Diagnostics {
        Diagnostic::error(format!("`{self}` {predicate}")).at(&self.span).into()
    }

    fn inexact(&self) -> Diagnostics {
        self.fault("has no exact value; write it as a decimal")
    }

    fn undecided(&self) -> Diagnostics {
        let message = format!("`{self}` is too close to call from the bounds on its operands");
        Diagnostic::error(message).at(&self.span).of_kind(UNDECIDED).into()
    }

    /// PRISM's integers have 32 bits, and it is an error to leave them.
    fn fitting_int(&self, value: Option<i64>) -> Result<Value> {
        let fitting = value.filter(|&value| i32::try_from(value).is_ok());
        fitting.map(Value::Int).ok_or_else(|| self.fault("overflows a 32-bit integer"))
    }

    fn arithmetic(
        &self,
        left: &Value,
        right: &Value,
        on_ints: fn(i64, i64) -> Option<i64>,
        on_reals: fn(&Value, &Value) -> Value,
    ) -> Result<Value> {
        match (left, right) {
            (Value::Int(a), Value::Int(b)) => self.fitting_int(on_ints(*a, *b)),
            _ => Ok(on_reals(left, right)),
        }
    }

    fn whole(&self, value: &Value, round: fn(Rational) -> Rational) -> Result<Value> {
        let ends = match value {
            Value::Bounded(it) => it.lower().to_rational().zip(it.upper().to_rational()),
            _ => value.exact().zip(value.exact()),
        };
        match ends.map(|(low, high)| (round(low), round(high))) {
            Some((low, high)) if low != high => Err(self.undecided()),
            ends => self.fitting_int(ends.and_then(|(low, _)| low.numer().to_i64())),
        }
    }
}

impl Evaluator<'_> {
    fn value(self, expr: &Expr) -> Result<Value> {
        Ok(match &expr.kind {
            ExprKind::Bool(value) => Value::Bool(*value),
            ExprKind::Int(value) => Value::Int(*value),
            ExprKind::Real(value) => Value::Real((**value).clone()),
            ExprKind::Name(name) => (self.lookup)(name).ok_or_else(|| expr.fault("is an unknown name"))?,
            ExprKind::Label(_) | ExprKind::Query(_) => return Err(expr.fault("is not a constant")),
            ExprKind::Path(_) => return Err(expr.fault("is an unknown name")),
            ExprKind::Not(operand) => Value::Bool(!self.truth(operand)?),
            ExprKind::Negate(operand) => {
                expr.arithmetic(&Value::Int(0), &self.numeric(operand)?, i64::checked_sub, Value::minus)?
            }
            ExprKind::Chain(ChainOp::Add, terms) => terms.iter().try_fold(Value::Int(0), |sum, term| {
                expr.arithmetic(&sum, &self.numeric(term)?, i64::checked_add, Value::plus)
            })?,
            ExprKind::Chain(op, operands) => {
                let deciding = *op == ChainOp::Or;
                for operand in operands {
                    if self.truth(operand)? == deciding {
                        return Ok(Value::Bool(deciding));
                    }
                }
                Value::Bool(!deciding)
            }
            ExprKind::Binary(op, operands) => self.binary(expr, *op, operands)?,
            ExprKind::Conditional(operands) => {
                self.value(&operands[if self.truth(&operands[0])? { 1 } else { 2 }])?
            }
            ExprKind::Call(function, arguments) => {
                let arguments = arguments.iter().map(|argument| self.numeric(argument));
                self.call(expr, *function, &arguments.collect::<Result<Vec<_>>>()?)?
            }
        })
    }

    fn truth(self, expr: &Expr) -> Result<bool> {
        match self.value(expr)? {
            Value::Bool(value) => Ok(value),
            _ => Err(expr.fault("is a number, but a condition is needed here")),
        }
    }

    fn numeric(self, expr: &Expr) -> Result<Value> {
        match self.value(expr)? {
            Value::Bool(_) => Err(expr.fault("is a condition, but a number is needed here")),
            value => Ok(value),
        }
    }

    fn binary(self, expr: &Expr, op: BinaryOp, [left, right]: &[Expr; 2]) -> Result<Value> {
        let compare =
            |a: Value| a.relates(op, &self.numeric(right)?).map(Value::Bool).ok_or_else(|| expr.undecided());
        let numbers = || Ok::<_, Diagnostics>((self.numeric(left)?, self.numeric(right)?));
        match op {
            BinaryOp::Implies => Ok(Value::Bool(!self.truth(left)? || self.truth(right)?)),
            BinaryOp::Iff => Ok(Value::Bool(self.truth(left)? == self.truth(right)?)),
            BinaryOp::Equal | BinaryOp::NotEqual => match self.value(left)? {
                Value::Bool(value) => {
                    Ok(Value::Bool((value == self.truth(right)?) == (op == BinaryOp::Equal)))
                }
                value => compare(value),
            },
            BinaryOp::Less | BinaryOp::LessEqual | BinaryOp::Greater | BinaryOp::GreaterEqual => {
                compare(self.numeric(left)?)
            }
            BinaryOp::Subtract => {
                numbers().and_then(|(a, b)| expr.arithmetic(&a, &b, i64::checked_sub, Value::minus))
            }
            BinaryOp::Multiply => {
                numbers().and_then(|(a, b)| expr.arithmetic(&a, &b, i64::checked_mul, Value::times))
            }
            BinaryOp::Divide => {
                numbers().and_then(|(a, b)| a.over(&b).ok_or_else(|| expr.fault("divides by zero")))
            }
            BinaryOp::Power => numbers().and_then(|(base, exponent)| self.power(expr, &base, &exponent)),
        }
    }

    fn call(self, expr: &Expr, function: Function, arguments: &[Value]) -> Result<Value> {
        let first = &arguments[0];
        match function {
            Function::Min | Function::Max => {
                let pick = if function == Function::Min { Value::min } else { Value::max };
                let best = arguments[1..].iter().fold(first.clone(), |a, b| pick(&a, b));
                let all_ints = arguments.iter().all(|argument| matches!(argument, Value::Int(_)));
                Ok(if all_ints { best } else { best.plus(&Value::Int(0)) })
            }
            Function::Floor => expr.whole(first, Rational::floor),
            Function::Ceil => expr.whole(first, Rational::ceil),
            Function::Round => expr.whole(first, |it| (it + Rational::from((1, 2))).floor()),
            Function::Pow => self.power(expr, first, &arguments[1]),
            Function::Mod => match (first, &arguments[1]) {
                (Value::Int(value), &Value::Int(modulus @ 1..)) => Ok(Value::Int(value.rem_euclid(modulus))),
                _ => Err(expr.fault("needs two integers, the second above zero")),
            },
            Function::Log => self.logarithm(expr, first, &arguments[1]),
        }
    }

    fn power(self, expr: &Expr, base: &Value, exponent: &Value) -> Result<Value> {
        if let (Value::Int(base), Value::Int(exponent)) = (base, exponent) {
            let exponent = u32::try_from(*exponent).map_err(|_| {
                expr.fault("raises an integer to a negative power; make the base a real, as in 2.0")
            })?;
            return expr.fitting_int(base.checked_pow(exponent));
        }
        let is = |value: &Value, op| value.relates(op, &Value::Int(0)) == Some(true);
        if base.is_zero() && is(exponent, BinaryOp::Less) {
            return Err(expr.fault("divides by zero"));
        }
        let most_bits = self.precision.map_or(MAX_POWER_BITS, |bits| 16 * u64::from(bits));
        let exact = base.exact().zip(exponent.exact());
        if let Some(power) = exact.and_then(|(base, exponent)| exact_power(base, &exponent, most_bits)) {
            return Ok(Value::Real(power));
        }
        let whole = exponent.exact().filter(Rational::is_integer);
        let Some(precision) = self.precision else {
            return Err(
                whole.map_or_else(|| expr.inexact(), |_| expr.fault("has too many digits to work out"))
            );
        };
        if exponent.is_zero() {
            return Ok(Value::Real(1.into()));
        }
        let of_size = |size: Interval| (&size.ln() * &exponent.enclosure(precision)).exp();
        let bounds = base.enclosure(precision);
        let signed =
            |it: Interval| if whole.as_ref().is_some_and(|n| n.numer().is_odd()) { -&it } else { it };
        if is(base, BinaryOp::GreaterEqual) {
            Ok(Value::Bounded(of_size(bounds)))
        } else if is(base, BinaryOp::Less) && whole.is_none() {
            Err(expr.fault("takes a root of a negative number"))
        } else if is(base, BinaryOp::Less) {
            Ok(Value::Bounded(signed(of_size(-&bounds))))
        } else if whole.is_some() && is(exponent, BinaryOp::Greater) {
            let reach = bounds.hull(&-&bounds).upper().clone();
            let size = of_size(Interval::new(Float::new(precision), reach));
            Ok(Value::Bounded(size.hull(&signed(size.clone()))))
        } else {
            Err(expr.undecided())
        }
    }

    fn logarithm(self, expr: &Expr, number: &Value, base: &Value) -> Result<Value> {
        let precision = self.precision.ok_or_else(|| expr.inexact())?;
        let positive = [number, base].map(|it| it.relates(BinaryOp::Greater, &Value::Int(0)));
        if positive.contains(&Some(false)) || base.exact().is_some_and(|base| base == 1) {
            return Err(expr.fault("needs a positive number, and a positive base other than 1"));
        }
        if positive.contains(&None) {
            return Err(expr.undecided());
        }
        let bounds = &number.enclosure(precision).ln() / &base.enclosure(precision).ln();
        // `floor(log(8, 2))` needs the exact 3.
        let nearest = bounds.midpoint().to_integer().map(Rational::from).filter(|it| bounds.contains(it));
        let exact = nearest.filter(|nearest| {
            let power = base.exact().and_then(|base| exact_power(base, nearest, MAX_POWER_BITS));
            power.is_some() && power == number.exact()
        });
        Ok(exact.map_or(Value::Bounded(bounds), Value::Real))
    }
}

/// The power, if it is rational and has at most `most_bits` bits.
fn exact_power(mut base: Rational, exponent: &Rational, most_bits: u64) -> Option<Rational> {
    if base == 1 || (base == 0 && *exponent > 0) {
        return Some(base);
    }
    if !exponent.is_integer() {
        let degree = exponent.denom().to_u32().filter(|_| base > 0)?;
        let root = |of: &Integer| {
            let (root, rest) = of.clone().root_rem(Integer::new(), degree);
            rest.is_zero().then_some(root)
        };
        base = (root(base.numer())?, root(base.denom())?).into();
    }
    let bits = u64::from(base.numer().significant_bits().max(base.denom().significant_bits()));
    let times = exponent
        .numer()
        .to_i32()
        .filter(|n| n.unsigned_abs() < 3 || u64::from(n.unsigned_abs()) * bits <= most_bits)?;
    (bits <= MAX_POWER_BITS).then(|| base.pow(times))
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

    #[test]
    fn roots_and_logarithms_are_exact_or_enclosed() {
        let enclosed =
            |text| parse(text, Dialect::Prism).unwrap().enclose(&|_| None, 128).map(|it| it.to_string());
        for (text, expected) in [
            ("pow(2.25, 0.5)", "1.5"),
            ("floor(log(1000, 10))", "3"),
            ("2^0.5", "1.41421356237"),
            ("(1-log(2, 10))^2", "0.488559066961"),
            ("(0-2^0.5)^3", "-2.82842712475"),
            ("ceil(log(5, 2))", "3"),
        ] {
            assert_eq!(enclosed(text).unwrap(), expected, "{text}");
        }
        assert_eq!(enclosed("2^0.5*2^0.5 = 2").unwrap_err()[0].kind, Some(super::UNDECIDED));
        assert!(enclosed("log(0, 2)").is_err() && enclosed("(-2)^0.5").is_err());
    }
}

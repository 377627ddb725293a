//! Expressions as text that reads back to the same value, here and in other PRISM-language tools.

use std::fmt;

use depm_num::decimal_text;
use logos::Logos;
use rug::Rational;

use crate::operators::Binding;
use crate::{BinaryOp, ChainOp, Expr, ExprKind, Token};

/// An expression in parentheses if it binds more loosely than its place allows.
pub(crate) struct Operand<'a>(pub &'a Expr, pub Binding);

impl fmt::Display for Operand<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.binding() < self.1 { write!(f, "({})", self.0) } else { self.0.fmt(f) }
    }
}

impl Expr {
    fn binding(&self) -> Binding {
        match &self.kind {
            ExprKind::Conditional(_) => Binding::Conditional,
            ExprKind::Chain(op, _) => op.syntax().1,
            ExprKind::Binary(op, _) => op.syntax().1,
            ExprKind::Not(_) => Binding::Not,
            ExprKind::Real(value) if decimal_text(value).is_none() => Binding::Product,
            ExprKind::Real(value) if **value < 0 => Binding::Negation,
            ExprKind::Negate(_) | ExprKind::Int(..0) => Binding::Negation,
            _ => Binding::Atom,
        }
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            ExprKind::Bool(value) => value.fmt(f),
            ExprKind::Int(value) => value.fmt(f),
            ExprKind::Real(value) => f.write_str(&real_text(value)),
            ExprKind::Name(name) => f.write_str(name),
            ExprKind::Path(names) => f.write_str(&quoted_path(names)),
            ExprKind::Label(name) => write!(f, "\"{name}\""),
            ExprKind::Query(_) => f.write_str(self.span.text()),
            // Storm binds `!` more tightly than PRISM does, so its operand is always enclosed.
            ExprKind::Not(operand) => write!(f, "!{}", Operand(operand, Binding::Atom)),
            ExprKind::Negate(operand) => write!(f, "-{}", Operand(operand, Binding::Atom)),
            ExprKind::Chain(op, operands) => {
                let (symbol, binding) = op.syntax();
                let later = if *op == ChainOp::Or { Binding::Not } else { binding.tighter() };
                for (index, operand) in operands.iter().enumerate() {
                    match index {
                        0 if *op == ChainOp::Add && matches!(operand.kind, ExprKind::Binary(..)) => {
                            Operand(operand, binding).fmt(f)?;
                        }
                        0 => Operand(operand, later).fmt(f)?,
                        _ => write!(f, " {symbol} {}", Operand(operand, later))?,
                    }
                }
                Ok(())
            }
            ExprKind::Binary(op, operands) => {
                let (symbol, binding) = op.syntax();
                let (left, right, space) = match op {
                    BinaryOp::Implies | BinaryOp::Iff => (Binding::Not, Binding::Not, " "),
                    BinaryOp::Subtract => (binding, binding.tighter(), " "),
                    BinaryOp::Multiply | BinaryOp::Divide => (binding, binding.tighter(), ""),
                    BinaryOp::Power => (Binding::Atom, Binding::Atom, ""),
                    _ if operands.iter().all(|it| it.binding() == Binding::Atom) => {
                        (Binding::Sum, Binding::Sum, "")
                    }
                    _ => (Binding::Sum, Binding::Sum, " "),
                };
                write!(
                    f,
                    "{}{space}{symbol}{space}{}",
                    Operand(&operands[0], left),
                    Operand(&operands[1], right)
                )
            }
            ExprKind::Conditional(operands) => {
                let [condition, then, otherwise] =
                    operands.each_ref().map(|it| Operand(it, Binding::Implies));
                write!(f, "{condition} ? {then} : {otherwise}")
            }
            ExprKind::Call(function, arguments) => {
                let arguments: Vec<String> = arguments.iter().map(Expr::to_string).collect();
                write!(f, "{}({})", function.name(), arguments.join(", "))
            }
        }
    }
}

/// A finite decimal, or one over a whole number, so that nothing is lost.
fn real_text(value: &Rational) -> String {
    let as_real = |text: String| if text.contains(['.', 'e']) { text } else { text + ".0" };
    if let Some(text) = decimal_text(value) {
        return as_real(text);
    }
    let (odd, _) = value.denom().clone().remove_factor(&2.into());
    let (divisor, _) = odd.remove_factor(&5.into());
    let dividend =
        decimal_text(&(value.clone() * &divisor)).expect("only twos and fives are left below the line");
    // PRISM's integers have 32 bits.
    let divisor = if divisor > i32::MAX { as_real(divisor.to_string()) } else { divisor.to_string() };
    format!("{}/{divisor}", as_real(dividend))
}

/// An instance path as a failure spells it: names that are not plain words stand in quotes.
pub fn quoted_path<S: AsRef<str>>(names: &[S]) -> String {
    let quoted = names.iter().map(|name| {
        let name = name.as_ref();
        let indexed = name.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
        let word = indexed.filter(|(_, index)| is_single(index, Token::Int)).map_or(name, |(word, _)| word);
        if is_single(word, Token::Identifier) && !["true", "false", "ok", "error"].contains(&word) {
            name.to_owned()
        } else {
            format!("\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\""))
        }
    });
    quoted.collect::<Vec<_>>().join(".")
}

fn is_single(text: &str, token: Token) -> bool {
    Token::lexer(text).spanned().next() == Some((Ok(token), 0..text.len()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Dialect;
    use crate::parser::tests::parse;

    #[test]
    fn text_reads_back_to_the_same_tree() {
        for text in [
            "a - (b - c)",
            "a - b + c",
            "(a + b)*c/d",
            "!(a=1) | (b & c)",
            "(a ? 1 : 0) + 2.0 >= 2",
            "(-a)^2",
        ] {
            assert_eq!(parse(text, Dialect::Prism).unwrap().to_string(), text);
        }
        let path = r#""a.b".motor[2]."ok"=error"#;
        assert_eq!(parse(path, Dialect::Failure).unwrap().to_string(), path);
    }

    #[test]
    fn a_recurring_decimal_is_a_quotient() {
        assert_eq!(Expr::real(Rational::from((2014, 360_000_000_000u64))).to_string(), "5.035e-8/9");
    }
}

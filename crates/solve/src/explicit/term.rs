//! Expressions compiled to slots, which can be evaluated while some slots are unknown.

use std::rc::Rc;

use depm_lang::{BinaryOp, ChainOp, Expr, ExprKind, Name, Value};
use depm_source::{Diagnostic, Result};
use rug::Rational;
use rustc_hash::FxHashMap;

/// A variable of the whole model. It holds an index into its list of values.
pub(super) type SlotId = usize;

/// The least and the greatest value that an expression may have. False is 0 and true is 1.
pub(super) type Bounds = (i64, i64);

pub(super) const FALSE: Bounds = (0, 0);
pub(super) const TRUE: Bounds = (1, 1);

/// The integers that a slot's values stand for in one level.
pub(super) struct Numbers {
    of_index: Vec<i64>,
    indices: FxHashMap<i64, usize>,
    bounds: Bounds,
}

impl Numbers {
    pub(super) fn new(numbers: impl Iterator<Item = i64>) -> Rc<Self> {
        let of_index: Vec<i64> = numbers.collect();
        let bounds =
            of_index.iter().fold((i64::MAX, i64::MIN), |(low, high), &it| (low.min(it), high.max(it)));
        Rc::new(Self { indices: of_index.iter().copied().zip(0..).collect(), of_index, bounds })
    }

    pub(super) fn at(&self, index: usize) -> i64 {
        self.of_index[index]
    }

    pub(super) fn index_of(&self, number: i64) -> Option<usize> {
        self.indices.get(&number).copied()
    }
}

#[derive(Clone)]
pub(super) struct Variable {
    pub slot: SlotId,
    pub numbers: Rc<Numbers>,
}

pub(super) enum Term {
    Constant(i64),
    Read(Variable),
    Not(Box<Term>),
    Negate(Box<Term>),
    Chain(ChainOp, Vec<Term>),
    Compare(BinaryOp, Box<[Term; 2]>),
    Choice(Box<[Term; 3]>),
    /// A whole expression that needs exact arithmetic, or that may have no value. It is never an operand.
    General(Box<Expr>, Vec<(Name, Variable)>),
}

/// The index of each slot's value, where it is known.
pub(super) trait Known: Fn(SlotId) -> Option<usize> {}

impl<F: Fn(SlotId) -> Option<usize>> Known for F {}

impl Term {
    /// `resolve` gives a `Constant` or a `Read`, or nothing for an unknown name.
    pub(super) fn new(expr: &Expr, resolve: &impl Fn(&str) -> Option<Self>) -> Self {
        Self::plain(expr, resolve).unwrap_or_else(|| {
            let (mut expr, mut variables) = (expr.clone(), Vec::new());
            expr.substitute(&mut |name| match resolve(name)? {
                Self::Constant(value) => Some(Expr::int(value)),
                Self::Read(variable) => {
                    variables.push((name.clone(), variable));
                    None
                }
                _ => None,
            });
            Self::General(Box::new(expr), variables)
        })
    }

    fn plain(expr: &Expr, resolve: &impl Fn(&str) -> Option<Self>) -> Option<Self> {
        let one = |operand: &Expr| Self::plain(operand, resolve);
        Some(match &expr.kind {
            ExprKind::Bool(value) => Self::Constant((*value).into()),
            ExprKind::Int(value) => Self::Constant(i32::try_from(*value).ok()?.into()),
            ExprKind::Name(name) => resolve(name)?,
            ExprKind::Not(operand) => Self::Not(one(operand)?.into()),
            ExprKind::Negate(operand) => Self::Negate(one(operand)?.into()),
            ExprKind::Chain(op, operands) => {
                Self::Chain(*op, operands.iter().map(one).collect::<Option<_>>()?)
            }
            ExprKind::Conditional(it) => Self::Choice([one(&it[0])?, one(&it[1])?, one(&it[2])?].into()),
            ExprKind::Binary(op, operands) => {
                let (left, right) = (one(&operands[0])?, one(&operands[1])?);
                let compare = |op, left, right| Self::Compare(op, [left, right].into());
                match op {
                    BinaryOp::Implies => Self::Chain(ChainOp::Or, vec![Self::Not(left.into()), right]),
                    BinaryOp::Subtract => Self::Chain(ChainOp::Add, vec![left, Self::Negate(right.into())]),
                    BinaryOp::Equal | BinaryOp::Iff => compare(BinaryOp::Equal, left, right),
                    BinaryOp::NotEqual => Self::Not(compare(BinaryOp::Equal, left, right).into()),
                    BinaryOp::Less => compare(BinaryOp::Less, left, right),
                    BinaryOp::Greater => compare(BinaryOp::Less, right, left),
                    BinaryOp::LessEqual => Self::Not(compare(BinaryOp::Less, right, left).into()),
                    BinaryOp::GreaterEqual => Self::Not(compare(BinaryOp::Less, left, right).into()),
                    BinaryOp::Multiply | BinaryOp::Divide | BinaryOp::Power => return None,
                }
            }
            _ => return None,
        })
    }

    pub(super) fn bounds(&self, known: &impl Known) -> Bounds {
        match self {
            Self::Constant(value) => (*value, *value),
            Self::Read(Variable { slot, numbers }) => {
                known(*slot).map_or(numbers.bounds, |index| (numbers.at(index), numbers.at(index)))
            }
            Self::Not(operand) => {
                let (low, high) = operand.bounds(known);
                (1 - high, 1 - low)
            }
            Self::Negate(operand) => {
                let (low, high) = operand.bounds(known);
                (-high, -low)
            }
            Self::Chain(ChainOp::Add, terms) => terms
                .iter()
                .map(|term| term.bounds(known))
                .fold((0, 0), |sum, it| (sum.0 + it.0, sum.1 + it.1)),
            Self::Chain(op, operands) => {
                let (deciding, neutral) = if *op == ChainOp::Or { (TRUE, FALSE) } else { (FALSE, TRUE) };
                let mut result = neutral;
                for bounds in operands.iter().map(|operand| operand.bounds(known)) {
                    if bounds == deciding {
                        return deciding;
                    }
                    result = if bounds == neutral { result } else { bounds };
                }
                result
            }
            Self::Compare(op, sides) => {
                let (left, right) = (sides[0].bounds(known), sides[1].bounds(known));
                let (must, may) = match op {
                    BinaryOp::Less => (left.1 < right.0, left.0 < right.1),
                    _ => (left.0 == left.1 && left == right, left.0 <= right.1 && right.0 <= left.1),
                };
                (must.into(), may.into())
            }
            Self::Choice(operands) => match operands[0].bounds(known) {
                TRUE => operands[1].bounds(known),
                FALSE => operands[2].bounds(known),
                _ => {
                    let (then, otherwise) = (operands[1].bounds(known), operands[2].bounds(known));
                    (then.0.min(otherwise.0), then.1.max(otherwise.1))
                }
            },
            Self::General(_, variables) => {
                let is_known = variables.iter().all(|(_, variable)| known(variable.slot).is_some());
                let value = is_known.then(|| self.value(known).ok()).flatten();
                value.map_or((i64::MIN, i64::MAX), |value| (value, value))
            }
        }
    }

    /// The value of an integer or a condition. Every slot that [`Self::reads`] names must be known.
    pub(super) fn value(&self, known: &impl Known) -> Result<i64> {
        let Self::General(expr, variables) = self else {
            let (low, high) = self.bounds(known);
            assert!(low == high, "the state keeps all that a running command reads");
            return Ok(low);
        };
        match expr.evaluate(&lookup(variables, known))? {
            Value::Int(value) => Ok(value),
            Value::Bool(value) => Ok(value.into()),
            _ => Err(Diagnostic::error(format!("`{expr}` is not an integer")).at(&expr.span).into()),
        }
    }

    pub(super) fn number(&self, known: &impl Known) -> Result<Rational> {
        match self {
            Self::General(expr, variables) => expr.number(&lookup(variables, known)),
            _ => self.value(known).map(Rational::from),
        }
    }

    /// Visits slots that are enough to give the value, as long as the `fixed` ones stay as they are.
    pub(super) fn reads(&self, fixed: &impl Known, visit: &mut dyn FnMut(SlotId)) {
        match self {
            Self::Constant(_) => {}
            Self::Read(variable) => visit(variable.slot),
            Self::General(_, variables) => variables.iter().for_each(|(_, variable)| visit(variable.slot)),
            Self::Not(operand) | Self::Negate(operand) => operand.reads(fixed, visit),
            Self::Chain(op, operands) => {
                let deciding =
                    [(ChainOp::Or, TRUE), (ChainOp::And, FALSE)].into_iter().find(|it| it.0 == *op);
                match deciding.and_then(|(_, it)| operands.iter().find(|operand| operand.bounds(fixed) == it))
                {
                    Some(decider) => decider.reads(fixed, visit),
                    None => operands.iter().for_each(|operand| operand.reads(fixed, visit)),
                }
            }
            Self::Compare(_, sides) => {
                let is_decided = matches!(self.bounds(fixed), TRUE | FALSE);
                let mut visit = |slot| {
                    if !is_decided || fixed(slot).is_some() {
                        visit(slot);
                    }
                };
                sides.iter().for_each(|side| side.reads(fixed, &mut visit));
            }
            Self::Choice(operands) => {
                let skipped =
                    [(TRUE, 2), (FALSE, 1)].into_iter().find(|it| it.0 == operands[0].bounds(fixed));
                let taken = (0..3).filter(|&index| skipped.is_none_or(|it| it.1 != index));
                taken.for_each(|index| operands[index].reads(fixed, visit));
            }
        }
    }
}

fn lookup(variables: &[(Name, Variable)], known: &impl Known) -> impl Fn(&str) -> Option<Value> {
    move |name| {
        let (_, Variable { slot, numbers }) = variables.iter().find(|(it, _)| &**it == name)?;
        Some(Value::Int(numbers.at(known(*slot)?)))
    }
}

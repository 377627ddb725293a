//! Expressions compiled against packed states.
//!
//! Integers and conditions run on machine words. Whatever involves a real goes to the exact evaluator,
//! once for each combination of the variables that it reads.

use std::cell::RefCell;

use depm_lang::prism::{Constants, Type};
use depm_lang::{BinaryOp, ChainOp, Expr, ExprKind, Function, Value};
use depm_markov::StateStore;
use depm_source::{Diagnostic, Diagnostics, Result};

use super::layout::{Field, Layout, whole};

/// What the names in an expression mean.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'a> {
    pub layout: &'a Layout,
    pub(crate) constants: &'a Constants,
}

/// An integer or a condition, ready to run.
pub(crate) struct Compiled<'a> {
    code: Code<'a>,
    expr: &'a Expr,
    scope: Scope<'a>,
}

/// Remembers what was worked out for states that agree on some variables.
pub(super) struct Memo<T> {
    mask: Vec<u64>,
    is_constant: bool,
    key: Vec<u64>,
    keys: StateStore,
    /// An error leaves a gap.
    values: Vec<Option<T>>,
}

impl<T> Memo<T> {
    /// For what depends on the state through `expressions` alone.
    pub(super) fn new<'e>(layout: &Layout, expressions: impl IntoIterator<Item = &'e Expr>) -> Self {
        let mut mask = vec![0; layout.width()];
        for number in expressions.into_iter().flat_map(|expr| layout.variables_in(expr)) {
            let field = layout.slots[number].field;
            mask[field.word] |= field.bits();
        }
        let is_constant = mask.iter().all(|&word| word == 0);
        Self { key: mask.clone(), keys: StateStore::new(mask.len()), mask, is_constant, values: Vec::new() }
    }

    #[inline]
    pub(super) fn get(&mut self, state: &[u64], compute: impl FnOnce() -> Result<T>) -> Result<&T> {
        let mut number = 0;
        if !self.is_constant {
            self.key.iter_mut().zip(state.iter().zip(&self.mask)).for_each(|(key, (a, b))| *key = a & b);
            number = self.keys.insert(&self.key) as usize;
        }
        if number == self.values.len() {
            self.values.push(None);
        }
        match &mut self.values[number] {
            Some(value) => Ok(value),
            gap => Ok(gap.insert(compute()?)),
        }
    }
}

enum Code<'a> {
    Constant(i64),
    Variable(Field),
    Chain(ChainOp, Vec<Self>),
    Binary(BinaryOp, Box<[Self; 2]>),
    Conditional(Box<[Self; 3]>),
    Call(Function, Vec<Self>),
    Exact(&'a Expr, Box<RefCell<Memo<Option<i64>>>>),
}

impl<'a> Scope<'a> {
    pub(crate) fn type_of(&self, leaf: &Expr) -> Result<Type> {
        let ExprKind::Name(name) = &leaf.kind else { return self.constants.type_of(leaf) };
        if let Some(slot) = self.layout.slot(name) {
            return Ok(slot.ty);
        }
        self.constants.type_of(leaf).map_err(|_| {
            let known = self.layout.slots.iter().map(|slot| &slot.name).chain(self.constants.names());
            let error = Diagnostic::error(format!("`{name}` is not a variable, a constant or a formula"));
            error.at(&leaf.span).suggesting(name, known).into()
        })
    }

    pub(crate) fn require(&self, expr: &Expr, ty: Type) -> Result<()> {
        expr.require(ty, &|leaf| self.type_of(leaf))
    }

    /// The slow way, for any type. An error names the state.
    pub(crate) fn evaluate(&self, expr: &Expr, state: &[u64]) -> Result<Value> {
        expr.enclose(&|name| self.lookup(name, state), self.constants.precision)
            .map_err(|errors| self.layout.in_state(errors, state))
    }

    pub(crate) fn lookup(&self, name: &str, state: &[u64]) -> Option<Value> {
        self.layout.value(name, state).or_else(|| self.constants.get(name).cloned())
    }

    /// `ty` is `Bool` or `Int`.
    pub(crate) fn compile(self, expr: &'a Expr, ty: Type) -> Result<Compiled<'a>> {
        self.require(expr, ty)?;
        Ok(Compiled { code: self.code(expr).unwrap_or_else(|| self.exact(expr)), expr, scope: self })
    }

    /// For an expression whose types are known to be right.
    pub(super) fn compile_unless_real(self, expr: &'a Expr) -> Option<Compiled<'a>> {
        Some(Compiled { code: self.code(expr)?, expr, scope: self })
    }

    /// Nothing for a real.
    fn code(self, expr: &'a Expr) -> Option<Code<'a>> {
        let operands: Option<Vec<Code>> = expr.operands().iter().map(|it| self.code(it)).collect();
        let Some(mut operands) = operands else {
            let is_whole = match expr.kind {
                ExprKind::Call(function, _) => {
                    matches!(function, Function::Floor | Function::Ceil | Function::Round)
                }
                ExprKind::Binary(op, _) => !matches!(
                    op,
                    BinaryOp::Subtract | BinaryOp::Multiply | BinaryOp::Divide | BinaryOp::Power
                ),
                _ => false,
            };
            return is_whole.then(|| self.exact(expr));
        };
        let is_constant = operands.iter().all(|it| matches!(it, Code::Constant(_)));
        let code = match &expr.kind {
            ExprKind::Bool(value) => Code::Constant((*value).into()),
            ExprKind::Int(value) => Code::Constant(*value),
            ExprKind::Name(name) => match self.layout.slot(name) {
                Some(slot) => return Some(Code::Variable(slot.field)),
                None => Code::Constant(whole(self.constants.get(name)?)?),
            },
            ExprKind::Not(_) => Code::Binary(BinaryOp::Equal, Box::new([operands.pop()?, Code::Constant(0)])),
            ExprKind::Negate(_) => {
                Code::Binary(BinaryOp::Subtract, Box::new([Code::Constant(0), operands.pop()?]))
            }
            ExprKind::Chain(op, _) => Code::Chain(*op, operands),
            ExprKind::Binary(BinaryOp::Divide, _) | ExprKind::Call(Function::Log, _) => return None,
            ExprKind::Binary(op, _) => Code::Binary(*op, operands.try_into().ok()?),
            ExprKind::Conditional(_) => Code::Conditional(operands.try_into().ok()?),
            ExprKind::Call(Function::Pow, _) => Code::Binary(BinaryOp::Power, operands.try_into().ok()?),
            ExprKind::Call(function, _) => Code::Call(*function, operands),
            ExprKind::Real(_) | ExprKind::Path(_) | ExprKind::Label(_) | ExprKind::Query(_) => return None,
        };
        // What fails to fold is kept, since its error counts only if it is ever run.
        Some(is_constant.then(|| code.run(&[], self)).flatten().map_or(code, Code::Constant))
    }

    fn exact(self, expr: &'a Expr) -> Code<'a> {
        let memo = Memo::new(self.layout, [expr]);
        let folded = memo.is_constant.then(|| self.constants.value_of(expr).ok()).flatten();
        folded
            .as_ref()
            .and_then(whole)
            .map_or(Code::Exact(expr, Box::new(RefCell::new(memo))), Code::Constant)
    }
}

impl Code<'_> {
    /// Leaves are read in place, which spares most of the calls.
    #[inline(always)]
    fn run(&self, state: &[u64], scope: Scope<'_>) -> Option<i64> {
        match self {
            Self::Constant(value) => Some(*value),
            Self::Variable(field) => Some(field.get(state)),
            _ => self.run_operator(state, scope),
        }
    }

    /// Nothing where the exact evaluator has an error to tell.
    fn run_operator(&self, state: &[u64], scope: Scope<'_>) -> Option<i64> {
        let fitting = |value: Option<i64>| value.filter(|&it| i32::try_from(it).is_ok());
        match self {
            Self::Constant(_) | Self::Variable(_) => self.run(state, scope),
            Self::Chain(ChainOp::Add, terms) => {
                terms.iter().try_fold(0i64, |sum, term| fitting(sum.checked_add(term.run(state, scope)?)))
            }
            Self::Chain(op, operands) => {
                let deciding = i64::from(*op == ChainOp::Or);
                for operand in operands {
                    if operand.run(state, scope)? == deciding {
                        return Some(deciding);
                    }
                }
                Some(1 - deciding)
            }
            Self::Binary(op, operands) => {
                let a = operands[0].run(state, scope)?;
                if *op == BinaryOp::Implies && a == 0 {
                    return Some(1);
                }
                let b = operands[1].run(state, scope)?;
                match op {
                    BinaryOp::Implies => Some(b),
                    BinaryOp::Iff | BinaryOp::Equal => Some((a == b).into()),
                    BinaryOp::NotEqual => Some((a != b).into()),
                    BinaryOp::Less => Some((a < b).into()),
                    BinaryOp::LessEqual => Some((a <= b).into()),
                    BinaryOp::Greater => Some((a > b).into()),
                    BinaryOp::GreaterEqual => Some((a >= b).into()),
                    BinaryOp::Subtract => fitting(a.checked_sub(b)),
                    BinaryOp::Multiply => fitting(a.checked_mul(b)),
                    BinaryOp::Power => fitting(a.checked_pow(b.try_into().ok()?)),
                    BinaryOp::Divide => None,
                }
            }
            Self::Conditional(operands) => {
                operands[if operands[0].run(state, scope)? != 0 { 1 } else { 2 }].run(state, scope)
            }
            Self::Call(function, arguments) => {
                arguments[1..].iter().try_fold(arguments[0].run(state, scope)?, |a, next| {
                    let b = next.run(state, scope)?;
                    match function {
                        Function::Min => Some(a.min(b)),
                        Function::Max => Some(a.max(b)),
                        _ => (b > 0).then(|| a.rem_euclid(b)),
                    }
                })
            }
            Self::Exact(expr, memo) => {
                *memo.borrow_mut().get(state, || Ok(whole(&scope.evaluate(expr, state)?))).ok()?
            }
        }
    }
}

impl Compiled<'_> {
    /// A condition gives 0 or 1.
    #[inline]
    pub(crate) fn value(&self, state: &[u64]) -> Result<i64> {
        self.attempt(state).ok_or_else(|| self.fault(state))
    }

    #[inline]
    pub(crate) fn holds(&self, state: &[u64]) -> Result<bool> {
        Ok(self.value(state)? != 0)
    }

    #[inline]
    pub(crate) fn attempt(&self, state: &[u64]) -> Option<i64> {
        self.code.run(state, self.scope)
    }

    pub(crate) fn as_constant(&self) -> Option<i64> {
        if let Code::Constant(value) = self.code { Some(value) } else { None }
    }

    #[cold]
    fn fault(&self, state: &[u64]) -> Diagnostics {
        self.scope.evaluate(self.expr, state).expect_err("compiled code fails only where the evaluator does")
    }
}

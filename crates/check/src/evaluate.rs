//! A property's value in the wanted states, by one numerical method.

use std::cell::Cell;

use depm_lang::prism::Query;
use depm_lang::{BinaryOp, ChainOp, Expr, ExprKind, UNDECIDED};
use depm_markov::mdp::Method;
use depm_source::Result;

use crate::column::{Column, Truth, combine, members};
use crate::subject::Subject;

pub(crate) struct Evaluator<'a> {
    pub subject: Subject<'a>,
    pub method: Method,
    /// The most bits that the denominator of an operator's answer may have, among those where that is known.
    pub denominator_bits: Cell<u64>,
}

fn is_special(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Label(_) | ExprKind::Query(_))
}

fn holds_special(expr: &Expr) -> bool {
    is_special(expr) || expr.operands().iter().any(holds_special)
}

/// Moves labels and queries out to `leaves`, and leaves names such as `#0` in their places.
fn extract_special(expr: &mut Expr, leaves: &mut Vec<Expr>) {
    if is_special(expr) {
        let name = Expr::name(format!("#{}", leaves.len())).at(expr.span.clone());
        leaves.push(std::mem::replace(expr, name));
    }
    expr.operands_mut().iter_mut().for_each(|operand| extract_special(operand, leaves));
}

impl Evaluator<'_> {
    pub(crate) fn everywhere(&self) -> Vec<bool> {
        vec![true; self.subject.space.mdp.state_count()]
    }

    pub(crate) fn column(&self, expr: &Expr, wanted: &[bool]) -> Result<Column> {
        match &expr.kind {
            ExprKind::Query(query) => match &**query {
                Query::Operator(operator) => self.operator(operator, expr, wanted),
                Query::Filter(filter) => self.filter(filter, expr, wanted),
            },
            ExprKind::Label(_)
            | ExprKind::Not(_)
            | ExprKind::Chain(ChainOp::And | ChainOp::Or, _)
            | ExprKind::Binary(BinaryOp::Implies, _) => self.truth(expr, wanted).map(Column::Truth),
            _ => self.state_by_state(expr, wanted),
        }
    }

    /// An operand of `&`, `|` or `=>` is evaluated only where those before it leave the outcome open.
    pub(crate) fn truth(&self, expr: &Expr, wanted: &[bool]) -> Result<Truth> {
        let Subject { space, constants, .. } = self.subject;
        // A condition on irrational numbers may be undecided, which only the slow way can express.
        if !holds_special(expr) {
            return match space.satisfying(expr, constants, wanted) {
                Err(errors) if errors.iter().all(|it| it.kind == Some(UNDECIDED)) => {
                    Ok(self.state_by_state(expr, wanted)?.into_truth(wanted))
                }
                holds => holds.map(Truth::decided),
            };
        }
        match &expr.kind {
            ExprKind::Label(name) if &**name == "init" => {
                Ok(Truth::from_fn(wanted, |it| Some(space.initial.contains(&it))))
            }
            ExprKind::Label(_) => {
                Ok(Truth::from_fn(wanted, |it| Some(space.deadlocks.binary_search(&it).is_ok())))
            }
            ExprKind::Not(operand) => Ok(self.truth(operand, wanted)?.negated(wanted)),
            ExprKind::Chain(ChainOp::And, operands) => self.all(operands.iter().map(|it| (it, true)), wanted),
            ExprKind::Chain(ChainOp::Or, operands) => {
                Ok(self.all(operands.iter().map(|it| (it, false)), wanted)?.negated(wanted))
            }
            ExprKind::Binary(BinaryOp::Implies, operands) => {
                Ok(self.all(operands.iter().zip([true, false]), wanted)?.negated(wanted))
            }
            _ => Ok(self.column(expr, wanted)?.into_truth(wanted)),
        }
    }

    /// Where each condition has the truth that comes with it.
    fn all<'e>(&self, conditions: impl Iterator<Item = (&'e Expr, bool)>, wanted: &[bool]) -> Result<Truth> {
        let mut all = Truth::decided(wanted.to_vec());
        for (condition, expected) in conditions {
            let truth = self.truth(condition, &all.possibly)?;
            let truth = if expected { truth } else { truth.negated(&all.possibly) };
            all = Truth { surely: combine(&all.surely, &truth.surely, |a, b| a & b), ..truth };
        }
        Ok(all)
    }

    fn state_by_state(&self, expr: &Expr, wanted: &[bool]) -> Result<Column> {
        let Subject { space, constants, .. } = self.subject;
        let (scope, mut outline, mut leaves) = (space.scope(constants), expr.clone(), Vec::new());
        extract_special(&mut outline, &mut leaves);
        let columns = leaves.iter().map(|leaf| self.column(leaf, wanted)).collect::<Result<Vec<_>>>()?;
        let precision = match self.method {
            Method::Precise { bits } => bits.max(constants.precision),
            _ => constants.precision,
        };
        let value_in = |state: u32| {
            let meets_undecided = Cell::new(false);
            let lookup = |name: &str| match name.strip_prefix('#').and_then(|it| it.parse::<usize>().ok()) {
                Some(leaf) => columns[leaf].get(state).or_else(|| {
                    meets_undecided.set(true);
                    None
                }),
                None => scope.lookup(name, space.state(state)),
            };
            match outline.enclose(&lookup, precision) {
                Ok(value) => Ok((state, Some(value))),
                Err(errors)
                    if meets_undecided.get() || errors.iter().all(|it| it.kind == Some(UNDECIDED)) =>
                {
                    Ok((state, None))
                }
                Err(errors) => {
                    let restored = errors.into_iter().map(|mut error| {
                        for (number, leaf) in leaves.iter().enumerate().rev() {
                            error.message = error.message.replace(&format!("#{number}"), &leaf.to_string());
                        }
                        error
                    });
                    Err(space
                        .layout
                        .in_state(restored.collect::<depm_source::Diagnostics>(), space.state(state)))
                }
            }
        };
        members(wanted).map(value_in).collect::<Result<_>>().map(Column::Listed)
    }
}

//! A failure expression over instance paths, as a condition on data.

use depm_lang::{BinaryOp, ChainOp, Expr, ExprKind, Name};
use depm_source::{Diagnostic, Diagnostics, Result};
use depm_system::{Scope, System};

use crate::levels::any_in_error;
use crate::signals::Signals;

const VALUES: [&str; 2] = ["ok", "error"];

/// `data` has the name of each signal's datum.
pub(crate) fn lower(
    system: &System,
    signals: &Signals,
    data: &[Name],
    scope: Scope,
    expression: &Expr,
) -> Result<Expr> {
    let mut lowering = Lowering { system, signals, data, scope, errors: Diagnostics::new() };
    let mut condition = expression.clone();
    lowering.rewrite(&mut condition, true);
    lowering.errors.take_errors().map(|()| condition)
}

struct Lowering<'a> {
    system: &'a System,
    signals: &'a Signals,
    data: &'a [Name],
    scope: Scope,
    errors: Diagnostics,
}

/// Whether the expression is the word `error`, or the word `ok`.
fn value(expr: &Expr) -> Option<bool> {
    let ExprKind::Name(name) = &expr.kind else { return None };
    VALUES.contains(&&**name).then(|| &**name == "error")
}

fn path(expr: &Expr) -> Option<Vec<String>> {
    match &expr.kind {
        ExprKind::Name(name) if value(expr).is_none() => Some(vec![name.to_string()]),
        ExprKind::Path(names) => Some(names.clone()),
        _ => None,
    }
}

fn is_condition(expr: &Expr) -> bool {
    use BinaryOp::{Divide, Multiply, Power, Subtract};
    match &expr.kind {
        ExprKind::Conditional(parts) => is_condition(&parts[1]),
        ExprKind::Int(_) | ExprKind::Real(_) | ExprKind::Negate(_) | ExprKind::Call(..) => false,
        ExprKind::Chain(ChainOp::Add, _) | ExprKind::Binary(Subtract | Multiply | Divide | Power, _) => false,
        _ => true,
    }
}

impl Lowering<'_> {
    fn rewrite(&mut self, expr: &mut Expr, wants_condition: bool) {
        if is_condition(expr) != wants_condition {
            let [found, wanted] =
                if wants_condition { ["number", "condition"] } else { ["condition", "number"] };
            let error = Diagnostic::error(format!("`{expr}` is a {found}, but a {wanted} is needed here"));
            return self.errors.push(
                error.at(&expr.span).with_hint(
                    "compare a part with `ok` or `error`, and count parts with atleast(2, a, b, c)",
                ),
            );
        }
        if let Some(lowered) = self.test(expr) {
            expr.kind = lowered.kind;
            return;
        }
        let operands_are_conditions = match &expr.kind {
            ExprKind::Binary(BinaryOp::Equal | BinaryOp::NotEqual, operands) => is_condition(&operands[0]),
            ExprKind::Binary(op, _) => matches!(op, BinaryOp::Implies | BinaryOp::Iff),
            _ => wants_condition,
        };
        let is_conditional = matches!(expr.kind, ExprKind::Conditional(_));
        for (index, operand) in expr.operands_mut().iter_mut().enumerate() {
            self.rewrite(operand, operands_are_conditions || (is_conditional && index == 0));
        }
    }

    /// A bare path, or one compared with a value.
    fn test(&mut self, expr: &Expr) -> Option<Expr> {
        if value(expr).is_some() {
            let error = Diagnostic::error(format!("`{expr}` is a value, and nothing is compared with it"))
                .at(&expr.span);
            self.errors.push(
                error.with_hint("write it like `imu = error`; on the command line, like 'Name=imu = error'"),
            );
            return Some(Expr::boolean(false));
        }
        let ExprKind::Binary(op @ (BinaryOp::Equal | BinaryOp::NotEqual), operands) = &expr.kind else {
            return path(expr).map(|names| self.in_error(expr, &names));
        };
        let [left, right] = &**operands;
        let (subject, other) = if value(left).is_some() { (right, left) } else { (left, right) };
        let names = path(subject)?;
        if let Some(is_error) = value(other) {
            let in_error = self.in_error(subject, &names);
            return Some(if is_error == (*op == BinaryOp::Equal) { in_error } else { !in_error });
        }
        let ExprKind::Name(word) = &other.kind else { return None };
        if self.system.lookup(self.scope, &[word.to_string()]).is_some() {
            return None;
        }
        let error = Diagnostic::error(format!("`{word}` is no value: a part or port is `ok` or `error`"));
        self.errors.push(error.at(&other.span).suggesting(word, VALUES));
        Some(self.in_error(subject, &names))
    }

    fn in_error(&mut self, expr: &Expr, names: &[String]) -> Expr {
        let Some(nodes) = self.system.lookup(self.scope, names) else {
            self.errors.push(self.unknown(expr));
            return Expr::boolean(false);
        };
        any_in_error(&self.signals.behind(self.system, nodes), self.data)
    }

    fn unknown(&self, expr: &Expr) -> Diagnostic {
        let typed = expr.to_string();
        let owner = Some(self.system.names(self.scope).join(".")).filter(|path| !path.is_empty());
        let owner = owner.unwrap_or_else(|| self.system.root.clone());
        let error =
            Diagnostic::error(format!("`{owner}` has no part, port or group `{typed}`")).at(&expr.span);
        let first = format!("{typed}[1]");
        if self.system.paths(self.scope).any(|path| path == first) {
            return error
                .with_hint(format!("it has a multiplicity, so name its instances: `{first}`, `{typed}[2]`"))
                .with_hint("with a `required` in the parts table, they are a group of that name");
        }
        let suffix = format!(".{typed}");
        let error = match self.system.paths(self.scope).filter(|path| path.ends_with(&suffix)).min() {
            Some(longer) => error.with_hint(format!("did you mean `{longer}`?")),
            None => error.suggesting(&typed, self.system.paths(self.scope)),
        };
        if error.hints.is_empty() {
            error.with_hint("`depm inspect` lists the parts by their paths")
        } else {
            error
        }
    }
}

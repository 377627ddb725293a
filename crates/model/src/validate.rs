//! What can be found wrong with a model without running it.

mod commands;

use depm_lang::{Dialect, Expr, ExprKind};
use depm_source::{Diagnostic, Diagnostics, Excerpt, Result, Severity, Span};
use rustc_hash::FxHashSet;

use crate::{CONTROL, Depm, Element, Failure, Level, Literal, Meaning, STOP, Scope};
use commands::Checker;
pub use commands::check_distribution;

/// Whether an expression can spell the name.
pub(crate) fn is_word(name: &str) -> bool {
    name.starts_with(|first: char| !first.is_numeric())
        && name.chars().all(|it| it.is_alphanumeric() || it == '_')
        && !["true", "false"].contains(&name)
}

impl Failure {
    pub(crate) fn parse_condition(text: &Excerpt) -> Result<Expr> {
        let mut condition = Expr::parse(text, Dialect::Failure)?;
        unquote(&mut condition);
        Ok(condition)
    }
}

fn unquote(expr: &mut Expr) {
    match &expr.kind {
        ExprKind::Path(names) => expr.kind = ExprKind::Name(names.join(".").into()),
        _ => expr.operands_mut().iter_mut().for_each(unquote),
    }
}

impl Depm {
    /// Reads a further failure of the top level, such as one from the command line.
    pub fn parse_failure(&self, name: &str, text: &Excerpt) -> Result<Failure> {
        let condition = Failure::parse_condition(text)?;
        let (scope, mut problems) = (Scope::new(self.top()), Diagnostics::new());
        Checker { level: self.top(), scope: &scope, problems: &mut problems }.condition(&condition);
        // What is only doubtful in a file is a slip in a failure that was typed for this very run.
        let errors: Diagnostics =
            problems.into_iter().map(|it| Diagnostic { severity: Severity::Error, ..it }).collect();
        if errors.is_empty() { Ok(Failure::new(name, condition)) } else { Err(errors) }
    }

    pub fn validate(&self, problems: &mut Diagnostics) {
        for (index, level) in self.levels.iter().enumerate() {
            let scope = Scope::new(level);
            check_names(level, &scope, problems);
            for element in &level.elements {
                Checker { level, scope: &scope, problems }.element(element);
                if let Some(sub_model) = element.sub_model {
                    check_host(level, element, self.level(sub_model), problems);
                }
            }
            let mut names = FxHashSet::default();
            for Failure { name, condition, span, .. } in &level.failures {
                Checker { level, scope: &scope, problems }.condition(condition);
                if !names.insert(name) {
                    let error = Diagnostic::error(format!("the failure `{name}` is defined twice")).at(span);
                    problems.push(error.with_hint("give each failure its own name"));
                } else if index > 0 {
                    let warning =
                        Diagnostic::warning(format!("the failure `{name}` of a sub-model is not analysed"));
                    problems.push(warning.at(span).with_hint("failures are tested in the top-level model"));
                }
            }
        }
    }
}

fn check_names(level: &Level, scope: &Scope<'_>, problems: &mut Diagnostics) {
    let mut refuse = |name: &str, span: &Span, fault: &str, hint: &str| {
        problems.push(
            Diagnostic::error(format!("`{name}` {fault}")).at(span).with_hint(hint).of_kind("bad name"),
        );
    };
    let elements = level.elements.iter().map(|element| (&*element.name, &element.span));
    for (name, span) in elements.chain(level.data.iter().map(|datum| (&*datum.name, &datum.span))) {
        if [CONTROL, STOP, "true", "false"].contains(&name) {
            refuse(name, span, "is a reserved name", "choose another");
        } else if !is_word(name) {
            refuse(
                name,
                span,
                "cannot be used in a command",
                "use letters, digits and `_`, and no digit first",
            );
        }
    }
    for datum in &level.data {
        for value in datum.values.iter() {
            if let Literal::Name(name) = value
                && !matches!(scope.meaning(name), Some(Meaning::Value(_)))
            {
                let fault = format!("is a value of `{}`, and the name of something else", datum.name);
                refuse(name, &datum.span, &fault, "rename one of the two");
            }
        }
    }
}

fn check_host(level: &Level, host: &Element, sub_model: &Level, problems: &mut Diagnostics) {
    let name = &host.name;
    if let Some(command) = host.propagation.first() {
        let warning =
            Diagnostic::warning(format!("`{name}` runs its sub-model, so its own <epc> is ignored"));
        let hint = "move the command to an element of its own";
        problems.push(warning.at(&command.span).with_hint(hint).of_kind("ignored command"));
    }
    let mut known: FxHashSet<&str> = sub_model.data.iter().map(|datum| &*datum.name).collect();
    for output in host.outputs.iter().map(|&id| &level.datum(id).name).filter(|it| !known.contains(&***it)) {
        let message =
            format!("the sub-model of `{name}` has no datum `{output}`, so that output never changes");
        problems.push(Diagnostic::warning(message).at(&host.span).of_kind("datum missing from a sub-model"));
    }
    // The host's own branching is reason enough for an input.
    for expr in host.control.iter().flat_map(|command| command.expressions()) {
        expr.for_each_name(&mut |name, _| _ = known.insert(name));
    }
    for input in host.inputs.iter().map(|&id| &level.datum(id).name).filter(|it| !known.contains(&***it)) {
        let message =
            format!("the sub-model of `{name}` has no datum `{input}`, so that input has no effect");
        problems.push(Diagnostic::warning(message).at(&host.span).of_kind("datum missing from a sub-model"));
    }
}

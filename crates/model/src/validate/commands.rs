//! Checking the commands and conditions of one level.

use depm_lang::prism::Type;
use depm_lang::{Assignment, BinaryOp, Command, Expr, ExprKind, Value};
use depm_num::exact_text;
use depm_source::{Diagnostic, Diagnostics, Span};
use rug::Rational;
use rustc_hash::FxHashSet;

use crate::suggestion::with_suggestion;
use crate::{CONTROL, Datum, DatumId, Element, Level, Meaning, Scope};

pub(super) struct Checker<'a> {
    pub level: &'a Level,
    pub scope: &'a Scope<'a>,
    pub problems: &'a mut Diagnostics,
}

/// The error for weights that are no distribution. `place` reads like "where a=ok".
pub fn check_distribution(
    weights: &[Rational],
    owner: &str,
    place: impl Fn() -> String,
) -> Option<Diagnostic> {
    let sum: Rational = weights.iter().sum();
    let error = if let Some(negative) = weights.iter().find(|weight| **weight < 0) {
        Diagnostic::error(format!(
            "`{owner}` has the negative probability {} {}",
            exact_text(negative),
            place()
        ))
    } else if sum != 1 {
        let message =
            format!("the probabilities of `{owner}` sum to {}, not 1, {}", exact_text(&sum), place());
        Diagnostic::error(message)
            .with_hint("numbers are taken exactly; write one as what the others leave: (1 - p - q)")
    } else {
        return None;
    };
    Some(error.of_kind("bad probabilities"))
}

impl Checker<'_> {
    pub(super) fn condition(&mut self, condition: &Expr) {
        self.expression(condition, Type::Bool);
    }

    pub(super) fn element(&mut self, element: &Element) {
        let mut inputs: FxHashSet<DatumId> = element.inputs.iter().copied().collect();
        let mut outputs: FxHashSet<DatumId> = element.outputs.iter().copied().collect();
        for command in &element.control {
            self.command(element, command, &mut inputs);
            command.assignments().for_each(|assignment| self.jump(element, assignment));
        }
        for command in &element.propagation {
            self.command(element, command, &mut inputs);
            command.assignments().for_each(|assignment| self.update(element, assignment, &mut outputs));
        }
        if let (Some(command), [], None) =
            (element.propagation.first(), &element.outputs[..], element.sub_model)
        {
            let warning =
                Diagnostic::warning(format!("`{}` has no output, so its <epc> is ignored", element.name));
            let hint = "add a <data_flow> from it to each datum that it sets";
            self.problems.push(warning.at(&command.span).with_hint(hint).of_kind("ignored command"));
        }
    }

    fn command(&mut self, element: &Element, command: &Command, inputs: &mut FxHashSet<DatumId>) {
        self.condition(&command.guard);
        let mut weights = Vec::new();
        for branch in &command.branches {
            weights.push(match &branch.weight {
                None => Some(Rational::from(1)),
                Some(weight) => self.expression(weight, Type::Real).and_then(|()| self.constant(weight)),
            });
            let mut targets = FxHashSet::default();
            for twice in branch.assignments.iter().filter(|it| !targets.insert(&it.target)) {
                self.error(
                    &twice.span,
                    format!("`{}` is set twice in one branch", twice.target),
                    "keep one update",
                );
            }
        }
        if let Some(weights) = weights.into_iter().collect::<Option<Vec<_>>>() {
            let error = check_distribution(&weights, &element.name, || {
                format!("in each state where `{}`", command.guard)
            });
            self.problems.extend(error.map(|error| error.at(&command.span)));
        }
        for expr in command.expressions() {
            expr.for_each_name(&mut |name, span| {
                if matches!(self.scope.meaning(name), Some(Meaning::Datum(id)) if inputs.insert(id)) {
                    self.missing_arc("data_flow", name, &element.name, span);
                }
            });
        }
    }

    fn jump(&mut self, element: &Element, Assignment { target, value, span }: &Assignment) {
        if &**target != CONTROL {
            return self.error(
                span,
                format!("a <cfc> sets `cf` alone, not `{target}`"),
                "set data in an <epc>",
            );
        }
        if self.expression(value, Type::Int).is_none() {
            return;
        }
        match self.meaning(value) {
            Some(Meaning::Element(next)) if !element.successors.contains(&next) => {
                self.missing_arc("control_flow", &element.name, &self.level.element(next).name, &value.span);
            }
            Some(Meaning::Datum(_) | Meaning::Value(_)) => self.not_an_element(value),
            _ => {}
        }
    }

    fn update(&mut self, element: &Element, assignment: &Assignment, outputs: &mut FxHashSet<DatumId>) {
        let Assignment { target, value, span } = assignment;
        let id = match self.scope.meaning(target) {
            Some(Meaning::Datum(id)) => id,
            Some(_) => {
                return self.error(
                    span,
                    format!("`{target}` is no datum"),
                    "an <epc> sets data; a <cfc> sets `cf`",
                );
            }
            None => return self.unknown(target, span),
        };
        if !element.outputs.is_empty() && outputs.insert(id) {
            self.missing_arc("data_flow", &element.name, target, span);
        }
        if self.expression(value, Type::Int).is_some() && self.is_outside(self.level.datum(id), value) {
            self.problems.push(outside(self.level.datum(id), value, Diagnostic::error));
        }
    }

    /// Something if the expression is sound.
    fn expression(&mut self, expr: &Expr, wanted: Type) -> Option<()> {
        let before = self.problems.len();
        expr.for_each_name(&mut |name, span| {
            if self.scope.meaning(name).is_none() {
                self.unknown(name, span);
            }
        });
        (self.problems.len() == before).then_some(())?;
        self.problems.keep(expr.require(wanted, &|_| Ok(Type::Int)))?;
        self.comparisons(expr);
        Some(())
    }

    /// A comparison that can never hold would make a failure look impossible.
    fn comparisons(&mut self, expr: &Expr) {
        if let ExprKind::Binary(BinaryOp::Equal | BinaryOp::NotEqual, sides) = &expr.kind {
            for (variable, value) in [(&sides[0], &sides[1]), (&sides[1], &sides[0])] {
                match (self.meaning(variable), self.meaning(value)) {
                    (Some(Meaning::Datum(id)), named) if self.is_outside(self.level.datum(id), value) => {
                        let severity = if named.is_some() { Diagnostic::error } else { Diagnostic::warning };
                        self.problems.push(outside(self.level.datum(id), value, severity));
                    }
                    (Some(Meaning::Control), Some(Meaning::Value(_))) => self.not_an_element(value),
                    _ => {}
                }
            }
        }
        expr.operands().iter().for_each(|operand| self.comparisons(operand));
    }

    fn is_outside(&mut self, datum: &Datum, value: &Expr) -> bool {
        matches!(self.meaning(value), Some(Meaning::Element(_) | Meaning::Stop))
            || self
                .constant(value)
                .is_some_and(|number| datum.values.iter().all(|it| number != self.scope.number(it)))
    }

    /// The value of an expression that names nothing but values.
    fn constant(&mut self, expr: &Expr) -> Option<Rational> {
        let lookup = |name: &str| match self.scope.meaning(name) {
            Some(Meaning::Value(number)) => Some(Value::Int(number)),
            _ => None,
        };
        let mut is_constant = true;
        expr.for_each_name(&mut |name, _| is_constant &= lookup(name).is_some());
        let value = is_constant.then(|| expr.number(&lookup))?;
        self.problems.keep(value)
    }

    fn meaning(&self, expr: &Expr) -> Option<Meaning> {
        if let ExprKind::Name(name) = &expr.kind { self.scope.meaning(name) } else { None }
    }

    fn unknown(&mut self, name: &str, span: &Span) {
        let values = self.level.data.iter().flat_map(|datum| datum.values.iter()).filter_map(|it| it.name());
        let error = Diagnostic::error(format!("unknown name `{name}`")).at(span).of_kind("unknown name");
        let error = with_suggestion(error, name, self.level.names().chain(values), self.problems);
        let declare = "a name is a datum, a value or an element of the same <model>";
        self.problems.push(if error.hints.is_empty() { error.with_hint(declare) } else { error });
    }

    fn not_an_element(&mut self, value: &Expr) {
        self.error(&value.span, format!("`{value}` is no element"), "`cf` is an element's name, or `stop`");
    }

    fn missing_arc(&mut self, tag: &str, from: &str, to: &str, span: &Span) {
        let warning = Diagnostic::warning(format!(
            "no arc leads from `{from}` to `{to}`; the command is run as written"
        ));
        let hint = format!("check the name, or add <{tag} from=\"{from}\" to=\"{to}\"/>");
        self.problems.push(warning.at(span).with_hint(hint).of_kind("missing arc"));
    }

    fn error(&mut self, span: &Span, message: String, hint: &str) {
        self.problems.push(Diagnostic::error(message).at(span).with_hint(hint));
    }
}

fn outside(datum: &Datum, value: &Expr, severity: fn(String) -> Diagnostic) -> Diagnostic {
    severity(format!("`{value}` is not a value of `{}`", datum.name))
        .at(&value.span)
        .with_hint(format!("its values are {}", datum.listed_values()))
        .of_kind("value outside its domain")
}

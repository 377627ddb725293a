//! OpenErrorPro checks a command word by word. What it does not know is said here in other words.

use depm_lang::{Assignment, BinaryOp, Branch, ChainOp, Command, Expr, ExprKind, Function};
use rug::Rational;
use rustc_hash::FxHashSet;

use super::arcs::data_read;
use crate::{CONTROL, DatumId, Element, ElementId, Level, Meaning, STOP, Scope};

/// The arcs match the commands already.
pub(super) fn rewrite_commands(level: &mut Level) {
    let mut commands: Vec<_> = (level.elements.iter_mut())
        .map(|it| (std::mem::take(&mut it.control), std::mem::take(&mut it.propagation)))
        .collect();
    let scope = Scope::new(level);
    // OpenErrorPro defines `stop` only then.
    let has_final_element = level.elements.iter().any(|element| element.successors.is_empty());
    for (index, (control, propagation)) in commands.iter_mut().enumerate() {
        let rewriter = Rewriter { level, scope: &scope, own: ElementId::new(index) };
        rewriter.control(control, has_final_element);
        rewriter.propagation(propagation);
    }
    for (element, commands) in level.elements.iter_mut().zip(commands) {
        (element.control, element.propagation) = commands;
    }
}

pub(super) fn rewrite_failures(level: &mut Level) {
    let stop = level.elements.len() as i64;
    for failure in &mut level.failures {
        failure.condition.substitute(&mut |name| (&**name == STOP).then(|| Expr::int(stop)));
        replace_unknown_words(&mut failure.condition, true);
    }
}

struct Rewriter<'a> {
    level: &'a Level,
    scope: &'a Scope<'a>,
    own: ElementId,
}

impl<'a> Rewriter<'a> {
    fn element(&self) -> &'a Element {
        self.level.element(self.own)
    }

    fn values_of(&self, data: &[DatumId]) -> FxHashSet<&'a str> {
        data.iter().flat_map(|&id| self.level.datum(id).values.iter()).filter_map(|it| it.name()).collect()
    }

    /// Puts its integer in the place of each name but those of data and the `known` values.
    fn expression(&self, expr: &mut Expr, known: &FxHashSet<&str>, knows_true: bool) {
        expr.substitute(&mut |name| match self.scope.meaning(name)? {
            Meaning::Datum(_) => None,
            Meaning::Value(number) => (!known.contains(&**name)).then(|| Expr::int(number)),
            Meaning::Element(element) => Some(Expr::int(element.0.into())),
            Meaning::Control => Some(Expr::int(self.own.0.into())),
            Meaning::Stop => Some(Expr::int(self.level.elements.len() as i64)),
        });
        replace_unknown_words(expr, knows_true);
    }

    fn propagation(&self, commands: &mut [Command]) {
        let Element { inputs, outputs, .. } = self.element();
        let (of_inputs, of_both) = (self.values_of(inputs), self.values_of(&[&inputs[..], outputs].concat()));
        for command in commands {
            (command.action, command.further_actions) = Default::default();
            self.expression(&mut command.guard, &of_inputs, true);
            for Branch { weight, assignments } in &mut command.branches {
                let values = assignments.iter_mut().map(|it| &mut it.value);
                weight.iter_mut().chain(values).for_each(|it| self.expression(it, &of_both, true));
            }
        }
    }

    fn control(&self, commands: &mut [Command], has_final_element: bool) {
        let (known, mut named) = (self.values_of(&data_read(commands, self.scope)), FxHashSet::default());
        let successors = &self.element().successors;
        for command in commands.iter_mut() {
            (command.action, command.further_actions) = Default::default();
            command.guard = self.guard(&command.guard, &known);
            for branch in &mut command.branches {
                branch.weight.iter_mut().for_each(|it| self.expression(it, &known, false));
                if branch.assignments.is_empty() {
                    branch.assignments.push(self.jump(self.own));
                }
                let target = &mut branch.assignments[0].value;
                match self.meaning(target) {
                    Some(Meaning::Element(next)) => _ = named.insert(next),
                    Some(Meaning::Stop) if has_final_element => {}
                    _ => self.expression(target, &known, false),
                }
            }
        }
        // The checker wants each successor named, and crashes on a command in which no name follows the last `cf`.
        let mut unnamed: Vec<ElementId> =
            successors.iter().copied().filter(|it| !named.contains(it)).collect();
        for command in commands {
            let last = command.assignments().last().and_then(|jump| self.meaning(&jump.value));
            let mut never_taken = std::mem::take(&mut unnamed);
            if never_taken.is_empty() && !matches!(last, Some(Meaning::Element(_))) {
                never_taken.extend(successors.first());
            }
            for next in never_taken {
                command.branches.iter_mut().for_each(|it| _ = it.weight.get_or_insert(Expr::int(1)));
                command
                    .branches
                    .push(Branch { weight: Some(Expr::int(0)), assignments: vec![self.jump(next)] });
            }
        }
    }

    /// `cf=NAME`, and then the rest of the guard.
    fn guard(&self, guard: &Expr, known: &FxHashSet<&str>) -> Expr {
        let own_turn =
            Expr::binary(BinaryOp::Equal, Expr::name(CONTROL), Expr::name(self.element().name.clone()));
        let conditions = match &guard.kind {
            ExprKind::Chain(ChainOp::And, conditions) => conditions,
            _ => std::slice::from_ref(guard),
        };
        let mut rest: Vec<Expr> =
            conditions.iter().filter(|&it| *it != own_turn && *it != Expr::boolean(true)).cloned().collect();
        rest.iter_mut().for_each(|it| self.expression(it, known, false));
        Expr::chain(ChainOp::And, std::iter::once(own_turn).chain(rest))
    }

    fn jump(&self, next: ElementId) -> Assignment {
        Assignment::new(CONTROL.into(), Expr::name(self.level.element(next).name.clone()))
    }

    fn meaning(&self, expr: &Expr) -> Option<Meaning> {
        if let ExprKind::Name(name) = &expr.kind { self.scope.meaning(name) } else { None }
    }
}

/// The checker knows neither `false`, `ceil` nor `round`, and in a `cfc` not even `true`.
fn replace_unknown_words(expr: &mut Expr, knows_true: bool) {
    expr.operands_mut().iter_mut().for_each(|it| replace_unknown_words(it, knows_true));
    let floor = |argument| Expr::from(ExprKind::Call(Function::Floor, vec![argument]));
    let negated = |operand| Expr::from(ExprKind::Negate(Box::new(operand)));
    *expr = match &mut expr.kind {
        ExprKind::Bool(false) if knows_true => !Expr::boolean(true),
        ExprKind::Bool(value) if !knows_true => {
            Expr::binary(BinaryOp::Equal, Expr::int(1), Expr::int((*value).into()))
        }
        ExprKind::Call(Function::Ceil, arguments) => negated(floor(negated(arguments.remove(0)))),
        ExprKind::Call(Function::Round, arguments) => {
            floor(Expr::chain(ChainOp::Add, [arguments.remove(0), Expr::real(Rational::from((1, 2)))]))
        }
        _ => return,
    };
}

//! What an element does where its commands are left out.

use std::borrow::Cow;

use depm_lang::{Assignment, BinaryOp, Branch, ChainOp, Command, Expr};
use rug::Rational;

use crate::{CONTROL, Datum, Element, Level, STOP};

impl Level {
    /// The `epc` commands of an atomic element. With none written, a disturbed input disturbs every output.
    /// An element with no output changes nothing.
    pub fn effective_propagation<'a>(&self, element: &'a Element) -> Cow<'a, [Command]> {
        if !element.propagation.is_empty() && !element.outputs.is_empty() {
            return Cow::Borrowed(&element.propagation);
        }
        let setting = |guard: Expr, value: fn(&Datum) -> usize| {
            let outputs = element.outputs.iter().map(|&output| self.datum(output));
            let assignments =
                outputs.map(|it| Assignment::new(it.name.clone(), it.values[value(it)].to_expr()));
            let branch = Branch { weight: None, assignments: assignments.collect() };
            Command { span: element.span.clone(), ..Command::new(guard, vec![branch]) }
        };
        if element.inputs.is_empty() || element.outputs.is_empty() {
            return vec![setting(Expr::boolean(true), |datum| datum.initial)].into();
        }
        let undisturbed = element.inputs.iter().map(|&input| self.datum(input)).map(|input| {
            Expr::binary(BinaryOp::Equal, Expr::name(input.name.clone()), input.initial_value().to_expr())
        });
        let undisturbed = Expr::chain(ChainOp::And, undisturbed);
        vec![setting(undisturbed.clone(), |datum| datum.initial), setting(!undisturbed, Datum::disturbed)]
            .into()
    }

    /// The `cfc` commands. With none written, each successor is equally likely, and with no successor `cf` stops.
    pub fn effective_control<'a>(&self, element: &'a Element) -> Cow<'a, [Command]> {
        if !element.control.is_empty() {
            return Cow::Borrowed(&element.control);
        }
        let count = element.successors.len();
        let branch = |target: Expr| Branch {
            weight: (count > 1).then(|| Expr::real(Rational::from((1, count)))),
            assignments: vec![Assignment::new(CONTROL.into(), target)],
        };
        let targets = element.successors.iter().map(|&next| Expr::name(self.element(next).name.clone()));
        let branches = targets.chain((count == 0).then(|| Expr::name(STOP))).map(branch).collect();
        vec![Command { span: element.span.clone(), ..Command::new(Expr::boolean(true), branches) }].into()
    }
}

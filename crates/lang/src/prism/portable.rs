//! A generated model in words that both PRISM and Storm accept.

use depm_source::{Diagnostic, Diagnostics};
use rustc_hash::FxHashMap;

use super::{Model, Module};
use crate::{BinaryOp, Expr, ExprKind, Function, Identifiers, Name, is_identifier, is_keyword};

impl Model {
    /// Renames the constants, labels and rewards that those tools refuse, with a note for each. These are the
    /// names that a generator takes over as they were typed; it gets the others from [`Identifiers`].
    /// Also rewrites what Storm's grammar lacks.
    #[must_use]
    pub fn portable(mut self, notes: &mut Diagnostics) -> Self {
        let others = self.variables().map(|it| &it.name).chain(self.modules.iter().map(|it| &it.name));
        let others: Vec<Name> = others.cloned().collect();
        let constants = respell("constant", self.constants.iter_mut().map(|it| &mut it.name), &others, notes);
        respell("label", self.labels.iter_mut().map(|it| &mut it.name), &[], notes);
        respell("rewards", self.rewards.iter_mut().flat_map(|it| &mut it.name), &[], notes);
        let rewards = self.rewards.iter_mut().flat_map(|it| &mut it.items);
        (self.constants.iter_mut().flat_map(|it| &mut it.value))
            .chain(self.modules.iter_mut().flat_map(Module::expressions_mut))
            .chain(self.labels.iter_mut().map(|it| &mut it.value))
            .chain(rewards.flat_map(|it| [&mut it.guard, &mut it.value]))
            .for_each(|expr| {
                expr.substitute(&mut |name| constants.get(name).cloned().map(Expr::name));
                rewrite_for_storm(expr);
            });
        self
    }
}

/// Storm has no `<=>`, and its `min` and `max` need two arguments.
fn rewrite_for_storm(expr: &mut Expr) {
    expr.operands_mut().iter_mut().for_each(rewrite_for_storm);
    match &mut expr.kind {
        ExprKind::Binary(op @ BinaryOp::Iff, _) => *op = BinaryOp::Equal,
        ExprKind::Call(Function::Min | Function::Max, arguments) if arguments.len() == 1 => {
            *expr = arguments.remove(0)
        }
        _ => {}
    }
}

/// Gives the new name of each that has changed.
fn respell<'a>(
    what: &str,
    names: impl Iterator<Item = &'a mut Name>,
    others: &[Name],
    notes: &mut Diagnostics,
) -> FxHashMap<Name, Name> {
    let (kept, refused): (Vec<_>, Vec<_>) = names.partition(|name| is_identifier(name) && !is_keyword(name));
    let mut identifiers =
        Identifiers::reserving(kept.iter().map(|it| &***it).chain(others.iter().map(|it| &**it)));
    let respell = |name: &mut Name| {
        let new = identifiers.fresh(name);
        let note = format!("PRISM does not allow the name `{name}`, so the export has the {what} `{new}`");
        notes.push(Diagnostic::note(note).of_kind("renamed for PRISM"));
        (std::mem::replace(name, new.clone()), new)
    };
    refused.into_iter().map(respell).collect()
}

#[cfg(test)]
mod tests {
    use depm_source::Source;

    use super::*;

    #[test]
    fn operators_that_storm_lacks_are_rewritten() {
        let text = "module m x : [0..3]; [] x=1 <=> !(x>max(2)) -> (x'=2*min(x + 1)); endmodule";
        let model = Model::parse(&Source::new("text", text)).unwrap().portable(&mut Diagnostics::new());
        assert_eq!(model.modules[0].commands[0].to_string(), "(x=1) = (!(x>2)) -> (x'=2*(x + 1));");
    }
}

//! A module that is a copy of another under new names.

use depm_source::{Diagnostic, Diagnostics, Result};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Model, Module, Renaming, Replacement};
use crate::{Expr, ExprKind, Function, Name};

/// Applies all the pairs of a renaming at once, and notes which it has met.
struct Renamer<'a> {
    by_old_name: FxHashMap<&'a str, &'a Replacement>,
    used: FxHashSet<&'a str>,
    /// The pairs that would turn a call into what is no function.
    unfit: Vec<&'a Replacement>,
}

impl Model {
    /// The copy that `module` stands for. Formulas must be written out already.
    pub(super) fn renamed(
        &self,
        module: &Module,
        renaming: &Renaming,
        warnings: &mut Diagnostics,
    ) -> Result<Module> {
        let error = |message: String| Diagnostic::error(message).at(&module.span);
        let written = || self.modules.iter().filter(|it| it.renaming.is_none());
        let base = written().find(|it| it.name == renaming.base).ok_or_else(|| {
            error(format!("there is no written-out module `{}` to copy", renaming.base))
                .suggesting(&renaming.base, written().map(|it| &it.name))
        })?;
        let mut renamer = Renamer::new(renaming)?;
        if let Some(kept) = base.variables.iter().find(|it| !renamer.by_old_name.contains_key(&*it.name)) {
            return Err(error(format!("the copy keeps the variable `{}` of `{}`", kept.name, base.name))
                .with_hint(format!("add `{0}={0}2` or another fresh name to the renaming", kept.name))
                .into());
        }
        let mut copy = Module { name: module.name.clone(), span: module.span.clone(), ..base.clone() };
        copy.expressions_mut().try_for_each(|it| renamer.expression(it))?;
        copy.variables.iter_mut().for_each(|it| renamer.name(&mut it.name));
        for command in &mut copy.commands {
            let targets =
                command.branches.iter_mut().flat_map(|it| &mut it.assignments).map(|it| &mut it.target);
            let actions = command.action.iter_mut().chain(&mut command.further_actions);
            actions.chain(targets).for_each(|it| renamer.name(it));
        }
        // A variable, constant or action may be called `round` too. Then the pair means that, and the calls stay.
        if let Some(Replacement { old, new, span }) =
            renamer.unfit.iter().find(|it| !renamer.used.contains(&*it.old))
        {
            let error = Diagnostic::error(format!(
                "the function `{old}` is renamed to `{new}`, which is no function"
            ));
            let hint = format!("the functions are {}", Function::ALL.map(Function::name).join(", "));
            return Err(error.at(span).with_hint(hint).into());
        }
        let idle = renaming.pairs.iter().filter(|it| it.old != it.new && !renamer.used.contains(&*it.old));
        warnings.extend(idle.filter_map(|it| self.idle_pair(it, renaming)));
        Ok(copy)
    }

    /// The warning for a pair that changes nothing.
    fn idle_pair(
        &self,
        Replacement { old, span, .. }: &Replacement,
        renaming: &Renaming,
    ) -> Option<Diagnostic> {
        let (cause, hint) = if self.formulas.iter().any(|it| it.name == *old) {
            ("formulas are written out before a module is copied".into(), "rename what the formula uses")
        } else if renaming.pairs.iter().any(|it| it.new == *old) {
            // A swap or a rotation is commonly written whole, whichever of its names the module uses.
            return None;
        } else if self.constants.iter().any(|it| it.name == *old) {
            let hint = "a renaming does not reach into other constants: rename those that the module names";
            (format!("module `{}` does not name it", renaming.base), hint)
        } else {
            (format!("module `{}` does not name it", renaming.base), "check its spelling, or drop the pair")
        };
        Some(
            Diagnostic::warning(format!("renaming `{old}` changes nothing: {cause}"))
                .at(span)
                .with_hint(hint),
        )
    }
}

impl<'a> Renamer<'a> {
    fn new(renaming: &'a Renaming) -> Result<Self> {
        let mut by_old_name = FxHashMap::default();
        for pair @ Replacement { old, new, span } in &renaming.pairs {
            if let Some(value) = [old, new].into_iter().find(|it| ["true", "false"].contains(&&***it)) {
                let error = Diagnostic::error(format!("`{value}` is a value, and a renaming takes names"));
                return Err(error
                    .at(span)
                    .with_hint("give each value a `const bool`, and rename that")
                    .into());
            }
            if by_old_name.insert(&**old, pair).is_some_and(|earlier| earlier.new != *new) {
                return Err(Diagnostic::error(format!("`{old}` is renamed twice")).at(span).into());
            }
        }
        Ok(Self { by_old_name, used: FxHashSet::default(), unfit: Vec::new() })
    }

    fn name(&mut self, name: &mut Name) {
        let (bare, prime) = name.strip_suffix('\'').map_or((&**name, ""), |bare| (bare, "'"));
        if let Some(&pair) = self.by_old_name.get(bare) {
            self.used.insert(&pair.old);
            *name = format!("{}{prime}", pair.new).into();
        }
    }

    fn expression(&mut self, expr: &mut Expr) -> Result<()> {
        match &mut expr.kind {
            ExprKind::Name(name) => self.name(name),
            ExprKind::Call(function, arguments) => {
                if let Some(&pair) = self.by_old_name.get(function.name()) {
                    match Function::named(&pair.new) {
                        Some(new) => {
                            check_arity(pair, new, arguments.len(), expr.span.text())?;
                            self.used.insert(&pair.old);
                            *function = new;
                        }
                        None => self.unfit.push(pair),
                    }
                }
            }
            _ => {}
        }
        expr.operands_mut().iter_mut().try_for_each(|it| self.expression(it))
    }
}

/// `call` has `count` arguments.
fn check_arity(
    Replacement { old, new, span }: &Replacement,
    function: Function,
    count: usize,
    call: &str,
) -> Result<()> {
    function.check_arity(count).map_err(|cause| {
        Diagnostic::error(format!("`{old}` cannot be renamed to `{new}` in `{call}`: {cause}"))
            .at(span)
            .with_hint("write the copy out as a module of its own")
            .into()
    })
}

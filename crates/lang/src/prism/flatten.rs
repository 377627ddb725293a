//! Writing out formulas and renamed modules.

use depm_source::{Diagnostic, Result};
use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::defined_twice;
use super::{Domain, Macros, Model, Module, Renaming, Variable};
use crate::{Expr, Name};

impl Model {
    /// The same model with no use of a formula and no renaming left. Its names are distinct.
    pub fn flattened(&self) -> Result<Self> {
        let (macros, mut size) = (Macros::new(&self.formulas, &[])?, 0);
        let mut model = self.clone();
        let constants = model.constants.iter_mut().flat_map(|it| &mut it.value);
        let rewards = model.rewards.iter_mut().flat_map(|it| &mut it.items);
        constants
            .chain(model.globals.iter_mut().flat_map(Variable::expressions_mut))
            .chain(model.modules.iter_mut().flat_map(Module::expressions_mut))
            .chain(&mut model.initial_states)
            .chain(rewards.flat_map(|it| [&mut it.guard, &mut it.value]))
            .try_for_each(|expr| macros.expand(expr, &mut size))?;
        for index in 0..model.modules.len() {
            if let Some(renaming) = &model.modules[index].renaming {
                let mut copy = model.renamed(&model.modules[index], renaming)?;
                copy.expressions_mut().try_for_each(|expr| macros.expand(expr, &mut size))?;
                model.modules[index] = copy;
            }
        }
        model.check_names()?;
        Ok(model)
    }

    /// The globals, then each module's variables.
    pub fn variables(&self) -> impl Iterator<Item = &Variable> {
        self.globals.iter().chain(self.modules.iter().flat_map(|module| &module.variables))
    }

    /// The expressions that decide the states and the transitions.
    pub fn dynamics(&self) -> impl Iterator<Item = &Expr> {
        let ranges = self.variables().flat_map(|it| match &it.domain {
            Domain::Range(low, high) => vec![low, high],
            _ => vec![],
        });
        let commands = self.modules.iter().flat_map(|it| &it.commands).flat_map(|it| it.expressions());
        ranges.chain(self.variables().flat_map(|it| &it.initial)).chain(commands).chain(&self.initial_states)
    }

    fn renamed(&self, module: &Module, renaming: &Renaming) -> Result<Module> {
        let error = |message: String| Diagnostic::error(message).at(&module.span);
        let written = || self.modules.iter().filter(|it| it.renaming.is_none());
        let base = written().find(|it| it.name == renaming.base).ok_or_else(|| {
            error(format!("there is no written-out module `{}` to copy", renaming.base))
                .suggesting(&renaming.base, written().map(|it| &it.name))
        })?;
        let mut pairs = FxHashMap::default();
        for (old, new) in &renaming.pairs {
            if pairs.insert(&**old, new).is_some_and(|earlier| earlier != new) {
                return Err(error(format!("`{old}` is renamed twice")).into());
            }
        }
        if let Some(kept) = base.variables.iter().find(|it| !pairs.contains_key(&*it.name)) {
            return Err(error(format!("the copy keeps the variable `{}` of `{}`", kept.name, base.name))
                .with_hint(format!("add `{0}={0}2` or another fresh name to the renaming", kept.name))
                .into());
        }
        let new_name = |name: &Name| match name.strip_suffix('\'') {
            Some(name) => pairs.get(name).map(|new| Name::from(format!("{new}'"))),
            None => pairs.get(&**name).map(|&new| new.clone()),
        };
        let rename = |name: &mut Name| *name = new_name(name).unwrap_or_else(|| name.clone());
        let mut copy = Module { name: module.name.clone(), span: module.span.clone(), ..base.clone() };
        copy.expressions_mut().for_each(|it| it.substitute(&mut |name| new_name(name).map(Expr::name)));
        copy.variables.iter_mut().for_each(|it| rename(&mut it.name));
        for command in &mut copy.commands {
            command.action.iter_mut().chain(&mut command.further_actions).for_each(rename);
            command
                .branches
                .iter_mut()
                .flat_map(|it| &mut it.assignments)
                .for_each(|it| rename(&mut it.target));
        }
        Ok(copy)
    }

    fn check_names(&self) -> Result<()> {
        let values = (self.constants.iter().map(|it| (&it.name, &it.span)))
            .chain(self.formulas.iter().map(|it| (&it.name, &it.span)))
            .chain(self.variables().map(|it| (&it.name, &it.span)));
        let modules = self.modules.iter().map(|it| (&it.name, &it.span));
        let rewards = self.rewards.iter().filter_map(|it| Some((it.name.as_ref()?, &it.span)));
        for names in [values.collect::<Vec<_>>(), modules.collect(), rewards.collect()] {
            let mut seen = FxHashSet::default();
            if let Some((name, span)) = names.into_iter().find(|(name, _)| !seen.insert(*name)) {
                return Err(defined_twice(name, span));
            }
        }
        Ok(())
    }
}

impl Variable {
    fn expressions_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        let range = if let Domain::Range(low, high) = &mut self.domain { Some([low, high]) } else { None };
        range.into_iter().flatten().chain(&mut self.initial)
    }
}

impl Module {
    fn expressions_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        let of_commands = self.commands.iter_mut().flat_map(|command| {
            let of_branches = command.branches.iter_mut().flat_map(|branch| {
                branch.weight.iter_mut().chain(branch.assignments.iter_mut().map(|it| &mut it.value))
            });
            std::iter::once(&mut command.guard).chain(of_branches)
        });
        self.variables.iter_mut().flat_map(Variable::expressions_mut).chain(of_commands)
    }
}

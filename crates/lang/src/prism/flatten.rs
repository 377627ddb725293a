//! Writing out formulas and renamed modules.

use depm_source::{Diagnostics, Result};
use rustc_hash::FxHashSet;

use super::definitions::defined_twice;
use super::{Domain, Macros, Model, Module, Variable};
use crate::Expr;

impl Model {
    /// The same model with no use of a formula and no renaming left. Its names are distinct.
    pub fn flattened(&self, warnings: &mut Diagnostics) -> Result<Self> {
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
                let mut copy = model.renamed(&model.modules[index], renaming, warnings)?;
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

//! Giving a level's elements, data and values other names.

use depm_lang::{Branch, Expr, Name};
use rustc_hash::FxHashMap;

use crate::{Level, Literal};

impl Level {
    pub(crate) fn rename(&mut self, new_names: &FxHashMap<Name, Name>) {
        if new_names.is_empty() {
            return;
        }
        let renamed = |name: &Name| new_names.get(name).unwrap_or(name).clone();
        let rename_in =
            |expr: &mut Expr| expr.substitute(&mut |name| new_names.get(name).cloned().map(Expr::name));
        for element in &mut self.elements {
            element.name = renamed(&element.name);
            for command in element.control.iter_mut().chain(&mut element.propagation) {
                rename_in(&mut command.guard);
                for Branch { weight, assignments } in &mut command.branches {
                    weight.iter_mut().for_each(rename_in);
                    for assignment in assignments {
                        assignment.target = renamed(&assignment.target);
                        rename_in(&mut assignment.value);
                    }
                }
            }
        }
        for datum in &mut self.data {
            datum.name = renamed(&datum.name);
            if datum.values.iter().filter_map(Literal::name).any(|name| new_names.contains_key(name)) {
                let values = datum.values.iter().map(|value| match value {
                    Literal::Name(name) => Literal::Name(renamed(name)),
                    Literal::Int(_) => value.clone(),
                });
                datum.values = values.collect();
            }
        }
        self.failures.iter_mut().for_each(|failure| rename_in(&mut failure.condition));
    }
}

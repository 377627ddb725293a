//! The states of a concurrent game. Each joint move is one choice.

use depm_lang::prism::{Constants, Model};
use depm_lang::{Assignment, Command, Expr};
use depm_markov::Rows;
use depm_markov::mdp::Mdp;
use depm_markov::numbers::{WeightId, Weights};
use depm_markov::transient::Time;
use depm_source::{Budget, Diagnostic, Diagnostics, Progress, Result};

use super::joint::{JointMoves, Rule};
use super::owners::Owners;
use crate::space::code::{Compiled, Scope};
use crate::space::commands::{MAX_COMBINATIONS, too_many_combinations};
use crate::space::distributions::Distributions;
use crate::space::initial::initial_states;
use crate::space::layout::{Layout, whole};
use crate::space::model::{StateSpace, deadlock_warning};
use crate::space::updates::out_of_range;

struct Setter<'a> {
    assignment: &'a Assignment,
    variable: usize,
    /// Nothing if it reads the next state.
    compiled: Option<Compiled<'a>>,
    /// The variables whose next values it reads.
    awaits: Vec<usize>,
}

struct Effect<'a> {
    command: &'a Command,
    branches: Vec<Vec<Setter<'a>>>,
    distributions: Distributions<'a>,
}

impl StateSpace {
    pub(in crate::space) fn build_concurrent(
        model: &Model,
        constants: &Constants,
        budget: &Budget,
        progress: &dyn Progress,
        warnings: &mut Diagnostics,
    ) -> Result<Self> {
        let (layout, owners) = (Layout::new(model, constants)?, Owners::new(model)?);
        let scope = Scope { layout: &layout, constants };
        let mut joint_moves = JointMoves::new(model, &owners, scope)?;
        let mut effects =
            joint_moves.rules.iter().map(|it| Effect::new(model, it, scope)).collect::<Result<Vec<_>>>()?;
        let mut states = initial_states(model, scope, budget)?;
        let initial = 0..states.len() as u32;
        let (mut rows, mut first_choices, mut deadlocks) = (Rows::default(), vec![0], Vec::new());
        let mut weights = Weights::default();
        while first_choices.len() <= states.len() {
            let number = first_choices.len() as u32 - 1;
            let state = states.get(number).to_vec();
            for joint in joint_moves.of(&state)?.1 {
                deadlocks.extend(joint.rules.is_empty().then_some(number));
                let mut distributions = Vec::new();
                for &rule in &joint.rules {
                    distributions
                        .push(effects[rule].distributions.get(&state, &mut weights, warnings)?.to_vec());
                }
                let count = distributions.iter().fold(1usize, |count, it| count.saturating_mul(it.len()));
                if count > MAX_COMBINATIONS {
                    return Err(too_many_combinations(effects[joint.rules[0]].command).into());
                }
                let mut row = Vec::with_capacity(count);
                for mut rest in 0..count {
                    let (mut weight, mut setters) = (WeightId::ONE, Vec::new());
                    for (&rule, distribution) in joint.rules.iter().zip(&distributions) {
                        let (branch, factor) = distribution[rest % distribution.len()];
                        (weight, rest) = (weights.product(weight, factor), rest / distribution.len());
                        setters.extend(&effects[rule].branches[branch as usize]);
                    }
                    row.push((states.insert(&next_state(&state, setters, scope)?), weight));
                }
                rows.push_row(row);
                budget.allow_states(states.len())?;
                budget.allow_bytes(
                    states.bytes() + 8 * (rows.entry_count() + rows.len()) + weights.bytes(),
                    "the game",
                )?;
            }
            first_choices.push(rows.len() as u32);
            progress.report("building states", states.len() as u64, None);
        }
        warnings.extend(
            joint_moves.warning.take().into_iter().chain(deadlock_warning(&deadlocks, &layout, &states)),
        );
        drop((joint_moves, effects));
        let mdp = Mdp::new(Time::Discrete, first_choices, rows, weights.into_numbers());
        Ok(Self { layout, words: states.into_words(), initial, deadlocks, mdp })
    }
}

impl<'a> Effect<'a> {
    fn new(model: &Model, rule: &Rule<'a>, scope: Scope<'a>) -> Result<Self> {
        let distributions = Distributions::new(rule.command, scope, false)?;
        let setter = |assignment: &'a Assignment| {
            let Assignment { target, value, span } = assignment;
            let is_own = model.modules[rule.module]
                .variables
                .iter()
                .chain(&model.globals)
                .any(|it| it.name == *target);
            let Some(variable) = scope.layout.number_of(target).filter(|_| is_own) else {
                let module = &model.modules[rule.module];
                let error =
                    Diagnostic::error(format!("`{target}` is not a variable of module `{}`", module.name));
                return Err(error
                    .at(span)
                    .suggesting(target, module.variables.iter().map(|it| &it.name))
                    .into());
            };
            let (ty, mut unprimed, mut awaits) = (scope.layout.slots[variable].ty, value.clone(), Vec::new());
            unprimed.substitute(&mut |name| {
                let name = name.strip_suffix('\'')?;
                awaits.push(scope.layout.number_of(name)?);
                Some(Expr::name(name))
            });
            scope.require(&unprimed, ty)?;
            let compiled = awaits.is_empty().then(|| scope.compile(value, ty)).transpose()?;
            Ok(Setter { assignment, variable, compiled, awaits })
        };
        let branches =
            rule.command.branches.iter().map(|branch| branch.assignments.iter().map(setter).collect());
        Ok(Self { command: rule.command, branches: branches.collect::<Result<_>>()?, distributions })
    }
}

/// Each assignment runs after those whose results it reads.
fn next_state(state: &[u64], mut setters: Vec<&Setter<'_>>, scope: Scope<'_>) -> Result<Vec<u64>> {
    let fault = |setter: &Setter<'_>, fault: &str| {
        let Assignment { target, span, .. } = setter.assignment;
        scope.layout.in_state(Diagnostic::error(format!("`{target}` {fault}")).at(span), state)
    };
    setters.sort_by_key(|setter| setter.variable);
    if let Some(pair) = setters.windows(2).find(|pair| pair[0].variable == pair[1].variable) {
        return Err(fault(pair[1], "is set twice in one step"));
    }
    let mut next = state.to_vec();
    while !setters.is_empty() {
        let is_ready =
            |setter: &&Setter<'_>| setters.iter().all(|other| !setter.awaits.contains(&other.variable));
        let Some(ready) = setters.iter().position(is_ready) else {
            return Err(fault(setters[0], "is set from next values that depend on each other in a circle"));
        };
        let Setter { assignment, variable, compiled, .. } = setters.swap_remove(ready);
        let value = match compiled {
            Some(compiled) => compiled.value(state)?,
            None => {
                let lookup = |name: &str| match name.strip_suffix('\'') {
                    Some(name) => scope.lookup(name, &next),
                    None => scope.lookup(name, state),
                };
                let value = assignment.value.enclose(&lookup, scope.constants.precision);
                whole(&value.map_err(|errors| scope.layout.in_state(errors, state))?).unwrap_or(i64::MAX)
            }
        };
        let field = scope.layout.slots[*variable].field;
        if !field.admits(value) {
            return Err(out_of_range(assignment, value, state, scope));
        }
        field.set(&mut next, value);
    }
    Ok(next)
}

//! One run: each model is built once, and each property solved once, for the constants that it depends on.

use std::sync::OnceLock;

use depm_lang::prism::{Constant, Constants, Definition, Macros, Model, Properties, Property};
use depm_lang::{Expr, Name, Value};
use depm_markov::{LANE_BYTES, in_lanes, interval_bytes};
use depm_num::precision_for;
use depm_source::{Diagnostic, Diagnostics, Progress, Result};
use indexmap::IndexMap;
use rayon::prelude::*;

use crate::game::is_game;
use crate::infinite::shorten_repeated_paths;
use crate::refine::{self, MACHINE_DIGITS};
use crate::report::{Outcome, Report};
use crate::settings::{Options, combinations};
use crate::space::{Layout, Scope, StateSpace};
use crate::subject::Subject;
use crate::validate::validate;

/// Expressions are walked by recursion, as deep as the language allows them to be.
const STACK_BYTES: usize = 256 << 20;
/// Roots and logarithms in a model get this many bits more than the digits need.
const SPARE_BITS: u32 = 256;

type Combination = Vec<(Name, Value)>;

struct Plan<'a> {
    model: &'a Model,
    properties: &'a [Property],
    /// The constants that anything uses, and those that each property's answer depends on.
    needed: Vec<&'a Constant>,
    needed_by_property: Vec<Vec<&'a Constant>>,
    combinations: Vec<Combination>,
    options: &'a Options,
    progress: &'a dyn Progress,
}

/// The results of the combinations that share a model.
struct Batch {
    states: usize,
    transitions: usize,
    outcomes: Vec<Vec<Outcome>>,
}

pub fn check(
    model: &Model,
    properties: &Properties,
    options: &Options,
    progress: &dyn Progress,
    warnings: &mut Diagnostics,
) -> Result<Report> {
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
    let pool = pool.map_err(|error| Diagnostic::limit(format!("cannot start threads: {error}")))?;
    pool.install(|| {
        let (model, properties) = written_out(model, properties, warnings)?;
        Plan::new(&model, &properties, options, progress)?.run(warnings)
    })
}

/// The model with the properties' constants among its own, and both without formulas, labels or renaming.
fn written_out(
    model: &Model,
    properties: &Properties,
    warnings: &mut Diagnostics,
) -> Result<(Model, Vec<Property>)> {
    let mut model = model.clone();
    model.constants.extend(properties.constants.iter().cloned());
    model.formulas.extend(properties.formulas.iter().cloned());
    let mut labels = [&model.labels[..], &properties.labels].concat();
    if let Some(label) = labels.iter().find(|label| ["init", "deadlock"].contains(&&*label.name)) {
        let error = Diagnostic::error(format!("the label \"{}\" is built in", label.name)).at(&label.span);
        return Err(error.with_hint("choose another name").into());
    }
    let is_free =
        |name: &Name| !["init", "deadlock"].contains(&&**name) && labels.iter().all(|it| it.name != *name);
    let named = properties.list.iter().filter_map(|Property { name, value, span }| {
        Some(Definition { name: name.clone().filter(is_free)?, value: value.clone(), span: span.clone() })
    });
    labels.extend(named.collect::<Vec<_>>());
    let (macros, mut list) = (Macros::new(&model.formulas, &labels)?, properties.list.clone());
    list.iter_mut().try_for_each(|property| macros.expand(&mut property.value, &mut 0))?;
    Ok((Model { labels, ..model }.flattened(warnings)?, list))
}

/// What tells two combinations apart for a user of `constants`.
fn key(combination: &Combination, constants: &[&Constant]) -> Vec<String> {
    let relevant = combination.iter().filter(|(name, _)| constants.iter().any(|it| it.name == *name));
    relevant.map(|(_, value)| format!("{value:?}")).collect()
}

impl<'a> Plan<'a> {
    fn new(
        model: &'a Model,
        properties: &'a [Property],
        options: &'a Options,
        progress: &'a dyn Progress,
    ) -> Result<Self> {
        let rewards = || model.rewards.iter().flat_map(|it| &it.items).flat_map(|it| [&it.guard, &it.value]);
        let used_by = |property: &'a Property| -> Vec<&Expr> {
            let with_rewards = crate::validate::asks_for_rewards(&property.value);
            rewards().filter(|_| with_rewards).chain([&property.value]).collect()
        };
        let needed_by_property =
            properties.iter().map(|it| Constants::needed_by(&model.constants, used_by(it)));
        Ok(Self {
            needed: Constants::needed_by(
                &model.constants,
                model.dynamics().chain(properties.iter().flat_map(used_by)),
            )?,
            needed_by_property: needed_by_property.collect::<Result<_>>()?,
            combinations: combinations(&options.constants, &model.constants)?,
            model,
            properties,
            options,
            progress,
        })
    }

    fn run(&self, warnings: &mut Diagnostics) -> Result<Report> {
        let shaping = Constants::needed_by(&self.model.constants, self.model.dynamics())?;
        let mut groups: IndexMap<_, Vec<usize>> = IndexMap::new();
        for (index, combination) in self.combinations.iter().enumerate() {
            groups.entry(key(combination, &shaping)).or_default().push(index);
        }
        let groups: Vec<Vec<usize>> = groups.into_values().collect();
        let mut report = Report { states: 0, transitions: 0, results: Vec::new() };
        let mut outcomes = vec![Vec::new(); self.combinations.len()];
        // No more models are held at once than there are threads.
        for (done, groups) in groups.chunks(rayon::current_num_threads()).enumerate() {
            let run = |group: &Vec<usize>| {
                let mut warnings = Diagnostics::new();
                (self.run_group(group, &mut warnings), warnings)
            };
            for (group, (batch, found)) in groups.iter().zip(groups.par_iter().map(run).collect::<Vec<_>>()) {
                // The models of a sweep mostly have the same faults.
                let is_new = |it: &Diagnostic| {
                    let is_alike =
                        |old: &Diagnostic| old.kind == it.kind && old.span.range() == it.span.range();
                    it.kind == Some(crate::refine::IMPRECISE) || !warnings.iter().any(is_alike)
                };
                warnings.extend(found.into_iter().filter(is_new).collect::<Vec<_>>());
                let batch = batch?;
                (report.states, report.transitions) =
                    (report.states, report.transitions).max((batch.states, batch.transitions));
                group.iter().zip(batch.outcomes).for_each(|(&index, found)| outcomes[index] = found);
            }
            let threads = rayon::current_num_threads();
            self.progress.report("sweeping", (done * threads + groups.len()) as u64, None);
        }
        report.results = outcomes.into_iter().flatten().collect();
        Ok(report)
    }

    fn constants(&self, index: usize) -> Result<Constants> {
        Constants::evaluate(
            &self.needed,
            &self.combinations[index],
            precision_for(self.options.digits) + SPARE_BITS,
        )
    }

    /// Says for which point of a sweep the messages arose.
    fn at_point(&self, messages: Diagnostics, index: usize) -> Diagnostics {
        let swept =
            self.options.constants.iter().zip(&self.combinations[index]).filter(|it| it.0.values.len() > 1);
        let point: Vec<String> = swept.map(|(_, (name, value))| format!("{name}={value}")).collect();
        let locate = |mut message: Diagnostic| {
            message.message +=
                &if point.is_empty() { String::new() } else { format!(" (with {})", point.join(", ")) };
            message
        };
        messages.into_iter().map(locate).collect()
    }

    fn build(&self, index: usize, warnings: &mut Diagnostics) -> Result<StateSpace> {
        let constants = self.constants(index)?;
        let scope = Scope { layout: &Layout::new(self.model, &constants)?, constants: &constants };
        self.properties.iter().try_for_each(|property| validate(&property.value, self.model, scope))?;
        StateSpace::build(self.model, &constants, &self.options.budget, self.progress, warnings)
    }

    /// About what one property takes to solve.
    fn job_bytes(&self, space: &StateSpace) -> usize {
        let (mdp, interval) = (&space.mdp, interval_bytes(precision_for(self.options.digits)));
        if is_game(self.model) {
            mdp.solving_bytes(interval) + (mdp.rows().entry_count() + mdp.rows().len()) * interval
        } else {
            mdp.solving_bytes(if self.options.digits > MACHINE_DIGITS {
                interval
            } else {
                size_of::<[f64; 2]>()
            })
        }
    }

    fn run_group(&self, group: &[usize], warnings: &mut Diagnostics) -> Result<Batch> {
        let space = self.build(group[0], warnings).map_err(|errors| self.at_point(errors, group[0]))?;
        let (mut jobs, players) = (IndexMap::new(), &OnceLock::new());
        let mut job_of = |index: usize, property: usize| {
            let entry =
                jobs.entry((property, key(&self.combinations[index], &self.needed_by_property[property])));
            let number = entry.index();
            entry.or_insert((index, property));
            number
        };
        let numbers: Vec<Vec<usize>> = group
            .iter()
            .map(|&index| (0..self.properties.len()).map(|it| job_of(index, it)).collect())
            .collect();
        let budget = self.options.budget.holding(space.bytes(), "the model")?;
        let options = &Options { budget, constants: Vec::new(), ..*self.options };
        let solve = |&(index, property): &(usize, usize)| {
            let (mut notes, &Self { model, progress, .. }) = (Diagnostics::new(), self);
            let solved = self.constants(index).and_then(|constants| {
                let subject =
                    Subject { model, space: &space, players, constants: &constants, options, progress };
                refine::solve(&self.properties[property], subject, &mut notes)
            });
            solved.map(|it| (it, self.at_point(notes, index))).map_err(|errors| self.at_point(errors, index))
        };
        let lanes = budget.free_bytes() / self.job_bytes(&space).max(LANE_BYTES);
        let solved = in_lanes(lanes, &jobs.into_values().collect::<Vec<_>>(), solve);
        let solved = solved.into_iter().collect::<Result<Vec<_>>>()?;
        let mut notes: Vec<_> = solved.iter().flat_map(|(_, notes)| notes.iter().cloned()).collect();
        shorten_repeated_paths(&mut notes);
        warnings.extend(notes);
        let states = space.mdp.state_count();
        let outcome = |index: usize, property: &Property, job: usize| Outcome {
            property: property.text(),
            name: property.name.clone(),
            constants: self.combinations[index].clone(),
            states,
            answer: solved[job].0.0.answer.clone(),
            listing: solved[job].0.0.listing.clone(),
            strategy: solved[job].0.1.clone(),
        };
        let of_combination = |(&index, jobs): (&usize, Vec<usize>)| {
            self.properties.iter().zip(jobs).map(|(property, job)| outcome(index, property, job)).collect()
        };
        let outcomes = group.iter().zip(numbers).map(of_combination).collect();
        Ok(Batch { states, transitions: space.mdp.rows().entry_count(), outcomes })
    }
}

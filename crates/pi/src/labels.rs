//! Labels and rewards, as conditions on the variables of the translation.

use std::collections::BTreeSet;

use depm_lang::prism::{Definition, RewardItem, Rewards};
use depm_lang::{ChainOp, Expr};
use depm_source::{Diagnostic, Diagnostics, Result};

use crate::commands::{Encoding, comparison};
use crate::graph::Atom;
use crate::scope::Program;
use crate::syntax::{Condition, TermKind, Word};

/// Labels that name labels can double in size on every line.
const MAX_CONDITIONS: usize = 200_000;

/// A reward `"time"` of one a step is added, unless the file has its own.
pub(crate) fn translate(
    program: &Program,
    encoding: &mut Encoding<'_>,
    warnings: &mut Diagnostics,
) -> Result<(Vec<Definition>, Vec<Rewards>)> {
    let mut errors = Diagnostics::new();
    let mut reader = Reader { program, encoding, warnings, labels: Vec::new(), copied: 0 };
    for (word, condition) in &program.file.labels {
        let value = errors.keep(reader.condition(condition)).unwrap_or_else(|| Expr::boolean(false));
        reader
            .labels
            .push(Definition { span: word.span.clone(), ..Definition::new(word.name.clone(), value) });
    }
    let mut rewards = Vec::new();
    for (word, items) in &program.file.rewards {
        let items = items.iter().filter_map(|(condition, value)| {
            program.check_number(value, None, &mut errors);
            Some(RewardItem {
                actions: None,
                guard: errors.keep(reader.condition(condition))?,
                value: value.clone(),
            })
        });
        rewards.push(Rewards { span: word.span.clone(), ..Rewards::new(word.name.clone(), items.collect()) });
    }
    if program.file.rewards.iter().all(|(word, _)| &*word.name != "time") {
        let each_step = RewardItem { actions: None, guard: Expr::boolean(true), value: Expr::int(1) };
        rewards.push(Rewards::new("time", vec![each_step]));
    }
    errors.take_errors().map(|()| (reader.labels, rewards))
}

struct Reader<'a, 'b> {
    program: &'a Program,
    encoding: &'a mut Encoding<'b>,
    warnings: &'a mut Diagnostics,
    labels: Vec<Definition>,
    copied: usize,
}

fn size_and_depth(expr: &Expr) -> (usize, usize) {
    let operands = expr.operands().iter().map(size_and_depth);
    operands.fold((1, 1), |(size, depth), it| (size + it.0, depth.max(it.1 + 1)))
}

impl Reader<'_, '_> {
    fn condition(&mut self, condition: &Condition) -> Result<Expr> {
        let mut chain = |op, operands: &[Condition]| -> Result<Expr> {
            Ok(Expr::chain(op, operands.iter().map(|it| self.condition(it)).collect::<Result<Vec<_>>>()?))
        };
        match condition {
            Condition::All(operands) => chain(ChainOp::And, operands),
            Condition::Any(operands) => chain(ChainOp::Or, operands),
            Condition::Always(value) => Ok(Expr::boolean(*value)),
            Condition::Not(operand) => Ok(!self.condition(operand)?),
            Condition::At { process, mark } => self.at_mark(process.as_ref(), mark),
            Condition::Received { process, binder, name } => self.received(process, binder, name),
            Condition::Label(word) => self.label(word),
        }
    }

    fn label(&mut self, word: &Word) -> Result<Expr> {
        let Some(label) = self.labels.iter().find(|it| it.name == word.name) else {
            let error = Diagnostic::error(format!("no label \"{}\" comes before this", word.name));
            return Err(error
                .at(&word.span)
                .suggesting(&word.name, self.labels.iter().map(|it| &it.name))
                .into());
        };
        let (size, depth) = size_and_depth(&label.value);
        self.copied += size;
        if self.copied > MAX_CONDITIONS || depth > depm_lang::MAX_NESTING {
            let limit = Diagnostic::limit("the labels are too large when the labels in them are written out");
            return Err(limit.at(&word.span).with_hint("combine them in the property instead").into());
        }
        Ok(label.value.clone())
    }

    fn process(&self, word: &Word) -> Result<usize> {
        let processes = &self.encoding.network.processes;
        let error = match processes.iter().position(|it| it.name == word.name) {
            Some(index) if !processes[index].shares_name => return Ok(index),
            Some(_) => Diagnostic::error(format!("several running processes are called `{}`", word.name))
                .with_hint(format!("name them: `First: {0} | Second: {0}`", word.name)),
            None => Diagnostic::error(format!("no running process is called `{}`", word.name))
                .suggesting(&word.name, processes.iter().map(|it| &it.name))
                .with_hint("a process is named where `|` starts it: `Name: P | Q` starts `Name` and `Q`"),
        };
        Err(error.at(&word.span).into())
    }

    fn at_mark(&mut self, process: Option<&Word>, mark: &Word) -> Result<Expr> {
        let (network, flow) = (self.encoding.network, self.encoding.flow);
        let only = process.map(|word| self.process(word)).transpose()?;
        let mut places = Vec::new();
        for index in (0..network.processes.len()).filter(|&index| only.is_none_or(|only| only == index)) {
            for (location, it) in network.processes[index].locations.iter().enumerate() {
                for (_, tests) in it.marks.iter().filter(|(name, _)| *name == mark.name) {
                    if flow.reached[index].contains(&location) && flow.may_hold(tests) {
                        places.push(Expr::chain(ChainOp::And, self.encoding.at(index, location, tests)));
                    }
                }
            }
        }
        let written = self.program.file.terms.iter().filter_map(|term| match &term.kind {
            TermKind::Mark { mark, .. } => Some(&mark.name),
            _ => None,
        });
        let written: BTreeSet<_> = written.collect();
        if !written.contains(&mark.name) {
            let error = Diagnostic::error(format!("there is no mark `@{}`", mark.name)).at(&mark.span);
            let hint = format!("put `@{}` in front of the term that it stands for", mark.name);
            return Err(error.suggesting(&mark.name, written).with_hint(hint).into());
        }
        if places.is_empty() {
            let who = process.map_or("no process".into(), |word| format!("`{}` never", word.name));
            self.warnings.push(Diagnostic::warning(format!("{who} gets to `@{}`", mark.name)).at(&mark.span));
        }
        Ok(Expr::chain(ChainOp::Or, places))
    }

    fn received(&mut self, process: &Word, binder: &Word, name: &Word) -> Result<Expr> {
        let (network, flow, index) = (self.encoding.network, self.encoding.flow, self.process(process)?);
        let is_record =
            |it: &crate::graph::Variable| it.is_record && it.process == index && it.binder == binder.name;
        let Some(variable) = network.variables.iter().position(is_record) else {
            let message = format!("`{}` has no input that binds `{}`", process.name, binder.name);
            let binders = self.program.file.terms.iter().filter_map(|term| term.kind.binder());
            let others = binders.map(|it| &it.name).filter(|it| **it != binder.name);
            return Err(Diagnostic::error(message).at(&binder.span).suggesting(&binder.name, others).into());
        };
        if !network.names.contains(&name.name) {
            let error = Diagnostic::error(format!("no process uses the name `{}`", name.name)).at(&name.span);
            return Err(error.suggesting(&name.name, &network.names).into());
        }
        let values = flow.values[variable].iter().filter(|&&it| network.names[it] == name.name);
        let tests: Vec<Expr> = values
            .map(|&it| {
                comparison(
                    self.encoding.atom(Atom::Variable(variable)),
                    self.encoding.atom(Atom::Name(it)),
                    true,
                )
            })
            .collect();
        if tests.is_empty() {
            let message = format!("`{}` never receives `{}` as `{}`", process.name, name.name, binder.name);
            self.warnings.push(Diagnostic::warning(message).at(&name.span));
        }
        Ok(Expr::chain(ChainOp::Or, tests))
    }
}

//! Independent modules: terms whose events nothing else uses. Each can stand as one variable.

use crate::formula::{Formula, Term};

pub(crate) struct Modules {
    pub formula: Formula,
    pub root: u32,
    /// Events count as modules.
    pub is_module: Vec<bool>,
}

impl Modules {
    /// Also gathers the independent operands of an "and" or an "or" into a module of their own.
    pub(crate) fn of(formula: &Formula, root: u32) -> Self {
        let (flat, root) = formula.flattened(root);
        let (is_module, uses) = (find_modules(&flat, root), flat.uses(root));
        let mut formula = Formula::default();
        let mut copies: Vec<u32> = Vec::new();
        for id in 0..=root {
            let copy = match flat.term(id) {
                Term::Constant(value) => u32::from(*value),
                Term::Event(event) => formula.event(*event),
                Term::AtLeast(count, operands) => {
                    let copied = |ids: &[u32]| ids.iter().map(|&it| copies[it as usize]).collect::<Vec<_>>();
                    let (private, shared): (Vec<u32>, Vec<u32>) =
                        operands.iter().partition(|&&it| is_module[it as usize] && uses[it as usize] == 1);
                    let is_vote = 1 < *count && *count < operands.len();
                    if is_vote || private.len() < 2 || shared.is_empty() {
                        formula.at_least(*count, copied(operands))
                    } else {
                        let mut rest = copied(&shared);
                        rest.push(formula.at_least((*count).min(private.len()), copied(&private)));
                        formula.at_least((*count).min(rest.len()), rest)
                    }
                }
            };
            copies.push(copy);
        }
        let root = copies[root as usize];
        Self { is_module: find_modules(&formula, root), formula, root }
    }
}

/// Dutuit and Rauzy's test (1996): in a depth-first walk, all visits to the terms under a module fall
/// between entering the module and leaving it.
fn find_modules(formula: &Formula, root: u32) -> Vec<bool> {
    #[derive(Clone, Copy, Default)]
    struct Dates {
        entered: u32,
        left: u32,
        last_visit: u32,
    }
    let mut dates = vec![Dates::default(); formula.len()];
    let mut clock = 1;
    dates[root as usize].entered = clock;
    let mut path = vec![(root, formula.operands(root).iter())];
    while let Some((id, operands)) = path.last_mut() {
        clock += 1;
        if let Some(&operand) = operands.next() {
            let visited = &mut dates[operand as usize];
            visited.last_visit = clock;
            if visited.entered == 0 {
                visited.entered = clock;
                path.push((operand, formula.operands(operand).iter()));
            }
        } else {
            dates[*id as usize].left = clock;
            path.pop();
        }
    }
    let mut visits_below: Vec<(u32, u32)> = Vec::with_capacity(formula.len());
    for id in 0..formula.len() as u32 {
        let range = formula.operands(id).iter().fold((u32::MAX, 0), |(first, last), &operand| {
            let (own, below) = (dates[operand as usize], visits_below[operand as usize]);
            (first.min(own.entered).min(below.0), last.max(own.last_visit).max(below.1))
        });
        visits_below.push(range);
    }
    dates
        .iter()
        .zip(visits_below)
        .map(|(dates, (first, last))| dates.entered < first && last < dates.left)
        .collect()
}

//! From a formula to a circuit, module by module.

use std::rc::Rc;

use depm_source::Progress;
use rustc_hash::FxHashMap;

use crate::bdd::{cofactors, threshold};
use crate::circuit::{Circuit, Rare, Step};
use crate::formula::{FALSE, FaultTree, Formula, TRUE, Term};
use crate::limits::{Limits, TooLarge, deeply};
use crate::modules::Modules;
use crate::shape::{Shape, Template};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    /// Each module is one ordered diagram, as cut sets need.
    Ordered,
    /// A gate over many subsystems that share a few supplies is split on those supplies first.
    Compact,
}

/// A gate is split on its shared leaves if it has this many operands, and they share no more than that many.
const WIDE_GATE: usize = 6;
const MAX_SHARED_LEAVES: usize = 96;
const MAX_SHARED_CASES: usize = 20_000;

impl FaultTree {
    pub fn compile(&self, limits: Limits<'_>) -> Result<Circuit, TooLarge> {
        self.compile_truncating(Rare::default(), &[], limits)
    }

    /// A circuit that only bounds the cases with many `rare` events, if no small one is exact.
    /// `ranks` suggest an order of the events.
    pub fn compile_truncating(
        &self,
        rare: Rare,
        ranks: &[u32],
        limits: Limits<'_>,
    ) -> Result<Circuit, TooLarge> {
        compile(self, Layout::Compact, rare, ranks, limits)
    }
}

pub(crate) fn compile(
    tree: &FaultTree,
    layout: Layout,
    rare: Rare,
    ranks: &[u32],
    Limits { nodes: node_limit, progress }: Limits<'_>,
) -> Result<Circuit, TooLarge> {
    let Modules { formula, root, is_module } = Modules::of(&tree.formula, tree.top);
    let (mut is_rare, mut term_ranks): (Vec<bool>, Vec<u32>) = Default::default();
    for id in 0..formula.len() as u32 {
        let operands = || formula.operands(id).iter().map(|&operand| operand as usize);
        let (all_rare, rank) = match formula.term(id) {
            Term::Event(event) => {
                (rare.events.binary_search(event).is_ok(), ranks.get(event.index()).copied())
            }
            _ => (operands().all(|it| is_rare[it]), operands().map(|it| term_ranks[it]).min()),
        };
        is_rare.push(all_rare);
        term_ranks.push(rank.unwrap_or(0));
    }
    let mut compiler = Compiler {
        ranks: term_ranks,
        is_rare,
        kept: rare.kept,
        is_truncated: false,
        formula: &formula,
        is_module: &is_module,
        node_limit,
        progress,
        steps: vec![Step::Constant(false), Step::Constant(true)],
        compiled: vec![FALSE; formula.len()],
        templates: FxHashMap::default(),
    };
    for id in (0..=root).filter(|&id| is_module[id as usize]) {
        compiler.compiled[id as usize] = compiler.module(id, layout)?;
    }
    let truncation = compiler.is_truncated.then_some(rare);
    Ok(Circuit { root: compiler.compiled[root as usize], steps: compiler.steps, truncation })
}

struct Compiler<'a> {
    formula: &'a Formula,
    is_module: &'a [bool],
    is_rare: Vec<bool>,
    ranks: Vec<u32>,
    kept: usize,
    is_truncated: bool,
    node_limit: usize,
    progress: &'a dyn Progress,
    steps: Vec<Step>,
    /// The step that gives each module's value.
    compiled: Vec<u32>,
    templates: FxHashMap<Shape, Rc<Template>>,
}

/// The terms that a term reaches without entering another module.
struct Cone {
    root: u32,
    leaves: Vec<u32>,
    /// Each after its operands.
    gates: Vec<u32>,
}

/// A template with real leaves, and the steps made for its nodes so far.
struct Instance {
    template: Rc<Template>,
    leaves: Vec<u32>,
    steps: Vec<Option<u32>>,
}

impl Compiler<'_> {
    fn module(&mut self, id: u32, layout: Layout) -> Result<u32, TooLarge> {
        let (count, operands) = match self.formula.term(id) {
            Term::Constant(value) => return Ok(u32::from(*value)),
            Term::Event(event) => return self.push(Step::Event(*event)),
            Term::AtLeast(count, operands) => (*count, operands),
        };
        if operands.iter().all(|&it| self.is_module[it as usize]) && operands.is_sorted_by(|a, b| a < b) {
            let conditions: Vec<u32> = operands.iter().map(|&it| self.compiled[it as usize]).collect();
            return self.independent_vote(count, &conditions);
        }
        if layout == Layout::Compact && operands.len() >= WIDE_GATE {
            let steps_before = self.steps.len();
            match self.split_on_shared_leaves(count, operands) {
                Ok(step) => return Ok(step),
                Err(TooLarge) => self.steps.truncate(steps_before),
            }
        }
        let mut instance = self.instance(&self.cone(id, Some(id)), &[])?;
        let root = instance.template.root;
        self.emit(&mut instance, root)
    }

    fn push(&mut self, step: Step) -> Result<u32, TooLarge> {
        if self.steps.len() >= self.node_limit.min(u32::MAX as usize) {
            return Err(TooLarge);
        }
        if self.steps.len().is_multiple_of(1 << 16) {
            self.progress.report("building the decision diagram", self.steps.len() as u64, None);
        }
        self.steps.push(step);
        Ok(self.steps.len() as u32 - 1)
    }

    fn decision(&mut self, level: u32, condition: u32, high: u32, low: u32) -> Result<u32, TooLarge> {
        match condition {
            _ if high == low => Ok(low),
            TRUE => Ok(high),
            FALSE => Ok(low),
            _ => self.push(Step::Decision { level, condition, high, low }),
        }
    }

    fn independent_vote(&mut self, count: usize, conditions: &[u32]) -> Result<u32, TooLarge> {
        let deepest_first: Vec<(u32, u32)> =
            (0..conditions.len() as u32).zip(conditions.iter().copied()).rev().collect();
        threshold(count, &deepest_first, |(level, condition), high, low| {
            self.decision(level, condition, high, low)
        })
    }

    fn cone(&self, root: u32, entered: Option<u32>) -> Cone {
        let mut cone = Cone { root, leaves: Vec::new(), gates: Vec::new() };
        let mut seen = rustc_hash::FxHashSet::default();
        let mut pending = vec![(root, false)];
        while let Some((id, finished)) = pending.pop() {
            if finished {
                cone.gates.push(id);
            } else if !seen.insert(id) {
                continue;
            } else if self.is_module[id as usize] && entered != Some(id) {
                cone.leaves.push(id);
            } else {
                pending.push((id, true));
                pending.extend(self.formula.operands(id).iter().rev().map(|&operand| (operand, false)));
            }
        }
        cone
    }

    fn instance(&mut self, cone: &Cone, pinned: &[u32]) -> Result<Instance, TooLarge> {
        let free = cone.leaves.iter().filter(|leaf| !pinned.contains(leaf));
        let leaves: Vec<u32> = pinned.iter().chain(free).copied().collect();
        let numbers: FxHashMap<u32, u32> = leaves.iter().chain(&cone.gates).copied().zip(0..).collect();
        let gates = cone.gates.iter().filter_map(|&gate| match self.formula.term(gate) {
            Term::AtLeast(count, operands) => Some((*count, operands.iter().map(|it| numbers[it]).collect())),
            _ => None,
        });
        let (pinned, root) = (pinned.len() as u32, numbers[&cone.root]);
        let rare = (0..)
            .zip(&leaves)
            .filter(|(_, leaf)| self.is_rare[**leaf as usize])
            .map(|(number, _)| number)
            .collect();
        let shape = Shape { rare, pinned, leaves: leaves.len() as u32, gates: gates.collect(), root };
        let template = if let Some(known) = self.templates.get(&shape) {
            known.clone()
        } else {
            let report =
                |nodes: usize| self.progress.report("ordering the decision diagram", nodes as u64, None);
            let mut suggested: Vec<u32> = (0..shape.leaves).collect();
            suggested.sort_by_key(|&it| (self.ranks[leaves[it as usize] as usize], leaves[it as usize]));
            let template = Rc::new(shape.template(suggested, self.kept, self.node_limit, &report)?);
            self.templates.insert(shape, template.clone());
            template
        };
        self.is_truncated |= template.is_truncated;
        Ok(Instance { steps: vec![None; template.nodes.len()], template, leaves })
    }

    fn emit(&mut self, instance: &mut Instance, id: u32) -> Result<u32, TooLarge> {
        if let Some(step) = instance.steps[id as usize].or((id <= TRUE).then_some(id)) {
            return Ok(step);
        }
        let node = instance.template.nodes[id as usize];
        let (high, low) = deeply(|| Ok((self.emit(instance, node.high)?, self.emit(instance, node.low)?)))?;
        let leaf = instance.leaves[instance.template.order[node.level as usize] as usize];
        let step = self.decision(node.level, self.compiled[leaf as usize], high, low)?;
        instance.steps[id as usize] = Some(step);
        Ok(step)
    }

    /// Once the leaves that several operands share are decided, the operands are independent.
    fn split_on_shared_leaves(&mut self, count: usize, operands: &[u32]) -> Result<u32, TooLarge> {
        let mut users: FxHashMap<u32, usize> = FxHashMap::default();
        let (mut cones, mut shared, mut size) = (Vec::new(), Vec::new(), 0);
        for &operand in operands {
            let cone = self.cone(operand, None);
            for &leaf in &cone.leaves {
                let users = users.entry(leaf).or_default();
                *users += 1;
                shared.extend((*users == 2).then_some(leaf));
            }
            size += cone.gates.len();
            if shared.len() > MAX_SHARED_LEAVES || size > self.node_limit {
                return Err(TooLarge);
            }
            cones.push(cone);
        }
        if 2 * shared.len() > users.len() {
            return Err(TooLarge);
        }
        shared.sort_unstable();
        let instances =
            cones.iter().map(|cone| self.instance(cone, &shared)).collect::<Result<Vec<_>, _>>()?;
        let roots = instances.iter().map(|instance| instance.template.root).collect();
        let cases_left = MAX_SHARED_CASES.min(self.node_limit / operands.len());
        self.split(&mut Split { count, shared, instances, cases: FxHashMap::default(), cases_left }, roots)
    }

    /// `case` holds what is left of each operand.
    fn split(&mut self, split: &mut Split, case: Vec<u32>) -> Result<u32, TooLarge> {
        let tally = |constant: u32| case.iter().filter(|&&node| node == constant).count();
        if tally(TRUE) >= split.count || case.len() - tally(FALSE) < split.count {
            return Ok(u32::from(tally(TRUE) >= split.count));
        }
        if let Some(&step) = split.cases.get(&case) {
            return Ok(step);
        }
        split.cases_left = split.cases_left.checked_sub(1).ok_or(TooLarge)?;
        let nodes = || split.instances.iter().map(|instance| &instance.template.nodes).zip(&case);
        let level = nodes().map(|(nodes, &id)| nodes[id as usize].level).min().unwrap_or(u32::MAX);
        let step = if let Some(&leaf) = split.shared.get(level as usize) {
            let (high, low) = nodes().map(|(nodes, &id)| cofactors(nodes, id, level)).unzip();
            let (high, low) = (self.split(split, high)?, self.split(split, low)?);
            self.decision(level, self.compiled[leaf as usize], high, low)?
        } else {
            let conditions =
                split.instances.iter_mut().zip(&case).map(|(instance, &id)| self.emit(instance, id));
            let conditions = conditions.collect::<Result<Vec<_>, _>>()?;
            self.independent_vote(split.count, &conditions)?
        };
        split.cases.insert(case, step);
        Ok(step)
    }
}

struct Split {
    count: usize,
    shared: Vec<u32>,
    instances: Vec<Instance>,
    cases: FxHashMap<Vec<u32>, u32>,
    cases_left: usize,
}

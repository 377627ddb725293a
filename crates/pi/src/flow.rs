//! Finds which outputs can meet which inputs, and so which names each variable can hold.
//!
//! It errs only towards "can": a step that is left out is certainly never taken.

use std::collections::{BTreeMap, BTreeSet};

use depm_source::{Diagnostic, Result};

use crate::graph::{Action, Atom, NameId, Network, Step, Test};

/// Pairs of an output and an input that are looked at.
const MAX_PAIRS: usize = 20_000_000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct StepId {
    pub process: usize,
    pub location: usize,
    pub index: usize,
}

/// What the paper's rules 6 to 9 put into an action's name.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Exchange {
    pub channel: NameId,
    pub sender: usize,
    pub receiver: usize,
    pub message: Atom,
}

#[derive(PartialEq)]
pub(crate) struct Flow {
    /// For each process, the locations that it can reach.
    pub reached: Vec<BTreeSet<usize>>,
    pub values: Vec<BTreeSet<NameId>>,
    /// The inputs and outputs that have a partner.
    pub exchanges: BTreeMap<StepId, BTreeSet<Exchange>>,
}

impl Flow {
    pub(crate) fn of(network: &Network) -> Result<Self> {
        let mut flow = Self {
            reached: vec![BTreeSet::new(); network.processes.len()],
            values: vec![BTreeSet::new(); network.variables.len()],
            exchanges: BTreeMap::new(),
        };
        let mut pairs = 0;
        loop {
            let before = flow.size();
            pairs += flow.spread(network, MAX_PAIRS - pairs);
            if pairs >= MAX_PAIRS {
                let message =
                    format!("the processes need more than {MAX_PAIRS} checks of who can talk to whom");
                return Err(Diagnostic::limit(message)
                    .with_hint("use fewer processes on one channel")
                    .into());
            }
            if flow.size() == before {
                return Ok(flow);
            }
        }
    }

    fn size(&self) -> usize {
        self.reached.iter().chain(&self.values).map(BTreeSet::len).sum()
    }

    pub(crate) fn names(&self, atom: Atom) -> BTreeSet<NameId> {
        match atom {
            Atom::Name(name) => BTreeSet::from([name]),
            Atom::Variable(variable) => self.values[variable].clone(),
        }
    }

    pub(crate) fn may_hold(&self, tests: &[Test]) -> bool {
        tests.iter().all(|test| match *test {
            Test::Match { left, right, equal: true } => !self.names(left).is_disjoint(&self.names(right)),
            _ => true,
        })
    }

    /// The steps whose location is reached and whose matches may hold.
    pub(crate) fn enabled<'a>(&self, network: &'a Network) -> Vec<(StepId, &'a Step)> {
        let mut enabled = Vec::new();
        for (process, locations) in self.reached.iter().enumerate() {
            for &location in locations {
                let steps = network.processes[process].locations[location].steps.iter().enumerate();
                let steps = steps.filter(|(_, step)| self.may_hold(&step.tests));
                enabled.extend(steps.map(|(index, step)| (StepId { process, location, index }, step)));
            }
        }
        enabled
    }

    /// A warning for each input or output that no process using it finds a partner for. It is often a slip.
    pub(crate) fn without_partner(&self, network: &Network) -> Vec<Diagnostic> {
        let enabled = self.enabled(network);
        let start = |step: &Step| step.span.range().start;
        let mut seen: BTreeSet<usize> =
            enabled.iter().filter(|(id, _)| self.exchanges.contains_key(id)).map(|it| start(it.1)).collect();
        let warning = |(_, step): (StepId, &Step)| {
            let (what, partner, channel) = match step.action {
                Action::Random(_) => return None,
                Action::Output { channel, .. } => ("output", "receives", channel),
                Action::Input { channel, .. } => ("input", "sends", channel),
            };
            let names: Vec<&str> = self.names(channel).into_iter().map(|it| &*network.names[it]).collect();
            let channels = names.join("` or `");
            let message = format!("this {what} never happens: no other process {partner} on `{channels}`");
            seen.insert(start(step))
                .then(|| Diagnostic::warning(message).at(&step.span).of_kind("no partner"))
        };
        enabled.into_iter().filter_map(warning).collect()
    }

    /// One round. Returns the work done, which is at most `allowance`.
    fn spread(&mut self, network: &Network, allowance: usize) -> usize {
        for (index, process) in network.processes.iter().enumerate() {
            if process.parent.is_none_or(|(parent, location)| self.reached[parent].contains(&location)) {
                self.reached[index].insert(0);
            }
        }
        let enabled = self.enabled(network);
        let mut listeners = BTreeMap::<NameId, Vec<_>>::new();
        for &(id, step) in &enabled {
            match &step.action {
                Action::Random(branches) => self.reached[id.process].extend(branches.iter().map(|it| it.1)),
                Action::Input { channel, accepts, into, next } => {
                    for name in self.names(*channel) {
                        listeners.entry(name).or_default().push((id, accepts, into, *next));
                    }
                }
                Action::Output { .. } => {}
            }
        }
        let mut work = enabled.len();
        for (output, step) in enabled {
            let Action::Output { channel, message, next } = step.action else { continue };
            let messages = self.names(message);
            for channel in self.names(channel) {
                for &(input, accepts, into, after) in listeners.get(&channel).into_iter().flatten() {
                    work += 1;
                    if work >= allowance {
                        return allowance;
                    }
                    let taken: Vec<NameId> =
                        messages.iter().copied().filter(|&it| accepts.admits(it)).collect();
                    if taken.is_empty() || !run_together(network, output.process, input.process) {
                        continue;
                    }
                    into.iter().for_each(|&variable| self.values[variable].extend(&taken));
                    let exchange =
                        Exchange { channel, sender: output.process, receiver: input.process, message };
                    for (id, next) in [(output, next), (input, after)] {
                        self.reached[id.process].insert(next);
                        self.exchanges.entry(id).or_default().insert(exchange);
                    }
                }
            }
        }
        work.min(allowance)
    }
}

/// A process takes no more steps once it has started others.
fn run_together(network: &Network, a: usize, b: usize) -> bool {
    let mut ancestors = std::iter::successors(Some(a.max(b)), |&it| Some(network.processes[it].parent?.0));
    !ancestors.any(|ancestor| ancestor == a.min(b))
}

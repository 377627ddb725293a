//! A control flow without choices, and how often each element has run by any point of it.

use depm_lang::Value;
use depm_model::{CONTROL, Depm, Element, ElementId, ElementRef, Level, LevelId, Meaning, Scope};
use depm_source::{Diagnostic, Result};
use rug::{Integer, Rational};

use crate::Horizon;

/// Leaves room for the waits of a million cycles in an `i128`.
const MAX_EXECUTIONS_PER_CYCLE: i128 = 1 << 100;

pub(super) struct Schedule<'a> {
    depm: &'a Depm,
    levels: Vec<Sequence>,
    /// The levels that run, each before its sub-models.
    pub running: Vec<LevelId>,
    /// The seconds that each step of the top-level cycle takes.
    pub step_times: Vec<Rational>,
    /// The steps that take any time, each with the seconds from the start of the cycle to its end.
    step_ends: Vec<(usize, Rational)>,
}

#[derive(Clone, Default)]
struct Sequence {
    order: Vec<ElementId>,
    /// By element; meaningless for one that never runs.
    positions: Vec<usize>,
    host: Option<ElementRef>,
    depth: usize,
    runs_per_cycle: i128,
}

/// A state of the top level: after whole cycles and `phase` more steps.
#[derive(Clone, Debug)]
pub(super) struct Moment {
    pub cycles: Integer,
    pub phase: usize,
}

/// Tells which of a source's executions a consumer sees. Counts are taken from the start of any cycle,
/// so they may be negative.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wait {
    /// Executions in one run of the lowest level that holds both.
    consumer: i128,
    source: i128,
    source_runs_first: bool,
}

impl Wait {
    pub(super) fn source_count(self, consumer_count: i128) -> i128 {
        ((consumer_count - 1).div_euclid(self.consumer) + i128::from(self.source_runs_first)) * self.source
    }
}

impl<'a> Schedule<'a> {
    pub(super) fn of(depm: &'a Depm, scopes: &[Scope<'_>]) -> Result<Self> {
        let mut levels = vec![Sequence::default(); depm.levels.len()];
        levels[0].runs_per_cycle = 1;
        let mut running = vec![LevelId(0)];
        let mut next = 0;
        while let Some(&id) = running.get(next) {
            next += 1;
            let level = depm.level(id);
            let order = fixed_order(level, &scopes[id.index()], id.index() == 0)?;
            let mut positions = vec![0; level.elements.len()];
            for (position, &element_id) in order.iter().enumerate() {
                positions[element_id.index()] = position;
                let element = level.element(element_id);
                let runs = levels[id.index()].runs_per_cycle.checked_mul(element.repetitions.into());
                let Some(runs_per_cycle) = runs.filter(|runs| (1..=MAX_EXECUTIONS_PER_CYCLE).contains(runs))
                else {
                    return Err(unsuited(element, "runs more than 2^100 times in a cycle"));
                };
                if let Some(sub_model) = element.sub_model {
                    let (host, depth) =
                        (Some(ElementRef { level: id, element: element_id }), levels[id.index()].depth + 1);
                    levels[sub_model.index()] =
                        Sequence { host, depth, runs_per_cycle, ..Sequence::default() };
                    running.push(sub_model);
                }
            }
            (levels[id.index()].order, levels[id.index()].positions) = (order, positions);
        }
        let mut run_times = vec![Rational::new(); levels.len()];
        let mut step_times = Vec::new();
        for &id in running.iter().rev() {
            let elements = levels[id.index()].order.iter().map(|&element| depm.level(id).element(element));
            let time = |it: &Element| {
                it.sub_model.map_or(&it.time, |sub| &run_times[sub.index()]).clone() * it.repetitions
            };
            step_times = elements.map(time).collect();
            run_times[id.index()] = step_times.iter().sum();
        }
        let mut elapsed = Rational::new();
        let timed = step_times.iter().enumerate().filter(|(_, time)| !time.is_zero());
        let step_ends = timed.map(|(step, time)| {
            elapsed += time;
            (step, elapsed.clone())
        });
        let step_ends = step_ends.collect();
        Ok(Self { depm, levels, running, step_times, step_ends })
    }

    pub(super) fn order(&self, level: LevelId) -> &[ElementId] {
        &self.levels[level.index()].order
    }

    pub(super) fn host(&self, level: LevelId) -> Option<ElementRef> {
        self.levels[level.index()].host
    }

    pub(super) fn position(&self, at: ElementRef) -> usize {
        self.levels[at.level.index()].positions[at.element.index()]
    }

    pub(super) fn executions_per_cycle(&self, at: ElementRef) -> i128 {
        self.levels[at.level.index()].runs_per_cycle * i128::from(at.of(self.depm).repetitions)
    }

    /// The top-level step in which an element runs.
    pub(super) fn top_position(&self, at: ElementRef) -> usize {
        self.position(std::iter::successors(Some(at), |it| self.host(it.level)).last().unwrap_or(at))
    }

    pub(super) fn wait(&self, consumer: ElementRef, source: ElementRef) -> Wait {
        if consumer == source {
            return Wait { consumer: 1, source: 1, source_runs_first: false };
        }
        let (mut reading, mut writing) = (consumer, source);
        while reading.level != writing.level {
            let depth = |at: ElementRef| self.levels[at.level.index()].depth;
            let deeper = if depth(reading) > depth(writing) { &mut reading } else { &mut writing };
            *deeper = self.host(deeper.level).expect("only the top level has no host");
        }
        let runs = self.levels[reading.level.index()].runs_per_cycle;
        Wait {
            consumer: self.executions_per_cycle(consumer) / runs,
            source: self.executions_per_cycle(source) / runs,
            source_runs_first: self.position(writing) < self.position(reading),
        }
    }

    pub(super) fn moment(&self, horizon: &Horizon) -> Result<Moment> {
        let length = self.step_times.len();
        let steps = match horizon {
            Horizon::Steps(steps) => Integer::from(*steps),
            Horizon::Time(time) if *time.seconds() == 0 => Integer::new(),
            Horizon::Time(time) => {
                let cycle_time = self.time_of(length);
                if cycle_time == 0 {
                    return Err(Diagnostic::error(format!(
                        "no element takes any time, so {time} never passes"
                    ))
                    .with_hint("give the horizon with --steps, or give an element a `time`")
                    .into());
                }
                let cycles: Integer = (time.seconds() / cycle_time.clone()).ceil().into_numer_denom().0 - 1;
                let left = time.seconds() - cycle_time * &cycles;
                let (last_step, _) = self.step_ends[self.step_ends.partition_point(|(_, end)| *end < left)];
                cycles * length + last_step + 1
            }
        };
        let (cycles, phase) = steps.div_rem(length.into());
        Ok(Moment { cycles, phase: phase.to_usize().expect("a remainder is below its divisor") })
    }

    pub(super) fn elapsed(&self, moment: &Moment) -> Rational {
        self.time_of(self.step_times.len()) * &moment.cycles + self.time_of(moment.phase)
    }

    fn time_of(&self, steps: usize) -> Rational {
        let done = &self.step_ends[..self.step_ends.partition_point(|&(step, _)| step < steps)];
        done.last().map(|(_, end)| end.clone()).unwrap_or_default()
    }
}

pub(super) fn unsuited(element: &Element, predicate: &str) -> depm_source::Diagnostics {
    Diagnostic::error(format!("`{}` {predicate}", element.name)).at(&element.span).into()
}

/// The top level must be one loop through its initial element; any other, one line to its end.
fn fixed_order(level: &Level, scope: &Scope<'_>, is_top: bool) -> Result<Vec<ElementId>> {
    let mut order = vec![level.initial];
    loop {
        let current = order[order.len() - 1];
        let element = level.element(current);
        match only_successor(element, current, scope).ok_or_else(|| unsuited(element, "branches"))? {
            None if is_top => return Err(unsuited(element, "ends the model, which is therefore no loop")),
            None => return Ok(order),
            Some(next) if is_top && next == level.initial => return Ok(order),
            Some(_) if order.len() == level.elements.len() => {
                return Err(unsuited(element, "lies on a loop that leaves out the initial element"));
            }
            Some(next) => order.push(next),
        }
    }
}

/// What always comes next, which may be the end; or nothing, if that depends on chance or on data.
fn only_successor(element: &Element, id: ElementId, scope: &Scope<'_>) -> Option<Option<ElementId>> {
    if element.control.is_empty() {
        return (element.successors.len() <= 1).then(|| element.successors.first().copied());
    }
    const END: i64 = -1;
    let lookup = |name: &str| match scope.meaning(name)? {
        Meaning::Control => Some(Value::Int(id.0.into())),
        Meaning::Element(element) => Some(Value::Int(element.0.into())),
        Meaning::Stop => Some(Value::Int(END)),
        Meaning::Datum(_) | Meaning::Value(_) => None,
    };
    let mut targets = Vec::new();
    for command in &element.control {
        if !command.guard.truth(&lookup).ok()? {
            continue;
        }
        for branch in &command.branches {
            let [assignment] = &branch.assignments[..] else { return None };
            let depm_lang::ExprKind::Name(target) = &assignment.value.kind else { return None };
            targets.push(lookup(target).filter(|_| &*assignment.target == CONTROL)?);
        }
    }
    targets.dedup();
    let [Value::Int(target)] = targets[..] else { return None };
    Some(usize::try_from(target).ok().map(ElementId::new))
}

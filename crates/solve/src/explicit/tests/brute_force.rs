//! The definition of a DEPM, run word for word on exact rationals, with no reduction of any kind.

use std::collections::BTreeMap;

use depm_lang::{Command, Expr, Value};
use depm_model::{CONTROL, Depm, Element, Level, Meaning, Scope};
use rug::Rational;

/// The integer of each datum, then `cf`.
type State = Vec<i64>;
type Distribution = BTreeMap<State, Rational>;

fn certain(state: State) -> Distribution {
    [(state, 1.into())].into()
}

fn then(from: &Distribution, step: impl Fn(&State) -> Distribution) -> Distribution {
    let mut next = Distribution::new();
    for (state, chance) in from {
        step(state).into_iter().for_each(|(to, weight)| *next.entry(to).or_default() += weight * chance);
    }
    next
}

struct Runner<'a> {
    depm: &'a Depm,
    level: &'a Level,
    scope: Scope<'a>,
}

impl<'a> Runner<'a> {
    fn new(depm: &'a Depm, level: &'a Level) -> Self {
        Self { depm, level, scope: Scope::new(level) }
    }

    fn initial(&self) -> State {
        let data = self.level.data.iter().map(|datum| self.scope.number(datum.initial_value()));
        data.chain([self.level.initial.0.into()]).collect()
    }

    fn index(&self, name: &str) -> usize {
        self.level.data.iter().position(|datum| &*datum.name == name).unwrap_or(self.level.data.len())
    }

    fn next(&self, state: &State) -> Option<&'a Element> {
        self.level.elements.get(state[self.index(CONTROL)] as usize)
    }

    fn lookup(&self, state: &State) -> impl Fn(&str) -> Option<Value> {
        move |name| {
            Some(Value::Int(match self.scope.meaning(name)? {
                Meaning::Datum(_) | Meaning::Control => state[self.index(name)],
                Meaning::Value(number) => number,
                Meaning::Element(element) => element.0.into(),
                Meaning::Stop => self.level.elements.len() as i64,
            }))
        }
    }

    fn fire(&self, commands: &[Command], state: &State) -> Distribution {
        let lookup = self.lookup(state);
        let enabled: Vec<_> =
            commands.iter().filter(|command| command.guard.truth(&lookup).unwrap()).collect();
        let mut outcomes = Distribution::new();
        for branch in enabled.iter().flat_map(|command| &command.branches) {
            let mut next = state.clone();
            for it in &branch.assignments {
                next[self.index(&it.target)] = it.value.number(&lookup).unwrap().numer().to_i64().unwrap();
            }
            let weight = branch.weight.as_ref().map_or(1.into(), |weight| weight.number(&lookup).unwrap());
            *outcomes.entry(next).or_default() += weight / enabled.len() as u32;
        }
        outcomes
    }

    fn once(&self, element: &Element, state: &State) -> Distribution {
        let Some(sub_model) = element.sub_model else {
            return self.fire(&self.level.effective_propagation(element), state);
        };
        let inner = Runner::new(self.depm, self.depm.level(sub_model));
        let mut start = inner.initial();
        element
            .inputs
            .iter()
            .for_each(|&id| start[inner.index(&self.level.datum(id).name)] = state[id.index()]);
        then(&inner.run(start).0, |end| {
            let mut next = state.clone();
            element
                .outputs
                .iter()
                .for_each(|&id| next[id.index()] = end[inner.index(&self.level.datum(id).name)]);
            certain(next)
        })
    }

    /// The end states and the expected time, of a level that has no loop.
    fn run(&self, start: State) -> (Distribution, Rational) {
        let (mut states, mut time) = (certain(start), Rational::new());
        for _ in &self.level.elements {
            time += states.iter().map(|(state, chance)| self.time(state) * chance).sum::<Rational>();
            states = then(&states, |state| self.step(state));
        }
        (states, time)
    }

    fn time(&self, state: &State) -> Rational {
        let Some(element) = self.next(state) else { return Rational::new() };
        let inner = element.sub_model.map(|level| Runner::new(self.depm, self.depm.level(level)));
        inner.map_or(element.time.clone(), |inner| inner.run(inner.initial()).1) * element.repetitions
    }

    fn step(&self, state: &State) -> Distribution {
        let Some(element) = self.next(state) else { return certain(state.clone()) };
        let data = (0..element.repetitions)
            .fold(certain(state.clone()), |it, _| then(&it, |it| self.once(element, it)));
        let cf = self.index(CONTROL);
        then(&self.fire(&self.level.effective_control(element), state), |jump| {
            then(&data, |data| certain([&data[..cf], &jump[cf..]].concat()))
        })
    }
}

/// The failure's probability, failure steps and downtime within `steps`.
pub(super) fn measures(depm: &Depm, failure: &Expr, steps: u32) -> [Rational; 3] {
    let top = Runner::new(depm, depm.top());
    let failed = |state: &State| failure.truth(&top.lookup(state)).unwrap();
    let (mut all, mut until_failure) = (certain(top.initial()), certain(top.initial()));
    let (mut count, mut downtime) = (Rational::new(), Rational::new());
    for _ in 0..steps {
        for (state, chance) in all.iter().filter(|it| failed(it.0)) {
            count += chance;
            downtime += top.time(state) * chance;
        }
        all = then(&all, |state| top.step(state));
        until_failure =
            then(&until_failure, |it| if failed(it) { certain(it.clone()) } else { top.step(it) });
    }
    [until_failure.iter().filter(|it| failed(it.0)).map(|it| it.1).sum(), count, downtime]
}

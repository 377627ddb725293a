//! A study's continuous-time Markov chain, from which come its results, its diagram and its PRISM text.

use depm_markov::{Chain, Expectation, Rows};
use depm_num::{Interval, rounded_text};
use depm_source::Result;

use crate::findings::{State, StateDiagram};
use crate::kind::Case;

/// More than a model checker's doubles hold.
pub(crate) const PRISM_DIGITS: u32 = 20;

/// State 0 is the initial one, and rates are per hour.
pub(crate) struct Ctmc<'a> {
    case: &'a Case<'a>,
    rows: Rows<Interval>,
    /// Means over the mission follow a run only until it gets here, and then allow for any outcome.
    pub far_state: Option<usize>,
}

impl<'a> Ctmc<'a> {
    pub(crate) fn new(
        case: &'a Case,
        states: usize,
        transitions: impl IntoIterator<Item = (usize, usize, Interval)>,
    ) -> Result<Self> {
        case.environment.budget.allow_states(states)?;
        let mut rows = vec![Vec::new(); states];
        for (from, to, rate) in transitions.into_iter().filter(|(.., rate)| !rate.is_zero()) {
            rows[from].push((to as u32, rate));
        }
        Ok(Self { case, rows: rows.into_iter().collect(), far_state: None })
    }

    fn solver<'b>(&'b self, rows: &'b Rows<Interval>) -> Chain<'b> {
        let environment = &self.case.environment;
        Chain {
            rows,
            precision: self.case.precision(),
            budget: &environment.budget,
            progress: environment.progress,
        }
    }

    pub(crate) fn indicator(&self, holds: impl Fn(usize) -> bool) -> Vec<Interval> {
        (0..self.rows.len()).map(|state| self.case.whole(holds(state).into())).collect()
    }

    /// For each state, the rate of its transitions that `count`.
    pub(crate) fn frequency(&self, counts: impl Fn(usize, usize) -> bool) -> Vec<Interval> {
        let of = |from: u32| {
            let counted = self.rows.row(from).filter(|(to, _)| counts(from as usize, *to as usize));
            counted.fold(self.case.whole(0), |sum, (_, rate)| &sum + rate)
        };
        self.rows.states().map(of).collect()
    }

    fn over_mission(&self, rows: &Rows<Interval>, wanted: &[Expectation]) -> Result<Vec<Interval>> {
        if wanted.is_empty() {
            return Ok(Vec::new());
        }
        let time = self.case.values.number("mission_time");
        self.solver(rows).expectations(0, &time, wanted, self.case.environment.digits)
    }

    /// The chain until it first enters `state`. The later states must lie beyond it, and are left out.
    fn stopped_at(&self, state: usize) -> Rows<Interval> {
        let row = |from: u32| {
            self.rows.row(from).filter(move |_| from as usize != state).map(|(to, rate)| (to, rate.clone()))
        };
        (0..=state as u32).map(row).collect()
    }

    fn up_to_far_state(&self, values: &[Interval]) -> Vec<Interval> {
        let Some(far) = self.far_state else { return values.to_vec() };
        let any = values.iter().fold(self.case.whole(0), |hull, value| hull.hull(value));
        values[..far].iter().cloned().chain([any]).collect()
    }

    /// One value for each query. All means over the mission come from one solve.
    pub(crate) fn solve(&self, queries: &[Query]) -> Result<Vec<Interval>> {
        // A share near 1 is known far better from its complement.
        let averaged = queries.iter().flat_map(|query| match query {
            Query::Share(states) => vec![states.clone(), states.iter().map(Interval::complement).collect()],
            Query::Total(values) => vec![values.clone()],
            _ => Vec::new(),
        });
        let averaged = averaged.map(|values| Expectation::TimeAverage(self.up_to_far_state(&values)));
        let near = self.far_state.map(|state| self.stopped_at(state));
        let mut means = self
            .over_mission(near.as_ref().unwrap_or(&self.rows), &averaged.collect::<Vec<_>>())?
            .into_iter();
        let mut mean = || means.next().expect("one mean for each query that asks for one");
        let answer = |query: &Query| {
            Ok(match query {
                Query::Share(_) => mean().meet(&mean().complement()).clamped_to_unit(),
                Query::Total(_) => &mean() * &self.case.number("mission_time"),
                Query::Reaches(state) => {
                    let target = self.indicator(|it| it == *state)[..=*state].to_vec();
                    self.over_mission(&self.stopped_at(*state), &[Expectation::AtEnd(target)])?[0]
                        .clamped_to_unit()
                }
                Query::TimeUntil(state) => {
                    let target: Vec<bool> = (0..=*state).map(|it| it == *state).collect();
                    let hours = vec![self.case.whole(1); target.len()];
                    self.solver(&self.stopped_at(*state)).reward_until(&target, &hours)?.swap_remove(0)
                }
                Query::LongRun(values) => {
                    self.solver(&self.rows).long_run_average(values)?[0].clamped_to_unit()
                }
            })
        };
        queries.iter().map(answer).collect()
    }
}

pub(crate) enum Query {
    /// The share of the mission spent in some states.
    Share(Vec<Interval>),
    /// What a reward for each hour adds up to over the mission.
    Total(Vec<Interval>),
    /// The probability of entering a state within the mission.
    Reaches(usize),
    TimeUntil(usize),
    /// The share of an endless run spent in some states.
    LongRun(Vec<Interval>),
}

/// Leaves out what cannot happen. Each transition is labelled with its rate.
pub(crate) fn diagram(states: Vec<State>, transitions: &[(usize, usize, Interval)]) -> StateDiagram {
    let possible = transitions.iter().filter(|(.., rate)| !rate.is_zero());
    StateDiagram {
        caption: "The Markov chain, with rates per hour".into(),
        states,
        transitions: possible.map(|(from, to, rate)| (*from, *to, rate.print(3).to_string())).collect(),
    }
}

/// A PRISM model: as constants the named `parameters`, the `derived` values and `failure_rate`, then the `body`.
pub(crate) fn prism(
    case: &Case,
    parameters: &[&str],
    derived: &[(&str, &Interval)],
    body: &str,
) -> Result<String> {
    let mut text = String::from("// Times are in hours, and rates are per hour.\nctmc\n\n");
    for name in parameters {
        let is_whole = case.values.variable(name, case.values.span(name))?.is_whole();
        let (kind, value) =
            (if is_whole { "int" } else { "double" }, rounded_text(&case.values.number(name), PRISM_DIGITS));
        text += &format!("const {kind} {name} = {};\n", prism_number(value));
    }
    for (name, value) in [("failure_rate", &crate::reliability::failure_rate(case)?)].iter().chain(derived) {
        text += &format!("const double {name} = {};\n", prism_number(value.print(PRISM_DIGITS).value));
    }
    Ok(format!("{text}\n{body}"))
}

/// PRISM reads a bare run of digits as a 32-bit integer.
fn prism_number(text: String) -> String {
    if text.contains(['.', 'e']) || text.parse::<i32>().is_ok() { text } else { text + ".0" }
}

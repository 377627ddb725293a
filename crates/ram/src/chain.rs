//! A study's continuous-time Markov chain, from which come its results, its diagram and its PRISM text.

use depm_markov::transient::{self, Accuracy, Expectation};
use depm_markov::{Chain, Rows};
use depm_num::{Interval, rounded_text};
use depm_source::{Budget, Result};

use crate::case::Case;
use crate::details::{State, StateDiagram};
use crate::memory::value_bytes;

/// More than a model checker's doubles hold.
pub(crate) const PRISM_DIGITS: u32 = 20;

/// State 0 is the initial one, and rates are per hour.
pub(crate) struct Ctmc<'a> {
    case: &'a Case<'a>,
    /// What the rows leave of the case's budget.
    budget: Budget,
    rows: Rows<Interval>,
    /// Means over the mission follow a run only until it gets here, and then allow for any outcome.
    pub far_state: Option<usize>,
}

impl<'a> Ctmc<'a> {
    pub(crate) fn new(
        case: &'a Case,
        states: usize,
        transitions: &[(usize, usize, Interval)],
    ) -> Result<Self> {
        let leaving = |state| transitions.iter().filter(move |it| it.0 == state);
        Self::of_rows(case, states, |state| leaving(state).map(|(_, to, rate)| (*to, rate.clone())))
    }

    /// `row` gives the targets and rates of the transitions from a state.
    pub(crate) fn of_rows<R: Iterator<Item = (usize, Interval)>>(
        case: &'a Case,
        states: usize,
        row: impl Fn(usize) -> R,
    ) -> Result<Self> {
        let (budget, mut rows) = (case.environment.budget, Rows::default());
        budget.allow_states(states)?;
        for state in 0..states {
            rows.push_row(row(state).filter(|it| !it.1.is_zero()).map(|(to, rate)| (to as u32, rate)));
            budget.allow_bytes(rows.bytes(), "the chain")?;
        }
        Ok(Self { case, budget: budget.holding(rows.bytes(), "the chain")?, rows, far_state: None })
    }

    fn solver<'b>(&'b self, rows: &'b Rows<Interval>, budget: &'b Budget) -> Chain<'b> {
        Chain { rows, precision: self.case.precision(), budget, progress: self.case.environment.progress }
    }

    /// What is left of `budget` beside so many intervals.
    fn holding(&self, budget: &Budget, intervals: usize) -> Result<Budget> {
        budget.holding(intervals * value_bytes(self.case.environment.digits), "solving the chain")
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

    fn over_mission(
        &self,
        rows: &Rows<Interval>,
        wanted: &[Expectation],
        budget: &Budget,
    ) -> Result<Vec<Interval>> {
        let query = transient::Query {
            expectations: wanted,
            times: &[self.case.values.number("mission_time")],
            from: &[0],
            accuracy: Accuracy::Digits(self.case.environment.digits),
        };
        let estimates = transient::solve(&self.solver(rows, budget), &query)?.remove(0);
        Ok(estimates.into_iter().flat_map(|estimate| estimate.values).collect())
    }

    /// The chain until it first enters `state`. The later states must lie beyond it, and are left out.
    /// With it comes what is left of `budget` beside it and so many `vectors` over its states.
    fn stopped_at(&self, state: usize, vectors: usize, budget: &Budget) -> Result<(Rows<Interval>, Budget)> {
        let budget = self.holding(budget, self.rows.extent(state as u32).start + vectors * (state + 1))?;
        let row = |from: u32| {
            self.rows.row(from).filter(move |_| from as usize != state).map(|(to, rate)| (to, rate.clone()))
        };
        Ok(((0..=state as u32).map(row).collect(), budget))
    }

    fn up_to_far_state(&self, values: &[Interval]) -> Vec<Interval> {
        let Some(far) = self.far_state else { return values.to_vec() };
        let any = values.iter().fold(self.case.whole(0), |hull, value| hull.hull(value));
        values[..far].iter().cloned().chain([any]).collect()
    }

    /// The means over the mission that the queries need, from one solve.
    fn means(&self, queries: &[Query], budget: &Budget) -> Result<Vec<Interval>> {
        let count = queries.iter().map(Query::means).sum();
        if count == 0 {
            return Ok(Vec::new());
        }
        let near = self.far_state.map(|state| self.stopped_at(state, count, budget)).transpose()?;
        let (rows, budget) = match &near {
            Some((rows, budget)) => (rows, *budget),
            None => (&self.rows, self.holding(budget, count * self.rows.len())?),
        };
        // A share near 1 is known far better from its complement.
        let averaged = queries.iter().flat_map(|query| match query {
            Query::Share(states) => {
                let others: Vec<Interval> = states.iter().map(Interval::complement).collect();
                vec![self.up_to_far_state(states), self.up_to_far_state(&others)]
            }
            Query::Total(values) => vec![self.up_to_far_state(values)],
            _ => Vec::new(),
        });
        self.over_mission(rows, &averaged.map(Expectation::TimeAverage).collect::<Vec<_>>(), &budget)
    }

    /// One value for each query.
    pub(crate) fn solve(&self, queries: &[Query]) -> Result<Vec<Interval>> {
        let vectors = queries.iter().filter(|it| !matches!(it, Query::Reaches(_) | Query::TimeUntil(_)));
        let budget = &self.holding(&self.budget, vectors.count() * self.rows.len())?;
        let mut means = self.means(queries, budget)?.into_iter();
        let mut mean = || means.next().expect("one mean for each query that asks for one");
        let answer = |query: &Query| {
            Ok(match query {
                Query::Share(_) => mean().meet(&mean().complement()).clamped_to_unit(),
                Query::Total(_) => &mean() * &self.case.number("mission_time"),
                Query::Reaches(state) => {
                    let (rows, budget) = self.stopped_at(*state, 1, budget)?;
                    let target = (0..=*state).map(|it| self.case.whole((it == *state).into())).collect();
                    self.over_mission(&rows, &[Expectation::AtEnd(target)], &budget)?[0].clamped_to_unit()
                }
                Query::TimeUntil(state) => {
                    let (rows, budget) = self.stopped_at(*state, 1, budget)?;
                    let target: Vec<bool> = (0..=*state).map(|it| it == *state).collect();
                    let hours = vec![self.case.whole(1); target.len()];
                    self.solver(&rows, &budget).reward_until(&target, &hours)?.swap_remove(0)
                }
                Query::LongRun(values) => {
                    self.solver(&self.rows, budget).long_run_average(values)?[0].clamped_to_unit()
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

impl Query {
    /// How many means over the mission it needs.
    fn means(&self) -> usize {
        match self {
            Self::Share(_) => 2,
            Self::Total(_) => 1,
            Self::Reaches(_) | Self::TimeUntil(_) | Self::LongRun(_) => 0,
        }
    }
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

//! Each question as graph analysis followed by equations.

use depm_lang::prism::Optimum;
use depm_source::Result;
use rug::Rational;

use super::qualitative::{members, not, without};
use super::question::{Method, Question};
use super::solver::{Equations, Solver};
use crate::numbers::{Amounts, Enclosure};
use crate::transient::Time;

/// `hold U goal`, or its negation.
#[derive(Clone, Copy)]
struct Until<'a> {
    hold: &'a [bool],
    goal: &'a [bool],
    negated: bool,
}

impl<B: Enclosure> Solver<'_, B> {
    pub(super) fn answer(&self, question: Question<'_>) -> Result<Vec<B>> {
        let wanted = self.request.wanted;
        match question {
            Question::Next { goal } => Ok(self.next(goal)),
            Question::Until { hold, goal, from: None, to, negated } => {
                self.until(Until { hold, goal, negated }, to, wanted)
            }
            Question::Until { hold, goal, from: Some(from), to, negated } => {
                self.later_until(Until { hold, goal, negated }, from, to)
            }
            Question::RewardUntil { rewards, goal } => self.reward_until(rewards, goal),
            Question::Cumulative { rewards, time: None } => self.total_reward(rewards),
            Question::Cumulative { rewards, time: Some(time) } => self.cut_short(
                time,
                wanted,
                |time| self.accumulate(rewards, time),
                || self.total_reward(rewards),
            ),
            Question::Instant { values, time } => {
                let values = self.bounds_of(values);
                let start = self.mdp.states().map(|state| values.get(state).clone()).collect();
                self.evolve(&vec![true; wanted.len()], start, time, wanted)
            }
            Question::LongRun { rewards } => self.long_run(rewards),
        }
    }

    fn next(&self, goal: &[bool]) -> Vec<B> {
        let (start, rows) = (self.either(goal, 1.0, 0.0), &self.mdp.rows);
        let chance = |choice| {
            if rows.targets(choice).iter().all(|&target| goal[target as usize]) {
                return self.exactly(1.0);
            }
            let mut sum = self.weighted(self.zero(), choice, &start);
            sum.divide(&self.total(rows.row(choice)));
            sum
        };
        self.mdp.states().map(|state| self.best_of(state, chance)).collect()
    }

    #[inline]
    pub(super) fn best_of(&self, state: u32, worth: impl Fn(u32) -> B) -> B {
        let choices = self.mdp.choices(state);
        let mut best = worth(choices.start);
        (choices.start + 1..choices.end)
            .for_each(|choice| best.improve(&worth(choice), self.request.optimum));
        best.settle();
        best
    }

    /// A negation is solved with 0 and 1 swapped, not subtracted from 1, so that a tiny one keeps its digits.
    fn until(&self, until: Until<'_>, time: Option<&Rational>, wanted: &[bool]) -> Result<Vec<B>> {
        let (Until { hold, goal, negated }, mdp) = (until, self.mdp);
        let (optimum, [hit, miss]) = match negated {
            true => (self.request.optimum.opposite(), [0.0, 1.0]),
            false => (self.request.optimum, [1.0, 0.0]),
        };
        let may = mdp.may_reach(hold, goal, optimum);
        if let Some(time) = time {
            let within = |time: &Rational| {
                self.evolve(&without(&may, goal), self.either(goal, hit, miss), time, wanted)
            };
            return self.cut_short(time, wanted, within, || self.until(until, None, wanted));
        }
        let sure = mdp.surely_reaches(&may, goal, optimum);
        let (unknown, mut values) = (without(&may, &sure), self.either(&sure, hit, miss));
        let may_linger = optimum == Optimum::Max && !mdp.is_chain() && self.needs_numbers(&unknown, wanted);
        let ends = may_linger.then(|| mdp.end_components(|state, _| unknown[state as usize]).components);
        let equations = Equations { merged: ends.as_ref(), ..Equations::new(&unknown, self.request.optimum) };
        self.solve(&equations, &mut values, wanted)?;
        Ok(values)
    }

    fn needs_numbers(&self, unknown: &[bool], wanted: &[bool]) -> bool {
        self.request.method != Method::Sign && members(wanted).any(|state| unknown[state as usize])
    }

    /// Before `from`, only `hold` counts.
    fn later_until(&self, until: Until<'_>, from: &Rational, to: Option<&Rational>) -> Result<Vec<B>> {
        let length = to.map(|to| Rational::from(to - from));
        let mut values = self.until(until, length.as_ref(), &vec![true; until.hold.len()])?;
        let mut from = from.clone();
        if self.mdp.time == Time::Discrete {
            if from == 0 {
                return Ok(values);
            }
            // The state at step `from` itself need not satisfy `hold`.
            from -= 1;
            let step = |state| self.best_of(state, |choice| self.weighted(self.zero(), choice, &values));
            values = self.mdp.states().map(step).collect();
        }
        let miss = self.exactly(f64::from(u8::from(until.negated)));
        members(&not(until.hold)).for_each(|state| values[state as usize] = miss.clone());
        self.evolve(until.hold, values, &from, self.request.wanted)
    }

    fn reward_until(&self, rewards: &Amounts, goal: &[bool]) -> Result<Vec<B>> {
        let (mdp, wanted) = (self.mdp, self.request.wanted);
        let is_min = self.request.optimum == Optimum::Min && !mdp.is_chain();
        let arriving = self.request.optimum.opposite();
        let finite =
            mdp.surely_reaches(&mdp.may_reach(&vec![true; goal.len()], goal, arriving), goal, arriving);
        let open = without(&finite, goal);
        let earns = if is_min {
            not(&mdp.can_surely_reach(goal, |state, choice| open[state as usize] && rewards.is_zero(choice)))
        } else {
            let earning = without(&mdp.with_choice(|choice| !rewards.is_zero(choice)), goal);
            mdp.with_path(&earning, |state, _| open[state as usize])
        };
        let unknown = without(&open, &not(&earns));
        let is_free = |state: u32, choice| unknown[state as usize] && rewards.is_zero(choice);
        let ends =
            (is_min && self.needs_numbers(&unknown, wanted)).then(|| mdp.end_components(is_free).components);
        self.earned(
            rewards,
            &finite,
            Equations { merged: ends.as_ref(), ..Equations::new(&unknown, self.request.optimum) },
        )
    }

    fn total_reward(&self, rewards: &Amounts) -> Result<Vec<B>> {
        let mdp = self.mdp;
        if self.request.optimum == Optimum::Min || mdp.is_chain() {
            let free = mdp.end_components(|_, choice| rewards.is_zero(choice));
            return self.reward_until(rewards, &mdp.with_choice(|choice| free.stays[choice as usize]));
        }
        let ends = mdp.end_components(|_, _| true);
        let earning_for_ever =
            mdp.with_choice(|choice| ends.stays[choice as usize] && !rewards.is_zero(choice));
        let endless = mdp.with_path(&earning_for_ever, |_, _| true);
        let earns = mdp.with_path(&mdp.with_choice(|choice| !rewards.is_zero(choice)), |_, _| true);
        let unknown = without(&earns, &endless);
        self.earned(
            rewards,
            &not(&endless),
            Equations { merged: Some(&ends.components), ..Equations::new(&unknown, Optimum::Max) },
        )
    }

    fn earned(&self, rewards: &Amounts, finite: &[bool], equations: Equations<'_, B>) -> Result<Vec<B>> {
        let (rewards, mut values) = (self.bounds_of(rewards), self.either(finite, 0.0, f64::INFINITY));
        self.solve(&Equations { rewards: Some(&rewards), ..equations }, &mut values, self.request.wanted)?;
        Ok(values)
    }
}

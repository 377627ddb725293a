//! The questions that an MDP answers, asked of a game.

use depm_num::{Interval, precision_for};
use depm_source::{Diagnostic, Result};
use rug::Rational;

use super::arena::Arena;
use super::model::{Game, Objective, Solution};
use super::play::Play;
use crate::graph::{Rows, interval_bytes};
use crate::mdp::{Answers, Mdp, Method, Question, Request};
use crate::numbers::Amounts;

/// The digits that the arithmetic carries when no precision is asked for.
const DEFAULT_DIGITS: u32 = 11;

/// A game on the states and choices of an MDP in discrete time.
#[derive(Clone, Copy)]
pub struct GameSolver<'a> {
    pub mdp: &'a Mdp,
    pub arena: &'a Arena,
    /// Whether a play that misses the goal of a reward counts with what it earns, and not as infinity.
    pub forgives_missing: bool,
}

/// How both sides play.
pub enum Strategy {
    /// For each state.
    Stationary(Vec<Play>),
    /// For each step and state.
    Timed(Vec<Vec<Play>>),
}

pub struct Played {
    /// At the start.
    pub values: Vec<Interval>,
    /// The states in which the question is settled.
    pub ended: Vec<bool>,
    /// Nothing if it would have to remember more than the step.
    pub strategy: Option<Strategy>,
}

impl GameSolver<'_> {
    /// The arena says who maximises, so the request's optimum is not used.
    pub fn answer(&self, question: Question<'_>, request: Request<'_>) -> Result<Answers> {
        let values = self.solve(question, request, false)?.values;
        let is_probability = matches!(question, Question::Next { .. } | Question::Until { .. });
        Ok(Answers::precise(if is_probability {
            values.iter().map(Interval::clamped_to_unit).collect()
        } else {
            values
        }))
    }

    pub fn play(&self, question: Question<'_>, request: Request<'_>) -> Result<Played> {
        self.solve(question, request, true)
    }

    fn solve(&self, question: Question<'_>, request: Request<'_>, keeps_rounds: bool) -> Result<Played> {
        let (precision, tolerance) = match request.method {
            Method::Precise { bits } => (bits, None),
            Method::Machine { tolerance } => (precision_for(DEFAULT_DIGITS), Some(tolerance / 16.0)),
            Method::Sign => (precision_for(DEFAULT_DIGITS), Some(1e-3)),
        };
        let (rows, Request { budget, progress, .. }) = (self.mdp.rows(), request);
        let intervals = rows.entry_count() + rows.len() + 3 * self.mdp.state_count();
        let budget = &budget.holding(intervals * interval_bytes(precision), "solving the game")?;
        let enclosed = self.mdp.weights().intervals(precision);
        let choices: &Rows<Interval> = &rows.map(|id| enclosed[id.index()].clone());
        let game = Game { arena: self.arena, choices, precision, tolerance, budget, progress };
        let table = Table { game, keeps_rounds };
        let nowhere = vec![false; self.mdp.state_count()];
        let zeros = table.indicator(&nowhere, false);
        match question {
            Question::Next { goal } => table.bounded(table.indicator(goal, false), nowhere, None, &1.into()),
            Question::Until { hold, goal, from, to, negated } => table.until(hold, goal, [from, to], negated),
            Question::Instant { values, time } => table.bounded(table.amounts(values), nowhere, None, time),
            Question::Cumulative { rewards, time: Some(time) } => {
                table.bounded(zeros, nowhere, Some(&table.amounts(rewards)), time)
            }
            Question::Cumulative { rewards, time: None } => {
                table.unbounded(zeros, nowhere, Objective::Total(&table.amounts(rewards)))
            }
            Question::RewardUntil { rewards, goal } => {
                let objective = if self.forgives_missing { Objective::Total } else { Objective::UntilEnd };
                table.unbounded(zeros, goal.to_vec(), objective(&table.amounts(rewards)))
            }
            Question::LongRun { .. } => {
                Err(Diagnostic::error("long-run averages are not supported for games or strategies").into())
            }
        }
    }
}

struct Table<'a> {
    game: Game<'a>,
    keeps_rounds: bool,
}

impl Table<'_> {
    fn indicator(&self, set: &[bool], negated: bool) -> Vec<Interval> {
        set.iter().map(|&it| Interval::from_integer(u8::from(it != negated), self.game.precision)).collect()
    }

    fn amounts(&self, amounts: &Amounts) -> Vec<Interval> {
        let values = amounts.values.intervals(self.game.precision);
        amounts.ids.iter().map(|id| values[id.index()].clone()).collect()
    }

    fn bounded(
        &self,
        values: Vec<Interval>,
        ended: Vec<bool>,
        rewards: Option<&[Interval]>,
        time: &Rational,
    ) -> Result<Played> {
        let (steps, mut rounds) =
            (time.numer().to_u64().unwrap_or(u64::MAX), self.keeps_rounds.then(Vec::new));
        let values = self.game.bounded(values, &ended, rewards, steps, rounds.as_mut())?;
        let strategy = rounds.map(|rounds| Strategy::Timed(rounds.into_iter().rev().collect()));
        Ok(Played { values, ended, strategy })
    }

    fn unbounded(&self, values: Vec<Interval>, ended: Vec<bool>, objective: Objective<'_>) -> Result<Played> {
        let Solution { values, plays } = self.game.unbounded(values, &ended, objective)?;
        Ok(Played { values, ended, strategy: Some(Strategy::Stationary(plays)) })
    }

    fn until(
        &self,
        hold: &[bool],
        goal: &[bool],
        [from, to]: [Option<&Rational>; 2],
        negated: bool,
    ) -> Result<Played> {
        let ended: Vec<bool> = hold.iter().zip(goal).map(|(&hold, &goal)| goal || !hold).collect();
        let start = from.cloned().unwrap_or_default();
        let played = match to {
            Some(to) => self.bounded(self.indicator(goal, negated), ended, None, &(to.clone() - &start))?,
            None if negated => self.avoiding(goal, ended)?,
            None => self.unbounded(self.indicator(goal, false), ended, Objective::Reach)?,
        };
        if start == 0 {
            return Ok(played);
        }
        // Before the window only `hold` counts, and the state at its first step need not satisfy that.
        let early = Table { keeps_rounds: false, ..*self };
        let mut values = early.bounded(played.values, vec![false; hold.len()], None, &1.into())?.values;
        let broken: Vec<bool> = hold.iter().map(|hold| !hold).collect();
        let missed = Interval::from_integer(u8::from(negated), self.game.precision);
        values.iter_mut().zip(&broken).filter(|it| *it.1).for_each(|it| *it.0 = missed.clone());
        early.bounded(values, broken, None, &(start - 1u8))
    }

    /// One minus the value of reaching the goal, when the sides have changed places.
    fn avoiding(&self, goal: &[bool], ended: Vec<bool>) -> Result<Played> {
        let game = Game { arena: &self.game.arena.transposed(), ..self.game };
        let Solution { values, plays } =
            game.unbounded(self.indicator(goal, false), &ended, Objective::Reach)?;
        let plays = plays.into_iter().map(|Play([max, min])| Play([min, max])).collect();
        let values = values.iter().map(Interval::complement).collect();
        Ok(Played { values, ended, strategy: Some(Strategy::Stationary(plays)) })
    }
}

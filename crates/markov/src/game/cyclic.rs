//! The states of a game that lead back to one another.
//!
//! Iterating values cannot tell when to stop. So each bound is proved instead: one side's strategy is
//! fixed, and the MDP that is left to the other side is solved. Strategy improvement closes the gap.

use depm_num::Interval;
use depm_source::{Diagnostic, Result};
use rug::Float;
use rustc_hash::FxHashMap;

use super::almost_sure::force_exit;
use super::arena::{Arena, Side};
use super::model::{Game, Objective, Solution};
use super::play::{Mix, Play};
use super::response::best_response;
use crate::graph::Rows;

/// Improvements of a mixed strategy. A concurrent game may have no best one, and then they never end.
const MAX_MIXED_ROUNDS: usize = 100;
/// Pure strategies are finitely many, and a best one is usually found in a dozen rounds.
const MAX_PURE_ROUNDS: usize = 100_000;
/// The last bits of the working precision, which rounding may have spoilt.
const NOISY_BITS: u32 = 32;

/// Some states as a game of their own. Every way out leads to one exit, numbered after them.
struct Subgame {
    arena: Arena,
    choices: Rows<Interval>,
    /// For each choice, its reward and what its ways out are worth.
    gains: Vec<Interval>,
    /// For each choice, whether a way out rules out a probability of 1, or a finite reward.
    is_bad: Vec<bool>,
}

impl Subgame {
    fn new(game: &Game<'_>, states: &[u32], objective: Objective<'_>, values: &[Interval]) -> Self {
        let numbers: FxHashMap<u32, u32> = states.iter().copied().zip(0..).collect();
        let (arena, choices) = (Arena::default(), Rows::default());
        let mut subgame = Self { arena, choices, gains: Vec::new(), is_bad: Vec::new() };
        let mut entries = Vec::new();
        for &state in states {
            let first = subgame.choices.len() as u32;
            for &choice in game.arena.cells.targets(state) {
                let reward = objective.rewards().map(|rewards| rewards[choice as usize].clone());
                let (mut gain, mut is_bad) = (reward.unwrap_or(Interval::zero(game.precision)), false);
                for (to, probability) in game.choices.row(choice) {
                    let number = numbers.get(&to).copied().unwrap_or_else(|| {
                        let value = &values[to as usize];
                        gain += &(probability * value);
                        is_bad |= if let Objective::Reach = objective {
                            *value.lower() < 1
                        } else {
                            value.is_infinite()
                        };
                        states.len() as u32
                    });
                    entries.push((number, probability.clone()));
                }
                subgame.choices.push_merged(&mut entries);
                subgame.gains.push(gain);
                subgame.is_bad.push(is_bad);
            }
            subgame.arena.push(first..subgame.choices.len() as u32, game.arena.moves(state, Side::Min));
        }
        subgame
    }
}

/// Fills in the `component`. All the states that it leads to are solved already.
pub(super) fn solve(
    game: &Game<'_>,
    component: &[u32],
    objective: Objective<'_>,
    solution: &mut Solution,
) -> Result<()> {
    let must_end = matches!(objective, Objective::UntilEnd(_));
    // The side that loses if play goes round for ever.
    let leader = if must_end { Side::Min } else { Side::Max };
    let mut subgame = Subgame::new(game, component, objective, &solution.values);
    let (mut states, mut plays) = (component.to_vec(), vec![Play::default(); component.len()]);
    if !matches!(objective, Objective::Total(_)) {
        let (wins, forcing) = force_exit(&subgame.arena, &subgame.choices, &subgame.is_bad, leader);
        let settled = if must_end { Interval::infinity } else { Interval::one }(game.precision);
        (states, plays) = (Vec::new(), Vec::new());
        for ((&state, wins), play) in component.iter().zip(wins).zip(forcing) {
            if wins == must_end {
                states.push(state);
                plays.push(play);
            } else {
                solution.set(state, settled.clone(), play, objective);
            }
        }
        if states.len() < component.len() {
            subgame = Subgame::new(game, &states, objective, &solution.values);
        }
    }
    if subgame.gains.iter().any(|gain| *gain.lower() < 0) {
        let error = Diagnostic::error("this game has both loops and negative rewards, and no horizon");
        return Err(error
            .with_hint("bound the steps, as in `C<=100`, or make the rewards non-negative")
            .into());
    }
    let game = Game { arena: &subgame.arena, choices: &subgame.choices, ..*game };
    let search = |gains: &[Interval]| StrategyImprovement { game, gains, leader }.run(plays.clone());
    let found = if subgame.gains.iter().all(Interval::is_zero) {
        Solution { values: vec![Interval::zero(game.precision); states.len()], plays }
    } else if subgame.gains.iter().all(|gain| is_tight(gain, game.precision)) {
        search(&subgame.gains)?
    } else {
        let ends = |end: fn(&Interval) -> &Float| -> Vec<Interval> {
            subgame.gains.iter().map(|gain| Interval::exactly(end(gain).clone())).collect()
        };
        let (mut low, high) = (search(&ends(Interval::lower))?, search(&ends(Interval::upper))?);
        for (index, (value, play)) in high.values.iter().zip(high.plays).enumerate() {
            low.values[index] = low.values[index].hull(value);
            low.plays[index][Side::Min] = play[Side::Min].clone();
        }
        low
    };
    for ((state, value), play) in states.into_iter().zip(found.values).zip(found.plays) {
        solution.set(state, value, play, objective);
    }
    Ok(())
}

fn is_tight(value: &Interval, precision: u32) -> bool {
    value.lower() == value.upper() || value.relative_width() << (precision - NOISY_BITS) <= 1
}

/// The bound that a strategy of `side` secures, if the best response to it has this `value`.
fn secured(value: &Interval, side: Side) -> &Float {
    if side == Side::Max { value.lower() } else { value.upper() }
}

fn is_better(a: &Float, b: &Float, side: Side) -> bool {
    if side == Side::Max { a > b } else { a < b }
}

struct StrategyImprovement<'a> {
    game: Game<'a>,
    gains: &'a [Interval],
    leader: Side,
}

/// The best strategy of one side so far, with what it secures.
struct Proof {
    side: Side,
    mixes: Vec<Mix>,
    bounds: Vec<Float>,
}

impl Proof {
    /// Takes over a strategy in the states where it secures more.
    fn adopt(&mut self, mixes: &[Mix], values: &[Interval]) {
        for (state, (mix, value)) in mixes.iter().zip(values).enumerate() {
            if is_better(secured(value, self.side), &self.bounds[state], self.side) {
                (self.mixes[state], self.bounds[state]) = (mix.clone(), secured(value, self.side).clone());
            }
        }
    }
}

impl StrategyImprovement<'_> {
    /// If play must end, the leader's part of the `start` makes sure that it does.
    fn run(&self, start: Vec<Play>) -> Result<Solution> {
        let (leader, follower, precision) = (self.leader, self.leader.other(), self.game.precision);
        let mut mixes: Vec<Mix> = start.into_iter().map(|play| play[leader].clone()).collect();
        let mut values = self.best_response(leader, &mixes)?;
        let nothing = Interval::zero(precision).hull(&Interval::infinity(precision));
        let bounds = vec![secured(&nothing, follower).clone(); mixes.len()];
        let mut answer = Proof { side: follower, mixes: vec![Mix::Pure(0); mixes.len()], bounds };
        let (mut answered, mut mixed_rounds) = (Vec::new(), 0);
        let enclosures = |values: &[Interval], answer: &Proof| -> Vec<Interval> {
            let ends = values.iter().zip(&answer.bounds);
            ends.map(|(value, bound)| {
                Interval::exactly(secured(value, leader).clone()).hull(&Interval::exactly(bound.clone()))
            })
            .collect()
        };
        for _ in 0..MAX_PURE_ROUNDS {
            let rounds = self.rounds(values.iter().map(|value| secured(value, leader).clone()));
            let responses: Vec<Mix> = rounds.iter().map(|(_, play)| play[follower].clone()).collect();
            let mut improved = false;
            for ((mix, (value, play)), old) in mixes.iter_mut().zip(rounds).zip(&values) {
                // Only a sure gain counts. A move that is merely as good may be one that goes round for ever.
                if is_better(secured(&value, leader), secured(old, follower), leader) && *mix != play[leader]
                {
                    (*mix, improved) = (play[leader].clone(), true);
                }
            }
            let is_mixed = mixes.iter().chain(&responses).any(|mix| matches!(mix, Mix::Random(_)));
            if improved {
                values = self.best_response(leader, &mixes)?;
            }
            if (is_mixed || !improved) && responses != answered {
                answer.adopt(&responses, &self.best_response(follower, &responses)?);
                self.adopt_trimmed(&mut answer, &responses, precision / 4)?;
                answered = responses;
            }
            mixed_rounds += usize::from(is_mixed);
            let is_closed = enclosures(&values, &answer).iter().all(|value| is_tight(value, precision));
            if !improved || is_closed || mixed_rounds == MAX_MIXED_ROUNDS {
                break;
            }
        }
        // Where the leader has no best strategy, stray chances in the responses shrink only slowly.
        for bits in [16, 10, 7, 5, 3] {
            if !enclosures(&values, &answer).iter().all(|value| is_tight(value, precision)) {
                self.adopt_trimmed(&mut answer, &answered, bits)?;
            }
        }
        let values = enclosures(&values, &answer);
        let pairs = mixes.into_iter().zip(answer.mixes);
        let plays =
            pairs.map(|(lead, reply)| Play(if leader == Side::Max { [lead, reply] } else { [reply, lead] }));
        Ok(Solution { values, plays: plays.collect() })
    }

    /// A chance that should be zero is a flaw that the leader can wait for, however small it is.
    fn adopt_trimmed(&self, answer: &mut Proof, responses: &[Mix], bits: u32) -> Result<()> {
        let trimmed: Vec<Mix> = responses.iter().map(|mix| trimmed(mix, bits)).collect();
        if trimmed != responses {
            answer.adopt(&trimmed, &self.best_response(answer.side, &trimmed)?);
        }
        Ok(())
    }

    /// One round in each state, if the states are worth `values` after it.
    fn rounds(&self, values: impl Iterator<Item = Float>) -> Vec<(Interval, Play)> {
        let exit = Interval::zero(self.game.precision);
        let values: Vec<Interval> = values.map(Interval::exactly).chain([exit]).collect();
        self.game
            .arena
            .cells
            .states()
            .map(|state| self.game.round(state, &values, Some(self.gains)))
            .collect()
    }

    fn best_response(&self, side: Side, mixes: &[Mix]) -> Result<Vec<Interval>> {
        best_response(&self.game, self.gains, self.leader == Side::Min, side, mixes)
    }
}

/// Without the moves whose probability is below `2^-bits` of the greatest.
fn trimmed(mix: &Mix, bits: u32) -> Mix {
    let probabilities = mix.probabilities();
    let least = probabilities.iter().map(|it| &it.1).max().cloned().unwrap_or_default() >> bits;
    Mix::weighted(probabilities.into_iter().filter(|it| it.1 >= least))
}

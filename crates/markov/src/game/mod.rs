//! Zero-sum stochastic games of two sides, turn-based or concurrent. An MDP is one in which a side has no say.

mod contest;
mod cyclic;
mod forcing;
mod matrix;
mod reply;
mod round;
#[cfg(test)]
mod tests;

use depm_num::Interval;
use depm_source::Result;
use rug::Rational;

pub use self::contest::{Contest, Played, Strategy};
use crate::{Budget, Components, Progress, Rows};

/// What a transition costs in a round, with the comparisons and the matrix game.
const PRODUCTS_PER_TRANSITION: f64 = 10.0;
const SETTLING_STEPS: u64 = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Max,
    Min,
}

impl Side {
    #[must_use]
    pub fn other(self) -> Self {
        if self == Self::Max { Self::Min } else { Self::Max }
    }
}

/// For each state a matrix of choices, with a row for each move of `Max` and a column for each of `Min`.
#[derive(Default)]
pub struct Arena {
    cells: Rows<()>,
    widths: Vec<u32>,
}

impl Arena {
    /// Adds a state, with at least one choice. The choices come row by row.
    pub fn push(&mut self, choices: impl IntoIterator<Item = u32>, width: usize) {
        self.cells.push_row(choices.into_iter().map(|choice| (choice, ())));
        self.widths.push(width as u32);
    }

    /// With the two sides exchanged.
    fn transposed(&self) -> Self {
        let mut transposed = Self::default();
        for state in self.cells.states() {
            let (cells, width) = (self.cells.targets(state), self.moves(state, Side::Min));
            let columns = (0..width).flat_map(|column| cells[column..].iter().step_by(width));
            transposed.push(columns.copied(), cells.len() / width);
        }
        transposed
    }

    pub fn moves(&self, state: u32, side: Side) -> usize {
        let width = self.widths[state as usize] as usize;
        if side == Side::Min { width } else { self.cells.targets(state).len() / width }
    }

    /// The choice that results when `side` makes its move `own` and the other side its move `reply`.
    pub fn choice(&self, state: u32, side: Side, own: usize, reply: usize) -> u32 {
        let (row, column) = if side == Side::Max { (own, reply) } else { (reply, own) };
        self.cells.targets(state)[row * self.moves(state, Side::Min) + column]
    }
}

/// A distribution over the moves of one side in one state.
#[derive(Clone, Debug, PartialEq)]
pub enum Mix {
    Pure(usize),
    /// The moves that have a positive probability.
    Random(Vec<(usize, Rational)>),
}

impl Mix {
    /// In proportion to the weights, which are not all zero.
    fn weighted(weights: impl IntoIterator<Item = (usize, Rational)>) -> Self {
        let weights: Vec<_> = weights.into_iter().filter(|it| it.1 > 0).collect();
        let total: Rational = weights.iter().map(|it| &it.1).sum();
        match weights[..] {
            [(only, _)] => Self::Pure(only),
            _ => Self::Random(weights.into_iter().map(|(index, weight)| (index, weight / &total)).collect()),
        }
    }

    fn uniform(moves: impl IntoIterator<Item = usize>) -> Self {
        Self::weighted(moves.into_iter().map(|index| (index, Rational::from(1))))
    }

    pub fn probabilities(&self) -> Vec<(usize, Rational)> {
        match self {
            Self::Pure(index) => vec![(*index, Rational::from(1))],
            Self::Random(probabilities) => probabilities.clone(),
        }
    }
}

/// What both sides do in one state.
#[derive(Clone, Debug, PartialEq)]
pub struct Play([Mix; 2]);

impl Default for Play {
    fn default() -> Self {
        Self([Mix::Pure(0), Mix::Pure(0)])
    }
}

impl std::ops::Index<Side> for Play {
    type Output = Mix;

    fn index(&self, side: Side) -> &Mix {
        &self.0[side as usize]
    }
}

impl std::ops::IndexMut<Side> for Play {
    fn index_mut(&mut self, side: Side) -> &mut Mix {
        &mut self.0[side as usize]
    }
}

/// For each state, bounds on the value and the play that secures them: `Max` the lower, `Min` the upper.
struct Solution {
    values: Vec<Interval>,
    plays: Vec<Play>,
}

/// What is counted in a game with no horizon.
#[derive(Clone, Copy)]
enum Objective<'a> {
    /// The probability of ending in a state whose value is 1, not 0.
    Reach,
    /// The rewards, one for each choice, up to the end or for ever.
    Total(&'a [Interval]),
    /// The rewards up to the end. A play that may never end is worth infinity.
    UntilEnd(&'a [Interval]),
}

impl<'a> Objective<'a> {
    fn rewards(self) -> Option<&'a [Interval]> {
        match self {
            Self::Reach => None,
            Self::Total(rewards) | Self::UntilEnd(rewards) => Some(rewards),
        }
    }
}

#[derive(Clone, Copy)]
struct Game<'a> {
    arena: &'a Arena,
    /// For each choice, a distribution over states.
    choices: &'a Rows<Interval>,
    /// The precision of the probabilities, in bits.
    precision: u32,
    /// If given, large loops are solved in machine floats, aiming at this relative width.
    tolerance: Option<f64>,
    budget: &'a Budget,
    progress: &'a dyn Progress,
}

impl Game<'_> {
    /// Works `steps` rounds back from the final `values`. The states that have `ended` keep theirs.
    /// `record` gets the plays of each round, the last round first.
    fn bounded(
        &self,
        mut values: Vec<Interval>,
        ended: &[bool],
        rewards: Option<&[Interval]>,
        steps: u64,
        mut record: Option<&mut Vec<Vec<Play>>>,
    ) -> Result<Vec<Interval>> {
        let (mut next, mut products) = (values.clone(), 0.0);
        for step in 0..steps {
            self.progress.report("playing rounds", step, Some(steps));
            let mut plays = vec![Play::default(); if record.is_some() { values.len() } else { 0 }];
            for state in self.arena.cells.states().filter(|&state| !ended[state as usize]) {
                let (value, play) = self.round(state, &values, rewards);
                next[state as usize] =
                    if rewards.is_none() { self.within(state, value, &values) } else { value };
                if let Some(slot) = plays.get_mut(state as usize) {
                    *slot = play;
                }
            }
            std::mem::swap(&mut values, &mut next);
            if let Some(rounds) = &mut record {
                rounds.push(plays);
                self.budget.allow_bytes(rounds.len() * values.len() * size_of::<Play>(), "the strategy")?;
            } else if values == next {
                break;
            }
            products += PRODUCTS_PER_TRANSITION * self.choices.entry_count() as f64;
            // Without rewards the values may soon settle, so at first only the work done counts.
            let ahead = if rewards.is_some() || step > SETTLING_STEPS {
                steps as f64 / (step + 1) as f64
            } else {
                1.0
            };
            self.budget.allow_products(products * ahead, values.len())?;
        }
        Ok(values)
    }

    /// An average lies among the values that it is taken of. This keeps rounding from creeping past them.
    fn within(&self, state: u32, value: Interval, values: &[Interval]) -> Interval {
        let successors = self.successors(state).map(|to| &values[to as usize]);
        match successors.map(Interval::upper).max_by(|a, b| a.total_cmp(b)) {
            Some(highest) if highest < value.upper() && highest >= value.lower() => {
                Interval::new(value.lower().clone(), highest.clone())
            }
            _ => value,
        }
    }

    fn successors(&self, state: u32) -> impl Iterator<Item = u32> {
        self.arena.cells.targets(state).iter().flat_map(|&choice| self.choices.targets(choice)).copied()
    }

    /// The states that have `ended` keep their `values`; those of the others are ignored.
    fn unbounded(&self, values: Vec<Interval>, ended: &[bool], objective: Objective<'_>) -> Result<Solution> {
        let graph: Rows<()> =
            self.arena.cells.states().map(|state| self.successors(state).map(|to| (to, ()))).collect();
        let components = Components::among(graph.len(), |it| graph.targets(it), |it| !ended[it as usize]);
        let mut solution = Solution { plays: vec![Play::default(); values.len()], values };
        for (index, component) in components.iter().enumerate() {
            self.progress.report("solving the game", index as u64, Some(components.iter().len() as u64));
            match *component {
                [state] if !graph.targets(state).contains(&state) => {
                    let (value, play) = self.round(state, &solution.values, objective.rewards());
                    solution.set(state, value, play, objective);
                }
                _ => cyclic::solve(self, component, objective, &mut solution)?,
            }
        }
        Ok(solution)
    }
}

impl Solution {
    fn set(&mut self, state: u32, value: Interval, play: Play, objective: Objective<'_>) {
        let is_probability = matches!(objective, Objective::Reach);
        self.values[state as usize] = if is_probability { value.clamped_to_unit() } else { value };
        self.plays[state as usize] = play;
    }
}

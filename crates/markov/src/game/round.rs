//! One round in one state: the matrix game whose payoffs are what each choice leads to.

use depm_num::Interval;
use rug::float::{Round, Special};
use rug::{Float, Rational};

use super::arena::Side;
use super::matrix::{self, pure_bounds};
use super::model::Game;
use super::play::{Mix, Play};

impl Game<'_> {
    /// The value of a matrix game rises with its payoffs, so their bounds give bounds on it.
    pub(super) fn round(
        &self,
        state: u32,
        values: &[Interval],
        rewards: Option<&[Interval]>,
    ) -> (Interval, Play) {
        let payoff = |&choice: &u32| {
            let mut payoff = self.expectation(choice, values);
            rewards.into_iter().for_each(|rewards| payoff += &rewards[choice as usize]);
            payoff
        };
        let payoffs: Vec<Interval> = self.arena.cells.targets(state).iter().map(payoff).collect();
        let width = self.arena.moves(state, Side::Min);
        let bounds = |bound: fn(&Interval) -> &Float| payoffs.iter().map(bound).collect::<Vec<_>>();
        let (lower, Play([max, _])) = value(&bounds(Interval::lower), width, Round::Down);
        let (upper, Play([_, min])) = value(&bounds(Interval::upper), width, Round::Up);
        (Interval::new(lower, upper), Play([max, min]))
    }

    fn expectation(&self, choice: u32, values: &[Interval]) -> Interval {
        let targets = self.choices.targets(choice);
        let first = &values[targets[0] as usize];
        // This keeps a certain outcome exact, though the probabilities are rounded.
        if targets[1..].iter().all(|&to| values[to as usize] == *first) {
            return first.clone();
        }
        let mut sum = Interval::zero(self.precision);
        for (to, probability) in self.choices.row(choice) {
            match &values[to as usize] {
                value if value.is_zero() => {}
                value if *value.lower() >= 0 => sum.add_product(probability, value),
                value => sum += &(probability * value),
            }
        }
        sum
    }
}

fn value(payoffs: &[&Float], width: usize, round: Round) -> (Float, Play) {
    let ((row, &floor), (column, &ceiling)) = pure_bounds(payoffs, width);
    if floor == ceiling {
        return (floor.clone(), Play([Mix::Pure(row), Mix::Pure(column)]));
    }
    let (precision, height) = (floor.prec(), payoffs.len() / width);
    // `Max` punishes a column that has an infinite payoff by giving every row some chance.
    let is_finite = |&column: &usize| payoffs[column..].iter().step_by(width).all(|it| it.is_finite());
    let usable: Vec<usize> = (0..width).filter(is_finite).collect();
    if usable.is_empty() {
        return (
            Float::with_val(precision, Special::Infinity),
            Play([Mix::uniform(0..height), Mix::Pure(0)]),
        );
    }
    let finite = payoffs.chunks(width).flat_map(|row| usable.iter().filter_map(|&it| row[it].to_rational()));
    let solved = matrix::solve(&finite.collect::<Vec<_>>(), usable.len());
    let some_chance = Rational::from(u8::from(usable.len() < width)) >> precision;
    let max = Mix::weighted(solved.rows.into_iter().map(|weight| weight + &some_chance).enumerate());
    let min = Mix::weighted(usable.into_iter().zip(solved.columns));
    (Float::with_val_round(precision, &solved.value, round).0, Play([max, min]))
}

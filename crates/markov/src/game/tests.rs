//! Games with known values, and random ones against an enumeration of strategies.

use depm_num::Interval;
use depm_source::{Budget, Silent};
use proptest::prelude::*;
use proptest::strategy::Strategy;
use rug::Rational;

use super::model::{Game, Objective, Solution};
use super::*;
use crate::chain::Chain;
use crate::graph::Rows;

const PRECISION: u32 = 128;

/// For each state, its matrix's width and, for each cell, its successors with whole weights.
type Description = Vec<(usize, Vec<Vec<(u32, u32)>>)>;

fn number(value: impl Into<Rational>) -> Interval {
    Interval::from_rational(&value.into(), PRECISION)
}

/// State 0 is the goal, or the end.
fn solve(description: &Description, objective: Objective<'_>) -> (Solution, Arena, Rows<Interval>) {
    let (mut arena, mut choices) = (Arena::default(), Rows::default());
    for (width, cells) in description {
        arena.push((0..cells.len()).map(|it| (choices.len() + it) as u32), *width);
        for cell in cells {
            let total: u32 = cell.iter().map(|it| it.1).sum();
            choices
                .push_merged(&mut cell.iter().map(|&(to, weight)| (to, number((weight, total)))).collect());
        }
    }
    let budget = &Budget::default();
    let game = Game {
        arena: &arena,
        choices: &choices,
        precision: PRECISION,
        tolerance: None,
        budget,
        progress: &Silent,
    };
    let ended: Vec<bool> = (0..description.len()).map(|state| state == 0).collect();
    let values = vec![number(u8::from(objective.rewards().is_none())); ended.len()];
    (game.unbounded(values, &ended, objective).unwrap(), arena, choices)
}

/// State 0 wins, state 1 loses, and state 2 is a matrix of sure moves.
fn one_matrix(width: usize, targets: &[u32]) -> Interval {
    let sure = |targets: &[u32]| targets.iter().map(|&to| vec![(to, 1)]).collect();
    solve(&vec![(1, sure(&[0])), (1, sure(&[1])), (width, sure(targets))], Objective::Reach)
        .0
        .values
        .remove(2)
}

#[test]
fn rock_paper_scissors_until_someone_wins_is_even() {
    let value = one_matrix(3, &[2, 1, 0, 0, 2, 1, 1, 0, 2]);
    assert!(value.contains(&(1, 2).into()) && value.has_digits(20), "{value:?}");
}

#[test]
fn an_irrational_value_is_enclosed() {
    // v is the value of [[1, v/2], [0, 1]], so v (2 - v/2) = 1 and v = 2 - sqrt(2).
    let cells = vec![vec![(0, 1)], vec![(2, 1), (1, 1)], vec![(1, 1)], vec![(0, 1)]];
    let description = vec![(1, vec![vec![(0, 1)]]), (1, vec![vec![(1, 1)]]), (2, cells)];
    let value = &solve(&description, Objective::Reach).0.values[2];
    let root = &number(2) - value;
    assert!((&root * &root).contains(&2.into()) && value.has_digits(20), "{value:?}");
}

#[test]
fn a_game_with_no_best_strategy_keeps_its_value_within_bounds() {
    // Hide or run, against wait or throw: running ever more rarely wins with a probability as near 1 as one likes.
    let value = one_matrix(2, &[2, 0, 0, 1]);
    assert!(*value.upper() == 1 && *value.lower() > 0.99 && *value.lower() < 1, "{value:?}");
}

fn turn_based_game() -> impl Strategy<Value = (Description, Vec<u32>)> {
    let cell = prop::collection::vec((0..6u32, 1..4u32), 1..3);
    let state = (any::<bool>(), prop::collection::vec(cell, 1..3));
    let state = state.prop_map(|(is_min, cells)| (if is_min { cells.len() } else { 1 }, cells));
    (prop::collection::vec(state, 6), prop::collection::vec(prop_oneof![Just(0), 0..3u32], 12))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// Both sides of a turn-based game have optimal strategies that are pure and need no memory.
    #[test]
    fn turn_based_games_agree_with_trying_every_strategy((description, rewards) in turn_based_game()) {
        let rewards: Vec<Interval> = rewards.into_iter().map(number).collect();
        for objective in [Objective::Reach, Objective::Total(&rewards), Objective::UntilEnd(&rewards)] {
            let (solution, arena, choices) = solve(&description, objective);
            // Bit s of a profile is the move in state s.
            let outcome = |profile: usize| -> Vec<f64> {
                let chosen = (0..6).map(|it| arena.cells.targets(it)).enumerate();
                let chosen: Vec<u32> = chosen.map(|(state, cells)| cells[(profile >> state & 1) % cells.len()]).collect();
                let row = |(state, &it): (usize, &u32)| choices.row(it).filter(move |_| state > 0).map(|(to, p)| (to, p.clone()));
                let rows = &chosen.iter().enumerate().map(row).collect();
                let mut earned: Vec<Interval> = chosen.iter().map(|&it| rewards[it as usize].clone()).collect();
                earned[0] = number(0);
                let chain = Chain { rows, precision: PRECISION, budget: &Budget::default(), progress: &Silent };
                let goal = [true, false, false, false, false, false];
                let values = match objective {
                    Objective::Reach => chain.reach_probability(&goal, |_| true),
                    Objective::Total(_) => chain.total_reward(&earned),
                    Objective::UntilEnd(_) => chain.reward_until(&goal, &earned),
                };
                values.unwrap().iter().map(|it| it.upper().to_f64()).collect()
            };
            let outcomes: Vec<Vec<f64>> = (0..64).map(outcome).collect();
            for side in [Side::Max, Side::Min] {
                let owned = (0..6).filter(|&state| arena.moves(state, side) > 1);
                let mask: usize = owned.clone().map(|state| 1 << state).sum();
                let moves = |state: u32| solution.plays[state as usize][side].probabilities()[0].0 << state;
                let strategy: usize = owned.map(moves).sum();
                // If each side's strategy secures the value against every reply, the value is right.
                for (state, value) in solution.values.iter().enumerate().skip(1) {
                    let replies = (0..64).filter(|it| it & mask == strategy).map(|it| outcomes[it][state]);
                    let secured = replies.reduce(if side == Side::Max { f64::min } else { f64::max }).unwrap();
                    for bound in [value.lower().to_f64(), value.upper().to_f64()] {
                        prop_assert!(bound == secured || (bound - secured).abs() < 1e-12, "{side:?} {state}: {bound} {secured}");
                    }
                }
            }
        }
    }
}

//! The MDP that is left to one side when the other side's strategy is fixed.

use depm_lang::Value;
use depm_lang::prism::Optimum;
use depm_num::Interval;
use depm_source::{Result, Silent};

use super::arena::Side;
use super::model::Game;
use super::play::Mix;
use crate::graph::{RowSum, Rows};
use crate::mdp::{Mdp, Method, Question, Request};
use crate::numbers::{Amounts, WeightId, Weights};
use crate::transient::Time;

/// Up to this many states, elimination is quick at any precision.
const FEW_STATES: usize = 200;

/// The value of each state when `side` keeps to its `mixes` and the other side does its best.
/// The game's choices may lead to an exit, numbered after its states. With `must_end`, play has to get there.
pub(super) fn best_response(
    game: &Game<'_>,
    gains: &[Interval],
    must_end: bool,
    side: Side,
    mixes: &[Mix],
) -> Result<Vec<Interval>> {
    let Game { arena, choices, precision, budget, .. } = *game;
    let exit = mixes.len() as u32;
    // A state that earns for ever and never ends stands for an infinite gain.
    let trap = exit + 1;
    let (mut first_choices, mut rows, mut ids) = (vec![0], Rows::default(), Vec::new());
    let (mut weights, mut amounts, mut sum) = (Weights::default(), Weights::default(), RowSum::default());
    for (state, mix) in (0..).zip(mixes) {
        let probabilities = mix.probabilities();
        for reply in 0..arena.moves(state, side.other()) {
            let mut gain = Interval::zero(precision);
            for (own, probability) in &probabilities {
                let choice = arena.choice(state, side, *own, reply);
                let probability = Interval::from_rational(probability, precision);
                sum.add_scaled(&probability, choices.row(choice));
                gain.add_product(&probability, &gains[choice as usize]);
            }
            let row = sum.take();
            if gain.is_infinite() {
                rows.push_row([(trap, WeightId::ONE)]);
                ids.push(WeightId::ONE);
            } else {
                rows.push_row(row.into_iter().map(|(to, it)| (to, weights.intern(Value::Bounded(it)))));
                ids.push(if gain.is_zero() { WeightId::ZERO } else { amounts.intern(Value::Bounded(gain)) });
            }
        }
        first_choices.push(rows.len() as u32);
    }
    for (state, gain) in [(exit, WeightId::ZERO), (trap, WeightId::ONE)] {
        rows.push_row([(state, WeightId::ONE)]);
        ids.push(gain);
        first_choices.push(rows.len() as u32);
    }
    let mdp = Mdp::new(Time::Discrete, first_choices, rows, weights.into_numbers());
    let rewards = &Amounts { ids, values: amounts.into_numbers() };
    let goal: &Vec<bool> = &mdp.states().map(|state| state == exit).collect();
    let question = if must_end {
        Question::RewardUntil { rewards, goal }
    } else {
        Question::Cumulative { rewards, time: None }
    };
    let method = match game.tolerance {
        Some(tolerance) if mixes.len() > FEW_STATES => Method::Machine { tolerance },
        _ => Method::Precise { bits: precision },
    };
    let optimum = if side == Side::Max { Optimum::Min } else { Optimum::Max };
    let request = Request { optimum, wanted: &vec![true; goal.len()], method, budget, progress: &Silent };
    let answers = mdp.answer(question, request)?;
    Ok((0..exit).map(|state| &Interval::zero(precision) + &answers.get(state)).collect())
}

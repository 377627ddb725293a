//! Where a side can make sure, with probability 1, that play leaves a set of states by a good exit.
//!
//! This is the almost-sure reachability of de Alfaro, Henzinger and Kupferman. It needs no arithmetic.

use super::arena::{Arena, Side};
use super::play::{Mix, Play};
use crate::graph::Rows;

/// `choices` lead to the states of the `arena`, or to the exit, whose number comes after theirs.
/// Gives, for each state, whether `side` wins there, and a play that shows it: a winning mix for `side`, or
/// else a spoiling one for the other side. In a concurrent state, spoiling may need more than a fixed mix.
pub(super) fn force_exit<W>(
    arena: &Arena,
    choices: &Rows<W>,
    is_bad: &[bool],
    side: Side,
) -> (Vec<bool>, Vec<Play>) {
    let count = arena.cells.len();
    let successors = |state: u32| arena.cells.targets(state).iter().flat_map(|&it| choices.targets(it));
    let mut graph: Rows<()> = arena.cells.states().map(|it| successors(it).map(|&to| (to, ()))).collect();
    graph.push_row([]);
    let predecessors = graph.predecessors();
    let (mut hopeful, mut plays) = (vec![true; count + 1], vec![Play::default(); count]);
    loop {
        let is_safe = |choice: u32| {
            !is_bad[choice as usize] && choices.targets(choice).iter().all(|&to| hopeful[to as usize])
        };
        let replies = |state: u32| 0..arena.moves(state, side.other());
        let safe_moves = |state: u32| -> Vec<usize> {
            let stays_safe =
                |&own: &usize| replies(state).all(|it| is_safe(arena.choice(state, side, own, it)));
            (0..arena.moves(state, side)).filter(stays_safe).collect()
        };
        let mut nearing = vec![false; count + 1];
        nearing[count] = true;
        let nears = |nearing: &[bool], state: u32, own: usize, reply: usize| {
            choices.targets(arena.choice(state, side, own, reply)).iter().any(|&to| nearing[to as usize])
        };
        let mut open = std::collections::VecDeque::from([count as u32]);
        while let Some(reached) = open.pop_front() {
            for &state in predecessors.targets(reached) {
                if nearing[state as usize] || !hopeful[state as usize] {
                    continue;
                }
                let safe = safe_moves(state);
                if replies(state).all(|reply| safe.iter().any(|&own| nears(&nearing, state, own, reply))) {
                    let enough =
                        safe.iter().find(|&&own| replies(state).all(|it| nears(&nearing, state, own, it)));
                    plays[state as usize][side] =
                        enough.map_or_else(|| Mix::uniform(safe.clone()), |&it| Mix::Pure(it));
                    nearing[state as usize] = true;
                    open.push_back(state);
                }
            }
        }
        if nearing == hopeful {
            hopeful.pop();
            return (hopeful, plays);
        }
        for state in arena.cells.states().filter(|&it| hopeful[it as usize] && !nearing[it as usize]) {
            let spoils = |&reply: &usize| {
                let fails = |own| {
                    !is_safe(arena.choice(state, side, own, reply)) || !nears(&nearing, state, own, reply)
                };
                (0..arena.moves(state, side)).all(fails)
            };
            let spoiler = replies(state).find(spoils).map_or_else(|| Mix::uniform(replies(state)), Mix::Pure);
            plays[state as usize][side.other()] = spoiler;
        }
        hopeful = nearing;
    }
}

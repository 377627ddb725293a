//! One strongly connected component, cut out of its MDP.

use rustc_hash::FxHashMap;

use super::solver::{Equations, Solver};
use crate::numbers::{Enclosure, WeightId};

/// Its states are numbered from 0, and the next number stands for all that lies outside.
pub(super) struct Scc<'a, B> {
    pub solver: &'a Solver<'a, B>,
    pub equations: &'a Equations<'a, B>,
    /// Known for all that lies outside.
    values: &'a [B],
    /// The MDP's states by their numbers here. A merged end component's states share one.
    pub states: Vec<u32>,
    indices: &'a [u32],
}

/// The index of a state outside the component at hand.
pub(super) const OUTSIDE: u32 = u32::MAX;
const UNNUMBERED: u32 = u32::MAX - 1;
const ON_PATH: u32 = u32::MAX - 2;

impl<'a, B: Enclosure> Scc<'a, B> {
    /// Writes the numbers of the component's states into `indices`, which is `OUTSIDE` everywhere so far.
    pub(super) fn new(
        solver: &'a Solver<'a, B>,
        component: &[u32],
        equations: &'a Equations<'a, B>,
        values: &'a [B],
        indices: &'a mut [u32],
    ) -> Self {
        let mut states = likely_successors_first(solver, component, indices);
        let (mut count, mut merged_indices) = (0, FxHashMap::default());
        for &state in &states {
            let index =
                equations.merged_into(state).map_or(count, |it| *merged_indices.entry(it).or_insert(count));
            count += u32::from(index == count);
            indices[state as usize] = index;
        }
        states.sort_by_key(|&state| indices[state as usize]);
        Self { solver, equations, values, states, indices }
    }

    pub(super) fn state_count(&self) -> usize {
        self.states.last().map_or(0, |&last| self.indices[last as usize] as usize + 1)
    }

    /// Calls `visit` with each choice's state, its row and its gain: the reward plus the weighted values of its
    /// targets outside. The states come in order, each has a choice, and no row has a self-loop.
    pub(super) fn for_each_choice(&self, mut visit: impl FnMut(usize, &[(u32, WeightId)], B)) {
        let Self { solver, equations, values, indices, .. } = *self;
        let (mdp, outside, mut row) = (solver.mdp, self.state_count() as u32, Vec::new());
        for (index, group) in
            self.states.chunk_by(|&a, &b| indices[a as usize] == indices[b as usize]).enumerate()
        {
            let mut has_choice = false;
            for choice in group.iter().flat_map(|&state| mdp.choices(state)) {
                let mut gain = equations.rewards.map_or(solver.zero(), |it| it.get(choice)).clone();
                row.clear();
                for (target, &weight) in mdp.rows.row(choice) {
                    if indices[target as usize] == OUTSIDE {
                        gain.add_product(&solver.weights[weight.index()], &values[target as usize]);
                        row.push((outside, weight));
                    } else if indices[target as usize] as usize != index {
                        row.push((indices[target as usize], weight));
                    }
                }
                if !row.is_empty() && !gain.is_infinite() {
                    gain.settle();
                    visit(index, &row, gain);
                    has_choice = true;
                }
            }
            let staying =
                equations.staying.and_then(|it| Some(&it[equations.merged_into(group[0])? as usize]));
            if staying.is_some() || !has_choice {
                visit(index, &[(outside, WeightId::ONE)], staying.unwrap_or(solver.zero()).clone());
            }
        }
    }
}

/// An order in which a sweep carries values along the likely transitions, and cuts each likely cycle once.
fn likely_successors_first<B: Enclosure>(
    solver: &Solver<'_, B>,
    component: &[u32],
    indices: &mut [u32],
) -> Vec<u32> {
    let (mdp, mut roots) = (solver.mdp, component.to_vec());
    roots.sort_unstable();
    roots.iter().for_each(|&state| indices[state as usize] = UNNUMBERED);
    let size = |weight: &WeightId| solver.weights[weight.index()].to_bounds().0[1];
    let (mut order, mut stack) = (Vec::with_capacity(roots.len()), Vec::new());
    while let Some((state, is_leaving)) = stack.pop().or_else(|| Some((roots.pop()?, false))) {
        if is_leaving {
            order.push(state);
        } else if indices[state as usize] == UNNUMBERED {
            indices[state as usize] = ON_PATH;
            stack.push((state, true));
            for choice in mdp.choices(state) {
                let inside =
                    mdp.rows.row(choice).filter(|it| it.0 != state && indices[it.0 as usize] != OUTSIDE);
                let likely = inside.clone().map(|it| size(it.1)).fold(0.0, f64::max) / 4.0;
                let next = inside.filter(|it| indices[it.0 as usize] == UNNUMBERED && size(it.1) >= likely);
                stack.extend(next.map(|it| (it.0, false)));
            }
        }
    }
    order
}

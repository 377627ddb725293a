//! The gates of one module with their leaves numbered, so that equal subsystems share one diagram,
//! and the search for a variable order under which that diagram is small.

use std::cmp::Reverse;

use crate::bdd::{Bdd, Node};
use crate::limits::TooLarge;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    /// Leaves below this number keep their level, above all others.
    pub pinned: u32,
    pub leaves: u32,
    /// Counts and operands. Gate `i` has the number `leaves + i`.
    pub gates: Vec<(usize, Vec<u32>)>,
    pub root: u32,
    /// The leaves that hold only rare events; see [`crate::Rare`].
    pub rare: Vec<u32>,
}

/// A shape's decision diagram.
pub(crate) struct Template {
    pub nodes: Vec<Node>,
    pub root: u32,
    /// The leaf on each level.
    pub order: Vec<u32>,
    pub is_truncated: bool,
}

/// With so few leaves, any order will do.
const FEW_LEAVES: u32 = 8;
/// Past this many nodes, only the orders that came furthest stay in the race.
const CHEAP_ATTEMPT: usize = 100_000;

impl Shape {
    /// Races `suggested` and other orders under a limit that grows fourfold, so a bad one costs little more than the best.
    /// If no small diagram is exact, the function is made true wherever more than `kept` rare leaves are.
    pub(crate) fn template(
        &self,
        suggested: Vec<u32>,
        kept: usize,
        node_limit: usize,
        report: &dyn Fn(usize),
    ) -> Result<Template, TooLarge> {
        if self.leaves <= FEW_LEAVES {
            return self.build(&(0..self.leaves).collect::<Vec<_>>(), None, node_limit).map_err(|_| TooLarge);
        }
        let mut orders = self.orders(suggested);
        let size: usize = self.gates.iter().map(|(_, operands)| operands.len()).sum();
        let first_limit = node_limit.min(20_000 + 50 * size);
        let (mut limit, mut truncation) = (first_limit, None);
        loop {
            let (mut best, mut behind): (Option<Template>, Vec<_>) = (None, Vec::new());
            for order in orders.drain(..) {
                report(limit);
                match self.build(&order, truncation, limit) {
                    Ok(template) if template.nodes.len() <= 2 * size || limit > first_limit => {
                        return Ok(template);
                    }
                    Ok(template) => best = best.into_iter().chain([template]).min_by_key(|it| it.nodes.len()),
                    Err(gates_built) => behind.push((Reverse(gates_built), order)),
                }
            }
            if let Some(best) = best {
                return Ok(best);
            }
            behind.sort_by_key(|(gates_built, _)| *gates_built);
            let next_limit = if 6 * limit > node_limit { node_limit } else { 4 * limit };
            if truncation.is_none() && self.rare.len() > kept {
                // The leader may be nearly there, and a truncated diagram can outgrow the exact one.
                if next_limit > limit
                    && let Ok(exact) = self.build(&behind[0].1, None, next_limit)
                {
                    return Ok(exact);
                }
                truncation = Some(kept);
                behind.truncate(2);
            } else if limit == node_limit {
                return Err(TooLarge);
            } else if limit > CHEAP_ATTEMPT {
                behind.truncate(behind.len().div_ceil(2));
            }
            orders = behind.into_iter().map(|(_, order)| order).collect();
            limit = next_limit;
        }
    }

    /// Fails with the number of gates that it built.
    fn build(&self, order: &[u32], truncation: Option<usize>, node_limit: usize) -> Result<Template, usize> {
        let mut bdd = Bdd::new(node_limit);
        // Each term's diagram, after the deepest level that it uses.
        let mut built = vec![(0, 0); self.leaves as usize];
        for (level, &leaf) in (0..).zip(order) {
            built[leaf as usize] = (level, bdd.literal(level, true).map_err(|_| 0usize)?);
        }
        let vote = |bdd: &mut Bdd, built: &[(u32, u32)], count: usize, operands: &[u32]| {
            let mut operands: Vec<(u32, u32)> = operands.iter().map(|&it| built[it as usize]).collect();
            operands.sort_unstable_by_key(|&operand| Reverse(operand));
            let diagrams: Vec<u32> = operands.iter().map(|operand| operand.1).collect();
            bdd.at_least(count, &diagrams).map(|diagram| (operands[0].0, diagram))
        };
        if let Some(kept) = truncation {
            // What makes every leaf true makes every gate true, so no gate has to tell those cases apart.
            let (_, too_many) = vote(&mut bdd, &built, kept + 1, &self.rare).map_err(|_| 0usize)?;
            for (_, leaf) in &mut built {
                *leaf = bdd.or(*leaf, too_many).map_err(|_| 0usize)?;
            }
        }
        for (index, (count, operands)) in self.gates.iter().enumerate() {
            built.push(vote(&mut bdd, &built, *count, operands).map_err(|_| index)?);
        }
        let (nodes, root) = bdd.extract(built[self.root as usize].1);
        Ok(Template { nodes, root, order: order.to_vec(), is_truncated: truncation.is_some() })
    }

    fn operands(&self, term: u32) -> &[u32] {
        term.checked_sub(self.leaves).map_or(&[], |gate| &self.gates[gate as usize].1)
    }

    fn orders(&self, suggested: Vec<u32>) -> Vec<Vec<u32>> {
        let mut weights = vec![1.0; self.leaves as usize];
        for (_, operands) in &self.gates {
            weights.push(operands.iter().map(|&it| weights[it as usize]).sum::<f64>().min(f64::MAX));
        }
        let light_first = self.walk(|term| weights[term as usize]);
        let heavy_first = self.walk(|term| -weights[term as usize]);
        let leaves_then_heavy =
            self.walk(|term| if term < self.leaves { f64::NEG_INFINITY } else { -weights[term as usize] });
        let gathered = self.gathered(&heavy_first);
        let reversed = |order: &[u32]| order.iter().rev().copied().collect();
        let walks = [
            reversed(&heavy_first),
            reversed(&gathered),
            light_first,
            leaves_then_heavy,
            heavy_first,
            gathered,
        ];
        let mut orders: Vec<Vec<u32>> = Vec::new();
        for walk in std::iter::once(suggested).chain(walks) {
            let free = walk.into_iter().filter(|term| (self.pinned..self.leaves).contains(term));
            let order = (0..self.pinned).chain(free).collect();
            if !orders.contains(&order) {
                orders.push(order);
            }
        }
        orders
    }

    /// All terms, depth first and each after its operands, which are taken by rising `key`.
    fn walk(&self, key: impl Fn(u32) -> f64) -> Vec<u32> {
        let mut seen = vec![false; self.leaves as usize + self.gates.len()];
        let (mut walk, mut pending) = (Vec::new(), vec![(self.root, false)]);
        while let Some((term, finished)) = pending.pop() {
            if finished {
                walk.push(term);
            } else if !std::mem::replace(&mut seen[term as usize], true) {
                let mut operands = self.operands(term).to_vec();
                operands.sort_by(|&a, &b| key(a).total_cmp(&key(b)));
                pending.push((term, true));
                pending.extend(operands.into_iter().rev().map(|operand| (operand, false)));
            }
        }
        walk
    }

    /// Moves each term towards the middle of the gates that it takes part in (FORCE; Aloul, Markov and
    /// Sakallah, 2003).
    fn gathered(&self, start: &[u32]) -> Vec<u32> {
        const ROUNDS: usize = 20;
        let mut order = start.to_vec();
        let mut places = vec![0.0; self.leaves as usize + self.gates.len()];
        for _ in 0..ROUNDS {
            order.iter().enumerate().for_each(|(place, &term)| places[term as usize] = place as f64);
            let mut pulls = vec![(0.0, 0.0); places.len()];
            for (gate, (_, operands)) in (self.leaves..).zip(&self.gates) {
                let members = || operands.iter().copied().filter(|&it| it >= self.pinned).chain([gate]);
                let middle = members().map(|it| places[it as usize]).sum::<f64>() / members().count() as f64;
                for member in members() {
                    let (sum, count) = &mut pulls[member as usize];
                    (*sum, *count) = (*sum + middle, *count + 1.0);
                }
            }
            let target = |term: u32| pulls[term as usize].0 / f64::max(pulls[term as usize].1, 1.0);
            order.sort_by(|&a, &b| target(a).total_cmp(&target(b)));
        }
        order
    }
}

//! Giving each cell of a graph its layer.

use std::collections::VecDeque;

/// An edge between two different cells.
pub(super) struct Arc {
    pub(super) from: usize,
    pub(super) to: usize,
    /// The fewest layers that it descends.
    pub(super) length: usize,
    /// Loops are cut at other arcs than these, where that is possible.
    pub(super) leading: bool,
}

/// Layers in which every arc descends, but for those that close a loop, which climb.
pub(super) fn ranks(cells: usize, arcs: &[Arc]) -> Vec<usize> {
    let below = without_loops(cells, arcs);
    let mut above = vec![Vec::new(); cells];
    for (cell, arcs) in below.iter().enumerate() {
        arcs.iter().for_each(|&(next, length)| above[next].push((cell, length)));
    }

    let mut waiting: Vec<usize> = above.iter().map(Vec::len).collect();
    let mut order: Vec<usize> = (0..cells).filter(|&cell| waiting[cell] == 0).collect();
    let mut rank = vec![0; cells];
    for position in 0..cells {
        let cell = order[position];
        for &(next, length) in &below[cell] {
            rank[next] = rank[next].max(rank[cell] + length);
            waiting[next] -= 1;
            if waiting[next] == 0 {
                order.push(next);
            }
        }
    }
    // A cell sinks towards its successors if that shortens no fewer arcs than it stretches.
    for &cell in order.iter().rev().filter(|&&cell| below[cell].len() >= above[cell].len()) {
        rank[cell] = below[cell].iter().map(|&(next, length)| rank[next] - length).min().unwrap_or(0);
    }
    rank
}

/// Each cell's successors, once the arcs that would close a loop are turned round. Arcs are taken in
/// the order of their distance from the sources, so that a loop is cut where it returns.
fn without_loops(cells: usize, arcs: &[Arc]) -> Vec<Vec<(usize, usize)>> {
    let mut successors = vec![Vec::new(); cells];
    let mut is_fed = vec![false; cells];
    for arc in arcs.iter().filter(|arc| arc.leading) {
        successors[arc.from].push((arc.to, arc.length));
        is_fed[arc.to] = true;
    }
    let mut visited = vec![false; cells];
    let mut visit_order = Vec::new();
    // The first cell is where the reader starts, whatever feeds it.
    for start in (0..cells).filter(|&cell| cell == 0 || !is_fed[cell]).chain(0..cells) {
        visit_order.extend(reach(&successors, start, &mut visited));
    }
    let mut turn = vec![0; cells];
    visit_order.iter().enumerate().for_each(|(position, &cell)| turn[cell] = position);

    let mut sorted: Vec<&Arc> = arcs.iter().collect();
    sorted.sort_by_key(|arc| (!arc.leading, turn[arc.from]));
    let mut below = vec![Vec::new(); cells];
    for arc in sorted {
        let closes_loop = reach(&below, arc.to, &mut vec![false; cells]).contains(&arc.from);
        let (upper, lower) = if closes_loop { (arc.to, arc.from) } else { (arc.from, arc.to) };
        below[upper].push((lower, arc.length));
    }
    below
}

/// The cells not yet visited that `start` leads to, the nearest first.
fn reach(successors: &[Vec<(usize, usize)>], start: usize, visited: &mut [bool]) -> Vec<usize> {
    let (mut reached, mut queue) = (Vec::new(), VecDeque::from([start]));
    while let Some(cell) = queue.pop_front() {
        if !std::mem::replace(&mut visited[cell], true) {
            reached.push(cell);
            queue.extend(successors[cell].iter().map(|&(next, _)| next));
        }
    }
    reached
}

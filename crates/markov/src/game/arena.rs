//! The two sides of a game, and the moves that each has in each state.

use crate::graph::Rows;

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
    pub(super) cells: Rows<()>,
    widths: Vec<u32>,
}

impl Arena {
    /// Adds a state, with at least one choice. The choices come row by row.
    pub fn push(&mut self, choices: impl IntoIterator<Item = u32>, width: usize) {
        self.cells.push_row(choices.into_iter().map(|choice| (choice, ())));
        self.widths.push(width as u32);
    }

    /// With the two sides exchanged.
    pub(super) fn transposed(&self) -> Self {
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

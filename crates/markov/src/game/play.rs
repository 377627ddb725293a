//! What the sides do in one state.

use rug::Rational;

use super::arena::Side;

/// A distribution over the moves of one side in one state.
#[derive(Clone, Debug, PartialEq)]
pub enum Mix {
    Pure(usize),
    /// The moves that have a positive probability.
    Random(Vec<(usize, Rational)>),
}

impl Mix {
    /// In proportion to the weights, which are not all zero.
    pub(super) fn weighted(weights: impl IntoIterator<Item = (usize, Rational)>) -> Self {
        let weights: Vec<_> = weights.into_iter().filter(|it| it.1 > 0).collect();
        let total: Rational = weights.iter().map(|it| &it.1).sum();
        match weights[..] {
            [(only, _)] => Self::Pure(only),
            _ => Self::Random(weights.into_iter().map(|(index, weight)| (index, weight / &total)).collect()),
        }
    }

    pub(super) fn uniform(moves: impl IntoIterator<Item = usize>) -> Self {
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
pub struct Play(pub(super) [Mix; 2]);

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

//! What can be asked of a chain over time, and the answer.

use depm_num::Interval;
use rug::Rational;

/// Every expectation is wanted at every time, from every state in `from`.
pub struct Query<'a, B = Interval> {
    pub expectations: &'a [Expectation<B>],
    /// Zero or more, in any order. In discrete time they are whole numbers.
    pub times: &'a [Rational],
    pub from: &'a [u32],
    pub accuracy: Accuracy,
}

/// Each holds a finite, non-negative value for each state.
#[derive(Clone, Debug)]
pub enum Expectation<B = Interval> {
    /// The value of the state at the end.
    AtEnd(Vec<B>),
    /// The state's value, integrated over the time or summed over the steps.
    Total(Vec<B>),
    /// That total over the length of the time.
    TimeAverage(Vec<B>),
}

impl<B> Expectation<B> {
    pub(super) fn values(&self) -> &[B] {
        let (Self::AtEnd(values) | Self::Total(values) | Self::TimeAverage(values)) = self;
        values
    }
}

/// The bounds hold whatever is asked for; only their width and their cost depend on it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Accuracy {
    /// So many digits of any result above 1e-200, if the chain's precision has them. One solve serves all
    /// expectations, but only one time and one initial state.
    Digits(u32),
    /// A cheap try at this relative width, which rounding may keep out of reach. One solve serves all initial
    /// states, but only one time and one expectation.
    Attempt { tolerance: f64 },
    /// Nearly all of the chain's precision. One solve serves all times and initial states, but only one expectation.
    Full,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// The time is zero, and nothing had to be solved.
    Initial,
    /// The distribution is carried forward from the initial state, in doubles or pairs of doubles.
    Forward,
    /// Bounds on the values are carried backward in doubles, until the rest of the series is known well enough.
    Series,
    /// The values are carried backward in MPFR intervals. The other methods fall back on this.
    Intervals,
}

/// One expectation at one time.
#[derive(Clone, Debug)]
pub struct Estimate<B = Interval> {
    /// One for each state in [`Query::from`].
    pub values: Vec<B>,
    pub method: Method,
}

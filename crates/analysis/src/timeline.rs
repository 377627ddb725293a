//! The horizons at which a review follows each failure's probability.

use std::collections::BTreeSet;

use depm_num::Duration;
use depm_solve::Horizon;
use rug::Rational;

const DRAWN_POINTS: u32 = 20;
const LISTED_POINTS: u32 = 5;

/// Both lists rise to the same end, and are all times or all steps.
#[derive(Default)]
pub struct Timeline {
    pub drawn: Vec<Horizon>,
    pub listed: Vec<Horizon>,
}

impl Timeline {
    /// Through the horizons that matter. With `fill`, the table gets a few more before them.
    pub(crate) fn through(mut listed: BTreeSet<Horizon>, fill: bool) -> Self {
        let Some(end) = listed.last().cloned() else { return Self::default() };
        if fill {
            listed.extend(spread(&end, LISTED_POINTS));
        }
        let drawn: BTreeSet<Horizon> = spread(&end, DRAWN_POINTS).chain(listed.iter().cloned()).collect();
        Self { drawn: Vec::from_iter(drawn), listed: Vec::from_iter(listed) }
    }
}

/// `count` horizons that rise evenly to `end`.
fn spread(end: &Horizon, count: u32) -> impl Iterator<Item = Horizon> {
    (1..=count).map(move |point| {
        let length = end.length() * Rational::from((point, count));
        match end {
            Horizon::Time(_) => Horizon::Time(Duration::from_seconds(length)),
            Horizon::Steps(steps) => Horizon::Steps(length.ceil().numer().to_u128().unwrap_or(*steps)),
        }
    })
}

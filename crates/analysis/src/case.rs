//! Which failure is asked about, and within which horizon.

use std::borrow::Cow;

use depm_num::Duration;
use depm_solve::Horizon;
use depm_source::{Diagnostic, Diagnostics, Result};

use crate::failure::Failure;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HorizonOrigin {
    Argument,
    MissionTime,
    Default,
}

/// A failure at one horizon.
#[derive(Clone, Debug)]
pub struct Case<'a> {
    pub failure: &'a Failure,
    pub horizon: Horizon,
    pub origin: HorizonOrigin,
}

/// A result for each chosen failure at each of its horizons.
pub struct ByCase<'a, T> {
    pub results: Vec<(Case<'a>, T)>,
    pub notes: Diagnostics,
}

/// The horizons that were asked for. With none, a failure has its own mission time, else one hour.
#[derive(Clone, Debug, Default)]
pub struct Horizons(pub Vec<Horizon>);

impl Horizons {
    /// How many each failure has.
    pub(crate) fn count(&self) -> usize {
        self.0.len().max(1)
    }

    /// Never empty.
    pub(crate) fn of(&self, failure: Option<&Failure>) -> (Cow<'_, [Horizon]>, HorizonOrigin) {
        let (time, origin) = match failure.and_then(|failure| failure.mission_time.as_ref()) {
            _ if !self.0.is_empty() => return (Cow::Borrowed(&self.0), HorizonOrigin::Argument),
            Some(time) => (time.clone(), HorizonOrigin::MissionTime),
            None => (Duration::from_hours(1.into()), HorizonOrigin::Default),
        };
        (Cow::Owned(vec![Horizon::Time(time)]), origin)
    }

    pub(crate) fn longest<'a>(&self, failure: &'a Failure) -> Case<'a> {
        let (horizons, origin) = self.of(Some(failure));
        Case { failure, horizon: horizons.iter().max().expect("there is always a horizon").clone(), origin }
    }

    /// For a result that has room for only one horizon.
    pub(crate) fn single<'a>(&self, failure: &'a Failure) -> Result<Case<'a>> {
        if self.count() > 1 {
            let error = Diagnostic::error("this subcommand takes one horizon, not a list");
            return Err(error.with_hint("give one, as in --time 5h").into());
        }
        Ok(self.longest(failure))
    }
}

//! One set of a study's values, with all that solving it needs.

use std::path::Path;

use depm_num::{Interval, precision_for};
use depm_source::{Budget, Progress};

use crate::memory::{Allowance, OutputCost};
use crate::parameter::Values;
use crate::platforms::Platforms;

/// What a run needs from its caller.
#[derive(Clone, Copy)]
pub struct Environment<'a> {
    pub digits: u32,
    pub budget: Budget,
    pub output: OutputCost,
    pub progress: &'a dyn Progress,
    pub platforms: &'a dyn Platforms,
    /// The paths in a study start here.
    pub folder: &'a Path,
}

/// One set of values to solve.
pub(crate) struct Case<'a> {
    pub values: &'a Values,
    pub environment: Environment<'a>,
    /// Stands in for a satellite's probability of failing within its design life.
    pub unreliability: Option<&'a Interval>,
    /// Whether the budget is a share. An answer that falls short must then fail, to be solved again with more.
    pub has_share: bool,
}

impl<'a> Case<'a> {
    pub(crate) fn new(values: &'a Values, environment: Environment<'a>) -> Self {
        Self { values, environment, unreliability: None, has_share: false }
    }

    pub(crate) fn within(self, Allowance { budget, is_share }: Allowance) -> Self {
        Self { environment: Environment { budget, ..self.environment }, has_share: is_share, ..self }
    }

    pub(crate) fn precision(&self) -> u32 {
        precision_for(self.environment.digits)
    }

    pub(crate) fn number(&self, name: &str) -> Interval {
        Interval::from_rational(&self.values.number(name), self.precision())
    }

    pub(crate) fn whole(&self, number: usize) -> Interval {
        Interval::from_integer(number, self.precision())
    }
}

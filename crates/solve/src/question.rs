//! What can be asked about a failure, and what either engine answers.

use std::fmt;

use depm_model::ElementRef;
use depm_num::{Duration, Interval};
use depm_source::{Budget, Diagnostics, Progress};
use rug::Rational;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Metric {
    /// The failure has held in some state within the horizon.
    Probability,
    /// The failure ever holds.
    Eventually,
    /// Expected seconds until the failure first holds; infinite if it may never.
    Mttf,
    /// Expected number of the horizon's steps that start in a failed state.
    FailureSteps,
    /// Expected seconds spent in those steps.
    Downtime,
    /// Expected seconds that the horizon's steps take, whatever fails.
    ExecutionTime,
    /// Expected seconds until the control flow stops; infinite if it may never.
    TimeToStop,
}

impl Metric {
    pub const ALL: [Self; 7] = [
        Self::Probability,
        Self::Eventually,
        Self::Mttf,
        Self::FailureSteps,
        Self::Downtime,
        Self::ExecutionTime,
        Self::TimeToStop,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Probability => "probability",
            Self::Eventually => "eventually",
            Self::Mttf => "mttf",
            Self::FailureSteps => "failure-steps",
            Self::Downtime => "downtime",
            Self::ExecutionTime => "execution-time",
            Self::TimeToStop => "time-to-stop",
        }
    }

    pub fn needs_horizon(self) -> bool {
        !matches!(self, Self::Eventually | Self::Mttf | Self::TimeToStop)
    }

    pub fn needs_failure(self) -> bool {
        !matches!(self, Self::ExecutionTime | Self::TimeToStop)
    }

    pub fn is_time(self) -> bool {
        matches!(self, Self::Mttf | Self::Downtime | Self::ExecutionTime | Self::TimeToStop)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Horizon {
    /// Steps of the top level.
    Steps(u128),
    /// The first step count whose expected elapsed time reaches this.
    Time(Duration),
}

impl Horizon {
    /// In seconds or in steps.
    pub fn length(&self) -> Rational {
        match self {
            Self::Time(time) => time.seconds().clone(),
            Self::Steps(steps) => Rational::from(*steps),
        }
    }
}

impl fmt::Display for Horizon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Steps(1) => f.write_str("1 step"),
            Self::Steps(steps) => write!(f, "{steps} steps"),
            Self::Time(time) => time.fmt(f),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    Factored,
    Explicit,
}

impl Engine {
    pub fn name(self) -> &'static str {
        match self {
            Self::Factored => "factored",
            Self::Explicit => "explicit",
        }
    }
}

#[derive(Clone, Copy)]
pub struct Settings<'a> {
    /// What the bounds should support. A result has fewer where the budget allows no more.
    pub digits: u32,
    /// With none, the solver picks.
    pub engine: Option<Engine>,
    pub budget: Budget,
    pub progress: &'a dyn Progress,
}

/// Elements whose probability of a fault in one execution is changed.
pub type Scenario = Vec<(ElementRef, Rational)>;

#[derive(Clone, Debug)]
pub struct Answer {
    pub engine: Engine,
    pub values: Vec<Interval>,
    /// What the reader of the values has to know.
    pub notes: Diagnostics,
}

impl Answer {
    pub(crate) fn new(engine: Engine, values: Vec<Interval>) -> Self {
        Self { engine, values, notes: Diagnostics::new() }
    }
}

//! Dependability analysis of UAVs and satellites: from a SysML model, or a Dual-graph Error Propagation
//! Model (DEPM), to a failure probability whose every digit is true.
//!
//! ```
//! use depm::Model;
//!
//! let mut model = Model::open("samples/imufusion/imufusion.uml")?;
//! let lost_memory = model.probability("FdMemAll", "1h", 6)?;
//! assert_eq!(lost_memory.value(), "2.07219e-9");
//! assert_eq!((lost_memory.lower(), lost_memory.upper()), ("2.07218e-9", "2.07219e-9"));
//!
//! // A GPS receiver is an antenna of 20.65 FIT and a module of 12.71 FIT, in series.
//! model.add_failure("NoFix", "gps1 = error")?;
//! assert_eq!(model.probability("NoFix", "1h", 4)?.value(), "3.336e-8");
//! assert_eq!(model.mttf("NoFix", 4)?.value(), "1.079e11");
//! # Ok::<(), depm::Error>(())
//! ```
//!
//! Numbers and durations pass in and out as decimal text, so that nothing rounds them on the way.
//!
//! This crate is the library's whole stable interface. The `depm-*` crates that it is built from are
//! internal, and any release may change them.

#![warn(missing_docs)]

use std::fmt;
use std::path::{Path, PathBuf};

use depm_analysis::{Analyst, Horizon, Metric, Settings};
use depm_num::{Duration, Printed};
use depm_source::{Budget, Diagnostic, Diagnostics, Excerpt, Silent, Source};

const MAX_DIGITS: u32 = 10_000;

/// A system and its failures, ready to solve.
pub struct Model {
    inner: depm_analysis::Model,
    warnings: Diagnostics,
}

/// How to read a SysML model.
#[derive(Clone, Debug, Default)]
pub struct Options(depm_analysis::Options);

impl Options {
    /// Names the outermost block, where the model has several.
    #[must_use]
    pub fn root(mut self, block: impl Into<String>) -> Self {
        self.0.root = Some(block.into());
        self
    }

    /// Names a parts table, whose values override the model's.
    #[must_use]
    pub fn parts(mut self, table: impl Into<PathBuf>) -> Self {
        self.0.parts = Some(table.into());
        self
    }

    /// Cuts all of the model's flows, which leaves a block diagram.
    #[must_use]
    pub fn ignore_flows(mut self) -> Self {
        self.0.ignores_flows = true;
        self
    }
}

impl Model {
    /// Reads a SysML export, an analysis file, a parts table or a DEPM in OpenErrorPro's XML. The kind is told
    /// from the content.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open_with(path, &Options::default())
    }

    /// Like [`Model::open`], with a root or a parts table. These go before an analysis file's own.
    pub fn open_with(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let mut warnings = Diagnostics::new();
        let inner = depm_analysis::Model::open(path.as_ref(), &options.0, &mut warnings).map_err(Error)?;
        warnings.extend(inner.remarks(inner.failures()));
        Ok(Self { inner, warnings })
    }

    /// What the reader had to assume, such as that a part with no rate never fails. Read them before
    /// you trust a result.
    pub fn warnings(&self) -> Vec<String> {
        texts(&self.warnings)
    }

    /// The names of the failures.
    pub fn failures(&self) -> Vec<&str> {
        self.inner.failures().iter().map(|failure| failure.name.as_str()).collect()
    }

    /// Adds a failure, such as `imu = error & atleast(2, a, b, c)`.
    pub fn add_failure(&mut self, name: &str, expression: &str) -> Result<(), Error> {
        let text = Excerpt::whole(&Source::new(name, expression));
        let failure = self.inner.add_failure(name, &text).map_err(Error)?.clone();
        self.warnings.extend(self.inner.remarks([&failure]));
        Ok(())
    }

    /// The probability that the failure holds within `time`, a duration such as `90min` or `15y`.
    pub fn probability(&self, failure: &str, time: &str, digits: u32) -> Result<Estimate, Error> {
        let time =
            time.parse::<Duration>().map_err(|error| Error(Diagnostic::error(error.to_string()).into()))?;
        self.measure(failure, Metric::Probability, &[Horizon::Time(time)], digits).map_err(Error)
    }

    /// The mean time to the failure in seconds; `inf` if it may never hold.
    pub fn mttf(&self, failure: &str, digits: u32) -> Result<Estimate, Error> {
        self.measure(failure, Metric::Mttf, &[], digits).map_err(Error)
    }

    fn measure(
        &self,
        failure: &str,
        metric: Metric,
        horizons: &[Horizon],
        digits: u32,
    ) -> Result<Estimate, Diagnostics> {
        if !(1..=MAX_DIGITS).contains(&digits) {
            return Err(Diagnostic::error(format!("ask for 1 to {MAX_DIGITS} digits, not {digits}")).into());
        }
        let settings = Settings { digits, engine: None, budget: Budget::default(), progress: &Silent };
        let answer =
            Analyst::new(&self.inner, settings).measure(self.inner.failure(failure)?, metric, horizons)?;
        Ok(Estimate { printed: answer.values[0].print(digits), warnings: texts(&answer.notes) })
    }
}

fn texts(warnings: &Diagnostics) -> Vec<String> {
    warnings.iter().map(|warning| Diagnostics::from(warning.clone()).to_string()).collect()
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Model").field("inputs", &self.inner.inputs).finish_non_exhaustive()
    }
}

/// A result with bounds that enclose the true value. It displays as its value, or as its bounds if they
/// support no digit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Estimate {
    printed: Printed,
    warnings: Vec<String>,
}

impl Estimate {
    /// Right to one unit in the last place, unless [`Estimate::digits`] is 0.
    pub fn value(&self) -> &str {
        &self.printed.value
    }

    /// The true value is no smaller.
    pub fn lower(&self) -> &str {
        &self.printed.lower
    }

    /// The true value is no larger.
    pub fn upper(&self) -> &str {
        &self.printed.upper
    }

    /// How many digits the bounds support: those asked for, or fewer where a limit was reached.
    pub fn digits(&self) -> u32 {
        self.printed.digits
    }

    /// What else bears on the result, such as that a DEPM stops before the time is up.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.printed.fmt(f)
    }
}

/// What went wrong, where, and how to put it right. It displays in a compiler's style.
#[derive(Clone, Debug)]
pub struct Error(Diagnostics);

impl Error {
    /// Whether the input may be sound, and only too large.
    pub fn is_limit(&self) -> bool {
        self.0.reached_limit()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::error::Error for Error {}

//! What a study asks of the SysML models that it links to. The caller solves them.

use depm_num::{Duration, Interval};
use depm_source::{Budget, Result, Span};
use rug::Rational;

/// A failure of a SysML model, as a study names it. The paths start at the study's folder.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Link {
    pub model: String,
    pub failure: String,
    pub root: Option<String>,
    pub parts: Option<String>,
}

/// What a study asks of a linked model.
pub struct Request {
    pub link: Link,
    pub life: Duration,
    pub digits: u32,
    pub budget: Budget,
    /// Whether the budget is a share. An answer that lacks digits must then be refused at a limit, and forgotten.
    pub has_share: bool,
    pub model_span: Span,
    pub failure_span: Span,
}

/// Solves SysML models. A sweep repeats its request, so an implementation should remember answers.
pub trait Platforms: Sync {
    /// The probability of the failure within the life.
    fn unreliability(&self, request: &Request) -> Result<Interval>;

    /// The same for each part class, with the failure rates of that class alone times `factor`.
    fn by_class(&self, request: &Request, factor: &Rational) -> Result<Vec<(String, Interval)>>;
}

//! The kinds of study. Each is one module, and one line here.

mod weibull;

use crate::kind::Kind;

/// The name that a study's `kind` gives, and what solves it.
pub(crate) type Entry = (&'static str, fn() -> Box<dyn Kind>);

pub(crate) const KINDS: &[Entry] = &[
    ("weibull", || Box::new(weibull::Weibull)),
];

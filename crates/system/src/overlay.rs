//! What is said beside a model: on the command line, or in an analysis file.

use std::path::PathBuf;

use depm_source::{Excerpt, Span};

use crate::given::Values;
use crate::table::Heading;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The outermost block, by its name or as `Package::Name`.
    pub root: Option<String>,
    /// The parts table of `--parts`.
    pub parts: Option<PathBuf>,
    /// Cuts all of the model's own flows.
    pub ignores_flows: bool,
    pub overlay: Overlay,
}

/// What an analysis file adds to its model.
#[derive(Clone, Debug, Default)]
pub struct Overlay {
    /// A later table overrides an earlier one.
    pub tables: Vec<PathBuf>,
    pub columns: Vec<Heading>,
    /// They apply in order.
    pub rules: Vec<FlowRule>,
    pub failures: Vec<StatedFailure>,
}

/// A path, a name or a pattern, where it was written.
#[derive(Clone, Debug)]
pub struct Selector {
    pub text: String,
    pub span: Span,
}

/// Each list holds alternatives. With no `via`, it is for flows through anything.
#[derive(Clone, Debug)]
pub struct FlowRule {
    pub from: Vec<Selector>,
    pub to: Vec<Selector>,
    pub via: Vec<Selector>,
    /// Whether it adds flows. If not, it cuts them.
    pub passes: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct StatedFailure {
    pub name: String,
    /// Without it, the values are for the model's failure of that name.
    pub when: Option<Excerpt>,
    pub values: Values,
    /// Of the name.
    pub span: Span,
}

//! The sizes past which a model is refused. docs/xmi.md, docs/parts-table.md and docs/analysis-file.md state them.

use depm_source::{Diagnostic, Result, Span};

use crate::definitions::Connector;

pub struct Limit {
    pub most: usize,
    pub what: &'static str,
    pub fix: &'static str,
}

const SMALLER_ROOT: &str = "check the multiplicities, or analyse one subsystem at a time with --root";
const SMALLER_TABLE: &str = "keep only the list of parts in the file, or save that sheet as CSV";

pub(crate) const CONNECTOR_ENDS: Limit = Limit {
    most: Connector::MOST_ENDS,
    what: "ends of one connector",
    fix: "split it into several connectors",
};
pub(crate) const PARTS: Limit = Limit { most: 300_000, what: "parts after expansion", fix: SMALLER_ROOT };
pub(crate) const PORTS: Limit = Limit { most: 2_000_000, what: "ports after expansion", fix: SMALLER_ROOT };
pub(crate) const CHANNELS: Limit =
    Limit { most: 4_000_000, what: "channels after expansion", fix: SMALLER_ROOT };
pub(crate) const FLOW_STEPS: Limit =
    Limit { most: 5_000_000, what: "channels to follow in listing the flows", fix: SMALLER_ROOT };
pub(crate) const TRACE_STEPS: Limit = Limit {
    most: 20_000_000,
    what: "channels to follow in applying groups and flow rules",
    fix: SMALLER_ROOT,
};
pub(crate) const RULE_TRIALS: Limit = Limit {
    most: 200_000_000,
    what: "names in flow rules times parts and ports in the model",
    fix: "let one rule with a pattern or a `via` take the place of many",
};
pub(crate) const FAILURE_BYTES: Limit =
    Limit { most: 4_000_000, what: "characters of failures after expansion", fix: SMALLER_ROOT };
pub(crate) const NESTING: Limit =
    Limit { most: 1000, what: "levels of parts within parts", fix: SMALLER_ROOT };
pub(crate) const PATH_MEGABYTES: Limit =
    Limit { most: 200, what: "MB in the paths of all parts and ports", fix: SMALLER_ROOT };
pub(crate) const TABLE_MEGABYTES: Limit =
    Limit { most: 100, what: "MB in the parts table, unpacked", fix: SMALLER_TABLE };
pub(crate) const TABLE_CELLS: Limit =
    Limit { most: 5_000_000, what: "cells in the parts table", fix: SMALLER_TABLE };
pub(crate) const TABLE_ROWS: Limit =
    Limit { most: 1_000_000, what: "rows in a parts table of text", fix: SMALLER_TABLE };
pub(crate) const TABLE_HEADERS: Limit =
    Limit { most: 1000, what: "rows of headings on one sheet", fix: "put the parts under one header" };
pub(crate) const PATTERN_TRIALS: Limit = Limit {
    most: 50_000_000,
    what: "patterns in the parts table times parts and ports in the model",
    fix: "name blocks or whole paths in place of patterns",
};

impl Limit {
    pub fn check(&self, count: usize, span: impl FnOnce() -> Span) -> Result<()> {
        if count <= self.most {
            return Ok(());
        }
        let message = format!("past the limit of {} {}", self.most, self.what);
        Err(Diagnostic::limit(message).at(&span()).with_hint(self.fix).into())
    }
}

/// Rounded up.
pub fn megabytes(bytes: usize) -> usize {
    bytes.div_ceil(1 << 20)
}

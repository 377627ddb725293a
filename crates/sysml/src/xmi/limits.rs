//! The sizes past which an export is refused. docs/xmi.md states them.

use depm_system::Limit;

const SMALLER_EXPORT: &str = "export only the part of the model that you want to analyse";

pub(crate) const FILES: Limit = Limit { most: 1000, what: "files in the model", fix: SMALLER_EXPORT };
pub(crate) const MODEL_MEGABYTES: Limit =
    Limit { most: 256, what: "MB in the model's files, unpacked", fix: SMALLER_EXPORT };
pub(crate) const XML_ITEMS: Limit = Limit {
    most: depm_source::xml::MAX_ITEMS,
    what: "XML elements, attributes and texts in the model's files",
    fix: SMALLER_EXPORT,
};
pub(crate) const INHERITED: Limit =
    Limit { most: 1_000_000, what: "inherited features in all blocks", fix: SMALLER_EXPORT };
pub(crate) const STEPS: Limit = Limit {
    most: 5_000_000,
    what: "steps along subsets, redefinitions, types and the ends of item flows",
    fix: SMALLER_EXPORT,
};
/// A connector or flow that the file does not spell out costs far more than a step.
pub(crate) const STEPS_PER_LINK: usize = 25;
pub(crate) const NESTED_PORTS: Limit =
    Limit { most: 200, what: "levels of ports within ports", fix: SMALLER_EXPORT };
pub(crate) const ATTACHED: Limit = Limit {
    most: 5_000_000,
    what: "item flows and failures in the blocks of the system",
    fix: SMALLER_EXPORT,
};

//! SysML v1, as the modelling tools export it in XMI.
//!
//! `files` loads the documents, `elements` resolves their references and `stereotypes` finds what is applied.
//! `classifier` gathers what a block owns and inherits. `outline` defines every block with its parts, which is
//! enough to choose the root, and `details` fills in the rest for the blocks that the root reaches.

mod classifier;
mod classifiers;
mod constraints;
mod details;
mod elements;
mod ends;
mod files;
mod item_flows;
mod limits;
mod model;
mod outline;
mod stereotypes;
mod tags;

use depm_source::{Diagnostics, Result};
use depm_system::choose_root;
use depm_system::definitions::{BlockId, Definitions, Hints};

use classifiers::Classifiers;
pub(crate) use files::Files;
pub use files::is_sysml;
use model::Model;

const HINTS: Hints = Hints {
    no_parts: "a part is a property whose type is a block and whose aggregation is composite",
    unresolved_end: "draw it again in the block's internal diagram",
    unbound_flow: "set the flow's realizingConnector",
};

/// The definitions, and the root among them.
pub(crate) fn define(
    files: &Files,
    root: Option<&str>,
    diagnostics: &mut Diagnostics,
) -> Result<(Definitions, BlockId)> {
    let model = Model::new(files, diagnostics)?;
    let classifiers = Classifiers::new(&model);
    let mut definitions = Definitions {
        name: files.name().to_owned(),
        inputs: files.paths(),
        hints: HINTS,
        ..Definitions::default()
    };
    let blocks = outline::define(&classifiers, &mut definitions)?;
    let root = choose_root(&definitions, root, diagnostics)?;
    details::fill(&classifiers, &blocks, root, &mut definitions, diagnostics)?;
    Ok((definitions, root))
}

//! SysML v1, as the modelling tools export it in XMI.
//!
//! `files` loads the documents, `elements` resolves their references and `stereotypes` finds what is applied.
//! `classifier` gathers what a block owns and inherits. `outline` defines every block with its parts, which is
//! enough to choose the root, and `details` fills in the rest for the blocks that the root reaches. It notes in
//! a `ledger` what it has used, and `audit` warns of whatever else the root reaches.

mod audit;
mod bodies;
mod chains;
mod classifier;
mod classifiers;
mod compositions;
mod connectors;
mod constraints;
mod dangling;
mod details;
mod directions;
mod elements;
mod ends;
mod files;
mod hardware;
mod index;
mod item_flows;
mod ledger;
mod limits;
mod meaning;
mod members;
mod metaclasses;
mod model;
mod multiplicity;
mod outline;
mod property;
mod stereotypes;
mod subsets;
mod tags;
mod types;

use depm_source::{Diagnostics, Result};
use depm_system::choose_root;
use depm_system::definitions::{BlockId, Definitions, Hints};

use classifiers::Classifiers;
pub(crate) use files::Files;
pub use files::is_sysml;
use model::Model;
use outline::Outline;

const HINTS: Hints = Hints {
    no_parts: "a part is a composite property, or the composite end of an association, whose type is a block",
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
    let root = Outline::new(&classifiers, &mut definitions).and_then(|outline| {
        let root = choose_root(&definitions, root, diagnostics)?;
        details::fill(&classifiers, outline, root, &mut definitions, diagnostics).map(|()| root)
    });
    model.xmi.report_repeated_ids(diagnostics);
    Ok((definitions, root?))
}

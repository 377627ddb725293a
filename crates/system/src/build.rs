//! The steps from definitions to a system.

use std::path::PathBuf;

use depm_source::{Diagnostics, Result};

use crate::definitions::{BlockId, Definitions};
use crate::system::System;
use crate::{failures, instances, settle, table, wiring};

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The outermost block, by its name or as `Package::Name`.
    pub root: Option<String>,
    /// The parts table.
    pub parts: Option<PathBuf>,
}

/// Each step leaves its errors in `diagnostics` and goes on where it can, so that one run shows many.
/// The system is sound only if there are none.
pub fn build(
    definitions: &Definitions,
    root: BlockId,
    options: &Options,
    diagnostics: &mut Diagnostics,
) -> Result<System> {
    let mut instances = instances::expand(definitions, root, diagnostics)?;
    let mut inputs = definitions.inputs.clone();
    if let Some(path) = &options.parts {
        let request = table::Request { path, is_strict: true, columns: &[] };
        table::apply(&request, &mut instances.hierarchy, diagnostics)?;
        inputs.push(path.clone());
    }
    let wiring = wiring::wire(&mut instances, diagnostics)?;
    let mut system = System {
        root: definitions[root].name().to_owned(),
        graph: wiring.graph,
        failures: failures::defined(definitions, &instances, diagnostics)?,
        inputs,
        hierarchy: instances.hierarchy,
    };
    if system.failures.is_empty() {
        system.failures = failures::assumed(&system, wiring.outputs);
    }
    settle::frequencies(&mut system);
    settle::redundancy(&mut system, &wiring.arrivals, diagnostics);
    settle::doubtful_redundancy(&system, &wiring.arrivals, diagnostics);
    settle::common_causes(&mut system, diagnostics);
    Ok(system)
}

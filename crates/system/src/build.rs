//! The steps from definitions to a system.

use depm_source::{Diagnostic, Diagnostics, Result};

use crate::definitions::{BlockId, Definitions};
use crate::groups::Groups;
use crate::overlay::Options;
use crate::system::System;
use crate::{defaults, failures, instances, loops, rewiring, settle, shaping, table, wiring};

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
    let tables = options.overlay.tables.iter().map(|path| (path, false));
    for (path, is_strict) in tables.chain(options.parts.iter().map(|path| (path, true))) {
        let request = table::Request { path, is_strict, columns: &options.overlay.columns };
        table::apply(&request, &mut instances.hierarchy, diagnostics)?;
        inputs.push(path.clone());
    }
    shaping::shape(&mut instances, diagnostics)?;
    let wiring = wiring::wire(&mut instances, diagnostics)?;
    let mut system = System {
        root: definitions[root].name().to_owned(),
        drawn_nodes: wiring.graph.node_count(),
        graph: wiring.graph,
        groups: Groups::of(&instances, diagnostics),
        failures: failures::defined(definitions, &instances, diagnostics)?,
        rules: options.overlay.rules.clone(),
        inputs,
        hierarchy: instances.hierarchy,
    };
    settle::frequencies(&mut system);
    settle::redundancy(&mut system, &wiring.arrivals, diagnostics);
    settle::doubtful_redundancy(&system, &wiring.arrivals, diagnostics);
    settle::common_causes(&mut system, diagnostics);
    if options.ignores_flows {
        let note = Diagnostic::note("the model's flows are cut, so no part passes an error to another");
        diagnostics
            .push(note.with_hint("Redundancy on an input then counts for nothing; make those parts a group"));
    }
    rewiring::rewire(&mut system, options, diagnostics)?;
    system.defeated_groups(diagnostics);
    failures::add_stated(&mut system.failures, &options.overlay.failures, diagnostics);
    if system.failures.is_empty() {
        system.failures = defaults::assumed(&system, &wiring.outputs);
    }
    failures::add_values(&mut system.failures, &options.overlay.failures, diagnostics);
    if !diagnostics.has_errors() {
        diagnostics.extend(loops::warning(&system));
    }
    Ok(system)
}

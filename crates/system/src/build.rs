//! The steps from definitions to a system.

use std::path::Path;

use depm_source::{Diagnostic, Diagnostics, Result};

use crate::definitions::{BlockId, Definitions};
use crate::groups::Groups;
use crate::hierarchy::Hierarchy;
use crate::overlay::Options;
use crate::system::System;
use crate::table::Tables;
use crate::{defaults, failures, instances, loops, rewiring, settle, shaping, wiring};

/// Each step leaves its errors in `diagnostics` and goes on where it can, so that one run shows many.
/// The system is sound only if there are none.
pub fn build(
    definitions: &Definitions,
    root: BlockId,
    options: &Options,
    diagnostics: &mut Diagnostics,
) -> Result<System> {
    let tables = Tables::open(None, &paths(options), &options.overlay.columns, diagnostics)?;
    assemble(definitions, root, options, diagnostics, move |hierarchy, diagnostics| {
        tables.apply(hierarchy, diagnostics)
    })
}

/// The system of a table that stands alone, which has these `bytes`. The tables of the options override it.
pub fn build_from_table(
    path: &Path,
    bytes: &[u8],
    options: &Options,
    warnings: &mut Diagnostics,
) -> Result<System> {
    if options.root.is_some() {
        let error =
            Diagnostic::error(format!("{} is a parts table, so it has no root to choose", path.display()));
        return Err(error
            .with_hint("leave out the root; a failure can name one of the table's assemblies")
            .into());
    }
    warnings.gather(|found| {
        let tables = Tables::open(Some((path, bytes)), &paths(options), &options.overlay.columns, found)?;
        let mut alone = tables.alone(found)?;
        alone.definitions.inputs.push(path.to_owned());
        assemble(&alone.definitions, BlockId(0), options, found, |hierarchy, diagnostics| {
            alone.apply(hierarchy, diagnostics)?;
            tables.apply(hierarchy, diagnostics)
        })
    })
}

/// The tables in their order, each with whether it is that of `--parts`.
fn paths(options: &Options) -> Vec<(&Path, bool)> {
    let listed = options.overlay.tables.iter().map(|path| (path.as_path(), false));
    listed.chain(options.parts.as_deref().map(|path| (path, true))).collect()
}

fn assemble(
    definitions: &Definitions,
    root: BlockId,
    options: &Options,
    diagnostics: &mut Diagnostics,
    apply_tables: impl FnOnce(&mut Hierarchy, &mut Diagnostics) -> Result<()>,
) -> Result<System> {
    let mut instances = instances::expand(definitions, root, diagnostics)?;
    let mut inputs = definitions.inputs.clone();
    inputs.extend(paths(options).into_iter().map(|(path, _)| path.to_owned()));
    apply_tables(&mut instances.hierarchy, diagnostics)?;
    shaping::shape(&mut instances, diagnostics)?;
    let wiring = wiring::wire(&mut instances, diagnostics)?;
    let mut system = System {
        root: definitions[root].name().to_owned(),
        drawn_nodes: wiring.graph.node_count(),
        graph: wiring.graph,
        starved: wiring.starved,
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

//! SysML exports and parts tables, read into a graph of atomic parts, ports and channels.
//!
//! `files` loads the documents and `xmi` resolves their references. `block`, `ends` and `links` apply
//! the rules to each block once. `instances` expands the root and `wiring` builds the graph. Then the
//! `table` overrides values, and `settle` checks what results.

mod archive;
mod block;
mod ends;
mod failures;
mod files;
mod hierarchy;
mod instances;
mod limits;
mod links;
mod model;
mod names;
mod root;
mod settle;
mod stereotypes;
mod system;
mod table;
mod values;
mod wiring;
mod xmi;

use std::path::{Path, PathBuf};

use depm_source::{Diagnostics, Result, Source, read_bytes};

use files::Files;
pub use files::is_sysml;
pub use hierarchy::Scope;
pub use system::{Channel, Failure, Given, Node, Origin, Part, Port, Setting, System};

pub use table::rate_text;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The outermost block, by its name or as `Package::Name`.
    pub root: Option<String>,
    /// The parts table.
    pub parts: Option<PathBuf>,
}

/// Reads a model and the files that it refers to.
pub fn read(path: &Path, options: &Options, warnings: &mut Diagnostics) -> Result<System> {
    read_content(path, read_bytes(path)?, options, warnings)
}

/// As [`read`], for a file whose bytes are at hand. A pipe gives them only once.
pub fn read_content(
    path: &Path,
    bytes: Vec<u8>,
    options: &Options,
    warnings: &mut Diagnostics,
) -> Result<System> {
    read_files(&Files::load(path, bytes, warnings)?, options, warnings)
}

/// Reads a model that is one text.
pub fn read_source(source: &Source, options: &Options, warnings: &mut Diagnostics) -> Result<System> {
    read_files(&Files::of_source(source)?, options, warnings)
}

/// Each step leaves its errors among the warnings and goes on where it can, so that one run shows many.
fn read_files(files: &Files, options: &Options, warnings: &mut Diagnostics) -> Result<System> {
    let mut found = Diagnostics::new();
    let system = flatten(files, options, &mut found);
    let system = found.keep(system);
    let errors = found.take_errors();
    warnings.extend(found);
    errors.and_then(|()| system.ok_or_else(Diagnostics::new))
}

fn flatten(files: &Files, options: &Options, diagnostics: &mut Diagnostics) -> Result<System> {
    let model = model::Model::new(files, diagnostics)?;
    let root = root::choose(&model, options.root.as_deref(), diagnostics)?;
    let mut instances = instances::expand(&model, &root, diagnostics)?;
    let wiring = wiring::wire(&model, &mut instances, diagnostics)?;
    let mut system = System {
        root: root.name.to_string(),
        graph: wiring.graph,
        failures: failures::defined(&model, &instances, diagnostics)?,
        inputs: files.paths(),
        hierarchy: instances.hierarchy,
    };
    if system.failures.is_empty() {
        system.failures = failures::assumed(&system, wiring.outputs);
    }
    if let Some(path) = &options.parts {
        table::apply(path, &mut system, diagnostics)?;
    }
    settle::frequencies(&mut system);
    settle::redundancy(&mut system, &wiring.arrivals, diagnostics);
    settle::doubtful_redundancy(&system, &wiring.arrivals, diagnostics);
    settle::common_causes(&mut system, diagnostics);
    Ok(system)
}

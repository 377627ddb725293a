//! SysML models, read into the definitions from which `depm-system` builds a graph. Each format has a module.

mod native;
mod xmi;

use std::path::Path;

use depm_source::{Diagnostics, Result, Source, read_bytes};
pub use depm_system::Options;
use depm_system::System;
use xmi::Files;
pub use xmi::is_sysml;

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
    read_files(Files::load(path, bytes, warnings)?, options, warnings)
}

/// Reads a model that is one text.
pub fn read_source(source: &Source, options: &Options, warnings: &mut Diagnostics) -> Result<System> {
    read_files(Files::of_source(source)?, options, warnings)
}

/// Each step leaves its errors among the warnings and goes on where it can, so that one run shows many.
fn read_files(files: Files, options: &Options, warnings: &mut Diagnostics) -> Result<System> {
    warnings.gather(|found| {
        let (definitions, root) = xmi::define(&files, options.root.as_deref(), found)?;
        // The documents and the graph are both large, and need not be in memory together.
        drop(files);
        depm_system::build(&definitions, root, options, found)
    })
}

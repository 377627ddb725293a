//! SysML exports and parts tables, read into a graph of atomic parts, ports and channels.
#![allow(dead_code)]

mod hierarchy;
mod system;

use std::path::{Path, PathBuf};

use depm_source::{Diagnostic, Diagnostics, Result, Source};

pub use hierarchy::Scope;
pub use system::{Channel, Failure, Given, Node, Origin, Part, Port, Setting, System};

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The outermost block, by its name or as `Package::Name`.
    pub root: Option<String>,
    /// The parts table.
    pub parts: Option<PathBuf>,
}

/// Reads a model and the files that it refers to.
pub fn read(_path: &Path, _options: &Options, _warnings: &mut Diagnostics) -> Result<System> {
    Err(Diagnostic::error("SysML cannot be read yet").into())
}

/// Reads a model that is one text.
pub fn read_source(_source: &Source, _options: &Options, _warnings: &mut Diagnostics) -> Result<System> {
    Err(Diagnostic::error("SysML cannot be read yet").into())
}

/// Whether [`read`] is the reader for a file with this name and content.
pub fn is_sysml(_path: &Path, bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK") || bytes.windows(4).any(|window| window == b"xmi:")
}

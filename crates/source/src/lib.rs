//! What every reader and solver shares: files as text, XML, TOML, spans and diagnostics, a budget and progress.

mod budget;
mod decode;
mod diagnostic;
mod path;
mod progress;
mod render;
mod span;
pub mod toml;
mod write;
pub mod xml;

pub use budget::Budget;
pub use decode::{MAX_FILE_BYTES, read_bytes};
pub use diagnostic::{Diagnostic, Diagnostics, Result, Severity, closest};
pub use path::path_from;
pub use progress::{Progress, Silent, cancellable};
pub use span::{Excerpt, Source, Span};
pub use write::{check_target, create_files, is_stream, write_file};

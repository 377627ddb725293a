//! Files as text, spans into them, diagnostics and XML.

mod decode;
mod diagnostic;
mod render;
mod span;
mod write;
pub mod xml;

pub use decode::{MAX_FILE_BYTES, read_bytes};
pub use diagnostic::{Diagnostic, Diagnostics, Result, Severity, closest};
pub use span::{Excerpt, Source, Span};
pub use write::{check_target, create_files, is_stream, write_file};

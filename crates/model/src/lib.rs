//! The Dual-graph Error Propagation Model: its types, its checks and its file formats.

mod defaults;
mod depm;
mod dot;
mod json;
mod rename;
mod scope;
mod suggestion;
mod validate;
mod xml;

pub use depm::{
    CONTROL, Datum, DatumId, Depm, Element, ElementId, ElementRef, Failure, Level, LevelId, Literal, STOP,
};
pub use scope::{Meaning, Scope};
pub use validate::check_distribution;
pub use xml::{is_depm, read};

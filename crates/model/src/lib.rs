//! The Dual-graph Error Propagation Model: its types, its checks and its file formats.

mod defaults;
mod depm;
mod scope;

pub use depm::{
    CONTROL, Datum, DatumId, Depm, Element, ElementId, Failure, Level, LevelId, Literal, Place, STOP,
};
pub use scope::{Meaning, Scope};

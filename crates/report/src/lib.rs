//! Results as text, JSON, CSV and pages, and models in other forms. `depm_render` draws what is laid out here.
//!
//! Each analysis has a module with its tables and its one type of row, which gives both JSON and CSV.

pub mod check;
mod cut_sets;
mod diagrams;
pub mod export;
mod format;
mod importance;
pub mod inspect;
mod measures;
mod printer;
mod provenance;
pub mod ram;
mod review;
mod row;
mod sensitivity;
mod starter;
mod system_graph;
mod values;
mod words;

pub use cut_sets::cut_sets;
pub use depm_render::Provenance;
pub use format::{Format, Output};
pub use importance::importance;
pub use measures::measures;
pub use provenance::provenance;
pub use review::{conclusion, review};
pub use sensitivity::sensitivity;
pub use starter::starter_files;

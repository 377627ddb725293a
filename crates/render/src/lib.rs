//! Tables, charts, diagrams and HTML.

mod chart;
mod diagram;
mod figure;
mod fit;
mod page;
mod table;
mod text;

pub use chart::{Axis, BarChart, CoverageMap, LineChart, RadarChart, Value};
pub use diagram::{Diagram, EdgeKind, NodeId, NodeKind};
pub use figure::{Figure, svg_sheet};
pub use page::{Card, Page, Provenance, Section, Tone};
pub use table::{Column, Table};

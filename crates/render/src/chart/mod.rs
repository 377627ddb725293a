//! Charts. Values stay in MPFR until they are positions, so that neither 1e-400 nor 1 − 1e-30 is lost.

mod axis;
mod bars;
mod frame;
mod line;
mod map;
mod radar;

pub use axis::{Axis, Value};
pub use bars::BarChart;
pub use line::LineChart;
pub use map::CoverageMap;
pub use radar::RadarChart;

const COLOURS: [&str; 7] = ["#1f63c6", "#d9730d", "#12876f", "#a23b9c", "#5b6470", "#2aa5d6", "#8a6d1d"];

/// The classes and the colour of a series. Dashes tell lines apart on grey paper.
fn series_style(index: usize) -> (&'static str, &'static str) {
    (["series", "series dashed", "series dotted"][index % 3], COLOURS[index % COLOURS.len()])
}

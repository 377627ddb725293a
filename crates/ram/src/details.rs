//! Tables, pictures and notes on a study's own values.

use std::path::PathBuf;

use depm_num::Interval;
use depm_source::Diagnostics;
use rug::Rational;

use crate::measure::Measure;

#[derive(Default)]
pub struct Details {
    /// What a reader must know to trust the results.
    pub notes: Vec<String>,
    pub listings: Vec<Listing>,
    pub diagram: Option<StateDiagram>,
    pub map: Option<GroundMap>,
    /// Warnings and explanations that point into a model file.
    pub messages: Diagnostics,
    /// The model files that were read.
    pub inputs: Vec<PathBuf>,
}

/// A table with one exact key in each row.
pub struct Listing {
    pub name: &'static str,
    pub title: String,
    pub key: &'static Measure,
    pub columns: &'static [Measure],
    pub rows: Vec<(Rational, Vec<Interval>)>,
}

pub struct StateDiagram {
    pub caption: String,
    pub states: Vec<State>,
    /// From, to and label.
    pub transitions: Vec<(usize, usize, String)>,
}

pub struct State {
    pub name: String,
    pub in_service: bool,
}

pub struct GroundMap {
    /// The height and width of the cell around each point, in degrees, if the points fill a box.
    pub cell: Option<[f64; 2]>,
    pub points: Vec<GroundPoint>,
}

pub struct GroundPoint {
    pub latitude: f64,
    pub longitude: f64,
    /// The share of instants with a satellite in view, if none is down.
    pub coverage: Interval,
    /// The probability that no working satellite is in view.
    pub unavailability: Interval,
}

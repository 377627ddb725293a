//! Opening a model of any kind, and asking about its failures and parts by name.
//!
//! Every answer is a typed result with bounds. `depm_report` turns it into text, and no digit is chosen here.

mod analysis_file;
mod analyst;
mod case;
mod cut_sets;
mod failure;
mod fault_trees;
mod importance;
mod input;
mod measures;
mod memory;
mod model;
mod names;
mod platforms;
mod prism;
mod ranking;
mod review;
mod sensitivity;
mod shape;
mod structure;
mod study;
mod timeline;

pub use analyst::Analyst;
pub use case::{ByCase, Case, HorizonOrigin, Horizons};
pub use cut_sets::{CutSet, CutSets};
pub use depm_faulttree::Importance;
pub use depm_solve::{Answer, Engine, Horizon, Metric, Settings};
pub use depm_system::Options;
pub use failure::Failure;
pub use fault_trees::{BasicEvent, FaultTree};
pub use input::{Input, open_plain};
pub use measures::{Measure, Measures, Standing, Verdict};
pub use model::{Design, Model};
pub use prism::{Checked, check, read_prism, read_properties};
pub use review::{Curve, Details, FURTHER_METRICS, Finding, MOST_STUDIED, Review};
pub use sensitivity::{Change, Grouping, Sensitivity};
pub use shape::{LevelShape, Shape};
pub use study::{StudyOptions, StudyResults, run_study};
pub use timeline::Timeline;

//! Reliability, availability and maintainability studies of satellites and constellations.

mod case;
mod chain;
mod coverage;
mod details;
mod findings;
mod kind;
mod kinds;
mod lifetime;
mod measure;
mod memory;
mod model_file;
mod parameter;
mod platforms;
mod quantity;
mod question;
mod ranking;
mod reliability;
mod study;
mod sweep;
mod variable;

pub use case::Environment;
pub use details::{Details, GroundMap, GroundPoint, Listing, State, StateDiagram};
pub use findings::Findings;
pub use measure::Measure;
pub use memory::OutputCost;
pub use parameter::ParameterValue;
pub use platforms::{Link, Platforms, Request};
pub use quantity::{Quantity, input_text};
pub use question::{Answer, Goal, Solution};
pub use ranking::{ClassCost, Ranking, WORSENING};
pub use study::Study;
pub use sweep::{Curve, Swept};
pub use variable::Variable;

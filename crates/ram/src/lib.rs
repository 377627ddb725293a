//! Reliability, availability and maintainability studies of satellites and constellations.

mod chain;
mod coverage;
mod document;
mod findings;
mod kind;
mod kinds;
mod lifetime;
mod memory;
mod model_file;
mod parameter;
mod quantity;
mod question;
mod reliability;
mod study;
mod sweep;

pub use findings::{Details, Findings, GroundMap, GroundPoint, Listing, State, StateDiagram};
pub use kind::{Environment, Measure};
pub use memory::OutputCost;
pub use parameter::Setting;
pub use quantity::{Quantity, input_text};
pub use question::{Answer, Goal, Solution};
pub use reliability::{ClassCost, Link, Platforms, Ranking, Request, WORSENING};
pub use study::Study;
pub use sweep::{Curve, Swept, Variable};

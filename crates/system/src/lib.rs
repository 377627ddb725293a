//! A system's definitions, expanded into a graph of atomic parts, ports and channels.
//!
//! A reader of some modelling language fills the [`definitions`], and [`choose_root`] picks the outermost block.
//! [`build`] does the rest: `instances` expands the root, `links` directs the connectors of each block and
//! `wiring` makes the graph. Then the parts `table` overrides values, and `settle` checks what results.
//!
//! [`attributes`] is the one list of the values that a part, port, flow or failure can have.

pub mod archive;
pub mod attributes;
mod build;
pub mod definitions;
mod ends;
mod failures;
mod given;
mod hierarchy;
mod instances;
mod limits;
mod links;
mod names;
mod root;
mod schema;
mod settle;
mod system;
mod table;
mod targets;
mod value;
mod wiring;

pub use build::{Options, build};
pub use given::{Given, Origin, Values};
pub use hierarchy::Scope;
pub use limits::{Limit, megabytes};
pub use links::of_both_flows;
pub use names::{UniqueNames, tidy};
pub use root::choose_root;
pub use schema::{Attribute, Effect, Owner, Range, Shown, Spec, Stereotype};
pub use system::{Channel, Failure, Node, Part, Port, System};
pub use table::{Heading, cell_text};
pub use value::{Value, ValueKind, ValueType};

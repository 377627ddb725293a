//! A system's definitions, expanded into a graph of atomic parts, ports and channels.
//!
//! A reader of some modelling language fills the [`definitions`], and [`choose_root`] picks the outermost block.
//! [`build`] does the rest: `instances` expands the root, the parts `table` overrides values, and `shaping` leaves
//! out or merges what it says. `links` directs the connectors of each block, `wiring` makes the graph, and `settle`
//! checks what results. Last, `rewiring` applies the `groups` and the flow `rules`.
//!
//! [`attributes`] is the one list of the values that a part, port, flow or failure can have.

pub mod archive;
pub mod attributes;
mod build;
mod defaults;
mod defeats;
pub mod definitions;
mod ends;
mod failures;
mod flows;
mod given;
mod groups;
mod hierarchy;
mod instances;
mod limits;
mod link;
mod links;
mod lookup;
mod loops;
mod membership;
mod names;
mod overlay;
mod proposals;
mod remarks;
mod rewiring;
mod root;
mod route;
mod rules;
mod same_as;
mod schema;
mod set_aside;
mod settle;
mod shaping;
mod spread;
mod system;
mod table;
mod targets;
mod trace;
mod value;
mod ways;
mod wiring;

pub use build::{build, build_from_table};
pub use flows::Flow;
pub use given::{Given, Origin, Values};
pub use groups::Group;
pub use hierarchy::Scope;
pub use limits::{Limit, megabytes};
pub use links::connector_label;
pub use loops::{ProposedCut, propose_cuts};
pub use names::{UniqueNames, tidy};
pub use overlay::{FlowRule, Options, Overlay, Selector, StatedFailure};
pub use proposals::{ProposedGroup, ProposedRow, ProposedTable, propose_table};
pub use root::choose_root;
pub use route::{Carrier, FlowOrigin, Route};
pub use schema::{Attribute, Effect, Owner, Range, Shown, Spec, Stereotype};
pub use set_aside::SetAside;
pub use system::{Channel, Failure, Node, Part, Port, System};
pub use table::{Heading, cell_text, is_table};
pub use value::{Value, ValueKind, ValueType};
pub use ways::of_both_flows;

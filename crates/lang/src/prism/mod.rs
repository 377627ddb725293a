//! Whole PRISM-language files: models and properties.

mod definitions;
mod flatten;
mod model;
mod parse_model;
mod parse_property;
mod portable;
mod print_model;
mod property;
mod renaming;
mod types;

pub use definitions::{Constants, Macros};
pub use model::{
    Constant, Definition, Domain, Model, ModelKind, Module, Player, Renaming, Replacement, RewardItem,
    Rewards, Type, Variable,
};
pub use property::{Properties, Property};

pub use crate::expr::{Accrual, Filter, Limit, Measure, Operator, Path, Query, Window};
pub use crate::operators::{FilterOp, Optimum};

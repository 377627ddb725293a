//! Whole PRISM-language files: models and properties.

mod model;
mod parse_model;
mod parse_property;
mod print_model;
mod property;

pub use model::{
    Constant, Definition, Domain, Model, ModelKind, Module, Player, Renaming, RewardItem, Rewards, Type,
    Variable,
};
pub use property::{
    Accrual, Filter, FilterOp, Limit, Measure, Operator, Optimum, Path, Properties, Property, Query, Window,
};

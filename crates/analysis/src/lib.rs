//! Opening a model of either kind, and asking about its failures and parts by name.

mod analyst;
mod input;
mod mef;
mod memory;
mod model;
mod parts;
mod sensitivity;

pub use analyst::{Analyst, HorizonOrigin, Verdict, default_horizon};
pub use depm_faulttree::Importance;
pub use input::Input;
pub use model::{Design, Model};
pub use parts::{NamedCutSet, NamedCutSets};
pub use sensitivity::{Change, Grouping, Sensitivity};

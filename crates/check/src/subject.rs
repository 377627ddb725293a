//! What a property is checked on.

use std::sync::OnceLock;

use depm_lang::prism::{Constants, Model};
use depm_source::{Progress, Result};

use crate::settings::Options;
use crate::space::{Players, StateSpace};

/// A built model with one combination of constants.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub model: &'a Model,
    pub space: &'a StateSpace,
    /// Worked out when a game or a strategy first needs it.
    pub players: &'a OnceLock<Result<Players>>,
    pub constants: &'a Constants,
    pub options: &'a Options,
    pub progress: &'a dyn Progress,
}

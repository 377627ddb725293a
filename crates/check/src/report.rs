//! What a run found.

use std::sync::Arc;

use depm_lang::{Name, Value};

use crate::answer::Answer;
use crate::strategy::Strategy;

#[derive(Clone, Debug)]
pub struct Report {
    /// Of the largest model that was built.
    pub states: usize,
    pub transitions: usize,
    /// Every property for the first combination of constants, then for the next. The last constant varies fastest.
    pub results: Vec<Outcome>,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    /// As it was written.
    pub property: String,
    pub name: Option<Name>,
    pub constants: Vec<(Name, Value)>,
    pub states: usize,
    pub answer: Answer,
    /// What `filter(print, ...)` lists: a state, and the answer there.
    pub listing: Vec<(String, Answer)>,
    pub strategy: Option<Arc<Strategy>>,
}

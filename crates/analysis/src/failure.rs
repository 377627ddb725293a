//! A failure as its user knows it, whichever engine solves it.

use depm_num::Duration;
use rug::Rational;

#[derive(Clone, Debug)]
pub struct Failure {
    pub name: String,
    /// The condition in the user's names, which the DEPM of a system no longer has.
    pub text: String,
    pub max_probability: Option<Rational>,
    pub mission_time: Option<Duration>,
    /// Its name was made up because the model defines no failure, so a user's own failure may take it.
    pub(crate) is_default: bool,
    /// An index into the model's failures.
    pub(crate) index: usize,
}

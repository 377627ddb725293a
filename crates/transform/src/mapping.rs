//! How a system's parts stand in its DEPM.

use depm_lang::{Expr, Name};
use depm_model::ElementRef;
use depm_source::Result;
use depm_system::{Scope, System};
use rug::Rational;

use crate::classes::FrequencyClass;
use crate::condition;
use crate::rates::{self, FaultSource};
use crate::signals::Signals;

pub struct Mapping {
    /// The slowest first. Class `i` is level `i`.
    pub classes: Vec<FrequencyClass>,
    /// The parts by path, then the common causes by name.
    pub sources: Vec<FaultSource>,
    pub(crate) signals: Signals,
    /// The name of each signal's datum.
    pub(crate) data: Vec<Name>,
}

impl Mapping {
    /// A failure expression over parts and ports, as a condition on the top level's data.
    pub fn condition(&self, system: &System, scope: Scope, expression: &Expr) -> Result<Expr> {
        condition::lower(system, &self.signals, &self.data, scope, expression)
    }

    /// The faults that change when the rates of `parts`, which are indices into `sources`, are multiplied.
    pub fn scaled(
        &self,
        system: &System,
        parts: &[usize],
        factor: &Rational,
    ) -> Result<Vec<(ElementRef, Rational)>> {
        rates::scaled(system, &self.classes, &self.sources, parts, factor)
    }
}

//! The SysML models that a study links to.

use depm_num::Interval;
use depm_ram::{Platforms, Request};
use depm_source::{Diagnostic, Result};
use rug::Rational;

pub(super) struct Models;

impl Platforms for Models {
    fn unreliability(&self, request: &Request) -> Result<Interval> {
        Err(Diagnostic::error("a reliability cannot be taken from a model yet").at(&request.model_span).into())
    }

    fn by_class(&self, request: &Request, _: &Rational) -> Result<Vec<(String, Interval)>> {
        self.unreliability(request).map(|_| Vec::new())
    }
}

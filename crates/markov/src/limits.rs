//! The work that a budget allows the numerical methods.

use depm_source::{Budget, Diagnostic, Result};

/// With the default budget, some twenty minutes of work.
const PRODUCTS_PER_STATE: f64 = 500.0;
const LEAST_PRODUCTS: f64 = 2e7;
/// How many visits of a transition in machine floats cost as much as one product in MPFR.
pub(crate) const VISITS_A_PRODUCT: f64 = 50.0;

/// Limits on arithmetic, which grow with `--max-states`.
pub trait WorkLimits {
    /// The products of two intervals that one computation may take.
    fn products(&self) -> f64;

    /// The products that one component of a model may take, or one horizon, since a property may have many.
    /// With the default budget, about a minute.
    fn component_products(&self) -> f64 {
        (self.products() / 10.0).max(LEAST_PRODUCTS)
    }

    /// The visits of a transition that they may take in machine floats. With the default budget, a few minutes.
    fn component_visits(&self) -> f64 {
        2.0 * VISITS_A_PRODUCT * self.component_products()
    }

    /// Refuses at once what would otherwise look like a hang.
    fn allow_products(&self, products: f64, states: usize) -> Result<()> {
        let most = self.products();
        if products <= most {
            return Ok(());
        }
        Err(Diagnostic::limit(format!("a chain of {states} states needs more than {most:e} multiplications here"))
            .with_hint("ask for a shorter horizon, make the model smaller, or raise `--max-states`, with which this limit grows")
            .into())
    }
}

impl WorkLimits for Budget {
    fn products(&self) -> f64 {
        (self.states as f64 * PRODUCTS_PER_STATE).max(LEAST_PRODUCTS)
    }
}

pub(crate) fn too_many_steps(states: usize) -> Diagnostic {
    Diagnostic::limit(format!("this horizon takes too many steps for {states} states"))
        .with_hint("ask for a shorter horizon or for fewer digits, make the model smaller, or raise `--max-states`, with which this limit grows")
}

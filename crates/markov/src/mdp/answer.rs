//! Answering a question: in machine floats where the method and the weights allow it, else in MPFR.

use depm_num::Interval;
use depm_source::Result;
use rug::float::Round;

use super::model::Mdp;
use super::question::{Method, Question, Request};
use super::solver::Solver;
use crate::graph::interval_bytes;
use crate::numbers::{Bounds, Enclosure, FALLBACK_BITS};

/// Bounds for each wanted state. They hold whatever the method; only their width depends on it.
pub struct Answers {
    values: Values,
    is_probability: bool,
}

enum Values {
    Machine(Vec<Bounds>),
    Precise(Vec<Interval>),
}

impl Answers {
    pub(crate) fn precise(values: Vec<Interval>) -> Self {
        Self { values: Values::Precise(values), is_probability: false }
    }

    pub fn get(&self, state: u32) -> Interval {
        let value = match &self.values {
            Values::Machine(values) => values[state as usize].to_interval(FALLBACK_BITS),
            Values::Precise(values) => values[state as usize].clone(),
        };
        if self.is_probability { value.clamped_to_unit() } else { value }
    }

    /// Quicker than [`Self::get`], and perhaps wider.
    pub fn machine_bounds(&self, state: u32) -> [f64; 2] {
        match &self.values {
            Values::Machine(values) => values[state as usize].0,
            Values::Precise(values) => {
                let value = &values[state as usize];
                [value.lower().to_f64_round(Round::Down), value.upper().to_f64_round(Round::Up)]
            }
        }
    }
}

impl Mdp {
    pub fn answer(&self, question: Question<'_>, request: Request<'_>) -> Result<Answers> {
        let is_probability = matches!(question, Question::Next { .. } | Question::Until { .. });
        let bits = if let Method::Precise { bits } = request.method { bits } else { FALLBACK_BITS };
        let holding =
            |value_bytes| request.budget.holding(self.solving_bytes(value_bytes), "solving the model");
        if !matches!(request.method, Method::Precise { .. }) {
            let budget = &holding(size_of::<Bounds>())?;
            let solver = Solver::<Bounds>::new(self, Request { budget, ..request }, bits);
            if solver.weights.iter().all(|weight| weight.is_tight()) {
                return Ok(Answers { values: Values::Machine(solver.answer(question)?), is_probability });
            }
        }
        let request = Request { budget: &holding(interval_bytes(bits))?, ..request };
        Ok(Answers {
            values: Values::Precise(Solver::new(self, request, bits).answer(question)?),
            is_probability,
        })
    }

    /// The memory that any question takes: three vectors of values, the weights as values, the graph reversed
    /// and a copy of it, and its components.
    pub fn solving_bytes(&self, value_bytes: usize) -> usize {
        let (states, graph) = (self.state_count(), self.rows.entry_count() + self.rows.len());
        (3 * states + self.weights.len()) * value_bytes + 8 * graph + 32 * states
    }
}

//! From a property's value in each state to its answer, and to what a filter lists.

use depm_lang::prism::FilterOp;
use depm_lang::{Expr, Value};
use depm_num::precision_for;
use depm_source::Result;

use crate::answer::Answer;
use crate::column::{Column, members};
use crate::evaluate::Evaluator;
use crate::filter::fold;
use crate::validate::as_filter;

pub(crate) struct Finding {
    pub answer: Answer,
    pub listing: Vec<(String, Answer)>,
}

impl Finding {
    pub(crate) fn digits(&self, asked: u32) -> u32 {
        self.listing.iter().fold(self.answer.digits(asked), |least, it| least.min(it.1.digits(asked)))
    }
}

impl Evaluator<'_> {
    pub(crate) fn finding(&self, property: &Expr) -> Result<Finding> {
        let space = self.subject.space;
        let initial: Vec<bool> = space.mdp.states().map(|state| space.initial.contains(&state)).collect();
        let special = [FilterOp::Range, FilterOp::Print, FilterOp::PrintAll];
        let Some(filter) = as_filter(property).filter(|it| special.contains(&it.op)) else {
            return Ok(Finding {
                answer: self.summary(&self.column(property, &initial)?, &initial),
                listing: Vec::new(),
            });
        };
        let Some(states) =
            self.filtered(filter, property, self.truth(&filter.states, &self.everywhere())?)?
        else {
            return Ok(Finding { answer: Answer::Undecided, listing: Vec::new() });
        };
        let column = self.column(&filter.property, &states)?;
        if filter.op == FilterOp::Range {
            return Ok(Finding { answer: self.summary(&column, &states), listing: Vec::new() });
        }
        let values = members(&states).map(|state| (state, column.get(state)));
        let listed =
            values.filter(|it| filter.op == FilterOp::PrintAll || !it.1.as_ref().is_some_and(Value::is_zero));
        let listing =
            listed.map(|(state, value)| (space.layout.describe(space.state(state)), self.answer(value)));
        Ok(Finding {
            answer: self.summary(&self.column(property, &initial)?, &initial),
            listing: listing.collect(),
        })
    }

    /// A condition must hold in all `states`; a number has a range over them.
    fn summary(&self, column: &Column, states: &[bool]) -> Answer {
        if let Column::Uniform(value) = column {
            return self.answer(value.clone());
        }
        if members(states).any(|state| column.get(state) == Some(Value::Bool(false))) {
            return Answer::Truth(false);
        }
        let [least, greatest] = [Value::min, Value::max].map(|pick| self.answer(fold(column, states, pick)));
        match least.number().zip(greatest.number()) {
            Some((low, high)) if least != greatest => Answer::Range(low, high),
            _ => least,
        }
    }

    fn answer(&self, value: Option<Value>) -> Answer {
        match value {
            None => Answer::Undecided,
            Some(Value::Bool(truth)) => Answer::Truth(truth),
            Some(Value::Int(value)) => Answer::Integer(value),
            Some(value) => Answer::Number(value.enclosure(precision_for(self.subject.options.digits))),
        }
    }
}

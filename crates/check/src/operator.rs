//! The operators `P`, `S` and `R`, as questions to the process.

use depm_lang::prism::{Accrual, Limit, Measure, ModelKind, Operator, Optimum, Path, Window};
use depm_lang::{BinaryOp, Expr, Value};
use depm_markov::process::{Amounts, Method, Question, Request};
use depm_source::{Diagnostic, Result};
use rug::Rational;

use crate::column::{Column, Solved, Truth};
use crate::evaluate::Evaluator;
use crate::refine::Subject;
use crate::validate::rewards;

/// The comparison with its sides exchanged.
fn mirrored(op: BinaryOp) -> BinaryOp {
    match op {
        BinaryOp::Less => BinaryOp::Greater,
        BinaryOp::LessEqual => BinaryOp::GreaterEqual,
        BinaryOp::Greater => BinaryOp::Less,
        _ => BinaryOp::LessEqual,
    }
}

impl Evaluator<'_> {
    pub(crate) fn operator(&self, operator: &Operator, expr: &Expr, wanted: &[bool]) -> Result<Column> {
        let (budget, progress) = (&self.subject.options.budget, self.subject.progress);
        let optimum = operator.optimum.unwrap_or(match operator.threshold {
            Some((BinaryOp::Greater | BinaryOp::GreaterEqual, _)) => Optimum::Min,
            _ => Optimum::Max,
        });
        let mut request = Request { optimum, wanted, method: self.method, budget, progress };
        let Some((mut op, bound)) = operator.threshold.as_ref().map(|(op, bound)| (*op, bound)) else {
            return self.measure(&operator.measure, expr, false, request).map(Column::Solved);
        };
        let mut threshold = self.subject.constants.value_of(bound)?;
        let is = |op, other: (u8, u8)| threshold.relates(op, &Value::Real(other.into())) == Some(true);
        let is_probability = !matches!(operator.measure, Measure::Reward { .. });
        if is_probability && (is(BinaryOp::Less, (0, 1)) || is(BinaryOp::Greater, (1, 1))) {
            let error =
                Diagnostic::error(format!("a probability is between 0 and 1, but this bound is {threshold}"));
            return Err(error.at(&bound.span).into());
        }
        // Near 1 the opposite event is compared instead: it keeps its digits, and its zero is exact.
        let is_opposite = is_probability && is(BinaryOp::Greater, (1, 2));
        if is_opposite {
            (op, threshold, request.optimum) =
                (mirrored(op), Value::Int(1).minus(&threshold), optimum.opposite());
        }
        if threshold.is_zero() && !matches!(self.method, Method::Precise { .. }) {
            request.method = Method::Sign;
        }
        Ok(Column::Truth(
            self.measure(&operator.measure, expr, is_opposite, request)?.compare(op, &threshold, wanted),
        ))
    }

    fn measure(
        &self,
        measure: &Measure,
        expr: &Expr,
        is_opposite: bool,
        request: Request<'_>,
    ) -> Result<Solved> {
        let (Subject { model, space, constants, .. }, all) = (self.subject, self.everywhere());
        let states = |condition: &Expr, negated: bool| {
            self.truth(condition, &all).map(|truth| if negated { truth.negated(&all) } else { truth })
        };
        match measure {
            Measure::Probability { path: Path::Next(goal), negated } => {
                let goal = states(goal, *negated != is_opposite)?;
                self.ask(
                    [false, true].map(|it| Question::Next { goal: goal.reading(it) }),
                    goal.is_decided(),
                    request,
                )
            }
            Measure::Probability { path: Path::Until { hold, goal, window }, negated } => {
                let (hold, mut goal) = (states(hold, false)?, states(goal, false)?);
                let [from, to] = self.window(window)?.unwrap_or_else(|| {
                    goal = Truth::decided(vec![false; all.len()]);
                    [None, None]
                });
                let (from, to, negated) = (from.as_ref(), to.as_ref(), *negated != is_opposite);
                let question = |it| Question::Until {
                    hold: hold.reading(it),
                    goal: goal.reading(it),
                    from,
                    to,
                    negated,
                };
                self.ask([false, true].map(question), hold.is_decided() && goal.is_decided(), request)
            }
            Measure::LongRun(condition) => {
                let (truth, process) = (states(condition, is_opposite)?, &space.process);
                let of_choices = |set: &[bool]| {
                    Amounts::indicator(
                        process.states().flat_map(|it| process.choices(it).map(move |_| set[it as usize])),
                    )
                };
                let rewards = [false, true].map(|it| of_choices(truth.reading(it)));
                self.ask(
                    rewards.each_ref().map(|rewards| Question::LongRun { rewards }),
                    truth.is_decided(),
                    request,
                )
            }
            Measure::Reward { structure, accrual } => {
                let structure = rewards(structure.as_ref(), expr, model, constants)?;
                if let Accrual::Instant(time) = accrual {
                    let (values, time) = (&space.state_rewards(structure, constants)?, &self.time(time)?);
                    return self.ask([Question::Instant { values, time }; 2], true, request);
                }
                let rewards = &space.choice_rewards(model, structure, constants)?;
                match accrual {
                    Accrual::Until(goal) => {
                        let goal = states(goal, false)?;
                        let question = |it| Question::RewardUntil { rewards, goal: goal.reading(it) };
                        self.ask([false, true].map(question), goal.is_decided(), request)
                    }
                    Accrual::Cumulative(time) => self.ask(
                        [Question::Cumulative { rewards, time: Some(&self.time(time)?) }; 2],
                        true,
                        request,
                    ),
                    Accrual::LongRun => self.ask([Question::LongRun { rewards }; 2], true, request),
                    _ => self.ask([Question::Cumulative { rewards, time: None }; 2], true, request),
                }
            }
        }
    }

    /// Every measure is monotone in its conditions, so their two readings enclose it.
    fn ask(
        &self,
        [strict, generous]: [Question<'_>; 2],
        is_decided: bool,
        request: Request<'_>,
    ) -> Result<Solved> {
        let process = &self.subject.space.process;
        let is_precise = matches!(request.method, Method::Precise { .. });
        let denominator_bits = is_precise.then(|| process.denominator_bits(strict)).flatten();
        self.denominator_bits.update(|most| most.max(denominator_bits.unwrap_or(0)));
        let alternative = (!is_decided).then(|| process.answer(generous, request)).transpose()?;
        Ok(Solved { answers: process.answer(strict, request)?, alternative, denominator_bits })
    }

    pub(crate) fn time(&self, expr: &Expr) -> Result<Rational> {
        let value = self.subject.constants.value_of(expr)?;
        let is_discrete = self.subject.model.kind != ModelKind::Ctmc;
        let fault = match value.exact() {
            None => "is not exact; write it as a decimal",
            Some(time) if time < 0 => "is negative",
            Some(time) if is_discrete && !time.is_integer() => "is not a whole number of steps",
            Some(time) => return Ok(time),
        };
        Err(Diagnostic::error(format!("the time bound {value} {fault}")).at(&expr.span).into())
    }

    /// The first and the last time, both included; nothing if there is no time between them.
    pub(crate) fn window(&self, window: &Window) -> Result<Option<[Option<Rational>; 2]>> {
        let is_discrete = self.subject.model.kind != ModelKind::Ctmc;
        let [from, to] =
            [&window.from, &window.to].map(|it| it.as_ref().map(|it| self.time(&it.time)).transpose());
        let (from, to, is_strict) =
            (from?, to?, |limit: &Option<Limit>| limit.as_ref().is_some_and(|it| it.strict));
        if let (Some(from), Some(to), Some(limit)) = (&from, &to, &window.from)
            && from > to
        {
            return Err(Diagnostic::error("this interval ends before it starts").at(&limit.time.span).into());
        }
        if is_strict(&window.to) && to.as_ref().is_some_and(|to| *to == 0) {
            return Ok(None);
        }
        let from = from.filter(|from| *from > 0 || is_strict(&window.from));
        let inwards = |limit| u8::from(is_discrete && is_strict(limit));
        Ok(Some([from.map(|it| it + inwards(&window.from)), to.map(|it| it - inwards(&window.to))]))
    }
}

//! The operators `P`, `S`, `R` and `T`, as questions to the MDP.

use depm_lang::prism::{Accrual, Limit, Measure, ModelKind, Operator, Path, Window};
use depm_lang::{BinaryOp, Expr, Value};
use depm_markov::game::GameSolver;
use depm_markov::mdp::{Method, Question, Request};
use depm_markov::numbers::Amounts;
use depm_num::Interval;
use depm_source::{Diagnostic, Result};
use rug::Rational;

use crate::column::{Column, Solved, Truth};
use crate::evaluate::Evaluator;
use crate::game::{forgives_missing, has_negative_rewards, is_game, optimum};
use crate::subject::Subject;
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
        let optimum = optimum(operator, self.subject.model);
        let mut request = Request { optimum, wanted, method: self.method, budget, progress };
        let Some((mut op, bound)) = operator.threshold.as_ref().map(|(op, bound)| (*op, bound)) else {
            return self.measure(operator, expr, false, request).map(Column::Solved);
        };
        let mut threshold = self.subject.constants.value_of(bound)?;
        let is = |op, other: (u8, u8)| threshold.relates(op, &Value::Real(other.into())) == Some(true);
        let is_probability = matches!(operator.measure, Measure::Probability { .. } | Measure::LongRun(_));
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
        Ok(Column::Truth(self.measure(operator, expr, is_opposite, request)?.compare(op, &threshold, wanted)))
    }

    fn measure(
        &self,
        operator: &Operator,
        expr: &Expr,
        is_opposite: bool,
        request: Request<'_>,
    ) -> Result<Solved> {
        let Subject { model, space, .. } = self.subject;
        let arena =
            is_game(model).then(|| self.subject.arena(operator, expr, request.optimum)).transpose()?;
        let forgives_missing = forgives_missing(operator);
        let solver = arena.as_ref().map(|arena| GameSolver { mdp: &space.mdp, arena, forgives_missing });
        self.with_questions(&operator.measure, expr, is_opposite, |questions, is_decided| {
            self.ask(questions, is_decided, request, solver)
        })
    }

    /// Gives `ask` the question under both readings of its conditions, and whether those are the same.
    pub(crate) fn with_questions<T>(
        &self,
        measure: &Measure,
        expr: &Expr,
        is_opposite: bool,
        ask: impl FnOnce([Question<'_>; 2], bool) -> Result<T>,
    ) -> Result<T> {
        let (Subject { model, space, constants, .. }, all) = (self.subject, self.everywhere());
        let states = |condition: &Expr, negated: bool| {
            self.truth(condition, &all).map(|truth| if negated { truth.negated(&all) } else { truth })
        };
        match measure {
            Measure::Probability { path: Path::Next(goal), negated } => {
                let goal = states(goal, *negated != is_opposite)?;
                ask([false, true].map(|it| Question::Next { goal: goal.reading(it) }), goal.is_decided())
            }
            Measure::Probability { path: Path::Until { hold, goal, window }, negated } => {
                let (hold, mut goal) = (states(hold, false)?, states(goal, false)?);
                let windows = [self.window(window, false)?, self.window(window, true)?];
                if windows[0].is_none() {
                    goal = Truth::decided(vec![false; all.len()]);
                }
                let windows = windows.map(Option::unwrap_or_default);
                let question = |it| {
                    let [from, to] = windows[usize::from(it)].each_ref().map(Option::as_ref);
                    let negated = *negated != is_opposite;
                    Question::Until { hold: hold.reading(it), goal: goal.reading(it), from, to, negated }
                };
                ask(
                    [false, true].map(question),
                    hold.is_decided() && goal.is_decided() && windows[0] == windows[1],
                )
            }
            Measure::LongRun(condition) => {
                let (truth, mdp) = (states(condition, is_opposite)?, &space.mdp);
                let of_choices = |set: &[bool]| {
                    Amounts::indicator(
                        mdp.states().flat_map(|it| mdp.choices(it).map(move |_| set[it as usize])),
                    )
                };
                let rewards = [false, true].map(|it| of_choices(truth.reading(it)));
                ask(rewards.each_ref().map(|rewards| Question::LongRun { rewards }), truth.is_decided())
            }
            Measure::TimeUntil(goal) => {
                let goal = states(goal, false)?;
                let rewards = &Amounts::indicator(vec![true; space.mdp.rows().len()]);
                let question = |it| Question::RewardUntil { rewards, goal: goal.reading(it) };
                ask([false, true].map(question), goal.is_decided())
            }
            Measure::Reward { structure, accrual } => {
                let structure = rewards(structure.as_ref(), expr, model, constants)?;
                let is_instant = matches!(accrual, Accrual::Instant(_));
                let rewards = &if is_game(model) {
                    let [of_states, of_choices] =
                        self.subject.players()?.rewards(space, model, structure, constants)?;
                    if is_instant { of_states } else { of_choices }
                } else if is_instant {
                    space.state_rewards(structure, constants)?
                } else {
                    space.choice_rewards(model, structure, constants)?
                };
                match accrual {
                    Accrual::Instant(time) => {
                        let [earliest, latest] = self.time(time)?;
                        if earliest != latest {
                            return Err(inexact_instant(time).into());
                        }
                        ask([Question::Instant { values: rewards, time: &latest }; 2], true)
                    }
                    Accrual::Until(goal) | Accrual::UntilOrTotal(goal) => {
                        let goal = states(goal, false)?;
                        let question = |it| Question::RewardUntil { rewards, goal: goal.reading(it) };
                        ask([false, true].map(question), goal.is_decided())
                    }
                    Accrual::Cumulative(time) => {
                        let times = self.time(time)?;
                        let question = |time| Question::Cumulative { rewards, time: Some(time) };
                        ask(times.each_ref().map(question), times[0] == times[1])
                    }
                    Accrual::LongRun => ask([Question::LongRun { rewards }; 2], true),
                    _ => ask([Question::Cumulative { rewards, time: None }; 2], true),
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
        solver: Option<GameSolver<'_>>,
    ) -> Result<Solved> {
        let mdp = &self.subject.space.mdp;
        let is_precise = matches!(request.method, Method::Precise { .. });
        let is_signed = has_negative_rewards(strict);
        if is_signed && !is_decided {
            let error = Diagnostic::error("the goal of these negative rewards is undecided in some states");
            return Err(error.with_hint("move the threshold in the goal a little").into());
        }
        // Mixed strategies can make the value of a concurrent game irrational.
        let is_fraction = self.subject.model.kind != ModelKind::Csg && !is_signed;
        let answer = |question| match solver {
            Some(solver) => solver.answer(question, request),
            None => mdp.answer(question, request),
        };
        let denominator_bits = (is_precise && is_fraction).then(|| mdp.denominator_bits(strict)).flatten();
        self.denominator_bits.update(|most| most.max(denominator_bits.unwrap_or(0)));
        let alternative = (!is_decided).then(|| answer(generous)).transpose()?;
        Ok(Solved { answers: answer(strict)?, alternative, denominator_bits })
    }

    /// The least and the greatest that a time may be. They differ for a root or a logarithm.
    fn time(&self, expr: &Expr) -> Result<[Rational; 2]> {
        let value = self.subject.constants.value_of(expr)?;
        let is_discrete = self.subject.model.kind != ModelKind::Ctmc;
        let ends = match &value {
            Value::Bounded(it) => {
                [it.lower(), it.upper()].map(|end| Value::Bounded(Interval::exactly(end.clone())).exact())
            }
            _ => [value.exact(), value.exact()],
        };
        let fault = match ends {
            [Some(least), _] if least < 0 => "is negative",
            [Some(least), Some(greatest)] if !is_discrete || (least == greatest && least.is_integer()) => {
                return Ok([least, greatest]);
            }
            [Some(_), Some(_)] => "is not a whole number of steps",
            _ => "is out of range",
        };
        Err(Diagnostic::error(format!("the time bound {value} {fault}")).at(&expr.span).into())
    }

    /// The first and the last time, both included; nothing if there is no time between them.
    /// Times that are not exact are rounded outwards for the `generous` reading, and else inwards.
    fn window(&self, window: &Window, generous: bool) -> Result<Option<[Option<Rational>; 2]>> {
        let is_discrete = self.subject.model.kind != ModelKind::Ctmc;
        let [from, to] =
            [&window.from, &window.to].map(|it| it.as_ref().map(|it| self.time(&it.time)).transpose());
        let (from, to, is_strict) =
            (from?, to?, |limit: &Option<Limit>| limit.as_ref().is_some_and(|it| it.strict));
        if let (Some(from), Some(to), Some(limit)) = (&from, &to, &window.from)
            && from[1] > to[0]
        {
            let backwards = Diagnostic::error("this interval ends before it starts").at(&limit.time.span);
            return Err(if from[0] > to[1] { backwards } else { inexact_instant(&limit.time) }.into());
        }
        if is_strict(&window.to) && to.as_ref().is_some_and(|to| to[1] == 0) {
            return Ok(None);
        }
        let pick = |[least, greatest]: [Rational; 2], is_late| if is_late { greatest } else { least };
        let from = from.map(|it| pick(it, !generous)).filter(|from| *from > 0 || is_strict(&window.from));
        let inwards = |limit| u8::from(is_discrete && is_strict(limit));
        Ok(Some([
            from.map(|it| it + inwards(&window.from)),
            to.map(|it| pick(it, generous) - inwards(&window.to)),
        ]))
    }
}

/// A value at an instant neither rises nor falls with it, so bounds on the instant give none on the value.
fn inexact_instant(time: &Expr) -> Diagnostic {
    Diagnostic::error("this instant is not exact").at(&time.span).with_hint("write it as a decimal")
}

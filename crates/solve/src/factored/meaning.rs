//! What guards and commands mean, however they are spelled. A datum is "in error" when it does not
//! have its initial value, and a gate's inputs are the level's data.

use depm_lang::{BinaryOp, ChainOp, Command, Expr, ExprKind, Value};
use depm_model::{DatumId, Level, Meaning, Scope};
use rug::Rational;

use super::gate::Gate;

/// An expression with no form that is known here is tried on every value of this many data at most.
const MAX_ENUMERATED: usize = 12;

/// Whether each of some data is in error.
type Case = [(DatumId, bool)];

#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    pub level: &'a Level,
    pub scope: &'a Scope<'a>,
}

/// An output is put in error for sure where `gate` holds, and otherwise with the probability `fault`.
pub(super) struct Effect {
    pub gate: Gate,
    pub fault: Rational,
}

/// What a command does to an output where `guard` holds.
struct Outcome {
    guard: Gate,
    /// That the output is in error afterwards.
    chance: Rational,
    /// Whether a branch leaves the output ok, be it with the weight zero.
    may_spare: bool,
}

impl Reader<'_> {
    /// Nothing if the condition names `cf` or a datum with more than two values, or is too intricate.
    pub(super) fn condition(self, expr: &Expr) -> Option<Gate> {
        let each =
            |operands: &[Expr]| operands.iter().map(|it| self.condition(it)).collect::<Option<Vec<_>>>();
        match &expr.kind {
            ExprKind::Not(operand) => self.condition(operand).map(Gate::negated),
            ExprKind::Chain(ChainOp::And, operands) => each(operands).map(Gate::all),
            ExprKind::Chain(ChainOp::Or, operands) => each(operands).map(Gate::any),
            ExprKind::Binary(BinaryOp::Implies, operands) => {
                Some(Gate::any(vec![self.condition(&operands[0])?.negated(), self.condition(&operands[1])?]))
            }
            ExprKind::Binary(op, operands) => {
                let [left, right] = &**operands;
                self.test(*op, left, right)
                    .or_else(|| self.vote(*op, left, right))
                    .or_else(|| self.enumerated(expr))
            }
            _ => self.enumerated(expr),
        }
    }

    fn datum(self, expr: &Expr) -> Option<DatumId> {
        let ExprKind::Name(name) = &expr.kind else { return None };
        let Meaning::Datum(datum) = self.scope.meaning(name)? else { return None };
        (self.level.datum(datum).values.len() == 2).then_some(datum)
    }

    fn number(self, datum: DatumId, in_error: bool) -> i64 {
        let datum = self.level.datum(datum);
        self.scope.number(&datum.values[if in_error { datum.disturbed() } else { datum.initial }])
    }

    fn lookup(self, case: &Case, name: &str) -> Option<Value> {
        match self.scope.meaning(name)? {
            Meaning::Value(number) => Some(Value::Int(number)),
            Meaning::Datum(datum) => {
                case.iter().find(|it| it.0 == datum).map(|it| Value::Int(self.number(datum, it.1)))
            }
            _ => None,
        }
    }

    fn integer(self, expr: &Expr, case: &Case) -> Option<i64> {
        let Ok(Value::Int(value)) = expr.evaluate(&|name| self.lookup(case, name)) else { return None };
        Some(value)
    }

    /// `datum = value` and `datum != value`.
    fn test(self, op: BinaryOp, left: &Expr, right: &Expr) -> Option<Gate> {
        let (datum, value) = (self.datum(left)?, self.integer(right, &[])?);
        let in_error = [false, true].into_iter().find(|&it| self.number(datum, it) == value)?;
        match op {
            BinaryOp::Equal => Some(Gate::Input(datum.0, in_error)),
            BinaryOp::NotEqual => Some(Gate::Input(datum.0, !in_error)),
            _ => None,
        }
    }

    /// A sum of terms that are each 0 or 1, compared with a number.
    fn vote(self, op: BinaryOp, sum: &Expr, bound: &Expr) -> Option<Gate> {
        let ExprKind::Chain(ChainOp::Add, terms) = &sum.kind else { return None };
        let bound = usize::try_from(self.integer(bound, &[])?).ok()?;
        let is_one = |term: &Expr| {
            let (gate, values) = if let ExprKind::Conditional(parts) = &term.kind {
                (self.condition(&parts[0])?, (self.integer(&parts[1], &[])?, self.integer(&parts[2], &[])?))
            } else {
                let datum = self.datum(term)?;
                (Gate::Input(datum.0, true), (self.number(datum, true), self.number(datum, false)))
            };
            match values {
                (1, 0) => Some(gate),
                (0, 1) => Some(gate.negated()),
                _ => None,
            }
        };
        let ones = terms.iter().map(is_one).collect::<Option<Vec<_>>>()?;
        let at_least = |count: usize| Gate::at_least(count, ones.clone());
        match op {
            BinaryOp::GreaterEqual => Some(at_least(bound)),
            BinaryOp::Greater => Some(at_least(bound + 1)),
            BinaryOp::Less => Some(at_least(bound).negated()),
            BinaryOp::LessEqual => Some(at_least(bound + 1).negated()),
            _ => None,
        }
    }

    fn data_in<'e>(self, exprs: impl IntoIterator<Item = &'e Expr>) -> Vec<DatumId> {
        let mut data = Vec::new();
        for expr in exprs {
            expr.for_each_name(&mut |name, _| {
                if let Some(Meaning::Datum(datum)) = self.scope.meaning(name) {
                    data.push(datum);
                }
            });
        }
        data.sort_unstable();
        data.dedup();
        data
    }

    /// Every combination of the data's values.
    fn cases(self, data: &[DatumId]) -> Option<impl Iterator<Item = Vec<(DatumId, bool)>>> {
        let few =
            data.len() <= MAX_ENUMERATED && data.iter().all(|&it| self.level.datum(it).values.len() == 2);
        let case =
            |bits: usize| data.iter().enumerate().map(|(at, &datum)| (datum, bits >> at & 1 == 1)).collect();
        few.then(|| (0..1 << data.len()).map(case))
    }

    fn enumerated(self, expr: &Expr) -> Option<Gate> {
        let data = self.data_in([expr]);
        let truth = |case: Vec<_>| expr.truth(&|name| self.lookup(&case, name)).ok().map(Gate::constant);
        let mut gates = self.cases(&data)?.map(truth).collect::<Option<Vec<_>>>()?;
        for datum in data {
            let decide = |pair: &[Gate]| {
                let side = |in_error: bool| {
                    Gate::all(vec![Gate::Input(datum.0, in_error), pair[usize::from(in_error)].clone()])
                };
                if pair[0] == pair[1] { pair[0].clone() } else { Gate::any(vec![side(true), side(false)]) }
            };
            gates = gates.chunks(2).map(decide).collect();
        }
        gates.pop()
    }

    /// What the commands do to `output`, if exactly that: a monotone gate, and one probability of a fault.
    pub(super) fn effect(self, commands: &[Command], output: DatumId) -> Option<Effect> {
        if self.level.datum(output).values.len() != 2 {
            return None;
        }
        let (mut sure, mut others) = (Vec::new(), Vec::new());
        for command in commands {
            for Outcome { guard, chance, .. } in self.outcomes(command, &[output])? {
                if chance == 1 { sure.push(guard) } else { others.push((guard, chance)) }
            }
        }
        if others.windows(2).any(|pair| pair[0].1 != pair[1].1) {
            others.retain(|(guard, _)| !guard.means_the_same_as(&Gate::constant(false)));
        }
        let fault = others.first().map_or_else(Rational::new, |(_, chance)| chance.clone());
        if others.iter().any(|(_, chance)| *chance != fault) {
            return None;
        }
        let (sure, others) =
            (Gate::any(sure), Gate::any(others.into_iter().map(|(guard, _)| guard).collect()));
        let gate = sure.means_the_same_as(&others.negated()).then_some(sure)?.into_monotone()?;
        Some(if gate.as_constant() == Some(true) {
            let outcomes = commands.iter().filter_map(|command| self.outcomes(command, &[output])).flatten();
            Effect { gate: gate_beside_certain_fault(outcomes.collect()), fault: 1.into() }
        } else {
            Effect { gate, fault }
        })
    }

    /// Whether one fault spoils all the `outputs`, given that each has an [`Effect`] with this `fault`.
    /// Then they are never less likely than that to be in error together.
    pub(super) fn share_fault(self, commands: &[Command], outputs: &[DatumId], fault: &Rational) -> bool {
        let is_shared =
            |it: &Outcome| it.chance >= *fault || it.guard.means_the_same_as(&Gate::constant(false));
        commands
            .iter()
            .all(|command| self.outcomes(command, outputs).is_some_and(|all| all.iter().all(is_shared)))
    }

    /// The command as guards that each leave all the `outputs` in error with one probability.
    fn outcomes(self, command: &Command, outputs: &[DatumId]) -> Option<Vec<Outcome>> {
        let guard = self.condition(&command.guard)?;
        let unchanged: Vec<Expr> =
            outputs.iter().map(|&it| Expr::name(self.level.datum(it).name.clone())).collect();
        let values_in = |branch| {
            let value = move |(&output, old)| assigned(branch, &self.level.datum(output).name).unwrap_or(old);
            outputs.iter().zip(&unchanged).map(value)
        };
        let values = command.branches.iter().flat_map(values_in);
        let data = self.data_in(values.chain(command.branches.iter().filter_map(|it| it.weight.as_ref())));
        let outcome = |case: Vec<(DatumId, bool)>| {
            let (mut total, mut chance, mut may_spare) = (Rational::new(), Rational::new(), false);
            for branch in &command.branches {
                let weight = branch.weight.as_ref().map(|it| it.number(&|name| self.lookup(&case, name)));
                let weight = weight.unwrap_or_else(|| Ok(1.into())).ok().filter(|weight| *weight >= 0)?;
                let mut spoils_all = true;
                for (&output, value) in outputs.iter().zip(values_in(branch)) {
                    let value = self.integer(value, &case)?;
                    spoils_all &= [false, true].into_iter().find(|&it| self.number(output, it) == value)?;
                }
                if spoils_all {
                    chance += &weight;
                } else {
                    may_spare = true;
                }
                total += weight;
            }
            let in_case = case.iter().map(|&(datum, in_error)| Gate::Input(datum.0, in_error));
            let guard = Gate::all(in_case.chain([guard.clone()]).collect());
            (total == 1).then_some(Outcome { guard, chance, may_spare })
        };
        self.cases(&data)?.map(outcome).collect()
    }
}

/// Where every outcome is an error, the probabilities no longer tell the gate from the fault, but the
/// spelling does. The fault is what could have spared the output, else what happens with all data ok.
fn gate_beside_certain_fault(outcomes: Vec<Outcome>) -> Gate {
    let any_may_spare = outcomes.iter().any(|outcome| outcome.may_spare);
    let is_fault = |it: &Outcome| if any_may_spare { it.may_spare } else { it.guard.holds(&|_| false) };
    let gate = Gate::any(outcomes.into_iter().filter(|it| !is_fault(it)).map(|it| it.guard).collect());
    gate.into_monotone().filter(|gate| gate.as_constant().is_none()).unwrap_or(Gate::constant(false))
}

fn assigned<'a>(branch: &'a depm_lang::Branch, target: &str) -> Option<&'a Expr> {
    branch.assignments.iter().find(|it| &*it.target == target).map(|it| &it.value)
}

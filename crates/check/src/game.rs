//! Coalitions: which players optimise an operator, with all the others against them.

use depm_lang::prism::{Accrual, Measure, Model, ModelKind, Operator, Optimum};
use depm_lang::{BinaryOp, Expr};
use depm_markov::game::{Arena, Side};
use depm_markov::mdp::Question;
use depm_source::{Diagnostic, Result};

use crate::space::Players;
use crate::subject::Subject;

pub(crate) fn is_game(model: &Model) -> bool {
    matches!(model.kind, ModelKind::Smg | ModelKind::Csg)
}

/// What the choices are made for. A bound on an MDP must hold whatever is chosen; in a game, the coalition
/// must be able to meet it.
pub(crate) fn optimum(operator: &Operator, model: &Model) -> Optimum {
    let asks_for_more = matches!(operator.threshold, Some((BinaryOp::Greater | BinaryOp::GreaterEqual, _)));
    operator.optimum.unwrap_or(if asks_for_more == is_game(model) { Optimum::Max } else { Optimum::Min })
}

pub(crate) fn forgives_missing(operator: &Operator) -> bool {
    matches!(operator.measure, Measure::Reward { accrual: Accrual::UntilOrTotal(_), .. })
}

pub(crate) fn has_negative_rewards(question: Question<'_>) -> bool {
    let (Question::RewardUntil { rewards, .. }
    | Question::Cumulative { rewards, .. }
    | Question::Instant { values: rewards, .. }) = question
    else {
        return false;
    };
    rewards.values.may_be_negative()
}

pub(crate) fn side(optimum: Optimum) -> Side {
    if optimum == Optimum::Max { Side::Max } else { Side::Min }
}

/// For each player, whether it is in the operator's coalition. The one player of an MDP is.
pub(crate) fn coalition(operator: &Operator, expr: &Expr, model: &Model) -> Result<Vec<bool>> {
    if !is_game(model) {
        return Ok(vec![true]);
    }
    let names = || model.players.iter().map(|it| &*it.name);
    let listed = operator.coalition.as_deref().unwrap_or_default();
    if listed.is_empty() && model.kind == ModelKind::Csg {
        let error =
            Diagnostic::error("in a `csg`, this needs a coalition to say who optimises it").at(&expr.span);
        let hint = format!("put `<<{}>>` in front, or `<<*>>` for everyone", names().next().unwrap_or("1"));
        return Err(error.with_hint(hint).into());
    }
    let mut members = vec![listed.iter().any(|it| &**it == "*"); model.players.len()];
    for name in listed.iter().filter(|it| &***it != "*") {
        let numbered =
            name.parse::<usize>().ok().filter(|it| (1..=members.len()).contains(it)).map(|it| it - 1);
        let Some(player) = names().position(|it| it == &**name).or(numbered) else {
            let error = Diagnostic::error(format!("there is no player `{name}`")).at(&expr.span);
            let hint =
                format!("the players, counted from 1, are: {}", names().collect::<Vec<_>>().join(", "));
            return Err(error.with_hint(hint).into());
        };
        members[player] = true;
    }
    Ok(members)
}

/// Refuses what no game can be asked.
pub(crate) fn validate(operator: &Operator, expr: &Expr, model: &Model) -> Result<()> {
    let (message, hint) = match &operator.measure {
        Measure::LongRun(_) | Measure::Reward { accrual: Accrual::LongRun, .. } => (
            "long-run averages are not supported for games",
            "bound the steps, as in `R{\"cost\"}max=? [ C<=1000 ] / 1000`",
        ),
        Measure::Reward { accrual: Accrual::UntilOrZero(_), .. } => (
            "`F0` rewards are not supported",
            "a play that misses the goal is worth infinity with `F`, and what it earns with `Fc`",
        ),
        _ if model.players.is_empty() => return Ok(()),
        _ => return coalition(operator, expr, model).map(drop),
    };
    Err(Diagnostic::error(message).at(&expr.span).with_hint(hint).into())
}

impl Subject<'_> {
    pub(crate) fn players(&self) -> Result<&Players> {
        let players = self.players.get_or_init(|| Players::new(self.space, self.model, self.constants));
        players.as_ref().map_err(Clone::clone)
    }

    /// The game in which the operator's coalition seeks `optimum`.
    pub(crate) fn arena(&self, operator: &Operator, expr: &Expr, optimum: Optimum) -> Result<Arena> {
        let (members, own) = (coalition(operator, expr, self.model)?, side(optimum));
        let sides: Vec<Side> = members.into_iter().map(|it| if it { own } else { own.other() }).collect();
        Ok(self.players()?.arena(self.space, &sides))
    }
}

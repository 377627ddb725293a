//! The optimal strategy for a property, in the states where it matters.

use std::collections::{BTreeMap, BTreeSet};

use depm_lang::prism::{Model, ModelKind, Operator, Property, Query};
use depm_lang::{Expr, ExprKind, Name, Value};
use depm_markov::game::{self, Arena, GameSolver, Played, Side};
use depm_markov::mdp::{Question, Request};
use depm_num::Interval;
use depm_source::{Diagnostic, Diagnostics, Result};
use rug::Rational;

use crate::answer::supported_digits;
use crate::evaluate::Evaluator;
use crate::game::{coalition, forgives_missing, is_game, optimum, side};
use crate::space::Origin;

/// About what a decision takes, besides its state.
const DECISION_BYTES: usize = 400;

/// It covers the states that can be reached by following it, where there is more than one move.
#[derive(Clone, Debug)]
pub struct Strategy {
    pub variables: Vec<Name>,
    /// The coalition's names; none in an MDP.
    pub players: Vec<Name>,
    pub decisions: Vec<Decision>,
    /// To how many of the digits asked for it is proved to secure the value, from the start and from each decision.
    pub(crate) digits: u32,
}

/// One move. A mixed strategy has several for one state.
#[derive(Clone, Debug)]
pub struct Decision {
    /// How many steps have been taken, if the strategy depends on it.
    pub step: Option<usize>,
    pub state: Vec<Value>,
    /// In a game, who makes the move.
    pub players: Vec<Name>,
    /// In a concurrent game, one for each of the `players`; else none or one.
    pub actions: Vec<Name>,
    /// Where the action alone does not tell which move is meant: `module#3 (line 12)`.
    pub commands: Vec<String>,
    pub probability: Rational,
    /// The property's value from this state, if that does not depend on the step.
    pub value: Option<Interval>,
}

pub(crate) fn as_operator(expr: &Expr) -> Option<&Operator> {
    let ExprKind::Query(query) = &expr.kind else { return None };
    if let Query::Operator(operator) = &**query { Some(operator) } else { None }
}

/// Each command as its module, its number there from 1, and its line.
fn command_names(model: &Model, origin: &Origin) -> Vec<String> {
    let name = |&(module, index): &(usize, usize)| {
        let module = &model.modules[module];
        let line = module.commands[index].span.line_and_column().map(|it| format!(" (line {})", it.0));
        format!("{}#{}{}", module.name, index + 1, line.unwrap_or_default())
    };
    origin.commands.iter().map(name).collect()
}

impl Evaluator<'_> {
    /// Nothing, with a warning, for a property that has no strategy of this form.
    pub(crate) fn strategy(
        &self,
        property: &Property,
        warnings: &mut Diagnostics,
    ) -> Result<Option<Strategy>> {
        let mut decline = |reason: &str| {
            warnings.push(
                Diagnostic::warning(format!("no strategy is written for this: {reason}")).at(&property.span),
            );
            Ok(None)
        };
        let (subject, expr) = (self.subject, &property.value);
        let Some(operator) = as_operator(expr) else { return decline("it is not one `P` or `R` operator") };
        let (optimum, wanted) = (optimum(operator, subject.model), &self.everywhere());
        let arena = &subject.arena(operator, expr, optimum)?;
        let solver =
            GameSolver { mdp: &subject.space.mdp, arena, forgives_missing: forgives_missing(operator) };
        let (budget, progress) = (&subject.options.budget, subject.progress);
        let method = self.method;
        let request = Request { optimum, wanted, method, budget, progress };
        let played = self.with_questions(&operator.measure, expr, false, |[question, _], is_decided| {
            Ok(match question {
                Question::LongRun { .. } => Err("it asks about the long run"),
                Question::Until { from: Some(_), .. } => Err("it has a lower time bound"),
                _ if !is_decided => Err("it has an undecided operand"),
                _ => Ok(solver.play(question, request)?),
            })
        })?;
        let (values, ended, strategy) = match played {
            Ok(Played { values, ended, strategy: Some(strategy) }) => (values, ended, strategy),
            Ok(_) => return decline("it would have to remember more than the step"),
            Err(reason) => return decline(reason),
        };
        let (members, own) = (coalition(operator, expr, subject.model)?, side(optimum));
        let mut decisions = Vec::new();
        let moves = self.moves_made(arena, own, &strategy, &ended)?;
        let mut origins = BTreeMap::new();
        if subject.model.kind != ModelKind::Csg {
            let states: BTreeSet<u32> = moves.iter().map(|it| it.state).collect();
            subject.space.for_each_origin(subject.model, subject.constants, states, |state, found| {
                origins.insert(state, found.to_vec());
                Ok(())
            })?;
        }
        let stationary = moves.iter().filter(|it| it.step.is_none()).map(|it| it.state);
        let proved = subject.space.initial.clone().chain(stationary).map(|it| &values[it as usize]);
        let digits = proved.fold(subject.options.digits, |least, it| supported_digits(it, least));
        for made in moves {
            let value = made.step.is_none().then(|| values[made.state as usize].clone());
            decisions.push(Decision { value, ..self.decision(&made, &members, origins.get(&made.state))? });
        }
        let may_not_spoil = subject.model.kind == ModelKind::Csg && own == Side::Max;
        if may_not_spoil && subject.space.initial.clone().any(|it| values[it as usize].is_infinite()) {
            let message =
                "the value is infinite; in a `csg`, the strategy written may not be enough to secure that";
            warnings.push(Diagnostic::warning(message).at(&property.span));
        }
        let names = subject.model.players.iter().zip(&members).filter(|it| *it.1).map(|it| it.0.name.clone());
        let variables = subject.model.variables().map(|it| it.name.clone()).collect();
        Ok(Some(Strategy { variables, players: names.collect(), decisions, digits }))
    }

    /// Follows one side's strategy from the initial states, against every move of the other side.
    fn moves_made(
        &self,
        arena: &Arena,
        own: Side,
        strategy: &game::Strategy,
        ended: &[bool],
    ) -> Result<Vec<Move>> {
        let (space, mut moves) = (self.subject.space, Vec::new());
        let mut seen = vec![false; ended.len()];
        let mut layer: BTreeSet<u32> = space.initial.clone().collect();
        for step in 0.. {
            let (plays, step) = match strategy {
                game::Strategy::Stationary(plays) => {
                    layer.retain(|&state| !std::mem::replace(&mut seen[state as usize], true));
                    (Some(plays), None)
                }
                game::Strategy::Timed(rounds) => (rounds.get(step), Some(step)),
            };
            let Some(plays) = plays.filter(|_| !layer.is_empty()) else { break };
            for state in std::mem::take(&mut layer).into_iter().filter(|&it| !ended[it as usize]) {
                for (index, probability) in plays[state as usize][own].probabilities() {
                    for reply in 0..arena.moves(state, own.other()) {
                        layer.extend(space.mdp.rows().targets(arena.choice(state, own, index, reply)));
                    }
                    if arena.moves(state, own) > 1 {
                        moves.push(Move {
                            step,
                            state,
                            choice: arena.choice(state, own, index, 0),
                            probability,
                        });
                    }
                }
            }
            let each = DECISION_BYTES + 2 * size_of::<Value>() * self.subject.model.variables().count();
            self.subject.options.budget.allow_bytes(moves.len() * each, "the strategy")?;
        }
        Ok(moves)
    }

    fn decision(&self, made: &Move, members: &[bool], origins: Option<&Vec<Origin>>) -> Result<Decision> {
        let (model, space, players) = (self.subject.model, self.subject.space, self.subject.players()?);
        let movers = (0..members.len())
            .filter(|&it| is_game(model) && members[it] && players.moves(made.state)[it] > 1);
        let (actions, commands) = match origins {
            None => (
                movers.clone().filter_map(|it| players.action(made.choice, it).cloned()).collect(),
                Vec::new(),
            ),
            Some(origins) => {
                let origin = &origins[(made.choice - space.mdp.choices(made.state).start) as usize];
                let is_clear = origin.action.is_some()
                    && origins.iter().filter(|it| it.action == origin.action).count() == 1;
                (
                    origin.action.iter().cloned().collect(),
                    if is_clear { Vec::new() } else { command_names(model, origin) },
                )
            }
        };
        Ok(Decision {
            step: made.step,
            state: space.layout.values(space.state(made.state)).map(|it| it.1).collect(),
            players: movers.map(|it| model.players[it].name.clone()).collect(),
            actions,
            commands,
            probability: made.probability.clone(),
            value: None,
        })
    }
}

struct Move {
    step: Option<usize>,
    state: u32,
    /// One of the choices that the move is part of.
    choice: u32,
    probability: Rational,
}

//! Random decision processes against brute force: every memoryless policy, solved in exact fractions.

use depm_lang::Value;
use depm_lang::prism::Optimum;
use depm_source::{Budget, Silent};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rug::Rational;

use super::*;
use crate::graph::Rows;
use crate::limits::WorkLimits;
use crate::numbers::{Amounts, Weights};
use crate::transient::Time;

const STATES: usize = 5;

/// A reward, and the weight of each target.
type Choice = (u8, Vec<(usize, u32)>);
/// Nothing stands for infinity.
type Exact = Option<Rational>;

fn mdps() -> impl Strategy<Value = Vec<Vec<Choice>>> {
    let weight = prop_oneof![4 => 1..4u32, 1 => Just(1_000_000_000)];
    let choice = (prop_oneof![Just(0), 0..3u8], vec((0..STATES, weight), 1..3));
    (1..3usize).prop_flat_map(move |most| vec(vec(choice.clone(), 1..=most), STATES))
}

fn probabilities((_, entries): &Choice) -> impl Iterator<Item = (usize, Rational)> {
    let total: u32 = entries.iter().map(|entry| entry.1).sum();
    entries.iter().map(move |&(target, weight)| (target, (weight, total).into()))
}

fn build(states: &[Vec<Choice>]) -> (Mdp, Amounts) {
    let (mut weights, mut earned) = (Weights::default(), Weights::default());
    let (mut rows, mut first_choices) = (Rows::default(), vec![0]);
    for choices in states {
        for choice in choices {
            rows.push_row(probabilities(choice).map(|(to, it)| (to as u32, weights.intern(Value::Real(it)))));
        }
        first_choices.push(rows.len() as u32);
    }
    let ids = states.iter().flatten().map(|choice| earned.intern(Value::Int(choice.0.into()))).collect();
    (
        Mdp::new(Time::Discrete, first_choices, rows, weights.into_numbers()),
        Amounts { ids, values: earned.into_numbers() },
    )
}

/// A policy's chain.
struct Fixed<'a>(Vec<&'a Choice>);

impl Fixed<'_> {
    /// What `from` leads to without leaving a `stop` state.
    fn reachable(&self, from: usize, stop: &dyn Fn(usize) -> bool) -> Vec<usize> {
        let mut reached = vec![from];
        for index in 0..STATES {
            let Some(&state) = reached.get(index).filter(|&&it| !stop(it)) else { continue };
            for &(target, _) in &self.0[state].1 {
                reached.extend((!reached.contains(&target)).then_some(target));
            }
        }
        reached
    }

    fn is_recurrent(&self, state: usize) -> bool {
        self.reachable(state, &|_| false).iter().all(|&it| self.reachable(it, &|_| false).contains(&state))
    }

    /// Gauss-Jordan on `x = gain + P x` where `open`, and `x = gain` elsewhere.
    fn solve(&self, open: impl Fn(usize) -> bool, gain: impl Fn(usize) -> Rational) -> Vec<Rational> {
        let mut system = vec![vec![Rational::new(); STATES + 1]; STATES];
        for (state, row) in system.iter_mut().enumerate() {
            (row[state], row[STATES]) = (1.into(), gain(state));
            probabilities(self.0[state]).filter(|_| open(state)).for_each(|(target, it)| row[target] -= it);
        }
        for pivot in 0..STATES {
            let row: Vec<Rational> =
                system[pivot].iter().map(|it| it.clone() / &system[pivot][pivot]).collect();
            for other in &mut system {
                let factor = other[pivot].clone();
                other.iter_mut().zip(&row).for_each(|(entry, it)| *entry -= factor.clone() * it);
            }
            system[pivot] = row;
        }
        system.into_iter().map(|row| row[STATES].clone()).collect()
    }

    fn reward(&self, state: usize) -> Rational {
        self.0[state].0.into()
    }

    fn reach(&self, hold: &[bool], goal: &[bool]) -> Vec<Rational> {
        let may = |state| self.reachable(state, &|it| !hold[it]).iter().any(|&it| goal[it]);
        self.solve(|it| !goal[it] && may(it), |it| u8::from(goal[it]).into())
    }

    fn reward_until(&self, goal: &[bool]) -> Vec<Exact> {
        let reach = self.reach(&[true; STATES], goal);
        let open = |it: usize| !goal[it] && reach[it] == 1;
        let values = self.solve(open, |it| if open(it) { self.reward(it) } else { 0.into() });
        values.into_iter().zip(&reach).map(|(value, reach)| (*reach == 1).then_some(value)).collect()
    }

    fn long_run(&self) -> Vec<Rational> {
        let average = |hub: usize| {
            let class = self.reachable(hub, &|_| false);
            let per_cycle = |gain: &dyn Fn(usize) -> Rational| {
                let open = |it| it != hub && class.contains(&it);
                let values = self.solve(open, |it| if open(it) { gain(it) } else { 0.into() });
                probabilities(self.0[hub]).fold(gain(hub), |sum, (target, it)| sum + it * &values[target])
            };
            per_cycle(&|it| self.reward(it)) / per_cycle(&|_| 1.into())
        };
        self.solve(
            |it| !self.is_recurrent(it),
            |it| if self.is_recurrent(it) { average(it) } else { 0.into() },
        )
    }
}

fn best(values: impl Iterator<Item = Exact>, optimum: Optimum) -> Exact {
    let key = |value: &Exact| (value.is_none(), value.clone());
    if optimum == Optimum::Min { values.min_by_key(key) } else { values.max_by_key(key) }.unwrap()
}

fn over_policies(
    states: &[Vec<Choice>],
    optimum: Optimum,
    value: impl Fn(&Fixed) -> Vec<Exact>,
) -> Vec<Exact> {
    let policy = |bits: usize| (0..STATES).map(|it| states[it].get(bits >> it & 1)).collect::<Option<_>>();
    let all: Vec<Vec<Exact>> = (0..1 << STATES).filter_map(policy).map(|it| value(&Fixed(it))).collect();
    (0..STATES).map(|state| best(all.iter().map(|it| it[state].clone()), optimum)).collect()
}

/// Backward induction. `fixed` gives the value of a state that is settled with so many steps behind it.
fn stepwise(
    states: &[Vec<Choice>],
    optimum: Optimum,
    steps: u32,
    earns: bool,
    fixed: impl Fn(usize, u32) -> Option<u8>,
) -> Vec<Exact> {
    (0..=steps).rev().fold(Vec::new(), |later: Vec<Exact>, behind| {
        let worth = |choice: &Choice| {
            let reward = Rational::from(if earns { choice.0 } else { 0 });
            probabilities(choice)
                .try_fold(reward, |sum, (target, it)| Some(sum + it * later[target].as_ref()?))
        };
        let value = |state: usize| {
            fixed(state, behind)
                .map_or_else(|| best(states[state].iter().map(worth), optimum), |it| Some(it.into()))
        };
        (0..STATES).map(value).collect()
    })
}

fn assert_agrees(mdp: &Mdp, question: Question<'_>, optimum: Optimum, expected: &[Exact]) {
    let methods =
        [(Method::Sign, 0), (Method::Machine { tolerance: 1e-7 }, 3), (Method::Precise { bits: 384 }, 40)];
    for (method, digits) in methods {
        let request = Request {
            optimum,
            wanted: &[true; STATES],
            method,
            budget: &Budget::default(),
            progress: &Silent,
        };
        let answers = mdp.answer(question, request).unwrap();
        for (found, expected) in mdp.states().map(|state| answers.get(state)).zip(expected) {
            let is_right = match expected {
                None => found.is_infinite(),
                Some(exact) if *exact == 0 => found.is_zero(),
                Some(_) if method == Method::Sign => *found.lower() > 0,
                Some(exact) => {
                    let bits = mdp.denominator_bits(question).unwrap();
                    let is_wide = !found.has_digits(digits) && (digits > 3 || mdp.is_chain());
                    found.contains(exact)
                        && !is_wide
                        && u64::from(exact.denom().significant_bits()) <= bits + 1
                }
            };
            assert!(is_right, "{method:?} gives {found:?}, not {expected:?}");
        }
    }
}

fn optima() -> impl Strategy<Value = Optimum> {
    prop_oneof![Just(Optimum::Min), Just(Optimum::Max)]
}

fn sets(density: f64) -> impl Strategy<Value = Vec<bool>> {
    vec(proptest::bool::weighted(density), STATES)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn until(states in mdps(), optimum in optima(), hold in sets(0.8), goal in sets(0.2), negated: bool) {
        let signed = |it: Rational| Some(if negated { 1 - it } else { it });
        let expected = over_policies(&states, optimum, |chain| chain.reach(&hold, &goal).into_iter().map(signed).collect());
        let question = Question::Until { hold: &hold, goal: &goal, from: None, to: None, negated };
        assert_agrees(&build(&states).0, question, optimum, &expected);
    }

    #[test]
    fn until_in_a_window(states in mdps(), optimum in optima(), hold in sets(0.8), goal in sets(0.3), negated: bool, from in 0..3u32, length in 0..4u32) {
        let expected = stepwise(&states, optimum, from + length, false, |state, behind| {
            let is_hit = goal[state] && behind >= from;
            (is_hit || !hold[state] || behind == from + length).then_some(u8::from(is_hit != negated))
        });
        let (from, to) = (from.into(), (from + length).into());
        let question = Question::Until { hold: &hold, goal: &goal, from: Some(&from), to: Some(&to), negated };
        assert_agrees(&build(&states).0, question, optimum, &expected);
    }

    #[test]
    fn rewards(states in mdps(), optimum in optima(), goal in sets(0.3), steps in 0..5u32) {
        let (mdp, rewards) = &build(&states);
        let until = over_policies(&states, optimum, |chain| chain.reward_until(&goal));
        assert_agrees(mdp, Question::RewardUntil { rewards, goal: &goal }, optimum, &until);
        let total = over_policies(&states, optimum, |chain| {
            let is_spent = |state| chain.reachable(state, &|_| false).iter().all(|&it| chain.reward(it) == 0);
            chain.reward_until(&(0..STATES).map(is_spent).collect::<Vec<_>>())
        });
        assert_agrees(mdp, Question::Cumulative { rewards, time: None }, optimum, &total);
        let bounded = stepwise(&states, optimum, steps, true, |_, behind| (behind == steps).then_some(0));
        assert_agrees(mdp, Question::Cumulative { rewards, time: Some(&steps.into()) }, optimum, &bounded);
    }

    #[test]
    fn long_run(states in mdps(), optimum in optima()) {
        let (mdp, rewards) = &build(&states);
        let expected = over_policies(&states, optimum, |chain| chain.long_run().into_iter().map(Some).collect());
        assert_agrees(mdp, Question::LongRun { rewards }, optimum, &expected);
    }
}

#[test]
fn the_work_on_a_horizon_follows_the_budget() {
    let default = Budget::default();
    assert_eq!((default.component_products(), default.component_visits()), (1e9, 1e11));

    // The first state stays, or moves on to one that is worth 1 for good.
    let (mdp, _) = build(&[vec![(0, vec![(0, 1)]), (0, vec![(1, 1)])], vec![(0, vec![(1, 1)])]]);
    let question = Question::Instant { values: &Amounts::indicator([false, true]), time: &900_000.into() };
    let answer = |states| {
        let (method, budget) = (Method::Precise { bits: 64 }, &Budget { states, ..default });
        let request =
            Request { optimum: Optimum::Max, wanted: &[true, false], method, budget, progress: &Silent };
        mdp.answer(question, request).map(|answers| answers.get(0))
    };
    let refusal = answer(400_000).unwrap_err();
    assert!(refusal.reached_limit() && refusal[0].hints[0].contains("`--max-states`"));
    assert_eq!(answer(500_000).unwrap(), depm_num::Interval::one(64));
}

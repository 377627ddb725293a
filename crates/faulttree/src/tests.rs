//! Random formulas against their truth tables.

use depm_num::Interval;
use depm_source::{Budget, Silent};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rug::Rational;

use crate::compile::{Layout, compile};
use crate::zbdd::Zbdd;
use crate::{EventId, FaultTree, Formula, Input, Limits, Rare};

const EVENTS: u32 = 10;
const LIMITS: Limits<'static> = Limits { nodes: 1 << 22, progress: &Silent };

/// Gates as a count and operands, each taken modulo what is at hand.
type Plan = Vec<(usize, Vec<usize>)>;

fn plans() -> impl Strategy<Value = Plan> {
    let tangled = prop::collection::vec((0..9usize, prop::collection::vec(0..99usize, 2..5)), 1..12);
    // Seven subsystems, each with an event of its own, that share three supplies under one vote.
    let supplied = (0..7usize, prop::collection::vec((0..3usize, 0..3usize, 0..3usize), 7)).prop_map(
        |(count, units)| {
            let units =
                units.into_iter().enumerate().map(|(own, (count, a, b))| (count, vec![3 + own, a, b]));
            units.chain([(count, (10..17).collect())]).collect()
        },
    );
    prop_oneof![tangled, supplied]
}

fn fold<T: Copy>(plan: &Plan, mut terms: Vec<T>, mut gate: impl FnMut(usize, Vec<T>) -> T) -> T {
    for (count, operands) in plan {
        let term =
            gate(1 + count % operands.len(), operands.iter().map(|it| terms[it % terms.len()]).collect());
        terms.push(term);
    }
    terms[terms.len() - 1]
}

fn members(set: u32) -> impl Iterator<Item = u32> {
    (0..EVENTS).filter(move |event| set >> event & 1 == 1)
}

fn holds(plan: &Plan, set: u32) -> bool {
    let events = (0..EVENTS).map(|event| set >> event & 1 == 1).collect();
    fold(plan, events, |count, operands| operands.iter().filter(|&&it| it).count() >= count)
}

fn tree(plan: &Plan) -> FaultTree {
    let mut formula = Formula::default();
    let events = (0..EVENTS as usize).map(|event| formula.event(EventId::new(event))).collect();
    let top = fold(plan, events, |count, operands| formula.at_least(count, operands));
    FaultTree { formula, top }
}

fn chances(precision: u32) -> Vec<Interval> {
    (1..=EVENTS).map(|n| Interval::from_rational(&Rational::from((n, 13)), precision)).collect()
}

/// Event `e` has the probability `(e + 1) / 13`.
fn total(sets: impl Iterator<Item = u32>) -> Rational {
    let weight = |set: u32| {
        (0..EVENTS).map(|e| u64::from(if set >> e & 1 == 1 { e + 1 } else { 12 - e })).product::<u64>()
    };
    Rational::from((sets.map(weight).sum::<u64>(), 13u64.pow(EVENTS)))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn probabilities_and_derivatives(plan in plans()) {
        let table: Vec<bool> = (0..1 << EVENTS).map(|set| holds(&plan, set)).collect();
        let sets_where = |test: &dyn Fn(usize) -> bool| total((0..1 << EVENTS).filter(|&set| test(set as usize)));
        let chances = chances(128);
        let complements: Vec<_> = chances.iter().map(Interval::complement).collect();
        let tightly = |found: &Interval, exact: Rational| found.contains(&exact) && found.width() < 1e-30;
        for layout in [Layout::Ordered, Layout::Compact] {
            let circuit = compile(&tree(&plan), layout, Rare::default(), &[], LIMITS).unwrap();
            prop_assert!(tightly(&circuit.probability(true, &chances, 128), sets_where(&|set| table[set])));
            prop_assert!(tightly(&circuit.probability(false, &complements, 128), sets_where(&|set| !table[set])));
            let (_, derivatives) = circuit.gradient(&chances, 128);
            for (event, derivative) in derivatives.iter().enumerate() {
                prop_assert!(tightly(derivative, sets_where(&|set| table[set | 1 << event] && !table[set & !(1 << event)])));
            }
        }
    }

    #[test]
    fn importance_and_single_points(plan in plans()) {
        let circuit = tree(&plan).compile(LIMITS).unwrap();
        let given = |test: &dyn Fn(u32) -> u32| total((0..1 << EVENTS).filter(|&set| holds(&plan, test(set))));
        let top = given(&|set| set);
        for (event, found) in circuit.importance(chances, 30, Budget::default()).iter().enumerate() {
            let (failed, whole) = (given(&|set| set | 1 << event), given(&|set| set & !(1 << event)));
            prop_assert!(found.birnbaum.contains(&(failed.clone() - &whole)) && found.birnbaum.has_digits(30));
            prop_assert!(found.criticality.contains(&(1 - whole.clone() / &top)));
            prop_assert!(found.achievement_worth.contains(&(failed / &top)));
            let worth = &found.reduction_worth;
            prop_assert!((whole == 0 && worth.is_infinite()) || worth.contains(&(top.clone() / whole)));
        }
        let alone = (0..EVENTS as usize).filter(|event| holds(&plan, 1 << event)).map(EventId::new);
        prop_assert_eq!(circuit.single_points(EVENTS as usize), alone.collect::<Vec<_>>());
    }

    #[test]
    fn the_list_of_gates_is_the_same_function(plan in plans()) {
        let list = tree(&plan).to_gates(LIMITS).unwrap();
        for set in 0..1u32 << EVENTS {
            let value = |input: &Input, gates: &[bool]| match *input {
                Input::Constant(value) => value,
                Input::Event(event) => set >> event.index() & 1 == 1,
                Input::Gate(gate) => gates[gate],
            };
            let mut gates = Vec::new();
            for gate in &list.gates {
                gates.push(gate.inputs.iter().filter(|it| value(it, &gates)).count() >= gate.at_least);
            }
            prop_assert_eq!(value(&list.top, &gates), holds(&plan, set));
        }
    }

    #[test]
    fn minimal_cut_sets(plan in plans(), max_order in 1..=EVENTS) {
        let minimal = |&set: &u32| holds(&plan, set) && members(set).all(|event| !holds(&plan, set ^ 1 << event));
        // With powers of two for costs, a set's cost is its bit mask.
        let expected: Vec<u32> = (0..1 << EVENTS).filter(minimal).filter(|set| set.count_ones() <= max_order).collect();
        let costs: Vec<u128> = (0..EVENTS).map(|event| 1 << event).collect();
        let families = Zbdd::minimal(&compile(&tree(&plan), Layout::Ordered, Rare::default(), &[], LIMITS).unwrap(), 1 << 20).unwrap();
        let found = families.cheapest(usize::MAX, max_order, &costs).unwrap();
        prop_assert_eq!(found.iter().map(|set| set.iter().map(|event| 1 << event.index()).sum()).collect::<Vec<u32>>(), expected.clone());
        let counts = (1..=EVENTS).map(|order| (order, expected.iter().filter(|set| set.count_ones() == order).count().into()));
        prop_assert_eq!(families.count_by_order(max_order).unwrap(), counts.filter(|(_, count)| *count != 0).collect::<Vec<(u32, rug::Integer)>>());
    }
}

#[test]
fn a_truncated_diagram_still_encloses_the_probability() {
    // "Some two neighbours on a 16 by 16 torus fail" has no small diagram.
    const SIDE: u32 = 16;
    let mut formula = Formula::default();
    let events: Vec<EventId> = (0..(SIDE * SIDE) as usize).map(EventId::new).collect();
    let cells: Vec<u32> = events.iter().map(|&event| formula.event(event)).collect();
    let cell = |row: u32, column: u32| cells[(row % SIDE * SIDE + column % SIDE) as usize];
    let places = (0..SIDE).flat_map(|row| (0..SIDE).map(move |column| (row, column)));
    let pairs = places.flat_map(|(r, c)| [[cell(r, c), cell(r + 1, c)], [cell(r, c), cell(r, c + 1)]]);
    let pairs: Vec<u32> = pairs.map(|pair| formula.at_least(2, pair.to_vec())).collect();
    let top = formula.any(pairs);
    let circuit =
        FaultTree { formula, top }.compile_truncating(Rare { events, kept: 1 }, &[], LIMITS).unwrap();
    assert!(circuit.is_truncated());

    // With only single events kept, every pair of cells counts, and not just the 512 neighbours.
    let chance = Rational::from((1, 1u64 << 40));
    let neighbours = chance.clone().square() * 512;
    let chances = vec![Interval::from_rational(&chance, 256); cells.len()];
    let found = circuit.probability(true, &chances, 256);
    assert!(found.contains(&neighbours) && *found.upper() < neighbours.clone() * 65);
    let complements: Vec<Interval> = chances.iter().map(Interval::complement).collect();
    assert!(circuit.probability(false, &complements, 256).contains(&(1 - neighbours)));
}

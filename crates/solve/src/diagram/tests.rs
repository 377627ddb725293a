//! Random formulas against their truth tables.

use depm_markov::Silent;
use depm_num::Interval;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rug::Rational;

use super::*;

const EVENTS: u32 = 10;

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

fn circuit(plan: &Plan, layout: Layout) -> Circuit {
    let mut formula = Formula::new();
    let events = (0..EVENTS).map(|event| formula.event(event)).collect();
    let root = fold(plan, events, |count, operands| formula.at_least(count, operands));
    compile(&formula, root, layout, Rare::default(), &[], 1 << 20, &Silent).unwrap()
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
        let chances: Vec<_> = (1..=EVENTS).map(|n| Interval::from_rational(&Rational::from((n, 13)), 128)).collect();
        let complements: Vec<_> = chances.iter().map(Interval::complement).collect();
        let tightly = |found: &Interval, exact: Rational| found.contains(&exact) && found.width() < 1e-30;
        for layout in [Layout::Ordered, Layout::Compact] {
            let circuit = circuit(&plan, layout);
            prop_assert!(tightly(&circuit.probability(true, &chances, 128), sets_where(&|set| table[set])));
            prop_assert!(tightly(&circuit.probability(false, &complements, 128), sets_where(&|set| !table[set])));
            let (_, derivatives) = circuit.gradient(&chances, &Interval::zero(128), &Interval::one(128));
            for (event, derivative) in derivatives.iter().enumerate() {
                prop_assert!(tightly(derivative, sets_where(&|set| table[set | 1 << event] && !table[set & !(1 << event)])));
            }
        }
    }

    #[test]
    fn minimal_cut_sets(plan in plans(), max_order in 1..=EVENTS) {
        let minimal = |&set: &u32| holds(&plan, set) && members(set).all(|event| !holds(&plan, set ^ 1 << event));
        // With powers of two for costs, a set's cost is its bit mask.
        let expected: Vec<u32> = (0..1 << EVENTS).filter(minimal).filter(|set| set.count_ones() <= max_order).collect();
        let costs: Vec<u128> = (0..EVENTS).map(|event| 1 << event).collect();
        let families = Families::minimal(&circuit(&plan, Layout::Ordered), 1 << 20).unwrap();
        let found = families.cheapest(usize::MAX, max_order, &costs).unwrap();
        prop_assert_eq!(found.iter().map(|set| set.iter().map(|event| 1 << event).sum()).collect::<Vec<u32>>(), expected.clone());
        let counts = (1..=EVENTS).map(|order| (order, expected.iter().filter(|set| set.count_ones() == order).count().into()));
        prop_assert_eq!(families.count_by_order(max_order).unwrap(), counts.filter(|(_, count)| *count != 0).collect::<Vec<(u32, rug::Integer)>>());
    }
}

#[test]
fn a_truncated_diagram_still_encloses_the_probability() {
    // "Some two neighbours on a 16 by 16 torus fail" has no small diagram.
    const SIDE: u32 = 16;
    let mut formula = Formula::new();
    let cells: Vec<u32> = (0..SIDE * SIDE).map(|event| formula.event(event)).collect();
    let cell = |row: u32, column: u32| cells[(row % SIDE * SIDE + column % SIDE) as usize];
    let places = (0..SIDE).flat_map(|row| (0..SIDE).map(move |column| (row, column)));
    let pairs = places.flat_map(|(r, c)| [[cell(r, c), cell(r + 1, c)], [cell(r, c), cell(r, c + 1)]]);
    let pairs: Vec<u32> = pairs.map(|pair| formula.at_least(2, pair.to_vec())).collect();
    let root = formula.any(pairs);
    let rare = Rare { events: (0..SIDE * SIDE).collect(), kept: 1 };
    let circuit = compile(&formula, root, Layout::Compact, rare, &[], 1 << 22, &Silent).unwrap();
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

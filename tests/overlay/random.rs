//! Random models, groups and rules against the definitions, by brute force.

use std::collections::BTreeSet;

use proptest::prelude::*;

use super::*;
use crate::sketch::seeded;

const PARTS: [&str; 7] = ["l.x", "l.y", "r.x", "r.y", "p", "s", "t"];
/// The root's own parts and assemblies, each with the atomic parts that it is or holds.
const UNITS: [(&str, u32); 5] = [("l", 0b11), ("r", 0b1100), ("p", 1 << 4), ("s", 1 << 5), ("t", 1 << 6)];
const NAMES: [(&str, u32); 8] =
    [UNITS[0], UNITS[1], UNITS[2], UNITS[3], ("*", 0x7f), ("X", 0b101), ("l.y", 0b10), ("?.*", 0b1111)];
const WIRES: [&str; 2] = ["data", "heat"];

#[derive(Clone, Debug)]
struct Rule {
    from: usize,
    to: usize,
    via: Option<usize>,
    passes: bool,
}

#[derive(Clone, Debug)]
struct Plan {
    /// Two units and a kind of wire.
    connectors: Vec<(usize, usize, usize)>,
    members: Vec<usize>,
    required: usize,
    rules: Vec<Rule>,
}

/// From a part, to a part, and by which kind of wire.
type Flow = (usize, usize, Option<usize>);

fn within(set: u32) -> impl Iterator<Item = usize> {
    (0..PARTS.len()).filter(move |part| set >> part & 1 == 1)
}

fn between(from: u32, to: u32, via: Option<usize>) -> impl Iterator<Item = Flow> {
    within(from).flat_map(move |a| within(to).map(move |b| (a, b, via))).filter(|flow| flow.0 != flow.1)
}

fn fit(part: usize) -> u32 {
    1000 + 700 * part as u32
}

impl Plan {
    /// Also drops the rules that match nothing.
    fn flows(&mut self) -> BTreeSet<Flow> {
        let both_ways = self.connectors.iter().flat_map(|&(a, b, wire)| [(a, b, wire), (b, a, wire)]);
        let mut flows: BTreeSet<Flow> =
            both_ways.flat_map(|(a, b, wire)| between(UNITS[a].1, UNITS[b].1, Some(wire))).collect();
        self.rules.retain(|rule| {
            let (from, to) = (NAMES[rule.from].1, NAMES[rule.to].1);
            if rule.passes {
                flows.extend(between(from, to, None));
                return between(from, to, None).next().is_some();
            }
            let count = flows.len();
            flows.retain(|&(a, b, via)| {
                from >> a & to >> b & 1 == 0 || rule.via.is_some_and(|it| via != Some(it))
            });
            flows.len() < count
        });
        flows
    }

    fn member_of(&self, part: usize) -> Option<usize> {
        self.members.iter().copied().find(|&unit| UNITS[unit].1 >> part & 1 == 1)
    }

    fn is_fed_an_error(&self, part: usize, flows: &BTreeSet<Flow>, in_error: u32) -> bool {
        let (mut feeding, mut bad) = (BTreeSet::new(), BTreeSet::new());
        for &(source, ..) in flows.iter().filter(|flow| flow.1 == part) {
            let is_bad = in_error >> source & 1 == 1;
            match (self.member_of(source), self.member_of(part)) {
                (Some(member), None) => {
                    feeding.insert(member);
                    bad.extend(is_bad.then_some(member));
                }
                (Some(member), Some(own)) if member != own => {}
                _ if is_bad => return true,
                _ => {}
            }
        }
        feeding.len() - bad.len() < self.required.min(feeding.len())
    }

    /// The probability of each part's error, and last that of the whole system's.
    fn expected(&self, flows: &BTreeSet<Flow>) -> Vec<f64> {
        let mut totals = vec![0.0; PARTS.len() + 1];
        for faulty in 0..1u32 << PARTS.len() {
            let weight: f64 = within(0x7f)
                .map(|it| if faulty >> it & 1 == 1 { q(fit(it)) } else { 1.0 - q(fit(it)) })
                .product();
            let in_error = PARTS.iter().fold(faulty, |bad, _| {
                within(0x7f)
                    .fold(bad, |bad, part| bad | u32::from(self.is_fed_an_error(part, flows, bad)) << part)
            });
            within(in_error).for_each(|part| totals[part] += weight);
            let ok = self.members.iter().filter(|&&unit| UNITS[unit].1 & in_error == 0).count();
            if ok < self.required || within(in_error).any(|part| self.member_of(part).is_none()) {
                totals[PARTS.len()] += weight;
            }
        }
        totals
    }

    fn case(&self) -> Case {
        let model = Plain::default().block("Lane", "x:X y:Y").block("Top", "l:Lane r:Lane p:P s:S t:T");
        let join = |model: Plain, &(a, b, wire): &(usize, usize, usize)| {
            // One kind of wire ends at a port that all connectors share, and the other at the unit itself.
            let port = if wire == 0 { "/socket:Socket" } else { "" };
            model.join("Top", &format!("{}{port} {}{port} {}", UNITS[a].0, UNITS[b].0, WIRES[wire]))
        };
        let rates = PARTS.iter().enumerate().map(|(index, path)| format!("{path},{},,\n", fit(index)));
        let members =
            self.members.iter().map(|&unit| format!("{},,spares,{}\n", UNITS[unit].0, self.required));
        let table =
            "part,failure_rate_fit,group,required\n".to_owned() + &rates.chain(members).collect::<String>();
        let case = Case::new(self.connectors.iter().fold(model, join).xmi(), &table);
        let case = self.rules.iter().fold(case, |case, Rule { from, to, via, passes }| {
            let via = via
                .filter(|_| !passes)
                .map(|wire| format!("; via = \"{}\"", WIRES[wire]))
                .unwrap_or_default();
            case.add(&format!(
                "from = \"{}\"; to = \"{}\"; passes = {passes}{via}",
                NAMES[*from].0, NAMES[*to].0
            ))
        });
        let failure =
            |case: Case, when: &&str| case.and(&format!("[[failure]]\nname = \"{when}\"\nwhen = \"{when}\""));
        PARTS.iter().chain(&["Top"]).fold(case, failure)
    }
}

fn plans() -> impl Strategy<Value = Plan> {
    let connector = (0..5usize, 1..5usize, 0..2usize).prop_map(|(a, step, wire)| (a, (a + step) % 5, wire));
    let rule = (0..NAMES.len(), 0..NAMES.len(), prop::option::of(0..2usize), prop::bool::weighted(0.3))
        .prop_map(|(from, to, via, passes)| Rule { from, to, via, passes });
    let members = prop::sample::subsequence(vec![0, 1, 2, 3], 2..=4);
    (prop::collection::vec(connector, 0..7), members, 1..3usize, prop::collection::vec(rule, 0..6))
        .prop_map(|(connectors, members, required, rules)| Plan { connectors, members, required, rules })
}

proptest! {
    #![proptest_config(seeded(80))]
    #[test]
    fn groups_and_rules_mean_what_they_are_defined_to(mut plan in plans()) {
        let flows = plan.flows();
        let run = plan.case().run("analyze", &["--time", "100000h", "--digits", "9", "--format", "json"]).json();
        plan.expected(&flows).into_iter().enumerate().for_each(|(row, expected)| assert_near(&run["results"][row], expected));
    }
}

//! The factored engine against closed forms and against running the chain step by step.

use std::collections::{BTreeMap, HashMap};

use depm_analysis::Model;
use depm_lang::Value;
use depm_model::{Depm, Element, Level};
use depm_source::Diagnostics;
use proptest::prelude::*;
use rug::Float;

use crate::sketch::{BITS, Sketch, assert_close, is_lost, no_fault, part, probability_of, seeded, tangles};
use crate::support::{assert_digits, depm, depm_in, number, scratch};

pub(crate) const IMUFUSION: &str = "samples/imufusion/imufusion.uml";

/// A state is the set of the top level's data that are in error; in a generated DEPM those are all data.
type Distribution = BTreeMap<u32, Float>;

struct Chain<'a> {
    depm: &'a Depm,
    outcomes: HashMap<(&'a str, u32), Vec<(u32, Float)>>,
}

fn bit(top: &Level, name: &str) -> Option<u32> {
    top.data.iter().position(|datum| &*datum.name == name).map(|at| 1 << at)
}

fn lookup(top: &Level, state: u32) -> impl Fn(&str) -> Option<Value> {
    move |name| Some(Value::Int(bit(top, name).map_or(name == "error", |bit| state & bit != 0).into()))
}

impl<'a> Chain<'a> {
    fn run(&mut self, element: &'a Element, before: Distribution) -> Distribution {
        if let Some(sub_model) = element.sub_model {
            let elements = (0..element.repetitions).flat_map(|_| &self.depm.level(sub_model).elements);
            return elements
                .collect::<Vec<_>>()
                .into_iter()
                .fold(before, |states, inner| self.run(inner, states));
        }
        let (top, mut after) = (self.depm.top(), Distribution::new());
        for (state, mass) in before {
            let outcomes = self.outcomes.entry((&element.name, state)).or_insert_with(|| {
                let lookup = lookup(top, state);
                let Some(command) = element.propagation.iter().find(|it| it.guard.truth(&lookup).unwrap())
                else {
                    return vec![(state, Float::with_val(BITS, 1))];
                };
                let outcome = |branch: &depm_lang::Branch| {
                    let (bit, value) =
                        (bit(top, &branch.assignments[0].target).unwrap(), &branch.assignments[0].value);
                    let weight = branch.weight.as_ref().map_or(1.into(), |it| it.number(&lookup).unwrap());
                    (
                        if value.number(&lookup).unwrap() == 1 { state | bit } else { state & !bit },
                        Float::with_val(BITS, weight),
                    )
                };
                command.branches.iter().map(outcome).collect()
            });
            for (next, weight) in outcomes {
                *after.entry(*next).or_insert_with(|| Float::new(BITS)) += &mass * &*weight;
            }
        }
        after
    }
}

/// The probability of the first failure after 0, 1, ... `steps` steps.
fn stepwise(sketch: &Sketch, steps: usize) -> Vec<Float> {
    let folder = scratch(&[("model.uml", &sketch.xmi())]);
    let model =
        Model::open(&folder.path().join("model.uml"), &Default::default(), &mut Diagnostics::new()).unwrap();
    let (top, mut chain) = (model.depm().top(), Chain { depm: model.depm(), outcomes: HashMap::new() });
    let mut states = Distribution::from([(0, Float::with_val(BITS, 1))]);
    let step = |element| {
        let failed = states
            .iter()
            .filter(|(state, _)| top.failures[0].condition.truth(&lookup(top, **state)).unwrap());
        let probability = failed.fold(Float::new(BITS), |sum, (_, mass)| sum + mass);
        states = chain.run(element, std::mem::take(&mut states));
        probability
    };
    top.elements.iter().cycle().take(steps + 1).map(step).collect()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn equals_the_chain_at_every_step(sketch in tangles()) {
        let results = sketch.results("analyze", &["--steps", "0:1:30", "--engine", "factored"]);
        prop_assert_eq!(results.len(), 31);
        let coarse = sketch.run("analyze", &["--steps", "0:1:30", "--engine", "factored", "--digits", "1", "--format", "json"]).json();
        for (at, expected) in stepwise(&sketch, 30).iter().enumerate() {
            assert_close(&results[at]["value"], expected);
            let bound = |side: &str| number(&coarse["results"][at][side]);
            prop_assert!(bound("lower") <= expected.clone() + 1e-100 && bound("upper") >= expected.clone() - 1e-100);
        }
    }

    #[test]
    fn an_error_that_suffices_changes_no_step(sketch in tangles()) {
        let sketch = sketch.failure("Any", "p0 | p3 | p1 & p2", "");
        let values = |engine| sketch.results("analyze", &["--failure", "Any", "--steps", "0:1:24", "--engine", engine]);
        for (factored, explicit) in values("factored").iter().zip(values("explicit")) {
            assert_digits(&factored["value"], explicit["value"].as_str().unwrap(), 30);
        }
        let singles = sketch.results("cutsets", &["--failure", "Any", "--max-order", "1"]).len();
        let can_fail = |part: &usize| sketch.parts[*part].value("failureRate") != Some("0e10");
        let suffices = |in_error: u32| in_error & 0b1001 != 0 || in_error & 0b110 == 0b110;
        prop_assert_eq!(singles, (0..5).filter(can_fail).filter(|part| suffices(sketch.spread(1 << part))).count());
    }

    #[test]
    fn mttf_equals_that_of_the_explicit_engine(mut sketch in tangles()) {
        for part in &mut sketch.parts {
            *part = part.clone().tag("failureRate", &part.value("failureRate").unwrap().replace("e10", "e7"));
        }
        let mttf = |engine| sketch.run("analyze", &["--metric", "mttf", "--engine", engine, "--digits", "14", "--format", "json"]).json();
        let [factored, explicit] = ["factored", "explicit"].map(|engine| mttf(engine)["results"][0]["value"].clone());
        if factored != explicit {
            assert_digits(&factored, explicit.as_str().unwrap(), 12);
        }
    }

    /// No error takes more than a cycle through each of the five parts and their votes.
    #[test]
    fn the_depm_means_what_the_system_means(sketch in tangles()) {
        let found = number(&sketch.results("analyze", &["--time", "100s"])[0]["value"]);
        let settled = |seconds| probability_of(&sketch.chances(seconds), |faulty| is_lost(sketch.spread(faulty)));
        prop_assert!(settled(90) - 1e-30 <= found && found <= settled(100) + 1e-30);
    }
}

#[test]
fn imufusion_matches_its_reference() {
    // From an independent computation in 400 bits.
    let json = depm(&["analyze", IMUFUSION, "--time", "1h,5h", "--digits", "32", "--format", "json"]).json();
    let expected = [
        "9.6157537698659478751821495273713332e-06",
        "4.8077844261383775687438559222935710e-05",
        "2.0721854009458707920730783136578477e-09",
        "1.2204546499395314031148090665099554e-08",
    ];
    for (row, expected) in expected.into_iter().enumerate() {
        assert_digits(&json["results"][row]["value"], expected, 30);
    }
}

#[test]
fn imufusion_gives_the_same_digits_from_its_depm_file() {
    let folder = scratch(&[("model.xml", depm(&["convert", IMUFUSION, "--to", "depm"]).ok())]);
    let options = ["--digits", "30", "--format", "json", "--engine", "factored"];
    let from_file =
        depm_in(folder.path(), &[&["analyze", "model.xml", "--steps", "252000"], &options[..]].concat())
            .json();
    let direct = depm(&[&["analyze", IMUFUSION, "--time", "1h"], &options[..]].concat()).json();
    assert_eq!(from_file["results"][1]["value"], "2.07218540094587079207307831366e-9");
    assert_eq!(from_file["results"][0]["value"], direct["results"][0]["value"]);
}

#[test]
fn faults_below_the_precision_of_a_double_count() {
    let megahertz = |name, fit| part(name, fit).at("1e6");
    let parts = [
        megahertz("r1", "20.14"),
        megahertz("r2", "20.14"),
        megahertz("shunt", "1.98").voting(1, &["r1", "r2"]),
    ];
    let results = Sketch::new(parts, "shunt")
        .results("analyze", &["--time", "15y", "--metric", "probability,mttf,eventually"]);
    let [regulator, shunt] = ["20.14", "1.98"].map(|fit| no_fault(fit, 1_000_000, 15 * 8760 * 3600));
    assert_close(&results[0]["value"], &(1 - shunt * (2 - regulator.clone()) * regulator));

    // The clock ticks once after each cycle that is survived: two geometric series.
    let [r, s]: [Float; 2] = [2014u32, 198].map(|fit| 1 - Float::with_val(BITS, fit) / 3.6e20);
    let cycles = |ratio: Float| ratio.clone() / (1 - ratio);
    assert_close(&results[1]["value"], &((2 * cycles(s.clone() * &r) - cycles(s * &r * &r)) / 1_000_000));
    assert_eq!(results[2]["value"], "1");
}

#[test]
fn mttf_counts_the_cycles_that_an_error_waits() {
    let parts = [part("a", "1e9").needing(&["b"]), part("b", "2e9").needing(&["a"])];
    let sketch = Sketch::new(parts, "a & b");
    let found = &sketch.results("analyze", &["--metric", "mttf", "--engine", "factored"])[0];
    // `b` runs first. A fault of `b` fails both in its cycle; one of `a` fails `b` in the next.
    let [a, b] = ["1e9", "2e9"].map(|fit| no_fault(fit, 1, 1));
    assert_close(&found["value"], &(b.clone() / (1 - a * b)));
}

#[test]
fn a_failure_that_cannot_happen() {
    let sketch = Sketch::new([part("a", "100"), part("b", "")], "a & b");
    let results = sketch.results("analyze", &["--metric", "probability,eventually,mttf"]);
    assert_eq!(results.iter().map(|row| &row["value"]).collect::<Vec<_>>(), ["0", "0", "inf"]);
}

#[test]
fn a_long_chain_needs_no_deep_stack() {
    let name = |index: usize| format!("p{index}");
    let links = (1..5000).map(|index| part(&name(index), "100").needing(&[&name(index - 1)]));
    let sketch = Sketch::new(links.chain([part("p0", "100")]), "p4999");
    assert_close(&sketch.results("analyze", &[])[0]["value"], &(1 - no_fault("100", 1, 5000 * 3600)));
}

/// A two-of-three voter over latches, with the given commands for the voter.
fn voter(commands: &str) -> String {
    let latch = |name: &str, next: &str| {
        format!(
            "<element name='{name}'><epc>d{name}=ok -> 0.1:(d{name}'=error) + 0.9:true;</epc><epc>d{name}=1 -> true;</epc></element>
            <data name='d{name}'/><data_flow from='d{name}' to='{name}'/><data_flow from='{name}' to='d{name}'/>
            <data_flow from='d{name}' to='v'/><control_flow from='{name}' to='{next}'/>"
        )
    };
    let commands: String = commands
        .split_inclusive(';')
        .map(|it| format!("<epc>{}</epc>", it.replace('&', "&amp;").replace('<', "&lt;")))
        .collect();
    format!(
        "<epl><model initial_element='a'>{}{}{}<element name='v'>{commands}</element><data name='out'/>
        <data_flow from='v' to='out'/><control_flow from='v' to='a'/><failure name='Wrong'>out=error</failure></model></epl>",
        latch("a", "b"),
        latch("b", "c"),
        latch("c", "v")
    )
}

#[test]
fn commands_are_judged_by_their_meaning() {
    let run = |commands: &str| {
        let folder = scratch(&[("voter.xml", &voter(commands))]);
        depm_in(
            folder.path(),
            &["analyze", "voter.xml", "--steps", "4", "--engine", "factored", "--format", "json"],
        )
    };
    for commands in [
        "da+db+dc>=2 -> (out'=error); da+db+dc<2 -> (out'=ok);",
        "true -> (out'=da+db+dc>1 ? error : ok);",
        "true -> (out'=max(min(da,db), min(dc, max(da,db))));",
        "da=ok & (db=ok | dc=ok) -> (out'=ok); da=ok & db!=ok & dc!=ok -> (out'=error); da!=ok -> (out'=max(db,dc));",
    ] {
        // 3p^2 - 2p^3 at p = 1/10.
        assert_digits(&run(commands).json()["results"][0]["value"], "0.028", 9);
    }
    for (commands, reason) in [
        ("da+db+dc=2 -> (out'=error); da+db+dc!=2 -> (out'=ok);", "more than a monotone gate"),
        ("da=error -> 0.5:(out'=error) + 0.5:(out'=ok); da=ok -> (out'=ok);", "more than a monotone gate"),
        ("da=error -> (out'=error); da=ok -> 0.5:(out'=error) + 0.5:(out'=ok);", "its fault is transient"),
    ] {
        let refused = run(commands);
        assert!(refused.status == 2 && refused.stderr.contains(reason), "{refused:?}");
    }
}

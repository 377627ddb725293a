//! Sensitivity, importance, cut sets and fault trees, against brute force.

use std::collections::BTreeSet;

use depm_source::Source;
use depm_source::xml::{Document, Element};
use proptest::prelude::*;
use rug::Float;
use serde_json::Value;

use crate::factored::IMUFUSION;
use crate::sketch::{
    BITS, Sketch, assert_close, is_lost, no_fault, part, probability_of, seeded, tangles,
    tangles_with_certain_faults,
};
use crate::support::{assert_digits, depm, depm_in, scratch, snapshot};

fn index_of(name: &str) -> usize {
    name[1..].parse().unwrap()
}

fn named<'a>(rows: &'a [Value], name: &str) -> &'a Value {
    rows.iter().find(|row| row["name"] == name).unwrap()
}

/// Whether a formula of an exported fault tree holds.
fn holds(formula: Element<'_>, tree: Element<'_>, faulty: u32) -> bool {
    let name = formula.attribute("name").map(|it| it.value());
    let count = || formula.children().filter(|&operand| holds(operand, tree, faulty)).count();
    match formula.name() {
        "basic-event" => faulty >> index_of(name.unwrap()) & 1 == 1,
        "constant" => formula.attribute("value").unwrap().value() == "true",
        "or" => count() > 0,
        "and" => count() == formula.children().count(),
        "atleast" => count() >= formula.attribute("min").unwrap().value().parse::<usize>().unwrap(),
        _ => {
            let definition =
                tree.children().find(|it| it.attribute("name").map(|it| it.value()) == name).unwrap();
            holds(definition.children().last().unwrap(), tree, faulty)
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn importance_follows_its_definitions(sketch in tangles_with_certain_faults()) {
        let chances = sketch.chances(4);
        let lost = |faulty: u32| is_lost(sketch.spread(faulty));
        let total = probability_of(&chances, lost);
        prop_assume!(total > 0);
        let rows = sketch.results("importance", &["--time", "4s"]);
        prop_assert_eq!(rows.len(), chances.len());
        for row in rows {
            let index = index_of(row["name"].as_str().unwrap());
            let birnbaum = probability_of(&chances, |set| lost(set | 1 << index) && !lost(set & !(1 << index)));
            assert_close(&row["birnbaum"], &birnbaum);
            assert_close(&row["criticality"], &(birnbaum * &chances[index] / &total));
            assert_close(&row["fussell_vesely"], &(probability_of(&chances, |set| lost(set) && !lost(set & !(1 << index))) / &total));
            assert_close(&row["raw"], &(probability_of(&chances, |set| lost(set | 1 << index)) / &total));
            assert_close(&row["rrw"], &(total.clone() / probability_of(&chances, |set| lost(set & !(1 << index)))));
        }
    }

    #[test]
    fn cut_sets_and_the_fault_tree_are_those_of_the_system(sketch in tangles_with_certain_faults()) {
        let chances = sketch.chances(4);
        let members = |set: u32| (0..chances.len()).filter(move |at| set >> at & 1 == 1);
        let possible = || (0..1 << chances.len()).filter(|&set| members(set).all(|at| chances[at] > 0));
        let lost = |faulty: u32| is_lost(sketch.spread(faulty));
        let mut found = BTreeSet::new();
        for row in sketch.results("cutsets", &["--time", "4s", "--top", "99"]) {
            let set: u32 = row["parts"].as_array().unwrap().iter().map(|it| 1 << index_of(it.as_str().unwrap())).sum();
            assert_close(&row["value"], &members(set).fold(Float::with_val(BITS, 1), |product, at| product * &chances[at]));
            found.insert(set);
        }
        prop_assert_eq!(found, possible().filter(|&set| lost(set) && members(set).all(|at| !lost(set ^ 1 << at))).collect());

        let document = Document::parse(&Source::new("mef", sketch.run("convert", &["--to", "mef"]).ok())).unwrap();
        let tree = document.root().children().next().unwrap();
        prop_assert!(possible().all(|set| holds(tree.children().next().unwrap(), tree, set) == lost(set)));
    }

    /// Twenty scenarios take the path through the gradient, and one the path through evaluation.
    #[test]
    fn sensitivity_equals_analysing_the_changed_system(sketch in tangles(), changed in 0..5usize) {
        let mut variant = sketch.clone();
        let rate: f64 = sketch.parts[changed].value("failureRate").unwrap().parse().unwrap();
        variant.parts[changed] = variant.parts[changed].clone().tag("failureRate", &(3.0 * rate).to_string());
        let expected = variant.results("analyze", &["--time", "5s"]).remove(0);
        for factors in ["3", "0,0.5,2,3,4,5"] {
            let rows = sketch.results("sensitivity", &["--time", "5s", "--by", "part", "--factor", factors]);
            let row = rows.iter().find(|row| row["name"] == sketch.parts[changed].name && row["factor"] == "3").unwrap();
            assert_digits(&row["value"], expected["value"].as_str().unwrap(), 30);
        }
    }

    #[test]
    fn sensitivity_may_take_a_fault_away_that_is_certain_or_not(sketch in tangles_with_certain_faults()) {
        let rows = sketch.results("sensitivity", &["--time", "5s", "--by", "part", "--factor", "0,0.25,0.5,0.75,1"]);
        for (index, part) in sketch.parts.iter().enumerate() {
            let rate: f64 = part.value("failureRate").unwrap().parse().unwrap();
            for (factor, typed) in [(0.0, "0"), (0.25, "0.25")] {
                let mut variant = sketch.clone();
                variant.parts[index] = part.clone().tag("failureRate", &(factor * rate).to_string());
                let expected = variant.results("analyze", &["--time", "5s"]).remove(0);
                let row = rows.iter().find(|row| row["name"] == part.name && row["factor"] == typed).unwrap();
                assert_digits(&row["value"], expected["value"].as_str().unwrap(), 30);
            }
        }
    }
}

fn cut_sets(json: &Value) -> Vec<String> {
    json["results"].as_array().unwrap().iter().map(|row| row["parts"].to_string()).collect()
}

#[test]
fn a_part_that_fails_in_every_execution_keeps_its_inputs() {
    let parts = [part("supply", "3.6e9").at("1"), part("fuse", "3.6e12").at("1").needing(&["supply"])];
    let sketch = Sketch::new(parts, "fuse");
    for engine in ["factored", "explicit"] {
        let options = ["--time", "100s", "--by", "part", "--factor", "0.001", "--engine", engine];
        let rows = sketch.results("sensitivity", &options);
        assert_close(&named(&rows, "fuse")["value"], &(1 - no_fault("3.6e9", 1, 200)));
    }
    let folder = scratch(&[("model.xml", sketch.run("convert", &["--to", "depm"]).ok())]);
    let from_file = depm_in(folder.path(), &["cutsets", "model.xml", "--format", "json"]);
    for run in [sketch.run("cutsets", &["--format", "json"]), from_file] {
        assert_eq!(cut_sets(&run.json()), [r#"["fuse"]"#, r#"["supply"]"#]);
    }
}

/// Runs a subcommand on a DEPM in which `a` writes `x`, and `b` reads that and writes `y` and `z`.
fn on_pair(command: &str, [of_a, of_b]: [&str; 2], failure: &str) -> crate::support::Run {
    let commands =
        |text: &str| text.split_inclusive(';').map(|it| format!("<epc>{it}</epc>")).collect::<String>();
    let flows = [("a", "x"), ("x", "a"), ("x", "b"), ("b", "y"), ("b", "z"), ("z", "b")];
    let flows: String =
        flows.iter().map(|(from, to)| format!("<data_flow from='{from}' to='{to}'/>")).collect();
    let model = format!(
        "<epl><model initial_element='a'><element name='a'>{}</element><element name='b'>{}</element>
        <data name='x'/><data name='y'/><data name='z'/>{flows}<control_flow from='a' to='b'/>
        <control_flow from='b' to='a'/><failure name='F'>{failure}</failure></model></epl>",
        commands(of_a),
        commands(of_b)
    );
    let folder = scratch(&[("model.xml", &model.replace('&', "&amp;"))]);
    depm_in(folder.path(), &[command, "model.xml", "--steps", "2", "--format", "json"])
}

const LATCH: &str = "x=ok -> 0.1:(x'=error) + 0.9:true; x=error -> true;";

#[test]
fn a_certain_fault_in_a_depm_file_keeps_the_inputs_that_its_commands_name() {
    for (commands, reads_x) in [
        ("x=ok -> 1:(y'=error) + 0:(y'=ok); x=error -> (y'=error);", true),
        ("x=ok -> 1.0:(y'=error); x=error -> 1.0:(y'=error);", true),
        ("true -> 1:(y'=error) + 0:(y'=x);", true),
        ("true -> (y'=error);", false),
    ] {
        let found = cut_sets(&on_pair("cutsets", [LATCH, commands], "y=error").json());
        assert_eq!(found, [r#"["b"]"#, r#"["a"]"#][..1 + usize::from(reads_x)], "{commands}");
    }
}

#[test]
fn an_input_that_a_certain_fault_hides_matters_only_to_the_structure() {
    let commands = ["true -> 0.1:(x'=error) + 0.9:(x'=ok);", "x=ok -> (y'=error); x=error -> (y'=error);"];
    let result = &on_pair("analyze", commands, "y=error").json()["results"][0];
    assert_eq!([&result["value"], &result["engine"]], ["1", "factored"]);
    assert!(on_pair("cutsets", commands, "y=error").stderr.contains("its fault is transient"));
}

#[test]
fn a_fault_that_spoils_two_data_is_one_fault() {
    let (both, failure) = ([LATCH, "true -> (y'=error)&(z'=error);"], "y=error & z=error");
    assert_eq!(cut_sets(&on_pair("cutsets", both, failure).json()), [r#"["b"]"#]);
    assert_eq!(on_pair("importance", both, failure).json()["results"].as_array().unwrap().len(), 1);

    for (faulty, is_one) in [
        ("0.1:(y'=error)&(z'=error) + 0.9:true", true),
        ("0.1:(y'=error) + 0.1:(z'=error) + 0.8:true", false),
    ] {
        let run = on_pair("cutsets", [LATCH, &format!("true -> {faulty};")], failure);
        if is_one {
            assert_eq!(cut_sets(&run.json()), [r#"["b"]"#]);
            assert_digits(&run.json()["results"][0]["value"], "0.1", 9);
        } else {
            assert!(run.stderr.contains("has faults in several data"));
        }
    }

    let mixed = [LATCH, "true -> 0.5:(y'=error)&(z'=error) + 0.5:(y'=error);"];
    assert_digits(&on_pair("analyze", mixed, failure).json()["results"][0]["value"], "0.5", 9);
    assert!(on_pair("cutsets", mixed, failure).stderr.contains("has faults in several data"));
}

#[test]
fn imufusion_ranks_its_classes_as_the_paper_does() {
    let json = depm(&[
        "sensitivity",
        IMUFUSION,
        "--time",
        "5h",
        "--failure",
        "FdMemAll",
        "--digits",
        "32",
        "--format",
        "json",
    ])
    .json();
    // From an independent computation in 400 bits.
    let expected = [
        ("Shunt", "1.0130454144256538754066541577823733e-07"),
        ("Accel/Gyro", "5.4911771933753705652048372361839480e-08"),
        ("Magnetometer", "5.4456669228635244950057161135391555e-08"),
    ];
    for (row, (name, value)) in expected.into_iter().enumerate() {
        assert_eq!(json["results"][row]["name"], name);
        assert_digits(&json["results"][row]["value"], value, 30);
    }
}

fn twins() -> Sketch {
    let twin = |name, fit| part(name, fit).at("1").tag("commonCauseGroup", "twins").tag("beta", "0.1");
    Sketch::new([twin("a", "100"), twin("b", "300")], "a & b")
}

#[test]
fn a_common_cause_takes_its_share_of_the_smallest_rate() {
    let lost = |rates: [&str; 3]| -> Float {
        let [cause, a, b] = rates.map(|fit| no_fault(fit, 1, 3600));
        1 - cause * (1 - (1 - a) * (1 - b))
    };
    assert_close(&twins().results("analyze", &[])[0]["value"], &lost(["10", "90", "290"]));
    let rows = twins().results("sensitivity", &[]);
    assert_close(&named(&rows, "A")["value"], &lost(["30", "970", "270"]));
    assert_close(&named(&rows, "B")["value"], &lost(["10", "90", "2990"]));
}

#[test]
fn text_and_csv() {
    for command in ["sensitivity", "importance", "cutsets"] {
        let [text, csv] = ["text", "csv"].map(|format| twins().run(command, &["--format", format]));
        snapshot("analyze", command, &format!("{}\n{}", text.ok(), csv.ok()));
    }
    snapshot("analyze", "mef", twins().run("convert", &["--to", "mef"]).ok());
}

#[test]
fn sensitivity_of_a_failure_that_needs_the_explicit_engine() {
    // `a` runs first, so the failure has held unless `b` failed in an earlier cycle than `a`.
    // With 0.1 and 0.2 a cycle, that is 0.1 + 0.9 * 0.8 * 0.1.
    let sketch =
        Sketch::new([part("a", "7.2e10").at("1"), part("b", "7.2e11").at("1")], "a = error & b = ok");
    let rows = sketch.results("sensitivity", &["--time", "2s", "--factor", "5"]);
    assert_eq!(named(&rows, "A")["engine"], "explicit");
    assert_digits(&named(&rows, "A")["value"], "0.172", 30);
}

#[test]
fn a_tiny_importance_beside_a_likely_failure_keeps_its_digits() {
    let sketch = Sketch::new([part("a", "1e-60"), part("b", "1e-60"), part("z", "1e8")], "z | a & b");
    let rows = sketch.results("importance", &[]);
    let (faulty, z_intact) =
        (Float::with_val(BITS, depm_num::parse_decimal("1e-69").unwrap()), no_fault("1e8", 1, 3600));
    assert_close(&named(&rows, "a")["birnbaum"], &(faulty.clone() * &z_intact));
    assert_close(&named(&rows, "z")["rrw"], &((1 - z_intact) / faulty.square()));
}

#[test]
fn the_top_ten_of_a_trillion_cut_sets() {
    let parts = (0..40).flat_map(|lane| [part(&format!("a{lane}"), "100"), part(&format!("b{lane}"), "100")]);
    let lanes: Vec<String> = (0..40).map(|lane| format!("(a{lane} | b{lane})")).collect();
    let sketch = Sketch::new(parts, &lanes.join(" & "));
    for too_many in [["--top", "10000000", "--time", "1h"], ["--top", "1000", "--time", "1s:1s:1000s"]] {
        let refused = sketch.run("cutsets", &too_many);
        assert!(refused.status == 3 && refused.stderr.contains("rows of results"), "{refused:?}");
    }
    let json = sketch.run("cutsets", &["--format", "json"]).json();
    assert_eq!(json["counts"][0]["count"], (1u64 << 40).to_string());
    let sets: BTreeSet<String> =
        json["results"].as_array().unwrap().iter().map(|row| row["parts"].to_string()).collect();
    assert_eq!(sets.len(), 10);
    assert_digits(&json["results"][9]["value"], "0.999998e-280", 5);
}

#[test]
fn only_a_vote_of_independent_inputs_stays_a_vote_in_the_fault_tree() {
    for (shared, has_vote) in [(&[][..], true), (&["p0"], false)] {
        let channels = ["p1", "p2", "p3"].map(|name| part(name, "100").needing(shared));
        let sketch = Sketch::new(channels.into_iter().chain([part("p0", "100")]), "atleast(2, p1, p2, p3)");
        assert_eq!(sketch.run("convert", &["--to", "mef"]).ok().contains("<atleast"), has_vote);
    }
}

//! One small system for each rule of the transformation, and its errors.

use proptest::prelude::*;

use crate::factored::IMUFUSION;
use crate::sketch::{Part, Sketch, assert_close, no_fault, part, seeded, tangles};
use crate::support::{Run, depm, depm_in, scratch, snapshot};

/// The flows between parts, then the DEPM.
fn pin(name: &str, run: impl Fn(&str, &[&str]) -> Run) {
    let graph = run("inspect", &["--format", "json"]).json();
    let flow = |flow: &serde_json::Value| format!("{} -> {}\n", flow["from"], flow["to"]).replace('"', "");
    let flows: String = graph["flows"].as_array().unwrap().iter().map(flow).collect();
    snapshot("transformation", name, &format!("{flows}\n{}", run("convert", &["--to", "depm"]).transcript()));
}

fn pin_sketch(name: &str, parts: impl IntoIterator<Item = Part>, failure: &str) {
    let sketch = Sketch::new(parts, failure);
    pin(name, |command, arguments| sketch.run(command, arguments));
}

#[test]
fn imufusion() {
    pin("imufusion", |command, arguments| depm(&[&[command, IMUFUSION], arguments].concat()));
}

#[test]
fn rules() {
    pin_sketch("one_class_in_flow_order", [part("a", "36").needing(&["z"]), part("z", "1")], "a");
    let supplied = [part("supply", "36"), part("fast", "36").at("100").needing(&["supply"])];
    pin_sketch(
        "analog_joins_the_fastest",
        supplied.into_iter().chain([part("slow", "36").at("10").needing(&["fast"])]),
        "slow",
    );
    pin_sketch(
        "ratio_not_whole",
        [part("camera", "108").at("30"), part("gyro", "1404").at("400").needing(&["camera"])],
        "gyro",
    );
    let ring = [("a", "c"), ("b", "a"), ("c", "b")]
        .map(|(name, source)| part(name, "36").at("1").needing(&[source]));
    pin_sketch("loop_is_cut_by_name", ring, "b");
    let sensors = [part("s1", "36").at("1"), part("s2", "36").at("1"), part("s3", "36").at("5")];
    let voters = ["left", "right"].map(|name| part(name, "36").at("1").voting(2, &["s1", "s2", "s3"]));
    pin_sketch("shared_comparison", sensors.into_iter().chain(voters), "left.vote & right = ok");
    let twin =
        |name, fit, hertz| part(name, fit).at(hertz).tag("commonCauseGroup", "twins").tag("beta", "0.1");
    pin_sketch("common_cause", [twin("a", "360", "1"), twin("b", "756", "2")], "a & b");
    pin_sketch(
        "reserved_names",
        ["Clock", "cf", "f1", "module"].map(|name| part(name, "36").at("1")),
        "atleast(3, Clock, cf, f1, module)",
    );
}

#[test]
fn six_classes_in_series() {
    let name = |class: u32| format!("p{class}");
    let stage = |class: u32| {
        part(&name(class), "50")
            .at(&format!("1e{class}"))
            .needing(&[name(class + 1).as_str()][..usize::from(class < 5)])
    };
    let result = &Sketch::new((0..6).map(stage), "p0").results("analyze", &["--time", "1h"])[0];
    let intact = (1..6)
        .fold(no_fault("50", 1, 3600), |product, class| product * no_fault("50", 10u32.pow(class), 3600));
    assert_close(&result["value"], &(1 - intact));
}

#[test]
fn a_rounded_ratio_keeps_the_rate_per_hour() {
    let sketch = Sketch::new([part("camera", "1").at("30"), part("gyro", "5000").at("400")], "gyro");
    assert_close(
        &sketch.results("analyze", &["--time", "1h"])[0]["value"],
        &(1 - no_fault("5000", 390, 3600)),
    );
}

#[test]
fn errors() {
    let pin = |name: &str, sketch: Sketch, arguments: &[&str]| {
        snapshot("transformation", &format!("error_{name}"), &sketch.run("analyze", arguments).transcript());
    };
    let pair = || [part("master", "10").at("1"), part("slave", "10").at("1")];
    pin(
        "several_at_once",
        Sketch::new(
            [part("pump", "4e12").at("1"), part("valve", "")],
            "pmup = error | valve = eror | valve + 1",
        ),
        &[],
    );
    pin("no_rates", Sketch::new([part("a", "").at("1")], "a"), &[]);
    let typed =
        ["Lots", "master = error", "Both=master && slave", "Lost=slave", "Few=atleast(3, master, slave)"];
    pin("failure_arguments", Sketch::new(pair(), "master"), &typed.map(|it| ["--failure", it]).concat());
    pin("forced_engine", Sketch::new(pair(), "master & !slave"), &["--engine", "factored"]);
    pin("budget", Sketch::new(pair(), "master & slave"), &["--max-states", "3"]);
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn the_order_in_the_file_changes_no_byte(sketch in tangles(), swaps in prop::collection::vec(any::<usize>(), 64)) {
        let sketch = sketch.failure("Other", "atleast(2, p1, p3, p4.need)", "");
        let mut swaps = swaps.into_iter().cycle();
        let shuffled = sketch.xmi_arranged(&mut |items| (1..items.len()).for_each(|at| items.swap(at, swaps.next().unwrap() % (at + 1))));
        prop_assert_ne!(&shuffled, &sketch.xmi());
        let folders = [sketch.xmi(), shuffled].map(|xmi| scratch(&[("model.uml", &xmi)]));
        for command in ["convert --to depm", "convert --to mef", "convert --to svg", "inspect --format json", "analyze --time 3s --digits 30", "cutsets"] {
            let arguments: Vec<&str> = command.split(' ').chain(["model.uml"]).collect();
            let [a, b] = folders.each_ref().map(|folder| depm_in(folder.path(), &arguments));
            prop_assert_eq!(a.ok(), b.ok());
        }
    }
}

//! The warning of one large loop, and the rules that it shows.

use proptest::prelude::*;

use crate::plain::Plain;
use crate::sketch::{Sketch, part, seeded};
use crate::support::{Run, depm_in, scratch, snapshot};

const WARNING: &str = "into one loop";

fn inspect(model: &Plain, rules: &str) -> Run {
    let analysis = format!("format = 1\nmodel = \"model.uml\"\n{rules}");
    let folder = scratch(&[("model.uml", &model.xmi()), ("analysis.toml", &analysis)]);
    depm_in(folder.path(), &["inspect", "analysis.toml", "--format", "json"])
}

/// As a user would copy them from the screen.
fn shown_rules(run: &Run) -> String {
    let lines = run.stderr.lines().skip_while(|line| line.trim() != "[[flow]]");
    lines.take_while(|line| line.starts_with("    ")).map(|line| format!("{line}\n")).collect()
}

/// The size of the largest loop, by the closure of the flows, and the number of parts.
fn largest_loop(run: &Run) -> (usize, usize) {
    let json = run.json();
    let parts = json["parts"].as_array().unwrap();
    let index = |path: &serde_json::Value| parts.iter().position(|it| it["path"] == *path).unwrap();
    let mut reach: Vec<u64> = (0..parts.len()).map(|part| 1 << part).collect();
    for _ in parts {
        for flow in json["flows"].as_array().unwrap() {
            reach[index(&flow["from"])] |= reach[index(&flow["to"])];
        }
    }
    let size = |set: &u64| reach.iter().filter(|other| *other == set).count();
    (reach.iter().map(size).max().unwrap(), parts.len())
}

/// Checks that the warning comes just where it should and that its rules cut the loop, and gives them.
#[track_caller]
fn check(model: &Plain) -> String {
    let is_most = |(size, parts): (usize, usize)| size >= 5 && 2 * size > parts;
    let before = inspect(model, "");
    let (size, parts) = largest_loop(&before);
    let expected = format!("join {size} of the {parts} parts {WARNING}");
    assert_eq!(
        before.stderr.matches(WARNING).count(),
        usize::from(is_most((size, parts))),
        "{}",
        before.stderr
    );
    assert_eq!(before.stderr.contains(&expected), is_most((size, parts)), "{}", before.stderr);
    let rules = shown_rules(&before);
    let after = inspect(model, &rules);
    assert!(!is_most(largest_loop(&after)) && !after.stderr.contains(WARNING), "{rules}{}", after.stderr);
    rules.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Units that are each joined to a hub by `connector`, in which `#` stands for the unit.
fn star(units: usize, connector: &str) -> Plain {
    (1..=units).fold(Plain::default().block("Root", "hub:Hub"), |model, index| {
        let unit = format!("unit{index}");
        model.block("Root", &format!("{unit}:Unit")).join("Root", &connector.replace('#', &unit))
    })
}

#[test]
fn a_contact_is_cut_and_power_gets_a_direction() {
    let thermal = check(&star(6, "hub/a:ThermalPort #/b:ThermalPort"));
    assert_eq!(thermal, r#"[[flow]] via = "ThermalPort" passes = false"#);
    let power = check(&star(6, "hub/a:PowerPort #/b:PowerPort"));
    assert_eq!(power, r#"[[flow]] via = "PowerPort" to = "hub" passes = false"#);
}

#[test]
fn without_names_the_rule_names_the_hub() {
    assert_eq!(check(&star(6, "hub #")), r#"[[flow]] to = "hub" passes = false"#);
}

#[test]
fn the_link_between_two_sides_is_cut_and_not_their_wiring() {
    let model = Plain::default()
        .block("Root", "left:Side link:Link right:Side")
        .block("Side", "logic:Logic a:Filter b:Filter")
        .join("Side", "logic/in:Flag a/out:Flag")
        .join("Side", "logic/in:Flag b/out:Flag")
        .join("Root", "left link")
        .join("Root", "right link");
    assert_eq!(check(&model), r#"[[flow]] to = "link" passes = false"#);
}

#[test]
fn odd_names_are_quoted() {
    for name in [r#"mount~"A""#, r"mount\b", r#"it's~a~"mount""#, "mount*", "Mönt~#"] {
        assert!(!check(&star(6, &format!("hub # {name}"))).is_empty());
    }
}

#[test]
fn a_small_loop_gets_no_warning() {
    assert_eq!(check(&star(3, "hub #")), "");
    assert_eq!(check(&star(5, "hub #").block("Root", "other:Other*6")), "");
}

#[test]
fn a_vote_with_a_spare_breaks_a_loop() {
    let warns = |required| {
        let ring = (1..6).map(|at| part(&format!("p{at}"), "1").needing(&[&format!("p{}", at - 1)]));
        let others = [part("p0", "1").voting(required, &["p5", "spare"]), part("spare", "1")];
        Sketch::new(ring.chain(others), "p5").run("inspect", &[]).stderr.contains(WARNING)
    };
    assert_eq!([1, 2].map(warns), [false, true]);
}

#[test]
fn the_warning_on_the_sample() {
    let run = crate::support::depm(&["analyze", "samples/smallsat/smallsat.uml"]);
    snapshot("messages", "first_run", &run.transcript());
}

proptest! {
    #![proptest_config(seeded(40))]
    #[test]
    fn the_rules_that_are_shown_cut_the_loop(
        connectors in prop::collection::vec((0..8usize, 1..8usize, 0..6usize), 4..20),
    ) {
        let mut model = Plain::default()
            .block("Root", "p0:A p1:A p2:B p3:C p4:P4*2 p5:Box p6:D p7:E")
            .block("Box", "x:A y:F")
            .join("Box", "x y");
        for (from, offset, kind) in connectors {
            let port = ["", "", "/heat:Thermal", "/power:Power", "/link:Link", "/other:Link"][kind];
            model = model.join("Root", &format!("p{from}{port} p{}{port}", (from + offset) % 8));
        }
        check(&model);
    }
}

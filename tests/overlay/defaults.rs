use super::*;
use crate::sketch::{Sketch, part};

fn names(case: &Case) -> Vec<String> {
    case.inspect()["failures"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["name"].as_str().unwrap().to_owned())
        .collect()
}

#[test]
fn lone_parts_come_first_then_loops_then_the_whole() {
    let xmi = Plain::default().block("Top", "a:A b:B z:Z").join("Top", "a b").xmi();
    let case = Case::new(xmi, "part,fit\na,900\nb,600\nz,10\n");
    assert_eq!(names(&case), ["z", "a", "Top"]);
    let rows = case.run("analyze", &["--time", "100000h", "--digits", "9", "--format", "json"]).json();
    [10, 1500, 1510]
        .into_iter()
        .enumerate()
        .for_each(|(row, fit)| assert_near(&rows["results"][row], q(fit)));
}

#[test]
fn a_group_takes_the_place_of_its_members() {
    let case = Case::new(sides(), "part,fit,group,required\n*,1,,\nSide,,sides,1\n");
    assert_eq!(names(&case), ["harness", "sides", "Avionics"]);
}

#[test]
fn a_part_may_have_the_roots_name() {
    let case = Case::new(Plain::default().block("Top", "Top:A other:B").xmi(), "part,fit\n*,100\n");
    assert_eq!(names(&case), ["Top", "other", "Top#2"]);
    case.assert_lost("Top", q(100));
    let whole = case
        .run("analyze", &["--failure", "Top#2", "--time", "100000h", "--digits", "9", "--format", "json"]);
    assert_near(&whole.json()["results"][0], q(200));
}

#[test]
fn a_port_that_nothing_feeds_is_said_never_to_fail() {
    let run = Sketch::new([part("a", "300")], "a.need").run("analyze", &[]);
    assert!(run.status == 0 && run.stderr.contains("`a.need` is never in error"), "{}", run.stderr);
}

#[test]
fn redundancy_on_a_port_does_not_shield_the_root() {
    let parts = [part("a", "900"), part("b", "900"), part("user", "0").voting(1, &["a", "b"])];
    let case = Case::new(Sketch { parts: parts.to_vec(), failures: Vec::new() }.xmi(), "part,fit\na,900\n");
    case.assert_lost("Root", q(1800));
    assert!(case.analyze("Root").stderr.contains("despite the Redundancy on `user.vote`"));
    assert!(!case.analyze("user").stderr.contains("despite"));
}

#[test]
fn the_whole_of_a_dense_mesh_is_a_plain_series() {
    let name = |index: usize| format!("p{}", index % 150);
    let parts = (0..150).map(|index| {
        let sources = [index * 7 + 1, index * 31 + 5, index * 53 + 77].map(name);
        part(&name(index), "20").voting(2, &sources.each_ref().map(String::as_str))
    });
    let case = Case::new(Sketch { parts: parts.collect(), failures: Vec::new() }.xmi(), "part,fit\n*,20\n");
    let run = case.run(
        "analyze",
        &[
            "--failure",
            "Root",
            "--time",
            "100000h",
            "--digits",
            "9",
            "--format",
            "json",
            "--max-states",
            "10000",
        ],
    );
    assert_near(&run.json()["results"][0], q(150 * 20));
}

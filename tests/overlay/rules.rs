use super::*;
use crate::sketch::{Sketch, part};

fn case() -> Case {
    Case::new(power(), POWER)
}

#[test]
fn cutting_one_way_gives_a_direction() {
    let directed = case().cut("from = \"bus\"; to = \"Battery\"").cut("from = \"computer\"; to = \"bus\"");
    let supplied = any(&[q(2000).powi(2), q(50), q(1200)]);
    directed.assert_lost("computer", any(&[supplied, q(700)]));
    directed.cut("from = \"heater\"").assert_lost("computer", supplied);
}

#[test]
fn via_names_a_connector_a_port_or_a_port_type() {
    for via in ["strap", "pad", "Heat", "HEA*", "heater.pad"] {
        let flows = case().cut(&format!("via = \"{via}\"")).flows();
        assert!(flows.len() == 6 && !flows.concat().contains("heater"), "{via}: {flows:?}");
    }
    let one_way = case().cut("via = \"Heat\"; from = \"heater\"").flows();
    assert!(
        one_way.contains(&"computer>heater".to_owned()) && !one_way.contains(&"heater>computer".to_owned())
    );
}

#[test]
fn via_leaves_another_way_between_the_same_parts() {
    let xmi = Plain::default().block("Top", "a:A b:B").join("Top", "a b data").join("Top", "a b mount").xmi();
    let case = Case::new(xmi, "part,fit\n*,100\n").cut("via = \"mount\"");
    assert_eq!(case.inspect()["flows"][0]["origin"], "connector data");
    case.assert_lost("a", q(200));
}

#[test]
fn a_port_stands_for_the_flows_through_it() {
    let flows = case().cut("from = \"computer.in\"").cut("to = \"computer.case\"").flows();
    assert_eq!(flows, ["a>bus", "b>bus", "bus>a", "bus>b", "bus>computer", "computer>heater"]);
}

#[test]
fn rules_apply_in_order() {
    let (all, one) = ("from = \"*\"", "from = \"heater\"; to = \"bus\"");
    let added = case().cut(all).add(one);
    assert_eq!(added.flows(), ["heater>bus"]);
    assert_eq!(added.inspect()["flows"][0]["origin"], "flow rule 2");
    assert!(case().add(one).cut(all).flows().is_empty());
}

#[test]
fn ignoring_the_flows_leaves_a_block_diagram_and_the_added_flows() {
    let run =
        case().run("analyze", &["--ignore-flows", "--time", "100000h", "--format", "json", "--digits", "9"]);
    let last = run.json()["results"].as_array().unwrap().last().unwrap().clone();
    assert_near(&last, any(&[q(2000).powi(2), q(50), q(1200), q(700)]));
    let added =
        case().add("from = \"heater\"; to = \"bus\"").run("inspect", &["--ignore-flows", "--format", "json"]);
    assert_eq!(added.json()["flows"].as_array().unwrap().len(), 1);
}

fn voter() -> Case {
    let sources = ["a", "b", "c"].map(|name| part(name, "900"));
    let parts =
        [&sources[..], &[part("d", "500"), part("user", "0").voting(2, &["a", "b", "c", "d"])]].concat();
    Case::new(Sketch { parts, failures: Vec::new() }.xmi(), "part,fit\nuser,0.0\n")
}

#[test]
fn a_cut_channel_is_gone_and_not_always_ok() {
    let three = voter().cut("from = \"d\"; to = \"user\"");
    let two_of_three = 3.0 * q(900).powi(2) - 2.0 * q(900).powi(3);
    three.assert_lost("user", two_of_three);
    three.assert_lost("user.vote", two_of_three);
    let one = three.cut("from = [\"b\", \"c\"]");
    one.assert_lost("user", q(900));
    assert!(one.analyze("user").stderr.contains("requires 2, but is left with 1"));
    one.cut("from = \"a\"").assert_lost("user", 0.0);
}

#[test]
fn an_added_flow_passes_by_the_vote() {
    let case = voter().cut("from = \"d\"").add("from = \"d\"; to = \"user\"");
    case.assert_lost("user", any(&[3.0 * q(900).powi(2) - 2.0 * q(900).powi(3), q(500)]));
    voter().add("from = \"d\"; to = \"user.vote\"").assert_refused("has Redundancy");
}

#[test]
fn a_parts_own_port_still_shows_its_errors() {
    voter().cut("from = \"*\"").assert_lost("a.out", q(900));
}

#[test]
fn a_rule_that_matches_nothing_is_refused_at_its_line() {
    case().cut("from = \"haeter\"").assert_refused("did you mean `Heater`?");
    case().cut("via = \"thermal*\"").assert_refused("analysis.toml:6:7");
    case().cut("from = \"heater\"; to = \"bus\"").assert_refused("this rule matches no flow");
    case().add("from = \"bus\"; to = \"bus\"").assert_refused("this rule adds no flow");
    case().add("via = \"strap\"").assert_refused("can only cut");
    // What an earlier rule or a group has cut is still a flow of the model.
    case()
        .cut("via = \"strap\"")
        .cut("from = \"heater\"")
        .cut("from = \"a\"; to = \"b\"")
        .run("analyze", &[])
        .ok();
}

#[test]
fn too_many_added_flows_are_refused() {
    let xmi = Plain::default().block("Top", "p:P*3000").xmi();
    assert_eq!(
        Case::new(xmi, "part,fit\n*,1\n").add("from = \"*\"; to = \"*\"").run("analyze", &[]).status,
        3
    );
}

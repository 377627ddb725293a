//! Full ports and association blocks, which fail like parts.

use super::*;

/// A `radio` of 100 FIT with a full port `antenna`, and an output `data`. A `modem` and a `logger` receive from them.
fn link(radio: &str, inside: &[&str], more: &[&str]) -> Model {
    let sinks = part("modem", "Sink") + &part("logger", "Sink");
    let wires = wire(["radio.antenna", "modem.in"]) + &wire(["radio.data", "logger.in"]);
    model(&[
        &class("Top", &[radio, &sinks, &wires]),
        &class("Radio", &[&port("antenna", "type='Antenna'"), &port("data", ""), &inside.concat()]),
        &class("Sink", &[&port("in", "")]),
        &applied("SysML:FullPort", "antenna", ""),
        &directed("in", "in"),
        &directed("data", "out"),
        &more.concat(),
    ])
}

#[test]
fn a_full_port_fails_with_its_block() {
    let (radio, own) = (part("radio", "Radio"), rate("Radio", 100));
    let plain = class("Antenna", &[]);
    for antenna in [
        plain.clone() + &rate("Antenna", 5000),
        plain.clone() + &rate("antenna", 5000),
        class("Antenna", &[&general("Dish")]) + &class("Dish", &[]) + &rate("Dish", 5000),
        class("Antenna", &[&parts("rod", "Rod", 2, "")]) + &class("Rod", &[]) + &rate("Rod", 2500),
        class("Antenna", &[&port("feed", "type='Feed'")])
            + &class("Feed", &[])
            + &applied("SysML:FullPort", "feed", "")
            + &rate("Feed", 5000),
    ] {
        link(&radio, &[], &[&antenna, &own]).fails_with("modem", in_series(5100));
    }
    let rated = link(&radio, &[], &[&plain, &own, &rate("Antenna", 5000)]);
    assert_eq!(rated.read().warns(&[]).parts(), ["logger", "modem", "radio.Radio", "radio.antenna"]);
    assert_eq!(link(&radio, &[], &[&plain, &own]).read().warns(&[]).parts(), ["logger", "modem", "radio"]);
}

#[test]
fn a_full_port_leaves_the_values_of_its_owner_in_force() {
    let antenna = class("Antenna", &[]) + &rate("Antenna", 5000) + &directed("antenna", "out");
    let model =
        link(&parts("radio", "Radio", 2, ""), &[], &[&antenna, &rate("Radio", 100), &rate("radio", 300)]);
    model.read().warns(&[]);
    model.fails_with("modem", in_series(2 * 5300));
    // Nothing comes in by the antenna, so its faults do not reach the other output.
    model.fails_with("logger", in_series(2 * 300));
    for row in ["radio,700", "Radio,700"] {
        model.fails_given(Some(row), "modem", in_series(2 * 5700));
    }
}

#[test]
fn a_full_port_of_an_assembly_lies_between_its_parts_and_the_outside() {
    let inside = [
        &*part("amplifier", "Chip"),
        &part("clock", "Chip"),
        &wire(["amplifier", "antenna"]),
        &wire(["clock", "data"]),
    ];
    let blocks = class("Antenna", &[]) + &rate("Antenna", 5000) + &class("Chip", &[]) + &rate("Chip", 40);
    let model = link(&part("radio", "Radio"), &inside, &[&blocks, &directed("antenna", "out")]);
    let flows = ["radio.amplifier > radio.antenna", "radio.antenna > modem", "radio.clock > logger"];
    assert_eq!(model.read().warns(&[]).flows(), flows);
    model.fails_with("modem", in_series(5040));
}

/// Batteries of 200 FIT feed a heater through a `Harness` that holds a wire of 3000 FIT.
fn lander(batteries: usize, features: &str, harness: &str, more: &str) -> Model {
    let cable = connector("xmi:id='link' name='cable' type='Harness'", ["heater.in", "battery.out"]);
    model(&[
        &class(
            "Top",
            &[&parts("battery", "Battery", batteries, ""), &part("heater", "Heater"), &cable, features],
        ),
        &classifier("AssociationClass", "Harness", &[&part("core", "Wire"), harness]),
        &class("Battery", &[&port("out", "")]),
        &class("Heater", &[&port("in", "")]),
        &class("Wire", &[]),
        &(directed("in", "in")
            + &directed("out", "out")
            + &rate("Battery", 200)
            + &rate("Wire", 3000)
            + more),
    ])
}

#[test]
fn an_association_block_lies_in_the_path_of_its_connector() {
    let participant = property("source", "type='Battery'", "") + &wire(["source.out", "core"]);
    let named = applied("SysML:ConnectorProperty", "cable", "connector='link'");
    let own = part("cable", "Harness");
    for (features, harness, more) in
        [("", "", ""), ("", &*participant, ""), (&*own, "", &*named), (&*own, "", "")]
    {
        let model = lander(1, features, harness, more);
        assert_eq!(model.read().warns(&[]).flows(), ["battery > cable.core", "cable.core > heater"]);
        model.fails_with("heater", in_series(3200));
    }
}

#[test]
fn each_link_has_hardware_of_its_own() {
    let model = lander(3, "", "", &applied("UDP:Redundancy", "in", "required='2'"));
    let flows = model.read().warns(&[]).flows();
    assert_eq!(flows[..3], [1, 2, 3].map(|it| format!("battery[{it}] > cable[{it}].core")));
    let lane = in_series(3200);
    model.fails_with("heater", 3.0 * lane.powi(2) - 2.0 * lane.powi(3));
}

#[test]
fn a_full_port_within_itself_ends() {
    let antenna =
        class("Antenna", &[&port("again", "type='Antenna'")]) + &applied("SysML:FullPort", "again", "");
    let read = link(&part("radio", "Radio"), &[], &[&antenna, &rate("Antenna", 5), &rate("again", 7)]).read();
    assert!(read.messages.iter().any(|it| it.kind == Some("block within itself")));
}

#[test]
fn a_part_with_a_full_port_takes_errors_against_a_port_as_any_other_does() {
    let features = part("radio", "Radio") + &part("other", "Other") + &wire(["radio.data", "other.out"]);
    let other = class("Other", &[&port("out", "")]) + &directed("out", "out") + &rate("Other", 30);
    let model = link(&features, &[], &[&class("Antenna", &[]), &rate("Antenna", 5000), &other]);
    model.read().warns(&["contradict each other"]);
    model.fails_with("logger", in_series(5030));
}

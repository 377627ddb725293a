//! What the root reaches is used, or named in a warning.

use super::*;

/// `Top` has a `unit` with the port `p`. `Other` is an empty block.
fn check(top: &str, of_port: &str, more: &[&str], warnings: &[&str]) {
    let blocks = class("Top", &[&part("unit", "Unit"), top]) + &class("Unit", &[&port("p", of_port)]);
    let read = model(&[&blocks, &class("Other", &[]), &more.concat()]).read().warns(warnings);
    assert_eq!(read.parts(), ["unit"]);
}

#[test]
fn a_value_that_is_not_used_is_named() {
    let (rated, nested) = (rate("Other", 5), class("Plug", &[&port("pin", "type='Other'")]));
    check(
        "",
        "type='Other'",
        &[&rated],
        &["`failureRate` is not used: `Other` is reached only through the type of the port `Unit.p`"],
    );
    check(
        "",
        "type='Plug'",
        &[&nested, &rated, &applied("SysML:FullPort", "pin", "")],
        &["`Other` is reached only"],
    );
    check(
        "",
        "type='Plug'",
        &[&nested, &applied("UDP:Redundancy", "pin", "")],
        &["`required` is not used: `Plug.pin`"],
    );
    check("", "type='Unit'", &[&rate("Unit", 5)], &["`Unit.p` does not fail at the rate of its type `Unit`"]);
    check(
        &property("spare", "type='Unit'", ""),
        "",
        &[&rate("spare", 5)],
        &["`failureRate` is not used: `Top.spare`"],
    );
    // Nothing leads from the root to this block.
    check("", "", &[&rated], &[]);
}

#[test]
fn a_part_that_is_left_out_is_named() {
    let interface = classifier("Interface", "Bus", &[]);
    check(&part("bus", "Bus"), "", &[&interface], &["`Top.bus` is left out: its type `Bus` is no block"]);
    check(
        &part("x", "Other"),
        "",
        &[&applied("SysML:InterfaceBlock", "Other", "")],
        &["`Top.x` is left out"],
    );
    check(&property("x", "aggregation='composite'", ""), "", &[], &["`Top.x` is left out: it has no type"]);
    check(&property("x", "type='Other' aggregation='shared'", ""), "", &[], &["`Top.x` is left out"]);
    check(&property("x", "type='Other'", ""), "", &[&rate("Other", 5)], &["`Top.x` is left out"]);
    let inner = "<qualifier name='inner' type='Other' aggregation='composite'/>";
    check(&property("x", "type='Unit'", inner), "", &[], &["`x.inner` is left out"]);
}

#[test]
fn a_connector_that_is_left_out_is_named() {
    let stray = wire(["unit.p", "unit"])
        .replace("<ownedConnector", "<packagedElement xmi:type='uml:Connector'")
        .replace("ownedConnector", "packagedElement");
    check("", "", &[&stray], &["the connector between `unit.p` and `unit` is left out"]);
    let atomic = class("Leaf", &[&port("q", ""), &property("x", "", ""), &wire(["q", "x"])]);
    let read = model(&[&class("Top", &[&part("leaf", "Leaf")]), &atomic]).read();
    read.warns(&["the connector between `q` and `x` is left out"]);
}

#[test]
fn hardware_and_values_of_a_missing_type_are_named() {
    let full = applied("SysML:FullPort", "p", "");
    check("", "type='gone.uml#Antenna'", &[&full], &["the hardware of the port `Unit.p` is left out"]);
    let top = class("Top", &[&property("x", "aggregation='composite' type='gone.uml#X'", "")]);
    model(&[&top, &rate("gone.uml#X", 5)])
        .read()
        .warns(&["counts as an atomic part", "these values are not used"]);
}

#[test]
fn values_and_plain_references_stay_silent() {
    let types = classifier("DataType", "Mass", &[])
        + &classifier("Enumeration", "Mode", &[])
        + &class("Law", &[&port("m", "")]);
    let values =
        part("mass", "Mass") + &part("mode", "Mode") + &part("law", "Law") + &wire(["mass", "law.m"]);
    let owner = property("owner", "type='Other' association='x'", "") + &property("peer", "type='Unit'", "");
    check(&(values + &owner), "", &[&types, &applied("SysML:ConstraintBlock", "Law", "")], &[]);
}

#[test]
fn no_message_has_an_empty_name() {
    let unnamed = "<ownedAttribute xmi:type='uml:Port' xmi:id='p' name=''/>";
    let top = class("Top", &[&part("a", "A"), &part("b", "B"), &wire(["p", "b"])]);
    let rule = "<ownedRule xmi:id='r'><specification language='UDP' body='a'/></ownedRule>";
    let read = model(&[&top, &class("A", &[unnamed]), &class("B", &[rule])]).read();
    read.warns(&["a connector names an unnamed port but no part", "an unnamed constraint"]);
}

#[test]
fn an_association_block_that_types_no_connector_is_named() {
    let harness =
        classifier("AssociationClass", "Harness", &["<ownedEnd type='Unit'/><ownedEnd type='Top'/>"]);
    check("", "", &[&harness, &rate("Harness", 5)], &["`Harness`, which is the type of no connector"]);
}

//! Nested ports, ports that are not at hand, and item flows with several ends.

use super::*;

/// `Plug` has the nested ports `tx` and `rx`, and `Bundle` has a conjugated `Plug`.
fn plugs() -> String {
    let flowing = |kind: &str, item: &str, direction: &str| {
        class(kind, &[&property(item, "", "")])
            + &applied("SysML:FlowProperty", item, &format!("direction='{direction}'"))
    };
    flowing("Sent", "sent", "out")
        + &class("Plug", &[&port("tx", "type='Sent'"), &port("rx", "type='Sent' isConjugated='true'")])
        + &class("Heir", &[&general("Plug")])
        + &class("Bundle", &[&port("inner", "type='Plug' isConjugated='true'")])
        + &class("Video", &[&general("Sent"), &port("power", "type='Sent' isConjugated='true'")])
        + &class("Outlet", &[&port("only", "type='Sent'")])
}

/// A connector whose ends are paths of any length, and the stereotypes that say so.
fn nested(id: &str, paths: [&str; 2]) -> [String; 2] {
    let (mut ends, mut stereotypes) = (String::new(), String::new());
    for (index, path) in paths.iter().enumerate() {
        let (path, role) = path.rsplit_once('.').unwrap_or(("", path));
        ends += &format!("<end xmi:id='{id}{index}' role='{role}'/>");
        let path = format!("propertyPath='{}'", path.replace('.', " "));
        stereotypes += &applied("SysML:NestedConnectorEnd", &format!("{id}{index}"), &path);
    }
    [format!("<ownedConnector xmi:id='{id}'>{ends}</ownedConnector>"), stereotypes]
}

/// The parts `a` and `b`, with the ports `p` and `q`.
fn pair(ports: [&str; 2], [connector, more]: [String; 2]) -> Model {
    let top = class("Top", &[&part("a", "A"), &part("b", "B"), &connector]);
    model(&[
        &top,
        &class("A", &[&port("p", ports[0])]),
        &class("B", &[&port("q", ports[1])]),
        &plugs(),
        &more,
    ])
}

#[test]
fn a_nested_port_gives_the_direction() {
    let (plug, conjugated) = ("type='Plug'", "type='Plug' isConjugated='true'");
    for (ports, paths, flow) in [
        ([plug, plug], ["a.p.tx", "b.q.rx"], "a > b"),
        ([plug, conjugated], ["a.p.rx", "b.q.rx"], "b > a"),
        (["type='Heir'", ""], ["a.p.tx", "b.q"], "a > b"),
        (["type='Bundle'", ""], ["a.p.inner.tx", "b.q"], "b > a"),
        (["type='Bundle' isConjugated='true'", ""], ["a.p.inner.tx.sent", "b.q"], "a > b"),
        ([plug, plug], ["a.tx", "b.rx"], "a > b"),
    ] {
        assert_eq!(pair(ports, nested("c", paths)).read().warns(&[]).flows(), [flow], "{paths:?}");
    }
}

#[test]
fn a_whole_port_carries_what_its_nested_ports_do() {
    for (kind, flows) in
        [("Video", &["a > b", "b > a"][..]), ("Plug", &["a > b", "b > a"]), ("Outlet", &["a > b"])]
    {
        let ports = [format!("type='{kind}'"), format!("type='{kind}' isConjugated='true'")];
        let model = pair([&ports[0], &ports[1]], [wire(["a.p", "b.q"]), String::new()]);
        assert_eq!(model.read().warns(&[]).flows(), flows, "{kind}");
    }
}

fn behind_a_boundary(second: &str) -> Model {
    let all =
        [nested("c", ["x", "edge.tx"]), nested("d", ["y", second]), nested("e", ["box.edge.tx", "sink"])];
    model(&[
        &class("Top", &[&part("box", "Box"), &part("sink", "Unit"), &all[2][0]]),
        &class(
            "Box",
            &[&port("edge", "type='Wide'"), &part("x", "Unit"), &part("y", "Unit"), &all[0][0], &all[1][0]],
        ),
        &class("Wide", &[&general("Plug"), &port("tx2", "type='Sent'")]),
        &class("Unit", &[]),
        &plugs(),
        &all.map(|[_, stereotypes]| stereotypes).concat(),
    ])
}

#[test]
fn nested_ports_at_a_boundary() {
    assert_eq!(behind_a_boundary("edge.rx").read().warns(&[]).flows(), ["box.x > sink"]);
    behind_a_boundary("edge.tx2").read().warns(&["errors cross between its nested ports `tx` and `tx2`"]);
}

#[test]
fn ports_within_themselves_end() {
    let chain = |length: usize, last: &str| -> String {
        let kind = |it: usize| if it + 1 == length { last.to_owned() } else { format!("T{}", it + 1) };
        (0..length)
            .map(|it| class(&format!("T{it}"), &[&port(&format!("n{it}"), &format!("type='{}'", kind(it)))]))
            .collect()
    };
    let model = |types| pair(["type='T0'", ""], [wire(["a.p", "b.q"]), types]);
    assert_eq!(model(chain(3, "T0")).read().flows(), ["a > b", "b > a"]);
    assert_eq!(model(chain(50, "Sent")).read().flows(), ["a > b"]);
    assert!(model(chain(5000, "T0")).try_read().is_err_and(|errors| errors.reached_limit()));
}

#[test]
fn a_part_keeps_the_connector_at_a_port_that_is_not_at_hand() {
    for file in ["power/Power.uml", "pathmap://VENDOR/power.uml"] {
        let supply = property("supply", "aggregation='composite'", &format!("<type href='{file}#Supply'/>"));
        let heir =
            class("Heir", &[&format!("<generalization><general href='{file}#Supply'/></generalization>")]);
        let end = format!("<end partWithPort='supply'><role href='{file}#out'/></end>");
        let connector = format!("<ownedConnector>{end}<end partWithPort='load' role='in'/></ownedConnector>");
        for supply in [supply, part("supply", "Heir")] {
            let top = class("Top", &[&supply, &part("load", "Load"), &connector]);
            let model = model(&[&top, &class("Load", &[&port("in", "")]), &heir, &directed("in", "in")]);
            assert_eq!(model.read().warns(&[file]).flows(), ["supply > load"]);
        }
    }
}

fn item_flow(sources: &str, targets: &str, attributes: &str) -> String {
    format!(
        "<packagedElement xmi:type='uml:InformationFlow' informationSource='{sources}' informationTarget='{targets}' {attributes}/>"
    )
}

fn four(connector: &str, flow: &str) -> Read {
    let top = class("Top", &[&["a", "b", "c", "d"].map(|name| part(name, "Unit")).concat(), connector]);
    model(&[&top, &class("Unit", &[]), flow]).read()
}

#[test]
fn an_item_flow_joins_each_source_to_each_target() {
    assert_eq!(four("", &item_flow("a b", "c d", "")).flows(), ["a > c", "a > d", "b > c", "b > d"]);
    let to_b = connector("xmi:id='ab'", ["b", "a"]);
    let both = to_b.clone() + &connector("xmi:id='ac'", ["c", "a"]);
    assert_eq!(
        four(&both, &item_flow("a", "b c", "realizingConnector='ab ac'")).warns(&[]).flows(),
        ["a > b", "a > c"]
    );
    let read = four(&to_b, &item_flow("a", "b c", "realizingConnector='ab'"));
    assert_eq!(read.warns(&["from `a` to `c` has no connector"]).flows(), ["a > b", "a > c"]);
    let mirrored = four("", &item_flow("a b", "b a Top", ""));
    assert_eq!(mirrored.warns(&["counts only from `a` to `b`", "has no connector"]).flows(), ["a > b"]);
}

#[test]
fn an_item_flow_that_is_not_used_is_named() {
    four("", &item_flow("a", "Unit", "name='heat'")).warns(&["`heat` from `a` to `Unit` is left out"]);
    four("", &item_flow("a", "other.uml#x", "")).warns(&["other.uml#x"]);
    let against = pair(["type='Sent'", ""], [wire(["a.p", "b.q"]), item_flow("b", "a", "")]);
    against.read().warns(&["the connector between `a.p` and `b.q` runs one way only"]);
}

#[test]
fn a_target_that_no_connector_of_the_flow_reaches_is_named() {
    let top = class(
        "Top",
        &[&part("a", "A"), &part("b", "B"), &part("c", "C"), &connector("xmi:id='ab'", ["a", "b"])],
    );
    let blocks = ["A", "B", "C"].map(|name| class(name, &[])).concat();
    let read = model(&[&top, &blocks, &item_flow("A", "B C", "realizingConnector='ab'")]).read();
    assert_eq!(read.warns(&["from `A` to `C` is left out"]).flows(), ["a > b"]);
}

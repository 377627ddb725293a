//! Systems from definitions that are written by hand, as any reader would fill them.

use depm_source::{Diagnostic, Diagnostics, Excerpt, Source, Span};
use depm_system::attributes::{BETA, COMMON_CAUSE_GROUP, FAILURE_RATE, FREQUENCY, REQUIRED};
use depm_system::definitions::{
    Block, BlockId, Connector, Declared, Definitions, Direction, End, EndId, Failure, FailureId, Flow,
    LooseFlow, Namespace, NamespaceId, Part, PartId, Port, PortId, Stated,
};
use depm_system::{Attribute, Given, Options, Origin, System, ValueType, Values, build, choose_root};
use rug::Rational;

const TOP: BlockId = BlockId(0);
const UNIT: BlockId = BlockId(1);
const OTHER: BlockId = BlockId(2);
const IN: Option<PortId> = Some(PortId(0));
const OUT: Option<PortId> = Some(PortId(1));

/// With the ports `in` and `out`.
fn block(name: &str, parts: &[(&str, BlockId, usize)]) -> Block {
    let port = |name: &str, direction| Port { name: name.into(), direction, ..Port::default() };
    let part = |&(name, block, count): &(&str, BlockId, usize)| Part {
        name: name.into(),
        block: Some(block),
        count,
        ..Part::default()
    };
    Block {
        name: Some(name.into()),
        parts: parts.iter().map(part).collect(),
        ports: vec![port("in", Direction::In), port("out", Direction::Out)],
        ..Block::default()
    }
}

/// `Top` with these parts and no ports, and the atomic `Unit`.
fn top(parts: &[(&str, BlockId, usize)]) -> Definitions {
    let blocks = vec![Block { ports: Vec::new(), ..block("Top", parts) }, block("Unit", &[])];
    Definitions { name: "model".to_owned(), blocks, ..Definitions::default() }
}

fn pair() -> Definitions {
    top(&[("a", UNIT, 1), ("b", UNIT, 1)])
}

fn end(parts: &[usize], port: Option<PortId>) -> End {
    End { parts: parts.iter().copied().map(PartId).collect(), port }
}

fn connector<const N: usize>(ends: [End; N]) -> Connector {
    Connector { ends: ends.map(Some).into(), ..Connector::default() }
}

fn flow(from: usize, to: usize, is_bound: bool) -> Flow {
    Flow {
        from: vec![EndId(from)],
        to: vec![EndId(to)],
        is_bound,
        values: Values::default(),
        span: Span::default(),
    }
}

fn value<T: ValueType>(attribute: &'static Attribute<T>, value: impl Into<T>) -> Values {
    Values::from_iter([Given::new(attribute, value.into(), Origin::Part, Span::default())])
}

fn failure(name: &str, text: &str) -> Failure {
    let text = Ok(Excerpt::whole(&Source::new("text", text)));
    Failure { name: name.to_owned(), text, stated: Stated::default(), span: Span::default() }
}

/// The system with `Top` as its root, and the messages.
fn built(definitions: &Definitions) -> (System, Vec<String>) {
    let mut diagnostics = Diagnostics::new();
    let system = build(definitions, TOP, &Options::default(), &mut diagnostics).unwrap();
    (system, diagnostics.into_iter().map(|it| it.message).collect())
}

fn flows(system: &System) -> Vec<String> {
    let path = |node: petgraph::graph::NodeIndex| system.graph[node].path();
    system.flows().unwrap().iter().map(|flow| format!("{} > {}", path(flow.from), path(flow.to))).collect()
}

fn numbers(system: &System, attribute: &Attribute<Rational>) -> Vec<String> {
    let text = |values: &Values| values.get(attribute).map_or("-".to_owned(), Rational::to_string);
    system.parts().map(|(_, part)| text(&part.values)).collect()
}

#[test]
fn parts_expand_by_multiplicity_and_depth() {
    let mut definitions = top(&[("side", OTHER, 2), ("none", UNIT, 0), ("clock", UNIT, 1)]);
    definitions.blocks.push(block("Side", &[("cell", UNIT, 2)]));
    definitions[TOP].parts.push(Part { name: "untyped".into(), count: 1, ..Part::default() });
    let (system, _) = built(&definitions);
    let parts: Vec<String> =
        system.parts().map(|(_, part)| format!("{}: {}", part.path, part.block)).collect();
    assert_eq!(
        parts,
        [
            "clock: Unit",
            "side[1].cell[1]: Unit",
            "side[1].cell[2]: Unit",
            "side[2].cell[1]: Unit",
            "side[2].cell[2]: Unit",
            "untyped: untyped"
        ]
    );
}

#[test]
fn a_connector_is_directed_by_its_flows_then_its_ports_then_flows_that_fit() {
    let (forth, back, both) = (&["a > b"][..], &["b > a"][..], &["a > b", "b > a"][..]);
    for (ports, carried, expected, warning) in [
        ([OUT, IN], None, forth, None),
        ([IN, None], None, back, None),
        ([None, None], None, both, None),
        ([OUT, OUT], None, both, Some("contradict each other")),
        ([OUT, IN], Some(flow(1, 0, true)), back, None),
        ([OUT, IN], Some(flow(1, 0, false)), forth, Some("runs one way only")),
        ([None, None], Some(flow(1, 0, false)), back, Some("takes its direction")),
        ([None, None], Some(Flow { to: Vec::new(), ..flow(1, 0, true) }), back, None),
        ([None, None], Some(Flow { to: Vec::new(), ..flow(1, 0, false) }), both, None),
    ] {
        let mut definitions = pair();
        let ends = connector([end(&[0], ports[0]), end(&[1], ports[1])]);
        definitions[TOP].connectors.push(Connector { flows: carried.into_iter().collect(), ..ends });
        let (system, messages) = built(&definitions);
        assert_eq!(flows(&system), expected, "{ports:?}");
        assert_eq!(messages.len(), usize::from(warning.is_some()), "{messages:?}");
        assert!(warning.is_none_or(|warning| messages[0].contains(warning)), "{messages:?}");
    }
}

#[test]
fn more_ends_join_in_pairs_and_a_lost_end_drops_the_connector() {
    let mut definitions = top(&[("a", UNIT, 1), ("b", UNIT, 1), ("c", UNIT, 1)]);
    let mut lost = connector([end(&[1], OUT), end(&[2], IN)]);
    lost.ends.push(None);
    definitions[TOP].connectors = vec![connector([end(&[0], OUT), end(&[1], IN), end(&[2], IN)]), lost];
    let (system, messages) = built(&definitions);
    assert_eq!(flows(&system), ["a > b", "a > c"]);
    assert_eq!(
        messages,
        [
            "in `Top`, the connector between `b.out` and `c.in` is left out: one of its ends is no part or port of that block"
        ]
    );
}

#[test]
fn a_flow_crosses_a_boundary_port_to_the_parts_that_use_it() {
    let mut definitions = top(&[("source", UNIT, 1), ("box", OTHER, 1)]);
    definitions.blocks.push(block("Box", &[("fed", UNIT, 1), ("unfed", UNIT, 1)]));
    definitions[OTHER].connectors =
        vec![connector([end(&[0], None), end(&[], IN)]), connector([end(&[], OUT), end(&[1], None)])];
    definitions[TOP].connectors =
        vec![connector([end(&[0], OUT), end(&[1], IN)]), connector([end(&[1, 1], OUT), end(&[0], IN)])];
    let (system, messages) = built(&definitions);
    assert_eq!(flows(&system), ["box.unfed > source", "source > box.fed"]);
    assert!(messages.is_empty(), "{messages:?}");
}

#[test]
fn a_part_without_a_frequency_takes_that_of_its_fastest_flow() {
    let mut definitions = top(&[("a", UNIT, 1), ("b", UNIT, 1), ("c", UNIT, 1)]);
    let mut wire = connector([end(&[0], None), end(&[1], None)]);
    wire.stated.values = value(&FREQUENCY, 20);
    wire.flows = [50, 10].map(|hertz| Flow { values: value(&FREQUENCY, hertz), ..flow(0, 1, true) }).into();
    definitions[TOP].connectors.push(wire);
    for (from, hertz) in [(1, 5), (2, 0)] {
        let (from, to) = ([end(&[from], OUT)].into(), [end(&[0], IN)].into());
        let values = value(&FREQUENCY, hertz);
        definitions[TOP].loose_flows.push(LooseFlow { name: None, from, to, values, span: Span::default() });
    }
    let (system, _) = built(&definitions);
    assert_eq!(flows(&system), ["a > b", "b > a", "c > a"]);
    assert_eq!(numbers(&system, &FREQUENCY), ["50", "5", "-"]);
}

#[test]
fn a_value_comes_from_the_part_then_its_block_then_the_fallback() {
    let mut definitions = top(&[("a", UNIT, 1), ("b", UNIT, 1), ("c", OTHER, 1), ("d", OTHER, 1)]);
    definitions.blocks.push(block("Unrated", &[]));
    definitions[UNIT].stated.values = value(&FAILURE_RATE, 2);
    definitions[TOP].parts[0].stated.values = value(&FAILURE_RATE, 1);
    definitions[TOP].parts[..3].iter_mut().for_each(|part| part.fallback = value(&FAILURE_RATE, 3));
    assert_eq!(numbers(&built(&definitions).0, &FAILURE_RATE), ["1", "2", "3", "-"]);
}

#[test]
fn a_change_to_one_instance_leaves_the_others_alone() {
    let mut definitions = top(&[("a", UNIT, 1), ("b", UNIT, 1), ("c", UNIT, 1)]);
    definitions[UNIT].stated.values = value(&COMMON_CAUSE_GROUP, "first");
    definitions[TOP].parts[0].stated.values = value(&BETA, (1, 10));
    definitions[TOP].parts[2].stated.values = value(&BETA, (1, 5)).or(&value(&COMMON_CAUSE_GROUP, "second"));
    assert_eq!(numbers(&built(&definitions).0, &BETA), ["1/10", "1/10", "1/5"]);
    assert!(!definitions[UNIT].stated.values.has(&BETA));
}

#[test]
fn each_instance_is_a_channel_of_a_vote() {
    let voted = |required: usize| {
        let mut definitions = top(&[("sensor", UNIT, 3), ("voter", OTHER, 1)]);
        definitions.blocks.push(block("Voter", &[]));
        definitions[OTHER].ports[0].stated.values = value(&REQUIRED, required);
        definitions[TOP].connectors.push(connector([end(&[0], OUT), end(&[1], IN)]));
        built(&definitions)
    };
    let (system, _) = voted(2);
    let votes: Vec<_> =
        system.votes().map(|(port, required, channels)| (&*port.path, required, channels)).collect();
    assert_eq!(votes, [("voter.in", 2, 3)]);
    assert_eq!(voted(4).1, ["the port `voter.in` requires 4, but has 3 channels"]);
}

#[test]
fn each_instance_has_the_failures_of_its_block() {
    let names = |definitions: &Definitions| -> Vec<String> {
        built(definitions).0.failures.into_iter().map(|failure| failure.name).collect()
    };
    let mut definitions = pair();
    definitions[TOP].connectors.push(connector([end(&[0], OUT), end(&[1], IN)]));
    assert_eq!(names(&definitions), ["b", "Top"]);
    definitions.failures = vec![failure("Silent", "out = error"), failure("Lost", "a & b")];
    definitions[UNIT].failures.push(FailureId(0));
    definitions.failures_of_root.push(FailureId(1));
    assert_eq!(names(&definitions), ["Lost", "a.Silent", "b.Silent"]);
}

#[test]
fn only_what_the_root_uses_is_reported() {
    let reported = |count: usize| {
        let stated =
            |message: &str| Stated { errors: Diagnostic::error(message).into(), ..Stated::default() };
        let mut definitions = top(&[("unit", UNIT, 1), ("box", OTHER, count)]);
        let mut faulty = block("Box", &[("a", UNIT, 1), ("b", UNIT, 1)]);
        faulty.warnings.push(Diagnostic::warning("block"));
        faulty.parts[0].stated = stated("part");
        faulty.ports[0].stated = stated("port");
        faulty
            .connectors
            .push(Connector { stated: stated("connector"), ..connector([end(&[], OUT), end(&[1], OUT)]) });
        faulty.failures.push(FailureId(0));
        definitions.blocks.push(faulty);
        definitions.failures.push(Failure { stated: stated("failure"), ..failure("Lost", "a") });
        built(&definitions).1
    };
    assert!(reported(0).is_empty());
    assert_eq!(reported(2), ["block", "part", "connector", "port", "failure"]);
}

#[test]
fn a_block_within_itself_is_atomic_there() {
    let (system, messages) = built(&top(&[("again", TOP, 1), ("unit", UNIT, 1)]));
    assert_eq!(system.parts().map(|(_, part)| &*part.path).collect::<Vec<_>>(), ["again", "unit"]);
    assert_eq!(messages, ["`Top` is a part of itself; inside itself it counts as atomic"]);
}

#[test]
fn the_root_is_the_one_block_that_nothing_else_stands_for() {
    let root = |definitions: &Definitions, wanted| {
        choose_root(definitions, wanted, &mut Diagnostics::new()).map_err(|errors| errors[0].message.clone())
    };
    let with_other = |change: fn(&mut Definitions)| {
        let mut definitions = pair();
        definitions.blocks.push(block("Other", &[("unit", UNIT, 1)]));
        change(&mut definitions);
        definitions
    };
    assert_eq!(root(&with_other(|_| {}), None).unwrap_err(), "model has 2 possible roots");
    assert_eq!(root(&with_other(|it| it[TOP].parts[0].block = Some(OTHER)), None), Ok(TOP));
    assert_eq!(root(&with_other(|it| it[TOP].is_abstract = true), None), Ok(OTHER));
    assert_eq!(root(&with_other(|it| it[UNIT].generals.push(TOP)), None), Ok(OTHER));
    assert_eq!(root(&with_other(|it| it[OTHER].declared = Declared::InPart), None), Ok(TOP));

    let namesakes = with_other(|it| {
        it.namespaces.push(Namespace { name: "Model".to_owned(), outer: None });
        it.namespaces.push(Namespace { name: "Old".to_owned(), outer: Some(NamespaceId(0)) });
        (it[OTHER].name, it[OTHER].namespace) = (Some("Top".into()), Some(NamespaceId(1)));
    });
    for (name, expected) in [("Top", TOP), ("Top#2", OTHER), ("Old::Top", OTHER), ("Model::Old::Top", OTHER)]
    {
        assert_eq!(root(&namesakes, Some(name)), Ok(expected), "{name}");
    }
    assert_eq!(root(&namesakes, Some("Model::Top")).unwrap_err(), "model has no block `Model::Top`");
}

#[test]
fn sizes_past_the_limits_are_refused() {
    let mut many_ends = pair();
    many_ends[TOP].connectors.push(connector([(); Connector::MOST_ENDS + 1].map(|()| end(&[0], None))));
    for (definitions, limit) in [(top(&[("a", UNIT, usize::MAX)]), "parts after"), (many_ends, "ends of one")]
    {
        let errors = build(&definitions, TOP, &Options::default(), &mut Diagnostics::new()).unwrap_err();
        assert!(errors.reached_limit() && errors[0].message.contains(limit), "{errors}");
    }
}

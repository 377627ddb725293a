//! Which properties are parts, and how many.

use super::*;

/// `Top` with these features, a `computer` whose input is `in`, and the block `Wheel` whose output is `out`.
fn top(features: &[&str], more: &[&str]) -> Model {
    model(&[
        &class("Top", &[&part("computer", "Computer"), &features.concat()]),
        &class("Computer", &[&port("in", "")]),
        &class("Wheel", &[&port("out", "")]),
        &directed("in", "in"),
        &directed("out", "out"),
        &more.concat(),
    ])
}

fn typed_by(name: &str, reference: &str) -> String {
    property(name, "aggregation='composite'", reference)
}

#[test]
fn a_block_that_is_not_at_hand_is_a_part() {
    let cameo = "<xmi:Extension><referenceExtension referentPath='Lib::Camera' referentType='Class'/></xmi:Extension>";
    for (reference, cause) in [
        ("<type xmi:type='uml:Class' href='pathmap://VENDOR/parts.uml#Camera'/>", "lies in a library"),
        ("<type href='https://vendor.invalid/parts.xmi#Camera'/>", "lies in a library"),
        (
            "<type xmi:type='uml:Component' href='payload/Payload.uml#Camera'/>",
            "Payload.uml#Camera` is missing",
        ),
        ("<type href='PowerUnit.uml#_x1'/>", "is missing"),
        (&format!("<type href='local:/PROJECT-1#_x1'>{cameo}</type>"), "is missing"),
    ] {
        let read = top(&[&typed_by("camera", reference)], &[]).read().warns(&[cause]);
        assert_eq!(read.parts(), ["camera", "computer"]);
    }
    let unnamed = format!(
        "<ownedAttribute aggregation='composite'><type href='Lib.mdzip#_x1'>{cameo}</type></ownedAttribute>"
    );
    assert_eq!(top(&[&unnamed], &[]).read().parts(), ["Camera", "computer"]);
}

#[test]
fn a_value_whose_type_is_not_at_hand_stays_silent() {
    for reference in [
        "<type href='pathmap://UML_LIBRARIES/UMLPrimitiveTypes.library.uml#Real'/>",
        "<type href='http://www.omg.org/spec/SysML/20181001/SysML.xmi#SysML_dataType.Real'/>",
        "<type href='http://schema.omg.org/spec/UML/2.1/String'/>",
        "<type xmi:type='uml:DataType' href='pathmap://VENDOR/types.uml#kg'/>",
        "<type xmi:type='uml:Enumeration' href='Modes.uml#Mode'/>",
        "<type href='Lib.mdzip#_1'><xmi:Extension><referenceExtension referentType='DataType'/></xmi:Extension></type>",
        "<type href='ISO-80000.xmi#_1'/>",
        "<type href='Lib.xmi#_1'/><defaultValue xmi:type='uml:LiteralReal' value='2.5'/>",
    ] {
        assert_eq!(top(&[&typed_by("mass", reference)], &[]).read().warns(&[]).parts(), ["computer"]);
    }
    let inline = property("mass", "aggregation='composite' type='uml:DataType Lib.uml#kg'", "");
    assert_eq!(top(&[&inline], &[]).read().warns(&[]).parts(), ["computer"]);
}

#[test]
fn a_block_of_any_metaclass_types_a_part() {
    let block = applied("SysML:Block", "Tether", "");
    for (metaclass, stereotype) in [
        ("AssociationClass", ""),
        ("ExecutionEnvironment", ""),
        ("Activity", &block),
        ("StateMachine", &block),
    ] {
        let model = top(
            &[&part("tether", "Tether")],
            &[&classifier(metaclass, "Tether", &[]), stereotype, &rate("Tether", 70)],
        );
        assert_eq!(model.read().warns(&[]).parts(), ["computer", "tether"]);
        model.fails_with("tether", in_series(70));
    }
}

#[test]
fn each_spelling_of_a_multiplicity() {
    let expression = |bound| format!("<{bound} xmi:type='uml:OpaqueExpression'><body>3</body></{bound}>");
    for (attributes, inner, warnings) in [
        ("", "<lowerValue value='3'/>", &["lower bound 3 and no upper bound"][..]),
        ("", "<lowerValue value='3'/><upperValue/>", &["multiplicity 3..0"]),
        ("", &bounds(3, 1), &["multiplicity 3..1"]),
        ("", &(expression("lowerValue") + &expression("upperValue")), &[]),
        (
            "",
            &format!("<xmi:Extension><modelExtension>{}</modelExtension></xmi:Extension>", bounds(3, 3)),
            &[],
        ),
        ("lower='3' upper='3'", "", &[]),
    ] {
        let wheel = property("wheel", &format!("type='Wheel' aggregation='composite' {attributes}"), inner);
        assert_eq!(
            top(&[&wheel], &[]).read().warns(warnings).parts(),
            ["computer", "wheel[1]", "wheel[2]", "wheel[3]"]
        );
    }
}

#[test]
fn a_redefinition_keeps_what_it_does_not_state() {
    let base = class("Base", &[&parts("wheel", "Wheel", 2, "")])
        .replace("name='Base'", "name='Base' isAbstract='true'");
    let model = top(
        &[&general("Base"), &property("disc", "redefinedProperty='wheel'", "")],
        &[&base, &rate("Wheel", 40)],
    );
    assert_eq!(model.read().warns(&[]).parts(), ["computer", "disc[1]", "disc[2]"]);
    model.fails_with("disc[1] | disc[2]", in_series(80));
}

fn union(name: &str, attributes: &str) -> String {
    property(
        name,
        &format!("type='Wheel' aggregation='composite' isDerivedUnion='true' {attributes}"),
        &bounds(0, "*"),
    )
}

#[test]
fn a_derived_union_stands_for_its_subsets() {
    let left = parts("left", "Wheel", 1, "subsettedProperty='driven'");
    // A subset of a composite union is composite whether it says so or not.
    let spare = property("spare", "type='Wheel' subsettedProperty='all'", "");
    let unions = union("all", "") + &union("driven", "subsettedProperty='all'");
    let read = top(&[&unions, &left, &spare, &wire(["all.out", "computer.in"])], &[]).read().warns(&[]);
    assert_eq!(read.parts(), ["computer", "left", "spare"]);
    assert_eq!(read.flows(), ["left > computer", "spare > computer"]);

    let base = class("Base", &[&unions]).replace("name='Base'", "name='Base' isAbstract='true'");
    assert_eq!(top(&[&general("Base"), &left], &[&base]).read().warns(&[]).parts(), ["computer", "left"]);
    assert_eq!(top(&[&union("all", "")], &[]).read().warns(&["`Top.all` is left out"]).parts(), ["computer"]);
}

#[test]
fn subsets_are_counted_once() {
    let subset = |name, count| parts(name, "Wheel", count, "subsettedProperty='wheel'");
    let (wheel, front, all) =
        (parts("wheel", "Wheel", 3, ""), subset("front", 2), ["wheel[1]", "wheel[2]", "wheel[3]"]);
    let check = |features: &[&str], warnings: &[&str], expected: &[&str]| {
        let read = top(&[&wheel, &front, &features.concat()], &[]).read().warns(warnings);
        assert_eq!(read.parts()[1..], *expected);
        read
    };
    check(&[&subset("rear", 1)], &[], &["front[1]", "front[2]", "rear"]);
    check(&[], &[], &all);
    check(&[&subset("left", 2)], &["overlap"], &all);
    let nose = parts("nose", "Wheel", 1, "subsettedProperty='front wheel'");
    check(&[&nose, &subset("rear", 1)], &[], &["front[1]", "front[2]", "rear"]);
    let read = check(
        &[&wire(["front.out", "computer.in"])],
        &["keeps the rest"],
        &["front[1]", "front[2]", "wheel"],
    );
    assert_eq!(read.flows(), ["front[1] > computer", "front[2] > computer"]);

    // The set's connector and its rate hold for each subset.
    let features = [&*wheel, &front, &subset("rear", 1), &wire(["wheel.out", "computer.in"])];
    top(&features, &[&rate("wheel", 100)]).fails_with("computer", in_series(300));
}

#[test]
fn subsets_of_each_other_are_one_set() {
    let ring: String = (0..3)
        .map(|it| parts(&format!("w{it}"), "Wheel", 2, &format!("subsettedProperty='w{}'", (it + 1) % 3)))
        .collect();
    assert_eq!(top(&[&ring], &[]).read().parts().len(), 1 + 2);
    let long: String = (0..4000)
        .map(|it| parts(&format!("w{it}"), "Wheel", 1, &format!("subsettedProperty='w{}'", (it + 1) % 4000)))
        .collect();
    assert!(top(&[&long], &[]).try_read().is_err_and(|errors| errors.reached_limit()));
}

fn composition(whole: &str, name: &str, kind: &str, count: usize) -> String {
    let end = format!(
        "<ownedEnd xmi:id='{name}' name='{name}' type='{kind}' aggregation='composite'>{}</ownedEnd>",
        bounds(count, count)
    );
    classifier("Association", &format!("has-{name}"), &[&end, &format!("<ownedEnd type='{whole}'/>")])
}

#[test]
fn a_composition_makes_a_part() {
    let blocks = ["Drone", "Arm", "Motor"].map(|name| class(name, &[])).concat();
    let alone =
        model(&[&blocks, &composition("Drone", "arm", "Arm", 2), &composition("Arm", "motor", "Motor", 1)]);
    assert_eq!(alone.read().warns(&[]).parts(), ["arm[1].motor", "arm[2].motor"]);

    // Beside a system with part properties, such a breakdown is not the root.
    assert_eq!(top(&[], &[&blocks, &composition("Drone", "arm", "Arm", 2)]).read().parts(), ["computer"]);
    let inherited = [&*class("Base", &[]), &composition("Base", "wheel", "Wheel", 1)];
    let read = top(&[&general("Base"), &wire(["wheel.out", "computer.in"])], &inherited).read().warns(&[]);
    assert_eq!(read.flows(), ["wheel > computer"]);
}

#[test]
fn a_composition_that_repeats_a_part_adds_none() {
    let twin = composition("Top", "end", "Computer", 1);
    let only_computer = |extra: &str, warnings: &[&str]| {
        assert_eq!(top(&[], &[extra]).read().warns(warnings).parts(), ["computer"])
    };
    only_computer(&twin.replace("name='end'", ""), &[]);
    only_computer(&twin.replace("name='end'", "name='computer'"), &[]);
    only_computer(&twin, &["`Top.end` is left out"]);
    // The diamond is on the wrong end.
    only_computer(&composition("Computer", "owner", "Top", 1), &[]);
}

#[test]
fn unnamed_parts_are_not_said_to_share_a_name() {
    let unnamed = |name| format!("<ownedAttribute {name} type='Wheel' aggregation='composite'/>");
    let read = top(&[&unnamed("name=''"), &unnamed("name=' '"), &unnamed("")], &[]).read().warns(&[]);
    assert_eq!(read.parts(), ["Wheel", "Wheel#2", "Wheel#3", "computer"]);
}

#[test]
fn a_block_keeps_its_rate_against_parts_that_are_only_suggested() {
    let missing = class("Motor", &[&typed_by("coil", "<type href='gone.uml#_1'/>")]);
    for motor in [missing, class("Motor", &[]) + &composition("Motor", "coil", "Wheel", 1)] {
        let model = top(&[&part("motor", "Motor")], &[&motor, &rate("Motor", 60)]);
        assert_eq!(model.read().warns(&["`Motor.coil` is left out"]).parts(), ["computer", "motor"]);
        model.fails_with("motor", in_series(60));
    }
}

#[test]
fn a_data_type_that_is_a_block_is_a_part_and_units_may_be_either() {
    let unclear = property("box", "aggregation='composite'", "<type href='Units.uml#k'/>");
    let model = model(&[
        &class("Top", &[&part("tether", "Tether"), &unclear]),
        &(classifier("DataType", "Tether", &[]) + &applied("SysML:Block", "Tether", "")),
    ]);
    assert_eq!(model.read().warns(&["`Top.box` is left out"]).parts(), ["tether"]);
}

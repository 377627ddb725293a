//! Forms of XMI, repeated ids, and the files of other tools.

use std::io::{Cursor, Write};

use super::*;

/// The same model with each attribute as a child element.
fn canonical(xmi: &str) -> String {
    const REFERENCES: [&str; 5] = ["type", "role", "partWithPort", "base_Element", "general"];
    let mut text = String::new();
    for tag in xmi.split_inclusive('>').map(str::trim).filter(|tag| !tag.is_empty()) {
        let mut words = tag.trim_matches(['<', '>', '/']).split_whitespace();
        let name = words.next().unwrap();
        if tag.starts_with("</") {
            text += tag;
            continue;
        }
        let (own, features): (Vec<&str>, Vec<&str>) = words.partition(|word| word.starts_with("xmi:"));
        text += &format!("<{name} {}>", own.join(" "));
        for (feature, value) in features.iter().map(|it| it.split_once('=').unwrap()) {
            text += &match REFERENCES.contains(&feature) {
                true => format!("<{feature} xmi:idref={value}/>"),
                false => format!("<{feature}>\n  {}\n</{feature}>", value.trim_matches('\'')),
            };
        }
        if tag.ends_with("/>") {
            text += &format!("</{name}>");
        }
    }
    text
}

#[test]
fn canonical_xmi_is_read() {
    let plain = model(&[
        &class(
            "Top",
            &[
                &parts("gyro", "Gyro", 3, ""),
                &part("computer", "Computer"),
                &wire(["gyro.out", "computer.in"]),
            ],
        ),
        &class("Gyro", &[&port("out", "type='Rates'")]),
        &class("Computer", &[&port("in", "type='Rates' isConjugated='true'")]),
        &class("Rates", &[&property("item", "", "")]),
        &applied("SysML:FlowProperty", "item", "direction='out'"),
        &applied("UDP:Redundancy", "in", "required='2'"),
        &rate("Gyro", 8000),
    ]);
    let model = Model(canonical(&plain.0));
    assert_eq!(model.read().warns(&[]).flows(), [1, 2, 3].map(|it| format!("gyro[{it}] > computer")));
    let one = in_series(8000);
    model.fails_with("computer", 3.0 * one.powi(2) - 2.0 * one.powi(3));
}

#[test]
fn a_repeated_id_matters_only_where_the_structure_refers_to_it() {
    let with = |more: &str| model(&[more, &class("Top", &[&part("unit", "Unit")]), &class("Unit", &[])]);
    for harmless in [
        "<ownedComment xmi:id='c'/><ownedComment xmi:id='c'/>".to_owned(),
        "<ownedComment xmi:id='Unit'/>".to_owned(),
        class("Unused", &["<ownedOperation xmi:id='o'><ownedParameter type='gone'/></ownedOperation>"])
            .repeat(2),
    ] {
        assert_eq!(with(&harmless).read().warns(&[]).parts(), ["unit"]);
    }
    assert!(
        with(&class("Unit", &[]))
            .try_read()
            .is_err_and(|errors| errors[0].message == "two elements have the id `Unit`")
    );
}

fn zipped(entry: &str) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for name in ["[Content_Types].xml", entry] {
        writer.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(b"<x/>").unwrap();
    }
    writer.finish().unwrap().into_inner()
}

#[test]
fn the_files_of_other_tools_are_named_under_any_name() {
    let sirius = "xmlns:viewpoint='http://www.eclipse.org/sirius/1.1.0'";
    let capella = "xmlns:c='http://www.polarsys.org/capella/core/modeller/7.0.0'";
    let folder = scratch(&[]);
    for (extension, content, tool) in [
        (
            "qeax",
            b"SQLite format 3\0\x10\0CREATE TABLE t_object(".to_vec(),
            "an Enterprise Architect project",
        ),
        (
            "eap",
            b"\0\x01\0\0Standard Jet DB\0t\0_\0p\0a\0c\0k\0a\0g\0e\0".to_vec(),
            "an Enterprise Architect project",
        ),
        ("feap", b"\x01\0\x39\x30\0\0T_OBJECT".to_vec(), "an Enterprise Architect project"),
        ("sbs", b"I-Logix-RPY-Archive version 8.13.0 C++ 1\n{ ISubsystem }".to_vec(), "Rhapsody"),
        ("rpyx", b"<?xml version='1.0'?>\n<RhapsodyArchive></RhapsodyArchive>".to_vec(), "Rhapsody"),
        (
            "melodymodeller",
            format!("<!--Capella_Version_1.4.2--><c:Project xmi:version='2.0' {capella}/>").into(),
            "Capella",
        ),
        ("aird", format!("<xmi:XMI {sirius} {capella}><viewpoint:DAnalysis/></xmi:XMI>").into(), "Capella"),
        ("zip", zipped("Probe/Probe.capella"), "Capella"),
        ("slx", zipped("simulink/blockdiagram.xml"), "Simulink"),
        ("mdl", b"Model {\n  Name \"drone\"\n}".to_vec(), "Simulink"),
        ("vsdx", zipped("visio/document.xml"), "Visio"),
        ("drawio", b"<mxfile host='app'><diagram/></mxfile>".to_vec(), "draw.io"),
        ("mdj", b"{\n\t\"_type\": \"Project\",\n\t\"name\": \"Drone\"\n}".to_vec(), "StarUML"),
    ] {
        for name in [extension, "uml", "dat"].map(|extension| format!("model.{extension}")) {
            std::fs::write(folder.path().join(&name), &content).unwrap();
            let run = depm_in(folder.path(), &["inspect", &name]);
            let first = run.stderr.lines().next().unwrap_or_default();
            assert!(
                run.status == 2 && first.contains(tool) && run.stderr.contains("XMI"),
                "{name}: {}",
                run.stderr
            );
        }
    }
}

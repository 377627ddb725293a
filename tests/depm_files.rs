//! DEPM files: reading, checking, the explicit engine, and the exports.

use std::path::Path;

use serde_json::Value;

use crate::support::{REPOSITORY, assert_digits, depm, depm_in, scratch, snapshot};

const WATCHDOG: &str = "samples/watchdog/watchdog.xml";
const IMUFUSION: &str = "samples/imufusion/imufusion.uml";
/// From an independent program, in 400 bits.
const FD_MEM_ALL: &str = "2.0721854009458707920730783136578477e-9";

fn results(arguments: &[&str]) -> Vec<Value> {
    let mut json = depm(&[arguments, &["--digits", "30", "--format", "json"]].concat()).json();
    serde_json::from_value(json["results"].take()).unwrap()
}

/// The path of a file in `folder` that holds the model in another form.
fn converted(folder: &Path, model: &str, options: &[&str]) -> String {
    let path = folder.join("converted").display().to_string();
    depm(&[&["convert", model, "-o", &path], options].concat()).ok();
    path
}

#[test]
fn the_explicit_engine_solves_imufusion_unaided() {
    let found = results(&["analyze", IMUFUSION, "--failure", "FdMemAll", "--engine", "explicit"]);
    assert_eq!(found[0]["engine"], "explicit");
    assert_digits(&found[0]["value"], FD_MEM_ALL, 29);
}

#[test]
fn reduced_imufusion_has_the_papers_fifteen_data_and_the_same_result() {
    let folder = scratch(&[]);
    let reduced = converted(folder.path(), IMUFUSION, &["--to", "depm", "--reduce"]);
    let shown = depm(&["inspect", &reduced, "--format", "json"]).json();
    assert_eq!(shown["levels"][0]["data"].as_array().unwrap().len(), 15);
    assert_eq!(shown["problems"], Value::Array(Vec::new()));
    let found = results(&["analyze", &reduced, "--failure", "FdMemAll", "--steps", "252000"]);
    assert_digits(&found[0]["value"], FD_MEM_ALL, 29);
}

#[test]
fn the_prism_export_gives_the_same_values() {
    let folder = scratch(&[]);
    for (model, failure) in [(WATCHDOG, "WrongTorque"), (WATCHDOG, "Rebooting"), (IMUFUSION, "FdMem11")] {
        let prism = converted(folder.path(), model, &["--to", "prism", "--failure", failure]);
        for (metric, property) in [
            ("probability", format!("P=? [ F<=30 \"{failure}\" ]")),
            ("failure-steps", format!("R{{\"steps_{failure}\"}}=? [ C<=30 ]")),
            ("downtime", format!("R{{\"downtime_{failure}\"}}=? [ C<=30 ]")),
            ("execution-time", "R{\"time\"}=? [ C<=30 ]".to_owned()),
        ] {
            let direct =
                results(&["analyze", model, "--failure", failure, "--steps", "30", "--metric", metric]);
            let exported = results(&["check", &prism, "--property", &property]);
            assert_digits(&exported[0]["value"], direct[0]["value"].as_str().unwrap(), 28);
        }
    }
}

#[test]
fn every_defect_is_listed_at_its_place() {
    for name in ["defects", "run-defects"] {
        let path = format!("tests/data/depm/{name}.xml");
        snapshot("depm", name, &depm(&["inspect", &path, "--verbose"]).transcript());
        let analysed = depm(&["analyze", &path]);
        assert_eq!((analysed.status, &*analysed.stdout), (2, ""));
    }
}

#[test]
fn a_limit_names_the_level_and_its_data() {
    let limited = |option, value| {
        depm(&["analyze", WATCHDOG, "--failure", "WrongTorque", "--steps", "9", option, value])
    };
    snapshot(
        "depm",
        "limits",
        &[("--max-states", "3"), ("--max-states", "12")]
            .map(|it| limited(it.0, it.1).transcript())
            .join("\n\n"),
    );
    assert_eq!(limited("--max-memory", "2KB").status, 3);
}

#[test]
fn a_forced_engine_says_why_it_does_not_apply() {
    snapshot("depm", "forced-engine", &depm(&["analyze", WATCHDOG, "--engine", "factored"]).transcript());
}

#[test]
fn the_sample_in_every_form() {
    for form in ["depm", "prism", "dot", "json"] {
        snapshot("depm", &format!("watchdog-{form}"), depm(&["convert", WATCHDOG, "--to", form]).ok());
    }
}

#[test]
fn a_file_saved_on_windows_reads_the_same() {
    let text = std::fs::read_to_string(Path::new(REPOSITORY).join(WATCHDOG)).unwrap();
    let saved = format!("\u{FEFF}{}", text.replace('\n', "\r\n").replace("utf-8", "utf-16"));
    let folder = scratch(&[]);
    std::fs::write(
        folder.path().join("w.xml"),
        saved.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    )
    .unwrap();
    let read_back = depm_in(folder.path(), &["convert", "w.xml", "--to", "depm"]);
    assert_eq!(read_back.ok(), depm(&["convert", WATCHDOG, "--to", "depm"]).ok());
}

/// Names that PRISM reserves, a failure's free text, and two compound elements with one name.
const AWKWARD: &str = r#"<epl>
  <model initial_element="A" name="&lt;&quot;&#10;">
    <element name="A" compound="True"/><element name="Twin" compound="True" repetitions="2"/><data name="größe"/>
    <control_flow from="A" to="Twin"/><data_flow from="Twin" to="größe"/>
    <failure name="a &quot;b&quot;\" max_probability="1/3" mission_time="90min">größe=error</failure>
  </model>
  <model host="A" initial_element="Twin"><element name="Twin" compound="True"/></model>
  <model host="Twin" initial_element="inner"><element name="inner" time="1/30"/></model>
  <model host="Twin" initial_element="outer">
    <element name="outer" time="5"><epc>true -> 0.25:(größe'=error) + 0.75:true;</epc></element>
    <data name="größe"/><data_flow from="outer" to="größe"/>
  </model>
</epl>"#;

#[test]
fn awkward_names_survive_every_form() {
    let folder = scratch(&[("model.xml", AWKWARD)]);
    let model = folder.path().join("model.xml").display().to_string();
    let as_json = |path: &str| depm(&["convert", path, "--to", "json"]).json();
    assert_eq!(as_json(&converted(folder.path(), &model, &["--to", "depm"])), as_json(&model));
    let time = results(&["analyze", &model, "--metric", "time-to-stop"]);
    assert_digits(&time[0]["value"], "10.0333333333333333333333333333333", 29);
    let prism = converted(folder.path(), &model, &["--to", "prism"]);
    assert_digits(&results(&["check", &prism, "--property", "P=? [ F \"a_b\" ]"])[0]["value"], "0.25", 29);
    assert!(depm(&["convert", &model, "--to", "dot"]).ok().contains(r#"label="a \"b\"\\\ngröße=error""#));
}

#[test]
fn sub_models_nest_to_a_stated_depth() {
    let nested = |depth: usize| {
        let level = |at: usize| {
            let host = if at > 0 { format!("host=\"e{}\"", at - 1) } else { String::new() };
            let fault = "<epc>true -> 0.5:(x'=error) + 0.5:true;</epc>";
            let (compound, body) = if at < depth { ("True", "") } else { ("False", fault) };
            format!(
                r#"<model {host} initial_element="e{at}"><element name="e{at}" compound="{compound}">{body}</element>
                <data name="x"/><data_flow from="e{at}" to="x"/></model>"#
            )
        };
        let folder =
            scratch(&[("m.xml", &format!("<epl>{}</epl>", (0..=depth).map(level).collect::<String>()))]);
        depm_in(
            folder.path(),
            &["analyze", "m.xml", "--failure", "F=x=error", "--time", "1s", "--format", "json"],
        )
    };
    assert_digits(&nested(100).json()["results"][0]["value"], "0.5", 6);
    assert_eq!(nested(101).status, 3);
}

#[test]
fn a_slower_pace_after_the_failure_is_pointed_out() {
    let run = |seconds: &str| {
        let model = format!(
            r#"<epl><model initial_element="Work"><data name="x"/><failure name="F">x=error</failure>
            <element name="Work"><epc>true -> 1e-4:(x'=error) + 0.9999:true;</epc>
            <cfc>x=ok -> (cf'=Work);</cfc><cfc>x=error -> (cf'=Limp);</cfc></element>
            <element name="Limp" time="{seconds}"/><data_flow from="x" to="Work"/><data_flow from="Work" to="x"/>
            <control_flow from="Work" to="Work"/><control_flow from="Work" to="Limp"/>
            <control_flow from="Limp" to="Limp"/></model></epl>"#
        );
        depm_in(scratch(&[("m.xml", &model)]).path(), &["analyze", "m.xml", "--time", "1000s"]).stderr
    };
    assert_eq!(run("1"), "");
    // n + 99 * 1e-4 * n^2 / 2 = 1000 has the root n = 360.
    assert!(run("100").contains("about 36 % of 1000 s, so its probability may understate"), "{}", run("100"));
}

#[test]
fn a_sub_model_that_never_stops_from_its_own_values_is_a_problem() {
    let model = r#"<epl><model initial_element="Job"><element name="Job" compound="True"/>
        <data name="go" values="1, 0"/><data_flow from="go" to="Job"/></model>
        <model host="Job" initial_element="Wait"><data name="go" values="0, 1"/><data_flow from="go" to="Wait"/>
        <element name="Wait"><cfc>go=0 -> (cf'=Wait);</cfc><cfc>go=1 -> (cf'=Do);</cfc></element><element name="Do"/>
        <control_flow from="Wait" to="Wait"/><control_flow from="Wait" to="Do"/></model></epl>"#;
    let shown =
        depm_in(scratch(&[("m.xml", model)]).path(), &["inspect", "m.xml", "--format", "json"]).json();
    assert!(shown["problems"].to_string().contains("may never stop from its initial values"), "{shown}");
}

#[test]
fn a_prism_export_has_no_reserved_word_for_a_name() {
    let model = r#"<epl><model initial_element="Pminmax"><data name="minmax" values="maxmin, Rmaxmax"/>
        <element name="Pminmax"><epc>true -> 0.25:(minmax'=Rmaxmax) + 0.75:true;</epc></element>
        <data_flow from="Pminmax" to="minmax"/><failure name="minmin">minmax=Rmaxmax</failure></model></epl>"#;
    let processes = "const double Rminmin = 0.25;
        Sender = tau{Rminmin: c!minmax. 0; 1 - Rminmin: c!maxmin. 0};
        Receiver = c?x. 0;
        system = Sender | Receiver;
        label \"minmin\" = Receiver.x = minmax;";
    let folder = scratch(&[("m.xml", model), ("m.pi", processes)]);
    let path = |name: &str| folder.path().join(name).display().to_string();
    for name in ["m.xml", "m.pi"] {
        let prism = converted(folder.path(), &path(name), &["--to", "prism"]);
        let text = std::fs::read_to_string(&prism).unwrap();
        let code = text.lines().filter_map(|line| line.split("//").next());
        for word in code.flat_map(|line| line.split(|it: char| !it.is_alphanumeric() && it != '_')) {
            assert!(
                !["minmin", "minmax", "maxmin", "maxmax"].contains(&word.trim_start_matches(['P', 'R'])),
                "{text}"
            );
        }
        assert_digits(
            &results(&["check", &prism, "--property", "Pmax=? [ F \"minmin_\" ]"])[0]["value"],
            "0.25",
            29,
        );
    }
    let typed =
        results(&["check", &path("m.pi"), "--property", "Pmax=? [ F \"minmin\" & minmax>0 ] / Rminmin"]);
    assert_digits(&typed[0]["value"], "1", 29);
}

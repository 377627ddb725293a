//! `convert --to depm`: OpenErrorPro accepts the file, and `depm` reads the same results from it.

mod random;
mod rules;

use std::path::Path;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::Value;

use crate::support::{REPOSITORY, assert_digits, depm, depm_in, scratch};
use rules::objections;

fn stored(path: &str) -> String {
    std::fs::read_to_string(Path::new(REPOSITORY).join(path)).unwrap()
}

fn on_text(xml: &str, subcommand: &str, options: &[&str]) -> crate::support::Run {
    depm_in(scratch(&[("m.xml", xml)]).path(), &[&[subcommand, "m.xml"], options].concat())
}

fn export(xml: &str) -> String {
    on_text(xml, "convert", &["--to", "depm"]).ok().to_owned()
}

const MEASURES: [&str; 8] =
    ["--steps", "9", "--metric", "probability,downtime", "--digits", "25", "--format", "json"];

#[track_caller]
fn assert_same_results(found: &Value, expected: &Value) {
    let [found, expected] = [found, expected].map(|it| it["results"].as_array().unwrap());
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        assert_eq!(found["failure"], expected["failure"]);
        assert_digits(&found["value"], expected["value"].as_str().unwrap(), 23);
    }
}

/// Gives the export.
#[track_caller]
fn assert_faithful(xml: &str) -> String {
    let exported = export(xml);
    assert_eq!(objections(&exported), [""; 0], "{exported}");
    assert_same_results(
        &on_text(&exported, "analyze", &MEASURES).json(),
        &on_text(xml, "analyze", &MEASURES).json(),
    );
    assert_eq!(export(&exported), exported);
    exported
}

#[test]
fn every_sample_is_accepted() {
    assert_eq!(objections(&stored("samples/watchdog/watchdog.xml")), [""; 0]);
    let samples = ["imufusion", "hexacopter", "spacecraft"].map(|it| format!("samples/{it}/{it}.uml"));
    let traits = ["names", "redundancy"].map(|it| format!("tests/data/sysml/traits/{it}.uml"));
    for path in samples.iter().chain(&traits) {
        for options in [&[][..], &["--reduce"]] {
            let exported = depm(&[&["convert", path, "--to", "depm"], options].concat()).ok().to_owned();
            assert_eq!(objections(&exported), [""; 0], "{path}");
            if options.is_empty() && exported.contains("<failure") {
                let options =
                    ["--time", "5h", "--metric", "probability", "--digits", "25", "--format", "json"];
                let direct = depm(&[&["analyze", path][..], &options].concat()).json();
                assert_same_results(&on_text(&exported, "analyze", &options).json(), &direct);
            }
        }
    }
}

#[test]
fn the_first_watchdog_sample_keeps_its_results_and_is_mended_by_an_export() {
    let sample = stored("samples/watchdog/watchdog.xml");
    let first = (sample.replace("cf=Watchdog &amp; ", "").replace("cf=Verify &amp; ", ""))
        .replace(r#"<data_flow from="estimate" to="Filter"/>"#, "");
    let found = objections(&first);
    for rule in ["a cfc starts with cf=NAME: Verify", "a sub-model reads each input: estimate"] {
        assert!(found.iter().any(|it| it == rule), "{found:?}");
    }
    assert_same_results(
        &on_text(&first, "analyze", &MEASURES).json(),
        &on_text(&sample, "analyze", &MEASURES).json(),
    );
    assert_faithful(&first);
}

const CAMERA: &str = r#"<epl><model initial_element="Camera">
    <element name="Camera" time="1/30"><epc>true -> 0.25:(größe'=error) + 0.75:true;</epc></element>
    <data name="größe"/><control_flow from="Camera" to="Camera"/><data_flow from="Camera" to="größe"/>
    <failure name="Camera">größe=error</failure><failure name="No picture">größe=error</failure>
</model></epl>"#;

#[test]
fn names_and_times_come_back_exactly() {
    let expected = [
        "a name is a free PRISM identifier: größe",
        "a name is used once in its model: Camera",
        "a name is a free PRISM identifier: No picture",
        "a time is a float: Camera",
    ];
    assert!(expected.iter().all(|rule| objections(CAMERA).iter().any(|it| it == rule)));
    let exported = assert_faithful(CAMERA);
    let options = ["--failure", "No picture", "--metric", "mttf", "--digits", "40", "--format", "json"];
    // Four steps of 1/30 s.
    let mttf = format!("0.1{}", "3".repeat(45));
    assert_digits(&on_text(&exported, "analyze", &options).json()["results"][0]["value"], &mttf, 39);
    let as_json = |xml| on_text(xml, "convert", &["--to", "json"]).json();
    assert_eq!(as_json(&exported), as_json(CAMERA));
}

#[test]
fn an_edited_export_is_not_overruled_by_what_it_was_written_with() {
    let exported = export(CAMERA);
    let slower = exported.replace(r#" time="0.033333333333333333""#, r#" time="2""#);
    let run = on_text(&slower, "analyze", &["--metric", "mttf", "--format", "json"]);
    assert_digits(&run.json()["results"][0]["value"], "8", 6);
    assert!(run.stderr.contains("`depm_time` is ignored"), "{}", run.stderr);
    for (added, cause) in [
        (r#"<data name="other" depm_name="größe"/>"#, "both stand for `größe`"),
        (r#"<data name="other" depm_values="fine"/>"#, "does not match the values of `other`"),
    ] {
        let run = on_text(&exported.replace("</model>", &format!("{added}</model>")), "analyze", &[]);
        assert!(run.status == 2 && run.stderr.contains(cause), "{}", run.stderr);
    }
}

#[test]
fn a_repeated_element_gets_the_arc_that_makes_both_tools_agree() {
    let exported = assert_faithful(&CAMERA.replace(r#"time="1/30""#, r#"repetitions="2""#));
    assert!(exported.contains(r#"<data_flow from="gr_e" to="Camera"/>"#), "{exported}");
}

#[test]
fn what_cannot_be_mended_gets_a_warning() {
    let model = r#"<epl><model initial_element="Job"><data name="n" values="-1, 0"/><data name="mode" values="up, down"/>
        <element name="Job" compound="True"><cfc>mode=up -> (cf'=stop);</cfc></element><data_flow from="mode" to="Job"/></model>
        <model host="Job" initial_element="Work"><element name="Work"/><data name="x"/></model></epl>"#;
    let warnings = on_text(model, "convert", &["--to", "depm"]).stderr;
    assert!(["object to `n`", "object to `Job`"].iter().all(|it| warnings.contains(it)), "{warnings}");
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: ProptestConfig::default().cases / 8,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn random_models_are_accepted_and_keep_their_results(xml in random::model()) {
        assert_faithful(&xml);
    }
}

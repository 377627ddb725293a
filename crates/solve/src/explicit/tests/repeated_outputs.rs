//! The warning for a repeated element that OpenErrorPro would read otherwise.

use depm_num::parse_decimal;
use depm_source::xml::Document;
use depm_source::{Diagnostics, Source};

use super::{assert_encloses, explicit, read};
use crate::{Metric, check_runs};

const SOMETIMES: &str = "<epc>true -> 0.1:(x'=error) + 0.9:true;</epc>";
const AGAIN: &str = r#"<control_flow from="E" to="E"/>"#;

/// A level in which `E` runs twice in each step and writes `x` and `y`.
fn level(host: &str, commands: &str, rest: &str) -> String {
    format!(
        r#"<model {host} initial_element="E"><element name="E" repetitions="2">{commands}</element>
        <data name="x"/><data name="y"/><data_flow from="E" to="x"/><data_flow from="E" to="y"/>{rest}</model>"#
    )
}

/// The data that the warnings name.
fn warned(models: &str) -> String {
    let (source, mut problems) =
        (Source::new("model.xml", format!("<epl>{models}</epl>")), Diagnostics::new());
    let depm = depm_model::read(&Document::parse(&source).unwrap(), &mut problems);
    check_runs(&depm, &mut problems);
    assert!(!problems.has_errors(), "{problems}");
    let warnings = problems.iter().filter(|it| it.kind == Some("repeated output"));
    warnings.flat_map(|it| it.message.split('`').skip(3).step_by(2)).collect()
}

#[test]
fn the_output_keeps_its_value() {
    let model = level("", SOMETIMES, &format!(r#"{AGAIN}<failure name="F">x=error</failure>"#));
    // After one step 1 - 0.9^2, and after two 1 - 0.9^4. OpenErrorPro has 0.19 both times.
    let expected = parse_decimal("0.19").unwrap() + parse_decimal("0.3439").unwrap();
    assert_encloses(&explicit(&read(&format!("<epl>{model}</epl>")), Metric::FailureSteps, 3), &expected);
    assert_eq!(warned(&model), "x");
}

#[test]
fn only_an_earlier_value_that_matters_gets_a_warning() {
    let toss = "0.5:(x'=error) + 0.5:(x'=ok)";
    for (commands, data) in [
        ("true -> 0.5:(x'=error) + 0.5:(y'=error);".to_owned(), "xy"),
        ("true -> (x'=error); true -> true;".to_owned(), "x"),
        ("true -> 0.5:(x'=error) + 0.5:(x'=x);".to_owned(), "x"),
        (format!("x=ok -> {toss}; x=error -> (x'=error);"), "x"),
        (format!("true -> {toss} + 0:true;"), ""),
        (format!("x=ok -> {toss}; x=error -> {toss};"), ""),
        // The first repetition tells the two meanings apart, and the second joins them again.
        ("true -> (y'=x) &amp; (x'=error);".to_owned(), ""),
        // The branch that omits `x` is never enabled.
        (format!("y=ok -> {toss}; y=error -> true;"), ""),
    ] {
        assert_eq!(warned(&level("", &format!("<epc>{commands}</epc>"), AGAIN)), data, "{commands}");
    }
    assert_eq!(warned(&level("", "", AGAIN)), "");
    assert_eq!(warned(&level("", SOMETIMES, AGAIN).replace(r#" repetitions="2""#, "")), "");
    assert_eq!(warned(&level("", SOMETIMES, &format!(r#"{AGAIN}<data_flow from="x" to="E"/>"#))), "");
}

#[test]
fn an_output_that_always_starts_afresh_gets_none() {
    assert_eq!(warned(&level("", SOMETIMES, "")), "");
    let reset = r#"<element name="Reset"/><data_flow from="Reset" to="x"/>
        <control_flow from="E" to="Reset"/><control_flow from="Reset" to="E"/>"#;
    assert_eq!(warned(&level("", SOMETIMES, reset)), "");
}

#[test]
fn a_gap_that_only_the_initial_value_falls_into() {
    let spoil = r#"<element name="Spoil"><epc>true -> (x'=error);</epc></element>
        <data_flow from="Spoil" to="x"/><control_flow from="Spoil" to="E"/>"#;
    let model = level("", "<epc>x=error -> (x'=error) &amp; (y'=ok);</epc>", spoil);
    assert_eq!(warned(&model.replace(r#"initial_element="E""#, r#"initial_element="Spoil""#)), "x");
}

#[test]
fn resets_that_cancel_out_get_none() {
    let spoil = r#"<element name="Spoil"><epc>true -> (x'=error) &amp; (y'=error);</epc></element>
        <data_flow from="Spoil" to="x"/><data_flow from="Spoil" to="y"/><control_flow from="Spoil" to="E"/>"#;
    let model = level("", "<epc>x=y -> (x'=ok) &amp; (y'=ok);</epc><epc>x!=y -> true;</epc>", spoil);
    assert_eq!(warned(&model.replace(r#"initial_element="E""#, r#"initial_element="Spoil""#)), "");
}

#[test]
fn sub_models() {
    let top = |rest: &str| {
        format!(
            r#"<model initial_element="H"><element name="H" compound="True" repetitions="3"/><data name="x"/>
            <control_flow from="H" to="H"/><data_flow from="H" to="x"/>{rest}</model>"#
        )
    };
    let inner = level(r#"host="H""#, SOMETIMES, "");
    assert_eq!(warned(&(top("") + &inner)), "");
    assert_eq!(warned(&(top(r#"<data_flow from="x" to="H"/>"#) + &inner)), "x");
    let spoil = r#"<element name="Spoil"><epc>true -> (x'=error);</epc></element>
        <data_flow from="Spoil" to="x"/><control_flow from="H" to="Spoil"/><control_flow from="Spoil" to="H"/>"#;
    let without_x = r#"<model host="H" initial_element="Idle"><element name="Idle"/></model>"#;
    assert_eq!(warned(&(top(spoil) + without_x)), "x");
    assert_eq!(warned(&(top("") + without_x)), "");
}

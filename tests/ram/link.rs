//! A reliability that comes from a SysML model.

use super::*;
use crate::support::number;

const STUDY: &str = "samples/spacecraft/study.toml";
const MODEL: &str = "samples/spacecraft/spacecraft.uml";

/// What the other commands give for the model, at the design life.
fn of_model(command: &[&str]) -> Value {
    let options =
        [MODEL, "--time", "15y", "--failure", "LossOfMission", "--digits", "20", "--format", "json"];
    serde_json::from_str::<Value>(&depm(&[command, &options].concat()).stdout).unwrap()["results"].take()
}

fn unavailability(failure: &Value) -> f64 {
    let reliability = depm_num::exact_text(&(1u32 - number(&failure["value"])));
    real(result(&solve(STUDY, &format!("reliability={reliability}"), 15), "unavailability"))
}

#[test]
fn a_link_gives_what_its_number_gives_and_ranks_the_classes() {
    let linked = solve(STUDY, "", 12);
    let own = unavailability(&of_model(&["analyze"])[0]);
    assert_near(result(&linked, "unavailability"), own);

    let classes = linked["sensitivity"].as_array().unwrap();
    assert!(classes.is_sorted_by(|a, b| real(a) >= real(b)));
    let [perfect, worse] = ["0", "10"].map(|factor| of_model(&["sensitivity", "--factor", factor]));
    assert_eq!(classes.len(), perfect.as_array().unwrap().len());
    for class in [&classes[0], &classes[classes.len() - 1]] {
        let changed = |all: &Value| {
            unavailability(all.as_array().unwrap().iter().find(|it| it["name"] == class["name"]).unwrap())
        };
        assert_near(class, own - changed(&perfect));
        assert_near(&class["worsened"], changed(&worse));
    }
}

#[test]
fn a_sweep_over_the_design_life_solves_the_model_again() {
    let swept = depm(&["ram", STUDY, "--sweep", "design_life=5y", "--format", "json"]).json();
    assert_eq!(swept["sweeps"][0]["points"][0]["results"], solve(STUDY, "design_life=5y", 6)["results"]);
}

#[test]
fn a_broken_link_is_named_at_its_place() {
    for (setting, words) in [
        ("reliability.failure=LossOfMision", "did you mean `LossOfMission`"),
        ("reliability.model=no.uml", "no.uml"),
    ] {
        let run = depm(&["ram", STUDY, "--set", setting]);
        assert!(
            run.status == 2 && run.stderr.contains(words) && run.stderr.contains("--set:1:"),
            "{}",
            run.transcript()
        );
    }
}

#[test]
fn a_rate_that_cannot_be_worsened_tenfold_leaves_the_other_results() {
    use crate::sketch::{Sketch, part};
    // A fault in every fifth execution: the satellite lasts its two seconds with the probability 0.64.
    let model = Sketch::new([part("a", "7.2e11").at("1")], "a").xmi();
    let run = |reliability: &str| {
        let study = format!(
            "format = 1\nkind = 'constellation'\n[parameters]\nslots = 2\nspares = 1\n\
            design_life = '2s'\nrepair_time = '1s'\nmission_time = '2s'\nreliability = {reliability}"
        );
        let folder = crate::support::scratch(&[("model.uml", &model), ("study.toml", &study)]);
        crate::support::depm_in(folder.path(), &["ram", "study.toml", "--format", "json"])
    };
    let linked = run("{ model = 'model.uml', failure = 'Lost' }");
    assert!(linked.stderr.contains("not solved at 10 times their rates"), "{linked:?}");
    let (json, plain) = (linked.json(), run("0.64").json());
    assert_eq!(result(&json, "unavailability")["value"], result(&plain, "unavailability")["value"]);
    assert_eq!(json["sensitivity"][0]["value"], result(&plain, "unavailability")["value"]);
    assert_eq!(json["sensitivity"][0]["worsened"]["digits"], 0);
}

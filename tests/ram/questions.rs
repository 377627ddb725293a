//! Design questions and sweeps.

use super::*;
use crate::support::REPOSITORY;

/// A sample without its sweeps, and with more questions.
fn answers(sample: &str, more: &str, digits: &str) -> Value {
    let text = std::fs::read_to_string(format!("{REPOSITORY}/{sample}")).unwrap();
    let study = text.split("[[sweep]]").next().unwrap().to_owned() + more;
    run_text(&study, &["--format", "json", "--digits", digits]).json()["questions"].take()
}

fn fields<'a>(answers: &'a Value, field: &str) -> Vec<&'a Value> {
    answers.as_array().unwrap().iter().map(|answer| &answer[field]).collect()
}

#[test]
fn the_constellation_meets_four_nines() {
    let found = answers(CONSTELLATION, "", "6");
    assert_eq!(fields(&found, "value"), ["0.856216", "2477.49", "4"]);
    assert_eq!(answers(CONSTELLATION, "", "7")[1]["value"], "2477.494");
    for (answer, unit) in found.as_array().unwrap().iter().zip(["", "h", ""]) {
        let (name, safe) =
            (answer["parameter"]["name"].as_str().unwrap(), answer["safe_value"].as_str().unwrap());
        assert!(
            real(result(&solve(CONSTELLATION, &format!("{name}={safe}{unit}"), 15), "availability"))
                >= 0.9999
        );
    }
}

#[test]
fn the_satellites_thresholds() {
    let more = "[[question]]\nleast = 'design_life'\nresult = 'repairs'\nat_most = 1";
    assert_eq!(fields(&answers(SATELLITE, more, "6"), "value"), ["0.394736", "16.2954", "22984.5"]);
    let fit = "[[question]]\ngreatest = 'unplanned_duration'\nresult = 'uptime'\nat_least = '129378h'";
    assert_eq!(answers(SATELLITE, fit, "4")[2]["value"], "0.8976");
}

fn ask(question: &str) -> Run {
    run_text(&format!("{PAIR}[[question]]\n{question}"), &["--format", "json", "--digits", "12"])
}

/// The shortfall probability is 1 - r², and at r = 0.75, one of the first pass's steps, it equals the target.
#[test]
fn a_threshold_that_the_search_hits_exactly() {
    for (target, threshold) in [("0.4375", 0.75), ("0.5", 0.5f64.sqrt())] {
        let run =
            ask(&format!("least = 'reliability'\nresult = 'shortfall_probability'\nat_most = {target}"));
        assert_near(&run.json()["questions"][0], threshold);
    }
}

/// With n slots it is 1 - 0.99^n, which is at most 0.9 up to n = 229.
#[test]
fn a_whole_number_far_into_its_range() {
    let question =
        "greatest = 'slots'\nresult = 'shortfall_probability'\nat_most = 0.9\nset = { reliability = 0.99 }";
    assert_eq!(ask(question).json()["questions"][0]["value"], "229");
}

#[test]
fn a_target_that_is_never_met_or_always_met() {
    let question = "greatest = 'repair_time'\nresult = 'availability'\nbetween = ['5h', '50h']\nat_least = ";
    let never = ask(&format!("{question}0.9999"));
    assert_eq!(never.status, 1);
    assert_eq!(serde_json::from_str::<Value>(&never.stdout).unwrap()["questions"][0]["status"], "not_met");
    let always = &ask(&format!("{question}0.5")).json()["questions"][0];
    assert_eq!([&always["status"], &always["safe_value"]], ["met_at_range_end", "50"]);
}

#[test]
fn a_sweep_solves_each_point_and_names_those_that_it_leaves_out() {
    let sweep = "[[sweep]]\nparameter = 'slots'\nvalues = '1:1:3'\nfor_each = { reliability = [0.9, '80%'] }\nset = { required = 2, parallel_repairs = 0 }";
    let run = run_text(&format!("{PAIR}{sweep}"), &["--format", "json", "--digits", "12"]);
    assert!(run.stderr.contains("leaves out 2 of its 6 points"), "{}", run.stderr);
    let points = run.json()["sweeps"][0]["points"].take();
    assert_eq!(fields(&points, "at"), ["2", "3", "2", "3"]);
    assert_eq!(fields(&points, "for_each"), ["0.9", "0.9", "0.8", "0.8"]);
    for (point, expected) in [0.19, 0.028, 0.36, 0.104].into_iter().enumerate() {
        assert_near(result(&points[point], "shortfall_probability"), expected);
    }
}

#[test]
fn a_question_with_nothing_to_search_says_why() {
    let text = std::fs::read_to_string(format!("{REPOSITORY}/{REMOTE_SENSING}")).unwrap();
    let question = "[[question]]\nleast = 'orbit_spares'\nresult = 'availability'\nat_least = 0.99985";
    let study = text.split("[[question]]").next().unwrap().to_owned() + question;
    let run = run_text(&study, &["--set", "time_step=1h"]);
    assert!(run.status == 2 && run.stderr.contains("needs `orbit_spare_time`"), "{}", run.transcript());
}

//! `depm ram`, on the samples and on what users type.

mod coverage;
mod input;
mod link;
mod markov;
mod memory;
mod output;
mod pasted;
mod questions;
mod weibull;

use serde_json::Value;

use crate::support::{Run, assert_digits, depm, depm_in, scratch};

const SATELLITE: &str = "samples/single-satellite/study.toml";
const CONSTELLATION: &str = "samples/navigation-constellation/study.toml";
const WEIBULL: &str = "samples/navigation-constellation/weibull.toml";
const REMOTE_SENSING: &str = "samples/remote-sensing/study.toml";

/// Two slots with no spare, each failing at ln 2 in 1000 h. More may be appended.
const PAIR: &str = "format = 1\nkind = \"constellation\"\n[parameters]\nslots = 2\nspares = 0\n\
                    reliability = 0.5\ndesign_life = \"1000h\"\nrepair_time = \"10h\"\n";

/// A study's own results, with the `settings`, which spaces part.
fn solve(study: &str, settings: &str, digits: u32) -> Value {
    let digits = digits.to_string();
    let options = settings.split_whitespace().flat_map(|setting| ["--set", setting]);
    let fixed = ["ram", study, "--brief", "--format", "json", "--digits", &digits];
    depm(&fixed.into_iter().chain(options).collect::<Vec<_>>()).json()
}

fn run_text(study: &str, options: &[&str]) -> Run {
    depm_in(scratch(&[("study.toml", study)]).path(), &[&["ram", "study.toml"], options].concat())
}

/// From anything that has `results`.
#[track_caller]
fn result<'a>(holder: &'a Value, name: &str) -> &'a Value {
    let results = holder["results"].as_array().unwrap();
    results.iter().find(|result| result["name"] == name).unwrap_or_else(|| panic!("no result {name}"))
}

#[track_caller]
fn expect(holder: &Value, digits: u32, expected: &[(&str, &str)]) {
    for (name, value) in expected {
        assert_digits(&result(holder, name)["value"], value, digits);
    }
}

fn real(value: &Value) -> f64 {
    value["value"].as_str().unwrap().parse().unwrap()
}

#[track_caller]
fn assert_near(value: &Value, expected: f64) {
    assert_digits(&value["value"], &format!("{expected:e}"), 10);
}

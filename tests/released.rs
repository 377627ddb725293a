//! What users stored with a release still opens, and their commands still give what they gave.
//!
//! Each folder of `tests/data/released/` holds files as that release wrote or read them. `runs.jsonl` has what
//! its binary printed for them, and `flags.txt` what its help offered. Nothing there is ever rewritten.

use std::fs;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::Value;

use crate::support::{REPOSITORY, depm, depm_in};

/// Fields that hold sentences, whose wording may change.
const PROSE: [&str; 4] = ["notes", "problems", "message", "hints"];

#[derive(Deserialize)]
struct Recorded {
    arguments: Vec<String>,
    status: i32,
    json: Option<Value>,
    csv: Option<String>,
}

fn releases() -> Vec<PathBuf> {
    let folders = fs::read_dir(Path::new(REPOSITORY).join("tests/data/released")).unwrap();
    folders.map(|entry| entry.unwrap().path()).collect()
}

/// The failure that a row of results, or of `inspect`, is about.
fn failure_of(row: &Value) -> Option<&Value> {
    row.get("failure").or_else(|| row.get("name").filter(|_| row["default"] == true))
}

/// Whether any further rows are of further failures, which a model that defines none may gain.
fn only_adds_failures(then: &[Value], now: &[Value]) -> bool {
    let is_new = |row| failure_of(row).is_some_and(|name| then.iter().all(|it| failure_of(it) != Some(name)));
    now.get(then.len()..).is_some_and(|further| further.iter().all(is_new))
}

/// Objects may have gained fields.
fn assert_json_kept(then: &Value, now: &Value, place: &str) {
    match (then, now) {
        (Value::Object(then), Value::Object(now)) => {
            for (key, value) in then {
                let found = now.get(key).unwrap_or_else(|| panic!("{place}/{key} is gone"));
                if !PROSE.contains(&key.as_str()) {
                    assert_json_kept(value, found, &format!("{place}/{key}"));
                }
            }
        }
        (Value::Array(then), Value::Array(now)) if only_adds_failures(then, now) => {
            for (index, (then, now)) in then.iter().zip(now).enumerate() {
                assert_json_kept(then, now, &format!("{place}/{index}"));
            }
        }
        _ => assert_eq!(now, then, "{place}"),
    }
}

/// Columns may have been added at the end.
fn assert_csv_kept(then: &str, now: &str, place: &str) {
    assert_eq!(now.lines().count(), then.lines().count(), "{place}");
    for (then, now) in then.lines().zip(now.lines()) {
        assert!(format!("{now},").starts_with(&format!("{then},")), "{place}: `{then}` became `{now}`");
    }
}

/// Repeats the recorded runs on the files with one of these extensions.
fn repeat_runs_on(extensions: &[&str]) {
    for release in releases() {
        let text = fs::read_to_string(release.join("runs.jsonl")).unwrap();
        let runs = text.lines().map(|line| serde_json::from_str::<Recorded>(line).unwrap());
        let runs: Vec<_> =
            runs.filter(|run| extensions.iter().any(|it| run.arguments[1].ends_with(it))).collect();
        assert!(!runs.is_empty());
        for then in runs {
            let now = depm_in(&release, &then.arguments.iter().map(String::as_str).collect::<Vec<_>>());
            let place = then.arguments.join(" ");
            assert_eq!(now.status, then.status, "{place}: {}", now.stderr);
            match (&then.json, &then.csv) {
                (Some(json), _) => {
                    assert_json_kept(json, &serde_json::from_str(&now.stdout).unwrap(), &place)
                }
                (None, csv) => assert_csv_kept(csv.as_deref().unwrap_or_default(), &now.stdout, &place),
            }
        }
    }
}

#[test]
fn sysml_models_and_their_parts_tables() {
    repeat_runs_on(&[".uml"]);
}

#[test]
fn depm_files() {
    repeat_runs_on(&[".xml"]);
}

#[test]
fn studies() {
    repeat_runs_on(&[".toml"]);
}

#[test]
fn pi_calculus_and_prism_text() {
    repeat_runs_on(&[".pi", ".prism"]);
}

#[test]
fn every_flag_and_choice_is_still_offered() {
    for release in releases() {
        for line in fs::read_to_string(release.join("flags.txt")).unwrap().lines() {
            let (command, offered) = line.split_once(' ').unwrap();
            let help = depm(&[command, "-h"]);
            let words: Vec<&str> = help.ok().split([' ', '\n', ',', ']']).collect();
            for word in offered.split(' ') {
                assert!(words.contains(&word), "`depm {command}` no longer offers `{word}`");
            }
        }
    }
}

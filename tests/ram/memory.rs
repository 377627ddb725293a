//! `--max-memory`: what does not fit is refused, and what fits has the same value as without it.

use super::*;

#[track_caller]
fn assert_refused(run: &Run, limit: &str) {
    assert_eq!((run.status, &*run.stdout), (3, ""), "{}", run.stderr);
    let message = format!("needs more than {limit} of memory");
    assert!(run.stderr.contains(&message) && run.stderr.contains("`--max-memory`"), "{}", run.stderr);
}

/// Spaces part the options.
fn limited(study: &str, options: &str, limit: &str) -> Run {
    let options = options.split_whitespace().chain(["--max-memory", limit]);
    depm(&["ram", study].into_iter().chain(options).collect::<Vec<_>>())
}

#[test]
fn every_kind_of_study_is_refused_past_the_limit() {
    for (study, options, megabytes) in [
        (CONSTELLATION, "--set slots=50000 --set spares=50000", 50),
        (CONSTELLATION, "--set slots=3000 --set spares=3000 --digits 2000", 50),
        // A small chain, but a Poisson weight for each of a million jumps.
        (
            CONSTELLATION,
            "--set slots=1000 --set spares=1000 --set repair_time=1h --set mission_time=100y",
            50,
        ),
        (SATELLITE, "--digits 10000", 1),
        (WEIBULL, "--set satellites=5000 --set required=1", 4),
        (REMOTE_SENSING, "--set target.rows=300 --set target.columns=300", 50),
        // Few points, but each sees thousands of satellites.
        (REMOTE_SENSING, "--set satellites=6000 --set altitude=20000km", 10),
        ("samples/gnss-flight/study.toml", "", 4),
        ("samples/maintenance-game/study.toml", "--set rounds=300", 50),
    ] {
        let run = limited(study, &format!("--brief {options}"), &format!("{megabytes}MB"));
        assert_refused(&run, &format!("{megabytes} MiB"));
    }
}

#[test]
fn a_sweep_is_refused_for_its_largest_point() {
    let run = limited(CONSTELLATION, "--sweep spares=1,2,50000", "50MB");
    assert_refused(&run, "50 MiB");
    assert!(run.stderr.contains("at spares = 50000"), "{}", run.stderr);
}

#[test]
fn a_sweep_is_refused_for_its_rows_in_the_format_asked_for() {
    assert_refused(&limited(CONSTELLATION, "--sweep repair_time=1h:1h:20000h", "20MB"), "20 MiB");
    let sweep = |format| {
        limited(REMOTE_SENSING, &format!("--sweep failures_counted=0:1:300 --format {format}"), "10MB")
    };
    assert_refused(&sweep("json"), "10 MiB");
    sweep("text").ok();
}

#[test]
fn many_sweeps_are_refused_while_they_are_read() {
    let sweeps = "[[sweep]]\nparameter = \"repair_time\"\nvalues = \"1h:1h:20000h\"\n".repeat(1000);
    assert_refused(&run_text(&format!("{PAIR}{sweeps}"), &["--brief", "--max-memory", "5MB"]), "5 MiB");
}

#[test]
fn a_question_is_refused_at_the_value_that_does_not_fit() {
    let question = "[[question]]\ngreatest = \"slots\"\nresult = \"availability\"\nat_least = 0.5\nbetween = [2, 50000]\n";
    let run = run_text(&format!("{PAIR}{question}"), &["--max-memory", "20MB"]);
    assert_refused(&run, "20 MiB");
    assert!(run.stderr.contains("at slots = 50000"), "{}", run.stderr);
}

#[test]
fn a_linked_model_is_refused_past_the_limit() {
    let run = limited("samples/spacecraft/study.toml", "--brief", "20kB");
    assert!(run.status == 3 && run.stderr.contains("--max-memory"), "{}", run.stderr);
}

#[test]
fn what_fits_has_its_value() {
    // With no repair, the first of n slots fails at n ln 2 in 1000 h.
    let options = ["--set", "parallel_repairs=0", "--set", "mission_time=1h", "--sweep", "slots=1000,2000"];
    let options = [&options[..], &["--max-memory", "20MB", "--format", "json", "--digits", "12"]].concat();
    let findings = run_text(PAIR, &options).json();
    for (point, expected) in findings["sweeps"][0]["points"].as_array().unwrap().iter().zip([0.5, 0.75]) {
        assert_near(result(point, "shortfall_probability"), expected);
    }
    assert_near(result(&findings, "mean_time_to_shortfall"), 500.0 / std::f64::consts::LN_2);
}

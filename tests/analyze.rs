//! What `analyze` prints, its exit status, and how output files are written.

use std::process::{Command, Stdio};

use crate::factored::IMUFUSION;
use crate::sketch::{Sketch, part};
use crate::support::{REPOSITORY, depm, depm_in, scratch, snapshot};

/// One part of 1000 FIT fails within an hour with a probability just below 1e-6.
fn with_requirement(attributes: &str) -> Sketch {
    Sketch { parts: vec![part("a", "1000").at("1")], failures: Vec::new() }.failure("Lost", "a", attributes)
}

#[test]
fn three_formats() {
    let sketch = with_requirement(r#"maxProbability="3.0E-6" missionTime="2h""#);
    for format in ["text", "json", "csv"] {
        snapshot(
            "analyze",
            format,
            sketch.run("analyze", &["--metric", "probability,mttf", "--format", format]).ok(),
        );
    }
}

#[test]
fn a_requirement_is_judged_at_its_mission_time() {
    let status =
        |attributes: &str, time: &str| with_requirement(attributes).run("analyze", &["--time", time]).status;
    assert_eq!(status(r#"maxProbability="3e-6" missionTime="5h""#, "1h"), 1);
    assert_eq!(status(r#"maxProbability="3e-6" missionTime="1h""#, "5h"), 0);
    assert_eq!(status(r#"maxProbability="3e-6""#, "1h"), 0);
    assert_eq!(status(r#"maxProbability="3e-6""#, "5h,1h"), 1);
}

#[test]
fn a_verdict_does_not_depend_on_the_digits_shown() {
    let run = |limit: &str| {
        with_requirement(&format!(r#"maxProbability="{limit}""#)).run("analyze", &["--digits", "2"])
    };
    assert!(run("1e-6").ok().contains("| met"));
    let missed = run("9.99999e-7");
    assert!(missed.status == 1 && missed.stdout.contains("NOT MET"));
}

#[test]
fn a_time_between_cycles_is_rounded_up_and_said_to_be() {
    let run = with_requirement("").run("analyze", &["--time", "1.5s,2s", "--format", "json"]);
    assert!(run.stderr.contains("1.5 s is no whole number of cycles, so the result is for 2 s"));
    assert_eq!(run.json()["results"][0]["value"], run.json()["results"][1]["value"]);
}

#[test]
fn bad_arguments_exit_with_2() {
    for arguments in
        ["--time 5", "--time -1h", "--steps 1.5", "--digits 0", "--time 1h --steps 1", "--metric mtbf"]
    {
        let run = depm(&["analyze", IMUFUSION].into_iter().chain(arguments.split(' ')).collect::<Vec<_>>());
        assert!(
            run.status == 2 && run.stdout.is_empty() && run.stderr.starts_with("error"),
            "{arguments}: {run:?}"
        );
    }
}

#[test]
fn an_output_file_is_whole_or_untouched_and_never_an_input() {
    let xmi = with_requirement("").xmi();
    let folder = scratch(&[("model.uml", &xmi), ("out.xml", "old")]);
    let convert =
        |more: &[&str]| depm_in(folder.path(), &[&["convert", "model.uml", "--to", "depm"], more].concat());
    let content = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!((convert(&["-o", "./model.uml"]).status, content("model.uml")), (2, xmi));
    assert_eq!(
        (convert(&["-o", "out.xml", "--failure", "Nope"]).status, content("out.xml")),
        (2, "old".to_owned())
    );
    assert_eq!(convert(&["-o", "absent/out.xml"]).status, 2);
    convert(&["-o", "out.xml"]).ok();
    assert_eq!(content("out.xml"), convert(&[]).ok());
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = Command::new(env!("CARGO_BIN_EXE_depm"));
    let output = command
        .args(["analyze", IMUFUSION])
        .current_dir(REPOSITORY)
        .stdout(writer)
        .stderr(Stdio::piped())
        .output()
        .unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn more_results_than_memory_holds_are_refused() {
    let parts = (0..300).map(|index| part(&format!("p{index}"), "100").at("1").tag("componentClass", "all"));
    let sketch = Sketch::new(parts, "p0");
    for (command, arguments, asked) in [
        ("sensitivity", "--by part --factor 1:1:100000 --time 1s:1s:100000s", "3000000000000 rows"),
        ("sensitivity", "--factor 1:1:40000", "12000000 changed rates"),
        ("importance", "--time 1s:1s:1000s", "300000 rows"),
        ("analyze", "--time 1s:1s:40000s --metric probability,downtime,mttf", "80001 rows"),
        ("analyze", "--time 1s:1s:1000s --digits 10000", "1000 rows"),
    ] {
        let run =
            sketch.run(command, &arguments.split(' ').chain(["--max-memory", "100MB"]).collect::<Vec<_>>());
        assert!(
            run.status == 3 && run.stdout.is_empty() && run.stderr.contains(asked),
            "{arguments}: {run:?}"
        );
    }
    assert_eq!(sketch.results("sensitivity", &["--factor", "1:1:50", "--max-memory", "100MB"]).len(), 50);
}

#[test]
fn csv_has_every_field_of_the_json_rows() {
    let sketch = with_requirement(r#"maxProbability="1""#);
    for (command, rows) in [
        ("analyze", "requirements"),
        ("sensitivity", "results"),
        ("importance", "results"),
        ("cutsets", "results"),
    ] {
        let (json, csv) =
            (sketch.run(command, &["--format", "json"]).json(), sketch.run(command, &["--format", "csv"]));
        let (fields, mut reader) =
            (json[rows][0].as_object().unwrap(), csv::Reader::from_reader(csv.ok().as_bytes()));
        let (headings, cells) =
            (reader.headers().unwrap().clone(), reader.records().last().unwrap().unwrap());
        assert_eq!((headings.len(), headings.iter().next_back()), (fields.len(), Some("horizon_from")));
        for (heading, cell) in headings.iter().zip(&cells) {
            assert_eq!(fields[heading].to_string().replace("null", "").trim_matches(['"', '[', ']']), cell);
        }
    }
    let no_rows = sketch.run("cutsets", &["--top", "0", "--format", "csv"]);
    assert!(no_rows.ok().starts_with("failure,parts,order,") && no_rows.stdout.lines().count() == 1);
}

#[test]
fn long_names_count_against_the_memory() {
    for (length, status) in [(1, 0), (3000, 3)] {
        let names: Vec<String> = (0..20).map(|index| format!("{}{index}", "p".repeat(length))).collect();
        let failure = format!("atleast(3, {})", names.join(", "));
        let sketch = Sketch::new(names.iter().map(|name| part(name, "100").at("1")), &failure);
        for arguments in
            ["sensitivity --by part --factor 1:1:50", "importance --time 1s:1s:50s", "cutsets --top 1000"]
        {
            let arguments: Vec<&str> = arguments.split(' ').chain(["--max-memory", "10MB"]).collect();
            assert_eq!(sketch.run(arguments[0], &arguments[1..]).status, status, "{arguments:?}");
        }
    }
}

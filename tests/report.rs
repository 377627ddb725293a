//! `depm report` and `depm convert --to svg`.

use std::fs;
use std::path::Path;

use depm_source::Source;
use depm_source::xml::Document;
use sha2::{Digest, Sha256};

use crate::support::{REPOSITORY, Run, depm, depm_in, scratch, snapshot};

const IMUFUSION: &str = "samples/imufusion/imufusion.uml";
const HEXACOPTER: &str = "samples/hexacopter/hexacopter.uml";
const REPAIRED: &str = "tests/data/report/repaired.xml";

fn sample(path: &str) -> String {
    fs::read_to_string(Path::new(REPOSITORY).join(path)).unwrap()
}

/// Runs on `model` as `model.xml`, with `table` beside it as `parts.csv`.
fn report(model: &str, table: &str, arguments: &[&str]) -> (Run, String) {
    let folder = scratch(&[("model.xml", model), ("parts.csv", table)]);
    let run = depm_in(folder.path(), &[&["report", "model.xml", "-o", "report.html"], arguments].concat());
    let html = fs::read_to_string(folder.path().join("report.html")).unwrap_or_default();
    (run, html)
}

/// What a reader sees: no tags, no pictures, and a table's row on one line.
fn words(html: &str) -> String {
    let mut rest = html.split_once("<body>").expect("a page was written").1;
    let mut words = String::new();
    while let Some((text, tag)) = rest.split_once('<') {
        words += text;
        words += if tag.starts_with("/td>") || tag.starts_with("/th>") || tag.starts_with("/dt>") {
            " | "
        } else {
            ""
        };
        rest = tag.split_once(if tag.starts_with("svg") { "</svg>" } else { ">" }).unwrap().1;
    }
    let lines = words.lines().map(|line| line.trim().trim_end_matches(" |")).filter(|line| !line.is_empty());
    lines.map(|line| line.replace("&#38;", "&").replace("&#39;", "'") + "\n").collect()
}

#[track_caller]
fn assert_has(text: &str, expected: &[&str]) {
    for piece in expected {
        assert!(text.contains(piece), "no `{piece}` in:\n{text}");
    }
}

#[test]
fn imufusion_has_the_figures_of_the_paper() {
    let model = sample(IMUFUSION);
    let (run, html) = report(&model, "", &["--time", "5h", "--failure", "FdMemAll", "--digits", "3"]);
    run.ok();
    let hash: String = Sha256::digest(&model).iter().map(|byte| format!("{byte:02x}")).collect();
    let words = words(&html);
    // Steurer et al. (2019): P at 1 h, the three most harmful classes, and a regulator's fault probability.
    let classes = "Shunt | 1 | 10 | 1.01e-7 | 8.30\nAccel/Gyro | 2 | 10 | 5.49e-8 | 4.50\nMagnetometer |";
    assert_has(&words, &["1 h | 2.07e-9", classes, "20.14 | analog | 5.59e-18", &hash]);
    snapshot(
        "report",
        "imufusion",
        &words.replace(&hash, "[hash]").replace(env!("CARGO_PKG_VERSION"), "[version]"),
    );
}

#[test]
fn a_report_needs_nothing_else_and_is_the_same_every_time() {
    let (model, arguments) = (sample(HEXACOPTER), ["--failure", "LossOfControl"]);
    let html = report(&model, "", &arguments).1;
    assert_eq!(html.matches("href=").count(), html.matches("href=\"#").count());
    assert!(["src=", "url(", "@import", "<script", "<link"].iter().all(|it| !html.contains(it)));
    assert!(html.contains("<svg") && html == report(&model, "", &arguments).1);
}

#[test]
fn the_exit_status_follows_the_requirements() {
    let model = sample(HEXACOPTER);
    let (run, html) = report(&model, "", &["--failure", "LossOfPower"]);
    assert_eq!(run.status, 0);
    assert_has(&words(&html), &["Requirements met: 1 of 1.", "At most 1e-6 within 30 min."]);

    // This part alone fails with about 1e-4 / h · 0.5 h. The requirement keeps its own mission time.
    let table = "part,failure_rate_fit\npower.board,100000\n";
    let (run, html) =
        report(&model, table, &["--failure", "LossOfPower", "--parts", "parts.csv", "--time", "1s"]);
    assert_eq!(run.status, 1, "{}", run.stderr);
    assert_has(
        &words(&html),
        &["Not met: LossOfPower.", "Requirement NOT MET", "or 50.0 times that", "parts.csv"],
    );
}

#[test]
fn probabilities_far_below_a_double_are_drawn() {
    // One part, with 1e-400 FIT for 1e9 hours.
    let arguments = ["--parts", "parts.csv", "--time", "1e9h", "--failure", "Lost=gps1.antenna"];
    let (run, html) = report(&sample(IMUFUSION), "part,failure_rate_fit\n*,1e-400\n", &arguments);
    run.ok();
    assert_has(&html, &[">1.00000e-400<", ">8e-401</text>", ">1e-399</text>"]);
    assert!(!html.contains("Not drawn") && !html.contains("NaN"));
}

#[test]
fn a_hand_written_depm_gets_what_applies() {
    let (run, html) = report(&sample(REPAIRED), "", &["--steps", "10"]);
    run.ok();
    let words = words(&html);
    // Five readings, each wrong with probability 0.1: 1 − 0.9⁵. The first wrong one takes 10 cycles of 0.05 s.
    assert_has(&words, &["0.409510\nprobability within 10 steps", "| 0.500000 |", "This does not apply"]);
    snapshot("report", "repaired", words.split_once("Provenance\nTool").unwrap().0);
}

#[test]
fn a_limit_leaves_a_gap_and_no_verdict() {
    let (run, html) = report(&sample(HEXACOPTER), "", &["--max-states", "2", "--failure", "LossOfControl"]);
    assert_eq!(run.status, 1, "{}", run.stderr);
    assert_has(&run.stderr, &["warning: the report leaves out a probability of `LossOfControl`"]);
    assert_has(
        &words(&html),
        &["not computed", "Undecided: LossOfControl.", "The system graph of Hexacopter"],
    );
}

#[test]
fn the_model_is_never_overwritten() {
    let model = sample(IMUFUSION);
    let folder = scratch(&[("model.uml", &model)]);
    assert_eq!(depm_in(folder.path(), &["report", "model.uml", "-o", "./model.uml"]).status, 2);
    assert_eq!(fs::read_to_string(folder.path().join("model.uml")).unwrap(), model);
}

fn hostile_model() -> String {
    let renamed = [("shunt", "&lt;script&gt;"), ("gps1", "=1+2"), ("IMUFUSION", "&quot;&gt;&lt;script&gt;")];
    renamed.iter().fold(sample(IMUFUSION), |model, (old, new)| {
        assert!(model.contains(&format!("name=\"{old}\"")));
        model.replace(&format!("name=\"{old}\""), &format!("name=\"{new}\""))
    })
}

#[test]
fn names_stay_text_in_html_and_svg() {
    let model = hostile_model();
    let folder = scratch(&[("model.uml", &model)]);
    let svg = depm_in(folder.path(), &["convert", "model.uml", "--to", "svg"]).ok().to_owned();
    assert!(Document::parse(&Source::new("svg", &svg)).is_ok());
    for markup in [svg, report(&model, "", &["--failure", "<script>=\"=1+2\""]).1] {
        assert_has(&markup, &["powerman.&#60;script&#62;", "=1+2.antenna"]);
        assert!(!markup.contains("<script"));
    }
}

#[test]
fn names_stay_text_in_csv() {
    let folder = scratch(&[("model.uml", &hostile_model())]);
    let commands: [&[&str]; 5] = [
        &["importance", "--format", "csv"],
        &["cutsets", "--format", "csv", "--top", "200"],
        &["sensitivity", "--format", "csv", "--by", "part"],
        &["inspect", "--format", "csv"],
        &["convert", "--to", "parts"],
    ];
    for command in commands {
        let run = depm_in(folder.path(), &[command, &["model.uml"]].concat());
        assert_has(run.ok(), &["'=1+2.antenna", "powerman.<script>"]);
        assert!(
            run.ok().split([',', '\n']).all(|cell| !cell.trim_start_matches('"').starts_with('=')),
            "{command:?}"
        );
    }
}

#[test]
fn names_stay_text_in_dot() {
    let folder = scratch(&[("model.uml", &hostile_model())]);
    let dot = depm_in(folder.path(), &["convert", "model.uml", "--to", "dot"]).ok().replace("\\\"", "");
    let outside_quotes: String = dot.split('"').step_by(2).collect();
    assert!(
        dot.contains("script") && !outside_quotes.contains('<') && !outside_quotes.contains("=1+2"),
        "{dot}"
    );
}

#[test]
fn the_svg_has_the_system_and_every_level_in_the_notation_of_the_field() {
    let run = depm(&["convert", IMUFUSION, "--to", "svg"]);
    let captions =
        ["The system graph of IMUFUSION.", "top level", "The sub-model of f2", "The sub-model of f3"];
    assert_has(run.ok(), &captions);
    // 29 parts, 2 compound elements, and 2 failures in each of two pictures.
    let count = |class: &str, radius: &str| {
        let is_shape = |line: &&str| {
            line.contains(&format!("class=\"{class}\"")) && line.contains(&format!("rx=\"{radius}\""))
        };
        run.ok().lines().filter(is_shape).count()
    };
    assert_eq!([count("node", "0"), count("node shaded", "9"), count("node failure", "0")], [29, 2, 4]);
    assert_has(
        run.ok(),
        &["class=\"edge\" color=\"#1b2430\"", "class=\"edge\" color=\"#1f63c6\"", "node data"],
    );
}

#[test]
fn a_model_with_no_rates_still_has_a_system_graph() {
    let with_rates = sample(IMUFUSION);
    let after_each_rate =
        with_rates.split(" failureRate=\"").skip(1).map(|rest| rest.split_once('"').unwrap().1);
    let model: String = with_rates.split(" failureRate=").take(1).chain(after_each_rate).collect();
    let run = depm_in(scratch(&[("model.uml", &model)]).path(), &["convert", "model.uml", "--to", "svg"]);
    assert!(run.ok().contains("powerman.shunt") && !run.ok().contains("top level"));
    assert_has(&run.stderr, &["no DEPM to draw yet"]);
}
